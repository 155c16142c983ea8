//! `identify` for JavaScript.

use crate::Result;
use crate::describe::{Fields, Value};
use crate::identify::{Contender, Finding, IdentifyOptions, identify_with_progress};
use crate::wasm::convert::{JsResult, read_data, read_value, unknown_keys, with_progress};
use crate::wasm::results::{object, set_warnings, to_js};
use crate::wasm::structural::model_to_js;
use js_sys::{Array, Function};
use wasm_bindgen::prelude::*;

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
