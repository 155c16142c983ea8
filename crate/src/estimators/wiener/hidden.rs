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

/// The errors e(t) of x̂(t | t−1) and ñ(t) of n̂(t | t−1) obey e(t+1) = (F − KH) e(t) + (G − KJ) ñ(t).
struct Errors {
    motion: Wide,
    drive: Wide,
    /// cov e
    covariance: Wide,
    /// E e(t) n(t+i)ᵀ, up to the first i at which it is zero.
    with_noise: Vec<Wide>,
}

impl Errors {
    /// `first` is the weight of ε(t) in the estimate of x(t), and `noise[i]` is E ñ(t) n(t+i)ᵀ.
    fn new(
        problem: &Problem,
        model: &InnovationModel,
        noise: &[Wide],
        first: &Wide,
        budget: &mut Budget,
    ) -> Result<Self> {
        let Realisation { f, g, h, j } = &problem.system;
        let (n, path) = (f.rows(), problem.size_path());
        budget.spend(path, &[noise.len(), n, g.columns(), n + g.columns()])?;
        let mut gain = f * first;
        model.add_estimator(&mut gain, g, 0);
        let (motion, drive) = (f - &(&gain * h), g - &(&gain * j));

        let mut with_noise = vec![Wide::zeros(n, g.columns()); noise.len()];
        for i in (1..noise.len()).rev() {
            with_noise[i - 1] = &(&motion * &with_noise[i]) + &(&drive * &noise[i]);
        }
        let cross = &(&motion * &with_noise[0]) * &drive.transposed();
        let forcing = &(&drive.spread(&noise[0]) + &cross) + &cross.transposed();
        let covariance = accumulate(&motion, forcing, &mut |_| budget.spend(path, &[3, n, n, n]).is_ok());
        budget.spend(path, &[0])?;
        Ok(Self { motion, drive, covariance, with_noise })
    }

    /// The weights of ε(t+i) = H e(t+i) + J ñ(t+i) in the estimate of x(t), for i below `count`.
    fn gains(&self, system: &Realisation, model: &InnovationModel, count: usize) -> Vec<Wide> {
        let [motion, drive, h, j] = [&self.motion, &self.drive, &system.h, &system.j].map(Wide::transposed);
        // E e(t) e(t+i)ᵀ
        let mut with_error = self.covariance.clone();
        let mut gains: Vec<Wide> = Vec::new();
        for i in 0..count {
            // E e(t) ñ(t+i)ᵀ: the innovations in between have told something of n(t+i).
            let mut with_noise = self.with_noise[i.min(self.with_noise.len() - 1)].clone();
            for (gain, estimator) in gains.iter().rev().zip(model.predictors()) {
                with_noise.subtract_product(&(gain * &model.covariance), &estimator.transposed());
            }
            gains.push(&(&(&with_error * &h) + &(&with_noise * &j)) * &model.precision);
            with_error = &(&with_error * &motion) + &(&with_noise * &drive);
        }
        gains
    }
}

/// The weights of ε(t), ε(t+1), … in the estimate of x(t), and the error covariance of ẑ(t | t−1).
/// `first` is the weight of ε(t) as far as (13) gives it.
pub(super) fn complete(
    problem: &Problem,
    model: &InnovationModel,
    first: &Wide,
    count: usize,
    budget: &mut Budget,
) -> Result<(Vec<Wide>, Wide)> {
    let (system, memory, m) = (&problem.system, model.memory as usize, model.outputs());
    let (n, noises) = (system.f.rows(), problem.noise.size());
    budget.spend(problem.size_path(), &[memory + 1, memory + 32, noises, noises, m])?;
    budget.spend(problem.size_path(), &[n, n, n + m, m])?;
    let moments = problem.noise.one_sided().transposed().terms;
    let unexplained = |(i, mut moment): (usize, Wide)| {
        for (near, far) in model.predictors().zip(model.predictors().skip(i)) {
            moment.subtract_product(&(near * &model.covariance), &far.transposed());
        }
        moment
    };
    let noise: Vec<_> = moments.into_iter().enumerate().map(unexplained).collect();

    // The first pass finds the weights of the hidden modes, and the second their errors. A third
    // must then change nothing, and the innovations must be those that the factorisation found.
    let mut errors = Errors::new(problem, model, &noise, first, budget)?;
    let mut earlier = Vec::new();
    for _ in 0..2 {
        earlier = errors.covariance.diagonal();
        errors = Errors::new(problem, model, &noise, &errors.gains(system, model, 1)[0], budget)?;
    }
    let cross = &errors.with_noise[0];
    let joint = errors.covariance.beside(cross).above(&cross.transposed().beside(&noise[0]));
    let excess = &system.h.beside(&system.j).spread(&joint) - &model.covariance;
    let floors = model.imperceptible(system, n);
    let variances = errors.covariance.diagonal();
    let is_settled =
        (0..n).all(|i| (variances[i] - earlier[i]).abs() <= 1e-9 * variances[i].abs() + floors[i]);
    if !(is_settled && (&excess * &model.precision).diagonal().iter().all(|share| share.abs() <= 1e-9)) {
        return Err(problem.barely_observable());
    }
    budget.spend(problem.reach_path(), &[count, n, n * n + (memory + 2) * (noises + m) * m + n * noises])?;
    Ok((errors.gains(system, model, count), problem.from_state.beside(&problem.from_noise).spread(&joint)))
}
