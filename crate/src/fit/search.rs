//! Minimises a negative log-likelihood from a start that may be wrong by many orders of magnitude.
//!
//! A cost that rises by ½ marks one standard error, so every tolerance here is free of units.

use super::family::Family;
use basin::{Bfgs, CostFunction, FirstOrderState, Gradient, Problem, Solver, State};
use std::cell::{Cell, RefCell};
use std::convert::Infallible;

/// The cost of a point; infinite where the model is not valid.
pub(super) type Cost<'a> = &'a dyn Fn(&[f64]) -> f64;

/// A round that gains less than this has found nothing new.
const SETTLED: f64 = 1e-6;
/// The step of a central difference, in standard errors.
const DERIVATIVE_STEP: f64 = 2e-3;
/// Down to this slope, a forward difference with a shorter step serves as well, at half the price.
const ROUGH_SLOPE: f64 = 0.05;
const FORWARD_STEP: f64 = 1e-4;
/// A smaller slope is none.
const LEVEL_SLOPE: f64 = 1e-5;
const MOST_ROUNDS: usize = 40;
const MOST_SWEEPS: usize = 40;
/// Powers of ten across the range of a deviation whose square is finite.
const MOST_DECADES: usize = 300;
/// Powers of ten to raise a deviation by while it has no effect.
const PLATEAU_DECADES: usize = 30;

/// The best point so far.
#[derive(Clone)]
pub(super) struct Best {
    pub point: Vec<f64>,
    pub value: f64,
    /// About one standard error of each coordinate, with the others held.
    pub scales: Vec<f64>,
    pub iterations: usize,
    /// Whether the last round gained nothing, and left no slope.
    pub has_settled: bool,
}

#[derive(Clone)]
pub(super) struct Search<'a> {
    cost: Cost<'a>,
    /// Sets of coordinates that scale some variances together. The first has them all.
    groups: &'a [Vec<usize>],
    best: Best,
    /// The end of an earlier search. Once this one is plainly on its way there, it stops.
    known: Option<&'a Best>,
}

impl Search<'_> {
    /// Searches from `start`, which `is_warm` if it is the end of a search much like this one.
    pub fn minimise(cost: Cost, family: &Family, start: &[f64], is_warm: bool) -> Best {
        let (groups, all) = (&family.groups(), &(0..start.len()).collect::<Vec<_>>());
        let (point, scales) = (start.to_vec(), vec![0.0; start.len()]);
        let best = Best { value: cost(start), point, scales, iterations: 0, has_settled: false };
        let fresh = Search { cost, groups, best, known: None };
        let mut search = fresh.clone();
        search.run(all);
        // While the noise is far off, the other entries can be drawn to a poor local minimum. While
        // they are far off, so can the noise. Both orders are tried.
        if let Some(variances) = groups.first().filter(|group| !is_warm && group.len() < all.len()) {
            let mut staged = fresh;
            staged.round(variances, ROUGH_SLOPE);
            let mut staged = Search { known: Some(&search.best), ..staged };
            staged.run(all);
            if staged.best.value < search.best.value - SETTLED {
                search.best = staged.best;
            }
        }
        // An entry whose best value is at its edge, as a variance of zero is, ends a hair's breadth from it.
        for (index, edge) in family.edges(&search.best.point) {
            let mut point = search.best.point.clone();
            if (std::mem::replace(&mut point[index], edge) - edge).abs() < 0.05 * search.best.scales[index] {
                search.offer(&point, 1e-7);
            }
        }
        search.best
    }

    /// Moves the `moving` coordinates until a whole round gains nothing.
    fn run(&mut self, moving: &[usize]) {
        for _ in 0..MOST_ROUNDS {
            let before = self.best.value;
            let Some(slope) = self.round(moving, LEVEL_SLOPE) else { return };
            if self.is_near_known(&self.best.point, self.best.value) {
                return;
            }
            if before - self.best.value < SETTLED + 1e-13 * self.best.value.abs() {
                self.best.has_settled = slope < 0.02;
                return;
            }
        }
    }

    /// Gives the steepest slope that is left, unless no valid point has been found.
    fn round(&mut self, moving: &[usize], enough: f64) -> Option<f64> {
        self.scan(self.groups);
        self.best.value.is_finite().then(|| {
            moving.iter().for_each(|&index| self.measure_scale(index));
            self.descend(moving, enough)
        })
    }

    fn is_near_known(&self, point: &[f64], value: f64) -> bool {
        self.known.is_some_and(|known| {
            // The sign of a deviation means nothing.
            let is_near = |i: usize| (point[i].abs() - known.point[i].abs()).abs() < 2.0 * known.scales[i];
            known.has_settled && (0.0..0.5).contains(&(value - known.value)) && (0..point.len()).all(is_near)
        })
    }

    /// Moves to `point` if its cost is lower than the best plus `slack`. Gives its cost.
    fn offer(&mut self, point: &[f64], slack: f64) -> f64 {
        let value = (self.cost)(point);
        if value < self.best.value + slack {
            self.best.value = value;
            self.best.point.copy_from_slice(point);
        }
        value
    }

    /// Finds the order of magnitude of each variance. No derivative can: one that is far too small
    /// has no effect on the likelihood.
    fn scan(&mut self, groups: &[Vec<usize>]) {
        for _ in 0..MOST_SWEEPS {
            let before = self.best.value;
            for group in groups {
                if !self.walk(group, 10.0, PLATEAU_DECADES) {
                    self.walk(group, 0.1, 0);
                }
            }
            if !self.best.value.is_finite() || before - self.best.value < 0.5 {
                break;
            }
        }
    }

    /// Multiplies a group by `factor` for as long as that helps, and across `patience` steps that
    /// neither help nor harm. Says whether it helped.
    fn walk(&mut self, group: &[usize], factor: f64, patience: usize) -> bool {
        let (before, mut trial, mut idle) = (self.best.value, self.best.point.clone(), 0);
        for _ in 0..MOST_DECADES {
            for &index in group {
                trial[index] *= factor;
            }
            let best = self.best.value;
            let value = self.offer(&trial, -1e-4);
            idle = if self.best.value < best { 0 } else { idle + 1 };
            if idle > patience || value > best + 1.0 {
                break;
            }
        }
        self.best.value < before
    }

    /// Finds a step of one coordinate over which the cost bends by about 1. A lower point met on
    /// the way is taken, which also leads off a saddle such as H = 0.
    fn measure_scale(&mut self, index: usize) {
        let (centre, value) = (self.best.point.clone(), self.best.value);
        let known = [self.best.scales[index], 0.1 * centre[index].abs()].into_iter().find(|&step| step > 0.0);
        let first = known.unwrap_or(1e-3);
        let (mut step, mut short, mut long) = (first, 0.0, f64::INFINITY);
        // A coordinate that has no effect keeps its first step.
        self.best.scales[index] = first;
        for _ in 0..40 {
            let mut trial = centre.clone();
            let mut side = |sign: f64| {
                trial[index] = centre[index] + sign * step;
                self.offer(&trial, -SETTLED) - value
            };
            let bend = (side(1.0) + side(-1.0)).abs();
            // Far from the minimum the cost is huge, and its rounding would pass for a bend.
            let bend = bend / (1e-6 * value.abs()).max(1.0);
            if bend < 0.1 {
                short = step;
            } else {
                (long, self.best.scales[index]) = (step, step);
            }
            if (0.1..10.0).contains(&bend) || long < 2.0 * short {
                break;
            }
            step *= (1.0 / bend.sqrt()).clamp(1e-3, 1e3);
            if step <= short || step >= long {
                step = short.sqrt() * long.sqrt();
            }
        }
    }

    /// Runs BFGS in units of the scales, until the slope is `enough`. Gives the steepest slope that is left.
    fn descend(&mut self, moving: &[usize], enough: f64) -> f64 {
        let size = moving.len();
        let (origin, scales) = (self.best.point.clone(), self.best.scales.clone());
        let (last, is_steep) = (&RefCell::new((vec![0.0; size], self.best.value)), &Cell::new(false));
        let scaled = Scaled { cost: self.cost, origin: &origin, scales: &scales, moving, last, is_steep };
        let (mut problem, mut solver) = (Problem::new(scaled), Bfgs::<Vec<f64>>::new());
        let mut state = FirstOrderState::new(vec![0.0; size]);
        let Ok(_) = solver.init(&mut problem, &mut state);
        let (mut value, mut slope) = (f64::INFINITY, f64::INFINITY);
        // Stopping now and then lets the scales catch up with a point that has moved far.
        for _ in 0..20 + 5 * size {
            let Some((offset, reached, gradient)) = state.current() else { break };
            slope = gradient.iter().fold(0.0, |steepest, entry| entry.abs().max(steepest));
            let gain = std::mem::replace(&mut value, reached) - reached;
            if slope < enough || gain < 1e-11 || self.is_near_known(&scaled.point(offset), reached) {
                break;
            }
            is_steep.set(slope > ROUGH_SLOPE);
            let Ok(_) = solver.next_iter(&mut problem, &mut state);
            self.best.iterations += 1;
        }
        self.offer(&scaled.point(state.param()), 0.0);
        slope
    }
}

/// The cost of the `moving` coordinates around `origin`, in units of `scales`.
#[derive(Clone, Copy)]
struct Scaled<'a> {
    cost: Cost<'a>,
    origin: &'a [f64],
    scales: &'a [f64],
    moving: &'a [usize],
    /// The last offset whose cost was asked for, and that cost.
    last: &'a RefCell<(Vec<f64>, f64)>,
    is_steep: &'a Cell<bool>,
}

impl Scaled<'_> {
    fn point(&self, offset: &[f64]) -> Vec<f64> {
        let mut point = self.origin.to_vec();
        for (&index, offset) in self.moving.iter().zip(offset) {
            point[index] += self.scales[index] * offset;
        }
        point
    }

    fn at(&self, offset: &[f64]) -> f64 {
        (self.cost)(&self.point(offset))
    }

    fn remembered(&self, offset: &[f64]) -> f64 {
        if self.last.borrow().0 != offset {
            self.last.replace((offset.to_vec(), self.at(offset)));
        }
        self.last.borrow().1
    }
}

impl CostFunction for Scaled<'_> {
    type Param = Vec<f64>;
    type Output = f64;
    type Error = Infallible;

    fn cost(&self, offset: &Vec<f64>) -> Result<f64, Infallible> {
        Ok(self.remembered(offset))
    }
}

impl Gradient for Scaled<'_> {
    type Gradient = Vec<f64>;

    fn gradient(&self, offset: &Vec<f64>) -> Result<Vec<f64>, Infallible> {
        let mut trial = offset.clone();
        let slope = |index: usize| {
            if self.is_steep.get() {
                trial[index] += FORWARD_STEP;
                let slope = (self.at(&trial) - self.remembered(offset)) / FORWARD_STEP;
                trial[index] = offset[index];
                if slope.is_finite() {
                    return slope;
                }
            }
            let [above, below] = [DERIVATIVE_STEP, -DERIVATIVE_STEP].map(|step| {
                trial[index] = offset[index] + step;
                self.at(&trial)
            });
            trial[index] = offset[index];
            // At the edge of the valid models, only a slope that leads back inside counts.
            match (above.is_finite(), below.is_finite()) {
                (true, true) => (above - below) / (2.0 * DERIVATIVE_STEP),
                (true, false) => ((above - self.remembered(offset)) / DERIVATIVE_STEP).min(0.0),
                (false, true) => ((self.remembered(offset) - below) / DERIVATIVE_STEP).max(0.0),
                (false, false) => 0.0,
            }
        };
        Ok((0..offset.len()).map(slope).collect())
    }
}
