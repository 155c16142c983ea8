//! Feeds the filter's rows to the predictor or the fixed-lag smoother.

use super::filter::{KalmanFilter, Renewed};
use super::targets::Targets;
use crate::Estimate;
use crate::gaussian::{FilteredRow, Lagged, Link};
use crate::linalg::Packed;
use std::collections::VecDeque;

pub(super) struct Lagging {
    is_smoother: bool,
    lagged: Lagged,
    /// For the signal: H of each row that is still waiting, oldest first.
    sensors: VecDeque<Packed>,
    /// Room to work in.
    link: Link,
    h: Packed,
}

persist!(Lagging: lagged, sensors, link);

impl Lagging {
    pub fn new(lag: isize, filter: &KalmanFilter) -> Self {
        let belief = &filter.recursion.belief;
        let lagged = Lagged::new(lag, &belief.mean, belief.spread());
        Self {
            is_smoother: lag > 0,
            lagged,
            sensors: VecDeque::new(),
            link: Link::default(),
            h: Packed::default(),
        }
    }

    /// Takes the row that the filter has just finished, and gives out the row that it completes.
    pub fn take(
        &mut self,
        filter: &mut KalmanFilter,
        renewed: Renewed,
        targets: &mut Targets,
        out: &mut Estimate,
    ) {
        if renewed.gains {
            filter.recursion.catch_up();
        }
        if targets.wants_signal() {
            self.h.copy_from(&filter.system.now.observation);
            self.sensors.push_back(std::mem::take(&mut self.h));
        }
        let belief = &filter.recursion.belief;
        let (map, offset, is_new_map) = if self.is_smoother {
            self.link.offset.set_product(&belief.doubt.backward_gain, &belief.residual);
            (&belief.doubt.backward, &self.link.offset, renewed.gains)
        } else {
            if renewed.dynamics || filter.rows == 1 {
                self.link.map.set_to_motion(filter.system.motion());
            }
            (&self.link.map, &filter.drive, renewed.dynamics)
        };
        let (mean, spread) = (&belief.mean, belief.spread());
        let row = FilteredRow { mean, spread, is_new_spread: renewed.gains, map, offset, is_new_map };
        if let Some(row) = self.lagged.take(row) {
            self.h = self.sensors.pop_front().unwrap_or_default();
            targets.push_lagged(row, &self.h, out);
        }
    }

    pub fn finish(&mut self, targets: &mut Targets, out: &mut Estimate) {
        self.lagged
            .finish(|row| targets.push_lagged(row, &self.sensors.pop_front().unwrap_or_default(), out));
    }
}
