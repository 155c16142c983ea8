//! `fit` for JavaScript.
