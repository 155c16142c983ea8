//! Optimal state estimation: the Kalman, conditional and Wiener filters, ARMA deconvolution, and
//! estimators that learn their model from the data. [`identify`] finds a model for a record that has none.
//!
//! ```
//! use filterlab::Data;
//! use filterlab::typed::Kalman;
//!
//! // A level that wanders, measured with noise: F = H = 1, Q = 1469 and R = 15099.
//! let level = Kalman::builder(1.0, 1.0, 1469.0, 15099.0).build()?;
//! let result = level.estimate(&Data::new(vec![vec![1120.0, 1160.0, f64::NAN, 1210.0]]))?;
//! // Nothing was measured in row 2, so the level is carried forward.
//! assert_eq!(result.x[0][2], result.x[0][1]);
//! # Ok::<(), filterlab::Error>(())
//! ```
//!
//! [`typed`] has a builder for each kind of model. [`Model::from_json`] reads any kind as the JavaScript
//! package takes it, and [`estimate`], [`Stream`] and [`simulate`] run any kind. To learn how the filter
//! works, read [`gaussian::textbook`].

#[macro_use]
mod message;
#[macro_use]
mod persist;

mod describe;
pub mod diagnostics;
pub mod estimators;
mod expression;
pub mod fit;
pub mod gaussian;
pub mod identify;
mod kinds;
pub mod limits;
mod linalg;
mod output;
#[cfg(any(test, all(target_arch = "wasm32", feature = "bindings")))]
mod page;
pub mod polynomial;
mod run;
mod serial;
mod simulate;
#[cfg(test)]
mod toy_kind;
pub mod typed;
#[cfg(all(target_arch = "wasm32", feature = "bindings"))]
mod wasm;

/// A validated model of any kind, and its lag.
pub mod model {
    pub use crate::describe::Lag;
    pub use crate::kinds::Model;
}

pub use estimators::Options;
pub use estimators::wiener::{Design, design};
pub use message::{Cause, Error, Place, Result, Text, Warning};
pub use model::{Lag, Model};
pub use nalgebra;
pub use output::{Estimate, Forecast, Trace};
use run::data;
pub use run::data::{Data, Series, Shape, StepMatrices};
pub use run::{
    Horizon, Row, RowView, Sample, Stream, estimate, estimate_many, estimate_with_progress, forecast,
};
pub use simulate::{Faults, Simulation, SimulationOptions, simulate};

/// A dense matrix of any size.
pub type Matrix = nalgebra::DMatrix<f64>;
/// A column vector of any size.
pub type Vector = nalgebra::DVector<f64>;
