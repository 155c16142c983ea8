//! What the covariance half of a step finds: all that the mean then needs.

use crate::linalg::{Packed, even};

/// The channels that were measured in a row, one bit each.
pub(crate) type Measured = u128;

#[inline(always)]
pub(crate) fn has(measured: Measured, channel: usize) -> bool {
    measured >> channel & 1 == 1
}

/// The channels are taken in turn. With the innovation's covariance S = U diag(s) Uᵀ, the residuals
/// e = U⁻¹ν are independent, and x̂ = x̂⁻ + K e. A channel that is missing, or that tells nothing
/// new, has zeros in `weight`, and in its columns of `gain` and `coupling`.
#[derive(Clone)]
pub(crate) struct Gains {
    /// P after the correction.
    pub covariance: Packed,
    /// S, of all channels.
    pub innovation_covariance: Packed,
    /// K.
    pub gain: Packed,
    /// U, below its diagonal.
    pub coupling: Packed,
    /// 1 / s, as a column.
    pub weight: Packed,
    /// The channels that fixed a diffuse state. Their s is infinite, so they have a gain but no weight.
    pub fixing: Measured,
}

persist!(Gains: covariance, innovation_covariance, gain, coupling, weight, fixing);

impl Gains {
    pub fn new(states: usize, channels: usize) -> Self {
        Self {
            covariance: Packed::zeros(states, states),
            innovation_covariance: Packed::zeros(channels, channels),
            gain: Packed::zeros(states, channels),
            coupling: Packed::zeros(channels, channels),
            weight: Packed::zeros(channels, 1),
            fixing: 0,
        }
    }

    /// Turns the innovations ν, NaN where missing, into the residuals e.
    #[inline(always)]
    pub fn decorrelate(&self, innovation: &[f64], residual: &mut Packed) {
        let m = self.gain.columns();
        let (coupling, residual) = (&self.coupling.values()[..even(m) * m], &mut residual.values_mut()[..m]);
        for (i, &value) in innovation[..m].iter().enumerate() {
            let start = if value.is_nan() { 0.0 } else { value };
            residual[i] = (0..i).fold(start, |rest, j| rest - coupling[j * even(m) + i] * residual[j]);
        }
    }

    /// U⁻¹ times a matrix with a row for each channel.
    pub fn decorrelated(&self, matrix: &Packed) -> Packed {
        let mut result = Packed::zeros(matrix.rows(), matrix.columns());
        let mut residual = Packed::zeros(matrix.rows(), 1);
        for (j, column) in matrix.values().chunks(matrix.rows()).enumerate() {
            self.decorrelate(column, &mut residual);
            result.copy_block((0, j), &residual, (0, 0));
        }
        result
    }

    /// Writes K U⁻¹: the gain that multiplies the innovations themselves.
    pub fn write_innovation_gain(&self, out: &mut Packed) {
        out.copy_from(&self.gain);
        for j in (0..out.columns()).rev() {
            for later in j + 1..out.columns() {
                (0..out.rows()).for_each(|i| out[(i, j)] -= out[(i, later)] * self.coupling[(later, j)]);
            }
        }
    }
}
