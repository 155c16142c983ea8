//! The recursion (17) in its form of lowest order, which is first order in the estimate:
//!
//! ```text
//! ε(t)   = y(t) − H s(t)
//! s(t+1) = F s(t) + M(q⁻¹) ε(t)
//! ẑ(r)   = C s(t+1−wait) + W(q⁻¹) ε(t),    r = t − max(lag, 0)
//! ```
//!
//! s(t) is x̂(t − delay | t − 1). This has the transfer function of (19) and (20), but their
//! determinant clusters the poles of all outputs in one polynomial, whose `f64` coefficients can
//! lose every digit.

use super::hidden::accumulate;
use super::solution::Solution;
use super::{Origin, Problem};
use crate::polynomial::{Budget, Polynomial, Realisation, Wide};
use crate::{Matrix, Result};
use serde::Serialize;
use std::sync::{Arc, OnceLock};

/// Weights on consecutive rows of a history.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Taps {
    /// How many rows before the latest the first weight applies.
    pub back: usize,
    /// For each result, its weights: channel by channel, from the oldest row on.
    pub weights: Vec<Vec<f64>>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Recursion {
    /// F
    pub motion: Vec<Vec<f64>>,
    /// H
    pub sensor: Vec<Vec<f64>>,
    /// M
    pub correction: Taps,
    /// C
    pub output: Vec<Vec<f64>>,
    pub wait: usize,
    /// W
    pub refinement: Taps,
    pub lag: isize,
    /// Q_ε
    pub innovation_covariance: Vec<Vec<f64>>,
    /// The expected s, given only the first sample of a system that has long been running.
    pub start: Vec<Vec<f64>>,
    /// A first sample beyond this many standard deviations of ε did not come from rest.
    pub start_beyond: f64,
    /// The estimators (8) of w and v.
    #[serde(skip)]
    pub noises: Vec<(&'static str, Taps)>,
    #[serde(skip)]
    pub covariance: Matrix,
    /// Entry i is a root of what the error covariance gains if the data end i rows after the row.
    #[serde(skip)]
    pub shortfalls: Vec<Matrix>,
}

/// A model's recursion, designed when it is first needed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Designed(OnceLock<Result<Arc<Recursion>>>);

impl Designed {
    pub fn get(&self, problem: &dyn Fn() -> Result<Problem>) -> Result<Arc<Recursion>> {
        let design = || {
            let (problem, budget) = (problem()?, &mut Budget::new());
            Ok(Arc::new(Recursion::new(&Solution::new(&problem, budget)?, budget)?))
        };
        self.0.get_or_init(design).clone()
    }
}

fn rows(matrix: &Wide) -> Vec<Vec<f64>> {
    (0..matrix.rows()).map(|i| matrix.row(i).iter().map(|entry| entry.value()).collect()).collect()
}

impl Taps {
    /// From weights in the order of time, the first `back` rows old, on channels of these `sizes`.
    fn new(results: usize, back: isize, terms: Vec<Wide>, sizes: &[f64]) -> Self {
        let mut taps = Self { back: 0, weights: vec![Vec::new(); results] };
        if terms.iter().all(Wide::is_zero) {
            return taps;
        }
        let terms = Polynomial { terms }.cleaned(sizes, 1e-18).terms;
        let skipped = terms.iter().take_while(|term| term.is_zero()).count();
        taps.back = back as usize - skipped;
        for term in &terms[skipped..] {
            taps.weights.iter_mut().zip(rows(term)).for_each(|(weights, row)| weights.extend(row));
        }
        taps
    }
}

impl Recursion {
    pub(super) fn new(solution: &Solution, budget: &mut Budget) -> Result<Self> {
        let Solution { problem, model, .. } = solution;
        let Realisation { f, g, h, .. } = &problem.system;
        let (sizes, memory, delay) = (model.covariance.deviations(), model.memory, problem.delay as isize);
        // The row being estimated is `held` rows old, so ε(t+i) in the system's time is `age(i)` old.
        let held = problem.lag.max(0);
        let age = |i: isize| held - delay - i;
        let covariance = solution.covariance(budget)?.rounded();

        // s(t+1) takes ε(t), and the earlier innovations that bear on n(t).
        let mut corrections: Vec<_> = model.predictors().rev().map(|estimator| g * estimator).collect();
        corrections.push(solution.predictor_gain());
        let start = start(solution, &corrections, budget).ok_or_else(Realisation::out_of_range)?;

        let (base, last) = (problem.horizon().min(-1), solution.last_gain());
        let (output, mut refinement) = predict(solution, (-1 - base) as usize, budget)?;
        refinement.extend(solution.gains(0, last, budget)?);

        let mut noises = Vec::new();
        if let Origin::Wiener { process_noises } = problem.origin {
            // v(t) is in n(t − delay).
            for (name, part, shift) in
                [("w", 0..process_noises, 0), ("v", process_noises..g.columns(), delay)]
            {
                let known = (-memory..=problem.horizon() + shift).filter_map(|i| model.estimator(i));
                let terms = known.map(|estimator| estimator.block(part.clone(), 0..h.rows())).collect();
                noises.push((name, Taps::new(part.len(), age(-memory) + shift, terms, &sizes)));
            }
        }

        let root = model.covariance.cholesky().ok_or_else(Realisation::out_of_range)?;
        let missed = if held > 0 { solution.gains(1 - delay, last, budget)? } else { Vec::new() };
        Ok(Self {
            motion: rows(f),
            sensor: rows(h),
            correction: Taps::new(f.rows(), memory, corrections, &sizes),
            wait: age(base) as usize,
            refinement: Taps::new(output.rows(), age(base - memory + 1), refinement, &sizes),
            output: rows(&output),
            lag: problem.lag,
            innovation_covariance: rows(&model.covariance),
            start: rows(&start),
            start_beyond: 5.0,
            noises,
            covariance,
            shortfalls: missed.iter().map(|gain| (gain * &root).rounded()).collect(),
        })
    }
}

/// ẑ(t + steps | t−1), as a weight on x̂(t | t−1) and weights on ε(t − memory), …, ε(t−1), which
/// bear on the noises in between.
fn predict(solution: &Solution, steps: usize, budget: &mut Budget) -> Result<(Wide, Vec<Wide>)> {
    let Solution { problem, model, .. } = solution;
    let Realisation { f, g, .. } = &problem.system;
    let (n, memory, path) = (f.rows(), model.memory, problem.reach_path());
    let reached = steps.min(memory as usize);
    budget.spend(path, &[2 * (steps + 1).ilog2() as usize + reached, n, n, n + g.columns()])?;
    budget.spend(path, &[reached + 1, memory as usize, n, g.columns(), model.outputs()])?;

    let mut weights = vec![Wide::zeros(problem.from_state.rows(), model.outputs()); memory as usize];
    let mut add_noise = |weight: &Wide, ahead: usize| {
        for (sum, i) in weights.iter_mut().zip(-memory..) {
            model.add_estimator(sum, weight, i - ahead as isize);
        }
    };
    add_noise(&problem.from_noise, steps);
    let mut output = &problem.from_state * &f.power(steps - reached);
    for ahead in (0..reached).rev() {
        add_noise(&(&output * g), ahead);
        output = &output * f;
    }
    Ok((output, weights))
}

/// The regression of s on y, once s has run until it is stationary or all but infinitely vague.
fn start(solution: &Solution, corrections: &[Wide], budget: &mut Budget) -> Option<Wide> {
    let (Realisation { f, h, .. }, model) = (&solution.problem.system, &solution.model);
    let n = f.rows();
    let drive = corrections.iter().fold(Wide::zeros(n, n), |sum, m| &sum + &m.spread(&model.covariance));
    // A vaguer start is a nicety, and must not use up the work that the design still needs.
    let mut doublings = (budget.left() / 12.0 / (n * n * n) as f64) as usize;
    let spread = accumulate(f, drive, &mut |next| {
        doublings = doublings.saturating_sub(1);
        doublings > 0
            && (&h.spread(next) * &model.precision).diagonal().iter().all(|ratio| ratio.abs() < 1e22)
    });
    Some(&(&spread * &h.transposed()) * &(&h.spread(&spread) + &model.covariance).inverse()?)
}
