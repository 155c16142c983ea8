//! The JavaScript interface: the only code that knows JavaScript exists.

mod convert;
#[cfg(not(starter))]
mod design;
#[cfg(not(starter))]
mod diagnostics;
mod estimate;
#[cfg(not(starter))]
mod fit;
mod results;
mod stream;

use wasm_bindgen::prelude::*;

/// A panic is a bug. Its place goes to the console, as the trap that follows does not name it.
#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&format!("filterlab: {panic}").into())));
}
