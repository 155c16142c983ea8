//! Standard errors from the curvature of the likelihood at its maximum.

use super::family::Family;
use super::search::{Best, Search};
use super::slopes::Cost;

/// The step of a second difference, in standard errors.
const STEP: f64 = 0.02;
/// A direction counts as flat if its standard error is this many times those of its coordinates.
const FLAT: f64 = 3000.0;
const WORTH_A_DESCENT: f64 = 1e-7;
const MOST_DESCENTS: usize = 4;

/// Directions from the maximum along which the errors are uncorrelated.
pub(super) struct Axes {
    /// Each is one standard error long, so their outer products sum to the inverse Hessian.
    curved: Vec<Vec<f64>>,
    /// Those along which the data decide nothing.
    flat: Vec<Vec<f64>>,
    /// What the cost would still lose at the bottom of its parabola.
    promise: f64,
}

/// `point + factor · direction`
fn along(point: &[f64], factor: f64, direction: &[f64]) -> Vec<f64> {
    point.iter().zip(direction).map(|(start, step)| start + factor * step).collect()
}

/// Takes from each of the `directions` what it shares with an axis, by the cost's mixed second difference.
fn make_conjugate(cost: &dyn Cost, point: &[f64], axis: &[f64], directions: &mut [Vec<f64>]) {
    let [ahead, behind] = [STEP, -STEP].map(|step| {
        let centre = along(point, step, axis);
        let near: Vec<_> =
            directions.iter().flat_map(|it| [STEP, -STEP].map(|step| along(&centre, step, it))).collect();
        // For a single direction, two costs are quicker.
        let rises = (directions.len() > 1).then(|| cost.rises(&centre, &near)).flatten();
        let across = |k: usize| {
            let exact =
                rises.as_ref().map(|rises| rises[2 * k] - rises[2 * k + 1]).filter(|rise| rise.is_finite());
            exact.unwrap_or_else(|| cost.at(&near[2 * k]) - cost.at(&near[2 * k + 1]))
        };
        (0..directions.len()).map(across).collect::<Vec<_>>()
    });
    for ((direction, ahead), behind) in directions.iter_mut().zip(ahead).zip(behind) {
        let shared = (ahead - behind) / (4.0 * STEP * STEP);
        if shared.is_finite() {
            *direction = along(direction, -shared, axis);
        }
    }
}

impl Axes {
    /// Makes the coordinates conjugate one by one. Measuring each new direction afresh keeps the
    /// accuracy that inverting a numerical Hessian would lose to strong correlations.
    pub fn at(cost: &dyn Cost, best: &Best) -> Self {
        // The second difference, and the first.
        let bend = |factor: f64, direction: &[f64]| {
            let [above, below] =
                [factor, -factor].map(|factor| cost.at(&along(&best.point, factor, direction)));
            (above + below - 2.0 * best.value, above - below)
        };
        let mut axes = Self { curved: Vec::new(), flat: Vec::new(), promise: 0.0 };
        let mut waiting = vec![vec![0.0; best.point.len()]; best.point.len()];
        waiting.iter_mut().enumerate().for_each(|(index, direction)| direction[index] = best.scales[index]);
        while !waiting.is_empty() {
            let direction = waiting.remove(0);
            let (mut step, (mut rise, mut tilt)) = (STEP, bend(STEP, &direction));
            while rise.abs() < STEP * STEP / 8.0 && step < FLAT * STEP {
                step *= 2.0;
                (rise, tilt) = bend(step, &direction);
            }
            // Richardson's step removes the fourth power, which is all that a curved ridge has.
            let far = bend(2.0 * step, &direction);
            let (quadratic, linear) = ((16.0 * rise - far.0) / 12.0, (8.0 * tilt - far.1) / 12.0);
            if rise >= STEP * STEP / 8.0 && quadratic > 0.5 * rise {
                let axis: Vec<f64> = direction.iter().map(|entry| entry * step / quadratic.sqrt()).collect();
                make_conjugate(cost, &best.point, &axis, &mut waiting);
                axes.curved.push(axis);
                axes.promise += 0.5 * linear * linear / quadratic;
            } else {
                axes.flat.push(direction);
            }
        }
        axes
    }

    /// Like [`at`](Self::at). Where the axes show that the search stopped short, as it can in a narrow valley, it
    /// goes on along them.
    pub fn at_bottom(cost: &dyn Cost, best: &mut Best, family: &Family) -> Self {
        let mut axes = Self::at(cost, best);
        for _ in 0..MOST_DESCENTS {
            if axes.promise < WORTH_A_DESCENT || !Search::refine(cost, family, best, &axes.curved) {
                break;
            }
            axes = Self::at(cost, best);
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
