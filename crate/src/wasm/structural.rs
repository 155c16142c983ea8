//! What a `structural` model says of itself, for JavaScript.

use super::convert::{JsResult, read_data, read_model};
use super::results::{channel, object, series_to_js, set_warnings, to_js};
use crate::Model;
use crate::estimators::structural::StructuralModel;
use js_sys::JSON;
use wasm_bindgen::prelude::*;

/// Through JSON, the gaps in `wrap` stay null.
pub fn model_to_js(model: &Model) -> JsResult {
    JSON::parse(&serde_json::to_string(model).unwrap_or_default())
}

fn read_structural(model: &JsValue) -> JsResult<Box<StructuralModel>> {
    match read_model(model)? {
        Model::Structural(model) => Ok(model),
        _ => Err(refusal!(
            "kind",
            Range,
            "Only a structural model has parts.",
            "只有 structural 模型才有成分。"
        )
        .into()),
    }
}

/// Names a structural model's parts and states.
#[wasm_bindgen(js_name = partsOf)]
pub fn parts_of(model: &JsValue) -> JsResult {
    to_js(&read_structural(model)?.layout())
}

/// Writes a structural model as matrices. `data` may be undefined.
#[wasm_bindgen(js_name = toMatrices)]
pub fn to_matrices(model: &JsValue, data: &JsValue) -> JsResult {
    let data = data.is_object().then(|| read_data(data)).transpose()?;
    let found = read_structural(model)?.to_matrices(data.as_ref())?;
    let data = found.data.map(|data| {
        let unless_empty = |is_empty: bool, value: JsValue| if is_empty { JsValue::UNDEFINED } else { value };
        object(&[
            ("y", series_to_js(&data.y)),
            ("time", unless_empty(data.time.is_empty(), channel(&data.time))),
            ("sd", unless_empty(data.sd.is_empty(), series_to_js(&data.sd))),
        ])
    });
    let result = object(&[("model", model_to_js(&found.model)?), ("data", data.transpose()?.into())])?;
    set_warnings(&result, &found.warnings)?;
    Ok(result)
}
