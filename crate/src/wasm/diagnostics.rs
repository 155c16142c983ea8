//! The diagnostics for JavaScript.
