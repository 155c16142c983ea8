//! Simulated runs: their statistics, their faults, and the variance that the estimators report.

use crate::problem::{Problem, assert_close, model};
use filterlab::{Options, SimulationOptions, estimate, simulate};
use serde_json::json;

#[test]
fn the_reported_variance_is_the_actual_error() {
    const ROWS: usize = 30_000;
    let problems = (0..).map(|seed| Problem::random(seed, 2, 0.0)).filter(|problem| problem.f.len() == 1);
    for (seed, problem) in (0..).zip(problems.take(12)) {
        let mut options = SimulationOptions::new(ROWS, seed);
        options.faults.dropout_rate = 0.01;
        let run = simulate(&model(&problem.json(json!(0))), &options).unwrap();
        for lag in [json!(-2), json!(0), json!(2), json!("all")] {
            let result = estimate(&model(&problem.json(lag)), &run.data, &Options::default()).unwrap();
            let input = run.traces.first().map(|u| (&u.series, "u", "uVariance"));
            for (truth, mean, variance) in input.into_iter().chain([(&run.truth, "x", "variance")]) {
                for (i, truth) in truth.iter().enumerate() {
                    let actual: f64 = truth
                        .iter()
                        .zip(&result.series(mean).unwrap()[i])
                        .map(|(a, b)| (a - b).powi(2))
                        .sum();
                    let claimed: f64 = result.series(variance).unwrap()[i].iter().sum();
                    assert!(
                        (actual - claimed).abs() <= 0.15 * claimed + 1e-15,
                        "{mean}[{i}], seed {seed}: {actual} and {claimed}"
                    );
                }
            }
        }
    }
}

#[test]
fn faults_act_from_their_row_on_the_same_noise() {
    let plant = model(
        &json!({ "kind": "kalman", "F": [[0]], "B": [[1]], "H": [[1]], "Q": [[1]], "R": [[1]], "x0": [0], "P0": [[1]] }),
    );
    let mut options = SimulationOptions::new(21_000, 3);
    let clean = simulate(&plant, &options).unwrap();
    let faults = &mut options.faults;
    (faults.from, faults.bias, faults.outlier_rate, faults.outlier_size) = (1000, 2.0, 0.1, 50.0);
    (faults.dropout_rate, faults.actuator_gain) = (0.2, 0.0);
    let faulty = simulate(&plant, &options).unwrap();

    assert_eq!((&clean.data.y[0][..1000], &clean.data.u), (&faulty.data.y[0][..1000], &faulty.data.u));
    let added: Vec<_> =
        (1000..21_000).map(|t| faulty.data.y[0][t] - clean.data.y[0][t] + clean.data.u[0][t] - 2.0).collect();
    let share =
        |size: f64| added.iter().filter(|value| (*value - size).abs() < 1e-9).count() as f64 / 20_000.0;
    assert_close(&[share(0.0), share(50.0), share(-50.0)], &[0.72, 0.04, 0.04], 0.006, "shares");
}
