//! Maximises the likelihood of a window of rows by Fisher's method of scoring.

use super::filter::{Correction, GradientFilter, Prediction};
use super::system::Structure;
use crate::{Matrix, Vector};

/// A search ends when a step promises less log-likelihood than this.
const TOLERANCE: f64 = 0.01;
const HALVINGS: usize = 8;
/// A pole beside a zero of the channel hides a large signal from the data. The likelihood hardly
/// minds, but the estimate is ruined. So blindness costs `CAUTION · log(BLIND + r)`, where r is the
/// variance of a signal's prediction over that of its noise.
const CAUTION: f64 = 4.0;
const BLIND: f64 = 8.0;

/// A negative log-likelihood to second order about `centre`, less its value there.
#[derive(Clone)]
pub(super) struct Quadratic {
    centre: Vector,
    gradient: Vector,
    information: Matrix,
}

impl Quadratic {
    pub fn flat(centre: &Vector) -> Self {
        let size = centre.len();
        Self { centre: centre.clone(), gradient: Vector::zeros(size), information: Matrix::zeros(size, size) }
    }

    fn value(&self, parameters: &Vector) -> f64 {
        let offset = parameters - &self.centre;
        (&self.information * &offset * 0.5 + &self.gradient).dot(&offset)
    }

    pub fn add(&mut self, other: &Self) {
        self.gradient += &other.information * (&self.centre - &other.centre) + &other.gradient;
        self.information += &other.information;
    }

    /// Adds the score and the expected information of one measurement, to the lower triangle.
    fn observe(&mut self, Correction { innovation, variance, .. }: &Correction) {
        let (error, inverse) = (innovation[0], variance[0].recip());
        let (slopes, widenings) = (&innovation[1..], &variance[1..]);
        let columns = self.information.as_mut_slice().chunks_exact_mut(slopes.len());
        for (j, column) in columns.enumerate() {
            let (slope, widening) = (slopes[j] * inverse, 0.5 * widenings[j] * inverse * inverse);
            self.gradient[j] += slope * error + widening * (variance[0] - error * error);
            for ((entry, a), b) in column[j..].iter_mut().zip(&slopes[j..]).zip(&widenings[j..]) {
                *entry += slope * a + widening * b;
            }
        }
    }
}

/// Rows, one after the other, and what was known before them.
pub(super) struct Window<'a> {
    pub structure: &'a Structure,
    pub start: &'a Prediction,
    pub rows: &'a [f64],
}

impl Window<'_> {
    /// The negative log-likelihood, but for a constant, and the cost of blindness. Infinite if the filter breaks down.
    fn cost(&self, parameters: &Vector) -> f64 {
        let mut filter = GradientFilter::new(self.structure.system(parameters, false), self.start);
        // A steady filter repeats its variances, and so can keep their logarithms.
        let mut logarithms = vec![(1.0, 0.0); filter.system.channels];
        let mut cost = 0.0;
        for y in self.rows.chunks_exact(filter.system.channels) {
            filter.step(y);
            for (k, Correction { innovation, variance, .. }) in filter.measured() {
                if logarithms[k].0 != variance[0] {
                    logarithms[k] = (variance[0], libm::log(variance[0]));
                }
                cost += 0.5 * (logarithms[k].1 + innovation[0] * innovation[0] / variance[0]);
            }
        }
        for (error, noise) in (0..self.structure.signals()).map(|i| filter.error_and_noise(i)) {
            cost += CAUTION * libm::log(BLIND + error[0] / noise[0]);
        }
        if cost.is_finite() && filter.is_sound() { cost } else { f64::INFINITY }
    }

    /// The negative log-likelihood to second order, and the filter after the last row.
    pub fn expand(&self, parameters: &Vector) -> (Quadratic, GradientFilter) {
        let mut filter = GradientFilter::new(self.structure.system(parameters, true), self.start);
        let mut quadratic = Quadratic::flat(parameters);
        for y in self.rows.chunks_exact(filter.system.channels) {
            filter.step(y);
            filter.measured().for_each(|(_, correction)| quadratic.observe(correction));
        }
        quadratic.information.fill_upper_triangle_with_lower_triangle();
        (quadratic, filter)
    }

    /// The whole of [`cost`](Self::cost) to second order.
    fn expand_cost(&self, parameters: &Vector) -> Quadratic {
        let (mut quadratic, filter) = self.expand(parameters);
        for (error, noise) in (0..self.structure.signals()).map(|i| filter.error_and_noise(i)) {
            let (ratio, total) = (error[0] / noise[0], BLIND * noise[0] + error[0]);
            let slope =
                Vector::from_fn(parameters.len(), |j, _| (error[j + 1] - ratio * noise[j + 1]) / total);
            quadratic.information.ger(CAUTION, &slope, &slope, 1.0);
            quadratic.gradient += slope * CAUTION;
        }
        quadratic
    }

    /// Descends from `parameters` on the cost of the window, of the `older` rows and of the prior.
    /// Gives the best parameters found, and their cost.
    pub fn search(&self, older: &Quadratic, mut parameters: Vector, iterations: usize) -> (Vector, f64) {
        let spread = self.structure.spread();
        let mut prior = Quadratic::flat(&self.structure.guess(0.0, 0.5, 0.3));
        spread
            .iter()
            .enumerate()
            .for_each(|(i, spread)| prior.information[(i, i)] = (spread * spread).recip());
        let total =
            |parameters: &Vector| self.cost(parameters) + older.value(parameters) + prior.value(parameters);

        let mut cost = total(&parameters);
        for _ in 0..iterations {
            let mut local = self.expand_cost(&parameters);
            local.add(older);
            local.add(&prior);
            // A growing signal fixes some directions so well that rounding would hide the others.
            (0..spread.len()).for_each(|i| local.information[(i, i)] *= 1.0 + 1e-13);
            let Some(factor) = local.information.cholesky() else { break };
            let mut step = -factor.solve(&local.gradient);
            let promised = -0.5 * step.dot(&local.gradient);
            step /= step.iter().zip(&spread).map(|(step, spread)| (step / spread).abs()).fold(1.0, f64::max);

            let halvings = if promised < TOLERANCE { 1 } else { HALVINGS };
            let better = (0..halvings).find_map(|_| {
                let trial = &parameters + &step;
                step *= 0.5;
                let trial_cost = total(&trial);
                (trial_cost < cost).then_some((trial, trial_cost))
            });
            let Some(better) = better else { break };
            let gained = cost - better.1;
            (parameters, cost) = better;
            if gained.min(promised) < TOLERANCE {
                break;
            }
        }
        (parameters, cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimators::self_tuning::likelihood::system::Scales;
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
        let scales = Scales { signal: vec![1.0, 2.0], sensor: vec![3.0, 1.0] };
        let structure = Structure { channel: model.channel, order: 2, scales };
        let window = Window { structure: &structure, start: &Prediction::vague(&[4.0; 6]), rows: &rows };

        let wobble = Vector::from_fn(18, |i, _| 0.1 * (i as f64).sin());
        let parameters = structure.guess(0.6, 0.5, 0.5) + wobble;
        let quadratic = window.expand_cost(&parameters);
        for (i, score) in quadratic.gradient.iter().enumerate() {
            let step = Vector::from_fn(18, |j, _| 1e-4 * f64::from(i == j));
            let slope = (window.cost(&(&parameters + &step)) - window.cost(&(&parameters - &step))) / 2e-4;
            assert!((score - slope).abs() < 1e-4 * (1.0 + slope.abs()), "{i}: {score} against {slope}");
        }
    }
}
