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

// `--cfg starter` builds the small module that the page draws its first plot with: only the kinds
// `kalman` and `conditional`, with no design, diagnostics or fitting.
#![cfg_attr(starter, allow(dead_code, unused_imports))]

#[macro_use]
mod message;

mod data;
#[cfg(not(starter))]
pub mod diagnostics;
pub mod estimators;
#[cfg(not(starter))]
pub mod fit;
pub mod limits;
mod linalg;
pub mod model;
mod output;
#[cfg(not(starter))]
pub mod polynomial;
mod simulate;
#[cfg(all(target_arch = "wasm32", feature = "bindings"))]
mod wasm;

pub use data::{Data, Series, Shape};
#[cfg(not(starter))]
pub use estimators::wiener::{Design, design};
pub use estimators::{Options, Row, Stream, estimate, estimate_with_progress};
pub use message::{Cause, Error, Result, Text, Warning};
pub use model::{Lag, Model};
pub use nalgebra;
pub use output::{Estimate, Trace};
pub use simulate::{Faults, Simulation, SimulationOptions, simulate};

/// A dense matrix of any size.
pub type Matrix = nalgebra::DMatrix<f64>;
/// A column vector of any size.
pub type Vector = nalgebra::DVector<f64>;
