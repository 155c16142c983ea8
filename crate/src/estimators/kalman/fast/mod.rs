//! Shortcuts that exist only for speed. Each gives what the square-root core gives, to within rounding,
//! and hands a row back to the core wherever it might not.

pub(super) mod adjoint;
mod plain;
mod recursion;
mod shared_gains;
mod sized_filter;
mod sized_smoother;
mod sizes;
mod tape;

pub(super) use adjoint::Handover;
pub(super) use plain::sensor_ceilings;
pub(super) use recursion::{CONVERGED, Recursion};
pub(crate) use shared_gains::{Means, can_share_gains, filter_together};
pub(super) use sized_filter::{Rows, Work};
pub(super) use sizes::Kernels;
pub(super) use tape::Tape;
