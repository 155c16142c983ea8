//! Equations (7) to (19) of Deng and Xie, with an optional guard.

use super::{AdaptiveModel, DRIFT_VARIANCE, PROCESS_VARIANCE, SENSOR_VARIANCE, THETA, THETA_VARIANCE};
use crate::describe::{Field, Fields};
use crate::estimators::Estimator;
use crate::output::{INNOVATION, INNOVATION_VARIANCE, VARIANCE, X};
use crate::{Data, Estimate, Matrix, Result, Trace, Vector, Warning, linalg};
use std::ops::Range;

/// What the filter knows after a row. The defaults before row 0 are those of the paper's example.
#[derive(Clone, Debug)]
pub(super) struct Knowledge {
    /// x̂(k), …, x̂(k−n).
    states: Vector,
    /// P₁₁(k), …, P₁₁(k−n): all that (13) takes from the older covariances.
    variances: Vector,
    /// P(k), of the state and the coefficients.
    covariance: Matrix,
    /// q̂, Q̂, Ŝ and R̂.
    mean: f64,
    process: f64,
    drift: Matrix,
    sensor: f64,
}

impl Knowledge {
    pub fn read(fields: &Fields, order: usize) -> Result<Self> {
        let variance = |field: Field| field.number_in(0.0..=f64::INFINITY);
        let covariance = |name, size, diagonal: f64| {
            fields.or(name, Matrix::identity(size, size) * diagonal, |field| field.covariance(size))
        };
        let example = Vector::from_fn(order, |i, _| *[0.2, 0.03].get(i).unwrap_or(&0.0));
        let mut values = Self {
            states: fields.or("x0", example, |x0| x0.vector(Some(order)))?,
            variances: Vector::from_element(order, fields.or("pastVariance", 1.0, variance)?),
            covariance: covariance("P0", order + 1, 10.0)?,
            mean: fields.or("q0", 0.0, |q0| q0.number())?,
            process: fields.or("Q0", 0.05, variance)?,
            drift: covariance("S0", order, 0.05)?,
            sensor: fields.or("R0", 0.05, variance)?,
        };
        values.variances[0] = values.covariance[(0, 0)];
        Ok(values)
    }
}

pub(super) struct Published {
    known: Knowledge,
    theta: Vector,
    forgetting: f64,
    /// 1 + d + … + dᵏ, whose inverse is the weight dₖ.
    total_weight: f64,
    guard: bool,
    guard_steps: usize,
    step: usize,
    mean_trace: usize,
}

impl Published {
    pub fn new(model: &AdaptiveModel, out: &mut Estimate) -> Self {
        out.set_number("guardSteps", 0.0);
        Self {
            known: model.starting.clone(),
            theta: model.theta0.clone(),
            forgetting: model.forgetting,
            // The printed first weight, d₀ = 1, throws the starting values away. The guard starts at d₁.
            total_weight: if model.guard { 1.0 } else { 0.0 },
            guard: model.guard,
            guard_steps: 0,
            step: 0,
            mean_trace: out.add(Trace::empty_vectors("processMean", 1)),
        }
    }

    /// (13) Σ = Σᵢ Aᵢ P(k−i) Aᵢᵀ. A₀ is the identity but for its first row.
    fn propagated(&self) -> Matrix {
        let (known, order) = (&self.known, self.theta.len());
        let first_row =
            Vector::from_fn(order + 1, |i, _| if i == 0 { self.theta[0] } else { known.states[i - 1] });
        let cross = &known.covariance * &first_row;
        let mut sigma = known.covariance.clone();
        for i in 1..=order {
            (sigma[(0, i)], sigma[(i, 0)]) = (cross[i], cross[i]);
        }
        let older: f64 = (1..order).map(|i| self.theta[i] * self.theta[i] * known.variances[i]).sum();
        sigma[(0, 0)] = first_row.dot(&cross) + older;
        sigma
    }

    fn take(&mut self, y: f64, out: &mut Estimate) {
        let order = self.theta.len();
        let sigma = self.propagated();
        // (9) and (11)
        let regression = self.theta.dot(&self.known.states);
        let mut x = regression + self.known.mean;
        let innovation = y - x;
        // (12)
        let mut covariance = sigma.clone();
        covariance[(0, 0)] += self.known.process;
        for (i, j) in (0..order).flat_map(|i| (0..order).map(move |j| (i, j))) {
            covariance[(i + 1, j + 1)] += self.known.drift[(i, j)];
        }
        let predicted_variance = covariance[(0, 0)];
        let innovation_variance = predicted_variance + self.known.sensor;

        if !y.is_nan() && innovation_variance != 0.0 {
            // (14), then (7) and (8)
            let gain: Vector = covariance.column(0) / innovation_variance;
            let correction = &gain * innovation;
            x += correction[0];
            self.theta += correction.rows(1, order);
            // (15). In the first row and column it comes to K R̂, which needs no subtraction.
            covariance = Matrix::from_fn(order + 1, order + 1, |i, j| match i.min(j) {
                0 => gain[i.max(j)] * self.known.sensor,
                _ => covariance[(i, j)] - gain[i] * gain[j] * innovation_variance,
            });
            let lost = self.learn(
                x - regression,
                &correction,
                &(&covariance - sigma),
                innovation,
                predicted_variance,
            );
            self.report(lost, out);
        }

        let known = &mut self.known;
        known.covariance = covariance;
        known.states.as_mut_slice().rotate_right(1);
        known.variances.as_mut_slice().rotate_right(1);
        (known.states[0], known.variances[0]) = (x, known.covariance[(0, 0)]);
        self.step += 1;

        out.push(X, [x]);
        out.push(VARIANCE, [known.variances[0]]);
        out.push(INNOVATION, [innovation]);
        out.push(INNOVATION_VARIANCE, [innovation_variance]);
        out.push(THETA, self.theta.iter().copied());
        out.push(THETA_VARIANCE, (1..=order).map(|i| known.covariance[(i, i)]));
        out.push(PROCESS_VARIANCE, [known.process]);
        out.push(SENSOR_VARIANCE, [known.sensor]);
        out.push(DRIFT_VARIANCE, (0..order).map(|i| known.drift[(i, i)]));
        out.push(self.mean_trace, [known.mean]);
    }

    /// (16) to (19). Each covariance averages a square, (K e)(K e)ᵀ or e², and a term that subtracts:
    /// `change`, which is P(k+1) − Σ(k), or −P₁₁(k+1|k). Tells whether one of them loses definiteness.
    /// The guard then averages in the square alone.
    fn learn(
        &mut self,
        residual: f64,
        correction: &Vector,
        change: &Matrix,
        innovation: f64,
        predicted_variance: f64,
    ) -> bool {
        self.total_weight = 1.0 + self.forgetting * self.total_weight;
        let (weight, guard, order) = (1.0 / self.total_weight, self.guard, self.theta.len());
        let known = &mut self.known;
        let average = |old: f64, new: f64| (1.0 - weight) * old + weight * new;
        known.mean = average(known.mean, residual);

        let mut lost = false;
        for (variance, square, term) in [
            (&mut known.process, correction[0] * correction[0], change[(0, 0)]),
            (&mut known.sensor, innovation * innovation, -predicted_variance),
        ] {
            let printed = average(*variance, square + term);
            lost |= printed < 0.0;
            *variance = if guard && printed < 0.0 { average(*variance, square) } else { printed };
        }
        let drift = |share: f64| {
            Matrix::from_fn(order, order, |i, j| {
                average(
                    known.drift[(i, j)],
                    correction[i + 1] * correction[j + 1] + share * change[(i + 1, j + 1)],
                )
            })
        };
        let printed = drift(1.0);
        let is_indefinite = !linalg::is_semidefinite(&printed);
        known.drift = if guard && is_indefinite { drift(0.0) } else { printed };
        lost || is_indefinite
    }

    fn report(&mut self, lost_definiteness: bool, out: &mut Estimate) {
        let step = self.step;
        if lost_definiteness && self.guard {
            self.guard_steps += 1;
            out.set_number("guardSteps", self.guard_steps as f64);
            if self.guard_steps == 1 {
                let text = text!(
                    "The guard acted, first at step {step}: equations (17) to (19) as printed would have made a variance negative.",
                    "保护措施首次在第 {step} 步起作用：按原文的式 (17) 至 (19)，方差将变为负值。",
                    step
                );
                out.warn(Warning::new("guard", Some(step), text));
            }
        } else if lost_definiteness {
            let text = text!(
                "With no guard the filter diverges: a noise variance went negative at step {step}. The rows from there on are not to be trusted.",
                "没有保护措施时滤波器发散：噪声方差在第 {step} 步变为负值，此后各行均不可信。",
                step
            );
            out.warn(Warning::new("divergence", Some(step), text));
        }
    }
}

persist!(Published:);

impl Estimator for Published {
    fn forecast(&self, _: &crate::estimators::Ahead) -> Option<crate::Forecast> {
        None
    }

    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        data.y[0][rows].iter().for_each(|&y| self.take(y, out));
        Ok(())
    }

    fn rows_per_report(&self) -> usize {
        16_384 / self.theta.len().pow(2)
    }
}
