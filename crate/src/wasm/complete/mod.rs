//! The exports that the page's partial modules leave out.

mod diagnostics;
mod fit;
mod identify;
mod limits;
mod many;
mod page;
mod saved;
