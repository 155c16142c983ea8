//! `fit` for JavaScript.

use crate::describe::{Field, Fields, Value};
use crate::wasm::convert::{JsResult, read_data, read_model, read_value, unknown_keys, with_progress};
use crate::wasm::results::{object, set_warnings};
use js_sys::{Array, Function};
use wasm_bindgen::prelude::*;

/// Fits the free entries. The package writes `changed`, which is JSON with a value for each path, into a
/// copy of the model.
#[wasm_bindgen]
pub fn fit(model: &JsValue, data: &JsValue, options: &JsValue, on_progress: Option<Function>) -> JsResult {
    let unknown = unknown_keys(data)?;
    let (model, data, options) = (read_model(model)?, read_data(data)?, read_value(options, "options")?);
    let mut free = Vec::new();
    let given = Fields::open(&options, "options", &["free", "onProgress"])?.optional("free");
    let usual = if given.is_none() { crate::fit::usual_free(&model)? } else { Vec::new() };
    free.extend(usual.iter().map(String::as_str));
    for item in given.as_ref().map(Field::items).transpose()?.into_iter().flatten() {
        let Value::Text(name) = item.value else {
            return Err(refusal!(
                "free",
                Shape,
                "free must be a list of names, such as [\"Q\", \"R[0][0]\"].",
                "free 必须是名称的列表，如 [\"Q\", \"R[0][0]\"]。"
            )
            .into());
        };
        free.push(name.as_str());
    }
    let found =
        with_progress(on_progress, |progress| crate::fit::fit_with_progress(&model, &data, &free, progress))?;

    let parameters = Array::new();
    for parameter in &found.parameters {
        let is_polynomial = found.changed.iter().any(|tunable| {
            tunable.field == parameter.field && matches!(tunable.form, crate::fit::Form::Polynomial { .. })
        });
        let fields = [
            ("name", parameter.name.as_str().into()),
            ("field", parameter.field.into()),
            ("row", parameter.row.into()),
            ("column", parameter.column.into()),
            ("start", parameter.start.into()),
            ("value", parameter.value.into()),
            ("standardError", parameter.standard_error.into()),
            ("power", parameter.power.into()),
        ];
        parameters.push(&object(&fields[..fields.len() - usize::from(!is_polynomial)])?);
    }
    let changed = Value::object(found.changed.iter().map(|tunable| (&*tunable.path, tunable.described())));
    let result = object(&[
        ("changed", serde_json::to_string(&changed).unwrap_or_default().into()),
        ("logLikelihood", found.log_likelihood.into()),
        ("parameters", parameters.into()),
        ("converged", found.converged.into()),
        ("iterations", found.iterations.into()),
    ])?;
    set_warnings(&result, &[found.warnings, unknown.into_iter().collect()].concat())?;
    Ok(result)
}
