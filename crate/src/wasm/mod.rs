//! The JavaScript interface: the only code that knows JavaScript exists.

#[cfg(not(starter))]
mod complete;
mod convert;
mod estimate;
mod packed;
mod results;
mod stream;

use wasm_bindgen::prelude::*;

/// A panic is a bug. Its place goes to the console, as the trap that follows does not name it.
#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&format!("filterlab: {panic}").into())));
}
