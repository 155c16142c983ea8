//! `estimateMany` for JavaScript.

use crate::wasm::collector::{Collection, Collector};
use crate::wasm::convert::{JsResult, read_data, unknown_keys};
use crate::wasm::estimate::read_options;
use crate::wasm::packed::read_packed_model;
use crate::wasm::results::set_summary;
use crate::{Cause, Error, Text};
use js_sys::Array;
use wasm_bindgen::prelude::*;

/// Runs an estimator over each of many records.
#[wasm_bindgen(js_name = estimateMany)]
pub fn estimate_many(
    model: &JsValue,
    packed: Vec<f64>,
    records: &Array,
    options: &JsValue,
    collector: &Collector,
) -> JsResult<Array> {
    let (model, options) = (read_packed_model(model, packed)?, read_options(options)?);
    let data = records.iter().map(|record| read_data(&record)).collect::<JsResult<Vec<_>>>()?;
    let results = crate::estimate_many(&model, &data, &options)?;
    let converted = results.into_iter().zip(records.iter()).zip(&data).map(|((mut result, record), data)| {
        result.warnings.extend(unknown_keys(&record)?);
        let mut collection = Collection::new(collector, data.rows());
        collection.take(&result.traces);
        set_summary(&collection.object, &result).map(|()| collection.object)
    });
    converted.collect()
}

/// The path and the words of a refusal that the package has made of one record, as a refusal of the list has them.
#[wasm_bindgen(js_name = inRecord)]
pub fn in_record(index: usize, path: &str, en: String, zh: String) -> JsValue {
    crate::run::in_record(index, Error::new(path, Cause::Shape, Text { en, zh })).into()
}
