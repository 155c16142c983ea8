//! Many records in one call give what each gives alone, which the other tests hold to their oracles.

use filterlab::{Data, Model, Options, SimulationOptions, estimate, estimate_many, simulate};
use serde_json::{Value, json};

const ROWS: usize = 300;

fn track() -> Value {
    json!({ "kind": "kalman", "F": [[1, 1, 0], [0, 1, 0], [0, 0, 0.7]], "B": [[0.5], [1], [0]],
        "H": [[1, 0, 1], [1, 0.3, 0]], "Q": [[0.1, 0, 0], [0, 0.01, 0], [0, 0, 1]], "R": [[4, 1], [1, 2]] })
}

/// Records with two patterns of gaps, and a few with gaps of their own.
fn records(model: &Model) -> Vec<Data> {
    let draw = |seed: usize| {
        let mut data = simulate(model, &SimulationOptions::new(ROWS, seed as u64)).unwrap().data;
        let period = if seed < 23 { 5 + seed % 2 } else { seed };
        for (j, channel) in data.y.iter_mut().enumerate() {
            channel.iter_mut().skip(j).step_by(period + j).for_each(|value| *value = f64::NAN);
        }
        data
    };
    (0..26).map(draw).collect()
}

#[track_caller]
fn assert_like_each_alone(model: &Model, records: &[Data], options: &Options) {
    let agree = |a: f64, b: f64| {
        a.total_cmp(&b).is_eq() || (a.is_nan() && b.is_nan()) || (a - b).abs() <= 1e-9 * (1.0 + b.abs())
    };
    let found = estimate_many(model, records, options).unwrap();
    assert_eq!(found.len(), records.len());
    for (found, record) in found.iter().zip(records) {
        let alone = estimate(model, record, options).unwrap();
        assert_eq!(found.warnings, alone.warnings);
        assert!(agree(found.log_likelihood().unwrap(), alone.log_likelihood().unwrap()));
        assert_eq!(found.traces.len(), alone.traces.len());
        for (found, alone) in found.traces.iter().zip(&alone.traces) {
            let (left, right) = (found.series.concat(), alone.series.concat());
            assert!(
                left.len() == right.len() && left.iter().zip(right).all(|(&a, b)| agree(a, b)),
                "{}",
                alone.name
            );
        }
    }
}

#[test]
fn shared_gains_give_each_record_its_own_result() {
    let spring = json!({ "kind": "continuous", "A": [[0, 1], [-1, -0.2]], "G": [[0], [1]], "H": [[1, 0]], "Q": [[1]], "R": [[1]] });
    let changes = [
        json!({}),
        json!({ "x0": [5, 1, 0], "P0": [[9, 0, 0], [0, 1, 0], [0, 0, 1]] }),
        json!({ "lag": "all" }),
        json!({ "gate": 2 }),
    ];
    let changed = changes.map(|change| {
        let mut description = track();
        description.as_object_mut().unwrap().extend(change.as_object().unwrap().clone());
        description
    });
    for description in changed.iter().chain([&spring]) {
        let model = Model::from_json(&description.to_string()).unwrap();
        let mut records = records(&model);
        let uneven: Vec<f64> = (0..ROWS).map(|t| t as f64 + 0.4 * (t as f64).sin()).collect();
        records.iter_mut().skip(8).for_each(|record| record.time = uneven.clone());
        assert_like_each_alone(&model, &records, &Options::default());
    }
}

#[test]
fn each_record_keeps_its_own_warnings_and_options() {
    let model = Model::from_json(&track().to_string()).unwrap();
    let mut records = records(&model);
    records[4].y[0].iter_mut().skip(100).step_by(2).for_each(|value| *value += 500.0);
    records[6].y[1][200] = 1e200;
    records[8].sd = vec![vec![3.0; ROWS]; 2];
    let mut options = Options::default();
    let found = estimate_many(&model, &records, &options).unwrap();
    assert!(found[2].warnings.is_empty() && !found[4].warnings.is_empty() && !found[6].warnings.is_empty());
    assert_like_each_alone(&model, &records, &options);
    options.signal = true;
    assert_like_each_alone(&model, &records, &options);
}

#[test]
fn a_refusal_names_its_record() {
    let model = Model::from_json(&track().to_string()).unwrap();
    let mut records = records(&model);
    records[10].u.clear();
    let refusal = estimate_many(&model, &records, &Options::default()).unwrap_err();
    assert_eq!(refusal.path, "records[10].u");
    assert!(estimate_many(&model, &[], &Options::default()).unwrap().is_empty());
}
