//! The default method is optimal in every row: at the start, across gaps, and at the end. It is held
//! against a `kalman` model of the augmented state, which has neither a design nor an innovations form.

use super::models::{Deconvolution, Draw, Wiener, nested, reference, scalars, with};
use super::oracle::{Augmented, assert_near, read, run};
use filterlab::{Data, Estimate, Horizon, Matrix, Options, SimulationOptions, forecast, simulate};
use serde_json::{Value, json};

pub fn everything(json: &Value, y: &[Vec<f64>]) -> Estimate {
    let mut options = Options::default();
    (options.signal, options.covariance) = (true, true);
    let result = forecast(&read(json), &Data::new(y.to_vec()), &options, &Horizon::steps(4));
    result.unwrap_or_else(|error| panic!("{error}\n{json}"))
}

/// The oracle with its target as further states, the first ones.
fn as_kalman(oracle: &Augmented, lag: &Value) -> Value {
    let (size, n, m) = (oracle.target.nrows(), oracle.f.nrows(), oracle.h.nrows());
    let mut both = Matrix::zeros(size + n, n);
    both.rows_mut(0, size).copy_from(&oracle.target);
    both.rows_mut(size, n).fill_with_identity();
    let g = &both * &oracle.g;
    json!({
        "kind": "kalman", "F": nested(&(&both * &oracle.f).insert_columns(0, size, 0.0)),
        "H": nested(&oracle.h.clone().insert_columns(0, size, 0.0)),
        "Q": nested(&(&g * g.transpose())), "R": nested(&Matrix::zeros(m, m)), "lag": lag,
    })
}

/// White data with single gaps, a run of them, and a stretch without any.
fn gappy(draw: &mut Draw, channels: usize, rows: usize) -> Vec<Vec<f64>> {
    let mut y = draw.series(channels, rows);
    for channel in &mut y {
        (0..25).chain(rows - 12..rows).filter(|_| draw.count(0, 3) == 0).for_each(|t| channel[t] = f64::NAN);
        channel[30..36].fill(f64::NAN);
    }
    y
}

/// Holds the named traces against the oracle's target, in every row that the data fix.
pub fn agrees_throughout(json: &Value, oracle: &Augmented, names: &[&str], y: &[Vec<f64>]) {
    let (found, expected) = (everything(json, y), everything(&as_kalman(oracle, &json["lag"]), y));
    let near = |found: f64, expected: f64, what: &str, t: usize| {
        if found != expected && !(found.is_nan() && expected.is_nan()) {
            assert!(expected.is_finite(), "{what} is {found} in row {t}, not {expected}\n{json}");
            assert_near(found, expected, 2e-6, &format!("{what} in row {t}\n{json}"));
        }
    };
    let mut state = 0;
    for &name in names {
        let variances = found.series(if name == "x" { "variance" } else { "signalVariance" }).unwrap();
        for (i, channel) in found.series(name).unwrap().iter().enumerate() {
            for (t, &value) in channel.iter().enumerate() {
                let variance = expected.variance()[state][t];
                if name == "x" || name == "signal" {
                    near(variances[i][t], variance, &format!("the variance of {name}"), t);
                }
                if variance.is_finite() {
                    near(value, expected.x()[state][t], name, t);
                }
            }
            state += 1;
        }
    }
    let (size, last) = (found.x().len(), y[0].len() - 2);
    let covariance =
        |result: &Estimate, columns: usize| result.series("covariance").unwrap()[(size - 1) * columns][last];
    near(covariance(&found, size), covariance(&expected, expected.x().len()), "covariance", last);
    let (ahead, reference) = (found.forecast.as_ref().unwrap(), expected.forecast.as_ref().unwrap());
    let pairs = [
        (&ahead.x, &reference.x),
        (&ahead.variance, &reference.variance),
        (&ahead.y, &reference.y),
        (&ahead.y_variance, &reference.y_variance),
        (found.innovation_variance(), expected.innovation_variance()),
    ];
    for (index, (found, expected)) in pairs.into_iter().enumerate() {
        for (found, expected) in found.iter().zip(expected) {
            assert_eq!(found.len(), expected.len());
            (0..found.len())
                .for_each(|t| near(found[t], expected[t], &format!("forecast or innovation {index}"), t));
        }
    }
    // A flat prior's likelihood depends on the states that carry it, so only a stationary one compares.
    if expected.innovation_variance().iter().all(|channel| channel[0].is_finite() && channel[1].is_finite()) {
        near(found.log_likelihood().unwrap(), expected.log_likelihood().unwrap(), "logLikelihood", 0);
    }
    // White data do not fit the model, and an unstable channel has no signal apart from its noise.
    let is_expected = |code| code == "misfit" || (code == "unserved-option" && !names.contains(&"signal"));
    assert!(found.warnings.iter().all(|warning| is_expected(warning.code)), "{:?}", found.warnings);
}

fn lags(index: usize) -> Value {
    [json!(0), json!(-1), json!(1), json!(-4), json!(6), json!("all"), json!(300)][index % 7].clone()
}

#[test]
fn wiener_models() {
    let draw = &mut Draw::new(1);
    for index in 0..120 {
        let (n, m) = (1 + index % 4, 1 + index % 3);
        let model = Wiener { delay: index % 5, ..Wiener::random(draw, n, m) };
        let model = if index % 2 == 0 { model } else { model.uncorrelated() };
        let mut oracle = model.oracle();
        // The signal is y − v.
        let (size, v) =
            (oracle.target.nrows(), oracle.target.rows(oracle.target.nrows() - m, m).into_owned());
        oracle.target = oracle.target.insert_rows(size, m, 0.0);
        oracle.target.rows_mut(size, m).copy_from(&(&oracle.h - v));
        let json = with(&model.json(), json!({ "lag": lags(index) }));
        agrees_throughout(&json, &oracle, &["x", "w", "v", "signal"], &gappy(draw, m, 150));
    }
}

#[test]
fn deconvolution_models() {
    let draw = &mut Draw::new(2);
    for index in 0..84 {
        let model = Deconvolution::random(draw, 1 + index % 2, 1 + index % 3);
        let json = with(&model.json(), json!({ "lag": lags(index) }));
        agrees_throughout(&json, &model.oracle(), &["x"], &gappy(draw, model.p[0].nrows(), 120));
    }
}

#[test]
fn a_record_shorter_than_the_delay() {
    let draw = &mut Draw::new(3);
    for lag in [json!(-3), json!(4), json!(12), json!("all")] {
        let model = Wiener { delay: 9, f: draw.dynamics(2, 0.9), ..Wiener::random(draw, 2, 1) };
        let json = with(&model.json(), json!({ "lag": lag }));
        agrees_throughout(&json, &model.oracle(), &["x", "w", "v"], &draw.series(1, 5));
    }
}

#[test]
fn the_signal_of_a_channel_is_its_output_without_noise() {
    let draw = &mut Draw::new(4);
    for (index, r) in [[1.0, 0.0], [1.0, 0.6]].into_iter().cycle().take(14).enumerate() {
        let (a, c, p) = (scalars(&[1.0, -1.0]), scalars(&[1.0]), scalars(&[1.0]));
        let model = Deconvolution { a, c, p, b: scalars(&[0.4, 1.0, 0.3]), r: scalars(&r), lag: 0 };
        // One more tap makes the oracle keep s(t − 2).
        let mut oracle = Deconvolution { b: scalars(&[0.4, 1.0, 0.3, 0.0]), ..model.clone() }.oracle();
        oracle.target = oracle.target.insert_row(1, 0.0);
        [0.4, 1.0, 0.3].into_iter().enumerate().for_each(|(age, tap)| oracle.target[(1, age)] = tap);
        let json = with(&model.json(), json!({ "lag": lags(index) }));
        agrees_throughout(&json, &oracle, &["x", "signal"], &gappy(draw, 1, 100));
    }
}

fn as_wiener(kalman: &Value) -> Value {
    with(kalman, json!({ "kind": "wiener" }))
}

#[test]
fn a_diffuse_start_has_the_likelihood_of_the_kalman_kind() {
    // A quarter turn as a computer writes it, beside a trend.
    let json = json!({
        "kind": "kalman", "H": [[1, 0, 1, 0]], "R": [[0.5]],
        "F": [[1, 1, 0, 0], [0, 1, 0, 0], [0, 0, 6.123233995736766e-17, 1], [0, 0, -1, 6.123233995736766e-17]],
        "Q": [[0.1, 0, 0, 0], [0, 0.01, 0, 0], [0, 0, 0.2, 0], [0, 0, 0, 0.2]],
    });
    let mut y = Draw::new(5).series(1, 60);
    y[0].iter_mut().enumerate().for_each(|(t, y)| *y = if t < 9 && t % 2 == 1 { f64::NAN } else { *y + 9e6 });
    let (found, expected) = (run(&as_wiener(&json), &y), run(&json, &y));
    assert_near(found.log_likelihood().unwrap(), expected.log_likelihood().unwrap(), 1e-7, &"likelihood");
    for (found, expected) in found.variance().concat().iter().zip(expected.variance().concat()) {
        assert!(*found == expected || (found / expected - 1.0).abs() < 1e-8, "{found} is not {expected}");
    }
    assert!(found.warnings.is_empty());
}

#[test]
fn a_gate_and_an_angle_work_as_in_the_kalman_kind() {
    let json = json!({ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": [[4]], "R": [[1]], "gate": 4, "wrap": [360], "lag": 2 });
    let mut y: Vec<_> = (0..80).map(|t| (350.0 + f64::from(t)) % 360.0).collect();
    y[20] += 90.0;
    let (found, expected) = (run(&as_wiener(&json), &[y.clone()]), run(&json, &[y.clone()]));
    assert_eq!(found.series("rejected"), expected.series("rejected"));
    (0..80).for_each(|t| assert_near(found.x()[0][t], expected.x()[0][t], 1e-9, &t));

    y[40..].iter_mut().for_each(|value| *value += 100.0);
    let jumped = run(&as_wiener(&json), &[y]);
    assert_eq!(jumped.warnings[0].code, "jump");
    assert_near(jumped.x()[0][50], 500.0, 0.002, &"ten rows after the jump");
}

#[test]
fn fit_finds_the_maximum_of_the_likelihood_that_estimate_reports() {
    let delayed = with(&reference("wiener-published-example"), json!({ "delay": 2 }));
    let cases = [
        (reference("record-wiener-stationary-gaps"), vec!["Q", "R"]),
        (reference("wiener-published-example"), vec!["R"]),
        (delayed, vec!["R"]),
        (reference("deconvolution-non-minimum-phase"), vec!["signal.A", "signal.Q", "channel.Q"]),
        (reference("record-deconvolution-sparse-rows"), vec!["signal.Q", "channel.Q"]),
        (reference("record-deconvolution-long-kernel"), vec!["signal.Q", "channel.Q"]),
    ];
    for (json, free) in cases {
        let y = simulate(&read(&json), &SimulationOptions::new(400, 6)).unwrap().data.y;
        let fitted = filterlab::fit::fit(&read(&json), &Data::new(y.clone()), &free).unwrap();
        let best = serde_json::to_value(&fitted.model).unwrap();
        let reached = run(&best, &y).log_likelihood().unwrap();
        assert_near(fitted.log_likelihood, reached, 1e-7, &json);
        // The true values lie within the 99.9% region of at most six parameters.
        let gain = reached - run(&json, &y).log_likelihood().unwrap();
        assert!((0.0..11.3).contains(&gain), "{gain}\n{json}");
    }
}
