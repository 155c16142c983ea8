//! The vector Kalman filter with its predictor and smoothers, and the conditional filter.
//!
//! The covariance does not depend on the measured values, so each row has two halves: `recursion`
//! finds the gains, and `filter` applies them to the data. `lagged` and `whole_record` build on both.

mod adjoint;
mod estimator;
mod factored;
mod filter;
mod gains;
mod lagged;
mod likelihood;
mod link;
mod model;
mod plain;
mod recursion;
mod simulate;
mod system;
mod targets;
mod whole_record;

pub use model::KalmanModel;
pub(crate) use model::Varying;

/// Calls `function::<N, M>` with the padded number of states and the number of channels as
/// constants where they are small enough for unrolling to pay, and as `ANY` otherwise.
macro_rules! with_sizes {
    ($system:expr, $target:ident . $function:ident $arguments:tt) => {
        match ($system.states, $system.channels) {
            (2, 1) => $target.$function::<2, 1> $arguments,
            (4, 2) => $target.$function::<4, 2> $arguments,
            _ => $target.$function::<{ $crate::linalg::ANY }, { $crate::linalg::ANY }> $arguments,
        }
    };
}
use with_sizes;
