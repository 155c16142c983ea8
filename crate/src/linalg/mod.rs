//! Small dense kernels and factorisations.

mod blocks;
mod fast;
mod multiply;
mod packed;
mod pair;
mod reflect;
mod schur;
mod semidefinite;

pub use fast::{Column, Part, Sparse, Tile};
pub use multiply::{Right, Start};
pub use packed::{ANY, Packed, even, fixed_or};
pub use pair::Pair;
pub use reflect::Reflector;
pub use schur::{Complex, Schur, sources};
pub use semidefinite::{COVARIANCE_SLACK, Cholesky, NEGLIGIBLE, is_semidefinite, root};

#[cfg(test)]
mod tests;
