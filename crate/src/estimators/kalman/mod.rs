//! The Kalman filter with its predictor and smoothers, for the kinds `kalman`, `conditional` and `continuous`.
//!
//! `system` gives each row's matrices, and `filter` takes one row with them. `estimator` runs that over
//! the data, with the smoother that the lag asks for. The five equations themselves are in
//! [`gaussian::textbook`](crate::gaussian::textbook), and the shortcuts for speed are in `fast`.

mod description;
mod estimator;
mod exact;
mod fast;
mod filter;
mod fitting;
mod forecast;
mod lagging;
mod model;
mod sample;
mod screen;
mod simulate;
mod steady;
mod system;
mod targets;
mod whole_record;

pub(crate) use fast::{Means, can_share_gains, filter_together};
pub use model::KalmanModel;
pub(crate) use model::{Composition, Prior, Varying};
pub(crate) use system::System;
