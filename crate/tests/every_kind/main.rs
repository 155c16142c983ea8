//! What must hold for every kind of model. Each test fails while a kind is missing from it.
#![cfg(not(target_arch = "wasm32"))]

mod bands;
mod examples;
mod streams;
mod typed;
mod worlds;
