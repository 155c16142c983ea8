//! Runs the filter over rows of data, with the predictor or smoother that the lag asks for.

use super::fast::{Layout, Rows, Tape};
use super::filter::{KalmanFilter, Renewed};
use super::lagging::Lagging;
use super::system::System;
use super::targets::Targets;
use super::whole_record::{self, Notes, Smoother};
use super::{KalmanModel, forecast, sample, steady};
use crate::data::rounding_rivals_noise;
use crate::estimators::{Ahead, Estimator, Options};
use crate::linalg::Packed;
use crate::persist::Persist;
use crate::run::warn_of_overflow;
use crate::{Data, Estimate, Forecast, Lag, Result, Warning};
use std::ops::Range;

/// Rows gathered before they are appended to the result, channel by channel. A power of two would
/// make the channels compete for the same lines of the cache.
pub(super) const BLOCK: usize = 136;
/// A piece of the result with this many numbers is still in the cache when it is handed over.
const PIECE_VALUES: usize = 24_576;

pub(super) struct KalmanEstimator {
    filter: KalmanFilter,
    targets: Targets,
    lagging: Option<Lagging>,
    /// Kept for the whole-record smoother alone.
    notes: Notes,
    /// One entry for each of x̂, diag P, ν and diag S.
    block: Vec<[f64; BLOCK]>,
}

impl KalmanEstimator {
    pub fn new(model: &KalmanModel, options: &Options) -> (Self, Estimate) {
        let filter = KalmanFilter::new(System::new(model), matches!(model.lag, Lag::Rows(1..)));
        let system = &filter.system;
        let (targets, mut out) = Targets::new(model, options);
        out.set_number("logLikelihood", 0.0);
        let estimator = Self {
            lagging: match model.lag {
                Lag::Rows(0) | Lag::All => None,
                Lag::Rows(lag) => Some(Lagging::new(lag, &filter)),
            },
            notes: Notes { tape: (model.lag == Lag::All).then(Tape::default), ..Notes::default() },
            block: vec![[0.0; BLOCK]; 2 * (system.states + system.channels)],
            targets,
            filter,
        };
        (estimator, out)
    }

    fn run_block(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) {
        let is_bare = self.lagging.is_none() && !self.targets.has_optional() && self.filter.screen.is_none();
        let mut t = rows.start;
        while t < rows.end {
            let changed = self.filter.seek(data, t);
            let KalmanFilter { system, recursion, .. } = &mut self.filter;
            let is_ready = is_bare && recursion.schedule.plain_rows_left > 0;
            let mut done = 0;
            if let Some(kernels) = system.kernels().filter(|_| is_ready) {
                let (end, tape) =
                    (if system.is_constant(data) { rows.end } else { t + 1 }, self.notes.tape.as_mut());
                let work =
                    Rows { data, rows: t..end, block: &mut self.block, first_slot: t - rows.start, tape };
                done = kernels.filter(recursion, system, work);
                self.filter.rows += done;
                if done > 0 && self.filter.input.rows() > 0 {
                    // A forecast goes on from the last input.
                    self.filter.read_input(data, t + done - 1);
                }
            }
            if done == 0 {
                let renewed = self.filter.take_loaded(data, t, changed);
                self.file_row(renewed, t - rows.start, out);
            }
            t += done.max(1);
        }
    }

    /// Passes on the row that the filter has just taken.
    fn file_row(&mut self, renewed: Renewed, slot: usize, out: &mut Estimate) {
        let (filter, belief) = (&self.filter, &self.filter.recursion.belief);
        let (states, innovations) = self.block.split_at_mut(2 * filter.system.states);
        write_slot(states, slot, &belief.mean, &belief.gains.covariance);
        write_slot(innovations, slot, &filter.innovation, &belief.gains.innovation_covariance);
        if let Some(tape) = &mut self.notes.tape {
            tape.record(&belief.gains, Layout::of(&filter.system), renewed.gains);
        }
        if filter.screen.is_some() || belief.doubt.predicted.is_diffuse() {
            self.note_row(out);
        }
        if self.targets.has_optional() {
            self.targets.push_optional(&self.filter, out);
        }
        if let Some(lagging) = &mut self.lagging {
            lagging.take(&mut self.filter, renewed, &mut self.targets, out);
        }
    }

    /// Notes a row that began diffuse, or that followed a jump.
    #[inline(never)]
    fn note_row(&mut self, out: &mut Estimate) {
        let (filter, lag) = (&self.filter, self.filter.system.model.lag);
        if filter.recursion.belief.doubt.predicted.is_diffuse() {
            // A predictor goes on from this row for as many more.
            let ahead = if let Lag::Rows(lag @ ..0) = lag { lag.unsigned_abs() } else { 0 };
            (self.notes.diffuse_rows, out.unfixed_rows) = (filter.rows, filter.rows + ahead);
        }
        if let Some(screen) =
            filter.screen.as_ref().filter(|screen| lag == Lag::All && !screen.widening.is_empty())
        {
            self.notes.widenings.push((filter.rows - 1, screen.widening.clone()));
        }
    }

    /// Files the log-likelihood, and warns where it overflowed in the last block of `rows`.
    fn file_likelihood(&self, rows: usize, out: &mut Estimate) {
        let total = self.filter.recursion.belief.log_likelihood();
        out.set_number("logLikelihood", total);
        if total != f64::NEG_INFINITY || out.has_warning("likelihood-overflow") {
            return;
        }
        let (innovations, variances) =
            self.block[2 * self.filter.system.states..].split_at(self.filter.system.channels);
        let is_absurd = |&slot: &usize| {
            innovations.iter().zip(variances).any(|(e, s)| (e[slot] / s[slot] * e[slot]).is_infinite())
        };
        let step = self.filter.rows - rows + (0..rows).find(is_absurd).unwrap_or(rows - 1);
        let text = text!(
            "The log-likelihood overflowed at step {step}: a measurement lies absurdly far from its prediction.",
            "对数似然在第 {step} 步溢出：测量值与其预测值相差过大。",
            step
        );
        out.warn(Warning::new("likelihood-overflow", Some(step), text));
    }

    /// Warns where the measurements of the last block are so large that rounding rivals their noise.
    fn warn_of_rounding(&self, data: &Data, rows: Range<usize>, out: &mut Estimate) {
        let variances = &self.block[self.block.len() - data.y.len()..];
        let channels = data.y.iter().zip(variances).zip(self.filter.system.now.sensor.diagonal());
        let first_slots = channels.filter(|&(_, noise)| noise > 0.0).filter_map(|((y, s), _)| {
            let y = &y[rows.clone()];
            let is_drowned = |slot: &usize| rounding_rivals_noise(y[*slot], s[*slot]);
            // Such values come from growth, so the last measurement is the one to test first.
            y.iter().rposition(|value| !value.is_nan()).filter(is_drowned)?;
            (0..y.len()).find(is_drowned)
        });
        if let Some(slot) = first_slots.min().filter(|_| !out.has_warning("rounding")) {
            let step = self.filter.rows - rows.len() + slot;
            let text = text!(
                "From step {step} the measurements are so large that rounding is no longer small beside their noise. The true error may exceed the stated variance.",
                "从第 {step} 步起，观测值过大，舍入误差与噪声相比已不可忽略。实际误差可能超过所给方差。",
                step
            );
            out.warn(Warning::new("rounding", Some(step), text));
        }
    }
}

/// Writes a mean to the first half of `block`, and its covariance's diagonal to the second.
#[inline(always)]
fn write_slot(block: &mut [[f64; BLOCK]], slot: usize, mean: &Packed, covariance: &Packed) {
    let size = block.len() / 2;
    let (means, variances) = block[..2 * size].split_at_mut(size);
    means.iter_mut().zip(&mean.values()[..size]).for_each(|(entry, &value)| entry[slot] = value);
    variances.iter_mut().zip(covariance.diagonal()).for_each(|(entry, value)| entry[slot] = value);
}

impl Persist for KalmanEstimator {
    fn save(&self, words: &mut Vec<u64>) {
        self.filter.save(words);
        self.lagging.iter().for_each(|lagging| lagging.save(words));
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.filter.load(words)?;
        self.lagging.as_mut().map_or(Some(()), |lagging| lagging.load(words, &mut self.filter))
    }
}

impl Estimator for KalmanEstimator {
    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        if self.filter.system.has_lists {
            self.filter.system.model.check_lists(self.filter.rows + rows.len(), usize::ge)?;
        }
        if let Some(given) = &data.matrices {
            let matrices = sample::checked(given, &self.filter.system.model, out)?;
            self.filter.system.replace(matrices);
        }
        for from in rows.clone().step_by(BLOCK) {
            let rows = from..rows.end.min(from + BLOCK);
            self.run_block(data, rows.clone(), out);
            self.targets.push_block(&self.block, rows.len(), out);
            self.notes.tape.take_if(|tape| tape.size() > whole_record::BUDGET);
            self.warn_of_rounding(data, rows.clone(), out);
            self.file_likelihood(rows.len(), out);
        }
        if let Some(watch) = &self.filter.watch {
            watch.warn(out);
        }
        if let Some(gate) = self.filter.screen.as_ref().and_then(|screen| screen.gate.as_ref()) {
            gate.warn(out);
        }
        Ok(())
    }

    fn advance_for_likelihood(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        let (system, is_filter) = (&self.filter.system, self.filter.system.model.lag == Lag::Rows(0));
        let is_plain = is_filter && system.is_constant(data) && self.filter.screen.is_none();
        if !crate::kinds::COMPLETE || !is_plain || !system.has_exact_sensor {
            return self.advance(data, rows, out);
        }
        let (mut t, mut before) = (rows.start, Packed::default());
        while t < rows.end {
            before.copy_from(&self.filter.recursion.belief.gains.covariance);
            let renewed = self.filter.step(data, t);
            self.file_row(renewed, 0, out);
            if self.filter.recursion.belief.doubt.predicted.is_diffuse() {
                self.targets.push_block(&self.block, 1, out);
            }
            t += 1;
            if steady::has_settled(&self.filter, &before) {
                t = steady::run(&mut self.filter, data, t..rows.end);
            }
        }
        out.set_number("logLikelihood", self.filter.recursion.belief.log_likelihood());
        self.filter.watch.iter().for_each(|watch| watch.warn(out));
        Ok(())
    }

    fn advance_directly(&mut self, sample: &Data, row: &mut [f64], out: &mut Estimate) -> bool {
        let system = &self.filter.system;
        let (n, m) = (system.shape.x, system.channels);
        let has_common_traces = row.len() == 2 * (n + m) && system.model.lag == Lag::Rows(0);
        if !crate::kinds::COMPLETE || !has_common_traces || system.has_lists || sample.matrices.is_some() {
            return false;
        }
        self.run_block(sample, 0..1, out);
        let (states, innovations) = self.block.split_at(2 * self.filter.system.states);
        let (means, variances) = states.split_at(states.len() / 2);
        (0..n).for_each(|i| (row[i], row[n + i]) = (means[i][0], variances[i][0]));
        row[2 * n..].iter_mut().zip(innovations).for_each(|(value, entry)| *value = entry[0]);
        if sample.y.iter().zip(&row[2 * n + m..]).any(|(y, &s)| rounding_rivals_noise(y[0], s)) {
            self.warn_of_rounding(sample, 0..1, out);
        }
        let belief = &self.filter.recursion.belief;
        if !(belief.likelihood.is_finite() && belief.doubt.diffuse_log_likelihood.is_finite()) {
            self.file_likelihood(1, out);
        }
        self.filter.watch.iter().for_each(|watch| watch.warn(out));
        true
    }

    fn file_numbers(&self, out: &mut Estimate) {
        out.set_number("logLikelihood", self.filter.recursion.belief.log_likelihood());
    }

    fn finish(&mut self, data: &Data, out: &mut Estimate) {
        if let Some(lagging) = &mut self.lagging {
            lagging.finish(&mut self.filter, &mut self.targets, out);
        } else if self.filter.system.model.lag == Lag::All {
            // Smoothing carries an overflow back to row 0, so its true step is named first.
            warn_of_overflow(out, 0);
            let smoother =
                Smoother { system: &mut self.filter.system, data, targets: &mut self.targets, out };
            smoother.run(std::mem::take(&mut self.notes));
        }
    }

    fn forecast(&self, ahead: &Ahead) -> Option<Forecast> {
        Some(forecast::run(&self.filter, ahead))
    }

    fn revises_rows(&self) -> bool {
        self.filter.system.model.lag == Lag::All
    }

    fn rows_per_report(&self) -> usize {
        let in_cache = (PIECE_VALUES / self.block.len()).max(BLOCK);
        (100_000_000 / self.filter.system.states.pow(3)).min(in_cache).clamp(8, 2048)
    }
}
