//! `createEstimator` for JavaScript. Rows cross as flat arrays, which the package gives their shape.

use super::convert::{JsResult, get, read_channel, read_horizon, read_model, read_value, unknown_keys};
use super::estimate::read_options;
use super::results::{forecast_to_js, set_summary, to_js};
use crate::describe::Fields;
use crate::{Estimate, Row, Sample, Shape, StepMatrices, Stream};
use js_sys::Object;
use wasm_bindgen::prelude::*;

/// An estimator fed one sample at a time.
#[wasm_bindgen]
pub struct WasmStream {
    stream: Stream,
    /// The package writes a sample here, as y, u, v and sd.
    exchange: Box<[f64]>,
}

impl From<Stream> for WasmStream {
    fn from(stream: Stream) -> Self {
        let Shape { y, u, v, .. } = stream.shape();
        Self { stream, exchange: vec![0.0; 2 * y + u + v].into() }
    }
}

impl WasmStream {
    pub(super) fn stream(&mut self) -> &Stream {
        self.stream.file_numbers();
        &self.stream
    }

    fn push(&mut self, sample: Sample) -> JsResult<Vec<f64>> {
        Ok(self.stream.push(sample)?.map_or_else(Vec::new, |row| [&[row.row as f64], row.values].concat()))
    }
}

#[wasm_bindgen]
impl WasmStream {
    /// Starts a model's estimator.
    #[wasm_bindgen(constructor)]
    pub fn new(model: &JsValue, options: &JsValue) -> JsResult<Self> {
        Ok(Stream::new(&read_model(model)?, &read_options(options)?)?.into())
    }

    /// For each trace: its name, its number of values, and its columns if it is a matrix.
    pub fn layout(&self) -> JsResult {
        let traces = self.stream.summary().traces.iter();
        to_js(&traces.map(|trace| (trace.name, trace.series.len(), trace.columns)).collect::<Vec<_>>())
    }

    /// Takes a sample. Gives the row that it completes, if any: its number, then its values.
    /// `extras` has the sample's `sd`, `time`, `matrices` and `unknown` keys, if it has any.
    pub fn step(&mut self, y: &[f64], u: &[f64], v: &[f64], extras: &JsValue) -> JsResult<Vec<f64>> {
        let sample = Sample::new(y).with_u(u).with_v(v);
        if !extras.is_object() {
            return self.push(sample);
        }
        let (sd, time) =
            (read_channel(&get(extras, "sd")?).unwrap_or_default(), get(extras, "time")?.as_f64());
        let (matrices, unknown) = (read_matrices(&get(extras, "matrices")?)?, unknown_keys(extras)?);
        let row = self.push(Sample { time, ..sample.with_sd(&sd).with_matrices(&matrices) })?;
        unknown.into_iter().for_each(|warning| self.stream.warn(warning));
        Ok(row)
    }

    /// The places in memory, counted in numbers, of the exchange and of the last row. Then the numbers of
    /// channels of y, u and v.
    pub fn exchange(&mut self) -> Vec<usize> {
        let Shape { y, u, v, .. } = self.stream.shape();
        let (sample, row) = (self.exchange.as_mut_ptr() as usize, self.stream.values().1.as_ptr() as usize);
        vec![sample / size_of::<f64>(), row / size_of::<f64>(), y, u, v]
    }

    /// Takes the sample in the exchange. Gives the number of the row that it completes, or −1 for none, or −2 if
    /// it is refused. Then nothing has changed, and `step` gives the reason: a `Result` would slow every call.
    #[wasm_bindgen(js_name = stepInPlace)]
    pub fn step_in_place(&mut self, has_sd: bool, has_time: bool, time: f64) -> f64 {
        let shape = self.stream.shape();
        let (y, rest) = self.exchange.split_at(shape.y);
        let (u, rest) = rest.split_at(shape.u);
        let (v, sd) = rest.split_at(shape.v);
        let sample = Sample {
            y,
            u,
            v,
            sd: if has_sd { sd } else { &[] },
            time: has_time.then_some(time),
            matrices: None,
        };
        match self.stream.advance(&sample) {
            Ok(true) => (self.stream.values().0 - 1) as f64,
            Ok(false) => -1.0,
            Err(_) => -2.0,
        }
    }

    /// What follows the last sample.
    pub fn forecast(&self, horizon: &JsValue) -> JsResult {
        forecast_to_js(&self.stream.forecast(&read_horizon(horizon)?)?)
    }

    /// The length of the unit in which the model counts dates.
    #[wasm_bindgen(js_name = secondsPerTimeUnit)]
    pub fn seconds_per_time_unit(&self) -> f64 {
        self.stream.model().seconds_per_time_unit()
    }

    /// The warnings and numbers so far.
    pub fn summary(&mut self) -> JsResult {
        summary(self.stream().summary())
    }

    /// Ends the record. Gives the remaining rows end to end, and the final summary.
    pub fn finish(mut self) -> JsResult<Vec<JsValue>> {
        self.stream.file_numbers();
        let (rows, result) = self.stream.finish();
        Ok(vec![js_sys::Float64Array::new_from_slice(&flatten(rows)).into(), summary(&result)?])
    }
}

fn read_matrices(matrices: &JsValue) -> JsResult<StepMatrices> {
    let value = read_value(matrices, "sample")?;
    let fields = Fields::open(&value, "sample", &StepMatrices::NAMES)?;
    let [f, b, g, h, q, r] =
        StepMatrices::NAMES.map(|name| fields.or(name, None, |field| field.matrix(None, None).map(Some)));
    Ok(StepMatrices { f: f?, b: b?, g: g?, h: h?, q: q?, r: r? })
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
