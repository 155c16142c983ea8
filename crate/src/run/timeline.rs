//! The times of the rows taken so far: their order, their spacing, and the usual interval.

use super::data::Data;
use crate::{Estimate, Result, Warning};
use std::ops::Range;

/// The usual interval comes from this many of the latest ones.
const RECENT: usize = 31;
/// Intervals within this share of each other count as even: a clock's last digit may round that much.
const EVEN: f64 = 0.05;
/// The length of a day in days, seconds, milliseconds and years.
const DAYS: [f64; 4] = [1.0, 86_400.0, 8.64e7, 1.0 / 365.25];

/// Whether two intervals are the same step. Calendar months are, though they differ by up to 11%.
fn is_same_step(one: f64, other: f64) -> bool {
    let are_months = |day: f64| [one, other].iter().all(|interval| (27.5..31.5).contains(&(interval / day)));
    one > 0.0 && ((one - other).abs() <= EVEN * other || DAYS.into_iter().any(are_months))
}

#[derive(Default)]
pub(super) struct Timeline {
    /// The time of the last row, if it had one.
    pub last: Option<f64>,
    first_interval: Option<f64>,
    /// A ring of the latest intervals above zero, and how many there have been.
    recent: [f64; RECENT],
    count: usize,
}

persist!(Timeline: last, first_interval, recent, count);

impl Timeline {
    /// Refuses times that a kind which follows them cannot take. `first_row` numbers the rows.
    pub fn check(&self, data: &Data, first_row: usize) -> Result<()> {
        let (times, rows) = (&data.time, data.rows());
        if times.is_empty() && rows > 0 {
            return Err(refusal!(
                "time",
                Missing,
                "This kind of model needs time: one number for each row.",
                "此类模型需要 time：每行一个数。"
            ));
        }
        check_times("time", times, rows, self.last, first_row)
    }

    /// Takes the times of `rows`. A kind that does not follow them is warned where they are not even.
    pub fn take(
        &mut self,
        data: &Data,
        rows: Range<usize>,
        first_row: usize,
        is_followed: bool,
        out: &mut Estimate,
    ) {
        if data.time.len() != data.rows() {
            self.last = None;
            if !data.time.is_empty() {
                warn_of_uneven(first_row, out);
            }
            return;
        }
        for (row, &time) in (first_row..).zip(&data.time[rows]) {
            let Some(last) = self.last.replace(time) else { continue };
            let interval = time - last;
            if interval > 0.0 {
                self.recent[self.count % RECENT] = interval;
                self.count += 1;
            }
            let first = *self.first_interval.get_or_insert(interval);
            if !is_followed && !is_same_step(interval, first) {
                warn_of_uneven(row, out);
            }
        }
    }

    /// The median of the latest intervals, refined to the mean of those that are the same step as it.
    pub fn usual_interval(&self) -> Option<f64> {
        let recent = &self.recent[..self.count.min(RECENT)];
        let is_median =
            |&&one: &&f64| 2 * recent.iter().filter(|&&other| other <= one).count() >= recent.len();
        let median = recent.iter().filter(is_median).copied().reduce(f64::min)?;
        let alike = recent.iter().filter(|&&interval| is_same_step(interval, median));
        Some(median + alike.clone().map(|interval| interval - median).sum::<f64>() / alike.count() as f64)
    }
}

/// Refuses times that are not one finite number a row, or that fall, from `last` on.
pub(crate) fn check_times(
    path: &str,
    times: &[f64],
    rows: usize,
    mut last: Option<f64>,
    first_row: usize,
) -> Result<()> {
    if times.len() != rows {
        return Err(refusal!(
            path,
            Shape,
            "{path} has {found} rows, but the record has {rows}.",
            "{path} 有 {found} 行，但记录有 {rows} 行。",
            found = times.len(),
            rows
        ));
    }
    for (row, &time) in (first_row..).zip(times) {
        if !(time - last.unwrap_or(0.0)).is_finite() {
            return Err(refusal!(
                path,
                NotFinite,
                "{path} is missing or infinite in row {row}. Every row needs a time.",
                "{path} 在第 {row} 行缺失或为无穷大。每一行都必须有时间。",
                row
            ));
        }
        if let Some(last) = last.replace(time).filter(|&last| time < last) {
            return Err(refusal!(
                path,
                Range,
                "{path} falls in row {row}, from {last} to {time}. Put the rows in the order of their times.",
                "{path} 在第 {row} 行从 {last} 倒退到 {time}。请按时间先后排列各行。",
                row,
                last,
                time
            ));
        }
    }
    Ok(())
}

fn warn_of_uneven(step: usize, out: &mut Estimate) {
    if !out.has_warning("uneven-time") {
        let text = text!(
            "The times are not one even step a row (first in row {step}), but this kind of model takes every row as one step, so its estimate and band do not allow for that. Use the kind continuous, or put the rows on an even grid with gaps.",
            "时间并非每行一个等间隔步长（最早见于第 {step} 行），而此类模型把每一行都当作一步，其估计和误差带未考虑这一点。请改用 continuous 类型，或把各行放到等间隔网格上并留出缺测。",
            step
        );
        out.warn(Warning::new("uneven-time", Some(step), text));
    }
}
