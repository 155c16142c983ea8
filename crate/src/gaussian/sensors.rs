//! What real sensors add to a step: angles that wrap, and deviations that change from row to row.

use super::{Gains, Measured, has};
use crate::linalg::Packed;

/// The whole turns in an angle.
pub(crate) fn turns(angle: f64, period: Option<f64>) -> f64 {
    period.map_or(0.0, |period| period * libm::round(angle / period))
}

impl Gains {
    /// Takes whole turns off the innovations of angles, and gives the channels that were measured. Each is
    /// wrapped around what the channels before it lead one to expect, so that two compasses reading 359° and
    /// 1° agree even on the first row. `seen` has the channels of earlier rows, and `residuals` is room to work in.
    pub fn wrap(
        &self,
        periods: &[Option<f64>],
        seen: Measured,
        innovations: &mut [f64],
        residuals: &mut Vec<f64>,
    ) -> Measured {
        let mut measured = 0;
        residuals.clear();
        for (j, (innovation, &period)) in innovations.iter_mut().zip(periods).enumerate() {
            let expected: f64 =
                residuals.iter().enumerate().map(|(i, residual)| self.coupling[(j, i)] * residual).sum();
            // With nothing known yet, the first reading stands as it is: 350° does not become −10°.
            if has(seen, j) || !has(self.fixing, j) {
                *innovation -= turns(*innovation - expected, period);
            }
            measured |= Measured::from(!innovation.is_nan()) << j;
            residuals.push(if innovation.is_nan() { 0.0 } else { *innovation - expected });
        }
        measured
    }
}

/// Gives each channel of a covariance its own deviation, where that is not NaN.
pub(crate) fn set_deviations(covariance: &mut Packed, deviations: &[f64]) {
    for (j, &sd) in deviations.iter().enumerate().filter(|(_, sd)| !sd.is_nan()) {
        // Scaling a row and its column keeps the correlations.
        let scale = if covariance[(j, j)] > 0.0 { sd / covariance[(j, j)].sqrt() } else { 0.0 };
        for i in 0..covariance.columns() {
            covariance[(i, j)] *= scale;
            covariance[(j, i)] = covariance[(i, j)];
        }
        covariance[(j, j)] = sd * sd;
    }
}
