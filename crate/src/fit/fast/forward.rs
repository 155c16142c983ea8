//! The filter for its likelihood alone. Once the gains have settled, a row needs only the mean.

use super::gains::Gains;
use super::linear::{INPUT, MEAN};
use super::opening::Opened;
use super::products::{add_multiple, column, entry};
use super::record::Record;
use super::sizes::{Size, sized};
use crate::gaussian::Likelihood;
use crate::linalg::Pair;

/// Settling is tested once in this many rows.
const SETTLING_PERIOD: usize = 8;
/// The most numbers that a tape holds.
const LONGEST_TAPE: usize = 1 << 22;

/// What the backward pass needs of the forward one. Rows that share their gains form a *run*.
#[derive(Default)]
pub(super) struct Tape {
    /// The states whose estimates are kept.
    pub states: Vec<usize>,
    /// The first row of each run.
    pub firsts: Vec<usize>,
    /// For each run, the gain and the weight of each sensor.
    pub gains: Vec<Pair>,
    pub weights: Vec<f64>,
    /// For the start and then each run, the columns `states` of P.
    pub columns: Vec<Pair>,
    /// For the start and then each row, the entries `states` of the mean.
    pub means: Vec<f64>,
    /// For each row, each sensor's innovation times its weight.
    pub misses: Vec<f64>,
}

impl Tape {
    pub fn rewind(&mut self, states: Vec<usize>) {
        self.states = states;
        self.firsts.clear();
        [&mut self.gains, &mut self.columns].into_iter().for_each(Vec::clear);
        [&mut self.weights, &mut self.means, &mut self.misses].into_iter().for_each(Vec::clear);
    }

    pub fn is_full(&self) -> bool {
        let pairs = self.gains.len() + self.columns.len();
        2 * pairs + self.weights.len() + self.means.len() + self.misses.len() > LONGEST_TAPE
    }

    #[inline(always)]
    fn keep_columns<S: Size>(&mut self, covariance: &S::Square, height: usize) {
        if !self.states.is_empty() {
            let covariance = S::spilled(covariance);
            self.states
                .iter()
                .for_each(|&state| append(&mut self.columns, column(covariance.as_ref(), height, state)));
        }
    }

    #[inline(always)]
    fn keep_mean(&mut self, mean: &[Pair]) {
        self.states.iter().for_each(|&state| self.means.push(entry(mean, state)));
    }
}

/// Adding zero keeps this a loop: in wasm, a short `memory.copy` is several times slower.
#[inline(always)]
fn append(list: &mut Vec<Pair>, more: &[Pair]) {
    list.extend(more.iter().map(|&pair| pair + Pair::default()));
}

/// The log-likelihood of the rows before `end`. `None` if too many digits would be lost, or the tape is full.
pub(super) fn log_likelihood(
    model: &Opened,
    record: &Record,
    end: usize,
    tape: Option<&mut Tape>,
) -> Option<f64> {
    let rest = sized!(model.matrices[MEAN].rows(), run(model, record, end, tape))?;
    Some(model.log_likelihood + rest).filter(|total| total.is_finite())
}

#[inline(never)]
fn run<S: Size>(model: &Opened, record: &Record, end: usize, mut tape: Option<&mut Tape>) -> Option<f64> {
    let (mut filter, input) = (Gains::<S>::new(&model.matrices, record), &model.matrices[INPUT]);
    filter
        .sensors
        .iter_mut()
        .zip(&model.largest_terms)
        .for_each(|(sensor, &terms)| sensor.largest_terms = terms);
    let mut mean = S::vector(model.matrices[MEAN].pairs());
    let (mut predicted, height) = (mean.clone(), mean.as_ref().len());
    let (mut likelihood, mut is_settled) = (Likelihood::new(), false);
    if let Some(tape) = &mut tape {
        tape.keep_columns::<S>(&filter.covariance, height);
        tape.keep_mean(model.matrices[MEAN].pairs());
    }
    for t in model.rows..end {
        if !(is_settled && record.repeats[t]) {
            is_settled = filter.renew(record, t, t.is_multiple_of(SETTLING_PERIOD) && record.repeats[t])?;
            if let Some(tape) = &mut tape {
                tape.firsts.push(t);
                for sensor in &filter.sensors {
                    append(&mut tape.gains, sensor.gain.as_ref());
                    tape.weights.push(sensor.weight);
                }
                tape.keep_columns::<S>(&filter.covariance, height);
            }
        }
        S::apply(&filter.motion, mean.as_ref(), &mut predicted);
        std::mem::swap(&mut mean, &mut predicted);
        for j in 0..input.columns() {
            add_multiple(
                mean.as_mut(),
                record.inputs[t * input.columns() + j],
                column(input.pairs(), height, j),
            );
        }
        for (sensor, y) in filter.sensors.iter().zip(record.row(t)) {
            let mut miss = 0.0;
            if sensor.weight != 0.0 {
                miss = y - sensor.read(&mean);
                add_multiple(mean.as_mut(), miss, sensor.gain.as_ref());
                likelihood.add(miss, sensor.weight);
            }
            if let Some(tape) = &mut tape {
                tape.misses.push(miss * sensor.weight);
            }
        }
        if let Some(tape) = &mut tape {
            tape.keep_mean(S::spilled(&mean).as_ref());
            (!t.is_multiple_of(64) || !tape.is_full()).then_some(())?;
        }
    }
    Some(likelihood.total())
}
