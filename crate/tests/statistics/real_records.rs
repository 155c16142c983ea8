//! The diagnostics with a vague or diffuse start, and on records from real sensors.

use crate::models::{assert_near, automatic, level, nile, noise, read, run, target, with};
use filterlab::diagnostics::monte_carlo::{MonteCarloOptions, monte_carlo};
use filterlab::diagnostics::{Diagnosis, DiagnosisOptions, accuracy, diagnose, sensor_error};
use filterlab::fit::fit;
use filterlab::{Data, SimulationOptions, simulate};
use serde_json::{Value, json};

fn diagnosis(model: &Value, data: &Data) -> Diagnosis {
    diagnose(&read(model), data, &DiagnosisOptions::default()).unwrap()
}

/// Of 400 trials at 95%, the share that passes has a standard deviation of 0.011.
#[track_caller]
fn assert_accepted(world: &Value, belief: &Value, mut simulation: SimulationOptions) {
    let (world, belief, mut passed) = (read(world), read(belief), [0.0; 3]);
    for seed in 0..400 {
        simulation.seed = seed;
        let (run, mut options) = (simulate(&world, &simulation).unwrap(), DiagnosisOptions::default());
        options.truth = Some(run.truth);
        let found = diagnose(&belief, &run.data, &options).unwrap();
        let is_consistent = found.verdict.code == "consistent";
        assert_eq!(is_consistent, found.checks.iter().all(|check| check.passed));
        for (count, has_passed) in
            passed.iter_mut().zip([is_consistent, found.nis.passed, found.nees.unwrap().passed])
        {
            *count += f64::from(has_passed);
        }
    }
    passed.into_iter().for_each(|count| assert_near(count / 400.0, 0.95, 0.04));
}

/// A level, a slope and twelve months, whose start has that variance.
fn seasonal(prior: Option<f64>) -> Value {
    let square = |entry: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<f64>> {
        (0..13).map(|i| (0..13).map(|j| entry(i, j)).collect()).collect()
    };
    let f = square(&|i, j| match i {
        0 => f64::from(j < 2),
        1 => f64::from(j == 1),
        2 => -f64::from(j >= 2),
        _ => f64::from(j + 1 == i),
    });
    let q = square(&|i, j| if i == j && i < 3 { [0.3, 0.01, 0.1][i] } else { 0.0 });
    let h: Vec<f64> = (0..13).map(|j| f64::from(j == 0 || j == 2)).collect();
    let p0 = prior.map(|prior| square(&|i, j| prior * f64::from(i == j)));
    json!({ "kind": "kalman", "F": f, "H": [h], "Q": q, "R": [[1]], "x0": prior.map(|_| [0; 13]), "P0": p0 })
}

#[test]
fn a_vague_or_diffuse_start_is_no_fault() {
    for prior in [Some(1e7), Some(100.0), None] {
        let belief = seasonal(prior);
        assert_accepted(&seasonal(Some(1.0)), &belief, SimulationOptions::new(48, 0));
        assert_eq!(diagnosis(&belief, &run(&seasonal(Some(1.0)), 48, 1).data).start_rows, 13);
    }
}

#[test]
fn a_start_that_is_wrong_is_not_left_out() {
    let mut data = run(&level(1.0, 1.0), 100, 1).data;
    data.y[0].iter_mut().for_each(|value| *value += 9e6);
    assert_eq!(diagnosis(&with(level(1.0, 1.0), json!({ "P0": [[1e9]] })), &data).verdict.code, "outliers");
}

/// A heading and its rate, which start diffuse, seen by a compass at uneven times and with varying accuracy.
fn compass(rows: usize) -> (Value, SimulationOptions) {
    let model = json!({
        "kind": "continuous", "A": [[0, 1], [0, 0]], "G": [[0], [1]], "H": [[1, 0]],
        "Q": [[0.05]], "R": [[4]], "wrap": [360], "gate": 4,
    });
    let mut options = SimulationOptions::new(rows, 1);
    options.time = Some((0..rows).map(|row| row as f64 + 0.9 * (row as f64).sin()).collect());
    options.sd = Some(vec![(0..rows).map(|row| [1.0, 4.0, f64::NAN][row % 3]).collect()]);
    (model, options)
}

#[test]
fn a_matched_filter_passes_with_times_accuracies_a_gate_and_angles() {
    let (model, options) = compass(150);
    assert_accepted(&model, &model, options);
}

#[test]
fn a_narrow_gate_does_not_make_a_filter_look_cautious() {
    let model = with(noise(json!([[1]])), json!({ "gate": 2 }));
    assert_near(diagnosis(&model, &run(&model, 20_000, 1).data).nis.mean, 1.0, 0.03);
}

#[test]
fn errors_count_neither_whole_turns_nor_rows_that_fix_nothing() {
    let (model, options) = compass(3000);
    let (model, mut found) = (read(&model), Vec::new());
    let run = simulate(&model, &options).unwrap();
    for turns in [0.0, 3.0] {
        let mut truth = run.truth.clone();
        truth[0].iter_mut().for_each(|angle| *angle += 360.0 * turns);
        let errors = accuracy(&model, &run.data, Some(&truth), 0).unwrap();
        (0..2).for_each(|state| assert_near(errors.rms.as_ref().unwrap()[state], errors.claimed[state], 0.1));
        found.push(sensor_error(&model, &run.data, &truth).unwrap()[0]);
    }
    // The sensor's variances are 1, 16 and 4 in turn.
    found.into_iter().for_each(|error| assert_near(error, 7.0f64.sqrt(), 0.05));
}

#[test]
fn a_study_takes_a_diffuse_start_and_real_sensors() {
    let plain = (with(target(), json!({ "x0": null, "P0": null })), SimulationOptions::new(60, 1));
    for (model, simulation) in [plain, compass(60)] {
        let study = monte_carlo(&read(&model), &MonteCarloOptions::new(400, simulation)).unwrap();
        assert_eq!((study.runs, study.verdict.code), (400, "consistent"));
        assert!(study.variance[0][0].is_finite() && study.variance[1][0] == f64::INFINITY);
        for state in 0..2 {
            assert_near(study.rms[state], study.claimed[state], 0.04);
            assert_near(study.coverage[state], 0.95, 0.01);
        }
        let nees = study.nees.unwrap();
        assert_near(nees.mean, 1.0, 0.04);
        assert_near(nees.values[0], 1.0, 0.25);
    }
}

#[test]
fn spikes_that_a_fitted_noise_absorbs_are_found() {
    let clean = run(&level(0.01, 0.09), 1000, 1).data;
    for every in [200, 11] {
        let mut data = clean.clone();
        (7..1000).filter(|row| row * row % 1009 % every == 0).for_each(|row| data.y[0][row] = 63.0);
        let model = fit(&read(&automatic(1.0, 1.0)), &data, &["Q", "R"]).unwrap().model;
        let found = diagnose(&model, &data, &DiagnosisOptions::default()).unwrap();
        assert!(found.nis.passed && found.verdict.code == "outliers", "{:?}", found.checks);
    }
}

#[test]
fn the_tails_are_judged_as_by_the_kurtosis_test_of_scipy() {
    // At the limit of a one-sided test at 5% ÷ 4, `kurtosistest` gives that p-value. It approximates the χ².
    let found = diagnosis(&noise(json!([[1e6]])), &nile());
    let tails = found.checks.iter().find(|check| check.name == "tails").unwrap();
    assert_near(tails.value, 2.6950931550, 1e-9);
    assert_near(tails.bounds[1], 4.3090, 2e-3);
}
