//! Shortcuts that exist only for speed. Each gives what the square-root core gives, to within rounding,
//! and hands a row back to the core wherever it might not.

mod adjoint;
mod plain;
mod recursion;
mod small;

pub(super) use adjoint::{Handover, Tape};
pub(super) use plain::sensor_ceilings;
pub(super) use recursion::{CONVERGED, Recursion};
pub(super) use small::SmallRun;
