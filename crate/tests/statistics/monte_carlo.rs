//! Studies against plain loops over `simulate` and `estimate`, and against closed forms.

use crate::models::{assert_near, cart, delayed, echo, level, read, target, with};
use filterlab::diagnostics::monte_carlo::{MonteCarlo, MonteCarloOptions, Study, count_parts, monte_carlo};
use filterlab::{Data, Matrix, Options, SimulationOptions, Vector, estimate, simulate};
use serde_json::{Value, json};

fn options(runs: usize, steps: usize, world: Option<&Value>) -> MonteCarloOptions {
    let mut options = MonteCarloOptions::new(runs, SimulationOptions::new(steps, 7));
    options.world = world.map(read);
    options
}

fn study(model: &Value, options: &MonteCarloOptions) -> MonteCarlo {
    monte_carlo(&read(model), options).unwrap()
}

/// Repeats a study the plain way, and compares its last row.
#[track_caller]
fn assert_equals_plain_loop(description: &Value, options: &MonteCarloOptions) {
    let (model, found) = (read(description), study(description, options));
    let (states, row, runs) = (model.shape().x, options.simulation.steps - 1, options.runs as f64);
    let [mut bias, mut squared, mut variance] = [(); 3].map(|()| Vector::zeros(states));
    let (mut nees, mut inside, mut outputs) = (0.0, 0, Options::default());
    outputs.covariance = true;
    for index in 0..options.runs as u64 {
        let mut simulation = options.simulation.clone();
        simulation.seed += index << 32;
        let run = simulate(options.world.as_ref().unwrap_or(&model), &simulation).unwrap();
        let data = if model.shape().u > run.data.u.len() {
            Data::new(run.data.y).with_u(run.data.v)
        } else {
            run.data
        };
        let result = estimate(&model, &data, &outputs).unwrap();
        let error = Vector::from_fn(states, |i, _| result.x()[i][row] - run.truth[i][row]);
        let covariance =
            Matrix::from_fn(states, states, |i, j| result.series("covariance").unwrap()[i * states + j][row]);
        bias += &error / runs;
        squared += error.component_mul(&error) / runs;
        variance += covariance.diagonal() / runs;
        nees += error.dot(&covariance.lu().solve(&error).unwrap()) / runs / states as f64;
        let holds = |&t: &usize| {
            (result.x()[0][t] - run.truth[0][t]).abs() <= 1.959964 * result.variance()[0][t].sqrt()
        };
        inside += (0..=row).filter(holds).count();
    }
    for i in 0..states {
        assert_near(found.bias[i][row], bias[i], 1e-8);
        assert_near(found.mean_squared_error[i][row], squared[i], 1e-9);
        assert_near(found.variance[i][row], variance[i], 1e-9);
    }
    assert_near(found.nees.unwrap().values[row], nees, 1e-9);
    assert_near(found.coverage[0], inside as f64 / runs / (row + 1) as f64, 1e-12);
}

#[test]
fn runs_side_by_side_are_those_of_simulate_and_estimate() {
    assert_equals_plain_loop(&target(), &options(37, 120, None));
    assert_equals_plain_loop(&cart(), &options(19, 40, None));
    let noises: Vec<_> = (0..30).map(|row| [[1.0 + f64::from(row % 3)]]).collect();
    assert_equals_plain_loop(&with(cart(), json!({ "R": noises, "M": noises })), &options(5, 30, None));
}

#[test]
fn a_different_world_and_its_faults_are_followed() {
    let trusting =
        with(cart(), json!({ "kind": "kalman", "M": null, "Ru": null, "H": [[1.1, 0]], "x0": [1, 0] }));
    let mut faulty = options(21, 40, Some(&cart()));
    let faults = &mut faulty.simulation.faults;
    (faults.from, faults.bias, faults.outlier_rate, faults.actuator_gain) = (10, 0.5, 0.1, 0.3);
    assert_equals_plain_loop(&trusting, &faulty);
    faulty.simulation.faults.dropout_rate = 0.2;
    assert_equals_plain_loop(&trusting, &faulty);
}

#[test]
fn smoothers_and_predictors_go_run_by_run() {
    assert_equals_plain_loop(&with(target(), json!({ "lag": -3 })), &options(20, 30, None));
    assert_equals_plain_loop(&with(target(), json!({ "lag": "all" })), &options(20, 30, None));
}

#[test]
fn the_other_kinds_go_run_by_run() {
    assert_equals_plain_loop(&delayed(), &options(20, 30, None));
    assert_equals_plain_loop(&echo(0.5), &options(20, 30, Some(&echo(2.0))));
    assert_eq!(study(&delayed(), &options(100, 200, None)).verdict.code, "consistent");
}

#[test]
fn parts_worked_out_in_any_order_give_the_same_bits() {
    for lag in [0, 2] {
        let (model, options) = (read(&with(target(), json!({ "lag": lag }))), options(150, 20, None));
        let part = |index| Study::new(&model, &options).unwrap().part(index, &mut |_| {}).unwrap();
        let mut parts: Vec<_> = (0..count_parts(150).unwrap()).rev().map(part).collect();
        let study = Study::new(&model, &options).unwrap();
        assert_eq!(study.merge(&parts).unwrap_err().path, "parts");
        parts.reverse();
        assert_eq!(study.merge(&parts).unwrap(), monte_carlo(&model, &options).unwrap());
    }
}

#[test]
fn a_matched_filter_has_the_error_that_it_claims() {
    let found = study(&target(), &options(1000, 200, None));
    assert_eq!((found.verdict.code, found.runs), ("consistent", 1000));
    for i in 0..4 {
        assert_near(found.rms[i], found.claimed[i], 0.01);
        assert_near(found.coverage[i], 0.95, 0.005);
    }
    assert_near(found.nees.unwrap().inside, 0.95, 0.06);
}

#[test]
fn a_mistuned_filter_has_the_error_that_theory_gives() {
    // Q = 1 and R = 2 give a steady gain K of ½ and claim P = 1. In a world with Q = R = 3 the
    // error variance is ((1 − K)² Q + K² R) ÷ (1 − (1 − K)²) = 2.
    let found = study(&level(1.0, 2.0), &options(1000, 200, Some(&level(3.0, 3.0))));
    assert_near(found.rms[0].powi(2), 2.0, 0.02);
    assert_near(found.claimed[0], 1.0, 1e-9);
    assert_eq!(found.verdict.code, "overconfident");
    assert_eq!(
        study(&level(3.0, 3.0), &options(50, 200, Some(&level(1.0, 2.0)))).verdict.code,
        "underconfident"
    );
}

#[test]
fn an_exact_sensor_leaves_the_other_states_to_test() {
    let found = study(&with(cart(), json!({ "R": [[0]] })), &options(100, 100, None));
    assert_eq!(found.verdict.code, "consistent");
    assert_near(found.nees.unwrap().mean, 1.0, 0.06);
}

#[test]
fn bad_studies_are_refused_by_name() {
    let refused =
        |model: Value, options: MonteCarloOptions| monte_carlo(&read(&model), &options).unwrap_err().path;
    assert_eq!(refused(target(), options(0, 10, None)), "runs");
    assert_eq!(refused(target(), options(10_001, 10, None)), "runs");
    assert_eq!(refused(target(), options(10, 0, None)), "steps");
    assert_eq!(refused(target(), options(10, 10_000_000, None)), "steps");
    assert_eq!(refused(target(), options(10, 10, Some(&cart()))), "world");
    assert_eq!(refused(with(level(1.0, 1.0), json!({ "F": [[10]] })), options(10, 400, None)), "steps");
}
