//! Kernels that exist only for speed. Each gives what a plain product gives, as `linalg`'s tests check.

mod low_rank;
mod patches;
mod sparse;
mod tile;

pub use sparse::Sparse;
pub use tile::{Column, Part, Tile};
