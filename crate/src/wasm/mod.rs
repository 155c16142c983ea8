//! The JavaScript interface.

mod design;
mod diagnostics;
mod fit;
