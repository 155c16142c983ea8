//! Saved streams for JavaScript.

use crate::Stream;
use crate::wasm::convert::{JsResult, read_value};
use crate::wasm::results::to_js;
use crate::wasm::stream::WasmStream;
use wasm_bindgen::prelude::*;

/// A stream as a plain object, which JSON keeps whole.
#[wasm_bindgen(js_name = saveStream)]
pub fn save_stream(stream: &mut WasmStream) -> JsResult {
    to_js(&stream.stream().saved())
}

/// The stream that was saved.
#[wasm_bindgen(js_name = resumeStream)]
pub fn resume_stream(saved: &JsValue) -> JsResult<WasmStream> {
    Ok(Stream::from_saved(&read_value(saved, "saved")?)?.into())
}
