//! Kernels that exist only for speed. Each gives what a plain product gives, as `linalg`'s tests check.

mod sixteen;
mod sparse;
mod tile;

pub use sparse::Sparse;
pub use tile::{Column, Tile};
