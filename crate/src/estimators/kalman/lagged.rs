//! The predictor and the fixed-lag smoother: a filtered row, carried across a window of links.

use super::filter::KalmanFilter;
use super::link::{Direction, Link, Map, Window};
use super::targets::Targets;
use crate::Estimate;
use crate::linalg::Packed;
use std::collections::VecDeque;
use std::rc::Rc;

/// A row's filtered estimate. Rows with frozen gains share their root.
struct Filtered {
    mean: Packed,
    root: Rc<Packed>,
}

pub(super) struct Lagged {
    lag: isize,
    window: Window,
    /// The rows that the window spans, oldest first.
    filtered: VecDeque<Filtered>,
    map: Option<Rc<Map>>,
    /// The last covariance, with the root and the map that it came from.
    known: Option<(Rc<Packed>, Rc<Map>, Packed)>,
}

impl Lagged {
    pub fn new(lag: isize, filter: &KalmanFilter) -> Self {
        let direction = if lag < 0 { Direction::Forward } else { Direction::Backward };
        let prior = Filtered { mean: filter.state.clone(), root: filter.recursion.root().into() };
        let filtered = (lag < 0).then_some(prior).into_iter().collect();
        Self { lag, window: Window::new(direction), filtered, map: None, known: None }
    }

    /// Takes the row that the filter has just finished, and gives out the row that it completes.
    pub fn take(&mut self, filter: &KalmanFilter, is_new: bool, targets: &Targets, out: &mut Estimate) {
        let (system, recursion) = (&filter.system, &filter.recursion);
        let root = match self.filtered.back() {
            Some(last) if !is_new => last.root.clone(),
            _ => recursion.root().into(),
        };
        if self.lag < 0 {
            let forward = || Map { matrix: system.transition.clone(), noise: system.process_root.clone() };
            self.extend(system.dynamics_vary, forward, filter.drive.clone());
        } else if filter.rows > 1 {
            let factored = &recursion.factored;
            self.extend(
                is_new,
                || factored.backward_map(system),
                factored.backward_gain.times(&filter.residual),
            );
        }
        self.filtered.push_back(Filtered { mean: filter.state.clone(), root });

        let is_full = self.window.len() == self.lag.unsigned_abs();
        if is_full || self.lag < 0 {
            self.give_row(targets, out);
        }
        if is_full {
            self.drop_oldest();
        }
    }

    /// Gives out a smoother's last rows, from the data that there is.
    pub fn finish(&mut self, targets: &Targets, out: &mut Estimate) {
        while self.lag > 0 && !self.filtered.is_empty() {
            self.give_row(targets, out);
            self.drop_oldest();
        }
    }

    fn extend(&mut self, is_new: bool, map: impl FnOnce() -> Map, offset: Packed) {
        self.map.take_if(|_| is_new);
        let map = self.map.get_or_insert_with(|| map().into()).clone();
        self.window.push(Link { map, offset });
    }

    fn drop_oldest(&mut self) {
        self.window.drop_oldest();
        self.filtered.pop_front();
    }

    fn give_row(&mut self, targets: &Targets, out: &mut Estimate) {
        let Filtered { mean, root } = &self.filtered[0];
        let Some(link) = self.window.product() else {
            return targets.push_lagged(mean, &root.gram(), out);
        };
        let is_smoother = self.lag > 0;
        self.known
            .take_if(|(known_root, map, _)| !Rc::ptr_eq(known_root, root) || !Rc::ptr_eq(map, &link.map));
        let (.., covariance) = self.known.get_or_insert_with(|| {
            // A smoother's link gives z, of x = x̂ + L z, from the newest z, which is N(0, I).
            let spread = match is_smoother {
                true => root.times(&link.map.spread(&Packed::identity(root.rows()))),
                false => link.map.spread(root),
            };
            (root.clone(), link.map.clone(), spread.gram())
        });
        let mean = if is_smoother { mean.plus_product(root, &link.offset) } else { link.apply(mean) };
        targets.push_lagged(&mean, covariance, out);
    }
}
