//! The `kalman`, `conditional` and `continuous` kinds against independent methods.
#![cfg(not(target_arch = "wasm32"))]

mod continuous;
mod extremes;
mod many;
mod oracles;
mod problem;
mod properties;
mod refusals;
mod sensors;
mod simulation;
mod sizes;
mod start;
mod streams;
