//! Diagnostics, Monte Carlo studies and fitting.
#![cfg(not(target_arch = "wasm32"))]

mod diagnostics;
mod fit;
mod models;
mod monte_carlo;
mod verdicts;
