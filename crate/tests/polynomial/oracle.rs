//! A plain Kalman filter on an augmented state, which shares nothing with the polynomial design.

use super::models::Draw;
use filterlab::design;
use filterlab::{Data, Estimate, Matrix, Model, Options, Vector, estimate};
use serde_json::Value;

/// X(t) = F X(t−1) + G e with unit white e, and y = H X exactly. T X is to be estimated.
pub struct Augmented {
    pub f: Matrix,
    pub g: Matrix,
    pub h: Matrix,
    pub target: Matrix,
}

impl Augmented {
    /// The mean and variance of the target in `row`, given the first `known` rows.
    pub fn estimate(&self, y: &[Vec<f64>], row: usize, known: usize) -> (Vector, Vector) {
        let (mut f, mut g, mut h) = (self.f.clone(), self.g.clone(), self.h.clone());
        let (n, size) = (f.nrows(), self.target.nrows());
        let (mut x, mut p) = (Vector::zeros(n), Matrix::identity(n, n));
        for t in 0..known.max(row + 1) {
            (x, p) = (&f * x, &f * p * f.transpose() + &g * g.transpose());
            if t == row {
                // From here on the state carries a frozen copy of the target.
                let mut widen = Matrix::identity(n + size, n);
                widen.rows_mut(n, size).copy_from(&self.target);
                (x, p) = (&widen * x, &widen * p * widen.transpose());
                f = f.resize(n + size, n + size, 0.0);
                f.view_mut((n, n), (size, size)).fill_with_identity();
                (g, h) = (g.resize_vertically(n + size, 0.0), h.resize_horizontally(n + size, 0.0));
            }
            if t < known {
                let seen = &h * &p;
                let gain = (&seen * h.transpose()).lu().solve(&seen).unwrap().transpose();
                x += &gain * (Vector::from_fn(y.len(), |i, _| y[i][t]) - &h * &x);
                let kept = &p - &gain * seen;
                let joseph = &kept - &kept * h.transpose() * gain.transpose();
                p = (&joseph + joseph.transpose()) / 2.0;
            }
        }
        (x.rows(n, size).into(), p.diagonal().rows(n, size).into())
    }
}

pub fn read(json: &Value) -> Model {
    Model::from_json(&json.to_string()).unwrap_or_else(|error| panic!("{error}\n{json}"))
}

pub fn run(json: &Value, y: &[Vec<f64>]) -> Estimate {
    let result = estimate(&read(json), &Data::new(y.to_vec()), &Options::default());
    result.unwrap_or_else(|error| panic!("{error}\n{json}"))
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64, context: &dyn std::fmt::Display) {
    let is_near = (found - expected).abs() <= tolerance * (1.0 + expected.abs());
    assert!(is_near, "{found} is not {expected}: {context}");
}

/// Holds a model's estimates against the oracle, in a steady row and in the last rows. Two linear
/// filters that agree on white data agree on all data. False if the filter settles too slowly to tell.
pub fn agrees(json: &Value, oracle: &Augmented, draw: &mut Draw) -> bool {
    let designed = design(&read(json)).unwrap_or_else(|error| panic!("{error}\n{json}"));
    let slowest = designed.poles.first().map_or(0.0, |pole| pole.norm_sqr().sqrt());
    assert!(slowest < 1.0, "{json}");
    if slowest > 0.97 {
        return false;
    }
    let lag = json["lag"].as_i64().unwrap_or(0) as isize;
    // Modes that no noise drives are no poles, but the oracle has to forget them too.
    let steady = (-28.0 / slowest.max(0.85).ln()) as usize + lag.min(0).unsigned_abs();
    let rows = steady + lag.max(0) as usize + 2;
    let y = draw.series(oracle.h.nrows(), rows);
    let result = run(json, &y);
    let traces = ["x", "w", "v"].into_iter().filter_map(|name| result.series(name));
    let channels: Vec<_> = traces.flatten().collect();
    assert_eq!(channels.len(), oracle.target.nrows());

    let checked = if lag > 0 { vec![steady, rows - 2, rows - 1] } else { vec![steady] };
    for row in checked {
        let (mean, variance) = oracle.estimate(&y, row, rows.min((row + 1).saturating_add_signed(lag)));
        let context = format!("row {row} of {rows}\n{json}");
        channels.iter().zip(&mean).for_each(|(found, &mean)| assert_near(found[row], mean, 1e-7, &context));
        for (found, &variance) in result.variance().iter().zip(&variance) {
            assert!(found[row] >= 0.0);
            assert_near(found[row], variance, 1e-7, &context);
        }
    }
    true
}
