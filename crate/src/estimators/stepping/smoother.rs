//! The smoothers of a Gaussian filter. Each row's link to the row before comes from the line that the
//! filter drew there, which makes these the extended and the unscented Rauch–Tung–Striebel smoothers.

use super::{GaussianFilter, Moments, Step, Targets};
use crate::Estimate;
use crate::gaussian::{Belief, FilteredRow, Lagged, LaggedRow};
use crate::linalg::Packed;
use std::collections::VecDeque;

pub(super) struct Smoother {
    lagged: Lagged,
    /// For the signal: the steps of the rows that are still waiting, oldest first.
    waiting: VecDeque<Step>,
    /// Room to work in.
    offset: Packed,
    moments: Moments,
}

persist!(Smoother: lagged, waiting);

impl Smoother {
    pub fn new(lag: usize, start: &Belief) -> Self {
        let lagged = Lagged::new(lag as isize, &start.mean, start.spread());
        Self { lagged, waiting: VecDeque::new(), offset: Packed::default(), moments: Moments::default() }
    }

    /// Takes the row that the filter has just finished, or with `None` the end of the record.
    pub fn take(
        &mut self,
        filter: &mut GaussianFilter,
        step: Option<&Step>,
        targets: &Targets,
        out: &mut Estimate,
    ) {
        self.waiting.extend(step.filter(|_| targets.wanted.signal).cloned());
        let mut give = |filter: &mut GaussianFilter, row: &LaggedRow| {
            let step = self.waiting.pop_front().unwrap_or_default();
            filter.state(&step, Some((&row.mean, &row.spread)), targets.wanted, &mut self.moments, out);
            targets.push_state(&self.moments, out);
        };
        if step.is_none() {
            return self.lagged.finish(|row| give(filter, row));
        }
        let belief = &filter.belief;
        self.offset.set_product(&belief.doubt.backward_gain, &belief.residual);
        let row = FilteredRow {
            mean: &belief.mean,
            spread: belief.spread(),
            is_new_spread: true,
            map: &belief.doubt.backward,
            offset: &self.offset,
            is_new_map: true,
        };
        if let Some(row) = self.lagged.take(row) {
            give(filter, row);
        }
    }
}
