//! What the covariance recursion finds for one row.

use crate::linalg::{ANY, Panel, even, fixed_or};

/// The channels that were measured in a row, one bit each.
pub(super) type Measured = u128;

#[inline(always)]
pub(super) fn has(measured: Measured, channel: usize) -> bool {
    measured >> channel & 1 == 1
}

/// The channels are taken in turn. With the innovation's covariance S = U diag(s) Uᵀ, the residuals
/// e = U⁻¹ν are independent, and x̂ = x̂⁻ + K e. A channel that is missing, or that tells nothing
/// new, has zeros in `weight`, and in its columns of `gain` and `coupling`.
#[derive(Clone)]
pub(super) struct Gains {
    /// P after the correction.
    pub covariance: Panel,
    /// S, of all channels.
    pub innovation_covariance: Panel,
    /// K.
    pub gain: Panel,
    /// U, below its diagonal.
    pub coupling: Panel,
    /// 1 / s, as a column.
    pub weight: Panel,
}

impl Gains {
    pub fn new(states: usize, channels: usize) -> Self {
        Self {
            covariance: Panel::zeros(states, states),
            innovation_covariance: Panel::zeros(channels, channels),
            gain: Panel::zeros(states, channels),
            coupling: Panel::zeros(channels, channels),
            weight: Panel::zeros(channels, 1),
        }
    }

    /// Turns the innovations ν, NaN where missing, into the residuals e.
    #[inline(always)]
    pub fn decorrelate<const M: usize>(&self, innovation: &[f64], residual: &mut Panel) {
        let m = fixed_or(M, self.gain.columns());
        let (coupling, residual) = (&self.coupling.values()[..even(m) * m], &mut residual.values_mut()[..m]);
        for (i, &value) in innovation[..m].iter().enumerate() {
            let start = if value.is_nan() { 0.0 } else { value };
            residual[i] = (0..i).fold(start, |rest, j| rest - coupling[j * even(m) + i] * residual[j]);
        }
    }

    /// U⁻¹ times a matrix with a row for each channel.
    pub fn decorrelated(&self, matrix: &Panel) -> Panel {
        let mut result = Panel::zeros(matrix.rows(), matrix.columns());
        let mut residual = Panel::zeros(matrix.rows(), 1);
        for (j, column) in matrix.values().chunks(matrix.rows()).enumerate() {
            self.decorrelate::<ANY>(column, &mut residual);
            result.copy_block((0, j), &residual, (0, 0));
        }
        result
    }

    /// K U⁻¹: the gain that multiplies the innovations themselves.
    pub fn innovation_gain(&self) -> Panel {
        self.gain.times(&self.decorrelated(&Panel::identity(self.gain.columns())))
    }
}
