//! Estimates of modes that the outputs do not show, or show too faintly for (13).
//!
//! The innovation model still fixes the predictor of the outputs. The errors of that predictor obey
//! a linear equation, and projecting the hidden modes on the innovations takes only their covariance.

use super::Problem;
use super::innovation::InnovationModel;
use crate::Result;
use crate::polynomial::{Budget, Realisation, Wide};

/// As in the spectral factorisation, a mode within about 1e-7 of the unit circle counts as on it.
const SQUARINGS: usize = 30;

/// Whether the powers of a matrix, in scaled states, tend to zero.
pub(super) fn dies_away(f: &Wide, path: &str, budget: &mut Budget) -> Result<bool> {
    let mut power = f.clone();
    for _ in 0..SQUARINGS {
        if power.is_within(&|_, _| 1e-30) {
            return Ok(true);
        }
        budget.spend(path, &[f.rows(); 3])?;
        power = &power * &power;
    }
    Ok(false)
}

/// Σ Fⁱ W Fⁱᵀ over 1, 2, 4, … terms, until the sum stops changing or `accept` turns the next one down.
pub(super) fn accumulate(f: &Wide, mut sum: Wide, accept: &mut dyn FnMut(&Wide) -> bool) -> Wide {
    let mut power = f.clone();
    for _ in 0..80 {
        let rest = power.spread(&sum);
        let next = &sum + &rest;
        if !(next.is_finite() && accept(&next)) {
            break;
        }
        sum = next;
        let scale = sum.deviations();
        if rest.is_within(&|i, j| 1e-30 * scale[i] * scale[j]) {
            break;
        }
        power = &power * &power;
    }
    sum
}

/// For white noise: the weights of ε(t), ε(t+1), … in the estimate of x(t), and the error
/// covariance of x̂(t | t−1). `first` is the weight of ε(t) for the modes that the outputs show.
pub(super) fn complete(
    problem: &Problem,
    model: &InnovationModel,
    first: &Wide,
    count: usize,
    budget: &mut Budget,
) -> Result<(Vec<Wide>, Wide)> {
    let (Realisation { f, g, h, j }, noise) = (&problem.system, problem.noise.covariance());
    let (n, path) = (f.rows(), problem.size_path());
    let mut errors = |first: &Wide| {
        let mut gain = f * first;
        model.add_estimator(&mut gain, g, 0);
        let (motion, drive) = (f - &(&gain * h), g - &(&gain * j));
        let covariance =
            accumulate(&motion, drive.spread(noise), &mut |_| budget.spend(path, &[3, n, n, n]).is_ok());
        (motion, covariance)
    };
    let mut seen = &h.transposed() * &model.precision;
    let (_, partial) = errors(first);
    let (motion, covariance) = errors(&(&partial * &seen));
    budget.spend(path, &[0])?;

    // Any other predictor than the best would have larger innovations than the factorisation found.
    let excess = &(&h.spread(&covariance) + &j.spread(noise)) - &model.covariance;
    if !(&excess * &model.precision).diagonal().iter().all(|share| share.abs() <= 1e-9) {
        return Err(problem.barely_observable());
    }
    budget.spend(problem.reach_path(), &[2 * count, n, n, h.rows()])?;
    let backwards = motion.transposed();
    let gain = |_| {
        let gain = &covariance * &seen;
        seen = &backwards * &seen;
        gain
    };
    Ok(((0..count).map(gain).collect(), covariance))
}
