//! The paper's own method: identify the innovation model by RELS, and smooth with it.

mod rels;
mod smoother;
#[cfg(test)]
mod tests;

use super::{SENSOR_VARIANCE, SelfTuningModel, THETA, push_innovations};
use crate::estimators::Estimator;
use crate::estimators::deconvolution::Channel;
use crate::output::{VARIANCE, X};
use crate::{Data, Estimate, Matrix, Result, Vector, Warning};
use rels::Rels;
pub(super) use smoother::Known;
use std::collections::VecDeque;
use std::ops::Range;

/// The longest lag. The recursion (3.18) is run anew at every row, and amplifies errors as it goes.
const MAX_LAG: usize = 64;
/// The highest degree of det D(q⁻¹), whose zeros are found at every row.
const MAX_ZEROS: usize = 40;

/// Refuses a model that the paper's method does not cover.
pub(super) fn check(channel: &Channel, order: usize, lag: isize) -> Result<Known> {
    crate::limits::check("lag", lag.unsigned_abs(), MAX_LAG)?;
    let known = Known::new(channel)?;
    let (m, n) = channel.b[0].shape();
    crate::limits::check("signal.order", m * (order * n + known.r.len() - 1), MAX_ZEROS)?;
    Ok(known)
}

/// One row of the past.
#[derive(Clone)]
struct Past {
    y: Vector,
    /// y⁰ = P(q⁻¹)y
    filtered: Vector,
    innovation: Vector,
}

pub(super) struct Published {
    known: Known,
    p: Vec<Matrix>,
    lag: isize,
    rels: Rels,
    /// The latest row first. Zeros stand for the time before the record.
    past: VecDeque<Past>,
    /// The estimates of a predictor that are not yet due.
    forecasts: VecDeque<(Vector, Vector)>,
    /// The latest error variance that was positive.
    variance: Vector,
    step: usize,
    guard_steps: usize,
}

impl Published {
    pub fn new(model: &SelfTuningModel, known: &Known, out: &mut Estimate) -> Self {
        let (m, n) = model.channel.b[0].shape();
        let rels = Rels::new(model.order * n, known);
        let rest = Past { y: Vector::zeros(m), filtered: Vector::zeros(m), innovation: Vector::zeros(m) };
        let depth = model.lag.unsigned_abs() + rels.model.d.len() + model.channel.p.len() + 1;
        let variance = Vector::from_element(n, 1.0);
        out.set_number("guardSteps", 0.0);
        Self {
            known: known.clone(),
            p: model.channel.p.clone(),
            lag: model.lag,
            rels,
            past: vec![rest; depth].into(),
            forecasts: vec![(Vector::zeros(n), variance.clone()); (-model.lag).max(0) as usize].into(),
            variance,
            step: 0,
            guard_steps: 0,
        }
    }

    /// Takes a row into the innovation model. Tells whether a guard acted.
    fn identify(&mut self, mut y: Vector, out: &mut Estimate) -> bool {
        let m = y.len();
        let carried =
            self.p[1..].iter().zip(&self.past).fold(Vector::zeros(m), |sum, (p, past)| sum + p * &past.y);
        let past = |i: usize| (&self.past[i].filtered, &self.past[i].innovation);
        let regressors: Vec<_> = (0..m).map(|channel| self.rels.regressor(channel, past)).collect();
        let predict = |rels: &Rels| Vector::from_fn(m, |channel, _| rels.predict(&regressors[channel]));
        let mut filtered = &y + &carried;
        let (errors, variances) =
            (&filtered - predict(&self.rels), self.rels.model.innovation_covariance.diagonal());
        push_innovations(out, self.step, y.as_slice(), errors.as_slice(), variances.as_slice());

        for (regressor, &value) in regressors.iter().zip(&filtered).filter(|(_, value)| !value.is_nan()) {
            self.rels.correct(regressor, value);
        }
        let was_unstable = self.rels.stabilise();
        let predicted = predict(&self.rels);
        let gaps: Vec<_> = (0..m).filter(|&channel| y[channel].is_nan()).collect();
        for &channel in &gaps {
            (filtered[channel], y[channel]) = (predicted[channel], predicted[channel] - carried[channel]);
        }
        let innovation = &filtered - predicted;
        if gaps.is_empty() {
            self.rels.average(&innovation);
        } else {
            let text = text!(
                "The published method has no rule for gaps, so each is filled with its prediction, the first at step {step}. The rows nearby are not optimal. The default method treats gaps exactly.",
                "原文方法没有处理缺测的规则，因此用预报值填补，首次在第 {step} 步。附近各行不是最优的。默认方法能精确处理缺测。",
                step = self.step
            );
            out.warn(Warning::new("gap", Some(self.step), text));
        }
        self.past.pop_back();
        self.past.push_front(Past { y, filtered, innovation });
        self.rels.recover_sensor_covariance(&self.known) || was_unstable
    }

    /// The estimate of the row `lag` before the latest, its variance, and whether a guard acted.
    fn smooth(&mut self, lag: isize) -> (Vector, Vector, bool) {
        let past = |i: usize| (&self.past[i].filtered, &self.past[i].innovation);
        let (estimate, variance) = match self.known.smooth(&self.rels.model, lag, past) {
            Some((estimate, variance)) => (estimate, Some(variance)),
            // a and B share a zero, so part of the signal cannot be seen.
            None => (Vector::zeros(self.variance.len()), None),
        };
        let sound = variance.filter(|variance| variance.iter().all(|&entry| entry > 0.0));
        let has_failed = sound.map(|variance| self.variance = variance).is_none();
        (estimate, self.variance.clone(), has_failed)
    }

    fn take(&mut self, y: Vector, out: &mut Estimate) {
        let mut guarded = self.identify(y, out);
        out.push(THETA, self.rels.model.a[1..].iter().copied());
        out.push(SENSOR_VARIANCE, self.rels.model.sensor_covariance.diagonal().iter().copied());
        if self.step as isize >= self.lag {
            let (estimate, variance, has_failed) = self.smooth(self.lag);
            guarded |= has_failed;
            self.forecasts.push_back((estimate, variance));
            if let Some((estimate, variance)) = self.forecasts.pop_front() {
                give(&estimate, &variance, out);
            }
        }
        if guarded {
            self.guard_steps += 1;
            out.set_number("guardSteps", self.guard_steps as f64);
            let text = text!(
                "Stability or definiteness had to be enforced, first at step {step}: the identified D(q⁻¹) was unstable, or a variance from it was not a valid one.",
                "从第 {step} 步起，保护措施开始起作用：辨识出的 D(q⁻¹) 不稳定，或由它得到的方差无效。",
                step = self.step
            );
            out.warn(Warning::new("guard", Some(self.step), text));
        }
        self.step += 1;
    }
}

fn give(estimate: &Vector, variance: &Vector, out: &mut Estimate) {
    out.push(X, estimate.iter().copied());
    out.push(VARIANCE, variance.iter().copied());
}

persist!(Published:);

impl Estimator for Published {
    fn forecast(&self, _: &crate::estimators::Ahead) -> Option<crate::Forecast> {
        None
    }

    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        rows.for_each(|row| self.take(Vector::from_fn(data.y.len(), |channel, _| data.y[channel][row]), out));
        Ok(())
    }

    fn finish(&mut self, _: &Data, out: &mut Estimate) {
        for lag in (0..self.lag.min(self.step as isize)).rev() {
            let (estimate, variance, _) = self.smooth(lag);
            give(&estimate, &variance, out);
        }
    }

    fn rows_per_report(&self) -> usize {
        16
    }
}
