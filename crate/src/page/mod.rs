//! Mathematics that only the lab's panels need. It is no part of the crate's public API.

#[cfg(target_arch = "wasm32")]
pub mod drift;
#[cfg(target_arch = "wasm32")]
pub mod filter_view;
pub mod program;
pub mod starting_model;
#[cfg(target_arch = "wasm32")]
pub mod typeset;
