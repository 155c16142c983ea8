//! A shortcut to the likelihood where a sensor is exact, as in an ARMA model.
//!
//! The filter's covariance then shrinks towards zero without ever settling beside its own size, so every
//! row takes the dearest step. Beside the predicted covariance it soon does settle, and from there on the
//! likelihood needs the mean alone.

use super::filter::KalmanFilter;
use crate::Data;
use crate::linalg::Packed;
use std::ops::Range;

/// A change in one row of this share of the predicted covariance no longer moves the likelihood.
const SETTLED: f64 = 1e-13;

/// Whether the last row used every channel, and left the covariance as it was `before`.
pub(super) fn has_settled(filter: &KalmanFilter, before: &Packed) -> bool {
    let (gains, doubt) = (&filter.recursion.belief.gains, &filter.recursion.belief.doubt);
    let deviation = |state: usize| doubt.variances[state].0.sqrt();
    gains.weight.values()[..filter.system.channels].iter().all(|&weight| weight > 0.0)
        && !doubt.predicted.is_diffuse()
        && gains.covariance.is_near(before, |i, j| SETTLED * deviation(i) * deviation(j))
}

/// Takes `rows` with the gains as they stand, up to the first gap. Gives the row at which it stopped.
pub(super) fn run(filter: &mut KalmanFilter, data: &Data, rows: Range<usize>) -> usize {
    let (n, m) = (filter.system.true_states, filter.system.channels);
    let by_rows = |matrix: &Packed, height: usize| (0..height * n).map(|k| matrix[(k / n, k % n)]).collect();
    let now = &filter.system.now;
    let (f, h): (Vec<f64>, Vec<f64>) = (by_rows(&now.transition, n), by_rows(&now.observation, m));
    let dot = |row: &[f64], x: &[f64]| row.iter().zip(x).map(|(a, b)| a * b).sum::<f64>();
    let (mut predicted, mut t) = (vec![0.0; n], rows.start);
    while t < rows.end && data.y.iter().all(|channel| !channel[t].is_nan()) {
        if filter.input.rows() > 0 {
            filter.read_input(data, t);
        }
        let belief = &mut filter.recursion.belief;
        let mean = &mut belief.mean.values_mut()[..n];
        for ((entry, row), drive) in predicted.iter_mut().zip(f.chunks_exact(n)).zip(filter.drive.values()) {
            *entry = drive + dot(row, mean);
        }
        // A residual is an innovation less what the channels before it lead one to expect.
        let residuals = &mut belief.residual.values_mut()[..m];
        for (j, row) in h.chunks_exact(n).enumerate() {
            let expected: f64 = (0..j).map(|i| belief.gains.coupling[(j, i)] * residuals[i]).sum();
            residuals[j] = data.y[j][t] - dot(row, &predicted) - expected;
            belief.likelihood.add(residuals[j], belief.gains.weight[(j, 0)]);
        }
        for (i, entry) in mean.iter_mut().enumerate() {
            *entry = (0..m).fold(predicted[i], |sum, j| sum + belief.gains.gain[(i, j)] * residuals[j]);
        }
        t += 1;
    }
    filter.rows += t - rows.start;
    t
}
