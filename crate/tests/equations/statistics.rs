//! `fit`, the diagnostics and Monte Carlo studies, on equations.

use crate::support::*;
use filterlab::diagnostics::monte_carlo::{MonteCarloOptions, monte_carlo};
use filterlab::diagnostics::{DiagnosisOptions, diagnose};
use filterlab::{Data, Series, SimulationOptions, fit::fit, simulate};
use serde_json::{Value, json};

fn pendulum(length: f64, friction: f64) -> Value {
    json!({ "kind": "nonlinear", "states": ["angle", "rate"], "parameters": { "L": length, "friction": friction },
        "rates": ["rate", "-9.81/L*sin(angle) - friction*rate"], "measure": ["L*sin(angle)"],
        "Q": [[0, 0], [0, 0.05]], "R": [[0.0025]], "x0": [1, 0], "P0": [[0.01, 0], [0, 0.01]] })
}

/// A pendulum 1.5 long with a friction of 0.2, in a thousand small steps a second. Gives the truth too.
fn swing(rows: usize, seed: u64) -> (Data, Series) {
    let mut draw = normal(seed);
    let (mut angle, mut rate, mut now) = (1.0 + 0.1 * draw(), 0.1 * draw(), 0.0);
    let (mut data, mut truth) = (Data::new(vec![Vec::new()]), vec![Vec::new(); 2]);
    for row in 0..rows {
        data.time.push(now);
        data.y[0].push(1.5 * f64::sin(angle) + 0.05 * draw());
        truth[0].push(angle);
        truth[1].push(rate);
        for _ in 0..50 + 40 * (row % 3) {
            angle += 5e-4 * rate;
            rate += 1e-3 * (-9.81 / 1.5 * angle.sin() - 0.2 * rate) + 5e-5_f64.sqrt() * draw();
            (angle, now) = (angle + 5e-4 * rate, now + 1e-3);
        }
    }
    (data, truth)
}

#[test]
fn a_named_parameter_is_fitted_as_the_same_entry_of_a_matrix_is() {
    let (mut draw, mut x) = (normal(5), 0.0);
    let measure = |_| {
        x = 0.8 * x + draw();
        x + 0.5 * draw()
    };
    let mut data = Data::new(vec![(0..300).map(measure).collect()]);
    let matrices =
        json!({ "kind": "kalman", "F": [[0.3]], "H": [[1]], "Q": [[1]], "R": [[1]], "x0": [0], "P0": [[1]] });
    let formulas = scalar(json!({ "next": ["α*x"], "parameters": { "α": 0.3 }, "lag": 2 }));
    for gate in [json!({}), json!({ "gate": 4 })] {
        let expected = fit(&model(&with(&matrices, gate.clone())), &data, &["F", "Q", "R"]).unwrap();
        let found = fit(&model(&with(&formulas, gate)), &data, &["α", "Q", "R"]).unwrap();
        assert!(found.converged && found.parameters[0].name == "α");
        assert_near(found.log_likelihood, expected.log_likelihood, 1e-7, "the likelihood");
        for (found, expected) in found.parameters.iter().zip(&expected.parameters) {
            assert_near(found.value, expected.value, 1e-3, &found.name);
            assert_near(found.standard_error, expected.standard_error, 2e-3, &found.name);
        }
        data.y[0][100] += 30.0;
    }
}

#[test]
fn a_pendulums_length_and_friction_are_found_within_their_standard_errors() {
    let (data, _) = swing(200, 6);
    let found =
        fit(&model(&with(&pendulum(1.0, 0.0), json!({ "method": "ekf" }))), &data, &["L", "friction"])
            .unwrap();
    assert!(found.converged, "{found:?}");
    for (parameter, (truth, widest)) in found.parameters.iter().zip([(1.5, 0.04), (0.2, 0.08)]) {
        let error = parameter.standard_error;
        assert!((parameter.value - truth).abs() < 3.0 * error && error < widest, "{parameter:?}");
    }
    let cloud = model(&with(&pendulum(1.0, 0.0), json!({ "method": "particle" })));
    assert_eq!(fit(&cloud, &data, &["L"]).unwrap_err().path, "method");
}

#[test]
fn a_switching_models_noises_are_fitted() {
    let level = |q: f64| json!({ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": [[q]], "R": [[1]] });
    let pair = |q| json!({ "kind": "switching", "models": [level(0.01), level(q)], "transition": [[0.95, 0.05], [0.1, 0.9]], "probabilities": [0.5, 0.5] });
    let data = simulate(&model(&pair(9.0)), &SimulationOptions::new(1000, 1)).unwrap().data;
    let found = fit(&model(&pair(1.0)), &data, &["models[1].Q"]).unwrap();
    let q = &found.parameters[0];
    assert!(
        found.converged && (q.value - 9.0).abs() < 3.0 * q.standard_error && q.standard_error < 1.5,
        "{q:?}"
    );
}

#[test]
fn every_method_has_honest_bands_on_a_pendulum_that_it_did_not_simulate() {
    for method in ["ekf", "ukf", "particle"] {
        for lag in [0, 5] {
            let description = with(&pendulum(1.5, 0.2), json!({ "method": method, "lag": lag }));
            let mut squares = Vec::new();
            for (data, truth) in (0..8).map(|seed| swing(120, seed)) {
                let result = run(&description, &data);
                let square =
                    |i: usize, t: usize| (result.x()[i][t] - truth[i][t]).powi(2) / result.variance()[i][t];
                squares.extend((0..120).flat_map(|t| [square(0, t), square(1, t)]));
            }
            let inside = mean(squares.iter().map(|&square| f64::from(square < 3.841)));
            assert!((0.92..0.98).contains(&inside), "{method} at the lag {lag}: {inside}");
        }
    }
}

#[test]
fn the_diagnostics_pass_the_right_equations_and_fail_wrong_ones() {
    let ((data, truth), mut options) = (swing(400, 7), DiagnosisOptions::default());
    options.truth = Some(truth);
    for method in ["ekf", "ukf", "particle"] {
        let verdict = |length| {
            let description = with(&pendulum(length, 0.2), json!({ "method": method }));
            diagnose(&model(&description), &data, &options).unwrap().verdict.code
        };
        assert_eq!(verdict(1.5), "consistent", "{method}");
        assert_ne!(verdict(1.0), "consistent", "{method}");
    }
}

#[test]
fn a_monte_carlo_study_tells_when_the_world_has_other_equations() {
    let mut simulation = SimulationOptions::new(40, 1);
    simulation.time = Some((0..40).map(|row| 0.1 * f64::from(row)).collect());
    let (mut options, full) = (MonteCarloOptions::new(100, simulation), pendulum(1.5, 0.2));
    let study = monte_carlo(&model(&full), &options).unwrap();
    assert!((study.nees.unwrap().mean - 1.0).abs() < 0.1);

    options.world = Some(model(&full));
    let small_angles =
        with(&full, json!({ "rates": ["rate", "-9.81/L*angle - friction*rate"], "measure": ["L*angle"] }));
    assert!(monte_carlo(&model(&small_angles), &options).unwrap().nees.unwrap().mean > 2.0);
}
