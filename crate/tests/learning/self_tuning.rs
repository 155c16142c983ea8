//! Both methods of `self-tuning`.

use crate::channels::{example, excess, excesses, known, random_model};
use crate::support::*;
use serde_json::{Value, json};

fn published(description: &Value) -> Value {
    with(description, json!({ "method": "published" }))
}

fn scalar(b: Value, r: Value, lag: i32) -> Value {
    let signal = json!({ "A": [[[1]], [[-0.8]]], "C": [[[0]], [[1]]], "Q": [[1]] });
    json!({
        "kind": "self-tuning", "signal": { "order": 1 }, "lag": lag,
        "channel": { "P": [[[1]], [[-0.5]]], "B": b, "R": r },
        "truth": { "signal": signal, "channel": { "Q": [[0.5]] } },
    })
}

#[test]
fn nears_the_known_model_on_the_papers_example() {
    for pole in [1.02, 1.0, 0.9] {
        let ratio = excess(&example(pole), 5);
        assert!(ratio < 1.15, "{pole}: {ratio}");
    }
}

#[test]
fn nears_the_known_model_on_random_models() {
    for (seed, (n, m, order)) in (0..).zip([(2, 2, 1), (2, 2, 1), (2, 2, 1), (2, 2, 2), (1, 2, 2), (3, 3, 1)])
    {
        let ratio = excess(&random_model(seed, n, m, order), 3);
        assert!(ratio < 1.15, "{seed}: {ratio}");
    }
}

#[test]
fn hides_no_signal_in_a_zero_of_the_channel() {
    // The example's B vanishes at q = −1, and these runs tempt the fit to put a pole there.
    for (poles, noise) in [([-0.8, -0.6], 0.25), ([0.9, 0.5], 9.0)] {
        let mut description = example(0.9);
        description["truth"]["signal"]["A"][1] = json!([[-poles[0], 0], [0, -poles[1]]]);
        description["truth"]["channel"]["Q"] = json!([[noise, 0], [0, noise]]);
        let ratios: Vec<f64> = excesses(&description, 5).collect();
        assert!(ratios.iter().all(|&ratio| ratio < 1.5), "{ratios:?}");
    }
}

#[test]
fn filters_predicts_and_smooths_through_any_channel() {
    for lag in [-3, -1, 0, 5, 40] {
        for b in [json!([[[1]], [[0.4]]]), json!([[[0]], [[0]], [[1]], [[2]]])] {
            let ratio = excess(&scalar(b, json!([[[2]]]), lag), 3);
            assert!((0.97..1.15).contains(&ratio), "{lag}: {ratio}");
        }
    }
}

#[test]
fn goes_on_improving_beyond_its_window_and_states_its_error() {
    for lag in [2, -2] {
        let description = with(&example(0.9), json!({ "lag": lag }));
        let run = simulate(&description, 12_000, 1);
        let result = estimate(&description, &run.data.y);
        for (name, tolerance) in
            [("theta", 0.03), ("signalA", 0.03), ("sensorVariance", 0.02), ("processVariance", 0.08)]
        {
            for (learned, truth) in result.series(name).unwrap().iter().zip(true_trace(&run, name)) {
                assert!(
                    (learned[11_999] - truth[0]).abs() < tolerance,
                    "{name}: {} {}",
                    learned[11_999],
                    truth[0]
                );
            }
        }
        let best = estimate(&known(&description), &run.data.y);
        for (learned, best) in result.variance().iter().zip(best.variance()) {
            assert!(
                (learned[11_000] / best[11_000] - 1.0).abs() < 0.06,
                "{} {}",
                learned[11_000],
                best[11_000]
            );
        }
    }
}

#[test]
fn the_true_traces_are_those_of_the_paper() {
    let run = simulate(&example(1.02), 3, 0);
    let first = |name| true_trace(&run, name).iter().map(|channel| channel[0]).collect::<Vec<_>>();
    let expected = [-1.52, 0.51, 0.25, 0.25, 1.64, 0.26, -1.02, 0.0, 1.0, -0.5];
    let found = ["theta", "sensorVariance", "processVariance", "signalA"].map(first).concat();
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{found:?}");
    let bounded = simulate(&with(&example(1.02), json!({ "truth": null })), 5000, 0);
    assert!(bounded.truth.iter().flatten().all(|s| s.abs() < 100.0));
}

#[test]
fn both_methods_are_causal_and_stream() {
    let mut y = simulate(&example(0.9), 700, 2).data.y;
    y[1][40..50].fill(f64::NAN);
    for (method, rows) in [("default", 700), ("published", 120)] {
        let y = y.iter().map(|channel| channel[..rows].to_vec()).collect();
        for lag in [2, 0, -3] {
            let description = with(&example(0.9), json!({ "method": method, "lag": lag }));
            assert_causal(&description, &y, lag, &[1, 33, 97, rows - 30]);
            assert_stream_equals_batch(&description, &y);
        }
    }
}

#[test]
fn a_predictor_ignores_the_rows_that_it_skips() {
    let description = with(&example(0.9), json!({ "lag": -3 }));
    let mut y = simulate(&description, 100, 3).data.y;
    let before = estimate(&description, &y);
    y[0][60] += 5.0;
    let after = estimate(&description, &y);
    assert_eq!((0..100).find(|&t| before.x()[0][t] != after.x()[0][t]), Some(63));
}

#[test]
fn a_lag_beyond_the_window_or_the_record_works() {
    let run = simulate(&example(0.9), 900, 4);
    let error = |lag: i32| {
        let result = estimate(&with(&example(0.9), json!({ "lag": lag })), &run.data.y);
        assert_sound(&result, &run.data.y);
        mean_square(&result.x()[0], &run.truth[0], 20..900)
    };
    assert!(error(1000) < error(2) && error(2) < error(0) && error(0) < error(-1000));
}

#[test]
fn ignores_the_unit_of_the_data_and_of_each_channel() {
    assert_ignores_units(&example(0.9), &simulate(&example(0.9), 700, 5).data.y, 1e-6);
    // The example's channel is diagonal, so a sensor's unit passes straight to its signal.
    let mut y = simulate(&example(0.9), 300, 6).data.y;
    let plain = estimate(&example(0.9), &y);
    y[1].iter_mut().for_each(|value| *value *= 1e8);
    let scaled = estimate(&example(0.9), &y);
    assert!((0..300).all(|t| (plain.x()[1][t] - scaled.x()[1][t] / 1e8).abs() < 1e-5));
}

#[test]
fn bridges_gaps_channel_by_channel() {
    for pole in [0.9, 1.02] {
        let mut run = simulate(&example(pole), 800, 7);
        for t in 0..800_usize {
            let lost = |channel: usize| (t + 4 * channel).is_multiple_of(11) || (200..260).contains(&t);
            (0..2).filter(|&channel| lost(channel)).for_each(|channel| run.data.y[channel][t] = f64::NAN);
        }
        let result = estimate(&example(pole), &run.data.y);
        assert_sound(&result, &run.data.y);
        for channel in 0..2 {
            let (x, variance) = (&result.x()[channel], &result.variance()[channel]);
            let ratio = mean(
                &(300..798).map(|t| (x[t] - run.truth[channel][t]).powi(2) / variance[t]).collect::<Vec<_>>(),
            );
            assert!((0.75..1.33).contains(&ratio) && mean(&variance[300..]) < 0.5, "{pole}: {ratio}");
            assert!(variance[230] > 5.0 * variance[190]);
        }
    }
}

#[test]
fn stays_finite_on_awkward_records() {
    let noise = simulate(&example(0.9), 700, 8).data.y;
    for (name, record) in awkward_records(&noise[0]) {
        println!("{name}");
        let y = vec![record.clone()];
        assert_sound(&estimate(&scalar(json!([[[0]], [[1]], [[2]]]), json!([[[1]]]), 2), &y), &y);
        for second in [record.clone(), noise[1][..record.len()].to_vec()] {
            let y = vec![record.clone(), second];
            assert_sound(&estimate(&example(0.9), &y), &y);
        }
    }
}

#[test]
fn warns_when_the_noise_drowns_in_rounding() {
    let run = simulate(&example(1.02), 2000, 9);
    for description in [example(1.02), published(&example(1.02))] {
        let step = warning_step(&estimate(&description, &run.data.y), "rounding").unwrap();
        assert!((1200..1800).contains(&step), "{step}");
    }
}

#[test]
fn the_published_method_converges_where_its_model_is_well_determined() {
    let description = published(&scalar(json!([[[0]], [[0.5]], [[1]]]), json!([[[1]], [[0.3]], [[0.6]]]), 2));
    let run = simulate(&description, 8000, 1);
    let result = estimate(&description, &run.data.y);
    assert!((result.series("theta").unwrap()[0][7999] + 0.8).abs() < 0.03);
    assert!((result.series("sensorVariance").unwrap()[0][7999] - 0.5).abs() < 0.15);
    let best = estimate(&known(&description), &run.data.y);
    let [learned, best] = [result, best].map(|one| mean_square(&one.x()[0], &run.truth[0], 4000..8000));
    assert!(learned < 1.15 * best, "{learned} {best}");
}

#[test]
fn the_published_method_is_guarded_and_says_so() {
    let mut y = simulate(&example(1.02), 600, 3).data.y;
    y[0][400] = f64::NAN;
    let result = estimate(&published(&example(1.02)), &y);
    assert_sound(&result, &y);
    assert!(warning_step(&result, "guard").is_some() && result.number("guardSteps").unwrap() >= 1.0);
    assert_eq!(warning_step(&result, "gap"), Some(400));
    for (name, record) in awkward_records(&y[0][..100]) {
        let result = estimate(&published(&example(1.02)), &vec![record; 2]);
        let is_finite = result.x().iter().chain(result.variance()).flatten().all(|value| value.is_finite());
        assert!(is_finite || warning_step(&result, "overflow").is_some(), "{name}");
    }
}

#[test]
fn without_its_guard_the_published_method_is_as_printed_and_says_so() {
    let printed = with(&published(&example(1.02)), json!({ "guard": false }));
    let result = estimate(&printed, &simulate(&printed, 200, 3).data.y);
    assert!(codes(&result).contains(&"divergence") && !codes(&result).contains(&"guard"));
    assert_eq!(result.number("guardSteps"), Some(0.0));
    assert!(result.series("sensorVariance").unwrap().iter().flatten().any(|&variance| variance < 0.0));
    assert_eq!(model(&with(&example(1.02), json!({ "guard": false }))).warnings()[0].code, "unused-field");
}

#[test]
fn the_published_method_gives_its_noises_and_its_innovation_model() {
    // s(t+1) = 0.8 s(t) + w(t), and y = s + v. Both noises follow from the truth.
    let one = json!([[[1]]]);
    let mut description = published(&scalar(one.clone(), one.clone(), 3));
    description["channel"]["P"] = one;
    let run = simulate(&description, 6000, 1);
    let (result, s, y) = (estimate(&description, &run.data.y), &run.truth[0], &run.data.y[0]);
    // The spectrum 1 + 0.5 |1 − 0.8 z|² has the factor 1 + D₁z, with D₁ / (1 + D₁²) = −0.4 / 1.82.
    assert!((result.series("D").unwrap()[0][5999] + 0.2316).abs() < 0.04);
    let best = estimate(&known(&description), &run.data.y).x()[0].clone();
    let noises = |s: &[f64]| -> [Vec<f64>; 2] {
        [(0..5999).map(|t| y[t] - s[t]).collect(), (0..5999).map(|t| s[t + 1] - 0.8 * s[t]).collect()]
    };
    for ((name, truth), best) in ["v", "w"].into_iter().zip(noises(s)).zip(noises(&best)) {
        let error = |found: &[f64]| mean_square(found, &truth, 3000..5990);
        let ratio = error(&result.series(name).unwrap()[0]) / error(&best);
        assert!((0.97..1.05).contains(&ratio), "{name}: {ratio}");
    }
}

#[test]
fn refusals_name_the_field() {
    let changed = |pointer: &str, value: Value| {
        let mut description = example(1.02);
        *description.pointer_mut(pointer).unwrap() = value;
        description
    };
    for (description, path) in [
        (changed("/signal/order", json!(0)), "signal.order"),
        (changed("/signal/order", json!(16)), "signal.order"),
        (changed("/signal", json!({ "order": 1, "A": [[[1]]] })), "signal.A"),
        (changed("/channel/B", json!([[[1, 0], [1, 0]]])), "channel.B"),
        (changed("/channel/R", json!([[[1]]])), "channel.R"),
        (changed("/lag", json!("all")), "lag"),
        (changed("/lag", json!(0.5)), "lag"),
        (changed("/truth/channel/Q", json!([[1, 2], [2, 1]])), "truth.channel.Q"),
        (changed("/truth/signal/A", json!([[[1]]])), "truth.signal.A"),
        (random_model(0, 32, 32, 1), "channel"),
        (published(&changed("/lag", json!(65))), "lag"),
        (published(&changed("/channel/R", json!([[[1, 0], [0, 1]]]))), "channel.R"),
        (published(&changed("/channel/B/2", json!([[1, 1], [1, 1]]))), "channel.B"),
    ] {
        assert_eq!(refused_path(&description), path);
    }
}
