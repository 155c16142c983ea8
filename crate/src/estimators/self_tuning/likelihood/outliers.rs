//! Keeps a lone wild measurement from the learner, whose likelihood would never forget it.

use super::history::History;
use super::learner::Learner;
use crate::estimators::learning::FEWEST_TO_JUDGE;
use crate::{Estimate, Warning};

/// A measurement further than this many deviations from its prediction is wild.
const DEVIATIONS: f64 = 6.0;
/// The most wild measurements in a row that are left out. One more shows that they were true.
const PATIENCE: usize = 2;

/// One sensor's present run of wild measurements.
#[derive(Clone, Default)]
pub(super) struct Outliers {
    /// The row and the value of each that is being left out.
    held: Vec<(usize, f64)>,
    /// The run has outlasted the patience, and is believed until it ends.
    is_believed: bool,
}

persist!(Outliers: held, is_believed);

pub(super) enum Verdict {
    Take,
    LeaveOut,
    /// Take it, and those that were left out before it: with them, it is no surprise.
    TakeAll,
}

impl Outliers {
    /// Judges a value, given its innovation with that one's variance.
    pub fn judge(
        &mut self,
        learner: &Learner,
        sensor: usize,
        step: usize,
        value: f64,
        (innovation, variance): (f64, f64),
    ) -> Verdict {
        if value.is_nan() || learner.history.count(sensor) < FEWEST_TO_JUDGE {
            return Verdict::Take;
        }
        let surprise = innovation / variance * innovation;
        let is_wild = surprise > DEVIATIONS * DEVIATIONS;
        self.is_believed &= is_wild;
        if !self.held.is_empty() {
            let held = self.held.iter().map(|&(row, value)| (step - row, value));
            self.is_believed = is_wild && self.held.len() == PATIENCE;
            if self.is_believed
                || learner.surprise_with(sensor, held, value) < (0.5 * surprise).min(DEVIATIONS * DEVIATIONS)
            {
                return Verdict::TakeAll;
            }
        }
        if !is_wild || self.is_believed {
            self.held.clear();
            return Verdict::Take;
        }
        self.held.push((step, value));
        Verdict::LeaveOut
    }

    /// Returns what was left out to a history whose latest row is `step`.
    pub fn restore(&mut self, sensor: usize, step: usize, history: &mut History) {
        self.held.drain(..).for_each(|(row, value)| history.restore(sensor, step - row, value));
    }
}

pub(super) fn warn_of_outlier(step: usize, out: &mut Estimate) {
    if !out.has_warning("outlier") {
        let text = text!(
            "By row {step}, a measurement lies far from the others, and is treated as a gap. So is any later one, until the next ones bear it out. If it was true, the error in those rows exceeds the stated variance.",
            "到第 {step} 行，有一个测量值远离其他数据，已按缺测处理。此后的同类测量值也如此处理，直到随后的测量值证实它为止。若该测量值是真实的，这些行的实际误差将大于所给方差。",
            step
        );
        out.warn(Warning::new("outlier", Some(step), text));
    }
}
