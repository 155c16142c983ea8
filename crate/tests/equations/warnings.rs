//! What goes wrong in a run is named, with its equation and its row.

use crate::support::*;
use filterlab::{Data, Estimate, SimulationOptions, simulate};
use serde_json::json;

const METHODS: [&str; 3] = ["ekf", "ukf", "particle"];

#[track_caller]
fn assert_warns(result: &Estimate, code: &str, step: usize, equation: &str) {
    let found = result.warnings.iter().find(|warning| warning.code == code);
    let warning = found.unwrap_or_else(|| panic!("no {code} among {:?}", result.warnings));
    assert_eq!(warning.step, Some(step), "{warning:?}");
    assert!(warning.text.en.contains(equation) && warning.text.zh.contains(equation), "{warning:?}");
}

fn is_finite(result: &Estimate) -> bool {
    [result.x(), result.variance()].iter().all(|series| series.iter().flatten().all(|it| it.is_finite()))
}

#[test]
fn a_value_outside_a_domain_is_named_and_the_run_goes_on() {
    let data = Data::new(vec![vec![0.5; 8]; 2]);
    for method in METHODS {
        let two = scalar(json!({ "measure": ["x", "x"], "R": [[1, 0], [0, 1]], "method": method }));
        let result = run(&with(&two, json!({ "measure": ["x", "x + sqrt(4 - t)"] })), &data);
        assert_warns(&result, "domain", 5, "measure[1] = x + sqrt(4 - t)");
        assert!(
            is_finite(&result) && result.innovation()[1][5].is_nan() && !result.innovation()[0][5].is_nan()
        );

        let result = run(&with(&two, json!({ "next": ["x + 0*acos(t/2.5)"] })), &data);
        assert_warns(&result, "domain", 3, "next[0] = x + 0*acos(t/2.5)");
        assert!(is_finite(&result));

        let rates = json!({ "next": null, "rates": ["log(2.5 - t)/9"] });
        let result = run(&with(&two, rates), &data.clone().with_time((0..8).map(f64::from).collect()));
        assert_warns(&result, "domain", 3, "rates[0] = log(2.5 - t)/9");
        assert!(is_finite(&result));
    }
}

#[test]
fn a_state_that_diverges_is_named() {
    // 10 is squared to 1e128 by row 6, and to 1e256 by row 7.
    let squaring = scalar(json!({ "next": ["x^2"], "x0": [10], "P0": [[1e-6]], "Q": [[0]] }));
    for method in METHODS {
        let result = run(&with(&squaring, json!({ "method": method })), &Data::new(vec![vec![NAN; 12]]));
        assert_warns(&result, "diverged", 7 + usize::from(method == "particle"), "next[0] = x^2");
    }
    let error = simulate(&model(&squaring), &SimulationOptions::new(12, 1)).unwrap_err();
    assert!(error.text.en.contains("row 8, next[0] = x^2"), "{error}");
}

#[test]
fn a_sensor_that_bends_across_the_belief_is_named() {
    for method in [json!({ "method": "ekf" }), json!({}), json!({ "alpha": 0.001 })] {
        let square = with(&scalar(json!({ "measure": ["x^2"], "x0": [0.1], "R": [[0.01]] })), method);
        assert_warns(&run(&square, &Data::new(vec![vec![NAN, 1.0]])), "linearisation", 1, "measure[0] = x^2");
        let far_from_the_bend = with(&square, json!({ "x0": [50], "Q": [[0]], "P0": [[0.01]] }));
        assert_eq!(codes(&run(&far_from_the_bend, &Data::new(vec![vec![2501.0]]))), [""; 0]);
    }
}

#[test]
fn particles_warn_when_they_collapse() {
    let cloud = scalar(json!({ "method": "particle", "R": [[1e-8]] }));
    assert_warns(&run(&cloud, &Data::new(vec![vec![NAN, NAN, 0.3]])), "collapse", 2, "");

    // A constant has no noise to spread its copies, however even the weights are.
    let mut draw = normal(8);
    let data = Data::new(vec![(0..1500).map(|t| draw() * 2.0 * f64::from(t % 2)).collect()]);
    let constant = json!({ "kind": "nonlinear", "states": ["x", "offset"], "next": ["0.5*x", "offset"], "measure": ["x + offset"],
        "Q": [[1, 0], [0, 0]], "R": [[1]], "x0": [0, 0], "P0": [[1, 0], [0, 1]], "method": "particle" });
    let result = run(&constant, &data);
    let warning = result.warnings.iter().find(|warning| warning.code == "impoverished").unwrap();
    assert!(warning.text.en.contains("next[1] = offset"));
}

#[test]
fn a_setting_of_another_method_is_not_ignored_in_silence() {
    let result = run(&scalar(json!({ "particles": 50 })), &Data::new(vec![vec![0.0]]));
    assert_eq!(codes(&result), ["unused-setting"]);
}
