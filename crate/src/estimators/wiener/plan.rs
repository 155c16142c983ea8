//! From a solved problem to the form in which it is run.

use super::recursion::{first_state, predict, rows};
use super::running::{Cause, Form, Gain, Plan, Readout, Weights, trim};
use super::solution::Solution;
use super::{Origin, Problem};
use crate::gaussian::{Clock, automatic_start};
use crate::polynomial::{Budget, Realisation, Wide};
use crate::{Matrix, Result, linalg};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The share of the prediction's error below which the oldest weights of a smoother are dropped.
const FADED: f64 = 1e-13;
/// What cos(π/2) or sin(π) leave in a rotation.
const DUST: f64 = 4e-15;

/// A model's plan, made when it is first needed.
#[derive(Clone, Default)]
pub(crate) struct Planned(OnceLock<Result<Arc<Plan>>>);

impl std::fmt::Debug for Planned {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Planned")
    }
}

impl Planned {
    pub fn get(&self, plan: &dyn Fn() -> Result<Plan>) -> Result<Arc<Plan>> {
        self.0.get_or_init(|| plan().map(Arc::new)).clone()
    }
}

/// A readout in the design's own terms.
struct Part {
    names: (&'static str, Option<&'static str>),
    /// Its weights on x̂(t | t−1), and on ε(t−1), ε(t−2), ….
    from_state: Wide,
    from_past: Vec<Wide>,
    /// The weights of ε(t), ε(t+1), ….
    gains: Vec<Wide>,
    error: Wide,
    /// How many steps the system's time of this quantity lies behind its row.
    delay: usize,
}

impl Part {
    fn rows(&self, names: (&'static str, Option<&'static str>), range: Range<usize>) -> Self {
        let take = |matrix: &Wide| matrix.block(range.clone(), 0..matrix.columns());
        Self {
            names,
            from_state: take(&self.from_state),
            from_past: self.from_past.iter().map(take).collect(),
            gains: self.gains.iter().map(take).collect(),
            error: self.error.block(range.clone(), range.clone()),
            delay: self.delay,
        }
    }
}

const X: (&str, Option<&str>) = ("x", Some("variance"));
const SIGNAL: (&str, Option<&str>) = ("signal", Some("signalVariance"));

/// The problem's target at that horizon.
fn target(solution: &Solution, horizon: isize, error: Wide, budget: &mut Budget) -> Result<Part> {
    let (from_state, mut from_past) = predict(solution, (-1 - horizon.min(-1)) as usize, budget)?;
    from_past.reverse();
    let gains = if horizon < 0 { Vec::new() } else { solution.gains(0, solution.last_gain(), budget)? };
    Ok(Part { names: X, from_state, from_past, gains, error, delay: solution.problem.delay })
}

/// Some of the noises, by (8).
fn noise(solution: &Solution, name: &'static str, range: Range<usize>, delay: usize) -> Part {
    let Solution { problem, model, .. } = solution;
    let (size, horizon) = (range.len(), problem.lag - delay as isize);
    let estimator = |i| model.estimator(i).map(|weights| weights.block(range.clone(), 0..model.outputs()));
    Part {
        names: (name, None),
        from_state: Wide::zeros(size, problem.system.f.rows()),
        from_past: (-model.memory..=horizon.min(-1)).rev().map_while(estimator).collect(),
        gains: (0..=horizon).map_while(estimator).collect(),
        error: problem.noise.covariance().block(range.clone(), range.clone()),
        delay,
    }
}

/// H x = y − v, from the estimator of v. For a predictor this gives one step ahead.
fn without_noise(solution: &Solution, v: &Part) -> Part {
    let (model, mut gains) = (&solution.model, v.gains.iter().map(|gain| -gain).collect::<Vec<_>>());
    let error = match gains.first_mut() {
        Some(first) => {
            *first = &*first + &Wide::identity(model.outputs());
            v.gains.iter().fold(v.error.clone(), |rest, gain| &rest - &gain.spread(&model.covariance))
        }
        None => {
            // The error is ε − v.
            let (m, mut shared) = (model.outputs(), Wide::zeros(model.outputs(), model.outputs()));
            let noises = solution.problem.noise.size();
            model.add_estimator(&mut shared, &Wide::zeros(m, noises - m).beside(&Wide::identity(m)), 0);
            let shared = &shared * &model.covariance;
            &(&(&model.covariance + &v.error) - &shared) - &shared.transposed()
        }
    };
    let from_state = solution.problem.system.h.clone();
    Part { names: SIGNAL, from_state, from_past: Vec::new(), gains, error, delay: 0 }
}

/// Lays the design out on the state [x̂(t | t−1); e(t−1); e(t−2); …], where ε = `root` e.
struct Layout {
    root: Wide,
    lag: isize,
}

impl Layout {
    fn weights(&self, from_state: &Wide, from_past: &[Wide]) -> Vec<Weights> {
        let mut all = rows(from_state);
        for term in from_past {
            all.iter_mut().zip(rows(&(term * &self.root))).for_each(|(row, more)| row.extend(more));
        }
        all.iter().map(|row| Weights::new(row)).collect()
    }

    /// The readout, and what each channel of e holds of it.
    fn readout(&self, part: &Part) -> (Readout, Vec<Vec<f64>>) {
        let mut held = vec![Vec::new(); self.root.rows()];
        let mut variances = part.error.diagonal();
        for gain in &part.gains {
            for (held, column) in held.iter_mut().zip(rows(&(gain * &self.root).transposed())) {
                variances.iter_mut().zip(&column).for_each(|(variance, weight)| *variance += weight * weight);
                held.extend(column);
            }
        }
        let scales: Vec<_> = variances.iter().map(|variance| variance.abs().sqrt()).collect();
        held.iter_mut().for_each(|held| trim(held, &scales, FADED, 0));
        let horizon = self.lag - part.delay as isize;
        let readout = Readout {
            names: part.names,
            weights: self.weights(&part.from_state, &part.from_past),
            error: rows(&part.error).concat(),
            first_row: -(part.delay as isize) - 1 - horizon.min(-1),
            scales,
            horizon,
        };
        (readout, held)
    }
}

impl Plan {
    /// `size` is that of `x`. Any further rows of the problem's target are the readout `signal`.
    pub(crate) fn design(problem: &Problem, size: usize, is_published: bool) -> Result<Self> {
        let budget = &mut Budget::new();
        let solution = &Solution::new(problem, budget)?;
        let (model, Realisation { f, g, h, .. }) = (&solution.model, &problem.system);
        let (n, m, memory) = (f.rows(), model.outputs(), model.memory as usize);
        let layout = Layout {
            root: model.covariance.cholesky().ok_or_else(Realisation::out_of_range)?,
            lag: problem.lag,
        };

        let whole = target(solution, problem.horizon(), solution.covariance(budget)?, budget)?;
        let mut parts = vec![whole.rows(X, 0..size)];
        if let Origin::Wiener { process_noises } = problem.origin {
            // The design's noise is [w(t); v(t + delay)].
            let v = noise(solution, "v", process_noises..g.columns(), 0);
            let signal = without_noise(solution, &v);
            parts.extend([noise(solution, "w", 0..process_noises, problem.delay), v, signal]);
        } else if whole.error.rows() > size {
            parts.push(whole.rows(SIGNAL, size..whole.error.rows()));
        }
        let next = target(solution, -1, solution.predicted.clone(), budget)?.rows(X, 0..size);

        let line_width = if memory > 0 { m } else { 0 };
        let past: Vec<_> = model.predictors().map(|estimator| g * estimator).collect();
        let motion = without_dust(f);
        let mut motion_rows = layout.weights(&motion, &past);
        motion_rows.resize(n + line_width, Weights::new(&[]));
        let state_gains = rows(&(&solution.predictor_gain() * &layout.root).transposed());
        let gain = |(j, (seen, mut state)): (usize, (Vec<f64>, Vec<f64>))| {
            state.extend((0..memory * m).map(|i| f64::from(i == j)));
            Cause { seen, state, held: Vec::new() }
        };
        let mut form = Form {
            motion: motion_rows,
            line_width,
            scales: vec![0.0; n + memory * m],
            sensor: layout.weights(h, &[]),
            gains: rows(&layout.root.transposed())
                .into_iter()
                .zip(state_gains)
                .enumerate()
                .map(gain)
                .collect(),
            readouts: Vec::new(),
            next: Readout { horizon: -1, first_row: -(problem.delay as isize), ..layout.readout(&next).0 },
            start: Vec::new(),
            diffuse_start: Vec::new(),
            delay: problem.delay,
            lag: problem.lag,
            allowance: 1e6 + 40.0 * ((n + m) as f64).powi(3),
        };
        form.find_scales(&form.gains.clone());
        for part in &parts {
            let (readout, held) = layout.readout(part);
            form.readouts.push(readout);
            form.gains.iter_mut().zip(held).for_each(|(gain, held)| gain.held.push(held));
        }

        let gain = if is_published {
            Gain::Published(rows(&first_state(solution, budget)?))
        } else {
            find_start(&mut form, &motion.rounded());
            Gain::Optimal
        };
        Ok(Self { form, gain, steady_variance: parts[0].error.diagonal() })
    }
}

/// F with exact zeros where a rotation by a right or straight angle has them, so that they do not seem
/// to fix a diffuse state.
pub(crate) fn without_dust(f: &Wide) -> Wide {
    let is_dust = |i: usize, j: usize| f[(i, j)].value().abs() < DUST && !f[(i, j)].is_zero();
    Wide::from_fn(f.rows(), f.rows(), &|i, j| {
        if is_dust(i, j) && is_dust(j, i) { 0.0.into() } else { f[(i, j)] }
    })
}

/// The automatic start of a state that moves by `motion` under noise of that covariance: its finite and
/// its diffuse causes, padded with zeros to `size`.
pub(crate) fn start_causes(motion: &Matrix, noise: &Matrix, size: usize) -> [Vec<Cause>; 2] {
    let (covariance, diffuse) = automatic_start(motion, noise, Clock::Steps);
    [linalg::root(&covariance), diffuse].map(|columns| {
        let padded = |j| (0..size).map(|i| if i < columns.nrows() { columns[(i, j)] } else { 0.0 }).collect();
        (0..columns.ncols()).map(|j| Cause::of_state(padded(j))).collect()
    })
}

/// Before row 0, no innovation was measured. Those that the state still holds are causes of their own,
/// and all earlier ones have added up to the automatic start of x̂.
fn find_start(form: &mut Form, motion: &Matrix) {
    let (n, size, room) = (motion.nrows(), form.scales.len(), &mut Vec::new());
    let mut noises: Vec<_> = form.gains.iter().map(|gain| Cause::of_state(gain.state.clone())).collect();
    if size > n {
        let [_, diffuse] = start_causes(motion, &Matrix::zeros(n, n), size);
        // Each diffuse cause is 1 in a state in which the others are 0.
        let is_own = |j: usize, i: usize| {
            diffuse.iter().enumerate().all(|(k, cause)| cause.state[i] == f64::from(k == j))
        };
        let anchors: Vec<_> = (0..diffuse.len()).map(|j| (0..n).find(|&i| is_own(j, i))).collect();
        for _ in 0..(size - n) / noises.len() {
            for noise in &mut noises {
                // What lies along a diffuse cause adds nothing to it, and may grow without bound.
                for (cause, anchor) in diffuse.iter().zip(&anchors) {
                    noise.add(anchor.map_or(0.0, |i| -noise.state[i]), cause);
                }
                form.start.push(noise.clone());
                form.advance(noise, false, room);
            }
        }
    }
    let drive = Matrix::from_fn(n, noises.len(), |i, j| noises[j].state[i]);
    let [finite, diffuse] = start_causes(motion, &(&drive * drive.transpose()), size);
    form.start.extend(finite);
    form.diffuse_start = diffuse;
}
