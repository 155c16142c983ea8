//! The default method of `adaptive`, and the model's fields.

use crate::support::*;
use filterlab::Simulation;
use serde_json::{Value, json};

fn adaptive(order: usize) -> Value {
    json!({ "kind": "adaptive", "order": order })
}

fn world(truth: Value) -> Value {
    with(&adaptive(truth["theta"].as_array().unwrap().len()), json!({ "truth": truth }))
}

/// The medians, over runs of the paper's example in which |x| stays below 10, of the RMS errors in
/// the last 150 of 300 steps: the state's as a share of the sensor's, that of a₀ and that of a₁.
pub fn yardstick(description: &Value, count: usize) -> [f64; 3] {
    let example = with(&adaptive(2), json!({ "truth": { "bounded": false } }));
    let runs = (0..).map(|seed| simulate(&example, 300, seed));
    let errors = |run: Simulation| {
        let result = estimate(description, &run.data.y);
        let rms = |a: &[f64], b: &[f64]| mean_square(a, b, 150..300).sqrt();
        let theta = |i: usize| rms(&result.series("theta").unwrap()[i], &true_trace(&run, "theta")[i]);
        [rms(&result.x()[0], &run.truth[0]) / rms(&run.data.y[0], &run.truth[0]), theta(0), theta(1)]
    };
    let errors: Vec<_> =
        runs.filter(|run| run.truth[0].iter().all(|x| x.abs() < 10.0)).take(count).map(errors).collect();
    [0, 1, 2].map(|i| median(errors.iter().map(|run| run[i])))
}

/// The Kalman filter that is told the coefficients and the variances.
fn oracle(theta: &[f64], q: f64, r: f64) -> Value {
    let n = theta.len();
    let matrix = |rows: usize, entry: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<f64>> {
        (0..rows).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
    };
    json!({
        "kind": "kalman", "R": [[r]], "x0": vec![0.0; n], "P0": matrix(n, &|_, _| 0.0),
        "F": matrix(n, &|i, j| if i == 0 { theta[j] } else { f64::from(i == j + 1) }),
        "Q": matrix(n, &|i, j| q * f64::from(i + j == 0)),
        "H": matrix(1, &|_, j| f64::from(j == 0)),
    })
}

#[test]
fn meets_the_yardstick_with_nothing_but_the_order() {
    let [state, a0, a1] = yardstick(&adaptive(2), 300);
    assert!(state <= 0.90 && a0 <= 0.22 && a1 <= 0.28, "{state} {a0} {a1}");
}

#[test]
fn learns_constant_coefficients_and_both_variances() {
    let cases: [(&[f64], f64); 3] = [(&[0.95], 4.0), (&[1.2, -0.5], 1.0), (&[0.9, -0.6, 0.5, -0.4], 0.5)];
    for (theta, r) in cases {
        let description = world(json!({ "theta": theta, "Q": 1, "R": r }));
        let figures = |seed| {
            let run = simulate(&description, 1500, seed);
            let result = estimate(&description, &run.data.y);
            let error = |x: &[f64]| mean_square(x, &run.truth[0], 750..1500);
            let last = |name: &str, i: usize| result.series(name).unwrap()[i][1499];
            [
                error(&result.x()[0]) / error(&estimate(&oracle(theta, 1.0, r), &run.data.y).x()[0]),
                (0..theta.len()).map(|i| (last("theta", i) - theta[i]).abs()).fold(0.0, f64::max),
                last("processVariance", 0),
                last("sensorVariance", 0) / r,
                error(&result.x()[0]) / mean(&result.variance()[0][750..]),
            ]
        };
        let runs: Vec<_> = (0..9).map(figures).collect();
        let [excess, miss, ratios @ ..] = [0, 1, 2, 3, 4].map(|i| median(runs.iter().map(|run| run[i])));
        assert!(excess < 1.1 && miss < 0.12, "{theta:?}: {excess} {miss}");
        assert!(ratios.iter().all(|ratio| (0.67..1.5).contains(ratio)), "{theta:?}: {ratios:?}");
    }
}

#[test]
fn follows_an_abrupt_change() {
    let change = json!({ "step": 300, "theta": [-0.3, -0.6] });
    let description = world(json!({ "theta": [1.2, -0.5], "Q": 1, "R": 0.25, "change": change }));
    let miss = |seed| {
        let run = simulate(&description, 400, seed);
        let (result, truth) = (estimate(&adaptive(2), &run.data.y), true_trace(&run, "theta"));
        assert_eq!([truth[0][299], truth[0][300]], [1.2, -0.3]);
        mean_square(&result.series("theta").unwrap()[0], &truth[0], 340..400).sqrt()
    };
    let miss = median((0..15).map(miss));
    assert!(miss < 0.15, "{miss}");
}

#[test]
fn ignores_the_unit_of_the_data() {
    let mut y = simulate(&adaptive(2), 400, 1).data.y;
    y[0][0] = f64::NAN;
    y[0][100..130].fill(f64::NAN);
    assert_ignores_units(&adaptive(2), &y, 1e-9);
}

#[test]
fn bridges_gaps_almost_as_well_as_the_known_model() {
    let description = world(json!({ "theta": [1.5, -0.7], "Q": 1, "R": 1 }));
    let mut run = simulate(&description, 3000, 2);
    (0..3000).filter(|t| t % 7 < 2 || (500..800).contains(t)).for_each(|t| run.data.y[0][t] = f64::NAN);
    let result = estimate(&description, &run.data.y);
    assert_sound(&result, &run.data.y);
    assert!(result.variance()[0][520] > 3.0 * result.variance()[0][499]);
    let known = estimate(&oracle(&[1.5, -0.7], 1.0, 1.0), &run.data.y);
    let [learned, best] = [&result, &known].map(|one| mean_square(&one.x()[0], &run.truth[0], 400..3000));
    assert!(learned < 1.1 * best, "{learned} {best}");
}

#[test]
fn recovers_from_an_outlier_and_from_a_change_of_scale() {
    let run = simulate(&world(json!({ "theta": [1.2, -0.5], "Q": 1, "R": 1 })), 1600, 3);
    let upsets: [fn(usize, f64) -> f64; 3] = [
        |t, y| if t == 300 { 1e6 } else { y },
        |t, y| if t < 300 { 1e-4 * y } else { y },
        |t, y| if t < 300 { 1e4 * y } else { y },
    ];
    for upset in upsets {
        let y = vec![run.data.y[0].iter().enumerate().map(|(t, &y)| upset(t, y)).collect()];
        let result = estimate(&adaptive(2), &y);
        let error = mean_square(&result.x()[0], &run.truth[0], 1000..1600);
        let claimed = mean(&result.variance()[0][1000..]);
        assert!(error < 0.8 && (0.5..2.0).contains(&(error / claimed)), "{error} {claimed}");
    }
}

#[test]
fn stays_finite_on_awkward_records() {
    let noise = simulate(&adaptive(2), 1200, 4).data.y.remove(0);
    let mut records = awkward_records(&noise);
    records.push(("near the largest number", noise.iter().map(|y| y * 1e306).collect()));
    for (name, record) in records {
        for description in [adaptive(1), adaptive(3), with(&adaptive(2), json!({ "forgetting": 0.01 }))] {
            println!("{name}, {description}");
            let y = vec![record.clone()];
            assert_sound(&estimate(&description, &y), &y);
        }
    }
    assert_sound(&estimate(&adaptive(32), &vec![noise[..60].to_vec()]), &vec![noise[..60].to_vec()]);
}

#[test]
fn says_when_it_has_nothing_to_learn_from() {
    assert_eq!(warning_step(&estimate(&adaptive(2), &vec![vec![f64::NAN, 0.0, 1.0]]), "no-scale"), Some(0));
    let constant = estimate(&adaptive(2), &vec![vec![7.0; 200]]);
    assert!(constant.warnings.is_empty() && (constant.x()[0][199] - 7.0).abs() < 1e-4);
}

#[test]
fn both_methods_are_causal_and_stream() {
    let mut y = simulate(&adaptive(3), 200, 5).data.y;
    y[0][50..60].fill(f64::NAN);
    for method in ["default", "published"] {
        let description = with(&adaptive(3), json!({ "method": method }));
        assert_causal(&description, &y, 0, &[1, 55, 120]);
        assert_stream_equals_batch(&description, &y);
    }
}

#[test]
fn simulates_the_stated_equations() {
    let description = world(json!({ "theta": [0.5, 0.0], "S": [0, 1e-4], "Q": 4, "R": 9 }));
    let run = simulate(&description, 20_000, 6);
    let (x, a) = (&run.truth[0], true_trace(&run, "theta"));
    let predicted: Vec<f64> = (2..20_000).map(|t| a[0][t - 1] * x[t - 1] + a[1][t - 1] * x[t - 2]).collect();
    let variances = [
        mean_square(&x[2..], &predicted, 0..19_998) / 4.0,
        mean_square(x, &run.data.y[0], 0..20_000) / 9.0,
        mean_square(&a[1][1..], &a[1], 0..19_999) / 1e-4,
    ];
    assert!(variances.iter().all(|ratio| (ratio - 1.0).abs() < 0.05), "{variances:?}");
    // With a₀ = 0.5, the stable values of a₁ lie between −1 and 0.5.
    assert!(a[1].iter().all(|a1| (-1.0..0.5).contains(a1)));
    assert_eq!(true_trace(&run, "sensorVariance")[0][7], 9.0);
}

#[test]
fn refusals_name_the_field() {
    for (fields, path) in [
        (json!({ "order": 0 }), "order"),
        (json!({ "order": 1.5 }), "order"),
        (json!({ "order": 33 }), "order"),
        (json!({ "forgetting": 0 }), "forgetting"),
        (json!({ "forgetting": 1.01 }), "forgetting"),
        (json!({ "method": "publish" }), "method"),
        (json!({ "theta0": [1] }), "theta0"),
        (json!({ "theta0": [1e200, 0] }), "theta0"),
        (json!({ "guard": "off" }), "guard"),
        (json!({ "R0": -1 }), "R0"),
        (json!({ "S0": [[1, 2], [2, 1]] }), "S0"),
        (json!({ "lag": 2 }), "lag"),
        (json!({ "truth": { "S": [0, -1] } }), "truth.S"),
        (json!({ "truth": { "change": { "step": 5 } } }), "truth.change.theta"),
    ] {
        assert_eq!(refused_path(&with(&adaptive(2), fields)), path);
    }
}
