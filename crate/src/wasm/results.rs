//! Writes the crate's types as JavaScript values.

use super::convert::JsResult;
use crate::{Error, Estimate, Forecast, Trace, Warning};
use js_sys::{Array, Float64Array, Object};
use serde::Serialize;
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

/// Plain objects, arrays and numbers. NaN stays NaN, and `None` becomes undefined.
pub fn to_js(value: &impl Serialize) -> JsResult {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true))?)
}

#[wasm_bindgen]
extern "C" {
    type Entries;

    #[wasm_bindgen(method, indexing_setter)]
    fn set(this: &Entries, key: &JsValue, value: &JsValue);
}

/// A name as a JavaScript string. Each is decoded once, as that costs several times more than using it.
pub fn key(name: &'static str) -> &'static JsValue {
    thread_local! {
        static KEYS: RefCell<Vec<(&'static str, &'static JsValue)>> = const { RefCell::new(Vec::new()) };
    }
    KEYS.with_borrow_mut(|keys| {
        if let Some(&(_, key)) = keys.iter().find(|(known, _)| std::ptr::eq(*known, name)) {
            return key;
        }
        let key = &*Box::leak(Box::new(JsValue::from(name)));
        keys.push((name, key));
        key
    })
}

pub fn set(object: &JsValue, name: &'static str, value: &JsValue) -> JsResult<()> {
    object.unchecked_ref::<Entries>().set(key(name), value);
    Ok(())
}

/// An object with those of the fields that are not undefined.
#[inline(never)]
pub fn object(fields: &[(&'static str, JsValue)]) -> JsResult {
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

pub fn series_to_js(series: &[Vec<f64>]) -> JsValue {
    series.iter().map(|values| channel(values)).collect::<Array>().into()
}

/// An object with each trace under its name.
pub fn traces_to_js(traces: &[Trace]) -> JsResult {
    let object = Object::new().into();
    for Trace { name, columns, series } in traces {
        let value = match *columns {
            None => series_to_js(series),
            Some(columns) => series.chunks(columns).map(series_to_js).collect::<Array>().into(),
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
