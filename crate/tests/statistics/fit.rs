//! Fits against closed forms, and against the Nile record's likelihood written as one normal density.

use crate::models::{assert_near, cart, level, nile, noise, read, run, target, with};
use filterlab::fit::{Fit, fit, fit_with_progress};
use filterlab::{Data, Options, estimate};
use serde_json::{Value, json};

#[track_caller]
fn converged(model: &Value, data: &Data, free: &[&str]) -> Fit {
    let found = fit(&read(model), data, free).unwrap();
    assert!(found.converged, "{:?}", found.parameters);
    let again = estimate(&found.model, data, &Options::default()).unwrap();
    assert_near(again.log_likelihood().unwrap(), found.log_likelihood, 1e-10);
    found
}

fn codes(found: &Fit) -> Vec<&str> {
    found.warnings.iter().map(|warning| warning.code).collect()
}

fn mean_product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / a.len() as f64
}

/// The expected values are from Newton's method in NumPy, with the exact derivatives of the 100-variate density.
#[test]
fn the_nile_is_fitted_from_any_start_in_any_unit() {
    let starts = [(1.0, 1.0), (0.0, 0.0), (1e12, 1e-12), (1e-12, 1e12), (1e30, 1e30), (0.0, 5.0)];
    for unit in [1.0, 1e-9, 1e9] {
        let data = Data::new(vec![nile().y[0].iter().map(|flow| flow * unit).collect()]);
        for (q, r) in starts {
            let found =
                converged(&with(level(q, r), json!({ "P0": [[1e7 * unit * unit]] })), &data, &["Q", "R"]);
            let [q, r] = &found.parameters[..] else { panic!("two entries are free") };
            assert_near(q.value / unit / unit, 1468.42862, 1e-4);
            assert_near(r.value / unit / unit, 15099.7934, 1e-4);
            assert_near(q.standard_error / unit / unit, 1280.1696, 2e-3);
            assert_near(r.standard_error / unit / unit, 3145.9973, 2e-3);
            assert_near(found.log_likelihood + 100.0 * unit.ln(), -641.5856426693, 1e-10);
            assert_eq!(codes(&found), [""; 0]);
        }
    }
}

#[test]
fn a_whole_covariance_is_the_sample_covariance() {
    // The channels' units differ by 1e8, and two of them correlate by 0.99.
    let data = run(&noise(json!([[1e8, 0.99, 0], [0.99, 1e-8, 0], [0, 0, 1]])), 200, 1).data;
    let found = converged(&noise(json!([[1, 0, 0], [0, 1, 0], [0, 0, 1]])), &data, &["R"]);
    assert_eq!(found.parameters.len(), 6);
    let sample = |i: usize, j: usize| mean_product(&data.y[i], &data.y[j]);
    for entry in &found.parameters {
        let (i, j) = (entry.row, entry.column);
        let error = ((sample(i, i) * sample(j, j) + sample(i, j).powi(2)) / 200.0).sqrt();
        assert!((entry.value - sample(i, j)).abs() < 1e-3 * error, "{entry:?}");
        assert_near(entry.standard_error, error, 2e-3);
    }
}

#[test]
fn single_entries_leave_the_rest_fixed_and_skip_gaps() {
    let mut data = run(&noise(json!([[2, 0], [0, 3]])), 200, 2).data;
    data.y[1][150..].fill(f64::NAN);
    let found = converged(&noise(json!([[7, 0], [0, 1]])), &data, &["R[1][1]"]);
    let variance = mean_product(&data.y[1][..150], &data.y[1][..150]);
    assert_near(found.parameters[0].value, variance, 1e-5);
    assert_near(found.parameters[0].standard_error, variance * (2.0 / 150.0f64).sqrt(), 1e-3);
    assert_eq!(
        estimate(&found.model, &data, &Options::default()).unwrap().innovation_variance()[0][0].round(),
        7.0
    );
}

#[test]
fn a_covariance_between_fixed_variances_stays_within_them() {
    // The sample's covariance is near 3.8, which unit variances cannot hold.
    let data = run(&noise(json!([[4, 3.8], [3.8, 4]])), 300, 3).data;
    let found = converged(&noise(json!([[1, 0], [0, 1]])), &data, &["R[1][0]"]);
    let (rho, y) = (found.parameters[0].value, &data.y);
    let (shared, total) =
        (mean_product(&y[0], &y[1]), mean_product(&y[0], &y[0]) + mean_product(&y[1], &y[1]));
    // The likelihood equation of a correlation is a cubic.
    assert!((rho * (1.0 - rho * rho) + (1.0 + rho * rho) * shared - rho * total).abs() < 1e-5);
    assert!(0.0 < rho && rho < 1.0);
}

#[test]
fn variances_make_room_for_a_fixed_covariance() {
    let data = run(&noise(json!([[0.5, 0], [0, 0.5]])), 200, 4).data;
    let found = converged(&noise(json!([[5, 2], [2, 5]])), &data, &["R[0][0]", "R[1][1]"]);
    assert!(found.parameters[0].value * found.parameters[1].value > 4.0);
}

#[test]
fn a_transition_seen_exactly_is_the_least_squares_one() {
    let model = |f: f64, q: f64| with(level(q, 0.0), json!({ "F": [[f]], "P0": [[0]] }));
    let data = run(&model(0.8, 2.0), 400, 5).data;
    let y = &data.y[0];
    let power = mean_product(&y[..399], &y[..399]);
    for start in [0.0, 1.0, -3.0] {
        let found = converged(&model(start, 1.0), &data, &["F", "Q"]);
        let [f, q] = &found.parameters[..] else { panic!("two entries are free") };
        assert_near(f.value, mean_product(&y[1..], &y[..399]) / power, 1e-5);
        assert_near(f.standard_error, (q.value / power / 399.0).sqrt(), 1e-3);
    }
}

#[test]
fn a_start_far_from_a_large_mean_finds_it() {
    let constant = |x0: f64| with(level(0.0, 1.0), json!({ "x0": [x0], "P0": [[0]] }));
    let data = run(&constant(1e6), 100, 6).data;
    let found = converged(&constant(0.0), &data, &["x0", "R"]);
    assert!((found.parameters[0].value - data.y[0].iter().sum::<f64>() / 100.0).abs() < 1e-4);
    assert_near(found.parameters[0].standard_error, (found.parameters[1].value / 100.0).sqrt(), 1e-3);
}

#[test]
fn simulated_models_are_recovered_within_their_errors() {
    let check = |world: Value, start: Value, free: &[&str], truth: &[f64]| {
        let found = converged(&with(world.clone(), start), &run(&world, 600, 7).data, free);
        for (entry, truth) in found.parameters.iter().zip(truth) {
            assert!((entry.value.abs() - truth).abs() < 3.5 * entry.standard_error, "{entry:?}");
            assert!(entry.standard_error < 0.5 * truth, "{entry:?}");
        }
    };
    let wrong = json!({ "Q": [[1e-6, 0], [0, 1e4]], "R": [[1, 0], [0, 1]], "lag": 3 });
    check(target(), wrong, &["Q[0][0]", "Q[1][1]", "R"], &[0.2, 0.1, 4.0, 2.4, 3.0]);
    check(cart(), json!({ "R": [[100]], "Ru": [[0]] }), &["R", "Ru"], &[0.5, 1.5]);
    // H = 0 is a saddle, where every slope is zero.
    check(with(level(1.0, 1.0), json!({ "F": [[0.8]], "H": [[2]] })), json!({ "H": [[0]] }), &["H"], &[2.0]);
}

#[test]
fn a_variance_that_is_best_at_zero_gets_there() {
    let alternating = Data::new(vec![(0..100).map(|row| f64::from(row % 2) - 0.5).collect()]);
    let found = converged(&level(1.0, 1.0), &alternating, &["Q", "R"]);
    assert_eq!((found.parameters[0].value, codes(&found)), (0.0, vec!["boundary"]));
    assert!(found.parameters[0].standard_error.is_nan() && found.parameters[1].standard_error > 0.0);
}

#[test]
fn entries_that_the_data_cannot_tell_apart_have_no_standard_error() {
    // Only H² Q matters.
    let model = with(level(1.0, 1.0), json!({ "F": [[0.8]], "P0": [[0]] }));
    let found = converged(&model, &run(&model, 300, 8).data, &["H", "Q", "R"]);
    let missing: Vec<_> = found.parameters.iter().map(|entry| entry.standard_error.is_nan()).collect();
    assert_eq!((missing, codes(&found)), (vec![true, true, false], vec!["undetermined"]));
}

#[test]
fn a_likelihood_without_a_maximum_is_not_called_converged() {
    for value in [0.0, 3.0] {
        let found = fit(&read(&level(1.0, 1.0)), &Data::new(vec![vec![value; 30]]), &["Q", "R"]).unwrap();
        assert!(!found.converged, "{:?}", found.parameters);
        assert_eq!(codes(&found)[0], "not-converged");
    }
}

#[test]
fn progress_rises_to_one() {
    let mut fractions = Vec::new();
    fit_with_progress(&read(&level(1.0, 1.0)), &nile(), &["Q", "R"], &mut |done| fractions.push(done))
        .unwrap();
    assert!(fractions.is_sorted() && fractions.len() > 10 && fractions.last() == Some(&1.0));
}

#[test]
fn bad_requests_are_refused_by_name() {
    let refused = |model: Value, data: &Data, free: &[&str]| fit(&read(&model), data, free).unwrap_err();
    for free in [&[][..], &["q"], &["Q[0][1]"], &["Q[-1][0]"], &["Q[0]"], &["B"], &["Ru"], &[""]] {
        assert_eq!(refused(level(1.0, 1.0), &nile(), free).path, "free", "{free:?}");
    }
    let varying = with(level(1.0, 1.0), json!({ "R": vec![[[1]]; 100] }));
    assert_eq!(refused(varying, &nile(), &["R"]).path, "free");
    assert_eq!(refused(level(1.0, 1.0), &Data::new(vec![vec![f64::NAN; 9]]), &["Q"]).path, "y");
    assert_eq!(refused(target(), &nile(), &["Q"]).path, "y");
    assert_eq!(refused(level(0.0, 0.0), &nile(), &["x0"]).path, "model");
    assert_eq!(refused(json!({ "kind": "adaptive", "order": 2 }), &nile(), &["Q"]).path, "kind");
}
