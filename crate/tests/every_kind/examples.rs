//! An example of each kind and method.

use filterlab::{Data, Faults, Model, Options, SimulationOptions, simulate};
use serde_json::Value;

pub fn model(description: &Value) -> Model {
    Model::from_json(&description.to_string()).unwrap()
}

pub fn descriptions() -> Vec<Value> {
    serde_json::from_str(include_str!("../../../tests/fixtures/kinds.json")).unwrap()
}

pub fn all_outputs() -> Options {
    let mut options = Options::default();
    (options.covariance, options.gain, options.prediction, options.signal) = (true, true, true, true);
    options
}

/// A run with a few gaps.
pub fn record(model: &Model, rows: usize) -> Data {
    let (mut options, mut faults) = (SimulationOptions::new(rows, 3), Faults::default());
    faults.dropout_rate = 0.02;
    options.faults = faults;
    simulate(model, &options).unwrap().data
}

/// The refusal of an unknown kind lists the known ones.
#[track_caller]
pub fn assert_has_every_kind(descriptions: &[Value]) {
    let refusal = Model::from_json(r#"{ "kind": "?" }"#).unwrap_err().to_string();
    for kind in refusal.split_once("are: ").unwrap().1.trim_end_matches('.').split(", ") {
        assert!(descriptions.iter().any(|description| description["kind"] == kind), "{kind} is missing");
    }
}

#[test]
fn every_kind_has_an_example() {
    assert_has_every_kind(&descriptions());
}
