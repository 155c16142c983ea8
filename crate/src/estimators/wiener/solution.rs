//! Solves a problem: the weight Λᵢ of each innovation ε(t+i) in the estimate of z(t).
//! The estimate at lag N is the sum of the terms up to i = N, so one design serves every lag.

use super::formula::Formula;
use super::innovation::{self, InnovationModel};
use super::{Origin, Problem, hidden};
use crate::polynomial::{Budget, Polynomial, Realisation, Staircase, Wide};
use crate::{Cause, Result};

pub(super) struct Solution<'a> {
    pub problem: &'a Problem,
    pub model: InnovationModel,
    /// F among the modes that the outputs do not show.
    pub hidden_modes: Wide,
    /// The weights of ε(t), ε(t+1), … in the estimate of the state.
    ahead: Vec<Wide>,
    /// The error covariance of ẑ(t | t−1).
    pub predicted: Wide,
}

/// The staircase of the problem's system, and the formula for what it shows of the state.
pub(super) fn observe(problem: &Problem, budget: &mut Budget) -> Result<(Staircase, Formula)> {
    let system = &problem.system;
    system.pay_for_staircases(problem.size_path(), budget)?;
    let sizes = problem.output_sizes();
    if !sizes.iter().all(|size| (1e-130..1e130).contains(size)) {
        return Err(Realisation::out_of_range());
    }
    let stairs = Staircase::new(&system.f, &system.h, &sizes, None, Realisation::TOLERANCE);
    let left_inverse = stairs.left_inverse();
    let (count, (n, m)) = (left_inverse.terms.len() + 1, left_inverse.shape());
    budget.spend(problem.size_path(), &[count, count + n, n, m + problem.noise.size()])?;
    Ok((stairs, Formula::of_state(system, left_inverse)))
}

/// Nearly parallel sensors give the coprime A huge coefficients, as it reads states from their
/// small difference. This A, of degree n, and its formula for the state use the pseudo-inverse (14)
/// over n steps instead. They have the smallest coefficients, and their extra roots are stable.
fn least_squares(problem: &Problem, budget: &mut Budget) -> Option<(Polynomial, Formula)> {
    let (system, sizes) = (&problem.system, problem.output_sizes());
    let (m, n) = (system.h.rows(), system.f.rows());
    budget.spend("model", &[6 * n, n, n, m + problem.noise.size()]).ok()?;
    let weight = Wide::from_fn(m, m, &|i, j| if i == j { sizes[i].powi(-2) } else { 0.0 }.into());
    let (mut seen, mut information, mut blocks) = (system.h.clone(), Wide::zeros(n, n), Vec::new());
    for i in 0..n {
        blocks.push(&seen.transposed() * &weight);
        information.add_product(&blocks[i], &seen);
        seen = &seen * &system.f;
    }
    let root = information.cholesky()?;
    let backward = root.substitute(&Wide::identity(n)).transposed();
    let left_inverse = Polynomial { terms: blocks }.map(&|block| &backward * &root.substitute(block));
    // y(t+n) = HFⁿ x(t) + noises
    let term = |i| if i == 0 { Wide::identity(m) } else { -&(&seen * &left_inverse.terms[n - i]) };
    Some((Polynomial::from_fn(n + 1, &term), Formula::of_state(system, left_inverse)))
}

impl<'a> Solution<'a> {
    pub fn new(problem: &'a Problem, budget: &mut Budget) -> Result<Self> {
        let (stairs, state) = observe(problem, budget)?;
        let (_, hidden_modes) = stairs.hidden();
        let is_observable = hidden_modes.rows() == 0;
        let may_hide = matches!(problem.origin, Origin::Deconvolution { .. });
        if !(is_observable || may_hide && hidden::dies_away(&hidden_modes, problem.size_path(), budget)?) {
            return Err(problem.unobservable(stairs.rank()));
        }

        let a = innovation::denominator(problem, &stairs, budget)?;
        match Self::with_denominator(problem, a, &state, &hidden_modes, budget) {
            Err(error)
                if error.cause == Cause::Unsolvable && is_observable && problem.system.h.rows() > 1 =>
            {
                let (a, state) = least_squares(problem, budget).ok_or(error)?;
                Self::with_denominator(problem, a, &state, &hidden_modes, budget)
            }
            solved => solved,
        }
    }

    fn with_denominator(
        problem: &'a Problem,
        a: Polynomial,
        state: &Formula,
        hidden_modes: &Wide,
        budget: &mut Budget,
    ) -> Result<Self> {
        let factor = innovation::factorise(problem, &a, budget)?;
        let span = state.span() as usize;
        let model = InnovationModel::new(problem, a, factor, span.max(problem.lag.max(0) as usize), budget)?;
        let prediction = model.a.expansion(&model.d, span);
        let count = problem.horizon().min(model.reach() + state.span()).max(0) as usize + 1;

        let (n, noises, m) = (problem.system.f.rows(), problem.noise.size(), model.outputs());
        // The variances of (13) grow with the square of its span, and a long one is seldom accurate.
        let [steps, lags] =
            [model.memory as usize + 2 * span, problem.noise.moments.len()].map(|count| count as f64);
        let work = (2 * n) as f64
            * (steps * (m * (span * noises + n)) as f64 + lags * (span * noises * (noises + n)) as f64);
        let is_tried = hidden_modes.rows() == 0 && work < budget.left() / 2.0;
        budget.spend(problem.size_path(), &[if is_tried { work as usize } else { 0 }])?;
        let (ahead, predicted) = if is_tried && is_accurate(problem, &model, state)? {
            budget.spend(problem.reach_path(), &[count, span, n, noises, m])?;
            let target = state.combined(&problem.from_state, &problem.from_noise);
            let awaited = |i| target.gain(&model, &prediction, i).spread(&model.covariance);
            let settled = target.settled_covariance(&model, &problem.noise);
            let ahead = (0..count as isize).map(|i| state.gain(&model, &prediction, i)).collect();
            (ahead, (0..state.span()).fold(settled, |sum, i| &sum + &awaited(i)))
        } else {
            hidden::complete(problem, &model, &state.gain(&model, &prediction, 0), count, budget)?
        };
        Ok(Self { problem, model, hidden_modes: hidden_modes.clone(), ahead, predicted })
    }

    /// The last i whose Λᵢ is within the lag, and not negligible.
    pub fn last_gain(&self) -> isize {
        self.problem.horizon().min(self.ahead.len() as isize - 1)
    }

    /// From the state's weight of ε(t+i), that of ε(t+i−1), since x(t+1) = F x(t) + G n(t).
    fn step_back(&self, gain: &Wide, i: isize) -> Wide {
        let mut earlier = &self.problem.system.f * gain;
        self.model.add_estimator(&mut earlier, &self.problem.system.g, i);
        earlier
    }

    /// The weight of ε(t) in x̂(t+1 | t).
    pub fn predictor_gain(&self) -> Wide {
        self.step_back(&self.ahead[0], 0)
    }

    /// Λᵢ for i from `first` to `last`, which is at most [`last_gain`](Self::last_gain) or −1.
    pub fn gains(&self, first: isize, last: isize, budget: &mut Budget) -> Result<Vec<Wide>> {
        let (n, count) = (self.problem.system.f.rows(), (last.max(0) - first + 1).max(0) as usize);
        budget.spend(self.problem.reach_path(), &[count, 3 * n + 32, n, self.model.outputs()])?;
        let mut gains = Vec::new();
        let mut state = self.ahead[0].clone();
        for i in (first..=last.max(0)).rev() {
            state = if i >= 0 { self.ahead[i as usize].clone() } else { self.step_back(&state, i + 1) };
            // Subnormal numbers are slow, and may never decay to zero.
            if state.is_within(&|_, _| 1e-270) {
                state = state.scaled(0.0.into());
            }
            if i <= last {
                let mut gain = &self.problem.from_state * &state;
                self.model.add_estimator(&mut gain, &self.problem.from_noise, i);
                gains.push(gain);
            }
        }
        gains.reverse();
        Ok(gains)
    }

    /// The error covariance at the problem's lag: each innovation removes Λᵢ Q_ε Λᵢᵀ from it.
    pub fn covariance(&self, budget: &mut Budget) -> Result<Wide> {
        let (last, mut covariance) = (self.last_gain(), self.predicted.clone());
        for gain in self.gains(0, last, budget)? {
            covariance.subtract_product(&(&gain * &self.model.covariance), &gain.transposed());
        }
        for gain in self.gains(last + 1, -1, budget)? {
            covariance.add_product(&(&gain * &self.model.covariance), &gain.transposed());
        }
        if !covariance.is_finite() {
            return Err(refusal!(
                self.problem.reach_path(),
                Range,
                "The model is unstable, and the error of predicting it this far ahead overflows. Bring {path} nearer to 0.",
                "模型不稳定，如此远的预报其误差会溢出。请使 {path} 更接近 0。"
            ));
        }
        // What is known exactly comes out as rounding of either sign.
        let (variances, size) = (covariance.diagonal(), covariance.rows());
        Ok(Wide::from_fn(size, size, &|i, j| match variances[i] > 0.0 && variances[j] > 0.0 {
            true => covariance[(i.min(j), i.max(j))],
            false => 0.0.into(),
        }))
    }
}

/// Whether rounding has spared (13). The variance that it finds for a quantity that is exactly zero
/// shows how large its errors are.
fn is_accurate(problem: &Problem, model: &InnovationModel, state: &Formula) -> Result<bool> {
    let (system, noise) = (&problem.system, &problem.noise);
    let errors = state.defect(system)?.settled_covariance(model, noise).diagonal();
    let variances = state.settled_covariance(model, noise).diagonal();
    let floors = model.imperceptible(system, state.span() as usize);
    Ok((0..errors.len()).all(|i| errors[i].abs() <= 1e-10 * variances[i] + floors[i]))
}
