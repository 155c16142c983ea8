//! Models and functions that the tests share.

use filterlab::{Data, Model, Simulation, SimulationOptions, simulate};
use serde_json::{Value, json};

pub fn read(description: &Value) -> Model {
    Model::from_json(&description.to_string()).unwrap()
}

/// A description with some fields replaced.
pub fn with(mut description: Value, changes: Value) -> Value {
    for (name, value) in changes.as_object().unwrap() {
        description[name] = value.clone();
    }
    description
}

/// A random walk, seen through noise.
pub fn level(q: f64, r: f64) -> Value {
    json!({ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": [[q]], "R": [[r]], "x0": [0], "P0": [[1]] })
}

/// The same with the automatic start.
pub fn automatic(q: f64, r: f64) -> Value {
    with(level(q, r), json!({ "x0": null, "P0": null }))
}

/// Measurements that are nothing but noise of covariance `r`, so that they are their own innovations.
pub fn noise(r: Value) -> Value {
    let h = vec![[0]; r.as_array().unwrap().len()];
    json!({ "kind": "kalman", "F": [[0]], "H": h, "Q": [[1]], "R": r, "x0": [0], "P0": [[1]] })
}

/// A target in the plane, whose two position sensors have correlated noise.
pub fn target() -> Value {
    json!({
        "kind": "kalman",
        "F": [[1, 1, 0, 0], [0, 1, 0, 0], [0, 0, 1, 1], [0, 0, 0, 1]],
        "G": [[0.5, 0], [1, 0], [0, 0.5], [0, 1]],
        "H": [[1, 0, 0, 0], [0, 0, 1, 0]],
        "Q": [[0.2, 0], [0, 0.1]],
        "R": [[4, 2.4], [2.4, 3]],
        "x0": [0, 1, 0, -1],
        "P0": [[9, 0, 0, 0], [0, 1, 0, 0], [0, 0, 9, 0], [0, 0, 0, 1]],
    })
}

/// A cart whose input is known through a noisy sensor.
pub fn cart() -> Value {
    json!({
        "kind": "conditional",
        "F": [[1, 0.5], [0, 0.9]], "B": [[0.1], [0.5]], "H": [[1, 0]],
        "Q": [[0.01, 0], [0, 0.02]], "R": [[0.5]], "M": [[2]], "Ru": [[1.5]],
        "x0": [0, 0], "P0": [[1, 0], [0, 1]],
    })
}

/// Two states, seen two steps late.
pub fn delayed() -> Value {
    json!({
        "kind": "wiener", "F": [[0.8, 0.3], [0, 0.5]], "G": [[1], [0.7]], "H": [[2, 0]],
        "Q": [[1]], "Q1": [[0.3]], "R": [[1.5]], "delay": 2,
    })
}

/// A signal with an echo.
pub fn echo(noise: f64) -> Value {
    json!({
        "kind": "deconvolution", "lag": 2,
        "signal": { "A": [[[1]], [[-0.7]]], "C": [[[1]]], "Q": [[1]] },
        "channel": { "P": [[[1]]], "B": [[[1]], [[0.6]]], "R": [[[1]]], "Q": [[noise]] },
    })
}

pub fn run(description: &Value, steps: usize, seed: u64) -> Simulation {
    simulate(&read(description), &SimulationOptions::new(steps, seed)).unwrap()
}

pub fn nile() -> Data {
    let rows = include_str!("../../../web/src/presets/nile.csv").lines().skip(1);
    Data::new(vec![rows.map(|row| row.split_once(',').unwrap().1.parse().unwrap()).collect()])
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, share: f64) {
    assert!(
        (actual - expected).abs() <= share * expected.abs(),
        "{actual} is not within {share} of {expected}"
    );
}
