//! The default method: the optimal smoother of the model that is likeliest, given the rows so far.

mod filter;
mod frame;
mod history;
mod lanes;
mod learner;
mod outliers;
mod readout;
mod refinement;
mod search;
mod smoother;
mod structure;
mod system;
mod tuned;
mod warnings;

use super::{SENSOR_VARIANCE, SelfTuningModel, THETA, push_innovations, push_row};
use crate::estimators::learning::{
    FEWEST_TO_PREDICT, OPENING, SETTLING_ROWS, Screen, ambiguous, no_scale, warn_of_overflow,
};
use crate::estimators::{Ahead, Estimator};
use crate::gaussian::Judgement;
use crate::persist::{self, Persist};
use crate::{Data, Estimate, Forecast, Matrix, Result, Trace};
use learner::{Learner, WINDOW};
use outliers::{Outliers, Verdict, warn_of_outlier};
use readout::Readout;
use refinement::Refinement;
use smoother::Pending;
use std::collections::VecDeque;
use std::ops::Range;
use tuned::Tuned;

/// A measurement this many units from its origin starts the learning again, before its powers can overflow.
const RANGE: f64 = 1e40;
/// A larger [`Tuned::doubt_of_split`] is warned of.
const AMBIGUOUS: f64 = 0.2;

/// The mean and variance of each signal, and then of each noiseless measurement, in the data's units.
type FinalRow = Vec<(f64, f64)>;

pub(super) struct Likelihood {
    model: SelfTuningModel,
    learner: Learner,
    /// `None` until the values of some sensor have differed, which gives the data a unit.
    tuned: Option<Tuned>,
    /// The rows that are final but not yet due, oldest first. They come before those that `tuned` holds.
    finished: VecDeque<FinalRow>,
    /// Without `tuned`, the rows that wait for an estimate. They are the history's last.
    unestimated: usize,
    screen: Screen,
    outliers: Box<[Outliers]>,
    /// The latest [`Tuned::doubt_of_split`].
    doubt: f64,
    step: usize,
    trace_indices: [usize; 5],
    signal_trace: Option<usize>,
    /// Memory to use again in every row.
    y: Vec<f64>,
    innovations: Vec<(f64, f64)>,
    expected: Pending,
    spare: FinalRow,
}

impl Likelihood {
    pub fn new(model: &SelfTuningModel, signal_trace: Option<usize>, out: &mut Estimate) -> Self {
        let (m, n) = model.channel.b[0].shape();
        let process = out.add(Trace::empty_vectors("processVariance", n));
        let matrices = out.add(Trace::empty_vectors("signalA", model.order * n * n));
        let mean = out.add(Trace::empty_vectors("mean", n));
        let mut estimator = Self {
            model: model.clone(),
            learner: Learner::new(model),
            tuned: None,
            finished: VecDeque::new(),
            unestimated: 0,
            screen: Screen::new(model.gate, m, out),
            outliers: vec![Outliers::default(); m].into(),
            doubt: 0.0,
            step: 0,
            trace_indices: [THETA, SENSOR_VARIANCE, process, matrices, mean],
            signal_trace,
            y: Vec::new(),
            innovations: Vec::new(),
            expected: Pending::default(),
            spare: Vec::new(),
        };
        (model.lag..0).for_each(|_| estimator.finish_row(None));
        estimator
    }

    /// How many numbers the estimator holds, roughly.
    pub fn memory(model: &SelfTuningModel) -> usize {
        let ([unknowns, states, work], (m, n)) = (model.sizes(model.order), model.channel.b[0].shape());
        32 * work + WINDOW * (states + 8) * (m + n) * unknowns + 4 * model.lag.unsigned_abs() * (m + n)
    }

    /// Takes in the row that `y` holds.
    fn take(&mut self, out: &mut Estimate) {
        if self.step == 0 && (self.model.lag < 0 || self.y.iter().all(|value| value.is_nan())) {
            out.warn(no_scale());
        }
        let is_out_of_range = |(j, &value): (usize, &f64)| {
            let gauge = self.learner.history.gauge(j);
            gauge.has_unit() && gauge.in_units(value).abs() > RANGE
        };
        if self.y.iter().enumerate().any(is_out_of_range) {
            self.abandon(out);
        }
        self.predict();
        if self.apply_gate(out) {
            // The model is a constant one, so after a jump it is another.
            self.forget();
            self.innovations.iter_mut().for_each(|(_, variance)| *variance = f64::INFINITY);
        }
        push_innovations(out, self.step, &self.y, &self.innovations);
        let has_changed = self.record(out);

        let history = &self.learner.history;
        if !history.has_unit() {
            self.wait();
        } else if let Some(tuned) = self.tuned.as_mut().filter(|_| !has_changed) {
            tuned.step(history.latest());
            if self.learner.learn(Some(&tuned.pass)) {
                self.tune(0, out);
            }
        } else {
            self.learner.learn(None);
            self.tune(1, out);
        }
        if self.tuned.as_ref().is_some_and(|tuned| !tuned.pass.filter.is_sound()) {
            self.tuned
                .iter_mut()
                .for_each(|tuned| self.unestimated = std::mem::take(&mut tuned.pending).len());
            self.abandon(out);
        }
        if self.model.lag < 0 {
            self.tuned.iter_mut().for_each(Tuned::open_row);
            self.finish_oldest();
        }
        // A row that is about to leave the window is final.
        while self.waiting() > self.model.lag.clamp(0, WINDOW as isize / 2 - 1) as usize {
            self.finish_oldest();
        }
        for (k, &trace) in self.trace_indices.iter().enumerate() {
            match &self.tuned {
                Some(tuned) => out.push(trace, tuned.traces[k].iter().copied()),
                None if k == 4 => out.push(trace, self.unfixed_signals()),
                None => out.push(trace, std::iter::repeat(0.0)),
            }
        }
    }

    /// Finds the innovations of `y`, and their variances.
    fn predict(&mut self) {
        let history = &self.learner.history;
        if let Some(tuned) = &self.tuned {
            tuned.expected.read(&tuned.pass.filter, &mut self.expected);
        }
        // The first values also have to fix the states.
        let fewest = OPENING.min(FEWEST_TO_PREDICT + self.model.order + self.model.channel.p.len() - 1);
        self.innovations.clear();
        for (j, &value) in self.y.iter().enumerate() {
            let (gauge, count) = (history.gauge(j), history.count(j));
            self.innovations.push(match self.tuned.as_ref().filter(|_| gauge.has_unit()) {
                Some(tuned) => {
                    let (mean, variance) = self.expected.moments(j, &tuned.refinement);
                    let variance = if count < fewest { f64::INFINITY } else { variance };
                    (
                        (gauge.in_units(value) - mean) * gauge.unit,
                        variance * self.widening() * gauge.unit * gauge.unit,
                    )
                }
                // The very first value is its own prediction, so that no innovation depends on an offset.
                None => (value - if count == 0 { value } else { gauge.origin }, f64::INFINITY),
            });
        }
    }

    /// Makes gaps of what the model's gate rejects. Tells whether it has given way to a jump.
    fn apply_gate(&mut self, out: &mut Estimate) -> bool {
        let mut has_jumped = false;
        for (j, (y, innovation)) in self.y.iter_mut().zip(&mut self.innovations).enumerate() {
            match self.screen.judge(self.step, j, self.learner.history.count(j), *innovation, out) {
                Judgement::Accept => {}
                Judgement::Reject => (*y, innovation.0) = (f64::NAN, f64::NAN),
                Judgement::Jump => has_jumped = true,
            }
        }
        has_jumped
    }

    /// Adds `y` to the history, less its outliers. Tells whether earlier rows have changed too.
    fn record(&mut self, out: &mut Estimate) -> bool {
        let mut has_changed = false;
        for (j, outliers) in self.outliers.iter_mut().enumerate() {
            match outliers.judge(&self.learner, j, self.step, self.y[j], self.innovations[j]) {
                Verdict::Take => {}
                Verdict::LeaveOut => {
                    self.y[j] = f64::NAN;
                    warn_of_outlier(self.step, out);
                }
                Verdict::TakeAll => {
                    outliers.restore(j, self.step - 1, &mut self.learner.history);
                    has_changed = true;
                }
            }
        }
        if self.learner.history.push(&self.y) {
            self.learner.reframe(&self.model);
            has_changed = true;
        }
        if self.learner.history.has_dropped_spikes {
            warn_of_outlier(self.step, out);
        }
        has_changed
    }

    /// A row before the data have a unit.
    fn wait(&mut self) {
        self.unestimated += usize::from(self.model.lag >= 0);
        if self.learner.history.len() >= WINDOW {
            self.learner.history.drop_oldest(WINDOW / 2);
        }
    }

    /// Filters the history again under the learner's parameters. `fresh` is 1 if its latest row has no estimate yet.
    fn tune(&mut self, fresh: usize, out: &mut Estimate) {
        let waiting = if self.model.lag < 0 { 0 } else { self.waiting() + fresh };
        let size = self.learner.parameters.len();
        let earlier = self
            .tuned
            .take()
            .map_or_else(|| Matrix::zeros(size, size), |tuned| tuned.refinement.into_covariance());
        let mut tuned =
            Tuned::new(&self.learner, self.model.lag, self.signal_trace.is_some(), waiting, earlier);
        let window = self.learner.window();
        if let Some(covariance) = window.covariance(&window.expand(&tuned.pass)) {
            tuned.refinement = Refinement::new(covariance);
        }
        if tuned.pass.filter.measured().next().is_some() {
            self.doubt = tuned.doubt_of_split();
        }
        (self.tuned, self.unestimated) = (Some(tuned), 0);
        if self.learner.age >= SETTLING_ROWS {
            self.warn_of_doubts(self.step, out);
        }
        if self.learner.structure.frame.hides_a_mean
            && self.learner.age >= OPENING
            && !out.has_warning("no-mean")
        {
            out.warn(warnings::no_mean());
        }
    }

    fn warn_of_doubts(&self, step: usize, out: &mut Estimate) {
        if self.tuned.is_none() {
            return;
        }
        if self.learner.structure.frame.hides_a_mean {
            out.warn(warnings::no_mean());
        }
        if self.doubt > AMBIGUOUS {
            out.warn(ambiguous(step));
        }
        if self.learner.degrees.a < self.model.order {
            out.warn(warnings::lower_order(step, self.learner.degrees.a));
        }
    }

    fn abandon(&mut self, out: &mut Estimate) {
        self.forget();
        out.warn(warnings::restart(self.step));
    }

    /// Forgets all that was learned. The next measurement begins anew.
    fn forget(&mut self) {
        while self.waiting() > 0 {
            self.finish_oldest();
        }
        (self.tuned, self.learner) = (None, Learner::new(&self.model));
        self.outliers.fill(Outliers::default());
    }

    /// How many rows may yet be improved.
    fn waiting(&self) -> usize {
        self.unestimated + self.tuned.as_ref().map_or(0, |tuned| tuned.pending.len())
    }

    fn finish_oldest(&mut self) {
        let row = self.tuned.as_mut().and_then(|tuned| tuned.pending.pop_front());
        self.unestimated = self.unestimated.saturating_sub(1);
        self.finish_row(row.as_ref());
        if let Some((tuned, row)) = self.tuned.as_mut().zip(row) {
            tuned.spare = row;
        }
    }

    fn finish_row(&mut self, row: Option<&Pending>) {
        let mut values = std::mem::take(&mut self.spare);
        self.in_data_units(row, self.signal_trace.is_some(), &mut values);
        self.finished.push_back(values);
    }

    /// The first few rows say little of the noise's size, and a quadratic understates how little.
    fn widening(&self) -> f64 {
        let age = self.learner.age.max(1) as f64;
        1.0 + 2.0 / age + 16.0 / (age * age)
    }

    /// Makes `values` a row's signals, and then its measurements if it has them. An infinite variance
    /// marks what the data do not fix, and the largest finite one an overflow.
    fn in_data_units(&self, row: Option<&Pending>, has_sensors: bool, values: &mut FinalRow) {
        let (Learner { structure, history, .. }, known) = (&self.learner, row.zip(self.tuned.as_ref()));
        let (frame, n) = (&structure.frame, structure.signals());
        let convert = |index: usize, origin: f64, unit: f64, is_fixed: bool| match known.filter(|_| is_fixed)
        {
            Some((row, tuned)) => {
                let (mean, variance) = row.moments(index, &tuned.refinement);
                (origin + mean * unit, (variance * self.widening() * unit * unit).clamp(0.0, f64::MAX))
            }
            None => (origin, f64::INFINITY),
        };
        values.clear();
        match known {
            Some(_) => values.extend(
                (0..n).map(|i| convert(i, frame.signal_origins[i], frame.signal_units[i], frame.is_fixed[i])),
            ),
            None => values.extend(self.unfixed_signals().map(|mean| (mean, f64::INFINITY))),
        }
        let gauges = (0..structure.sensors()).filter(|_| has_sensors).map(|j| (n + j, history.gauge(j)));
        values
            .extend(gauges.map(|(index, gauge)| convert(index, gauge.origin, gauge.unit, gauge.has_unit())));
    }

    /// The constant signal that would explain the values so far, while those have no unit.
    fn unfixed_signals(&self) -> impl Iterator<Item = f64> + use<> {
        frame::constant_signal(&self.model.channel, &self.learner.history.gauges()).into_iter()
    }

    fn give(&mut self, given: usize, out: &mut Estimate) {
        if let Some(row) = self.finished.pop_front() {
            if row.iter().any(|&(_, variance)| variance == f64::INFINITY) {
                out.unfixed_rows = given + 1;
            }
            if row.iter().any(|&(_, variance)| variance == f64::MAX) {
                warn_of_overflow(given, out);
            }
            push_row(&row, self.signal_trace, out);
            self.spare = row;
        }
    }
}

impl Persist for Likelihood {
    fn save(&self, words: &mut Vec<u64>) {
        self.learner.save(words);
        let parts: [&dyn Persist; 6] =
            [&self.finished, &self.unestimated, &self.screen, &self.outliers, &self.doubt, &self.step];
        parts.iter().for_each(|part| part.save(words));
        self.tuned.is_some().save(words);
        if let Some(tuned) = &self.tuned {
            tuned.refinement.save(words);
            tuned.pending.save(words);
        }
    }

    /// The filter is not saved: running it over the history again gives the same bits.
    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.learner.load(&self.model, words)?;
        let parts: [&mut dyn Persist; 6] = [
            &mut self.finished,
            &mut self.unestimated,
            &mut self.screen,
            &mut self.outliers,
            &mut self.doubt,
            &mut self.step,
        ];
        parts.into_iter().try_for_each(|part| part.load(words))?;
        if persist::take(words)? {
            let (size, has_signal) = (self.learner.parameters.len(), self.signal_trace.is_some());
            let tuned = Tuned::new(&self.learner, self.model.lag, has_signal, 0, Matrix::zeros(size, size));
            let tuned = self.tuned.insert(tuned);
            tuned.refinement.load(words)?;
            tuned.pending.load(words)?;
        }
        Some(())
    }
}

impl Estimator for Likelihood {
    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        for row in rows {
            self.y.clear();
            self.y.extend(data.y.iter().map(|channel| channel[row]));
            self.take(out);
            if let Some(given) = self.step.checked_sub(self.model.lag.max(0) as usize) {
                self.give(given, out);
            }
            self.step += 1;
        }
        Ok(())
    }

    fn finish(&mut self, _: &Data, out: &mut Estimate) {
        while self.waiting() > 0 {
            self.finish_oldest();
        }
        for given in self.step.saturating_sub(self.model.lag.max(0) as usize)..self.step {
            self.give(given, out);
        }
        self.warn_of_doubts(self.step.saturating_sub(1), out);
    }

    fn forecast(&self, ahead: &Ahead) -> Option<Forecast> {
        let (Learner { structure, parameters, .. }, (m, n)) =
            (&self.learner, self.model.channel.b[0].shape());
        let mut source = self.tuned.as_ref().map(|Tuned { pass, expected, .. }| {
            (
                &pass.filter,
                Readout::signals(structure, parameters, &pass.filter.system).join(expected.clone()),
            )
        });
        let (mut forecast, mut row, mut values) = (Forecast::new(n, m), Pending::default(), Vec::new());
        for _ in ahead.intervals {
            if let Some((filter, readout)) = &mut source {
                readout.read(filter, &mut row);
                readout.advance(&filter.system);
            }
            self.in_data_units(Some(&row), true, &mut values);
            forecast.push(values[..n].iter().copied(), values[n..].iter().copied());
        }
        Some(forecast)
    }

    fn rows_per_report(&self) -> usize {
        let [.., work] = self.model.sizes(self.model.order);
        (32_768 / work).clamp(1, 32)
    }
}
