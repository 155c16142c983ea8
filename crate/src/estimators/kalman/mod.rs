//! The vector Kalman filter with its predictor and smoothers, and the conditional filter.
//!
//! The covariance does not depend on the measured values, so each row has two halves: `recursion`
//! finds the gains, and `filter` applies them to the data. `lagged` and `whole_record` build on both.

mod adjoint;
mod estimator;
mod exact;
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
mod small;
mod system;
mod targets;
mod whole_record;

pub use model::KalmanModel;
pub(crate) use model::Varying;
