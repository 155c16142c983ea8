//! Runs an estimator over data.
//!
//! `form` is the estimator for data with a long past and no gaps. `excess` follows what the start and the
//! gaps leave unknown, which makes every row optimal, and `published` does without it. `filter` takes one
//! row with these, and `waiting` holds a smoother's rows.

mod cause;
mod excess;
mod filter;
mod form;
mod published;
mod screen;
mod settling;
mod waiting;
mod weights;

use crate::estimators::{Ahead, Estimator, Options};
use crate::output::{INNOVATION, INNOVATION_VARIANCE, VARIANCE, X};
use crate::persist::Persist;
use crate::{Data, Estimate, Forecast, Result, Trace, Warning};
pub(crate) use cause::Cause;
use filter::Filter;
pub(crate) use form::{Form, Readout, trim};
use published::Published;
pub(crate) use published::START_BEYOND;
use screen::Screen;
pub(crate) use screen::Screening;
pub(crate) use settling::Settling;
use std::ops::Range;
use waiting::Doubt;
pub(crate) use weights::Weights;

/// Whether rounding a value blurs a thousandth of a noise of this standard deviation.
pub(super) fn drowns(value: f64, deviation: f64) -> bool {
    value.abs() * f64::EPSILON > 1e-3 * deviation
}

pub(crate) fn warn_of_rounding(step: usize) -> Warning {
    let text = text!(
        "From step {step} the measurements are so large that their noise drowns in rounding. Later errors may be far above the stated variance: use a shorter record.",
        "从第 {step} 步起测量值过大，其噪声被舍入误差淹没。此后的误差可能远大于给出的方差：请缩短记录。",
        step
    );
    Warning::new("rounding", Some(step), text)
}

fn warn_of_lost_digits(step: usize) -> Warning {
    let text = text!(
        "Over the length of this kernel the signal strays so much further than the noise that, from row {step}, the gain has lost most of its digits. The error may be far above the stated variance. Use a signal model that decays sooner.",
        "在此卷积核的长度内，信号的变化范围远大于噪声，从第 {step} 行起增益已丢失大部分有效数字。实际误差可能远大于给出的方差。请改用衰减更快的信号模型。",
        step
    );
    Warning::new("rounding", Some(step), text)
}

fn warn_of_economy(step: usize) -> Warning {
    let text = text!(
        "From row {step}, following exactly what the start and the gaps leave unknown would take too long with a kernel, delay or lag of this length, so a part of it is dropped. Rows near there, and near later gaps, are not optimal, and their error is above the stated variance. A shorter record, or one with fewer gaps, is exact.",
        "从第 {step} 行起，对于这样长的卷积核或滞后，精确跟踪初值和缺测带来的不确定性耗时过长，因此舍弃了其中一部分。该行及之后缺测附近各行的估计不是最优的，其误差大于给出的方差。记录较短或缺测较少时，结果是精确的。",
        step
    );
    Warning::new("approximate", Some(step), text)
}

/// How the gain is found.
#[derive(Clone)]
pub(crate) enum Gain {
    /// The design's, and more at the start and after a gap.
    Optimal,
    /// The design's alone, with the weights that take a first sample to the state.
    Published(Vec<Vec<f64>>),
    /// Row by row, and more after a gap.
    Settling(Settling),
}

/// All that a run starts from.
#[derive(Clone)]
pub(crate) struct Plan {
    pub form: Form,
    pub gain: Gain,
    pub steady_variance: Vec<f64>,
}

struct Running {
    filter: Filter,
    published: Option<Published>,
    screen: Screen,
    /// The rows taken in, and those given out.
    taken: usize,
    given: usize,
    /// Whether a gap has come since the last measurement.
    is_in_gap: bool,
    /// The deviation of each channel's innovation in row 0, without the excess.
    deviations: Vec<f64>,
    /// For each readout, its traces of means and of variances.
    traces: Vec<(usize, Option<usize>)>,
    covariance_trace: Option<usize>,
    innovation_covariance_trace: Option<usize>,
    y: Vec<f64>,
}

impl Persist for Running {
    fn save(&self, words: &mut Vec<u64>) {
        self.filter.save(words);
        self.published.as_slice().save(words);
        self.screen.save(words);
        ([self.taken, self.given], self.is_in_gap).save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.filter.load(words)?;
        self.published.as_mut_slice().load(words)?;
        self.screen.load(words)?;
        ([self.taken, self.given], self.is_in_gap) = crate::persist::take(words)?;
        Some(())
    }
}

impl Plan {
    pub fn start(self, screening: &Screening, options: &Options) -> (Box<dyn Estimator>, Estimate) {
        let Self { form, gain, steady_variance } = self;
        let (size, channels) = (form.readouts[0].size(), form.gains.len());
        let mut out = Estimate::new(size, channels);
        out.lists.push(("steadyVariance", steady_variance));
        let mut traces = vec![(X, Some(VARIANCE))];
        for readout in &form.readouts[1..] {
            let mut add = |name| out.add(Trace::empty_vectors(name, readout.size()));
            traces.push((add(readout.names.0), readout.names.1.map(add)));
        }
        let mut square =
            |wanted: bool, name, size| wanted.then(|| out.add(Trace::empty_matrices(name, size, size)));
        let wants_innovations = options.covariance || options.innovation_covariance;
        let covariance_trace = square(options.covariance, "covariance", size);
        let innovation_covariance_trace = square(wants_innovations, "innovationCovariance", channels);

        let (published, settling) = match gain {
            Gain::Optimal => (None, None),
            Gain::Published(start) => (Some(Published::new(start, &mut out)), None),
            Gain::Settling(settling) => (None, Some(settling)),
        };
        if published.is_none() {
            out.set_number("logLikelihood", 0.0);
        }
        let variance = |j: usize| form.gains.iter().map(|gain| gain.seen[j].powi(2)).sum::<f64>();
        let running = Running {
            deviations: (0..channels).map(|j| variance(j).sqrt()).collect(),
            filter: Filter::new(
                form,
                settling,
                if options.covariance { Doubt::Covariance } else { Doubt::Variances },
            ),
            screen: Screen::new(screening, channels, &mut out),
            taken: 0,
            given: 0,
            is_in_gap: false,
            y: Vec::new(),
            published,
            traces,
            covariance_trace,
            innovation_covariance_trace,
        };
        (Box::new(running), out)
    }
}

impl Running {
    fn take_row(&mut self, out: &mut Estimate) {
        let Self { filter, y, taken: row, .. } = self;
        let is_measured = y.iter().any(|value| !value.is_nan());
        if is_measured && self.is_in_gap && filter.has_overflowed() {
            // An unstable model overflowed in a long gap, which must not spoil the rows after it.
            filter.restart();
            self.published.iter_mut().for_each(Published::sleep);
        }
        self.is_in_gap = !is_measured;
        if let Some(published) = self.published.as_mut().filter(|_| is_measured) {
            published.wake(filter, y, &self.deviations);
        }
        if !filter.excess.diffuse.is_empty() {
            // A predictor goes on from this row for as many more.
            out.unfixed_rows = *row + 1 + filter.form.lag.min(0).unsigned_abs();
        }

        filter.predict();
        self.screen.apply(filter, y, *row, out);
        let (channels, expected) = (y.len(), &filter.mean.seen);
        let is_drowned =
            |j: usize| !y[j].is_nan() && drowns(y[j].abs().max(expected[j].abs()), self.deviations[j]);
        if (0..channels).any(is_drowned) && !out.has_warning("rounding") {
            out.warn(warn_of_rounding(*row));
        }
        out.push(INNOVATION, y.iter().zip(expected).map(|(y, expected)| y - expected));
        out.push(INNOVATION_VARIANCE, (0..channels).map(|j| filter.innovation_covariance(j, j)));
        if let Some(trace) = self.innovation_covariance_trace {
            out.push(
                trace,
                Doubt::Covariance.entries(channels).map(|(i, j)| filter.innovation_covariance(i, j)),
            );
        }

        match &mut self.published {
            Some(published) => published.correct(filter, y, *row, out),
            None => filter.correct(y, None),
        }
        filter.end_row();
        if filter.excess.economise(&filter.form, &mut filter.waiting) && !out.has_warning("approximate") {
            out.warn(warn_of_economy(*row));
        }
        let has_lost_digits =
            filter.settling.as_ref().is_some_and(|settling| settling.has_lost_digits(&filter.form));
        if has_lost_digits && !out.has_warning("rounding") {
            out.warn(warn_of_lost_digits(*row));
        }
        *row += 1;
    }

    /// Gives out the oldest finished row.
    fn give_row(&mut self, out: &mut Estimate) {
        for (rows, &(means, variances)) in self.filter.waiting.iter_mut().zip(&self.traces) {
            let (size, length, is_full) = (rows.size, rows.row_length(), rows.doubt == Doubt::Covariance);
            let row = &rows.finished;
            out.push(means, (0..size).map(|i| row[i]));
            if let Some(trace) = variances {
                out.push(trace, (0..size).map(|i| row[size + i * if is_full { size + 1 } else { 1 }]));
            }
            if let Some(trace) = self.covariance_trace.filter(|_| is_full) {
                out.push(trace, row.range(size..length).copied());
            }
            rows.finished.drain(..length);
        }
        self.given += 1;
    }
}

impl Estimator for Running {
    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        for row in rows {
            self.y.clear();
            self.y.extend(data.y.iter().map(|channel| channel[row]));
            self.take_row(out);
            if self.taken as isize > self.filter.form.lag {
                self.give_row(out);
            }
        }
        if self.published.is_none() {
            out.set_number("logLikelihood", self.filter.log_likelihood());
        }
        Ok(())
    }

    fn finish(&mut self, _: &Data, out: &mut Estimate) {
        let owed = self.taken - self.given;
        if owed > 0 {
            self.filter.finish(owed);
            (0..owed).for_each(|_| self.give_row(out));
        }
    }

    fn forecast(&self, ahead: &Ahead) -> Option<Forecast> {
        Some(self.filter.clone().forecast(ahead.intervals.len()))
    }

    fn rows_per_report(&self) -> usize {
        (4_000_000 / self.filter.form.gains[0].size()).clamp(16, 4096)
    }
}
