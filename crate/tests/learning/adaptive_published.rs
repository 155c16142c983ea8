//! The published method of `adaptive`.

use crate::adaptive::yardstick;
use crate::support::*;
use filterlab::{Matrix, Vector};
use serde_json::{Value, json};

fn published(guard: bool) -> Value {
    json!({ "kind": "adaptive", "order": 2, "method": "published", "guard": guard })
}

/// Equations (7) to (19) on the paper's example, with every matrix written out. A row of the result
/// holds x̂, â₀, â₁, q̂, Q̂, R̂ and the diagonal of Ŝ.
fn as_printed(y: &[f64]) -> Vec<[f64; 8]> {
    let (mut z, mut older_x) = (Vector::from_vec(vec![0.2, 0.0, 0.0]), 0.03);
    let (mut p, mut older_p) = (Matrix::identity(3, 3) * 10.0, Matrix::identity(3, 3));
    let (mut mean, mut noise, mut r) = (0.0, Matrix::identity(3, 3) * 0.05, 0.05);
    let h = Matrix::from_row_slice(1, 3, &[1.0, 0.0, 0.0]);
    let step = |(k, y): (usize, &f64)| {
        let a0 = Matrix::from_row_slice(3, 3, &[z[1], z[0], older_x, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
        let a1 = h.transpose() * &h * z[2];
        let sigma = &a0 * &p * a0.transpose() + &a1 * &older_p * a1.transpose();
        let predicted = &sigma + &noise;
        let gain = &predicted * h.transpose() / (predicted[(0, 0)] + r);
        let regression = z[1] * z[0] + z[2] * older_x;
        (older_x, older_p, z[0]) = (z[0], p.clone(), regression + mean);
        let e = y - z[0];
        z += &gain * e;
        p = (Matrix::identity(3, 3) - &gain * &h) * &predicted;

        let d = (1.0 - 0.985) / (1.0 - f64::powi(0.985, k as i32 + 1));
        mean = (1.0 - d) * mean + d * (z[0] - regression);
        let full = &noise * (1.0 - d) + (&gain * gain.transpose() * (e * e) + &p - sigma) * d;
        noise = Matrix::from_fn(3, 3, |i, j| if (i == 0) == (j == 0) { full[(i, j)] } else { 0.0 });
        r = (1.0 - d) * r + d * (e * e - predicted[(0, 0)]);
        [z[0], z[1], z[2], mean, noise[(0, 0)], r, noise[(1, 1)], noise[(2, 2)]]
    };
    y.iter().enumerate().map(step).collect()
}

#[test]
fn without_the_guard_it_is_the_printed_algorithm_and_warns() {
    let y = simulate(&published(false), 12, 1).data.y;
    let result = estimate(&published(false), &y);
    let names = ["x", "theta", "processMean", "processVariance", "sensorVariance", "driftVariance"];
    let expected = as_printed(&y[0]);
    for (i, found) in names.iter().flat_map(|name| result.series(name).unwrap()).enumerate() {
        for (found, row) in found.iter().zip(&expected) {
            assert!((found - row[i]).abs() < 1e-7 * (1.0 + row[i].abs()), "{i}: {found} against {}", row[i]);
        }
    }
    let negative = expected.iter().position(|row| row[4..].iter().any(|&variance| variance < 0.0));
    assert!(negative.is_some());
    assert_eq!(warning_step(&result, "divergence"), negative);
    assert_eq!(result.number("guardSteps"), Some(0.0));
}

#[test]
fn the_guard_turns_divergence_into_a_modest_gain() {
    let [unguarded, ..] = yardstick(&published(false), 100);
    let [state, a0, a1] = yardstick(&published(true), 300);
    assert!(unguarded > 3.0, "{unguarded}");
    assert!(
        (0.87..0.93).contains(&state) && (0.37..0.5).contains(&a0) && (0.35..0.46).contains(&a1),
        "{state} {a0} {a1}"
    );
}

#[test]
fn the_guard_keeps_variances_positive_and_counts_its_steps() {
    for seed in 0..20 {
        let mut y = simulate(&published(true), 300, seed).data.y;
        y[0][100..105].fill(f64::NAN);
        let result = estimate(&published(true), &y);
        assert_sound(&result, &y);
        let first = warning_step(&result, "guard").unwrap();
        let count = |rows: usize| {
            estimate(&published(true), &vec![y[0][..rows].to_vec()]).number("guardSteps").unwrap()
        };
        assert_eq!([count(first), count(first + 1)], [0.0, 1.0]);
        assert!((2.0..300.0).contains(&count(300)));
    }
}

#[test]
fn awkward_records_are_finite_or_warned_of() {
    let noise = simulate(&published(true), 1200, 2).data.y.remove(0);
    for (name, record) in awkward_records(&noise) {
        let result = estimate(&published(true), &vec![record]);
        let values = result.x()[0].iter().zip(&result.variance()[0]);
        let first_bad = values.clone().position(|(x, variance)| !(x + variance).is_finite());
        assert_eq!(warning_step(&result, "overflow"), first_bad, "{name}");
        assert!(!values.clone().any(|(_, variance)| *variance < 0.0), "{name}");
    }
}

#[test]
fn says_when_it_runs_away() {
    let noise = simulate(&published(true), 100, 3).data.y.remove(0);
    // A record of the Nile's level and size.
    let river = vec![noise.iter().map(|y| 900.0 + 1200.0 * y).collect()];
    let result = estimate(&published(true), &river);
    let first = warning_step(&result, "runaway").unwrap();
    assert!(result.innovation()[0][..=first].iter().skip(8).any(|error| error.abs() > 1000.0));
    let alarms =
        (0..40).map(|seed| estimate(&published(true), &simulate(&published(true), 300, seed).data.y));
    assert!(alarms.filter(|result| codes(result).contains(&"runaway")).count() <= 1);
}

#[test]
fn the_default_method_names_the_fields_that_it_does_not_read() {
    let description = json!({ "kind": "adaptive", "order": 2, "R0": 3, "guard": false, "x0": [0.2, 0.03] });
    let warning = model(&description).warnings()[0].clone();
    assert!(warning.code == "unused-field" && warning.text.en.contains("reads guard, R0."));
}
