//! The polynomial toolkit, and the `wiener` and `deconvolution` estimators built on it.
#![cfg(not(target_arch = "wasm32"))]

#[path = "polynomial"]
mod cases {
    mod deconvolution;
    mod every_row;
    mod fractions;
    mod kernel;
    mod models;
    mod oracle;
    mod papers;
    mod refusals;
    mod running;
    mod toolkit;
    mod wiener;
}
