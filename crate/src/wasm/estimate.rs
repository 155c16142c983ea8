//! `validate`, `estimate` and `simulate` for JavaScript.

use super::collector::{Collection, Collector};
use super::convert::{
    JsResult, get, read_channel, read_data, read_horizon, read_model, read_series, read_value, unknown_keys,
    with_progress,
};
use super::packed::read_packed_model;
use super::results::{channel, series_to_js, set, set_summary, set_warnings, to_js, traces_to_js};
use crate::describe::{Field, Fields};
use crate::run::{Extras, run_record};
use crate::{Faults, Options, SimulationOptions, Trace, limits};
use js_sys::{Function, Object};
use wasm_bindgen::prelude::*;

/// The largest whole number that JavaScript holds exactly.
const LARGEST_SEED: i64 = (1 << 53) - 1;

/// The shape of a valid model.
#[wasm_bindgen]
pub fn validate(model: &JsValue) -> JsResult {
    to_js(&read_model(model)?.shape())
}

/// The length of the unit in which a model counts dates.
#[wasm_bindgen(js_name = secondsPerTimeUnit)]
pub fn seconds_per_time_unit(model: &JsValue) -> JsResult<f64> {
    Ok(read_model(model)?.seconds_per_time_unit())
}

/// Refuses a series that is too large to copy.
#[wasm_bindgen(js_name = checkSeriesSize)]
pub fn check_series_size(path: &str, rows: usize, values: f64) -> JsResult<()> {
    limits::check(path, rows, limits::ROWS)?;
    // No result is smaller than its data, and both must fit.
    Ok(limits::check_memory(path, 3.0 * values)?)
}

pub fn read_options(options: &JsValue) -> JsResult<Options> {
    if options.is_undefined() {
        return Ok(Options::default());
    }
    let value = read_value(options, "options")?;
    // The package takes the last four out first. They stand here for the hint on a misspelt name.
    let names = [
        "covariance",
        "innovationCovariance",
        "gain",
        "prediction",
        "signal",
        "forecast",
        "forecastInputs",
        "reuse",
        "onProgress",
    ];
    let fields = Fields::open(&value, "options", &names)?;
    let flag = |name| fields.or(name, false, |field| field.flag());
    Ok(Options {
        covariance: flag("covariance")?,
        innovation_covariance: flag("innovationCovariance")?,
        gain: flag("gain")?,
        prediction: flag("prediction")?,
        signal: flag("signal")?,
    })
}

/// Runs an estimator over a whole record.
#[wasm_bindgen]
pub fn estimate(
    model: &JsValue,
    packed: Vec<f64>,
    data: &JsValue,
    options: &JsValue,
    horizon: Option<Object>,
    collector: &Collector,
    on_progress: Option<Function>,
) -> JsResult {
    let (unknown, horizon) =
        (unknown_keys(data)?, horizon.map(|horizon| read_horizon(&horizon)).transpose()?);
    let (model, options, data) =
        (read_packed_model(model, packed)?, read_options(options)?, read_data(data)?);
    let mut collection = Collection::new(collector, data.rows());
    let mut take = |traces: &[Trace]| collection.take(traces);
    let mut result = with_progress(on_progress, |progress| {
        let extras = Extras { horizon: horizon.as_ref(), take: Some(&mut take), ..Extras::default() };
        run_record(&model, &data, &options, progress, extras)
    })?;
    result.warnings.extend(unknown);
    set_summary(&collection.object, &result)?;
    Ok(collection.object)
}

/// Reads the fields `steps`, `seed` and `faults`, and takes `u`, `time` and `sd` from `series`.
pub fn read_simulation_options(fields: &Fields, series: &JsValue) -> JsResult<SimulationOptions> {
    let steps = fields.required("steps")?.count(1..=limits::ROWS)?;
    let options = match fields.optional("seed") {
        Some(seed) => SimulationOptions::new(steps, seed.integer(-LARGEST_SEED..=LARGEST_SEED)? as u64),
        None => SimulationOptions::unseeded(steps)?,
    };
    let faults = fields.or("faults", Faults::default(), read_faults)?;
    let given = |name| get(series, name).map(|series| series.is_object().then(|| read_series(&series)));
    Ok(SimulationOptions {
        u: given("u")?,
        sd: given("sd")?,
        time: read_channel(&get(series, "time")?),
        faults,
        ..options
    })
}

fn read_faults(field: Field) -> crate::Result<Faults> {
    let fields = field.object(&[
        "from",
        "outlierRate",
        "outlierSize",
        "dropoutRate",
        "bias",
        "actuatorGain",
        "actuatorOffset",
    ])?;
    let none = Faults::default();
    let rate = |name| fields.or(name, 0.0, |field| field.number_in(0.0..=1.0));
    let number = |name, default| fields.or(name, default, |field| field.number());
    Ok(Faults {
        from: fields.or("from", 0, |field| field.count(0..=limits::ROWS))?,
        outlier_rate: rate("outlierRate")?,
        outlier_size: number("outlierSize", none.outlier_size)?,
        dropout_rate: rate("dropoutRate")?,
        bias: number("bias", none.bias)?,
        actuator_gain: number("actuatorGain", none.actuator_gain)?,
        actuator_offset: number("actuatorOffset", none.actuator_offset)?,
    })
}

/// Draws a run from a model.
#[wasm_bindgen]
pub fn simulate(model: &JsValue, options: &JsValue, series: &JsValue) -> JsResult {
    let (model, options) = (read_model(model)?, read_value(options, "options")?);
    let options = read_simulation_options(
        &Fields::open(&options, "options", &["steps", "seed", "faults", "u", "time", "sd"])?,
        series,
    )?;
    let run = crate::simulate(&model, &options)?;

    let data = [("y", run.data.y), ("u", run.data.u), ("v", run.data.v), ("sd", run.data.sd)].into_iter();
    let data =
        data.filter(|(_, series)| !series.is_empty()).map(|(name, series)| Trace::vectors(name, series));
    let object = Object::new().into();
    set(&object, "truth", &series_to_js(&run.truth))?;
    let data = traces_to_js(&data.collect::<Vec<_>>())?;
    if !run.data.time.is_empty() {
        set(&data, "time", &channel(&run.data.time))?;
    }
    set(&object, "data", &data)?;
    set(&object, "traces", &traces_to_js(&run.traces)?)?;
    set(&object, "seed", &(options.seed as i64 as f64).into())?;
    set_warnings(&object, &run.warnings)?;
    Ok(object)
}
