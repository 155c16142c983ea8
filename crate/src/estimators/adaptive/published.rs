//! Equations (7) to (19) of Deng and Xie, with an optional guard. The Kalman step is the paper's own,
//! which drops the covariance between lags and lets a variance go negative.

use super::{
    AdaptiveModel, DRIFT_VARIANCE, PROCESS_VARIANCE, SENSOR_VARIANCE, THETA, THETA_VARIANCE, push_state,
};
use crate::describe::{Field, Fields};
use crate::estimators::learning::{RunawayWatch, rough_forecast};
use crate::estimators::{Ahead, Estimator};
use crate::output::{INNOVATION, INNOVATION_VARIANCE};
use crate::{Data, Estimate, Forecast, Matrix, Result, Trace, Vector, Warning, linalg};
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

persist!(Knowledge: states, variances, covariance, mean, process, drift, sensor);

impl Knowledge {
    /// The starting values of the paper's example.
    fn example(order: usize) -> Self {
        Self {
            states: Vector::from_fn(order, |i, _| *[0.2, 0.03].get(i).unwrap_or(&0.0)),
            variances: Vector::from_element(order, 1.0),
            covariance: Matrix::identity(order + 1, order + 1) * 10.0,
            mean: 0.0,
            process: 0.05,
            drift: Matrix::identity(order, order) * 0.05,
            sensor: 0.05,
        }
    }

    /// The fields in which these starting values differ from the example's.
    pub fn changed_fields(&self) -> impl Iterator<Item = &'static str> {
        let example = Self::example(self.states.len());
        let changes = [
            ("x0", self.states != example.states),
            ("P0", self.covariance != example.covariance),
            ("pastVariance", self.variances.as_slice()[1..] != example.variances.as_slice()[1..]),
            ("q0", self.mean != example.mean),
            ("Q0", self.process != example.process),
            ("S0", self.drift != example.drift),
            ("R0", self.sensor != example.sensor),
        ];
        changes.into_iter().filter(|(_, is_changed)| *is_changed).map(|(name, _)| name)
    }

    pub fn read(fields: &Fields, order: usize) -> Result<Self> {
        let variance = |field: Field| field.number_in(0.0..=f64::INFINITY);
        let example = Self::example(order);
        let mut values = Self {
            states: fields.or("x0", example.states, |x0| x0.vector(Some(order)))?,
            variances: Vector::from_element(
                order,
                fields.or("pastVariance", example.variances[0], variance)?,
            ),
            covariance: fields.or("P0", example.covariance, |p0| p0.covariance(order + 1))?,
            mean: fields.or("q0", example.mean, |q0| q0.number())?,
            process: fields.or("Q0", example.process, variance)?,
            drift: fields.or("S0", example.drift, |s0| s0.covariance(order))?,
            sensor: fields.or("R0", example.sensor, variance)?,
        };
        values.variances[0] = values.covariance[(0, 0)];
        Ok(values)
    }
}

#[derive(Clone)]
pub(super) struct Published {
    known: Knowledge,
    theta: Vector,
    forgetting: f64,
    /// 1 + d + … + dᵏ, whose inverse is the weight dₖ.
    total_weight: f64,
    guard: bool,
    guard_steps: usize,
    step: usize,
    runaway: RunawayWatch,
    mean_trace: usize,
    signal_trace: Option<usize>,
}

persist!(Published: known, theta, total_weight, guard_steps, step, runaway);

impl Published {
    pub fn new(model: &AdaptiveModel, signal_trace: Option<usize>, out: &mut Estimate) -> Self {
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
            runaway: RunawayWatch::default(),
            signal_trace,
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

    /// Moves on by one row, NaN for a gap. Gives the innovation and its variance, and whether a
    /// variance lost its definiteness.
    fn filter(&mut self, y: f64) -> (f64, f64, bool) {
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

        let mut lost = false;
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
            lost = self.learn(
                x - regression,
                &correction,
                &(&covariance - sigma),
                innovation,
                predicted_variance,
            );
        }

        let known = &mut self.known;
        known.covariance = covariance;
        known.states.as_mut_slice().rotate_right(1);
        known.variances.as_mut_slice().rotate_right(1);
        (known.states[0], known.variances[0]) = (x, known.covariance[(0, 0)]);
        (innovation, innovation_variance, lost)
    }

    fn take(&mut self, y: f64, out: &mut Estimate) {
        let (innovation, innovation_variance, lost_definiteness) = self.filter(y);
        self.report(lost_definiteness, out);
        self.runaway.take(y, innovation, self.step, out);
        self.step += 1;

        let (known, order) = (&self.known, self.theta.len());
        push_state([known.states[0], known.variances[0]], self.signal_trace, out);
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
                    "The guard acted, first at step {step}: equations (17) to (19) as printed would have made a variance negative. The variances of the published method are then only a rough guide to its error.",
                    "保护措施首次在第 {step} 步起作用：按原文的式 (17) 至 (19)，方差将变为负值。此时原文方法给出的方差只能作为误差的粗略参考。",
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

impl Estimator for Published {
    fn forecast(&self, ahead: &Ahead) -> Option<Forecast> {
        let (mut future, mut forecast) = (self.clone(), Forecast::new(1, 1));
        for _ in ahead.intervals {
            let (_, y_variance, _) = future.filter(f64::NAN);
            let Knowledge { states, variances, .. } = &future.known;
            forecast.push([(states[0], variances[0])], [(states[0], y_variance)]);
        }
        forecast.warnings.push(rough_forecast());
        Some(forecast)
    }

    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        data.y[0][rows].iter().for_each(|&y| self.take(y, out));
        Ok(())
    }

    fn rows_per_report(&self) -> usize {
        16_384 / self.theta.len().pow(2)
    }
}
