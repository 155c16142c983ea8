//! How the rows lie in time, and the periods that a calendar suggests for them.

use super::sample::{extent, median};
use crate::Text;

/// Calendar months differ by up to 11%, and count as even steps.
const NEARLY_EQUAL: f64 = 0.12;
const EQUAL: f64 = 0.02;
/// Months, quarters and years have at most this many different lengths.
const CALENDAR_LENGTHS: usize = 5;

/// The seconds in an hour, a day, a week and a year, in the order in which they are tried.
const CALENDAR: [f64; 4] = [86_400.0, 604_800.0, 31_557_600.0, 3600.0];

#[derive(Clone, Copy, Debug)]
pub(super) struct Timing {
    /// The usual interval between rows, in the data's unit of time.
    pub interval: f64,
    /// The rows are even steps apart.
    pub is_even: bool,
    /// They would be, if none were missing.
    pub is_on_grid: bool,
    /// The unit's name and its length in seconds, if that is known.
    pub unit: Option<(&'static str, f64)>,
}

impl Timing {
    /// `time` is empty, or never falls.
    pub fn new(time: &[f64], unit: Option<(&'static str, f64)>) -> Self {
        let intervals = || time.windows(2).map(|pair| pair[1] - pair[0]);
        let middle = median(intervals().filter(|&interval| interval > 0.0));
        if middle.is_nan() {
            return Self { interval: 1.0, is_even: true, is_on_grid: true, unit: None };
        }
        let is_near = |interval: f64, other: f64| (interval - other).abs() <= NEARLY_EQUAL * other;
        let usual: Vec<f64> = intervals().filter(|&interval| is_near(interval, middle)).collect();
        let interval = if usual.is_empty() { middle } else { usual.iter().sum::<f64>() / usual.len() as f64 };

        let (shortest, longest) = extent(intervals());
        let mut lengths: Vec<i64> = usual.iter().map(|one| libm::round(1e3 * one / middle) as i64).collect();
        lengths.sort_unstable();
        lengths.dedup();
        let is_steady = longest - shortest <= EQUAL * interval || lengths.len() <= CALENDAR_LENGTHS;
        let is_whole = |one: f64| (one / interval - libm::round(one / interval)).abs() <= 2.0 * NEARLY_EQUAL;
        Self {
            is_even: is_steady && intervals().all(|one| is_near(one, time[1] - time[0])),
            is_on_grid: intervals().all(is_whole),
            interval,
            unit,
        }
    }

    /// The calendar's periods, in usual intervals.
    pub fn calendar(&self) -> Vec<f64> {
        let Some((_, seconds)) = self.unit else { return Vec::new() };
        let rows = |length: f64| {
            let rows = length / seconds / self.interval;
            if self.is_even && (rows - libm::round(rows)).abs() < 0.03 { libm::round(rows) } else { rows }
        };
        CALENDAR.map(rows).into()
    }

    /// A period that the caller gave, in usual intervals.
    pub fn given(&self, period: f64) -> f64 {
        let rows = if self.is_on_grid { period } else { period / self.interval };
        // With rows missing, twelve usual intervals are only close to a year.
        let is_meant = |exact: &f64| !self.is_even && (exact - rows).abs() < 0.002 * rows;
        self.calendar().into_iter().find(is_meant).unwrap_or(rows)
    }

    /// The calendar's word for a period of so many usual intervals.
    pub fn calendar_name(&self, period: f64) -> Option<Text> {
        Some(match self.calendar().iter().position(|rows| (rows - period).abs() < 0.005 * period)? {
            0 => text!("a daily", "每日"),
            1 => text!("a weekly", "每周"),
            2 => text!("a yearly", "每年"),
            _ => text!("an hourly", "每小时"),
        })
    }
}
