//! Shortcuts that exist only for speed. Each gives what the square-root core gives, to within rounding,
//! and hands a row back to the core wherever it might not.

pub(super) mod adjoint;
mod plain;
mod plain_lag;
mod recursion;
mod shared_gains;
mod sized;
mod tape;

pub(super) use adjoint::Handover;
pub(super) use plain::sensor_ceilings;
pub(super) use plain_lag::PlainLag;
pub(super) use recursion::{CONVERGED, Recursion};
pub(crate) use shared_gains::{Means, can_share_gains, filter_together};
pub(super) use sized::{Kernels, Rows};
pub(super) use tape::{Layout, Tape};
