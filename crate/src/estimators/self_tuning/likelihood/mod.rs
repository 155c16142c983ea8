//! The default method: the optimal smoother of the model that is likeliest, given the rows so far.

mod filter;
mod gauge;
mod learner;
mod search;
mod smoother;
mod system;

use super::{SENSOR_VARIANCE, SelfTuningModel, THETA, determinant, push_innovations, variances};
use crate::estimators::Estimator;
use crate::estimators::adaptive::no_scale;
use crate::output::{INNOVATION, INNOVATION_VARIANCE, VARIANCE, X};
use crate::{Data, Estimate, Result, Trace, Warning};
use filter::GradientFilter;
use learner::{Learner, WINDOW};
use smoother::{Forecast, Pending};
use std::collections::VecDeque;
use std::ops::Range;

/// A measurement this many units large starts the learning again, before its powers can overflow.
const RANGE: f64 = 1e40;

/// The learner, and what follows from its present parameters. All of it is in units of `unit`.
struct Tuned {
    unit: f64,
    learner: Learner,
    filter: GradientFilter,
    forecast: Forecast,
    /// The present row of each parameter trace, in the units of the data.
    traces: [Vec<f64>; 4],
}

pub(super) struct Likelihood {
    model: SelfTuningModel,
    /// `None` until a measurement that is not zero gives the data a unit.
    tuned: Option<Tuned>,
    /// The rows that have an estimate but are not yet due, oldest first, and the unit of each.
    pending: VecDeque<(Pending, f64)>,
    trace_indices: [usize; 4],
    step: usize,
    scratch: Vec<f64>,
}

impl Likelihood {
    pub fn new(model: &SelfTuningModel, out: &mut Estimate) -> Self {
        let signals = model.channel.signals();
        let process = out.add(Trace::empty_vectors("processVariance", signals));
        let matrices = out.add(Trace::empty_vectors("signalA", model.order * signals * signals));
        Self {
            model: model.clone(),
            tuned: None,
            pending: vec![(Pending::unknown(signals), 0.0); (-model.lag).max(0) as usize].into(),
            trace_indices: [THETA, SENSOR_VARIANCE, process, matrices],
            step: 0,
            scratch: Vec::new(),
        }
    }

    /// How many numbers the estimator holds, roughly.
    pub fn memory(model: &SelfTuningModel) -> usize {
        let [_, states, work] = model.sizes(model.order);
        16 * work + (WINDOW + model.lag.unsigned_abs()) * (states + 8) * model.channel.signals()
    }

    fn take(&mut self, measured: &[f64], out: &mut Estimate) {
        let signals = self.model.channel.signals();
        let size = measured.iter().fold(0.0, |size: f64, value| size.max(value.abs()));
        if self.step == 0 && (size == 0.0 || self.model.lag < 0) {
            out.warn(no_scale());
        }
        if self.tuned.as_ref().is_some_and(|tuned| size > RANGE * tuned.unit) {
            self.abandon(out);
        }
        let Some(mut tuned) = self.tuned.take().or_else(|| (size > 0.0).then(|| self.begin(measured, size)))
        else {
            self.pending.push_back((Pending::unknown(signals), 0.0));
            out.push(INNOVATION, measured.iter().copied());
            for trace in self.trace_indices.into_iter().chain([INNOVATION_VARIANCE]) {
                out.push(trace, std::iter::repeat(0.0));
            }
            return;
        };

        let unit = tuned.unit;
        let y: Vec<f64> = measured.iter().map(|value| value / unit).collect();
        if self.model.lag >= 0 {
            self.pending.push_back((Pending::new(&tuned.filter.belief(), signals), unit));
        }
        tuned.filter.step(&y);
        let expected = &tuned.filter.expected;
        let innovations: Vec<f64> = y.iter().zip(expected).map(|(y, (mean, _))| (y - mean) * unit).collect();
        let variances: Vec<f64> = expected.iter().map(|(_, variance)| variance * unit * unit).collect();
        push_innovations(out, self.step, measured, &innovations, &variances);
        if tuned.learner.take(&y) {
            tuned = self.tune(tuned.learner, unit);
        } else {
            self.pending.iter_mut().for_each(|(row, _)| row.follow(&tuned.filter, &mut self.scratch));
        }
        if self.model.lag < 0 {
            self.pending.push_back((tuned.forecast.from(&tuned.filter.belief()), unit));
        }
        for (trace, values) in self.trace_indices.into_iter().zip(&tuned.traces) {
            out.push(trace, values.iter().copied());
        }

        let is_sound = tuned.filter.is_sound();
        self.tuned = Some(tuned);
        if !is_sound {
            self.abandon(out);
        }
    }

    /// Forgets all that was learned. The next measurement begins anew.
    fn abandon(&mut self, out: &mut Estimate) {
        self.tuned = None;
        self.pending.iter_mut().for_each(|(row, _)| row.settle());
        let text = text!(
            "At step {step} the data's range exceeded the precision of the arithmetic, and learning began again. The rows nearby are not to be trusted.",
            "在第 {step} 步，数据的范围超出了运算精度，学习重新开始。附近各行不可信。",
            step = self.step
        );
        out.warn(Warning::new("restart", Some(self.step), text));
    }

    fn begin(&mut self, measured: &[f64], unit: f64) -> Tuned {
        let first: Vec<f64> = measured.iter().map(|value| value / unit).collect();
        self.tune(Learner::new(&self.model, &first), unit)
    }

    /// Filters the window again under the learner's parameters, and with it the pending rows.
    fn tune(&mut self, learner: Learner, unit: f64) -> Tuned {
        let Learner { structure, parameters, .. } = &learner;
        let (signals, rows) = (structure.signals(), learner.window_rows());
        let redone = if self.model.lag < 0 { 0 } else { self.pending.len().min(rows) };
        let kept = self.pending.len() - redone;
        self.pending.truncate(kept);
        self.pending.iter_mut().for_each(|(row, _)| row.settle());

        let mut filter = GradientFilter::new(structure.system(parameters, false), &learner.start);
        for (index, y) in learner.rows.chunks_exact(filter.system.channels).enumerate() {
            if index + redone >= rows {
                self.pending.push_back((Pending::new(&filter.belief(), signals), unit));
            }
            filter.step(y);
            self.pending.range_mut(kept..).for_each(|(row, _)| row.follow(&filter, &mut self.scratch));
        }

        let a = structure.autoregression(parameters);
        let mut process = vec![0.0; signals];
        for (row, variance) in variances(&(structure.signal_root(parameters) * unit)).enumerate() {
            process[row % signals] += variance;
        }
        let sensor = variances(&(structure.sensor_root(parameters) * unit)).collect();
        let traces = [determinant(a, signals), sensor, process, a.to_vec()];
        let forecast = Forecast::new(structure, parameters, (-self.model.lag - 1).max(0) as usize);
        Tuned { unit, learner, filter, forecast, traces }
    }

    fn give(&mut self, out: &mut Estimate) {
        if let Some((row, unit)) = self.pending.pop_front() {
            out.push(X, row.mean.iter().map(|mean| mean * unit));
            out.push(VARIANCE, row.variance.iter().map(|variance| variance * unit * unit));
        }
    }
}

persist!(Likelihood:);

impl Estimator for Likelihood {
    fn forecast(&self, _: &crate::estimators::Ahead) -> Option<crate::Forecast> {
        None
    }

    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        for row in rows {
            let measured: Vec<f64> = data.y.iter().map(|channel| channel[row]).collect();
            self.take(&measured, out);
            self.step += 1;
            if self.pending.len() > self.model.lag.unsigned_abs() {
                self.give(out);
            }
        }
        Ok(())
    }

    fn finish(&mut self, _: &Data, out: &mut Estimate) {
        while self.model.lag > 0 && !self.pending.is_empty() {
            self.give(out);
        }
    }

    fn rows_per_report(&self) -> usize {
        let [.., work] = self.model.sizes(self.model.order);
        (32_768 / work).clamp(1, 32)
    }
}
