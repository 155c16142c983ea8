//! The predictor and the fixed-lag smoother: a filtered row, carried across a window of links.

use super::Spread;
use super::link::{Joiner, Link, Map};
use super::window::Window;
use crate::linalg::Packed;

/// A row that a filter has just finished.
pub(crate) struct FilteredRow<'a> {
    pub mean: &'a Packed,
    pub spread: &'a Spread,
    /// False if the spread is that of the row before, as it is once the gains have settled.
    pub is_new_spread: bool,
    /// The row's link. For a predictor that is the motion and B u. For a smoother it is
    /// `SquareRoot::backward`, and `SquareRoot::backward_gain` times the residuals.
    pub map: &'a Map,
    pub offset: &'a Packed,
    pub is_new_map: bool,
}

/// A predicted or smoothed row.
#[derive(Clone, Default)]
pub(crate) struct LaggedRow {
    pub mean: Packed,
    pub spread: Spread,
    pub covariance: Packed,
    /// Room to work in.
    error: Link,
    causes: [Spread; 2],
}

persist!(LaggedRow: spread, covariance);

#[derive(Clone)]
pub(crate) struct Lagged {
    lag: isize,
    window: Window<Joiner>,
    /// A ring of the latest filtered means and spreads. A predictor's begins with the start.
    filtered: Vec<(Packed, Spread)>,
    kept: usize,
    /// The number of latest rows that have the same spread.
    alike: usize,
    row: LaggedRow,
}

persist!(Lagged: window, filtered, kept, alike, row);

impl Lagged {
    /// For a lag other than 0, from the mean and spread before row 0.
    pub fn new(lag: isize, mean: &Packed, spread: &Spread) -> Self {
        let filtered: Vec<_> = (lag < 0).then(|| (mean.clone(), spread.clone())).into_iter().collect();
        let window = Window::new(lag.unsigned_abs(), Joiner::new(lag > 0));
        Self { lag, window, kept: filtered.len(), filtered, alike: 0, row: LaggedRow::default() }
    }

    /// Takes a filtered row, and gives the row that it completes.
    pub fn take(&mut self, row: FilteredRow) -> Option<&LaggedRow> {
        let (size, newest) = (self.lag.unsigned_abs(), self.kept);
        self.alike = if row.is_new_spread { 1 } else { self.alike + 1 };
        self.kept += 1;
        if newest <= size {
            self.filtered.push(Default::default());
        }
        let (mean, spread) = &mut self.filtered[newest % (size + 1)];
        let is_settled = self.alike > size + 1;
        mean.copy_from(row.mean);
        if !is_settled {
            spread.copy_from(row.spread);
        }
        if newest == 0 {
            // A smoother's first row has no row before it to link to.
            return None;
        }

        self.window.push(row.is_new_map, |link, keeps_map| link.set(row.map, row.offset, keeps_map));
        let (chain, is_steady) = (self.window.chain(), self.window.is_steady() && is_settled);
        let (mean, spread) = &self.filtered[newest.saturating_sub(size) % (size + 1)];
        if self.lag < 0 {
            self.row.predict(mean, spread, chain, is_steady);
        } else if newest >= size {
            self.row.smooth(mean, spread, chain, row.spread, is_steady);
        } else {
            return None;
        }
        Some(&self.row)
    }

    /// Gives out a smoother's last rows, from the data that there is.
    pub fn finish(&mut self, mut give: impl FnMut(&LaggedRow)) {
        let size = self.lag.unsigned_abs();
        if self.lag < 0 || self.kept == 0 {
            return;
        }
        let at = |row: usize| &self.filtered[row % (size + 1)];
        let (last_mean, last_spread) = at(self.kept - 1);
        for (row, chain) in (self.kept.saturating_sub(size)..).zip(self.window.last_chains()) {
            self.row.smooth(&at(row).0, &at(row).1, chain, last_spread, false);
            give(&self.row);
        }
        self.row.mean.copy_from(last_mean);
        self.row.spread.copy_from(last_spread);
        last_spread.write_covariance(&mut self.row.covariance);
        give(&self.row);
    }
}

impl LaggedRow {
    fn predict(&mut self, mean: &Packed, spread: &Spread, chain: &Link, is_steady: bool) {
        chain.apply(mean, &mut self.mean);
        if !is_steady {
            chain.map.carry(spread, &mut self.spread);
            self.spread.write_covariance(&mut self.covariance);
        }
    }

    /// The chain gives the causes of the old row's error from those of the `newest`, whose mean is zero.
    fn smooth(&mut self, mean: &Packed, spread: &Spread, chain: &Link, newest: &Spread, is_steady: bool) {
        self.error.map.set_to_error(spread);
        self.error.offset.copy_from(mean);
        self.error.apply(&chain.offset, &mut self.mean);
        if !is_steady {
            let [new, old] = &mut self.causes;
            new.set_to_causes_of(newest);
            chain.map.carry(new, old);
            self.error.map.carry(old, &mut self.spread);
            self.spread.write_covariance(&mut self.covariance);
        }
    }
}
