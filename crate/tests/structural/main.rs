//! The kind `structural`, and `identify`.
#![cfg(not(target_arch = "wasm32"))]

mod identify;
mod oracles;
mod refusals;
mod support;
