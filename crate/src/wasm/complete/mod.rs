//! The exports that the starter module leaves out.

mod design;
mod diagnostics;
mod equations;
mod fit;
mod limits;
mod many;
mod page;
mod saved;
mod structural;
