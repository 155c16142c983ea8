//! The estimators: one module an algorithm. One implementation of each serves whole records and streams.

pub mod adaptive;
pub mod deconvolution;
pub mod kalman;
mod kind;
mod learning;
pub mod nonlinear;
pub mod self_tuning;
pub(crate) mod stepping;
pub mod structural;
pub mod switching;
pub mod wiener;

// These live at the crate's root. Programs may also name them here.
#[doc(hidden)]
pub use crate::run::{Row, Stream, estimate, estimate_with_progress};
pub use kind::Options;
pub(crate) use kind::{Abilities, Ahead, Estimator, Kind, Noises};
