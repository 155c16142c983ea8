//! The paper's own method: identify the innovation model by RELS, and smooth with it.

mod ahead;
mod rels;
mod smoother;
#[cfg(test)]
mod tests;

use super::{SENSOR_VARIANCE, SelfTuningModel, THETA, push_innovations, push_row};
use crate::estimators::deconvolution::Channel;
use crate::estimators::learning::{RunawayWatch, rough_forecast};
use crate::estimators::{Ahead, Estimator};
use crate::{Data, Estimate, Forecast, Matrix, Result, Trace, Vector, Warning};
use rels::Rels;
pub(super) use smoother::Known;
use smoother::Smoothed;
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
#[derive(Clone, Default)]
struct Past {
    y: Vector,
    /// y⁰ = P(q⁻¹)y
    filtered: Vector,
    innovation: Vector,
}

persist!(Past: y, filtered, innovation);

/// What is reported of one row.
#[derive(Clone, Default)]
struct Report {
    /// The mean and variance of each signal, and then of each noiseless measurement.
    moments: Vec<(f64, f64)>,
    v: Vector,
    w: Vector,
}

persist!(Report: moments, v, w);

pub(super) struct Published {
    known: Known,
    p: Vec<Matrix>,
    lag: isize,
    rels: Rels,
    /// The latest row first. Zeros stand for the time before the record.
    past: VecDeque<Past>,
    /// The estimates of a predictor that are not yet due.
    forecasts: VecDeque<Report>,
    /// The latest error variance that was positive.
    variance: Vector,
    step: usize,
    guard: bool,
    guard_steps: usize,
    runaway: Box<[RunawayWatch]>,
    /// The index of `D`, which `v` and `w` follow.
    first_trace: usize,
    signal_trace: Option<usize>,
}

persist!(Published: rels, past, forecasts, variance, step, guard_steps, runaway);

impl Published {
    pub fn new(
        model: &SelfTuningModel,
        known: &Known,
        signal_trace: Option<usize>,
        out: &mut Estimate,
    ) -> Self {
        let (m, n) = model.channel.b[0].shape();
        let rels = Rels::new(model.order * n, known, model.guard);
        let rest = Past { y: Vector::zeros(m), filtered: Vector::zeros(m), innovation: Vector::zeros(m) };
        let depth = model.lag.unsigned_abs() + rels.model.d.len() + model.channel.p.len() + 1;
        let variance = Vector::from_element(n, 1.0);
        out.set_number("guardSteps", 0.0);
        let first_trace = out.add(Trace::empty_vectors("D", (rels.model.d.len() - 1) * m * m));
        out.add(Trace::empty_vectors("v", m));
        out.add(Trace::empty_vectors("w", n));
        let unknown = Report { moments: vec![(0.0, 1.0); n + m], v: Vector::zeros(m), w: Vector::zeros(n) };
        Self {
            known: known.clone(),
            p: model.channel.p.clone(),
            lag: model.lag,
            rels,
            past: vec![rest; depth].into(),
            forecasts: vec![unknown; (-model.lag).max(0) as usize].into(),
            variance,
            step: 0,
            guard: model.guard,
            guard_steps: 0,
            runaway: vec![RunawayWatch::default(); m].into(),
            first_trace,
            signal_trace,
        }
    }

    /// Takes a row into the innovation model. Tells whether stability or definiteness was lost.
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
        push_innovations(out, self.step, y.as_slice(), &pairs(&errors, &variances).collect::<Vec<_>>());
        for (j, watch) in self.runaway.iter_mut().enumerate() {
            watch.take(y[j], errors[j], self.step, out);
        }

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

    /// The estimates of the row `lag` before the latest, and whether their variance was no valid one.
    fn smooth(&mut self, lag: isize) -> (Report, bool) {
        let (model, (m, n)) = (&self.rels.model, (self.p[0].nrows(), self.variance.len()));
        let past = |i: usize| (&self.past[i].filtered, &self.past[i].innovation);
        // If a and B share a zero, part of the signal cannot be seen, and there is no smoother.
        let found = self.known.smooth(model, lag, past);
        let is_sound = found.as_ref().is_some_and(|found| found.variance.iter().all(|&entry| entry > 0.0));
        let Smoothed { signal, variance, v, v_error, w } = found.unwrap_or_else(|| Smoothed {
            signal: Vector::zeros(n),
            variance: self.variance.clone(),
            v: Vector::zeros(m),
            v_error: model.sensor_covariance.clone(),
            w: Vector::zeros(n),
        });
        if is_sound || !self.guard {
            self.variance = variance;
        }
        let mut moments: Vec<_> = pairs(&signal, &self.variance).collect();
        if self.signal_trace.is_some() {
            let (mean, variance) = self.noiseless(lag, &v, &v_error);
            moments
                .extend(pairs(&mean, &variance.map(|entry| if self.guard { entry.max(0.0) } else { entry })));
        }
        (Report { moments, v, w }, !is_sound)
    }

    /// y − R₀v in the row `lag` before the latest, and the variance of its error.
    fn noiseless(&self, lag: isize, v: &Vector, v_error: &Matrix) -> (Vector, Vector) {
        let first_r = &self.known.r[0];
        let from_v = (first_r * v_error * first_r.transpose()).diagonal();
        let mut predictions = ahead::measurements(&self.rels.model, &self.p, &self.past);
        match usize::try_from(-lag - 1).ok().and_then(|skipped| predictions.nth(skipped)) {
            Some((y, variance)) => (y, variance - from_v),
            None => (&self.past[lag as usize].y - first_r * v, from_v),
        }
    }

    fn take(&mut self, y: Vector, out: &mut Estimate) {
        let mut is_invalid = self.identify(y, out);
        let model = &self.rels.model;
        out.push(THETA, model.a[1..].iter().copied());
        out.push(SENSOR_VARIANCE, model.sensor_covariance.diagonal().iter().copied());
        out.push(self.first_trace, model.d[1..].iter().flat_map(|d| d.transpose().as_slice().to_vec()));
        if self.step as isize >= self.lag {
            let (report, has_failed) = self.smooth(self.lag);
            is_invalid |= has_failed;
            self.forecasts.push_back(report);
            if let Some(report) = self.forecasts.pop_front() {
                self.give(&report, out);
            }
        }
        if is_invalid {
            self.warn_of_invalid(out);
        }
        self.step += 1;
    }

    fn warn_of_invalid(&mut self, out: &mut Estimate) {
        let step = self.step;
        if self.guard {
            self.guard_steps += 1;
            out.set_number("guardSteps", self.guard_steps as f64);
            let text = text!(
                "Stability or definiteness had to be enforced, first at step {step}: the identified D(q⁻¹) was unstable, or a variance from it was not a valid one. In such rows the stated variance is no guide to the error.",
                "从第 {step} 步起，保护措施开始起作用：辨识出的 D(q⁻¹) 不稳定，或由它得到的方差无效。在这些行中，所给方差不能反映实际误差。",
                step
            );
            out.warn(Warning::new("guard", Some(step), text));
        } else {
            let text = text!(
                "With no guard, the identified D(q⁻¹) was unstable at step {step}, or a variance from it was not a valid one. The rows from there on are not to be trusted.",
                "没有保护措施：在第 {step} 步，辨识出的 D(q⁻¹) 不稳定，或由它得到的方差无效。此后各行均不可信。",
                step
            );
            out.warn(Warning::new("divergence", Some(step), text));
        }
    }

    fn give(&self, report: &Report, out: &mut Estimate) {
        push_row(&report.moments, self.signal_trace, out);
        out.push(self.first_trace + 1, report.v.iter().copied());
        out.push(self.first_trace + 2, report.w.iter().copied());
    }
}

fn pairs<'a>(means: &'a Vector, variances: &'a Vector) -> impl Iterator<Item = (f64, f64)> + 'a {
    means.iter().copied().zip(variances.iter().copied())
}

impl Estimator for Published {
    fn forecast(&self, steps: &Ahead) -> Option<Forecast> {
        let (model, n) = (&self.rels.model, self.variance.len());
        let mut signals = ahead::signals(&self.known, model, &self.past);
        let mut forecast = Forecast::new(n, self.p[0].nrows());
        for (y, y_variance) in ahead::measurements(model, &self.p, &self.past).take(steps.intervals.len()) {
            let unknown = || (Vector::zeros(n), Vector::from_element(n, f64::INFINITY));
            let (x, mut variance) = signals.as_mut().and_then(Iterator::next).unwrap_or_else(unknown);
            if self.guard {
                variance.zip_apply(&self.variance, |entry, sound| {
                    *entry = if *entry > 0.0 { *entry } else { sound }
                });
            }
            forecast.push(pairs(&x, &variance), pairs(&y, &y_variance));
        }
        forecast.warnings.push(rough_forecast());
        Some(forecast)
    }

    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        rows.for_each(|row| self.take(Vector::from_fn(data.y.len(), |channel, _| data.y[channel][row]), out));
        Ok(())
    }

    fn finish(&mut self, _: &Data, out: &mut Estimate) {
        for lag in (0..self.lag.min(self.step as isize)).rev() {
            let (report, _) = self.smooth(lag);
            self.give(&report, out);
        }
    }

    fn rows_per_report(&self) -> usize {
        16
    }
}
