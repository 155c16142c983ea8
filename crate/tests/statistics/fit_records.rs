//! Fits with the automatic start, and on records from real sensors.

use crate::models::{assert_near, automatic, level, nile, read, run, with};
use filterlab::fit::{Fit, fit};
use filterlab::{Data, SimulationOptions, simulate};
use serde_json::{Value, json};

fn fitted(model: &Value, data: &Data, free: &[&str]) -> Fit {
    fit(&read(model), data, free).unwrap()
}

fn codes(found: &Fit) -> Vec<&str> {
    found.warnings.iter().map(|warning| warning.code).collect()
}

fn changed(data: &Data, change: impl Fn(usize, f64) -> f64) -> Data {
    let mut data = data.clone();
    data.y[0].iter_mut().enumerate().for_each(|(row, value)| *value = change(row, *value));
    data
}

/// Requires each value within so many of the standard errors of `expected`.
#[track_caller]
fn assert_agrees(found: &Fit, expected: &Fit, errors: f64) {
    assert!(found.converged, "{:?}", found.parameters);
    for (found, expected) in found.parameters.iter().zip(&expected.parameters) {
        assert!(
            (found.value - expected.value).abs() < errors * expected.standard_error,
            "{found:?} {expected:?}"
        );
    }
}

#[track_caller]
fn assert_recovers(found: &Fit, truth: &[f64]) {
    assert!(found.converged, "{:?}", found.parameters);
    for (entry, truth) in found.parameters.iter().zip(truth) {
        assert!((entry.value - truth).abs() < 3.5 * entry.standard_error, "{entry:?}");
        assert!(entry.standard_error < 0.5 * truth.abs(), "{entry:?}");
    }
}

const ARMA: [&str; 3] = ["F[0][0]", "G[1][0]", "Q"];

fn arma(ar: f64, ma: f64, q: f64) -> Value {
    json!({ "kind": "kalman", "F": [[ar, 1], [0, 0]], "G": [[1], [ma]], "H": [[1, 0]], "Q": [[q]], "R": [[0]] })
}

/// The expected values are those of statsmodels' SARIMAX(1, 0, 1), on the Nile's flow less 900.
#[test]
fn an_arma_model_reaches_the_exact_maximum_from_either_side_of_the_unit_circle() {
    let cases = [
        (0..0, [0.866735, -0.522948, 19926.18, -637.13491110]),
        (40..45, [0.882078, -0.522461, 17723.46, -599.99554160]),
    ];
    for (gap, [ar, ma, q, likelihood]) in cases {
        for unit in [1.0, 1e-6, 1e6] {
            let data = changed(
                &nile(),
                |row, flow| if gap.contains(&row) { f64::NAN } else { (flow - 900.0) * unit },
            );
            for start in [0.0, 1.0, -1.0, 1.5] {
                let found = fitted(&arma(start, 0.0, 1.0), &data, &ARMA);
                assert!(found.converged && codes(&found).is_empty(), "{start} {found:?}");
                assert_near(found.log_likelihood + (100 - gap.len()) as f64 * unit.ln(), likelihood, 1e-9);
                // An MA coefficient and its reciprocal give the same process.
                let [found_ar, found_ma, found_q] = [0, 1, 2].map(|index| found.parameters[index].value);
                assert_near(found_ar, ar, 1e-4);
                assert_near(found_ma + 1.0 / found_ma, ma + 1.0 / ma, 1e-4);
                assert_near(found_q * found_ma / unit / unit, q * ma, 1e-3);
            }
        }
    }
}

#[test]
fn data_that_grow_get_a_root_outside_the_circle_and_a_warning() {
    let model = |f: f64| with(automatic(1.0, 0.5), json!({ "F": [[f]] }));
    let data = run(&model(1.05), 150, 1).data;
    let [from_inside, from_the_circle] = [0.0, 1.0].map(|start| fitted(&model(start), &data, &["F", "Q"]));
    assert_recovers(&from_inside, &[1.05, 1.0]);
    assert_agrees(&from_the_circle, &from_inside, 0.01);
    assert_eq!(codes(&from_inside), ["not-stationary"]);
}

#[test]
fn a_start_that_the_data_contradict_is_named_whatever_the_fit_makes_of_it() {
    let walk = run(&level(0.75, 3.6), 300, 2).data.y.remove(0);
    for rows in [1, 2, 3, 5, 20, 300] {
        for (q, r) in [(1.0, 1.0), (0.0, 0.0), (1e14, 1.0), (1.0, 1e14), (1e30, 1e30), (1e-9, 1e-9)] {
            let model = with(level(q, r), json!({ "P0": [[1e7]] }));
            let names_x0 = |offset: f64| {
                let data = Data::new(vec![walk[..rows].iter().map(|value| value + offset).collect()]);
                let found = fitted(&model, &data, &["Q", "R"]);
                found.warnings.iter().any(|warning| warning.code == "start" && warning.text.en.contains("x0"))
            };
            assert!(names_x0(9e6) && !names_x0(3000.0), "{rows} rows from {q} and {r}");
        }
    }
}

#[test]
fn the_automatic_start_does_not_depend_on_an_offset() {
    let data = run(&level(0.75, 3.6), 300, 2).data;
    let [near, far] = [0.0, 9e6]
        .map(|offset| fitted(&automatic(1.0, 1.0), &changed(&data, |_, y| y + offset), &["Q", "R"]));
    assert_recovers(&near, &[0.75, 3.6]);
    assert_agrees(&far, &near, 1e-3);
    assert!(far.warnings.is_empty());
}

#[test]
fn a_variance_of_zero_is_found_far_from_the_origin() {
    // With a level that stands still, the most likely R is the sample variance.
    let data = Data::new(vec![(0..100).map(|row| 6e9 + f64::from(row % 2)).collect()]);
    let found = fitted(&automatic(1.0, 1.0), &data, &["Q", "R"]);
    assert_eq!((found.parameters[0].value, codes(&found)), (0.0, vec!["boundary"]));
    assert_near(found.parameters[1].value, 25.0 / 99.0, 1e-5);
    assert_near(found.parameters[1].standard_error, 25.0 / 99.0 * (2.0 / 99.0f64).sqrt(), 1e-3);
}

#[test]
fn a_continuous_model_is_fitted_over_uneven_times_with_each_measurement_s_own_accuracy() {
    let model =
        |a: f64, q: f64| json!({ "kind": "continuous", "A": [[a]], "H": [[1]], "Q": [[q]], "R": [[1]] });
    let mut options = SimulationOptions::new(600, 3);
    options.time = Some((0..600).map(|row| 1.7e9 + f64::from(row) + 0.9 * f64::from(row).sin()).collect());
    options.sd = Some(vec![(0..600).map(|row| if row % 3 == 0 { 5.0 } else { 0.3 }).collect()]);
    let data = simulate(&read(&model(-0.2, 2.0)), &options).unwrap().data;
    for start in [0.0, -5.0, 0.1] {
        assert_recovers(&fitted(&model(start, 1e-4), &data, &["A", "Q"]), &[-0.2, 2.0]);
    }
}

#[test]
fn wrapped_angles_give_the_fit_of_the_unwrapped_ones() {
    let data = run(&level(100.0, 25.0), 400, 4).data;
    let expected = fitted(&automatic(1.0, 1.0), &data, &["Q", "R"]);
    let wrapped = changed(&data, |_, angle| angle.rem_euclid(360.0));
    for (q, r) in [(1.0, 1.0), (1e-9, 1e-9), (1e9, 1e9), (1e-9, 1e9)] {
        let found = fitted(&with(automatic(q, r), json!({ "wrap": [360] })), &wrapped, &["Q", "R"]);
        assert_agrees(&found, &expected, 0.01);
    }
}

fn velocity(q: f64, r: f64) -> Value {
    json!({ "kind": "kalman", "F": [[1, 1], [0, 1]], "G": [[0.5], [1]], "H": [[1, 0]], "Q": [[q]], "R": [[r]] })
}

#[test]
fn a_gate_gives_the_clean_fit_despite_spikes_and_jumps() {
    let is_spike = |row: usize| (row * row * 7 + row * 3) % 101 < 10;
    let faults: [&dyn Fn(usize) -> f64; 6] = [
        &|row| if is_spike(row) { 85.0 } else { 0.0 },
        &|row| if is_spike(row) { 15.0 * (-1.0f64).powi(row as i32) } else { 0.0 },
        &|row| if row % 100 == 0 { 1e6 } else { 0.0 },
        &|row| if row >= 250 { 40.0 } else { 0.0 },
        &|row| if row >= 250 { 1e5 } else { 0.0 },
        &|row| f64::from(row >= 200) * 300.0 + f64::from(is_spike(row)) * 50.0,
    ];
    for (model, q) in [(automatic as fn(f64, f64) -> Value, 0.2), (velocity, 0.01)] {
        let data = run(&model(q, 1.0), 500, 5).data;
        let clean = fitted(&model(1.0, 1.0), &data, &["Q", "R"]);
        for fault in faults {
            for start in [1e-8, 1e8] {
                let gated = with(model(start, start), json!({ "gate": 4 }));
                let found = fitted(&gated, &changed(&data, |row, y| y + fault(row)), &["Q", "R"]);
                assert_agrees(&found, &clean, 1.5);
            }
        }
    }
}

#[test]
fn a_narrow_gate_gains_nothing_by_rejecting_good_data() {
    let data = run(&level(0.2, 1.0), 1000, 6).data;
    let clean = fitted(&automatic(1.0, 1.0), &data, &["Q", "R"]);
    for gate in [1, 2, 3] {
        assert_agrees(
            &fitted(&with(automatic(1e-6, 1e-6), json!({ "gate": gate })), &data, &["Q", "R"]),
            &clean,
            0.5,
        );
    }
    // This sensor changes its last digit in one row of twenty, which is all that it shows of its noise.
    let coarse = Data::new(vec![(0..400).map(|row| 22.0 + f64::from(row % 20 == 7)).collect()]);
    let found = fitted(&with(automatic(1.0, 1.0), json!({ "gate": 4 })), &coarse, &["Q", "R"]);
    assert_near(found.parameters[1].value, 0.05 * 0.95, 0.05);
    assert!(codes(&found).contains(&"outliers-kept"));
}
