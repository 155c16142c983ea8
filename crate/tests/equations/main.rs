//! The kinds `nonlinear` and `switching` against independent methods.
#![cfg(not(target_arch = "wasm32"))]

mod closures;
mod formulas;
mod growth;
mod linear;
mod rates;
mod statistics;
mod support;
mod switching;
mod textbook;
mod warnings;
