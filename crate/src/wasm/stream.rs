//! `createEstimator` for JavaScript. Rows cross as flat arrays, which the package gives their shape.

use super::convert::{JsResult, read_model};
use super::estimate::read_options;
use super::results::{set_summary, to_js};
use crate::{Data, Estimate, Row, Stream};
use js_sys::Object;
use wasm_bindgen::prelude::*;

/// An estimator fed one sample at a time.
#[wasm_bindgen]
pub struct WasmStream(Stream);

#[wasm_bindgen]
impl WasmStream {
    /// Starts a model's estimator.
    #[wasm_bindgen(constructor)]
    pub fn new(model: &JsValue, options: &JsValue) -> JsResult<Self> {
        Ok(Self(Stream::new(&read_model(model)?, &read_options(options)?)?))
    }

    /// For each trace: its name, its number of values, and its columns if it is a matrix.
    pub fn layout(&self) -> JsResult {
        let traces = self.0.summary().traces.iter();
        to_js(&traces.map(|trace| (trace.name, trace.series.len(), trace.columns)).collect::<Vec<_>>())
    }

    /// Takes a sample. Gives the row that it completes, if any: its number, then its values.
    pub fn step(&mut self, y: &[f64], u: &[f64], v: &[f64]) -> JsResult<Vec<f64>> {
        Ok(flatten(self.0.step_with(&Data::sample(y, u, v))?))
    }

    /// The warnings and numbers so far.
    pub fn summary(&self) -> JsResult {
        summary(self.0.summary())
    }

    /// Ends the record. Gives the remaining rows end to end, and the final summary.
    pub fn finish(self) -> JsResult<Vec<JsValue>> {
        let (rows, result) = self.0.finish();
        Ok(vec![js_sys::Float64Array::new_from_slice(&flatten(rows)).into(), summary(&result)?])
    }
}

fn flatten(rows: impl IntoIterator<Item = Row>) -> Vec<f64> {
    let mut values = Vec::new();
    for Row { row, traces } in rows {
        values.push(row as f64);
        values.extend(traces.iter().flat_map(|trace| &trace.series).flatten());
    }
    values
}

fn summary(result: &Estimate) -> JsResult {
    let object = Object::new().into();
    set_summary(&object, result)?;
    Ok(object)
}
