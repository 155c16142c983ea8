//! Differential equations against their known solutions.

use crate::support::*;
use filterlab::typed::{Closures, Moment};
use filterlab::{Data, SimulationOptions, simulate};
use serde_json::json;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

fn unmeasured(time: &[f64]) -> Data {
    Data::new(vec![vec![NAN; time.len()]]).with_time(time.to_vec())
}

#[test]
fn logistic_growth_follows_its_closed_form_over_any_interval() {
    let time = [2.0, 2.001, 2.5, 2.5, 9.0, 30.0];
    let logistic = json!({ "next": null, "rates": ["0.8*x*(1 - x)"], "x0": [0.01], "P0": [[1e-8]], "Q": [[0]], "method": "ekf" });
    let result = run(&scalar(logistic), &unmeasured(&time));
    for (row, t) in time.iter().enumerate() {
        let growth = (0.8 * (t - 2.0_f64)).exp();
        let (x, slope) = (0.01 * growth / (0.99 + 0.01 * growth), growth / (0.99 + 0.01 * growth).powi(2));
        assert_near(result.x()[0][row], x, 1e-9, "the state");
        assert_near(result.variance()[0][row].sqrt() / (1e-4 * slope), 1.0, 1e-3, "the deviation");
    }
}

#[test]
fn t_is_the_time_within_an_interval_and_an_input_is_held_over_the_interval_into_its_row() {
    let (time, u) = ([10.0, 13.0, 40.0], [99.0, 2.0, -1.0]);
    for method in ["ekf", "ukf", "particle"] {
        let driven = json!({ "next": null, "rates": ["cos(t) + u"], "inputs": ["u"], "P0": [[0]], "Q": [[0]], "method": method });
        let result = run(&scalar(driven), &unmeasured(&time).with_u(vec![u.to_vec()]));
        let expected =
            [0.0, 6.0, -21.0].iter().zip(time).map(|(pushed, t)| pushed + f64::sin(t) - 10_f64.sin());
        assert_series(result.x(), &vec![expected.collect()], 1e-6, method);
    }
}

/// From 90°, a pendulum with g = L takes 4 K(1/2) for a swing, where K is the complete elliptic integral.
#[test]
fn a_pendulum_returns_after_fifty_swings() {
    let (period, start) = (4.0 * 1.854_074_677_301_372, std::f64::consts::FRAC_PI_2);
    let pendulum = json!({ "kind": "nonlinear", "states": ["angle", "rate"], "rates": ["rate", "-sin(angle)"], "measure": ["angle"],
        "Q": [[0, 0], [0, 0]], "R": [[1]], "x0": [start, 0], "P0": [[1e-12, 0], [0, 1e-12]] });
    let result =
        run(&pendulum, &unmeasured(&[0.0, 0.5 * period, 10.0 * period, 25.0 * period, 50.0 * period]));
    assert_series(
        result.x(),
        &vec![vec![start, -start, start, start, start], vec![0.0; 5]],
        1e-5,
        "the swing",
    );
    assert_eq!(codes(&result), [""; 0]);
}

/// dx = (x − x³) dt + dβ with Q = 0.5 settles to a density in proportion to exp(2x² − x⁴).
#[test]
fn noise_in_a_double_well_settles_to_its_known_density_even_over_long_intervals() {
    let grid = || (-3000..=3000).map(|k| f64::from(k) * 1e-3);
    let weight = |x: f64| (2.0 * x * x - x.powi(4)).exp();
    let square = mean(grid().map(|x| x * x * weight(x))) / mean(grid().map(weight));
    let well = scalar(
        json!({ "next": null, "rates": ["x - x^3"], "Q": [[0.5]], "method": "particle", "particles": 4000 }),
    );

    let cloud = run(&well, &unmeasured(&[0.0, 2.0, 4.0, 6.0, 8.0]));
    assert_near(cloud.variance()[0][4] / square, 1.0, 0.025, "the cloud's variance");
    let mut options = SimulationOptions::new(3000, 1);
    options.time = Some((0..3000).map(|row| 2.0 * f64::from(row)).collect());
    let truth = simulate(&model(&well), &options).unwrap().truth;
    assert_near(mean(truth[0].iter().map(|x| x * x)) / square, 1.0, 0.025, "a run's variance");
}

#[test]
fn friction_that_switches_to_and_fro_costs_few_steps_once_it_has_been_named() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let rates = |x: &[f64], _: Moment, rate: &mut [f64]| {
        CALLS.fetch_add(1, Relaxed);
        rate[0] = -x[0].signum();
    };
    let sliding = Closures::rates(rates, |x, _, y| y[0] = x[0]).build(0.0, 1.0, [2.5], 1e-4).unwrap();
    let time: Vec<_> = (0..100).map(f64::from).collect();
    let result = filterlab::estimate(&sliding.into(), &unmeasured(&time), &Default::default()).unwrap();
    assert!(codes(&result).contains(&"integration".into()) && result.x()[0][99].abs() < 0.01);
    // A row with all of its steps takes 6 · 10,000 calls at each of 3 sigma points, and as many for the tangent.
    assert!(CALLS.load(Relaxed) < 5 * 360_000, "{CALLS:?}");
}

#[test]
fn a_fast_decay_is_followed_and_a_hopeless_one_is_named() {
    let decay = |rate: f64| scalar(json!({ "next": null, "rates": [format!("{rate}*(cos(t) - x)")] }));
    let result = run(&decay(1000.0), &unmeasured(&[0.0, 1.0]));
    assert_near(result.x()[0][1], (1e6 * 1_f64.cos() + 1e3 * 1_f64.sin()) / (1e6 + 1.0), 1e-7, "the state");
    assert_near(result.variance()[0][1] * 2000.0, 1.0, 1e-3, "the variance");
    assert_eq!(codes(&result), [""; 0]);

    let result = run(&decay(1e9), &unmeasured(&[0.0, 0.0, 1.0]));
    let warning = result.warnings.iter().find(|warning| warning.code == "integration").unwrap();
    assert!(warning.step == Some(2) && warning.text.en.contains("rates[0] = 1000000000*(cos(t) - x)"));
}
