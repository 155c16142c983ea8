//! Models from JSON, noise from outside the crate, and comparisons.

use filterlab::{Data, Error, Estimate, Model, Options, Series, estimate};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

pub const NAN: f64 = f64::NAN;

#[track_caller]
pub fn model(description: &Value) -> Model {
    Model::from_json(&description.to_string()).unwrap()
}

#[track_caller]
pub fn refusal(description: &Value) -> Error {
    Model::from_json(&description.to_string()).unwrap_err()
}

/// The description with more fields. A null takes one away.
pub fn with(description: &Value, fields: Value) -> Value {
    let mut all = description.as_object().unwrap().clone();
    all.extend(fields.as_object().unwrap().clone());
    all.retain(|_, value| !value.is_null());
    all.into()
}

/// A random walk that is read directly, with other `fields` in place of its own.
pub fn scalar(fields: Value) -> Value {
    let walk = json!({ "kind": "nonlinear", "states": ["x"], "next": ["x"], "measure": ["x"],
        "Q": [[1]], "R": [[1]], "x0": [0], "P0": [[1]] });
    with(&walk, fields)
}

pub fn all_outputs() -> Options {
    let mut options = Options::default();
    (options.covariance, options.prediction, options.signal) = (true, true, true);
    options
}

#[track_caller]
pub fn run(description: &Value, data: &Data) -> Estimate {
    estimate(&model(description), data, &all_outputs()).unwrap()
}

pub fn codes(result: &Estimate) -> Vec<String> {
    result.warnings.iter().map(|warning| warning.code.to_string()).collect()
}

/// Gives draws from N(0, 1).
pub fn normal(seed: u64) -> impl FnMut() -> f64 {
    let mut source = Xoshiro256PlusPlus::seed_from_u64(seed ^ 0x5eed);
    move || source.sample(StandardNormal)
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let values: Vec<_> = values.into_iter().collect();
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn rms_apart(a: &[f64], b: &[f64]) -> f64 {
    mean(a.iter().zip(b).map(|(a, b)| (a - b).powi(2))).sqrt()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64, what: &str) {
    let is_near = (found - expected).abs() <= tolerance * (1.0 + expected.abs());
    assert!(is_near || (found.is_nan() && expected.is_nan()), "{what} is {found}, not {expected}");
}

#[track_caller]
pub fn assert_series(found: &Series, expected: &Series, tolerance: f64, what: &str) {
    assert_eq!((found.len(), found[0].len()), (expected.len(), expected[0].len()), "{what}");
    for (channel, (found, expected)) in found.iter().zip(expected).enumerate() {
        for (row, (&found, &expected)) in found.iter().zip(expected).enumerate() {
            assert_near(found, expected, tolerance, &format!("{what}: [{channel}][{row}]"));
        }
    }
}

/// Every trace of `expected`, its likelihood and its forecast.
#[track_caller]
pub fn assert_same(found: &Estimate, expected: &Estimate, tolerance: f64, what: &str) {
    for trace in &expected.traces {
        let what = format!("{} of {what}", trace.name);
        assert_series(found.series(trace.name).expect(&what), &trace.series, tolerance, &what);
    }
    assert_near(found.log_likelihood().unwrap(), expected.log_likelihood().unwrap(), tolerance, what);
    if let Some(expected) = &expected.forecast {
        let all = |it: &filterlab::Forecast| [&it.x[..], &it.variance, &it.y, &it.y_variance].concat();
        let what = format!("the forecast of {what}");
        assert_series(&all(found.forecast.as_ref().unwrap()), &all(expected), tolerance, &what);
    }
}
