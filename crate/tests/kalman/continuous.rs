//! The kind `continuous`, against `kalman` on matrices that are known in closed form.

use crate::problem::{assert_close, assert_same, codes, model, normal, run, seeded, with};
use filterlab::{Data, Horizon, Options, SimulationOptions, estimate, forecast, simulate};
use serde_json::{Value, json};

/// Epoch seconds, with two rows at one time and a pause of 17,000 steps.
fn times() -> Vec<f64> {
    let steps = [0.0, 1.25, 0.5, 0.0, 2.0, 17_000.0, 1.0, 0.125, 3.0, 1.0];
    steps.iter().scan(1.7e9, |time, step| Some(*time + step).inspect(|next| *time = *next)).collect()
}

fn per_interval(times: &[f64], make: impl Fn(f64) -> Value) -> Value {
    (0..times.len()).map(|t| make(times[t] - times[t.saturating_sub(1)])).collect()
}

fn record(channels: usize) -> Data {
    let rng = &mut seeded(1);
    Data::new((0..channels).map(|_| times().iter().map(|_| normal(rng)).collect()).collect())
}

#[test]
fn constant_velocity_is_sampled_exactly() {
    let common = json!({ "H": [[1, 0]], "R": [[2]], "x0": [0, 0], "P0": [[4, 0], [0, 1]] });
    let continuous = with(
        &common,
        json!({ "kind": "continuous", "A": [[0, 1], [0, 0]], "B": [[0], [1]], "G": [[0], [1]], "Q": [[3]] }),
    );
    let sampled = json!({
        "kind": "kalman",
        "F": per_interval(&times(), |dt| json!([[1, dt], [0, 1]])),
        "B": per_interval(&times(), |dt| json!([[dt * dt / 2.0], [dt]])),
        "Q": per_interval(&times(), |dt| json!([[dt.powi(3), 1.5 * dt * dt], [1.5 * dt * dt, 3.0 * dt]])),
    });
    let data = record(1).with_u(vec![vec![1e-6; 10]]);
    for lag in [json!(-2), json!(0), json!(3), json!("all")] {
        let expected = run(&with(&with(&common, sampled.clone()), json!({ "lag": lag })), &data);
        assert_same(
            &run(&with(&continuous, json!({ "lag": lag })), &data.clone().with_time(times())),
            &expected,
            1e-9,
        );
    }
}

#[test]
fn a_stiff_model_keeps_its_slow_mode_and_starts_stationary() {
    let rates = [1e8, 1e-5];
    let decay = |dt: f64| rates.map(|rate: f64| (-rate * dt).exp());
    let noise = |dt: f64| rates.map(|rate: f64| -(-2.0 * rate * dt).exp_m1());
    let diagonal = |[a, b]: [f64; 2]| json!([[a, 0], [0, b]]);
    let continuous = json!({ "kind": "continuous", "A": diagonal(rates.map(|rate| -rate)), "Q": diagonal(rates.map(|rate| 2.0 * rate)), "H": [[1, 1]], "R": [[1]] });
    let sampled = json!({ "kind": "kalman", "H": [[1, 1]], "R": [[1]], "x0": [0, 0], "P0": diagonal([1.0; 2]),
        "F": per_interval(&times(), |dt| diagonal(decay(dt))), "Q": per_interval(&times(), |dt| diagonal(noise(dt))) });
    assert_same(&run(&continuous, &record(1).with_time(times())), &run(&sampled, &record(1)), 1e-11);
}

#[test]
fn a_forecast_equals_rows_that_were_not_measured() {
    let spring = json!({ "kind": "continuous", "A": [[0, 1], [-2, -0.3]], "G": [[0], [1]], "Q": [[1]], "H": [[1, 0]], "R": [[0.1]], "lag": 2 });
    let (data, last) = (record(1).with_time(times()), times()[9]);
    // The lower median of the intervals above zero.
    let usual = 1.0;
    for (horizon, later) in [
        (Horizon::steps(2), [usual, 2.0 * usual]),
        (Horizon::times(vec![last + 0.5, last + 7.0]), [0.5, 7.0]),
    ] {
        let ahead =
            forecast(&model(&spring), &data, &Options::default(), &horizon).unwrap().forecast.unwrap();
        let mut longer = data.clone();
        longer.y[0].extend([f64::NAN; 2]);
        longer.time.extend(later.map(|step| last + step));
        let expected = run(&spring, &longer);
        assert_eq!(ahead.time, longer.time[10..]);
        assert_close(&ahead.x[1], &expected.x()[1][10..], 1e-12, "x");
        assert_close(&ahead.variance[1], &expected.variance()[1][10..], 1e-12, "variance");
        assert_close(&ahead.y_variance[0], &expected.innovation_variance()[0][10..], 1e-12, "yVariance");
    }
}

#[test]
fn simulated_steps_have_the_variance_of_their_interval() {
    let walk = model(&json!({ "kind": "continuous", "A": [[0]], "Q": [[3]], "H": [[1]], "R": [[1]] }));
    let mut options = SimulationOptions::new(8001, 1);
    options.time = Some((0..8001).map(|t| f64::from(t / 2 * 10 + t % 2)).collect());
    let drawn = simulate(&walk, &options).unwrap();
    for (first, interval) in [(0, 1.0), (1, 9.0)] {
        let squares =
            drawn.truth[0].windows(2).skip(first).step_by(2).map(|pair| (pair[1] - pair[0]).powi(2));
        assert_close(&[squares.sum::<f64>() / 4000.0 / interval], &[3.0], 0.05, "density");
    }
    assert!(estimate(&walk, &drawn.data, &Options::default()).unwrap().warnings.is_empty());
}

#[test]
fn faulty_times_are_refused_and_uneven_ones_warn_a_kind_with_even_steps() {
    let walk = model(&json!({ "kind": "continuous", "A": [[0]], "Q": [[1]], "H": [[1]], "R": [[1]] }));
    let data = |time: &[f64]| Data::new(vec![vec![1.0; 3]]).with_time(time.to_vec());
    let faulty: [&[f64]; 4] = [&[], &[0.0, 1.0], &[0.0, 2.0, 1.0], &[0.0, f64::NAN, 1.0]];
    for time in faulty {
        assert_eq!(estimate(&walk, &data(time), &Options::default()).unwrap_err().path, "time");
    }
    let level = json!({ "kind": "kalman", "F": [[1]], "Q": [[1]], "H": [[1]], "R": [[1]] });
    for time in faulty[1..].iter().copied().chain([[0.0, 1.0, 3.0].as_slice()]) {
        let result = run(&level, &data(time));
        assert_eq!(codes(&result), ["uneven-time"]);
        assert_same(&result, &run(&level, &data(&[])), 0.0);
    }
    // The first days of January, February and March.
    assert!(run(&level, &data(&[0.0, 31.0, 59.0])).warnings.is_empty());
}
