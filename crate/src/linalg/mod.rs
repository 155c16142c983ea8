//! Small dense kernels and factorisations.

mod semidefinite;

pub use semidefinite::{COVARIANCE_SLACK, is_semidefinite, root};
