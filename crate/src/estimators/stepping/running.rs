//! Runs a filter over rows of data, with its gate, its predictor and its forecast.

use super::{Filter, Moments, Outcome, Reading, Step, Targets, Wanted};
use crate::estimators::{Ahead, Estimator};
use crate::gaussian::{Clock, Gate};
use crate::linalg::Packed;
use crate::persist::{self, Persist};
use crate::{Data, Estimate, Forecast, Lag, Options, Result, Shape, Warning};
use std::collections::VecDeque;
use std::ops::Range;

/// What a model says about running its filter.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub shape: Shape,
    pub clock: Clock,
    pub lag: Lag,
    pub gate: Option<f64>,
    /// For each channel, the period of an angle.
    pub wrap: Vec<Option<f64>>,
    pub has_gain: bool,
    /// The name and the size of the trace that the filter adds.
    pub own_trace: Option<(&'static str, usize)>,
    /// About how many operations a row takes.
    pub cost: usize,
}

impl Setup {
    /// How many rows the predictor or smoother holds, for a record of `rows` or for a stream (`None`).
    pub fn rows_held(&self, rows: Option<usize>) -> Result<f64> {
        match self.lag {
            Lag::Rows(lag) => Ok(lag.unsigned_abs().min(rows.unwrap_or(usize::MAX)) as f64),
            Lag::All => rows.map(|rows| rows as f64).ok_or_else(crate::describe::no_whole_record),
        }
    }
}

pub(crate) struct Running {
    pub filter: Box<dyn Filter>,
    setup: Setup,
    targets: Targets,
    rows: usize,
    /// The step into the latest row, and that row's measurements.
    pub step: Step,
    reading: Reading,
    log_likelihood: f64,
    /// For a predictor: the beliefs of earlier rows, oldest first, each carried on to the latest row.
    earlier: VecDeque<Box<dyn Filter>>,
    /// Room to work in.
    outcome: Outcome,
    moments: Moments,
    words: Vec<u64>,
}

impl Persist for Running {
    fn save(&self, words: &mut Vec<u64>) {
        self.filter.save(words);
        self.step.save(words);
        self.reading.gate.as_slice().save(words);
        ((self.rows, self.log_likelihood), self.earlier.len()).save(words);
        self.earlier.iter().for_each(|filter| filter.save(words));
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.filter.load(words)?;
        self.step.load(words)?;
        self.reading.gate.as_mut_slice().load(words)?;
        (self.rows, self.log_likelihood) = persist::take(words)?;
        for _ in 0..persist::take_length(words)? {
            self.earlier.push_back(self.filter.fork());
            self.earlier.back_mut()?.load(words)?;
        }
        Some(())
    }
}

impl Running {
    pub fn new(filter: Box<dyn Filter>, setup: &Setup, options: &Options) -> (Self, Estimate) {
        let (targets, mut out) = Targets::new(setup, options);
        out.set_number("logLikelihood", 0.0);
        let Shape { y: channels, u: inputs, .. } = setup.shape;
        let running = Self {
            reading: Reading {
                y: vec![0.0; channels],
                sd: vec![0.0; channels],
                wrap: setup.wrap.clone(),
                gate: setup.gate.map(|limit| Gate::new(limit, channels)),
            },
            step: Step { inputs: vec![0.0; inputs], ..Step::default() },
            outcome: Outcome {
                gain: targets.gain.map(|_| Packed::default()),
                prediction: targets.prediction.map(|_| Moments::default()),
                ..Outcome::default()
            },
            setup: setup.clone(),
            rows: 0,
            log_likelihood: 0.0,
            earlier: VecDeque::new(),
            moments: Moments::default(),
            words: Vec::new(),
            filter,
            targets,
        };
        (running, out)
    }

    /// The first half of the next row, which is row `t` of the data.
    pub fn predict(&mut self, data: &Data, t: usize, out: &mut Estimate) {
        self.step.move_to(self.rows, self.setup.clock, data, t);
        if let Lag::Rows(lag @ ..0) = self.setup.lag {
            let oldest =
                if self.earlier.len() == lag.unsigned_abs() { self.earlier.pop_front() } else { None };
            // The oldest becomes a copy of the newest, in the memory that it has.
            let reused = oldest.and_then(|mut filter| {
                self.words.clear();
                self.filter.save(&mut self.words);
                filter.load(&mut &self.words[..]).map(|()| filter)
            });
            self.earlier.push_back(reused.unwrap_or_else(|| self.filter.fork()));
            self.earlier.iter_mut().for_each(|filter| filter.predict(&self.step, out));
        }
        self.filter.predict(&self.step, out);
    }

    /// The second half.
    pub fn correct(&mut self, data: &Data, t: usize, out: &mut Estimate) {
        for (j, channel) in data.y.iter().enumerate() {
            (self.reading.y[j], self.reading.sd[j]) =
                (channel[t], data.sd.get(j).map_or(f64::NAN, |sd| sd[t]));
        }
        self.filter.correct(&self.step, &mut self.reading, &mut self.outcome, out);
        self.targets.push_outcome(&self.outcome, out);
        self.log_likelihood += self.outcome.log_likelihood;
        if self.log_likelihood == f64::NEG_INFINITY && !out.has_warning("likelihood-overflow") {
            out.warn(likelihood_overflow(self.rows));
        }
        self.rows += 1;
        if matches!(self.setup.lag, Lag::All | Lag::Rows(1..)) {
            return self.filter.smooth(Some(&self.step), &self.targets, out);
        }
        let filter = self.earlier.front_mut().unwrap_or(&mut self.filter);
        filter.describe(&self.step, self.targets.wanted, &mut self.moments, out);
        self.targets.push_state(&self.moments, out);
        if self.moments.is_diffuse {
            out.unfixed_rows = self.rows;
        }
    }
}

impl Step {
    /// Becomes the step into `row`, which is row `t` of the data, from that into the row before.
    pub(super) fn move_to(&mut self, row: usize, clock: Clock, data: &Data, t: usize) {
        let now = if clock == Clock::Continuous { data.time[t] } else { row as f64 };
        self.interval = if clock == Clock::Continuous && row > 0 { now - self.t } else { 0.0 };
        (self.row, self.t) = (row, now);
        self.inputs.iter_mut().zip(&data.u).for_each(|(input, channel)| *input = channel[t]);
    }
}

impl Estimator for Running {
    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        let channels = data.sd.iter().zip(&data.y);
        let mut sd = channels.flat_map(|(sd, y)| rows.clone().filter(|&t| !y[t].is_nan()).map(|t| sd[t]));
        self.filter.check(self.rows + rows.len(), &mut sd)?;
        for t in rows {
            self.predict(data, t, out);
            self.correct(data, t, out);
        }
        out.set_number("logLikelihood", self.log_likelihood);
        self.reading.gate.iter().for_each(|gate| gate.warn(out));
        Ok(())
    }

    fn finish(&mut self, _: &Data, out: &mut Estimate) {
        self.filter.smooth(None, &self.targets, out);
    }

    fn forecast(&self, ahead: &Ahead) -> Option<Forecast> {
        let (shape, is_continuous) = (self.setup.shape, self.setup.clock == Clock::Continuous);
        let (mut filter, mut step, mut moments) = (self.filter.fork(), self.step.clone(), Moments::default());
        let (mut forecast, mut notes) = (Forecast::new(shape.x, shape.y), Estimate::blank());
        for (k, &interval) in ahead.intervals.iter().enumerate() {
            step.row = self.rows + k;
            (step.t, step.interval) =
                if is_continuous { (step.t + interval, interval) } else { (step.row as f64, 0.0) };
            step.inputs.iter_mut().zip(ahead.inputs).for_each(|(input, channel)| *input = channel[k]);
            filter.predict(&step, &mut notes);
            filter.describe(&step, Wanted { covariance: false, signal: true }, &mut moments, &mut notes);
            forecast.push(
                moments.mean.iter().enumerate().map(|(i, &mean)| (mean, moments.covariance[(i, i)])),
                moments.signal.iter().map(|&[mean, variance, noise]| (mean, variance + noise)),
            );
        }
        let outlasts_lists = filter.check(self.rows + ahead.intervals.len(), &mut std::iter::empty()).err();
        let is_input_held = shape.u > 0 && ahead.inputs.is_empty() && !ahead.intervals.is_empty();
        let held: Vec<_> =
            outlasts_lists.iter().map(|list| &*list.path).chain(is_input_held.then_some("u")).collect();
        forecast.warnings = notes.warnings;
        forecast.warn_of_held(&held);
        Some(forecast)
    }

    fn rows_per_report(&self) -> usize {
        (2_000_000 / self.setup.cost.max(1)).clamp(1, 1024)
    }
}

fn likelihood_overflow(step: usize) -> Warning {
    let text = text!(
        "The log-likelihood overflowed in row {step}: the model all but rules that measurement out.",
        "对数似然在第 {step} 行溢出：模型几乎排除了该测量值。",
        step
    );
    Warning::new("likelihood-overflow", Some(step), text)
}
