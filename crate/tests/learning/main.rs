//! The estimators that learn their model: `adaptive` and `self-tuning`.
#![cfg(not(target_arch = "wasm32"))]

mod adaptive;
mod adaptive_published;
mod ahead;
mod channels;
mod honesty;
mod memory;
mod records;
mod saved;
mod self_tuning;
mod support;
