//! The covariance recursion as the textbook has it: fast, and trusted only within a band.

use super::gains::{Gains, Measured, has};
use super::system::{PLAIN_RANGE, System};
use crate::linalg::{Panel, Right, Start, even, fixed_or};

/// How far a variance may rise above its value at the start of a plain stretch.
const GROWTH: f64 = 1e3;
/// The ratio of the band's top to its bottom.
const BAND: f64 = 1e8;
/// Room that a plain stretch must have at its start, so that the forms do not alternate.
const MARGIN: f64 = 4.0;

#[derive(Clone)]
pub(super) struct Plain {
    /// P before the correction.
    pub predicted: Panel,
    /// P of the row before, once a step has succeeded.
    pub previous: Panel,
    scratch: Panel,
    /// P⁻Hᵀ and S, from which each channel in turn is eliminated.
    cross: Panel,
    remainder: Panel,
    ceiling: Vec<f64>,
}

impl Plain {
    pub fn new(states: usize, channels: usize) -> Self {
        Self {
            predicted: Panel::zeros(states, states),
            previous: Panel::zeros(states, states),
            scratch: Panel::zeros(states, states),
            cross: Panel::zeros(states, channels),
            remainder: Panel::zeros(channels, channels),
            ceiling: vec![0.0; states],
        }
    }

    /// Sets the band from a factored step, and says whether that step lay well inside it.
    /// `predicted` gives each state's variance, and the part that the states before it leave.
    pub fn admit(&mut self, system: &System, predicted: &[(f64, f64)], corrected: &Panel) -> bool {
        predicted.iter().enumerate().all(|(i, &(variance, own))| {
            self.ceiling[i] = (PLAIN_RANGE * own).min(GROWTH * variance);
            MARGIN * variance <= self.ceiling[i].min(system.sensor_ceiling[i])
                && MARGIN * self.ceiling[i] <= BAND * corrected[(i, i)]
        })
    }

    /// One row. Where a variance leaves the band it gives false, and leaves `gains.covariance` alone.
    #[inline(always)]
    pub fn step<const N: usize, const M: usize>(
        &mut self,
        system: &System,
        measured: Measured,
        gains: &mut Gains,
    ) -> bool {
        let (n, m) = (fixed_or(N, system.states), fixed_or(M, system.channels));
        let (f, h) = (&system.transition, &system.observation);

        // P⁻ = F P Fᵀ + G Q Gᵀ
        self.scratch.assign::<N, N, N>(Start::Zero, f, Right::Plain(&gains.covariance));
        self.predicted.assign::<N, N, N>(Start::AddTo(&system.process), &self.scratch, Right::Symmetric(f));

        // S = H P⁻ Hᵀ + R
        self.cross.assign::<N, N, M>(Start::Zero, &self.predicted, Right::Transposed(h));
        gains.innovation_covariance.assign::<M, N, M>(
            Start::AddTo(&system.sensor),
            h,
            Right::Plain(&self.cross),
        );

        // A missing channel gets the weight 0, not a branch: random gaps would defeat prediction.
        for j in 0..m {
            self.remainder.set_scaled_column::<M>(j, 1.0, &gains.innovation_covariance);
        }
        for j in 0..m {
            let inverse = 1.0 / self.remainder.values()[j * even(m) + j];
            let weight = if has(measured, j) { inverse } else { 0.0 };
            gains.weight.values_mut()[j] = weight;
            gains.gain.set_scaled_column::<N>(j, weight, &self.cross);
            gains.coupling.set_scaled_column::<M>(j, weight, &self.remainder);
            for i in j + 1..m {
                let factor = gains.coupling.values()[j * even(m) + i];
                self.cross.subtract_column::<N>(i, factor, j);
                self.remainder.subtract_column::<M>(i, factor, j);
            }
        }

        // P = P⁻ − K diag(s) Kᵀ
        self.previous.assign::<N, M, N>(
            Start::SubtractFrom(&self.predicted),
            &gains.gain,
            Right::Symmetric(&self.cross),
        );

        let variances = self.predicted.diagonal::<N>().zip(self.previous.diagonal::<N>());
        let ceilings = self.ceiling[..n].iter().zip(&system.sensor_ceiling[..n]);
        let in_band = variances.zip(ceilings).fold(true, |so_far, ((before, after), (&own, &sensor))| {
            so_far & (before <= own) & (before <= sensor) & (own <= BAND * after)
        });
        if in_band {
            std::mem::swap(&mut self.previous, &mut gains.covariance);
        }
        in_band
    }
}
