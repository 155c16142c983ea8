//! The JavaScript interface: the only code that knows JavaScript exists.

mod collector;
#[cfg(not(partial))]
mod complete;
mod convert;
#[cfg(any(not(partial), partial = "linear", partial = "learning"))]
mod design;
#[cfg(any(not(partial), partial = "equations"))]
mod equations;
mod estimate;
mod packed;
mod results;
mod stream;
#[cfg(any(not(partial), partial = "linear"))]
mod structural;

use wasm_bindgen::prelude::*;

/// Smaller than the standard allocator, and quicker: setting an estimator up is mostly allocating.
#[cfg(feature = "allocator")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

/// A panic is a bug. Its place goes to the console, as the trap that follows does not name it.
#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&format!("filterlab: {panic}").into())));
}
