//! The paper's recursion, whose gain never changes: its rules for the start and for gaps, and their warnings.

use super::cause::Cause;
use super::filter::Filter;
use crate::{Estimate, Warning};

/// A first sample beyond this many standard deviations of ε did not come from rest.
pub(crate) const START_BEYOND: f64 = 5.0;
/// An error that grew this much, and rose over so many gaps, is taken to grow without bound.
const RUNAWAY: (f64, usize) = (1e3, 4);

pub(super) struct Published {
    /// The expected state, given only the first sample of a system that has long been running.
    start: Vec<Vec<f64>>,
    is_awake: bool,
    /// An error in the state, which goes through the same recursion and gaps. It begins at the first gap.
    probe: Option<Cause>,
    was_in_gap: bool,
    /// The probe's largest size at the start of a gap, and how many gaps have raised that.
    highest: f64,
    rises: usize,
}

persist!(Published: is_awake, probe, was_in_gap, highest, rises);

impl Published {
    pub fn new(start: Vec<Vec<f64>>, out: &mut Estimate) -> Self {
        let text = text!(
            "The published filter has its steady gain from row 0, and states its steady variance there. The error of the first rows is another, until the start has died away at the rate of the slowest pole. The default method is exact in every row.",
            "原文的滤波器从第 0 行起就使用稳态增益，给出的也是稳态方差。在初值的影响按最慢极点的速率衰减之前，开头各行的实际误差与之不符。默认方法在每一行都是精确的。"
        );
        out.warn(Warning::new("transient", Some(0), text));
        Self { start, is_awake: false, probe: None, was_in_gap: false, highest: 0.0, rises: 0 }
    }

    pub fn sleep(&mut self) {
        (self.is_awake, self.probe) = (false, None);
    }

    /// The filter starts from rest, unless its first sample shows that the system did not.
    pub fn wake(&mut self, filter: &mut Filter, y: &[f64], deviations: &[f64]) {
        let is_far = || y.iter().zip(deviations).any(|(y, deviation)| y.abs() > START_BEYOND * deviation);
        if std::mem::replace(&mut self.is_awake, true) || !is_far() {
            return;
        }
        // From rest, taking in the sample fills its gaps with what the other channels suggest.
        let mut trial = filter.clone();
        trial.predict();
        trial.correct(y, None);
        for (entry, weights) in filter.mean.state.iter_mut().zip(&self.start) {
            *entry = weights.iter().zip(&trial.mean.seen).map(|(weight, value)| weight * value).sum();
        }
    }

    /// Takes in a row. An innovation that was not measured is replaced by its expectation.
    pub fn correct(&mut self, filter: &mut Filter, y: &[f64], row: usize, out: &mut Estimate) {
        let is_gap = y.iter().any(|value| value.is_nan());
        if is_gap && !out.has_warning("gap") {
            out.warn(warn_of_gap(row));
        }
        let form = &filter.form;
        if is_gap && self.probe.is_none() {
            // Unequal shares, so that no symmetry of the model hides a direction.
            let state = form.scales.iter().zip(1..).map(|(scale, i)| scale / f64::from(i).sqrt());
            self.probe = Some(Cause::of_state(state.collect()));
        }
        if let Some(probe) = &mut self.probe {
            let shares = probe.state.iter().zip(&form.scales).filter(|(_, scale)| **scale > 0.0);
            let size = shares.map(|(value, scale)| (value / scale).abs()).fold(0.0, f64::max);
            if size == 0.0 {
                probe.state.copy_from_slice(&form.scales);
            } else if size < 1.0 {
                probe.state.iter_mut().for_each(|value| *value /= size);
                (self.highest, self.rises) = (1.0, 0);
            } else if is_gap && !self.was_in_gap && size > self.highest {
                (self.highest, self.rises) = (size, self.rises + 1);
            }
            if size > RUNAWAY.0 && self.rises >= RUNAWAY.1 && !out.has_warning("unstable") {
                out.warn(warn_of_instability(row));
            }
            form.advance(probe, false, &mut filter.room);
        }
        self.was_in_gap = is_gap;
        filter.correct(y, self.probe.as_mut());
        filter.excess.forget();
    }
}

fn warn_of_gap(step: usize) -> Warning {
    let text = text!(
        "The data have gaps, the first in row {step}. The published filter is time-invariant, so it bridges a gap with its own prediction. Rows near a gap are not optimal, and their error is above the stated variance. The default method is exact there.",
        "数据有缺测，最早出现在第 {step} 行。原文的滤波器是定常的，因此用自身的预报值填补缺测。缺测附近各行的估计不是最优的，其误差大于给出的方差。默认方法在这些行上是精确的。",
        step
    );
    Warning::new("gap", Some(step), text)
}

fn warn_of_instability(step: usize) -> Warning {
    let text = text!(
        "These gaps make the published filter unstable: by row {step} its error was growing from each gap to the next, so its estimates mean nothing. Use the default method.",
        "这些缺测使原文的滤波器失稳：到第 {step} 行，其误差每经过一次缺测都在增大，估计已没有意义。请使用默认方法。",
        step
    );
    Warning::new("unstable", Some(step), text)
}
