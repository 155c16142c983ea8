//! What the lab's equation editor and its drawings ask of the crate. The package exports none of it.

use crate::describe::{Field, Value};
use crate::expression::is_built_in;
use crate::limits;
use crate::page::{drift, filter_view, typeset};
use crate::wasm::convert::{JsResult, read_data, read_model, read_value};
use crate::wasm::results::to_js;
use wasm_bindgen::prelude::*;

/// `{ tex, names }` of one formula, whatever its names stand for.
#[wasm_bindgen(js_name = readFormula)]
pub fn read_formula(formula: &str) -> JsResult {
    let read = typeset::typeset(formula).map_err(|mistake| mistake.in_field("formula", None))?;
    let names = read.names.into_iter().map(|(name, span)| {
        let [start, end] = [span.start, span.end].map(|place| Value::Number(place as f64));
        Value::object([
            ("name", name.into()),
            ("start", start),
            ("end", end),
            ("isBuiltIn", Value::Bool(is_built_in(name))),
        ])
    });
    to_js(&Value::object([("tex", Value::Text(read.tex)), ("names", Value::List(names.collect()))]))
}

/// The model with that parameter as its last state.
#[wasm_bindgen(js_name = withDriftingParameter)]
pub fn with_drifting_parameter(model: &JsValue, name: &str) -> JsResult {
    to_js(&drift::with_drifting(&read_value(model, "model")?, name)?)
}

/// What the model's filter does in that row.
#[wasm_bindgen(js_name = viewFilter)]
pub fn view_filter(model: &JsValue, data: &JsValue, row: f64) -> JsResult {
    let row = Field::new(&Value::Number(row), "row".into()).count(0..=limits::ROWS)?;
    to_js(&filter_view::view(&read_model(model)?, &read_data(data)?, row)?)
}
