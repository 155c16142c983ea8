//! `design` for JavaScript.
