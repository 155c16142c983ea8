//! Self-tuning models with their truths, and the yardstick that the known model sets.

use crate::support::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

/// The paper's example, with `pole` where it has 1.02.
pub fn example(pole: f64) -> Value {
    let (zero, one) = (json!([[0, 0], [0, 0]]), json!([[1, 0], [0, 1]]));
    json!({
        "kind": "self-tuning", "signal": { "order": 1 }, "lag": 2,
        "channel": {
            "P": [one, zero, [[0.8, 0], [0, 1]]], "B": [zero, one, one], "R": [one, zero, [[0.5, 0], [0, 0.5]]],
        },
        "truth": {
            "signal": { "A": [one, [[-pole, 0], [1, -0.5]]], "C": [zero, [[1, 0.8], [0.1, 0.5]]], "Q": one },
            "channel": { "Q": [[0.25, 0], [0, 0.25]] },
        },
    })
}

/// A stationary model with `n` signals and `m` sensors, drawn from a seed.
pub fn random_model(seed: u64, n: usize, m: usize, order: usize) -> Value {
    let mut source = Xoshiro256PlusPlus::seed_from_u64(seed);
    let lag = source.random_range(1..=4);
    let noise = source.random_range(0.05..1.0);
    let correlation: f64 = source.random_range(-0.45..0.45);
    let sensor_covariance: Vec<Vec<f64>> =
        (0..m).map(|i| (0..m).map(|j| noise * correlation.powi(i.abs_diff(j) as i32)).collect()).collect();
    // `diagonal`·I, and entries that sum to at most `size` in each row.
    let mut matrix = |rows: usize, columns: usize, diagonal: f64, size: f64| -> Vec<Vec<f64>> {
        let mut entry = |i, j| {
            diagonal * f64::from(i % columns == j) + size * source.random_range(-1.0..1.0) / columns as f64
        };
        (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
    };
    let (mut a, mut c) = (vec![matrix(n, n, 1.0, 0.0)], vec![matrix(n, n, 0.0, 0.0), matrix(n, n, 1.0, 0.9)]);
    if order == 1 {
        a.push(matrix(n, n, -0.55, 0.44));
    } else {
        a.extend([matrix(n, n, -1.0, 0.2), matrix(n, n, 0.5, 0.1)]);
        c.push(matrix(n, n, 0.3, 0.6));
    }
    json!({
        "kind": "self-tuning", "signal": { "order": order }, "lag": lag,
        "channel": {
            "P": [matrix(m, m, 1.0, 0.0), matrix(m, m, 0.0, 0.9)],
            "B": [matrix(m, n, 0.0, 0.0), matrix(m, n, 1.0, 0.8), matrix(m, n, 0.6, 1.6)],
            "R": [matrix(m, m, 1.0, 0.0), matrix(m, m, 0.3, 0.4)],
        },
        "truth": {
            "signal": { "A": a, "C": c, "Q": matrix(n, n, 1.0, 0.0) },
            "channel": { "Q": sensor_covariance },
        },
    })
}

/// The `deconvolution` model that is told the truth.
pub fn known(description: &Value) -> Value {
    let truth = &description["truth"];
    let channel = with(&description["channel"], truth["channel"].clone());
    json!({ "kind": "deconvolution", "signal": truth["signal"], "channel": channel, "lag": description["lag"] })
}

/// For each run, the error variance in steps 300 to 600, as a multiple of the known model's.
pub fn excesses(description: &Value, runs: u64) -> impl Iterator<Item = f64> {
    let blind = with(description, json!({ "truth": null }));
    (0..runs).map(move |seed| {
        let run = simulate(&known(description), 600, seed);
        let [learned, best] = [&blind, &known(description)].map(|model| {
            let result = estimate(model, &run.data.y);
            result.x().iter().zip(&run.truth).map(|(x, truth)| mean_square(x, truth, 300..600)).sum::<f64>()
        });
        learned / best
    })
}

pub fn excess(description: &Value, runs: u64) -> f64 {
    median(excesses(description, runs))
}
