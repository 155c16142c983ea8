//! What the lab's panels ask of the crate. The package exports none of it.

use crate::describe::{Field, Value};
use crate::page::{program, starting_model};
use crate::wasm::convert::{JsResult, read_model, read_series, read_value};
use crate::wasm::results::{object, to_js};
use wasm_bindgen::prelude::*;

/// `{ model, free, floor }`: a model of one channel, for a fit to start from. Empty `times` mean even steps.
#[wasm_bindgen(js_name = roughModel)]
pub fn rough_model(values: &[f64], times: &[f64], has_slope: bool) -> JsResult {
    let rough = starting_model::rough(values, times, has_slope);
    object(&[("model", to_js(&rough.model)?), ("free", to_js(&rough.free)?), ("floor", rough.floor.into())])
}

/// One model from a list of what `roughModel` gives, fitted or not.
#[wasm_bindgen(js_name = joinModels)]
pub fn join_models(channels: &JsValue) -> JsResult {
    let list = read_value(channels, "channels")?;
    let list = Field::new(&list, "channels".into());
    let mut parts = Vec::new();
    for channel in list.items()? {
        let fields = channel.object(&["model", "free", "floor"])?;
        parts.push((fields.required("model")?.value, fields.required("floor")?.number()?));
    }
    to_js(&starting_model::join(&parts)?)
}

/// Whether innovations have about the size that their variances claim.
#[wasm_bindgen(js_name = suitsData)]
pub fn suits_data(innovation: &JsValue, variance: &JsValue) -> bool {
    starting_model::suits_data(&read_series(innovation), &read_series(variance))
}

/// `{ F, B, Q, P0, diffuse }` of the plain Kalman filter that gives the model's estimates.
#[wasm_bindgen(js_name = plainStep)]
pub fn plain_step(model: &JsValue) -> JsResult {
    let step = program::plain_step(&read_model(model)?)?;
    let (b, q) = (&step.input_gain, &step.process_noise);
    let matrices = [("F", &step.motion), ("B", b), ("Q", q), ("P0", &step.start), ("diffuse", &step.diffuse)];
    to_js(&Value::object(matrices.map(|(name, matrix)| (name, matrix.into()))))
}

/// The default method of a designed model, or nothing for another kind.
#[wasm_bindgen(js_name = innovationsForm)]
pub fn innovations_form(model: &JsValue) -> JsResult {
    to_js(&program::innovations_form(&read_model(model)?).transpose()?)
}
