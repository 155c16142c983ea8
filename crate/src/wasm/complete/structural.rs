//! `identify`, and what a `structural` model says of itself, for JavaScript.

use crate::describe::{Fields, Value};
use crate::estimators::structural::StructuralModel;
use crate::identify::{Contender, Finding, IdentifyOptions, identify_with_progress};
use crate::wasm::convert::{JsResult, read_data, read_model, read_value, unknown_keys, with_progress};
use crate::wasm::results::{channel, object, series_to_js, set_warnings, to_js};
use crate::{Model, Result};
use js_sys::{Array, Function, JSON};
use wasm_bindgen::prelude::*;

/// Through JSON, the gaps in `wrap` stay null.
fn model_to_js(model: &Model) -> JsResult {
    JSON::parse(&serde_json::to_string(model).unwrap_or_default())
}

fn read_options(options: &Value) -> Result<IdentifyOptions> {
    let fields = Fields::open(options, "options", &["period", "names", "timeUnit", "onProgress"])?;
    let text = |field: crate::describe::Field| match field.value {
        Value::Text(text) => Ok(text.clone()),
        _ => Err(refusal!(field.path, Shape, "{path} must be text.", "{path} 必须是文本。")),
    };
    Ok(IdentifyOptions {
        period: fields.or("period", None, |period| period.number().map(Some))?,
        names: fields.or("names", Vec::new(), |names| names.items()?.map(text).collect())?,
        time_unit: fields.or("timeUnit", None, |unit| text(unit).map(Some))?,
    })
}

fn contender_to_js(contender: &Contender) -> JsResult {
    object(&[
        ("name", to_js(&contender.name)?),
        ("behind", contender.behind.into()),
        ("weight", contender.weight.into()),
        ("model", model_to_js(&contender.model)?),
    ])
}

fn finding_to_js(finding: &Finding) -> JsResult {
    object(&[
        ("channels", to_js(&finding.channels)?),
        ("summary", to_js(&finding.summary)?),
        ("reasons", to_js(&finding.reasons)?),
        ("periods", to_js(&finding.periods)?),
        ("outliers", to_js(&finding.outliers)?),
        ("candidates", finding.candidates.iter().map(contender_to_js).collect::<JsResult<Array>>()?.into()),
    ])
}

/// Finds a model for a record.
#[wasm_bindgen]
pub fn identify(data: &JsValue, options: &JsValue, on_progress: Option<Function>) -> JsResult {
    let unknown = unknown_keys(data)?;
    let (data, options) = (read_data(data)?, read_options(&read_value(options, "options")?)?);
    let found = with_progress(on_progress, |progress| identify_with_progress(&data, &options, progress))?;
    let result = object(&[
        ("model", model_to_js(&found.model)?),
        ("summary", to_js(&found.summary)?),
        ("findings", found.findings.iter().map(finding_to_js).collect::<JsResult<Array>>()?.into()),
    ])?;
    set_warnings(&result, &[found.warnings, unknown.into_iter().collect()].concat())?;
    Ok(result)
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
