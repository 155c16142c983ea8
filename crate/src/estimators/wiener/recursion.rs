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
//! lose every digit. `design` reports it, and a program of the published filter is made from it.

use super::hidden::accumulate;
use super::running::START_BEYOND;
use super::solution::Solution;
use crate::Result;
use crate::polynomial::{Budget, Polynomial, Realisation, Wide};
use serde::Serialize;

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
}

pub(super) fn rows(matrix: &Wide) -> Vec<Vec<f64>> {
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
        let Realisation { f, h, .. } = &problem.system;
        let (sizes, memory, delay) = (model.covariance.deviations(), model.memory, problem.delay as isize);
        // The row being estimated is `held` rows old, so ε(t+i) in the system's time is `age(i)` old.
        let held = problem.lag.max(0);
        let age = |i: isize| held - delay - i;

        let start = first_state(solution, budget)?;
        let (base, last) = (problem.horizon().min(-1), solution.last_gain());
        let (output, mut refinement) = predict(solution, (-1 - base) as usize, budget)?;
        refinement.extend(solution.gains(0, last, budget)?);

        Ok(Self {
            motion: rows(f),
            sensor: rows(h),
            correction: Taps::new(f.rows(), memory, corrections(solution), &sizes),
            wait: age(base) as usize,
            refinement: Taps::new(output.rows(), age(base - memory + 1), refinement, &sizes),
            output: rows(&output),
            lag: problem.lag,
            innovation_covariance: rows(&model.covariance),
            start: rows(&start),
            start_beyond: START_BEYOND,
        })
    }
}

/// ẑ(t + steps | t−1), as a weight on x̂(t | t−1) and weights on ε(t − memory), …, ε(t−1), which
/// bear on the noises in between.
pub(super) fn predict(solution: &Solution, steps: usize, budget: &mut Budget) -> Result<(Wide, Vec<Wide>)> {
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

/// M, from the oldest innovation on: s(t+1) takes ε(t), and the earlier innovations that bear on n(t).
fn corrections(solution: &Solution) -> Vec<Wide> {
    let earlier = solution.model.predictors().rev().map(|estimator| &solution.problem.system.g * estimator);
    earlier.chain([solution.predictor_gain()]).collect()
}

/// The regression of s on y, once s has run until it is stationary or all but infinitely vague.
pub(super) fn first_state(solution: &Solution, budget: &mut Budget) -> Result<Wide> {
    let (Realisation { f, h, .. }, model) = (&solution.problem.system, &solution.model);
    let n = f.rows();
    let drive =
        corrections(solution).iter().fold(Wide::zeros(n, n), |sum, m| &sum + &m.spread(&model.covariance));
    // A vaguer start is a nicety, and must not use up the work that the design still needs.
    let mut doublings = (budget.left() / 12.0 / (n * n * n) as f64) as usize;
    let spread = accumulate(f, drive, &mut |next| {
        doublings = doublings.saturating_sub(1);
        doublings > 0
            && (&h.spread(next) * &model.precision).diagonal().iter().all(|ratio| ratio.abs() < 1e22)
    });
    let precision =
        (&h.spread(&spread) + &model.covariance).inverse().ok_or_else(Realisation::out_of_range)?;
    Ok(&(&spread * &h.transposed()) * &precision)
}
