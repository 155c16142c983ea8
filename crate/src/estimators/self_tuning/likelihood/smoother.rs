//! Estimates of the signal at a fixed lag, under one set of parameters.

use super::filter::{GradientFilter, Prediction};
use super::system::{Structure, System};
use crate::{Matrix, Vector};

/// A row is final once its squared correlation with every state is below this.
const SETTLED: f64 = 1e-22;

/// The estimate of the signal in one row.
#[derive(Clone)]
pub(super) struct Pending {
    pub mean: Vec<f64>,
    pub variance: Vec<f64>,
    /// The covariance of the state's error with this one's, state by state. Empty once final.
    cross: Vec<f64>,
}

impl Pending {
    /// A row of which nothing is known, not even the unit.
    pub fn unknown(signals: usize) -> Self {
        Self { mean: vec![0.0; signals], variance: vec![0.0; signals], cross: Vec::new() }
    }

    /// The row that `belief` is about, before its measurement.
    pub fn new(belief: &Prediction, signals: usize) -> Self {
        let rows = || belief.covariance.chunks_exact(belief.mean.len());
        Self {
            mean: belief.mean[..signals].to_vec(),
            variance: rows().take(signals).enumerate().map(|(i, row)| row[i]).collect(),
            cross: rows().flat_map(|row| &row[..signals]).copied().collect(),
        }
    }

    pub fn settle(&mut self) {
        self.cross = Vec::new();
    }

    /// Takes in the row that `filter`, of one lane, has just taken. `joint` is room to work in.
    pub fn follow(&mut self, filter: &GradientFilter, joint: &mut Vec<f64>) {
        if self.cross.is_empty() {
            return;
        }
        let (signals, System { channels, states, .. }) = (self.mean.len(), &filter.system);
        joint.resize((channels + states) * signals, 0.0);
        filter.system.apply(&self.cross, signals, joint);
        for (k, correction) in filter.measured() {
            for i in 0..signals {
                let cross = joint[k * signals + i];
                let gain = cross / correction.variance[0];
                self.mean[i] += gain * correction.innovation[0];
                self.variance[i] = (self.variance[i] - gain * cross).max(0.0);
                (k + 1..channels + states).for_each(|j| joint[j * signals + i] -= correction.gain[j] * cross);
            }
        }
        self.cross.copy_from_slice(&joint[channels * signals..]);
        let is_small = |(at, cross): (usize, &f64)| {
            cross * cross <= SETTLED * self.variance[at % signals] * filter.variance(at / signals).abs()
        };
        if self.cross.iter().enumerate().all(is_small) {
            self.settle();
        }
    }
}

/// Carries a belief some rows ahead. Only the signal's own states matter for that.
pub(super) struct Forecast {
    /// The signal in the row ahead is `map · state`, and an error of `variance`.
    map: Matrix,
    variance: Vec<f64>,
}

impl Forecast {
    pub fn new(structure: &Structure, parameters: &Vector, rows: usize) -> Self {
        let (n, a, root) =
            (structure.signals(), structure.autoregression(parameters), structure.signal_root(parameters));
        let size = root.nrows();
        let transition =
            Matrix::from_fn(size, size, |i, j| if j < n { -a[i * n + j] } else { f64::from(j == i + n) });
        let mut forecast = Self { map: Matrix::identity(n, size), variance: vec![0.0; n] };
        for _ in 0..rows {
            let noise = &forecast.map * &root;
            (0..n).for_each(|i| forecast.variance[i] += noise.row(i).norm_squared());
            // An early guess may be unstable. Its forecast stops while it is still a number.
            if forecast.map.amax() < 1e60 {
                forecast.map *= &transition;
            }
        }
        forecast
    }

    pub fn from(&self, belief: &Prediction) -> Pending {
        let (size, states) = (self.map.ncols(), belief.mean.len());
        let spread = &self.map * Matrix::from_fn(size, size, |i, j| belief.covariance[i * states + j]);
        let variance = |(i, added): (usize, &f64)| added + spread.row(i).dot(&self.map.row(i)).max(0.0);
        Pending {
            mean: (&self.map * Vector::from_column_slice(&belief.mean[..size])).as_slice().to_vec(),
            variance: self.variance.iter().enumerate().map(variance).collect(),
            cross: Vec::new(),
        }
    }
}
