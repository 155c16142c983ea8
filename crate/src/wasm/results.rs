//! Writes the crate's types as JavaScript values.

use super::convert::{JsResult, get};
use crate::{Error, Estimate, Series, Trace, Warning};
use js_sys::{Array, Float64Array, Object, Reflect};
use serde::Serialize;
use wasm_bindgen::prelude::*;

/// Plain objects, arrays and numbers. NaN stays NaN, and `None` becomes undefined.
pub fn to_js(value: &impl Serialize) -> JsResult {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true))?)
}

pub fn set(object: &JsValue, name: &str, value: &JsValue) -> JsResult<()> {
    Reflect::set(object, &name.into(), value).map(drop)
}

/// The package turns this object into a `FilterlabError`.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        #[derive(Serialize)]
        struct Refusal {
            path: String,
            code: crate::Cause,
            text: crate::Text,
        }
        to_js(&Refusal { path: error.path, code: error.cause, text: error.text })
            .unwrap_or_else(|thrown| thrown)
    }
}

pub fn series_to_js(series: &Series) -> JsValue {
    channels_to_js(series, &JsValue::UNDEFINED)
}

/// Writes over the arrays of the series `reuse` where their lengths fit.
fn channels_to_js(channels: &[Vec<f64>], reuse: &JsValue) -> JsValue {
    let arrays =
        channels.iter().zip(0..).map(|(values, index)| match item(reuse, index).dyn_into::<Float64Array>() {
            Ok(array) if array.length() as usize == values.len() => {
                array.copy_from(values);
                array
            }
            _ => Float64Array::new_from_slice(values),
        });
    arrays.collect::<Array>().into()
}

fn item(list: &JsValue, index: u32) -> JsValue {
    list.dyn_ref::<Array>().map_or(JsValue::UNDEFINED, |list| list.get(index))
}

/// An object with each trace under its name. `reuse` is an earlier such object, or undefined.
pub fn traces_to_js(traces: Vec<Trace>, reuse: &JsValue) -> JsResult {
    let object = Object::new().into();
    for Trace { name, columns, series } in traces {
        let old = if reuse.is_object() { get(reuse, name)? } else { JsValue::UNDEFINED };
        let value = match columns {
            None => channels_to_js(&series, &old),
            Some(columns) => {
                let rows = series
                    .chunks(columns)
                    .zip(0..)
                    .map(|(row, index)| channels_to_js(row, &item(&old, index)));
                rows.collect::<Array>().into()
            }
        };
        set(&object, name, &value)?;
    }
    Ok(object)
}

pub fn set_warnings(object: &JsValue, warnings: &[Warning]) -> JsResult<()> {
    let english = warnings.iter().map(|warning| JsValue::from(&warning.text.en));
    set(object, "warnings", &english.collect::<Array>())?;
    set(object, "warningDetails", &to_js(&warnings)?)
}

/// Adds all of a result but its traces to `object`.
pub fn set_summary(object: &JsValue, estimate: &Estimate) -> JsResult<()> {
    for (name, number) in &estimate.numbers {
        set(object, name, &(*number).into())?;
    }
    for (name, list) in &estimate.lists {
        set(object, name, &to_js(list)?)?;
    }
    set_warnings(object, &estimate.warnings)
}
