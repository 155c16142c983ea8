//! Records that `simulate` did not make, and the figures by which a band is judged.

use filterlab::Estimate;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};
use std::ops::Range;

pub fn normals(seed: u64) -> impl FnMut() -> f64 {
    let mut source = Xoshiro256PlusPlus::seed_from_u64(seed);
    move || source.sample(rand_distr::StandardNormal)
}

/// An autoregression of order 2 with Q = 1, long past its start, and its measurements with R = 1.
pub fn autoregression(theta: [f64; 2], rows: usize, seed: u64) -> (Vec<f64>, Vec<f64>) {
    let (mut normal, mut x) = (normals(seed), vec![0.0; 2]);
    (2..rows + 100).for_each(|t| x.push(theta[0] * x[t - 1] + theta[1] * x[t - 2] + normal()));
    let x = x.split_off(100);
    let y = x.iter().map(|x| x + normal()).collect();
    (x, y)
}

/// A self-tuning model with one sensor behind P y = B s + v.
pub fn behind(p: &[f64], b: &[f64], order: usize) -> Value {
    let terms = |values: &[f64]| values.iter().map(|value| json!([[value]])).collect::<Value>();
    json!({
        "kind": "self-tuning", "signal": { "order": order },
        "channel": { "P": terms(p), "B": terms(b), "R": [[[1]]] },
    })
}

/// Both kinds, for a sensor that reads the signal itself.
pub fn learners(order: usize) -> [Value; 2] {
    [json!({ "kind": "adaptive", "order": order }), behind(&[1.0], &[1.0], order)]
}

/// Errors beside their claimed variances.
#[derive(Default)]
pub struct Tally {
    count: f64,
    covered: f64,
    squares: f64,
}

impl Tally {
    pub fn add(&mut self, error: f64, variance: f64) {
        self.count += 1.0;
        self.covered += f64::from(error.abs() <= 1.96 * variance.sqrt());
        self.squares += error * error;
    }

    pub fn add_rows(&mut self, result: &Estimate, truth: &[f64], rows: Range<usize>) {
        rows.for_each(|t| self.add(result.x()[0][t] - truth[t], result.variance()[0][t]));
    }

    /// The share of the errors within the 95% band.
    pub fn coverage(&self) -> f64 {
        self.covered / self.count
    }

    pub fn mean_square(&self) -> f64 {
        self.squares / self.count
    }
}
