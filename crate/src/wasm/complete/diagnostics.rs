//! The diagnostics and Monte Carlo studies for JavaScript.

use crate::describe::{Field, Fields, read_lag_or_all};
use crate::diagnostics::monte_carlo::{self, MonteCarlo, MonteCarloOptions, Part, Study};
use crate::diagnostics::{self, Check, Consistency, DiagnosisOptions, Verdict};
use crate::wasm::convert::{
    JsResult, get, read_data, read_model, read_series, read_value, unknown_keys, with_progress,
};
use crate::wasm::estimate::read_simulation_options;
use crate::wasm::results::{channel, object, series_to_js, set_warnings, to_js};
use crate::{Error, Faults, Lag, Model, limits};
use js_sys::{Array, Function};
use wasm_bindgen::prelude::*;

fn optional_list(values: Option<Vec<f64>>) -> JsResult {
    values.as_ref().map_or(Ok(JsValue::UNDEFINED), to_js)
}

fn verdict_to_js(verdict: &Verdict) -> JsResult {
    object(&[("code", verdict.code.into()), ("text", to_js(&verdict.text)?)])
}

fn check_to_js(check: &Check) -> JsResult {
    object(&[
        ("name", check.name.into()),
        ("sensor", check.sensor.into()),
        ("value", check.value.into()),
        ("bounds", to_js(&check.bounds.to_vec())?),
        ("passed", check.passed.into()),
    ])
}

fn consistency_to_js(test: &Consistency) -> JsResult {
    object(&[
        ("values", channel(&test.values)),
        ("degrees", channel(&test.degrees)),
        ("lower", channel(&test.lower)),
        ("upper", channel(&test.upper)),
        ("inside", test.inside.into()),
        ("mean", test.mean.into()),
        ("meanBounds", to_js(&test.mean_bounds.to_vec())?),
        ("pValue", test.p_value.into()),
        ("passed", test.passed.into()),
    ])
}

/// Tests an estimator's errors against what it claims for them.
#[wasm_bindgen]
pub fn diagnose(
    model: &JsValue,
    data: &JsValue,
    truth: &JsValue,
    options: &JsValue,
    on_progress: Option<Function>,
) -> JsResult {
    let unknown = unknown_keys(data)?;
    let (model, data, options) = (read_model(model)?, read_data(data)?, read_value(options, "options")?);
    let fields = Fields::open(&options, "options", &["confidence", "lags", "from", "truth", "onProgress"])?;
    let usual = DiagnosisOptions::default();
    let options = DiagnosisOptions {
        truth: truth.is_object().then(|| read_series(truth)),
        confidence: fields.or("confidence", usual.confidence, |field| field.number())?,
        lags: fields.or("lags", None, |field| field.count(1..=diagnostics::MOST_LAGS).map(Some))?,
        from: fields.or("from", usual.from, |field| field.count(0..=limits::ROWS))?,
    };
    let found = with_progress(on_progress, |progress| {
        diagnostics::diagnose_with_progress(&model, &data, &options, progress)
    })?;
    let whiteness = object(&[
        ("autocorrelation", series_to_js(&found.whiteness.autocorrelation)),
        ("bound", series_to_js(&found.whiteness.bound)),
        ("statistic", found.whiteness.statistic.into()),
        ("degrees", found.whiteness.degrees.into()),
        ("limit", found.whiteness.limit.into()),
        ("pValue", found.whiteness.p_value.into()),
        ("passed", found.whiteness.passed.into()),
    ])?;
    let result = object(&[
        ("verdict", verdict_to_js(&found.verdict)?),
        ("checks", found.checks.iter().map(check_to_js).collect::<JsResult<Array>>()?.into()),
        ("startRows", found.start_rows.into()),
        ("nis", consistency_to_js(&found.nis)?),
        ("nees", found.nees.as_ref().map_or(Ok(JsValue::UNDEFINED), consistency_to_js)?),
        ("whiteness", whiteness),
        ("innovationCoverage", to_js(&found.innovation_coverage)?),
        ("coverage", optional_list(found.coverage)?),
        ("rms", optional_list(found.rms)?),
        ("claimed", to_js(&found.claimed)?),
    ])?;
    set_warnings(&result, &[found.warnings, unknown.into_iter().collect()].concat())?;
    Ok(result)
}

/// The RMS error of each channel.
#[wasm_bindgen(js_name = rmsError)]
pub fn rms_error(x: &JsValue, truth: &JsValue) -> JsResult {
    to_js(&diagnostics::rms_error(&read_series(x), &read_series(truth))?)
}

/// The RMS error of the raw sensors.
#[wasm_bindgen(js_name = sensorError)]
pub fn sensor_error(model: &JsValue, data: &JsValue, truth: &JsValue) -> JsResult {
    to_js(&diagnostics::sensor_error(&read_model(model)?, &read_data(data)?, &read_series(truth))?)
}

/// The RMS error that an estimator claims from row `from` on, and the one that it makes.
#[wasm_bindgen]
pub fn accuracy(model: &JsValue, data: &JsValue, truth: &JsValue, from: &JsValue) -> JsResult {
    let from = Field::new(&read_value(from, "from")?, "from".into()).count(0..=limits::ROWS)?;
    let truth = truth.is_object().then(|| read_series(truth));
    let found = diagnostics::accuracy(&read_model(model)?, &read_data(data)?, truth.as_ref(), from)?;
    object(&[("claimed", to_js(&found.claimed)?), ("rms", optional_list(found.rms)?)])
}

/// The errors of the optimal estimator on a run of `world`, or undefined if none is known.
#[wasm_bindgen(js_name = optimumAccuracy)]
pub fn optimum_accuracy(
    world: &JsValue,
    data: &JsValue,
    truth: &JsValue,
    options: &JsValue,
    faults: &JsValue,
) -> JsResult {
    let usual = Faults::default();
    let fault = |name, usual| get(faults, name).map(|value| value.as_f64().unwrap_or(usual));
    let faults = Faults {
        outlier_rate: fault("outlierRate", usual.outlier_rate)?,
        dropout_rate: fault("dropoutRate", usual.dropout_rate)?,
        bias: fault("bias", usual.bias)?,
        actuator_gain: fault("actuatorGain", usual.actuator_gain)?,
        actuator_offset: fault("actuatorOffset", usual.actuator_offset)?,
        ..usual
    };
    let world = read_model(world)?;
    // The lag is read only where it can matter.
    if diagnostics::optimum(&world, Lag::Rows(0), &faults).is_none() {
        return Ok(JsValue::UNDEFINED);
    }
    let lag = read_lag_or_all(&Fields::open(&read_value(options, "options")?, "options", &["lag"])?)?;
    let Some(best) = diagnostics::optimum(&world, lag, &faults) else { return Ok(JsValue::UNDEFINED) };
    let found = diagnostics::accuracy(&best, &read_data(data)?, Some(&read_series(truth)), 0)?;
    object(&[("expected", to_js(&found.claimed)?), ("optimum", optional_list(found.rms)?)])
}

fn read_runs(runs: &Field) -> crate::Result<usize> {
    runs.count(1..=monte_carlo::MOST_RUNS)
}

fn read_study(options: &JsValue, series: &JsValue) -> JsResult<MonteCarloOptions> {
    let options = read_value(options, "options")?;
    let names = ["runs", "steps", "seed", "world", "faults", "confidence", "u", "time", "sd", "onProgress"];
    let fields = Fields::open(&options, "options", &names)?;
    let usual = MonteCarloOptions::new(
        read_runs(&fields.required("runs")?)?,
        read_simulation_options(&fields, series)?,
    );
    let world = fields.optional("world").map(|world| Model::read(world.value)).transpose();
    Ok(MonteCarloOptions {
        world: world.map_err(|error| Error { path: format!("world.{}", error.path), ..error })?,
        confidence: fields.or("confidence", usual.confidence, |field| field.number())?,
        ..usual
    })
}

fn study_to_js(found: MonteCarlo, options: &MonteCarloOptions) -> JsResult {
    let nees = found.nees.map_or(Ok(JsValue::UNDEFINED), |nees| {
        object(&[
            ("values", channel(&nees.values)),
            ("lower", channel(&nees.lower)),
            ("upper", channel(&nees.upper)),
            ("inside", nees.inside.into()),
            ("mean", nees.mean.into()),
        ])
    })?;
    let result = object(&[
        ("verdict", verdict_to_js(&found.verdict)?),
        ("runs", found.runs.into()),
        ("seed", (options.simulation.seed as i64 as f64).into()),
        ("meanSquaredError", series_to_js(&found.mean_squared_error)),
        ("variance", series_to_js(&found.variance)),
        ("bias", series_to_js(&found.bias)),
        ("rms", to_js(&found.rms)?),
        ("claimed", to_js(&found.claimed)?),
        ("coverage", to_js(&found.coverage)?),
        ("nees", nees),
    ])?;
    set_warnings(&result, &found.warnings)?;
    Ok(result)
}

/// A whole study.
#[wasm_bindgen(js_name = monteCarlo)]
pub fn run_study(
    model: &JsValue,
    options: &JsValue,
    series: &JsValue,
    on_progress: Option<Function>,
) -> JsResult {
    let (model, options) = (read_model(model)?, read_study(options, series)?);
    study_to_js(with_progress(on_progress, |progress| Study::new(&model, &options)?.run(progress))?, &options)
}

/// The number of parts in a study.
#[wasm_bindgen(js_name = countMonteCarloParts)]
pub fn count_parts(runs: &JsValue) -> JsResult<usize> {
    Ok(monte_carlo::count_parts(read_runs(&Field::new(&read_value(runs, "runs")?, "runs".into()))?)?)
}

/// One part of a study.
#[wasm_bindgen(js_name = monteCarloPart)]
pub fn run_part(
    model: &JsValue,
    index: &JsValue,
    options: &JsValue,
    series: &JsValue,
    on_progress: Option<Function>,
) -> JsResult {
    let (model, options) = (read_model(model)?, read_study(options, series)?);
    let index = Field::new(&read_value(index, "part")?, "part".into()).count(0..=options.runs)?;
    let part = with_progress(on_progress, |progress| Study::new(&model, &options)?.part(index, progress))?;
    let result = object(&[("sums", channel(&part.sums))])?;
    set_warnings(&result, &part.warnings)?;
    Ok(result)
}

/// The result of a study, from the series of its parts' sums. The package adds the parts' warnings.
#[wasm_bindgen(js_name = mergeMonteCarloParts)]
pub fn merge_parts(model: &JsValue, sums: &JsValue, options: &JsValue) -> JsResult {
    let (model, options) = (read_model(model)?, read_study(options, &js_sys::Object::new())?);
    let parts: Vec<Part> =
        read_series(sums).into_iter().map(|sums| Part { sums, warnings: Vec::new() }).collect();
    study_to_js(Study::new(&model, &options)?.merge(&parts)?, &options)
}
