//! The kind `nonlinear`: a model given as formulas or closures, and its extended, unscented and particle filters.
//!
//! `dynamics` evaluates the model, through `integrate` if it is a differential equation. `linearise` draws
//! the lines that make the shared Gaussian filter an extended or an unscented one. `particle` draws none.

mod closures;
mod description;
pub(crate) mod dynamics;
mod fitting;
mod function;
mod integrate;
mod linearise;
mod model;
mod particle;
mod scatter;
pub(crate) mod sigma;
mod warnings;

#[doc(hidden)]
pub use closures::{Closures, Method, Moment};
pub(crate) use fitting::likelihood_of_all;
pub(crate) use function::Part;
pub use model::NonlinearModel;
