//! `estimateMany` for JavaScript.

use crate::wasm::convert::{JsResult, read_data, unknown_keys};
use crate::wasm::estimate::read_options;
use crate::wasm::packed::read_packed_model;
use crate::wasm::results::{set_summary, traces_to_js};
use js_sys::Array;
use wasm_bindgen::prelude::*;

/// Runs an estimator over each of many records.
#[wasm_bindgen(js_name = estimateMany)]
pub fn estimate_many(
    model: &JsValue,
    matrices: &[f64],
    records: &Array,
    options: &JsValue,
) -> JsResult<Array> {
    let (model, options) = (read_packed_model(model, matrices)?, read_options(options)?);
    let data = records.iter().map(|record| read_data(&record)).collect::<JsResult<Vec<_>>>()?;
    let results = crate::estimate_many(&model, &data, &options)?;
    let converted = results.into_iter().zip(records.iter()).zip(&data).map(|((mut result, record), data)| {
        result.warnings.extend(unknown_keys(&record)?);
        let object = traces_to_js(&result.traces, data.rows())?;
        set_summary(&object, &result).map(|()| object)
    });
    converted.collect()
}
