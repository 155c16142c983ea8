//! What the filters share whose gains depend on the data, so that they work strictly row by row: those of
//! the kinds `nonlinear` and `switching`.
//!
//! A [`Filter`] predicts and corrects. `running` turns any of them into an estimator, with its gate,
//! predictor and forecast. `gaussian` is the filter on a [`Plant`], which draws a straight line through
//! the model at each step. The extended, unscented and Kalman filters differ only in their plants.

mod fast;
mod filter;
mod gaussian;
mod plant;
mod running;
mod sensor_noise;
mod simulate;
mod smoother;
mod targets;

pub(crate) use filter::{Filter, Moments, Outcome, Outline, Reading, Step, Wanted};
pub(crate) use gaussian::GaussianFilter;
pub(crate) use plant::{Around, Line, Plant};
pub(crate) use running::{Running, Setup};
pub(crate) use sensor_noise::SensorNoise;
pub(crate) use simulate::simulate;
pub(crate) use targets::Targets;
