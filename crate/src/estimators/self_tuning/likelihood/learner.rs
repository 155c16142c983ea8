//! Keeps the parameters at the maximum of the likelihood as rows arrive, in bounded memory.
//!
//! The latest rows are kept, and count exactly. Older ones count through a quadratic that stands
//! for their log-likelihood, so the estimate goes on improving while the cost stays flat.

use super::filter::Prediction;
use super::gauge::Gauge;
use super::search::{Quadratic, Window};
use super::system::Structure;
use crate::Vector;
use crate::estimators::self_tuning::SelfTuningModel;

/// The most rows kept. A full window folds its older half into the quadratic.
pub(super) const WINDOW: usize = 640;
/// The most rows between two fits.
const INTERVAL: usize = 64;
/// The guesses from which a search starts afresh: a pole, and the shares of the signal's and the sensors' noise.
const GUESSES: [(f64, f64, f64); 2] = [(0.8, 0.3, 0.5), (0.0, 1.0, 0.1)];

/// How hard the learner works.
struct Effort {
    /// A fit is due when the rows since the last one exceed the age divided by this.
    frequency: usize,
    /// The most steps of such a fit.
    iterations: usize,
    /// At these ages the search also starts afresh, in case it has been following a poor local maximum.
    restarts: &'static [usize],
}

const THOROUGH: Effort = Effort { frequency: 16, iterations: 3, restarts: &[32, 96, 224, 448] };
/// For models whose work exceeds [`LARGE`], so that no row takes seconds.
const SPARING: Effort = Effort { frequency: 6, iterations: 2, restarts: &[96] };
const LARGE: usize = 6000;

pub(super) struct Learner {
    effort: Effort,
    pub structure: Structure,
    pub parameters: Vector,
    /// The rows of the window, one after the other, and the belief before them.
    pub rows: Vec<f64>,
    pub start: Prediction,
    older: Quadratic,
    has_folded: bool,
    gauge: Gauge,
    /// Rows in which something was measured, and the largest value in them.
    age: usize,
    peak: f64,
    /// The same two at the latest fit.
    fitted: (usize, f64),
}

impl Learner {
    /// A learner ready for `first`, which it measures but does not take in.
    pub fn new(model: &SelfTuningModel, first: &[f64]) -> Self {
        let (channel, order) = (model.channel.clone(), model.order);
        let [.., work] = model.sizes(order);
        let mut gauge = Gauge::new(first.len());
        gauge.take(first);
        let start = gauge.start(&channel, order);
        let structure = Structure { scales: gauge.scales(&channel), channel, order };
        let parameters = structure.guess(0.5, 0.5, 0.3);
        let older = Quadratic::flat(&parameters);
        let rows = Vec::new();
        Self {
            effort: if work > LARGE { SPARING } else { THOROUGH },
            structure,
            parameters,
            rows,
            start,
            older,
            has_folded: false,
            gauge,
            age: 0,
            peak: 0.0,
            fitted: (0, 0.0),
        }
    }

    pub fn window_rows(&self) -> usize {
        self.rows.len() / self.structure.channel.sensors()
    }

    /// Takes in a row. Tells whether the parameters or the window's start have changed.
    pub fn take(&mut self, y: &[f64]) -> bool {
        self.rows.extend_from_slice(y);
        self.gauge.take(y);
        let is_measured = y.iter().any(|value| !value.is_nan());
        self.age += usize::from(is_measured);
        self.peak = y.iter().fold(self.peak, |peak, value| peak.max(value.abs()));

        let (waited, is_full) = (self.age - self.fitted.0, self.window_rows() >= WINDOW);
        let restarts = is_measured && self.effort.restarts.contains(&self.age);
        // A growing signal magnifies the error of the parameters that were fitted before it grew.
        let has_grown = waited >= 8 && self.peak > 1.5 * self.fitted.1;
        let is_due = restarts || has_grown || waited > (self.age / self.effort.frequency).min(INTERVAL - 1);
        if is_due {
            self.fit(restarts);
        }
        if is_full {
            self.fold();
        }
        is_due || is_full
    }

    fn fit(&mut self, restarts: bool) {
        self.fitted = (self.age, self.peak);
        if !self.has_folded {
            self.structure.scales = self.gauge.scales(&self.structure.channel);
            self.start = self.gauge.start(&self.structure.channel, self.structure.order);
        }
        let window = Window { structure: &self.structure, start: &self.start, rows: &self.rows };
        let mut best = window.search(
            &self.older,
            self.parameters.clone(),
            self.effort.iterations * if restarts { 4 } else { 1 },
        );
        if restarts || best.1.is_infinite() {
            for (pole, signal_share, sensor_share) in GUESSES {
                let found = window.search(
                    &self.older,
                    self.structure.guess(pole, signal_share, sensor_share),
                    8 * self.effort.iterations,
                );
                // The margin keeps rounding from choosing between two arrivals at one maximum.
                if found.1 < best.1 - 0.1 {
                    best = found;
                }
            }
        }
        self.parameters = best.0;
    }

    fn fold(&mut self) {
        let half = WINDOW / 2 * self.structure.channel.sensors();
        let window = Window { structure: &self.structure, start: &self.start, rows: &self.rows[..half] };
        let (mut folded, filter) = window.expand(&self.parameters);
        folded.add(&self.older);
        (self.older, self.start, self.has_folded) = (folded, filter.belief(), true);
        self.rows.drain(..half);
    }
}
