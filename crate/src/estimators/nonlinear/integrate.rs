//! Solves dy/dt = g(t, y) by Dormand and Prince's Runge–Kutta pair of orders 5 and 4. The difference
//! between the two estimates each step's error, which sets the length of the next.

use crate::linalg::{Pair, even};

/// A stage's time within the step, and the weights of the stages before it.
type Stage<const KNOWN: usize> = (f64, [f64; KNOWN]);

/// The stages after the first. The last is taken at the step's result, so it is also the next step's first.
#[rustfmt::skip]
const STAGES: (Stage<1>, Stage<2>, Stage<3>, Stage<4>, Stage<5>, Stage<6>) = (
    (0.2, [0.2]),
    (0.3, [3.0 / 40.0, 9.0 / 40.0]),
    (0.8, [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0]),
    (8.0 / 9.0, [19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0]),
    (1.0, [9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0]),
    (1.0, [35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0]),
);
#[rustfmt::skip]
const ERROR: [f64; 7] = [71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -1.0 / 40.0];
/// After one in so many of the steps, each is made long enough to arrive within the limit, whatever its error.
const FREE_SHARE: usize = 5;
/// A forced step with this many times the error allowed is worth a warning.
const INEXACT: f64 = 1e3;

/// What went wrong, as places in `y`.
#[derive(Default)]
pub(super) struct Report {
    /// On the way, its rate had this value, which is not finite, and was taken as zero.
    pub undefined: Option<(usize, f64)>,
    /// The steps ran out before its error was small enough.
    pub inexact: Option<usize>,
}

/// Writes the rates at a time, counted from the start, and a point.
pub(super) type Rates<'a> = &'a mut dyn FnMut(f64, &[f64], &mut [f64]);

#[derive(Clone, Default)]
pub(super) struct Integrator {
    /// The error that a step may make in each entry, beside `relative` times its size.
    pub allowed: Vec<f64>,
    pub most_steps: usize,
    /// The entries of `y`. The lists below are padded with a zero to whole pairs.
    size: usize,
    reached: Vec<f64>,
    trial: Vec<f64>,
    stages: [Vec<f64>; 7],
    error: Vec<f64>,
}

/// `sum = start + step · Σ weight · stage`, in one pass. No `start` counts as zero.
#[inline(always)]
fn add_stages<const KNOWN: usize>(
    sum: &mut [f64],
    start: Option<&[f64]>,
    step: f64,
    weights: [f64; KNOWN],
    stages: &[Vec<f64>; 7],
) {
    let sum = sum.as_chunks_mut::<2>().0;
    let start = start.map(|start| &start.as_chunks().0[..sum.len()]);
    let terms: [_; KNOWN] =
        std::array::from_fn(|k| (Pair::splat(step * weights[k]), &stages[k].as_chunks().0[..sum.len()]));
    for (i, sum) in sum.iter_mut().enumerate() {
        let start = start.map_or(Pair::default(), |start| Pair(start[i]));
        *sum = terms.iter().fold(start, |sum, &(weight, rates)| sum + weight * Pair(rates[i])).0;
    }
}

/// Sets what is not finite to zero, and gives the first such place and value.
#[inline(always)]
pub(super) fn clear_undefined(values: &mut [f64]) -> Option<(usize, f64)> {
    // Zero times a number is zero, unless the number is not finite.
    let ((pairs, last), zero) = (values.as_chunks(), Pair::default());
    let Pair([a, b]) = pairs.iter().fold(zero, |sum, &pair| sum + zero * Pair(pair));
    if a + b == 0.0 && last.first().is_none_or(|value| value.is_finite()) { None } else { clear_each(values) }
}

#[cold]
fn clear_each(values: &mut [f64]) -> Option<(usize, f64)> {
    let undefined = values.iter_mut().enumerate().filter(|(_, value)| !value.is_finite());
    undefined.map(|(place, value)| (place, std::mem::take(value))).reduce(|first, _| first)
}

impl Integrator {
    /// Takes `y` on by `span`. It remembers nothing, so a resumed stream takes the very same steps.
    pub fn run(&mut self, y: &mut [f64], span: f64, relative: f64, rates: Rates) -> Report {
        let (size, mut report) = (y.len(), Report::default());
        if span == 0.0 || y.iter().any(|value| !value.is_finite()) {
            return report;
        }
        self.size = size;
        for list in self.stages.iter_mut().chain([&mut self.reached, &mut self.trial, &mut self.error]) {
            list.resize(even(size), 0.0);
            list[even(size) - 1] = 0.0;
        }
        self.reached[..size].copy_from_slice(y);
        rates(0.0, y, &mut self.stages[0][..size]);
        report.undefined = clear_undefined(&mut self.stages[0]);
        let (mut left, mut step) = (span, span);
        for taken in 0..self.most_steps {
            let shortest = if taken < self.most_steps / FREE_SHARE {
                1e-14 * span
            } else {
                left / (self.most_steps - taken) as f64
            };
            step = step.max(shortest).min(left);
            let undefined = self.try_step(span - left, step, rates);
            let (error, worst) = self.largest_error(relative);
            if error <= 1.0 || step <= shortest {
                report.undefined = report.undefined.or(undefined);
                report.inexact = report.inexact.or((error > INEXACT).then_some(worst));
                std::mem::swap(&mut self.reached, &mut self.trial);
                self.stages.swap(0, 6);
                left -= step;
                if left <= 0.0 || error == f64::INFINITY {
                    break;
                }
            }
            // The error goes as the fifth power of the step.
            step *= (0.9 * libm::pow(error, -0.2)).clamp(0.1, 5.0);
        }
        if left > 0.0 {
            self.reached.fill(f64::NAN);
        }
        y.copy_from_slice(&self.reached[..size]);
        report
    }

    /// Fills the stages and `trial`. Gives a rate that is not finite at the step's end.
    fn try_step(&mut self, time: f64, step: f64, rates: Rates) -> Option<(usize, f64)> {
        self.take_stage(STAGES.0, time, step, rates);
        self.take_stage(STAGES.1, time, step, rates);
        self.take_stage(STAGES.2, time, step, rates);
        self.take_stage(STAGES.3, time, step, rates);
        self.take_stage(STAGES.4, time, step, rates);
        let undefined = self.take_stage(STAGES.5, time, step, rates);
        add_stages(&mut self.error, None, step, ERROR, &self.stages);
        undefined
    }

    fn take_stage<const KNOWN: usize>(
        &mut self,
        (share, weights): Stage<KNOWN>,
        time: f64,
        step: f64,
        rates: Rates,
    ) -> Option<(usize, f64)> {
        add_stages(&mut self.trial, Some(&self.reached), step, weights, &self.stages);
        rates(time + share * step, &self.trial[..self.size], &mut self.stages[KNOWN][..self.size]);
        clear_undefined(&mut self.stages[KNOWN])
    }

    /// As a multiple of what is allowed, and where it is.
    fn largest_error(&self, relative: f64) -> (f64, usize) {
        let mut largest = (0.0, 0);
        for (place, ((error, allowed), (before, after))) in
            self.error.iter().zip(&self.allowed).zip(self.reached.iter().zip(&self.trial)).enumerate()
        {
            // `max` is slow in wasm, since it must pass over a NaN.
            let larger = if after.abs() > before.abs() { after } else { before };
            let allowed = allowed + relative * larger.abs();
            if !after.is_finite() || !error.is_finite() {
                return (f64::INFINITY, place);
            } else if error.abs() > largest.0 * allowed {
                largest = ((error.abs() / allowed).min(f64::MAX), place);
            }
        }
        largest
    }
}
