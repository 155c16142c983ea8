//! The `kalman` and `conditional` kinds against independent methods.
#![cfg(not(target_arch = "wasm32"))]

mod extremes;
mod oracles;
mod problem;
mod properties;
mod refusals;
mod simulation;
