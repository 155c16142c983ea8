//! Records and models at the edges, with answers in closed form.

use crate::problem::{assert_close, model};
use filterlab::{Data, Estimate, Options, SimulationOptions, estimate, simulate};
use serde_json::{Value, json};

fn scalar(f: f64, q: f64, r: f64, p0: f64, lag: Value) -> Value {
    json!({ "kind": "kalman", "F": [[f]], "H": [[1]], "Q": [[q]], "R": [[r]], "x0": [2], "P0": [[p0]], "lag": lag })
}

fn run(json: &Value, y: Vec<Vec<f64>>) -> Estimate {
    estimate(&model(json), &Data::new(y), &Options::default()).unwrap()
}

fn lags() -> [Value; 3] {
    [json!(0), json!(3), json!("all")]
}

#[test]
fn a_million_steps_of_a_line_give_its_least_squares_fit() {
    const ROWS: usize = 1_000_000;
    let y: Vec<f64> = (0..ROWS).map(|t| 5.0 + 1e-3 * t as f64 + (t as f64 * 1.7).sin()).collect();
    let line = json!({ "kind": "kalman", "F": [[1, 1], [0, 1]], "H": [[1, 0]], "Q": [[0, 0], [0, 0]], "R": [[1]],
        "x0": [0, 0], "P0": [[1e12, 0], [0, 1e12]], "lag": "all" });
    let (count, middle) = (ROWS as f64, (ROWS - 1) as f64 / 2.0);
    let spread = count * (count * count - 1.0) / 12.0;
    let mean = y.iter().sum::<f64>() / count;
    let slope = y.iter().enumerate().map(|(t, y)| (t as f64 - middle) * (y - mean)).sum::<f64>() / spread;

    let result = run(&line, vec![y]);
    for t in [0, 1, 1000, ROWS / 2, ROWS - 1] {
        let offset = t as f64 - middle;
        let ratios = [
            result.x()[0][t] / (mean + slope * offset),
            result.x()[1][t] / slope,
            result.variance()[0][t] / (1.0 / count + offset * offset / spread),
            result.variance()[1][t] * spread,
        ];
        assert_close(&ratios, &[1.0; 4], 1e-8, &format!("row {t}"));
    }
}

#[test]
fn with_every_row_missing_the_prior_runs_on() {
    for lag in lags() {
        let result = run(&scalar(1.0, 0.5, 1.0, 3.0, lag), vec![vec![f64::NAN; 40]]);
        let expected: Vec<_> = (1..=40).map(|t| 3.0 + 0.5 * f64::from(t)).collect();
        assert_close(&result.x()[0], &[2.0; 40], 1e-14, "x");
        assert_close(&result.variance()[0], &expected, 1e-12, "variance");
        assert_eq!(result.log_likelihood(), Some(0.0));
    }
}

#[test]
fn records_of_one_row_and_of_none_work() {
    for lag in lags() {
        let json = scalar(1.0, 1.0, 4.0, 3.0, lag);
        let result = run(&json, vec![vec![6.0]]);
        assert_close(&[result.x()[0][0], result.variance()[0][0]], &[4.0, 2.0], 1e-14, "one row");
        assert!(run(&json, vec![vec![]]).x()[0].is_empty());
    }
}

/// x₁ + 3 x₂ is constant and is measured exactly, twice a row. That leaves one unknown, seen with noise.
#[test]
fn a_repeated_exact_measurement_counts_once() {
    for lag in lags() {
        let json = json!({ "kind": "kalman", "F": [[1, 0], [0, 1]], "H": [[0.1, 0.3], [0.7, 2.1], [0, 1]], "Q": [[0, 0], [0, 0]],
            "R": [[0, 0, 0], [0, 0, 0], [0, 0, 1]], "x0": [0, 0], "P0": [[1, 0], [0, 1]], "lag": lag });
        let result = run(&json, vec![vec![1.0; 500], vec![7.0; 500], vec![4.0; 500]]);
        // Given x₁ + 3 x₂ = 10, x₂ has mean 3 and variance 1/10.
        let (mean, variance) = ((30.0 + 500.0 * 4.0) / 510.0, 1.0 / 510.0);
        let found =
            [result.x()[0][499], result.x()[1][499], result.variance()[0][499], result.variance()[1][499]];
        assert_close(&found, &[10.0 - 3.0 * mean, mean, 9.0 * variance, variance], 1e-11, "last row");
        assert!(result.warnings.is_empty());
    }
}

#[test]
fn an_exact_sensor_that_contradicts_itself_is_reported() {
    let result = run(&scalar(1.0, 0.0, 0.0, 1.0, json!(0)), vec![vec![5.0, 5.0, 6.0]]);
    assert_eq!(result.x()[0], [5.0; 3]);
    assert_eq!((result.warnings[0].code, result.warnings[0].step), ("contradiction", Some(2)));
}

#[test]
fn an_overflow_names_its_step() {
    // The variance is 1e20^(t + 1), which passes 1.8e308 in row 15.
    for lag in [json!(0), json!(-2), json!("all")] {
        let result = run(&scalar(1e10, 0.0, 1.0, 1.0, lag), vec![vec![f64::NAN; 60]]);
        assert_eq!((result.warnings[0].code, result.warnings[0].step), ("overflow", Some(15)));
    }
}

#[test]
fn noise_that_drowns_in_rounding_is_reported() {
    let growing = model(&scalar(1.1, 1.0, 1.0, 1.0, json!(0)));
    let warnings = |steps| {
        let data = simulate(&growing, &SimulationOptions::new(steps, 1)).unwrap().data;
        estimate(&growing, &data, &Options::default()).unwrap().warnings
    };
    assert!(warnings(200).is_empty());
    assert_eq!(warnings(500)[0].code, "rounding");

    let ends_in_a_gap = run(&scalar(1.0, 1.0, 1.0, 1.0, json!(0)), vec![vec![2.0, 1e15, f64::NAN]]);
    assert_eq!((ends_in_a_gap.warnings[0].code, ends_in_a_gap.warnings[0].step), ("rounding", Some(1)));
}

#[test]
fn an_overflow_of_the_likelihood_alone_is_reported() {
    let result = run(&scalar(1.0, 1.0, 1.0, 1.0, json!(0)), vec![vec![1.0, 1e160, 3.0]]);
    assert_eq!((result.warnings[0].code, result.warnings[0].step), ("likelihood-overflow", Some(1)));
}

/// The first sensor alone fixes the one noise, but through a zero at 2.5, which would amplify rounding.
#[test]
fn more_exact_sensors_than_noises_track_for_ever() {
    for lag in lags() {
        let json = json!({ "kind": "kalman", "F": [[0.5, -2], [0, 0.5]], "G": [[1], [1]], "Q": [[0.3]],
            "H": [[1, 0], [0.3, 0.7]], "R": [[0, 0], [0, 0]], "x0": [0, 0], "P0": [[1, 0], [0, 1]], "lag": lag });
        let world = simulate(&model(&json), &SimulationOptions::new(2000, 1)).unwrap();
        let result = run(&json, world.data.y);
        assert_close(&result.x().concat(), &world.truth.concat(), 1e-10, "x");
        assert!(result.warnings.is_empty());
    }
}

/// With that first sensor alone and a known start, the exact filter is unstable.
#[test]
fn rounding_that_nothing_damps_is_reported_before_it_matters() {
    let json = json!({ "kind": "kalman", "F": [[0.5, -2], [0, 0.5]], "G": [[1], [1]], "Q": [[0.3]],
        "H": [[1, 0]], "R": [[0]], "x0": [0, 0], "P0": [[0, 0], [0, 0]] });
    let world = simulate(&model(&json), &SimulationOptions::new(100, 1)).unwrap();
    let result = run(&json, world.data.y);
    let (code, step) = (result.warnings[0].code, result.warnings[0].step.unwrap());
    assert_eq!((code, step > 15), ("unstable-rounding", true));
    assert_close(&result.x()[1][..step], &world.truth[1][..step], 1e-6, "x");
}
