//! Each measurement's own accuracy, outliers, jumps and angles.

use crate::problem::{Problem, assert_close, assert_same, codes, model, normal, rows_of, run, seeded, with};
use filterlab::{Data, Horizon, Matrix, Options, estimate, forecast};
use rand::RngExt;
use serde_json::{Value, json};

fn lags() -> [Value; 4] {
    [json!(-2), json!(0), json!(4), json!("all")]
}

fn cart() -> Value {
    json!({ "kind": "kalman", "F": [[1, 1], [0, 1]], "G": [[0.5], [1]], "Q": [[1e-6]], "H": [[1, 0]], "R": [[1]] })
}

fn measured(path: impl Fn(f64) -> f64, rows: usize) -> Data {
    let rng = &mut seeded(5);
    Data::new(vec![(0..rows).map(|t| path(t as f64) + normal(rng)).collect()])
}

#[test]
fn sd_replaces_the_deviations_of_r_and_keeps_its_correlations() {
    for seed in (0..20).filter(|&seed| Problem::random(seed, 1, 0.0).r.diagonal().min() > 0.0) {
        let (problem, rng) = (Problem::random(seed, 150, 0.1), &mut seeded(seed));
        // Long runs of one value let the gains freeze.
        let own = |t: usize, rng: &mut dyn FnMut() -> f64| {
            if t > 60 {
                2.0
            } else if t.is_multiple_of(4) {
                f64::NAN
            } else {
                rng()
            }
        };
        let sd: Vec<Vec<f64>> = problem
            .data
            .y
            .iter()
            .map(|_| (0..150).map(|t| own(t, &mut || rng.random_range(0.1..3.0))).collect())
            .collect();
        let scaled = |t: usize| {
            let scale = |j: usize| if sd[j][t].is_nan() { 1.0 } else { sd[j][t] / problem.r[(j, j)].sqrt() };
            rows_of(&problem.r.map_with_location(|i, j, entry| entry * (scale(i) * scale(j))))
        };
        for lag in lags() {
            let expected = run(
                &with(&problem.json(lag.clone()), json!({ "R": (0..150).map(scaled).collect::<Value>() })),
                &problem.data,
            );
            assert_same(&run(&problem.json(lag), &problem.data.clone().with_sd(sd.clone())), &expected, 1e-7);
        }
    }
}

#[test]
fn an_sd_of_zero_is_exact_and_a_negative_one_is_refused() {
    let data = |sd: f64| {
        measured(|t| t, 60).with_sd(vec![(0..60).map(|t| if t == 50 { sd } else { 1.0 }).collect()])
    };
    let result = run(&cart(), &data(0.0));
    assert_close(&[result.x()[0][50], result.variance()[0][50]], &[data(0.0).y[0][50], 0.0], 1e-13, "row 50");
    assert_eq!(estimate(&model(&cart()), &data(-1.0), &Options::default()).unwrap_err().path, "sd");
}

#[test]
fn a_spike_is_a_gap() {
    let (mut spiked, spikes) = (measured(|t| t, 1500), [20, 21, 22, 23, 24, 300, 1400]);
    let mut gappy = spiked.clone();
    for t in spikes {
        (spiked.y[0][t], gappy.y[0][t]) = (-85.0, f64::NAN);
    }
    for lag in lags() {
        let result = run(&with(&cart(), json!({ "gate": 5, "lag": lag })), &spiked);
        assert_same(&result, &run(&with(&cart(), json!({ "lag": lag })), &gappy), 1e-12);
        let rejected = &result.series("rejected").unwrap()[0];
        assert_eq!((0..1500).filter(|&t| rejected[t] == 1.0).collect::<Vec<_>>(), spikes);
        assert!(result.warnings.is_empty());
    }
    assert_eq!(codes(&run(&cart(), &spiked)), ["misfit"]);
}

#[test]
fn a_true_jump_is_followed_within_ten_rows_with_an_honest_band() {
    let jumps: [&dyn Fn(f64) -> f64; 4] = [&|_| 1e6, &|_| -30.0, &|_| 5.0, &|since| 20.0 * (since + 1.0)];
    for (index, jump) in jumps.into_iter().enumerate() {
        let path = |t: f64| t + if t < 200.0 { 0.0 } else { jump(t - 200.0) };
        for lag in [json!(0), json!(5), json!("all")] {
            let result = run(&with(&cart(), json!({ "gate": 4, "lag": lag })), &measured(path, 300));
            assert_eq!(codes(&result), ["jump"], "jump {index}");
            for t in (0..195).chain(210..300) {
                let (error, variance) = (result.x()[0][t] - path(t as f64), result.variance()[0][t]);
                assert!(
                    error.abs() < 4.0 * variance.sqrt() && variance < 1.1,
                    "jump {index}, lag {lag}, row {t}: {error}"
                );
            }
        }
    }
}

#[test]
fn a_gate_does_not_hide_a_sensor_noise_that_is_far_too_small() {
    let result = run(&with(&cart(), json!({ "gate": 3, "R": [[0.02]] })), &measured(|t| t, 300));
    assert!(codes(&result).contains(&"gate"));
}

#[test]
fn a_wrapped_angle_gives_the_result_of_the_unwrapped_one() {
    let mut unwrapped = measured(|t| 350.0 + 7.0 * t, 200);
    unwrapped.y.push(unwrapped.y[0].iter().map(|angle| angle + 20.0).collect());
    let mut wrapped = unwrapped.clone();
    wrapped.y.iter_mut().flatten().for_each(|angle| *angle %= 360.0);
    for lag in lags() {
        let two =
            with(&cart(), json!({ "H": [[1, 0], [1, 0]], "R": [[400, 0], [0, 400]], "gate": 5, "lag": lag }));
        assert_same(
            &run(&with(&two, json!({ "wrap": [360, 360] })), &wrapped),
            &run(&two, &unwrapped),
            1e-11,
        );
    }
}

#[test]
fn a_forecast_holds_an_input_that_is_not_given_and_says_so() {
    let driven =
        model(&json!({ "kind": "kalman", "F": [[1]], "B": [[1]], "H": [[1]], "Q": [[1]], "R": [[1]] }));
    let data = Data::new(vec![vec![f64::NAN, 10.0]]).with_u(vec![vec![0.0, 2.0]]).with_time(vec![0.0, 60.0]);
    let ahead = |horizon| forecast(&driven, &data, &Options::default(), &horizon);
    let held = ahead(Horizon::steps(2)).unwrap();
    assert_eq!(
        (codes(&held), &held.forecast.as_ref().unwrap().x),
        (vec!["forecast-held"], &vec![vec![12.0, 14.0]])
    );
    let given = ahead(Horizon::times(vec![120.0, 240.0]).with_inputs(vec![vec![1.0, 5.0]])).unwrap();
    assert!(given.warnings.is_empty());
    let given = given.forecast.unwrap();
    assert_close(
        &[given.x.concat(), given.y_variance.concat()].concat(),
        &[11.0, 21.0, 3.0, 5.0],
        1e-14,
        "forecast",
    );
    assert_eq!(ahead(Horizon::times(vec![90.0])).unwrap_err().path, "forecast");
}

/// The noise of a constant acceleration over one step, which has rank one.
#[test]
fn a_covariance_that_printing_or_single_precision_rounded_is_mended() {
    let roundings: [fn(f64) -> f64; 3] = [
        |entry| format!("{entry:.8e}").parse().unwrap(),
        |entry| f64::from(entry as f32),
        |entry| (entry * 1e8).round() / 1e8,
    ];
    let mut mended = 0;
    for (dt, round) in (0..60).map(|step| 0.45 + f64::from(step) / 7.0).zip(roundings.into_iter().cycle()) {
        let g = Matrix::from_column_slice(3, 1, &[dt * dt * dt / 6.0, dt * dt / 2.0, dt]);
        let description = |q: &Matrix| json!({ "kind": "kalman", "F": [[1, dt, 0], [0, 1, dt], [0, 0, 1]], "H": [[1, 0, 0]], "Q": rows_of(q), "R": [[1]] });
        let (exact, data) = (&g * g.transpose(), measured(|t| t, 20));
        let result = run(&description(&exact.map(round)), &data);
        mended += codes(&result).iter().filter(|&&code| code == "mended").count();
        assert_close(
            &result.variance()[0],
            &run(&description(&exact), &data).variance()[0],
            1e-4,
            "variance",
        );
    }
    assert!(mended > 20, "{mended}");
}
