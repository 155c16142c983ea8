//! Keeps the parameters at the maximum of the likelihood as rows arrive, in bounded memory.
//!
//! The latest rows are kept, and count exactly. Older ones count through a quadratic that stands
//! for their log-likelihood, so the estimate goes on improving while the cost stays flat.

use super::filter::Prediction;
use super::frame::Frame;
use super::history::History;
use super::search::{Fit, Pass, Quadratic, Window};
use super::structure::{Degrees, Structure};
use crate::Vector;
use crate::estimators::self_tuning::SelfTuningModel;
use crate::persist::Persist;

/// The most rows kept. A full window folds its older half into the quadratic.
pub(super) const WINDOW: usize = 640;
/// The most rows between two fits.
const INTERVAL: usize = 64;
/// A growing signal magnifies the error of the parameters, so a fit is due when it has grown this many times.
const GROWTH: f64 = 8.0;
/// A rival must beat the present fit by this, so that rounding cannot choose between two equal ones.
const MARGIN: f64 = 0.1;

/// How hard the learner works.
struct Effort {
    /// A fit is due when the rows since the last one exceed the age divided by this.
    frequency: usize,
    /// The most steps of such a fit.
    iterations: usize,
    /// At these ages the search also starts afresh, in case it has been following a poor local maximum.
    restarts: &'static [usize],
}

const THOROUGH: Effort = Effort { frequency: 8, iterations: 3, restarts: &[32, 96, 256] };
/// For models whose work exceeds [`LARGE`], so that no row takes seconds.
const SPARING: Effort = Effort { frequency: 5, iterations: 2, restarts: &[96] };
const LARGE: usize = 6000;

pub(super) struct Learner {
    effort: &'static Effort,
    pub history: History,
    pub structure: Structure,
    pub degrees: Degrees,
    pub parameters: Vector,
    /// The belief before the rows of the history, and the cost of the rows before those.
    start: Prediction,
    older: Quadratic,
    /// Rows in which something was measured, and the largest value in them.
    pub age: usize,
    peak: f64,
    /// The same two at the latest fit.
    fitted: (usize, f64),
}

impl Learner {
    pub fn new(model: &SelfTuningModel) -> Self {
        let [.., work] = model.sizes(model.order);
        let history = History::new(model.channel.sensors());
        let structure =
            Structure { frame: Frame::new(&model.channel, &history.gauges()), order: model.order };
        let parameters = structure.guess(0.5, 0.5, 0.4);
        Self {
            effort: if work > LARGE { &SPARING } else { &THOROUGH },
            start: structure.start(),
            older: Quadratic::flat(&parameters),
            degrees: Degrees { a: model.order.min(2), m: 0 },
            history,
            structure,
            parameters,
            age: 0,
            peak: 0.0,
            fitted: (0, 0.0),
        }
    }

    pub fn window(&self) -> Window<'_> {
        Window {
            structure: &self.structure,
            start: &self.start,
            older: &self.older,
            rows: &self.history.rows,
        }
    }

    /// Follows the history into new units. What older rows said in the old ones is lost.
    pub fn reframe(&mut self, model: &SelfTuningModel) {
        self.structure.frame = Frame::new(&model.channel, &self.history.gauges());
        (self.start, self.older) = (self.structure.start(), Quadratic::flat(&self.parameters));
    }

    /// Learns from the history's latest row. `pass` has taken that row, or is `None` if earlier rows have
    /// changed since it took them. Tells whether the window must be filtered again.
    pub fn learn(&mut self, pass: Option<&Pass>) -> bool {
        let y = self.history.latest();
        let is_measured = y.iter().any(|value| !value.is_nan());
        self.age += usize::from(is_measured);
        self.peak = y.iter().fold(self.peak, |peak, value| peak.max(value.abs()));

        let (waited, is_full) = (self.age - self.fitted.0, self.history.len() >= WINDOW);
        let restarts = is_measured && self.effort.restarts.contains(&self.age);
        let has_grown = waited >= 8 && self.peak > GROWTH * self.fitted.1;
        let has_waited = waited > (self.age / self.effort.frequency).min(INTERVAL - 1);
        let is_due = pass.is_none() || restarts || has_grown || has_waited;
        if is_due {
            self.fit(pass, restarts);
        }
        if is_full {
            self.fold();
        }
        is_due || is_full
    }

    /// The square of a sensor's next innovation over its variance, were these earlier values part of the
    /// history. Each comes with the number of rows by which it precedes the next.
    pub fn surprise_with(
        &self,
        sensor: usize,
        earlier: impl Iterator<Item = (usize, f64)>,
        value: f64,
    ) -> f64 {
        let (width, gauge) = (self.structure.sensors(), self.history.gauge(sensor));
        let mut rows = self.history.rows.clone();
        rows.resize(rows.len() + width, f64::NAN);
        for (age, value) in earlier.chain([(0, value)]) {
            if let Some(row) = self.history.len().checked_sub(age) {
                rows[row * width + sensor] = gauge.in_units(value);
            }
        }
        let pass = Window { rows: &rows, ..self.window() }.pass(&self.parameters, false);
        let last = &pass.filter.corrections[sensor];
        last.innovation[0] * last.innovation[0] / last.variance[0]
    }

    fn fit(&mut self, pass: Option<&Pass>, restarts: bool) {
        self.fitted = (self.age, self.peak);
        let (window, iterations) = (self.window(), self.effort.iterations);
        let local = pass
            .map_or_else(|| window.expand(&window.pass(&self.parameters, true)), |pass| window.expand(pass));
        let rival = window.foresee(&local).min_by(|a, b| a.score.total_cmp(&b.score));
        let mut best =
            window.search(self.degrees, local, iterations * if restarts { 3 } else { 1 }, f64::INFINITY);
        let challenge = |best: &mut Fit, degrees: Degrees, guess: &Vector, iterations: usize| {
            let found = window.search_from(degrees, guess, iterations, best.score);
            if found.score < best.score - MARGIN {
                *best = found;
            }
        };
        if let Some(rival) = rival.filter(|rival| rival.degrees != self.degrees) {
            challenge(&mut best, rival.degrees, &rival.parameters, iterations);
        }
        if restarts || !best.score.is_finite() {
            let (order, guess) =
                (self.structure.order, |pole, signal, sensor| self.structure.guess(pole, signal, sensor));
            let Degrees { a, .. } = best.degrees;
            challenge(&mut best, Degrees { a, m: a - 1 }, &guess(0.8, 0.3, 0.5), 6 * iterations);
            challenge(&mut best, Degrees { a: order, m: 0 }, &guess(0.0, 1.0, 0.1), 6 * iterations);
            // Spare coefficients cancel each other along a curved valley, which no quadratic foresees.
            let lower = best.degrees.a - usize::from(best.degrees.m == 0);
            for a in [lower, 2].into_iter().take(lower.saturating_sub(1)) {
                challenge(&mut best, Degrees { a, m: 0 }, &guess(0.5, 0.5, 0.4), 6 * iterations);
            }
        }
        (self.degrees, self.parameters) = (best.degrees, best.parameters);
    }

    fn fold(&mut self) {
        let rows = &self.history.rows[..WINDOW / 2 * self.structure.sensors()];
        let pass = Window { rows, ..self.window() }.pass(&self.parameters, true);
        let mut folded = pass.likelihood();
        folded.add(&self.older);
        (self.older, self.start) = (folded, pass.filter.belief(pass.unfixed));
        self.history.drop_oldest(WINDOW / 2);
    }

    pub fn save(&self, words: &mut Vec<u64>) {
        let Self { history, degrees, parameters, start, older, age, peak, fitted, .. } = self;
        let parts: [&dyn Persist; 8] = [history, degrees, parameters, start, older, age, peak, fitted];
        parts.iter().for_each(|part| part.save(words));
    }

    pub fn load(&mut self, model: &SelfTuningModel, words: &mut &[u64]) -> Option<()> {
        self.history.load(words)?;
        self.reframe(model);
        let Self { degrees, parameters, start, older, age, peak, fitted, .. } = self;
        let parts: [&mut dyn Persist; 7] = [degrees, parameters, start, older, age, peak, fitted];
        parts.into_iter().try_for_each(|part| part.load(words))
    }
}
