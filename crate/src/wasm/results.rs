//! Writes the crate's types as JavaScript values.

use super::convert::{JsResult, get};
use crate::{Error, Estimate, Forecast, Series, Trace, Warning};
use js_sys::{Array, Float64Array, Object, Reflect, Set};
use serde::Serialize;
use wasm_bindgen::prelude::*;

/// Plain objects, arrays and numbers. NaN stays NaN, and `None` becomes undefined.
pub fn to_js(value: &impl Serialize) -> JsResult {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true))?)
}

pub fn set(object: &JsValue, name: &str, value: &JsValue) -> JsResult<()> {
    Reflect::set(object, &name.into(), value).map(drop)
}

/// An object with those of the fields that are not undefined.
#[inline(never)]
pub fn object(fields: &[(&str, JsValue)]) -> JsResult {
    let object = Object::new().into();
    for (name, value) in fields.iter().filter(|(_, value)| !value.is_undefined()) {
        set(&object, name, value)?;
    }
    Ok(object)
}

pub fn channel(values: &[f64]) -> JsValue {
    Float64Array::new_from_slice(values).into()
}

/// The package turns this object into a `FilterlabError`.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        #[derive(Serialize)]
        struct Refusal {
            path: String,
            code: crate::Cause,
            text: crate::Text,
            place: Option<Box<crate::Place>>,
        }
        to_js(&Refusal { path: error.path, code: error.cause, text: error.text, place: error.place })
            .unwrap_or_else(|thrown| thrown)
    }
}

pub fn series_to_js(series: &Series) -> JsValue {
    series.iter().map(|values| Float64Array::new_from_slice(values)).collect::<Array>().into()
}

/// An object with each trace under its name.
pub fn traces_to_js(traces: &[Trace], rows: usize) -> JsResult {
    let mut arrays = TraceArrays::new(traces, rows, &JsValue::UNDEFINED)?;
    arrays.append(traces);
    Ok(arrays.object)
}

/// The JavaScript arrays of a result, filled piece by piece.
pub struct TraceArrays {
    /// Has each trace under its name.
    pub object: JsValue,
    /// Each channel's array, and the rows that it holds so far.
    channels: Vec<(Float64Array, u32)>,
}

impl TraceArrays {
    /// Takes over the arrays of `reuse`, an earlier such object, where their lengths fit.
    pub fn new(traces: &[Trace], rows: usize, reuse: &JsValue) -> JsResult<Self> {
        let (object, mut channels) = (Object::new().into(), Vec::new());
        // An array that `reuse` holds twice must not serve two channels.
        let used = Set::new(&JsValue::UNDEFINED);
        let mut series = |count: usize, old: &JsValue| -> Array {
            let array = |index| {
                let fits = |array: &Float64Array| array.length() as usize == rows && !used.has(array);
                let array = item(old, index).dyn_into().ok().filter(fits);
                let array = array.unwrap_or_else(|| Float64Array::new_with_length(rows as u32));
                used.add(&array);
                channels.push((array.clone(), 0));
                array
            };
            (0..count).map(array).collect()
        };
        for trace in traces {
            let old = if reuse.is_object() { get(reuse, trace.name)? } else { JsValue::UNDEFINED };
            let value = match trace.columns {
                None => series(trace.series.len(), &old),
                Some(columns) => {
                    (0..trace.series.len() / columns).map(|i| series(columns, &item(&old, i))).collect()
                }
            };
            set(&object, trace.name, &value)?;
        }
        Ok(Self { object, channels })
    }

    pub fn append(&mut self, traces: &[Trace]) {
        for ((array, filled), values) in
            self.channels.iter_mut().zip(traces.iter().flat_map(|trace| &trace.series))
        {
            let end = *filled + values.len() as u32;
            array.subarray(*filled, end).copy_from(values);
            *filled = end;
        }
    }
}

fn item(list: &JsValue, index: usize) -> JsValue {
    list.dyn_ref::<Array>().map_or(JsValue::UNDEFINED, |list| list.get(index as u32))
}

pub fn set_warnings(object: &JsValue, warnings: &[Warning]) -> JsResult<()> {
    let english = warnings.iter().map(|warning| JsValue::from(&warning.text.en));
    set(object, "warnings", &english.collect::<Array>())?;
    set(object, "warningDetails", &to_js(&warnings)?)
}

pub fn forecast_to_js(forecast: &Forecast) -> JsResult {
    let found = object(&[
        ("x", series_to_js(&forecast.x)),
        ("variance", series_to_js(&forecast.variance)),
        ("y", series_to_js(&forecast.y)),
        ("yVariance", series_to_js(&forecast.y_variance)),
        ("time", if forecast.time.is_empty() { JsValue::UNDEFINED } else { channel(&forecast.time) }),
    ])?;
    set_warnings(&found, &forecast.warnings)?;
    Ok(found)
}

/// Adds all of a result but its traces to `object`.
pub fn set_summary(object: &JsValue, estimate: &Estimate) -> JsResult<()> {
    for (name, number) in &estimate.numbers {
        set(object, name, &(*number).into())?;
    }
    for (name, list) in &estimate.lists {
        set(object, name, &to_js(list)?)?;
    }
    if let Some(forecast) = &estimate.forecast {
        set(object, "forecast", &forecast_to_js(forecast)?)?;
    }
    set_warnings(object, &estimate.warnings)
}
