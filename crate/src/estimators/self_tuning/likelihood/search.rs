//! Maximises the likelihood of a window of rows by Fisher's method of scoring.

use super::filter::{Correction, GradientFilter, Prediction};
use super::structure::{Degrees, Structure};
use crate::{Matrix, Vector};

/// A step that promises less log-likelihood than this is not worth taking.
const TOLERANCE: f64 = 0.01;
/// A step that gains less than this is the last: the next would gain far less still.
const LAST_GAIN: f64 = 0.25;
const HALVINGS: usize = 8;
/// A pole beside a zero of the channel hides a large signal from the data. The likelihood hardly
/// minds, but the estimate is ruined. So blindness costs `CAUTION · log(BLIND + r)`, where r is the
/// variance of a signal's prediction over that of its noise.
const CAUTION: f64 = 4.0;
const BLIND: f64 = 8.0;
/// The log-likelihood that each further order must gain, and that a moving average must. Spare
/// coefficients can mimic the sensor's noise, which the smoother would then pass on as signal.
const ORDER_CHARGE: f64 = 3.0;
const MOVING_CHARGE: f64 = 0.5;

/// A cost, which is a negative log-likelihood, to second order about `centre`.
#[derive(Clone, Default)]
pub(super) struct Quadratic {
    centre: Vector,
    value: f64,
    gradient: Vector,
    information: Matrix,
}

persist!(Quadratic: centre, value, gradient, information);

impl Quadratic {
    pub fn flat(centre: &Vector) -> Self {
        let size = centre.len();
        Self {
            centre: centre.clone(),
            value: 0.0,
            gradient: Vector::zeros(size),
            information: Matrix::zeros(size, size),
        }
    }

    fn at(&self, parameters: &Vector) -> f64 {
        let offset = parameters - &self.centre;
        self.value + (&self.information * &offset * 0.5 + &self.gradient).dot(&offset)
    }

    /// Adds the rows that `other` stands for. Their cost at its centre is a constant, and is dropped.
    pub fn add(&mut self, other: &Self) {
        self.value += other.at(&self.centre) - other.value;
        self.gradient += &other.information * (&self.centre - &other.centre) + &other.gradient;
        self.information += &other.information;
    }

    /// Adds the score and the expected information of one measurement, to the lower triangle.
    fn observe(&mut self, Correction { innovation, variance, .. }: &Correction) {
        let (error, inverse) = (innovation[0], variance[0].recip());
        let (slopes, widenings) = (&innovation[1..], &variance[1..]);
        let columns = self.information.as_mut_slice().chunks_exact_mut(slopes.len());
        for (j, (column, gradient)) in columns.zip(self.gradient.as_mut_slice()).enumerate() {
            let (slope, widening) = (slopes[j] * inverse, 0.5 * widenings[j] * inverse * inverse);
            *gradient += slope * error + widening * (variance[0] - error * error);
            for ((entry, a), b) in column[j..].iter_mut().zip(&slopes[j..]).zip(&widenings[j..]) {
                *entry += slope * a + widening * b;
            }
        }
    }
}

/// A filter on its way through the rows, and the cost of those that it has taken.
pub(super) struct Pass {
    pub filter: GradientFilter,
    /// Has its value alone, if the filter carries no derivatives.
    sums: Quadratic,
    /// Each channel's latest variance and its logarithm, which a steady filter can use again.
    logarithms: Vec<(f64, f64)>,
    /// The measurements that fix a vague start have no cost. It would be lower for a model that hides a state
    /// from the sensors, by the logarithm of a variance that was only meant to be large.
    pub unfixed: usize,
}

impl Pass {
    pub fn step(&mut self, y: &[f64]) {
        self.filter.step(y);
        for (k, correction) in self.filter.measured() {
            if self.unfixed > 0 {
                self.unfixed -= 1;
                continue;
            }
            let (error, variance) = (correction.innovation[0], correction.variance[0]);
            if self.logarithms[k].0 != variance {
                self.logarithms[k] = (variance, libm::log(variance));
            }
            self.sums.value += 0.5 * (self.logarithms[k].1 + error * error / variance);
            if self.filter.system.lanes > 1 {
                self.sums.observe(correction);
            }
        }
    }

    pub fn likelihood(&self) -> Quadratic {
        let mut sums = self.sums.clone();
        sums.information.fill_upper_triangle_with_lower_triangle();
        sums
    }
}

/// Parameters, and how well they do.
#[derive(Clone)]
pub(super) struct Fit {
    pub degrees: Degrees,
    pub parameters: Vector,
    /// The negative logarithm of the evidence for these degrees, by Laplace's approximation: the cost
    /// at the best parameters, and a charge for each parameter that the data have pinned down.
    pub score: f64,
}

/// Rows, one after the other, and what was known before them.
pub(super) struct Window<'a> {
    pub structure: &'a Structure,
    pub start: &'a Prediction,
    pub older: &'a Quadratic,
    pub rows: &'a [f64],
}

/// The weak prior of some degrees.
struct Prior {
    centre: Vector,
    spread: Vector,
    /// The negative logarithm of the prior weight of the degrees themselves.
    charge: f64,
}

impl Prior {
    fn new(structure: &Structure, degrees: Degrees) -> Self {
        let charge = ORDER_CHARGE * degrees.a as f64 + if degrees.m > 0 { MOVING_CHARGE } else { 0.0 };
        Self { centre: structure.guess(0.0, 0.5, 0.4), spread: structure.spread(degrees), charge }
    }

    fn cost(&self, parameters: &Vector) -> f64 {
        0.5 * (parameters - &self.centre).component_div(&self.spread).norm_squared()
    }

    /// Combines with a quadratic cost, in units of the prior's deviations.
    fn combine(&self, local: &Quadratic) -> Option<Posterior> {
        let (size, spread) = (self.spread.len(), &self.spread);
        // A growing signal fixes some directions so well that rounding would hide the others.
        let entry = |i: usize, j: usize| {
            let entry = local.information[(i, j)] * spread[i] * spread[j];
            if i == j { 1.0 + entry * (1.0 + 1e-13) } else { entry }
        };
        let factor = Matrix::from_fn(size, size, entry).cholesky()?;
        let gradient =
            local.gradient.component_mul(spread) + (&local.centre - &self.centre).component_div(spread);
        let step = -factor.solve(&gradient).component_mul(spread);
        let charge =
            factor.l_dirty().diagonal().iter().fold(self.charge, |sum, &entry| sum + libm::log(entry));
        let best = &local.centre + &step;
        Some(Posterior { cost: local.at(&best) + self.cost(&best), step, charge, factor })
    }
}

/// A prior and a quadratic cost together.
struct Posterior {
    /// From the quadratic's centre to the minimum, and the cost there.
    step: Vector,
    cost: f64,
    /// Half the logarithm of the determinant of the information, in the prior's units, and the prior's own charge.
    charge: f64,
    factor: nalgebra::Cholesky<f64, nalgebra::Dyn>,
}

impl Window<'_> {
    /// A pass that has taken no row yet.
    pub fn begin(&self, parameters: &Vector, derivatives: bool) -> Pass {
        Pass {
            filter: GradientFilter::new(self.structure.system(parameters, derivatives), self.start),
            sums: if derivatives { Quadratic::flat(parameters) } else { Quadratic::default() },
            logarithms: vec![(1.0, 0.0); self.structure.sensors()],
            unfixed: self.start.unfixed,
        }
    }

    pub fn pass(&self, parameters: &Vector, derivatives: bool) -> Pass {
        let mut pass = self.begin(parameters, derivatives);
        self.rows.chunks_exact(self.structure.sensors()).for_each(|y| pass.step(y));
        pass
    }

    /// The cost of a finished pass, of blindness and of the older rows. Infinite if the filter broke down.
    fn cost(&self, pass: &Pass, parameters: &Vector) -> f64 {
        let mut cost = pass.sums.value + (self.older.at(parameters) - self.older.value);
        for (error, noise) in (0..self.structure.signals()).map(|i| pass.filter.error_and_noise(i)) {
            cost += CAUTION * libm::log(BLIND + error[0] / noise[0]);
        }
        if cost.is_finite() && pass.filter.is_sound() { cost } else { f64::INFINITY }
    }

    /// The same to second order, from a pass with derivatives.
    pub fn expand(&self, pass: &Pass) -> Quadratic {
        let mut local = pass.likelihood();
        local.add(self.older);
        for (error, noise) in (0..self.structure.signals()).map(|i| pass.filter.error_and_noise(i)) {
            let (ratio, total) = (error[0] / noise[0], BLIND * noise[0] + error[0]);
            let slope =
                Vector::from_fn(local.centre.len(), |j, _| (error[j + 1] - ratio * noise[j + 1]) / total);
            local.information.ger(CAUTION, &slope, &slope, 1.0);
            local.gradient += slope * CAUTION;
        }
        local.value = self.cost(pass, &local.centre);
        local
    }

    /// Descends from a guess. It gives up where it has no hope of a score below `rival`.
    pub fn search_from(&self, degrees: Degrees, guess: &Vector, iterations: usize, rival: f64) -> Fit {
        self.search(degrees, self.expand(&self.pass(guess, true)), iterations, rival)
    }

    /// The same, from the centre of a cost that is already expanded.
    pub fn search(&self, degrees: Degrees, mut local: Quadratic, iterations: usize, rival: f64) -> Fit {
        let prior = Prior::new(self.structure, degrees);
        let mut fit = Fit { degrees, parameters: local.centre.clone(), score: f64::INFINITY };
        let mut cost = local.value + prior.cost(&fit.parameters);
        for left in (0..iterations).rev() {
            let Some(Posterior { mut step, cost: hoped, charge, .. }) = prior.combine(&local) else { break };
            let promised = cost - hoped;
            fit.score = cost + charge;
            if promised < TOLERANCE || fit.score - 4.0 * promised > rival {
                break;
            }
            // No parameter moves by more than its prior's deviation, or than 1 if that is smaller.
            step /= step
                .iter()
                .zip(&prior.spread)
                .map(|(step, spread)| step.abs() / spread.max(1.0))
                .fold(1.0, f64::max);
            let better = (0..HALVINGS).find_map(|_| {
                let trial = &fit.parameters + &step;
                step *= 0.5;
                let trial_cost = self.cost(&self.pass(&trial, false), &trial) + prior.cost(&trial);
                (trial_cost < cost).then_some((trial, trial_cost))
            });
            let Some(better) = better else { break };
            let gained = cost - better.1;
            (fit.parameters, cost) = better;
            fit.score = cost + charge;
            if left == 0 || gained < TOLERANCE || gained.max(promised) < LAST_GAIN {
                break;
            }
            local = self.expand(&self.pass(&fit.parameters, true));
        }
        fit
    }

    /// The best fit of each candidate, as far as a quadratic cost can foresee it.
    pub fn foresee(&self, local: &Quadratic) -> impl Iterator<Item = Fit> {
        self.posteriors(local).map(|(fit, ..)| fit)
    }

    fn posteriors(&self, local: &Quadratic) -> impl Iterator<Item = (Fit, Posterior, Prior)> {
        self.structure.candidates().filter_map(|degrees| {
            let prior = Prior::new(self.structure, degrees);
            let posterior = prior.combine(local)?;
            let fit = Fit {
                degrees,
                parameters: &local.centre + &posterior.step,
                score: posterior.cost + posterior.charge,
            };
            fit.score.is_finite().then_some((fit, posterior, prior))
        })
    }

    /// The covariance of the error of the parameters at the quadratic's centre. Each candidate counts
    /// by its evidence, with its own covariance and the distance to its own best parameters.
    pub fn covariance(&self, local: &Quadratic) -> Option<Matrix> {
        let all: Vec<_> = self.posteriors(local).collect();
        let best = all.iter().map(|(fit, ..)| fit.score).reduce(f64::min)?;
        let (size, mut total) = (local.centre.len(), 0.0);
        let mut sum = Matrix::zeros(size, size);
        for (fit, Posterior { step, factor, .. }, Prior { spread, .. }) in all {
            let weight = libm::exp(best - fit.score);
            if weight > 1e-3 {
                let inverse = factor.inverse();
                sum += Matrix::from_fn(size, size, |i, j| {
                    weight * (inverse[(i, j)] * spread[i] * spread[j] + step[i] * step[j])
                });
                total += weight;
            }
        }
        Some(sum / total)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimators::learning::Gauge;
    use crate::estimators::self_tuning::likelihood::frame::Frame;
    use crate::{Model, SimulationOptions, simulate};

    #[test]
    fn the_score_is_the_slope_of_the_cost() {
        let model = Model::from_json(
            r#"{ "kind": "self-tuning", "signal": { "order": 2 }, "channel": {
                "P": [[[1, 0], [0, 1]], [[0.3, 0.1], [0, -0.4]]], "B": [[[1, 0.2], [0, 1]], [[0.5, 0], [1, 2]]],
                "R": [[[1, 0], [0.3, 2]], [[0.2, 0], [0, 0.1]]] } }"#,
        )
        .unwrap();
        let y = simulate(&model, &SimulationOptions::new(150, 1)).unwrap().data.y;
        let mut rows: Vec<f64> = (0..300).map(|at| y[at % 2][at / 2]).collect();
        [7, 20, 21, 200].into_iter().for_each(|gap| rows[gap] = f64::NAN);
        let Model::SelfTuning(model) = model else { unreachable!() };
        let gauges = [Gauge::new(&[0.0, 3.0]), Gauge::new(&[0.0, 2.0])];
        let structure = Structure { frame: Frame::new(&model.channel, &gauges), order: 2 };

        let wobble = Vector::from_fn(20, |i, _| 0.1 * (i as f64).sin());
        let parameters = structure.guess(0.6, 1.0, 1.0) + wobble;
        let older = Quadratic::flat(&parameters);
        let window = Window { structure: &structure, start: &structure.start(), older: &older, rows: &rows };
        let cost = |parameters: Vector| window.cost(&window.pass(&parameters, false), &parameters);
        for (i, score) in window.expand(&window.pass(&parameters, true)).gradient.iter().enumerate() {
            let step = Vector::from_fn(20, |j, _| 1e-4 * f64::from(i == j));
            let slope = (cost(&parameters + &step) - cost(&parameters - &step)) / 2e-4;
            assert!((score - slope).abs() < 1e-4 * (1.0 + slope.abs()), "{i}: {score} against {slope}");
        }
    }
}
