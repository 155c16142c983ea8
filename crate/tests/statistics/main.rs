//! Diagnostics, Monte Carlo studies and fitting.
#![cfg(not(target_arch = "wasm32"))]

mod diagnostics;
mod fit;
mod fit_records;
mod models;
mod monte_carlo;
mod real_records;
mod verdicts;
