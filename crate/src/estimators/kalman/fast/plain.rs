//! The covariance half of a step on P itself, as in `gaussian::textbook`: several times faster than on its root.
//!
//! P − K H P subtracts, and so loses digits where P⁻ is far larger than what is left. Each state's variance
//! therefore has a band in which that cannot happen, and a row that leaves it is done again on the root.

use crate::estimators::kalman::system::{Matrices, System};
use crate::gaussian::{Gains, Measured, has};
use crate::linalg::{Column, Packed, Right, Start, even};

/// A variance may be this many times the sensor's noise, and this many times the part of it that the other
/// states do not explain. A subtraction then loses at most five digits of sixteen.
const RANGE: f64 = 1e5;
/// How far a variance may rise above its value at the start of a plain stretch.
const GROWTH: f64 = 1e3;
/// The ratio of the band's top to its bottom.
const BAND: f64 = 1e8;
/// Room that a plain stretch must have at its start, so that the forms do not alternate.
const MARGIN: f64 = 4.0;

#[derive(Clone)]
pub(crate) struct Plain {
    /// P before the correction.
    pub predicted: Packed,
    /// P of the row before, once a step has succeeded.
    pub previous: Packed,
    pub scratch: Packed,
    /// P⁻Hᵀ and S, from which each channel in turn is eliminated.
    cross: Packed,
    remainder: Packed,
    ceiling: Vec<f64>,
}

persist!(Plain: predicted, ceiling);

/// Sets, for each state, the variance above which measuring it would cancel too many digits.
pub(crate) fn sensor_ceilings(now: &Matrices, ceilings: &mut [f64]) {
    let (r, root, channels) = (&now.sensor, &now.sensor_root, now.sensor.columns());
    // The least share of a sensor's noise that the sensors before it do not explain.
    let own_share = match root.columns() == channels {
        true => (0..channels).map(|j| root[(j, j)].powi(2) / r[(j, j)]).fold(1.0, f64::min),
        false => 0.0,
    };
    for (i, ceiling) in ceilings.iter_mut().enumerate() {
        let seen = (0..channels).map(|j| (j, now.observation[(j, i)])).filter(|&(_, h)| h != 0.0);
        *ceiling = seen.map(|(j, h)| RANGE * own_share * r[(j, j)] / (h * h)).fold(f64::INFINITY, f64::min);
    }
}

impl Plain {
    pub fn new(states: usize, channels: usize) -> Self {
        Self {
            predicted: Packed::zeros(states, states),
            previous: Packed::zeros(states, states),
            scratch: Packed::zeros(states, states),
            cross: Packed::zeros(states, channels),
            remainder: Packed::zeros(channels, channels),
            ceiling: vec![0.0; states],
        }
    }

    /// Sets the bands around a row that was just done on the square root, and says whether that row lay well
    /// inside them, so that plain rows may follow. `predicted` is that row's `SquareRoot::variances`.
    pub fn begin_stretch(&mut self, system: &System, predicted: &[(f64, f64)], corrected: &Packed) -> bool {
        predicted.iter().enumerate().all(|(i, &(variance, own))| {
            self.ceiling[i] = (RANGE * own).min(GROWTH * variance);
            MARGIN * variance <= self.ceiling[i].min(system.sensor_ceiling[i])
                && MARGIN * self.ceiling[i] <= BAND * corrected[(i, i)]
        })
    }

    /// Whether a state's variance lies in its band, before the correction and after it.
    fn is_in_band(&self, system: &System, state: usize, predicted: f64, corrected: f64) -> bool {
        let own = self.ceiling[state];
        (predicted <= own) & (predicted <= system.sensor_ceiling[state]) & (corrected >= own * (1.0 / BAND))
    }

    /// The bottoms and the tops of all bands.
    #[inline(always)]
    pub fn bands<const H: usize>(&self, system: &System) -> (Column<H>, Column<H>) {
        let [own, sensor] = [&self.ceiling, &system.sensor_ceiling].map(|ceilings| &ceilings[..2 * H]);
        // `f64::min` is a function call in wasm.
        let top = |i: usize| if own[i] < sensor[i] { own[i] } else { sensor[i] };
        (Column::from_entries(2 * H, |i| own[i]) * (1.0 / BAND), Column::from_entries(2 * H, top))
    }

    /// One row. Where a variance leaves the band it gives false, and leaves `gains.covariance` alone.
    #[inline(never)]
    pub fn step(&mut self, system: &System, measured: Measured, gains: &mut Gains) -> bool {
        let m = system.channels;
        let (f, h, q) = (&system.now.transition, &system.now.observation, &system.now.process);

        // P⁻ = F P Fᵀ + G Q Gᵀ
        if let Some(f) = &system.sparse_transition {
            f.congruence(q, &gains.covariance, &mut self.scratch, &mut self.predicted);
        } else {
            self.scratch.assign_any(Start::Zero, f, Right::Transposed(&gains.covariance));
            self.predicted.assign_any(Start::AddTo(q), &self.scratch, Right::Symmetric(f));
        }

        // S = H P⁻ Hᵀ + R
        match &system.sparse_observation {
            Some(h) => h.transposed_times(&self.predicted, &mut self.cross),
            None => self.cross.assign_any(Start::Zero, &self.predicted, Right::Transposed(h)),
        }
        gains.innovation_covariance.assign_any(
            Start::AddTo(&system.now.sensor),
            h,
            Right::Plain(&self.cross),
        );

        // The channels are eliminated in turn; a missing one has the weight 0.
        for j in 0..m {
            self.remainder.set_scaled_column(j, 1.0, &gains.innovation_covariance);
        }
        for j in 0..m {
            let inverse = 1.0 / self.remainder.values()[j * even(m) + j];
            let weight = if has(measured, j) { inverse } else { 0.0 };
            gains.weight.values_mut()[j] = weight;
            gains.gain.set_scaled_column(j, weight, &self.cross);
            gains.coupling.set_scaled_column(j, weight, &self.remainder);
            for i in j + 1..m {
                let factor = gains.coupling.values()[j * even(m) + i];
                self.cross.subtract_column(i, factor, j);
                self.remainder.subtract_column(i, factor, j);
            }
        }

        // P = P⁻ − K diag(s) Kᵀ
        self.previous.assign_any(
            Start::SubtractFrom(&self.predicted),
            &gains.gain,
            Right::Symmetric(&self.cross),
        );

        let variances = self.predicted.diagonal().zip(self.previous.diagonal());
        let in_band =
            variances.enumerate().all(|(i, (before, after))| self.is_in_band(system, i, before, after));
        if in_band {
            std::mem::swap(&mut self.previous, &mut gains.covariance);
        }
        in_band
    }
}
