//! A mean with its doubt, and the two steps of a filter on them.

use super::{Gains, Likelihood, Motion, Spread, SquareRoot};
use crate::linalg::{Packed, Right, Start};

/// What is known of a state. Call [`predict`](Self::predict) for every step, and wherever there is a
/// row of data, [`SquareRoot::correct`] on the doubt and then [`apply_gains`](Self::apply_gains).
#[derive(Clone)]
pub(crate) struct Belief {
    /// x̂, as a column.
    pub mean: Packed,
    pub doubt: SquareRoot,
    /// The gains of the last correction, and its residuals: the innovations, made independent.
    pub gains: Gains,
    pub residual: Packed,
    pub likelihood: Likelihood,
    /// x̂ after the last prediction.
    pub predicted: Packed,
}

persist!(Belief: mean, doubt, gains, residual, likelihood, predicted);

impl Belief {
    /// With `is_smoothing`, each row also finds its link to the row before, for a smoother.
    pub fn new(mean: &[f64], spread: Spread, channels: usize, is_smoothing: bool) -> Self {
        let states = spread.root.rows();
        let mut column = Packed::zeros(states, 1);
        column.values_mut()[..mean.len()].copy_from_slice(mean);
        let mut gains = Gains::new(states, channels);
        spread.write_covariance(&mut gains.covariance);
        Self {
            predicted: column.clone(),
            mean: column,
            doubt: SquareRoot::new(spread, is_smoothing),
            gains,
            residual: Packed::zeros(channels, 1),
            likelihood: Likelihood::new(),
        }
    }

    pub fn spread(&self) -> &Spread {
        &self.doubt.spread
    }

    /// x̂⁻ = F x̂ + `drive`, and P⁻ = F P Fᵀ + Q. The drive is B u, or for a nonlinear f, f(x̂) − F x̂.
    pub fn predict(&mut self, motion: Motion, drive: &Packed) {
        self.predicted.assign_any(Start::AddTo(drive), motion.transition, Right::Plain(&self.mean));
        self.mean.copy_from(&self.predicted);
        self.doubt.predict(motion);
    }

    /// x̂ = x̂⁻ + K e, with the gains as they stand.
    #[inline(always)]
    pub fn apply_gains(&mut self, innovation: &[f64]) {
        let m = self.gains.gain.columns();
        self.gains.decorrelate(innovation, &mut self.residual);
        self.mean.assign_any(Start::AddTo(&self.predicted), &self.gains.gain, Right::Plain(&self.residual));
        for (&residual, &weight) in self.residual.values()[..m].iter().zip(&self.gains.weight.values()[..m]) {
            self.likelihood.add(residual, weight);
        }
    }

    /// Of all measurements so far, with the 2π term.
    pub fn log_likelihood(&self) -> f64 {
        self.likelihood.total() + self.doubt.diffuse_log_likelihood
    }
}
