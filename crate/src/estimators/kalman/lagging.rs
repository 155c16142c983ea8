//! Feeds the filter's rows to the predictor or the fixed-lag smoother.

use super::fast::PlainLag;
use super::filter::{KalmanFilter, Renewed};
use super::targets::{Doubt, Targets};
use crate::Estimate;
use crate::gaussian::{FilteredRow, Lagged, LaggedRow, Link};
use crate::kinds::COMPLETE;
use crate::linalg::Packed;
use crate::persist::Persist;
use std::collections::VecDeque;

/// In a saved stream, this word says that a plain window follows. No list that could stand there is so long.
const HAS_PLAIN: u64 = u64::MAX;

pub(super) struct Lagging {
    lag: isize,
    lagged: Lagged,
    /// A smoother's latest rows, while they are well conditioned. Once they fill its window, `lagged` rests.
    plain: Option<PlainLag>,
    waiting: Waiting,
    /// Room to work in.
    link: Link,
}

/// For the signal: H of each row that is still waiting, oldest first.
#[derive(Default)]
struct Waiting {
    sensors: VecDeque<Packed>,
    spare: Packed,
}

impl Waiting {
    fn give(&mut self, mean: &Packed, doubt: Doubt, targets: &mut Targets, out: &mut Estimate) {
        self.spare = self.sensors.pop_front().unwrap_or_default();
        targets.push_lagged(mean, doubt, &self.spare, out);
    }

    fn give_row(&mut self, row: &LaggedRow, targets: &mut Targets, out: &mut Estimate) {
        self.give(&row.mean, Doubt { covariance: &row.covariance, spread: Some(&row.spread) }, targets, out);
    }
}

impl Lagging {
    pub fn new(lag: isize, filter: &KalmanFilter) -> Self {
        let belief = &filter.recursion.belief;
        let lagged = Lagged::new(lag, &belief.mean, belief.spread());
        Self { lag, lagged, plain: None, waiting: Waiting::default(), link: Link::default() }
    }

    /// Takes the row that the filter has just finished, and gives out the row that it completes.
    pub fn take(
        &mut self,
        filter: &mut KalmanFilter,
        mut renewed: Renewed,
        targets: &mut Targets,
        out: &mut Estimate,
    ) {
        if targets.wants_signal() {
            self.waiting.spare.copy_from(&filter.system.now.observation);
            self.waiting.sensors.push_back(std::mem::take(&mut self.waiting.spare));
        }
        if COMPLETE && self.lag > 0 {
            let is_safe = filter.recursion.is_well_conditioned();
            if self.plain.is_none() && is_safe && renewed.gains {
                self.plain = PlainLag::new(self.lag.unsigned_abs(), &filter.system);
            }
            if let Some(plain) = &mut self.plain {
                if !(plain.take(filter, renewed) && is_safe) {
                    renewed.gains |= self.leave_plain(filter);
                } else if plain.is_ready() {
                    if std::mem::take(&mut filter.recursion.needs_links) {
                        self.lagged = Self::new(self.lag, filter).lagged;
                    }
                    let doubt = Doubt { covariance: &plain.covariance, spread: None };
                    return self.waiting.give(&plain.mean, doubt, targets, out);
                }
            }
        }
        if let Some(row) = take_root(self.lag, &mut self.lagged, &mut self.link, filter, renewed) {
            self.waiting.give_row(row, targets, out);
        }
    }

    /// Drops the plain window, and says whether the square root had to take over from it.
    fn leave_plain(&mut self, filter: &mut KalmanFilter) -> bool {
        let serving = self.plain.take().filter(|_| !filter.recursion.needs_links);
        serving.map(|plain| self.lagged = plain.retrace(filter)).is_some()
    }

    pub fn finish(&mut self, filter: &mut KalmanFilter, targets: &mut Targets, out: &mut Estimate) {
        if let Some(plain) = self.plain.as_mut().filter(|plain| COMPLETE && plain.is_ready()) {
            if let Some(rows) = plain.last_rows() {
                for [mean, covariance] in &rows {
                    self.waiting.give(mean, Doubt { covariance, spread: None }, targets, out);
                }
                return;
            }
            self.leave_plain(filter);
            // The row that this completes has been given out already.
            let renewed = Renewed { dynamics: true, sensors: true, gains: true };
            take_root(self.lag, &mut self.lagged, &mut self.link, filter, renewed);
        }
        self.lagged.finish(|row| self.waiting.give_row(row, targets, out));
    }

    pub fn save(&self, words: &mut Vec<u64>) {
        if let Some(plain) = self.plain.as_ref().filter(|_| COMPLETE) {
            words.push(HAS_PLAIN);
            plain.save(words);
        }
        self.lagged.save(words);
        self.waiting.sensors.save(words);
        self.link.save(words);
    }

    pub fn load(&mut self, words: &mut &[u64], filter: &mut KalmanFilter) -> Option<()> {
        if COMPLETE && let Some(rest) = words.strip_prefix(&[HAS_PLAIN]) {
            *words = rest;
            let plain = self.plain.insert(PlainLag::new(self.lag.try_into().ok()?, &filter.system)?);
            plain.load(words)?;
            filter.recursion.needs_links = !plain.is_ready();
        }
        self.lagged.load(words)?;
        self.waiting.sensors.load(words)?;
        self.link.load(words)
    }
}

/// Passes the filter's last row to the square root's window.
fn take_root<'a>(
    lag: isize,
    lagged: &'a mut Lagged,
    link: &mut Link,
    filter: &mut KalmanFilter,
    renewed: Renewed,
) -> Option<&'a LaggedRow> {
    if renewed.gains {
        filter.recursion.catch_up();
    }
    let belief = &filter.recursion.belief;
    let (map, offset, is_new_map) = if lag > 0 {
        link.offset.set_product(&belief.doubt.backward_gain, &belief.residual);
        (&belief.doubt.backward, &link.offset, renewed.gains)
    } else {
        if renewed.dynamics || filter.rows == 1 {
            link.map.set_to_motion(filter.system.motion());
        }
        (&link.map, &filter.drive, renewed.dynamics)
    };
    let (mean, spread) = (&belief.mean, belief.spread());
    lagged.take(FilteredRow { mean, spread, is_new_spread: renewed.gains, map, offset, is_new_map })
}
