//! Optimal state estimation: the Kalman, conditional and Wiener filters, ARMA deconvolution, and
//! estimators that learn their model from the data.
//!
//! ```
//! use filterlab::{Data, Model, Options, estimate};
//!
//! let model = Model::from_json(
//!     r#"{ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": [[1469]], "R": [[15099]],
//!          "x0": [0], "P0": [[1e7]] }"#,
//! )?;
//! let data = Data::new(vec![vec![1120.0, 1160.0, f64::NAN, 1210.0]]);
//! let result = estimate(&model, &data, &Options::default())?;
//! // Nothing was measured in row 2, so the level is carried forward.
//! assert_eq!(result.x()[0][2], result.x()[0][1]);
//! # Ok::<(), filterlab::Error>(())
//! ```

#[macro_use]
mod message;
#[macro_use]
mod persist;

mod describe;
pub mod diagnostics;
pub mod estimators;
pub mod fit;
pub mod gaussian;
mod kinds;
pub mod limits;
mod linalg;
mod output;
#[cfg(any(test, all(target_arch = "wasm32", feature = "bindings")))]
mod page;
pub mod polynomial;
mod run;
mod simulate;
#[cfg(all(target_arch = "wasm32", feature = "bindings"))]
mod wasm;

/// A validated model of any kind, and its lag.
pub mod model {
    pub use crate::describe::Lag;
    pub use crate::kinds::Model;
}

pub use estimators::Options;
pub use estimators::wiener::{Design, design};
pub use message::{Cause, Error, Result, Text, Warning};
pub use model::{Lag, Model};
pub use nalgebra;
pub use output::{Estimate, Forecast, Trace};
use run::data;
pub use run::data::{Data, Series, Shape, StepMatrices};
pub use run::{Horizon, Row, RowView, Sample, Stream, estimate, estimate_with_progress, forecast};
pub use simulate::{Faults, Simulation, SimulationOptions, simulate};

/// A dense matrix of any size.
pub type Matrix = nalgebra::DMatrix<f64>;
/// A column vector of any size.
pub type Vector = nalgebra::DVector<f64>;
