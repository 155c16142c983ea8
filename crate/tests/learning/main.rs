//! The estimators that learn their model: `adaptive` and `self-tuning`.
#![cfg(not(target_arch = "wasm32"))]

mod adaptive;
mod adaptive_published;
mod channels;
mod memory;
mod self_tuning;
mod support;
