//! Warns when the data plainly contradict the model.
//!
//! Under a right model, each innovation's square over its variance averages 1. Each channel keeps a
//! score that gains those squares, and loses an allowance at the end of every stretch of rows. One
//! innovation of nine deviations passes the limit, and so does a lasting variance of over three times
//! the claimed one. A right model does so in about one stretch of 1e9.

use super::data::Shape;
use crate::estimators::{Abilities, Noises};
use crate::{Estimate, Warning};

const STRETCH: usize = 16;
const ALLOWANCE: f64 = 3.0;
const LIMIT: f64 = 81.0;
/// One of the first innovations with a larger square contradicts a stated start: five deviations.
const START_LIMIT: f64 = 25.0;

#[derive(Clone, Copy, Default)]
struct Channel {
    score: f64,
    /// Measurements in the present stretch.
    count: f64,
    /// How many more measurements are predicted mostly from `x0`.
    from_start: usize,
}

persist!(Channel: score, count, from_start);

pub(super) struct MisfitWatch {
    channels: Box<[Channel]>,
    noises: Noises,
    rows: usize,
    /// The first row at fault has been named, and one warning is enough.
    has_warned: bool,
}

persist!(MisfitWatch: channels, rows, has_warned);

/// Zero at a gap, and where the claimed variance is zero: exact sensors have a watch of their own.
#[inline(always)]
fn square(innovation: f64, variance: f64) -> f64 {
    let square = innovation * innovation / variance;
    if square < f64::INFINITY { square } else { 0.0 }
}

impl Channel {
    /// Takes measurements within one stretch. Gives the place of the first that is at fault, and
    /// whether the start is to blame.
    fn take(&mut self, innovations: &[f64], variances: &[f64]) -> Option<(usize, bool)> {
        for (at, (&innovation, &variance)) in innovations.iter().zip(variances).enumerate() {
            if innovation.is_nan() {
                continue;
            }
            let square = square(innovation, variance);
            if self.from_start > 0 && square > START_LIMIT {
                return Some((at, true));
            }
            self.from_start = self.from_start.saturating_sub(1);
            (self.score, self.count) = (self.score + square, self.count + 1.0);
            if self.score > LIMIT {
                return Some((at, false));
            }
        }
        None
    }

    /// Takes a whole stretch at once, unless it has to be looked at row by row. Two sums vectorise.
    #[inline(always)]
    fn takes_quickly(&mut self, innovations: &[f64; STRETCH], variances: &[f64; STRETCH]) -> bool {
        let (mut sums, mut counts) = ([0.0; 2], [0.0; 2]);
        for (innovations, variances) in
            innovations.as_chunks::<2>().0.iter().zip(variances.as_chunks::<2>().0)
        {
            for lane in 0..2 {
                sums[lane] += square(innovations[lane], variances[lane]);
                counts[lane] += if innovations[lane].is_nan() { 0.0 } else { 1.0 };
            }
        }
        let score = self.score + sums[0] + sums[1];
        let is_calm = score <= LIMIT && self.from_start == 0;
        if is_calm {
            (self.score, self.count) = (score, counts[0] + counts[1]);
        }
        is_calm
    }

    /// Takes the rows from `first_row` on, and gives the first at fault as [`take`](Self::take) does.
    fn scan(&mut self, first_row: usize, innovations: &[f64], variances: &[f64]) -> Option<(usize, bool)> {
        let mut from = 0;
        while from < innovations.len() {
            let to = innovations.len().min(from + STRETCH - (first_row + from) % STRETCH);
            let (some, claimed) = (&innovations[from..to], &variances[from..to]);
            let is_done =
                some.first_chunk().zip(claimed.first_chunk()).is_some_and(|(a, b)| self.takes_quickly(a, b));
            if !is_done && let Some((at, is_start)) = self.take(some, claimed) {
                return Some((from + at, is_start));
            }
            if (first_row + to).is_multiple_of(STRETCH) {
                let rest = self.score - ALLOWANCE * self.count;
                (self.score, self.count) = (if rest > 0.0 { rest } else { 0.0 }, 0.0);
            }
            from = to;
        }
        None
    }
}

impl MisfitWatch {
    pub fn new(shape: Shape, abilities: Abilities) -> Self {
        // It takes as many measurements as there are states to outweigh the start.
        let from_start = if abilities.states_start { shape.x.div_ceil(shape.y) } else { 0 };
        let channels = vec![Channel { from_start, ..Channel::default() }; shape.y].into();
        Self { channels, noises: abilities.noises, rows: 0, has_warned: false }
    }

    /// Looks at the innovations of `out` from place `from` on, which follow those seen so far.
    pub fn take(&mut self, from: usize, out: &mut Estimate) {
        let first_row = self.rows;
        self.rows += out.innovation()[0].len() - from;
        if self.has_warned {
            return;
        }
        let (innovations, variances) = (out.innovation(), out.innovation_variance());
        let faults = self.channels.iter_mut().enumerate().filter_map(|(j, channel)| {
            let (at, is_start) = channel.scan(first_row, &innovations[j][from..], &variances[j][from..])?;
            Some((at, j, is_start))
        });
        if let Some((at, channel, is_start)) = faults.min() {
            let deviations = square(innovations[channel][from + at], variances[channel][from + at]).sqrt();
            self.has_warned = true;
            // Once rounding has drowned the noise, large innovations say nothing about the model.
            let is_rounding =
                |known: &Warning| known.code == "rounding" && known.step <= Some(first_row + at);
            if !out.warnings.iter().any(is_rounding) {
                out.warn(self.warning(first_row + at, channel, is_start.then_some(deviations)));
            }
        }
    }

    /// Takes one row, unless it ends a stretch or may be at fault. Then it changes nothing, and gives false.
    #[inline(always)]
    pub fn takes_calm_row(&mut self, innovations: &[f64], variances: &[f64]) -> bool {
        let squares = || innovations.iter().zip(variances).map(|(&e, &s)| (square(e, s), !e.is_nan()));
        if !self.has_warned {
            let is_calm = |(it, (square, _)): (&Channel, _)| it.from_start == 0 && it.score + square <= LIMIT;
            if (self.rows + 1).is_multiple_of(STRETCH) || !self.channels.iter().zip(squares()).all(is_calm) {
                return false;
            }
            for (channel, (square, is_measured)) in self.channels.iter_mut().zip(squares()) {
                (channel.score, channel.count) =
                    (channel.score + square, channel.count + f64::from(is_measured));
            }
        }
        self.rows += 1;
        true
    }

    fn warning(&self, step: usize, channel: usize, deviations_from_start: Option<f64>) -> Warning {
        let text = match (deviations_from_start, self.noises) {
            (Some(deviations), _) => text!(
                "The data contradict the start: in row {step}, y[{channel}] lies {deviations} deviations from what x0 and P0 predict, so the first estimates and their bands are wrong. Correct x0, widen P0, or in a linear model leave out x0 and P0 for the automatic start.",
                "数据与初值矛盾：第 {step} 行的 y[{channel}] 与 x0、P0 的预测相差 {deviations} 个标准差，因此开头的估计及其误差带不可信。请修正 x0、增大 P0，或在线性模型中省略 x0 和 P0 以使用自动初值。",
                step,
                channel,
                deviations = deviations.round() as u64
            ),
            (None, Noises::Stated(process, sensor)) => text!(
                "The data contradict the model: by row {step}, y[{channel}] strays far more from its predictions than they allow, so the true error may exceed the stated variance. Look for outliers, a jump or an offset, or raise {process} or {sensor}.",
                "数据与模型矛盾：到第 {step} 行，y[{channel}] 偏离预测值的程度远超模型所允许的范围，实际误差可能大于所给方差。请检查野值、跳变或偏移，或增大 {process} 或 {sensor}。",
                step,
                channel,
                process,
                sensor
            ),
            (None, Noises::Learned) => text!(
                "The data contradict what was learned: by row {step}, y[{channel}] strays far more from its predictions than they allow, so the true error there may exceed the stated variance. Look for outliers or a jump.",
                "数据与已学到的模型矛盾：到第 {step} 行，y[{channel}] 偏离预测值的程度远超所允许的范围，该处的实际误差可能大于所给方差。请检查野值或跳变。",
                step,
                channel
            ),
        };
        Warning::new(if deviations_from_start.is_some() { "start" } else { "misfit" }, Some(step), text)
    }
}
