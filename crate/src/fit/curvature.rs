//! Standard errors from the curvature of the likelihood at its maximum.

use super::search::{Best, Cost};

/// The step of a second difference, in standard errors.
const STEP: f64 = 0.02;
/// A direction counts as flat if its standard error is this many times those of its coordinates.
const FLAT: f64 = 3000.0;

/// Directions from the maximum along which the errors are uncorrelated.
pub(super) struct Axes {
    /// Each is one standard error long, so their outer products sum to the inverse Hessian.
    curved: Vec<Vec<f64>>,
    /// Those along which the data decide nothing.
    flat: Vec<Vec<f64>>,
}

/// `point + factor · direction`
fn along(point: &[f64], factor: f64, direction: &[f64]) -> Vec<f64> {
    point.iter().zip(direction).map(|(start, step)| start + factor * step).collect()
}

impl Axes {
    /// Makes the coordinates conjugate one by one. Measuring each new direction afresh keeps the
    /// accuracy that inverting a numerical Hessian would lose to strong correlations.
    pub fn at(cost: Cost, best: &Best) -> Self {
        let bend = |factor: f64, direction: &[f64]| {
            cost(&along(&best.point, factor, direction)) + cost(&along(&best.point, -factor, direction))
                - 2.0 * best.value
        };
        let mut axes = Self { curved: Vec::new(), flat: Vec::new() };
        for index in 0..best.point.len() {
            let mut direction = vec![0.0; best.point.len()];
            direction[index] = best.scales[index];
            for axis in &axes.curved {
                let [sum, difference] = [1.0, -1.0].map(|sign| bend(STEP, &along(&direction, sign, axis)));
                let shared = (sum - difference) / (4.0 * STEP * STEP);
                if shared.is_finite() {
                    direction = along(&direction, -shared, axis);
                }
            }
            let (mut step, mut rise) = (STEP, bend(STEP, &direction));
            while rise.abs() < STEP * STEP / 8.0 && step < FLAT * STEP {
                step *= 2.0;
                rise = bend(step, &direction);
            }
            // Richardson's step removes the fourth power, which is all that a curved ridge has.
            let quadratic = (16.0 * rise - bend(2.0 * step, &direction)) / 12.0;
            if rise >= STEP * STEP / 8.0 && quadratic > 0.5 * rise {
                axes.curved.push(direction.iter().map(|entry| entry * step / quadratic.sqrt()).collect());
            } else {
                axes.flat.push(direction);
            }
        }
        axes
    }

    /// The standard errors of `entries`, a smooth function of the point; NaN for one that a flat direction moves.
    pub fn standard_errors(&self, best: &Best, entries: &dyn Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
        let count = entries(&best.point).len();
        let squared_changes = |directions: &[Vec<f64>]| {
            let mut sums = vec![0.0; count];
            for direction in directions {
                let [above, below] = [1e-4, -1e-4].map(|step| entries(&along(&best.point, step, direction)));
                for (index, sum) in sums.iter_mut().enumerate() {
                    *sum += ((above[index] - below[index]) / 2e-4).powi(2);
                }
            }
            sums
        };
        let (variances, drifts) = (squared_changes(&self.curved), squared_changes(&self.flat));
        let error = |(variance, drift): (&f64, f64)| {
            if drift <= 1e-4 * variance { variance.sqrt() } else { f64::NAN }
        };
        variances.iter().zip(drifts).map(error).collect()
    }
}
