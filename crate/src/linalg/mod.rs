//! Small dense kernels and factorisations.

mod multiply;
mod packed;
mod pair;
mod reflect;
mod semidefinite;
mod sixteen;
mod sparse;
mod tile;

pub use multiply::{Right, Start};
pub use packed::{ANY, Packed, even, fixed_or};
pub use pair::Pair;
pub use reflect::Reflector;
pub use semidefinite::{COVARIANCE_SLACK, is_semidefinite, root};
pub use sparse::Sparse;
pub use tile::Tile;

#[cfg(test)]
mod tests;
