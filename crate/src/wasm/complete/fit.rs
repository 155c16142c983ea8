//! `fit` for JavaScript.

use crate::describe::{Field, Fields, Value};
use crate::fit::{Fittable, Form};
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
            tunable.field == parameter.field && matches!(tunable.form, Form::Polynomial { .. })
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

/// What the lab's Fit panel may offer: `{ name, path, form, powers, rows, columns, isUsual }` for each part.
#[wasm_bindgen(js_name = fitCandidates)]
pub fn fit_candidates(model: &JsValue) -> JsResult {
    let candidates = Array::new();
    for tunable in read_model(model)?.kind().fittable().map(Fittable::tunables).unwrap_or_default() {
        let form = match tunable.form {
            Form::Number(_) => "number",
            Form::Vector => "vector",
            Form::Matrix => "matrix",
            Form::Covariance => "covariance",
            Form::Polynomial { first_free } if first_free < tunable.terms.len() => "polynomial",
            Form::Polynomial { .. } | Form::PerRow => continue,
        };
        candidates.push(&object(&[
            ("name", tunable.name.into()),
            ("path", tunable.path.into()),
            ("form", form.into()),
            ("powers", tunable.terms.len().into()),
            ("rows", tunable.terms[0].nrows().into()),
            ("columns", tunable.terms[0].ncols().into()),
            ("isUsual", tunable.is_usual.into()),
        ])?);
    }
    Ok(candidates.into())
}
