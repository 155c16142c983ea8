//! Minimises a negative log-likelihood from a start that may be wrong by many orders of magnitude.
//!
//! A cost that rises by ½ marks one standard error, so every tolerance here is free of units.

use super::family::Family;
use super::slopes::{Cost, Scaled, Slopes, Turned};
use basin::{Bfgs, FirstOrderState, Problem, Solver, State};
use std::cell::{Cell, RefCell};
use std::f64::consts::TAU;

/// A round that gains less than this has found nothing new.
const SETTLED: f64 = 1e-6;
/// Down to this slope, a forward difference with a shorter step serves as well, at half the price.
const ROUGH_SLOPE: f64 = 0.05;
/// A smaller slope is none.
const LEVEL_SLOPE: f64 = 1e-5;
/// A search that ends on a steeper slope has not found a minimum.
const SETTLED_SLOPE: f64 = 0.02;
/// A coordinate this many standard errors from its edge is taken to be at it.
const AT_EDGE: f64 = 0.05;
/// The scale of an angle that has little or no effect.
const LONGEST_TURN: f64 = 1.0;
/// These lie at 26%, 60%, 86%, 97% and 99.99% of a range.
const TRIED_ANGLES: [f64; 5] = [-0.5, 0.2, 0.8, 1.2, 1.55];
const MOST_ROUNDS: usize = 40;
/// A variance moves by a power of ten only if that gains this much.
const WORTH_A_DECADE: f64 = 1e-4;
/// A deviation of this many standard errors is known well.
const WELL_KNOWN: f64 = 5.0;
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
    cost: &'a dyn Cost,
    /// Sets of coordinates that scale some variances together. The first has them all.
    groups: &'a [Vec<usize>],
    /// The coordinates in which the cost repeats after a turn.
    angles: &'a [usize],
    best: Best,
    /// The end of an earlier search. Once this one is plainly on its way there, it stops.
    known: Option<&'a Best>,
    slopes: Slopes,
    /// Whether the last slopes came from rises.
    has_rises: Cell<bool>,
}

impl<'a> Search<'a> {
    fn new(cost: &'a dyn Cost, best: Best) -> Self {
        Self {
            cost,
            groups: &[],
            angles: &[],
            best,
            known: None,
            slopes: Slopes::Quick,
            has_rises: Cell::new(false),
        }
    }

    /// Searches from `start`, which `is_warm` if it is the end of a search much like this one.
    pub fn minimise(cost: &dyn Cost, family: &Family, start: &[f64], is_warm: bool) -> Best {
        let (groups, all) = (&family.groups(), &(0..start.len()).collect::<Vec<_>>());
        let angles = &family.angles();
        let (point, scales) = (start.to_vec(), vec![0.0; start.len()]);
        let best = Best { value: cost.at(start), point, scales, iterations: 0, has_settled: false };
        let fresh = Search { groups, angles, ..Search::new(cost, best) };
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
        if search.revive(family) {
            search.run(all);
        }
        search.reach_edges(family);
        search.best
    }

    /// Descends from the end of a search along `axes`, each one standard error long. Says whether that helped.
    pub fn refine(cost: &dyn Cost, family: &Family, best: &mut Best, axes: &[Vec<f64>]) -> bool {
        let (turned, size) = (Turned { cost, origin: &best.point, axes }, axes.len());
        let from = Best { point: vec![0.0; size], scales: vec![1.0; size], ..*best };
        let mut along = Search { slopes: Slopes::Fine, ..Search::new(&turned, from) };
        along.descend(&(0..size).collect::<Vec<_>>(), LEVEL_SLOPE);
        let end = Best { point: turned.point(&along.best.point), scales: best.scales.clone(), ..along.best };
        let mut search = Search::new(cost, end);
        search.reach_edges(family);
        let has_helped = search.best.value < best.value - 1e-8;
        if has_helped {
            *best = search.best;
        }
        has_helped
    }

    /// Once a part's variance is zero, its damping has no effect, and stays wherever it was. With another damping
    /// the part may be of use after all. Says whether one was found.
    fn revive(&mut self, family: &Family) -> bool {
        let (start, before) = (self.best.clone(), self.best.value);
        let owns = family.variances.iter().map(|(_, variance)| variance.own());
        let zeros: Vec<usize> =
            owns.filter(|&own| start.point[own].abs() < AT_EDGE * start.scales[own]).collect();
        for &index in
            self.angles.iter().filter(|&&index| !zeros.is_empty() && start.scales[index] == LONGEST_TURN)
        {
            for angle in TRIED_ANGLES {
                let mut trial = Search { best: start.clone(), ..self.clone() };
                let mut point = start.point.clone();
                point[index] = angle;
                zeros.iter().for_each(|&own| point[own] = 1e-3 * start.scales[own]);
                if trial.offer(&point, WORTH_A_DECADE) < before + WORTH_A_DECADE {
                    zeros.iter().for_each(|&own| _ = trial.walk(&[own], 10.0, 4));
                }
                if trial.best.value < self.best.value - SETTLED {
                    self.best = Best { has_settled: false, ..trial.best };
                }
            }
        }
        self.best.value < before
    }

    /// An entry whose best value is at its edge, as a variance of zero is, ends a hair's breadth from it.
    fn reach_edges(&mut self, family: &Family) {
        for (index, edge) in family.edges(&self.best.point) {
            let mut point = self.best.point.clone();
            if (std::mem::replace(&mut point[index], edge) - edge).abs() < AT_EDGE * self.best.scales[index] {
                self.offer(&point, 1e-7);
            }
        }
    }

    /// Moves the `moving` coordinates until a whole round gains nothing.
    fn run(&mut self, moving: &[usize]) {
        for _ in 0..MOST_ROUNDS {
            let (before, used) = (self.best.value, self.slopes);
            let Some(slope) = self.round(moving, LEVEL_SLOPE) else { return };
            if self.is_near_known(&self.best.point, self.best.value) {
                return;
            }
            let is_idle = before - self.best.value < SETTLED + 1e-13 * self.best.value.abs();
            self.slopes = match self.slopes {
                Slopes::Quick if is_idle || slope < ROUGH_SLOPE => Slopes::Fine,
                Slopes::Fine if is_idle && slope >= SETTLED_SLOPE => Slopes::Numerical,
                same => same,
            };
            if is_idle && (self.slopes == used || !self.has_rises.get()) {
                self.best.has_settled = slope < SETTLED_SLOPE;
                return;
            }
        }
    }

    /// Gives the steepest slope that is left, unless no valid point has been found.
    fn round(&mut self, moving: &[usize], enough: f64) -> Option<f64> {
        for &index in self.angles {
            // An angle that had no effect for a while can have run through so many turns that it has lost its digits.
            let angle = &mut self.best.point[index];
            *angle = if angle.abs() > TAU { libm::asin(libm::sin(*angle)) } else { *angle };
        }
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
        let value = self.cost.at(point);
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
                // At a minimum, a deviation that is known well is not out by a factor of ten.
                let is_known =
                    |&index: &usize| self.best.point[index].abs() > WELL_KNOWN * self.best.scales[index];
                if self.slopes == Slopes::Fine && group.iter().all(is_known) {
                    continue;
                }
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
        let (before, mut trial, mut idle, mut stride) = (self.best.value, self.best.point.clone(), 0, 1);
        for _ in 0..MOST_DECADES {
            for &index in group {
                (0..stride).for_each(|_| trial[index] *= factor);
            }
            let best = self.best.value;
            let value = self.offer(&trial, -WORTH_A_DECADE);
            idle = if self.best.value < best { 0 } else { idle + stride };
            if idle > patience || value > best + 1.0 {
                break;
            }
            // An effect grows a hundredfold with each power of ten, so those at which it is still too small are skipped.
            let effect = (value - best).abs() + 1e-14 * best.abs();
            stride = (2..=4)
                .rfind(|&decades| effect * 100f64.powi(decades as i32 - 1) < WORTH_A_DECADE)
                .unwrap_or(1);
        }
        self.best.value < before
    }

    /// Finds a step of one coordinate over which the cost bends by about 1. A lower point met on
    /// the way is taken, which also leads off a saddle such as H = 0.
    fn measure_scale(&mut self, index: usize) {
        let (centre, value) = (self.best.point.clone(), self.best.value);
        let known = [self.best.scales[index], 0.1 * centre[index].abs()].into_iter().find(|&step| step > 0.0);
        let longest = if self.angles.contains(&index) { LONGEST_TURN } else { f64::INFINITY };
        let first = known.unwrap_or(1e-3).min(longest);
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
            if bend < 0.1 && step < longest {
                short = step;
            } else {
                (long, self.best.scales[index]) = (step, step);
            }
            if (0.1..10.0).contains(&bend) || long < 2.0 * short || (step == longest && bend < 0.1) {
                break;
            }
            step = (step * (1.0 / bend.sqrt()).clamp(1e-3, 1e3)).min(longest);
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
        let scaled = Scaled {
            cost: self.cost,
            origin: &origin,
            scales: &scales,
            moving,
            last,
            is_steep,
            slopes: self.slopes,
            has_rises: &self.has_rises,
        };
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
        let end = scaled.point(state.param());
        self.offer(&end, 0.0);
        slope
    }
}
