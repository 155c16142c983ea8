//! Finds the maximum, also where the free entries decide which modes start diffuse.
//!
//! As a root crosses the unit circle, its mode turns from stationary to diffuse, and the likelihood jumps
//! by an amount that depends on the data's units. So the exact likelihood is only ever maximised on one
//! side. The sides are crossed, and compared, by the likelihood of the later rows given the first few,
//! which has no jump.

use super::likelihood::{Likelihood, Score};
use super::search::{Best, Search};
use super::slopes::Cost;

/// A mode is taken not to decay only if that gains this much log-likelihood. Chance seldom does.
const DECISIVE: f64 = 3.0;

/// The end of a search.
#[derive(Clone)]
pub(super) struct Maximum {
    pub best: Best,
    /// Where the free entries can change it: the measured rows of the start, and [`Score::diffuse`].
    side: Option<(usize, usize)>,
    /// Whether a mode that could decay fits decisively better if it does not.
    pub has_lasting_mode: bool,
}

/// The negative log-likelihood, on one side or else of the later rows.
struct Negated<'a, 'b> {
    likelihood: &'a Likelihood<'b>,
    /// The measured rows of the start.
    first: usize,
    /// The [`Score::diffuse`] of the side, where there are sides.
    diffuse: Option<usize>,
    is_given_start: bool,
}

impl Cost for Negated<'_, '_> {
    fn before_rises(&self, point: &[f64], expects_rises: bool) -> f64 {
        let score = self.likelihood.score_for(point, self.first, expects_rises);
        let score = score.filter(|score| self.diffuse.is_none_or(|diffuse| score.diffuse == diffuse));
        score.map_or(
            f64::INFINITY,
            |score| if self.is_given_start { -score.given_start } else { -score.total },
        )
    }

    fn rises(&self, point: &[f64], near: &[Vec<f64>]) -> Option<Vec<f64>> {
        let gains = self.likelihood.gains(point, near, if self.is_given_start { self.first } else { 0 })?;
        Some(gains.iter().map(|gain| -gain).collect())
    }
}

impl<'a> Likelihood<'a> {
    /// The negative log-likelihood around a maximum.
    pub fn cost_near(&self, maximum: &Maximum) -> impl Cost + use<'_, 'a> {
        self.cost(maximum.side)
    }

    fn cost(&self, side: Option<(usize, usize)>) -> impl Cost {
        let (first, diffuse) = side.unzip();
        Negated { likelihood: self, first: first.unwrap_or(0), diffuse, is_given_start: false }
    }

    fn search(&self, start: &[f64], side: Option<(usize, usize)>, is_warm: bool) -> Maximum {
        let best = Search::minimise(&self.cost(side), self.family, start, is_warm);
        Maximum { best, side, has_lasting_mode: false }
    }

    pub fn maximise(&self, start: &[f64]) -> Maximum {
        let moving = self.family.mode_coordinates();
        let Some((first, at_start)) = self.start_rows(start, moving.len()) else {
            return self.search(start, None, false);
        };
        let score = |point: &[f64]| self.score(point, first);
        let on_its_side = |point: &[f64], is_warm| {
            self.search(point, Some((first, score(point).unwrap_or(at_start).diffuse)), is_warm)
        };
        let later_rows = Negated { likelihood: self, first, diffuse: None, is_given_start: true };
        let given_start = |point: &[f64]| later_rows.at(point);

        let mut stationary = None;
        if at_start.diffuse == 0 {
            let found = on_its_side(start, false);
            // The other side is worth a search only if the likelihood still rises across the border.
            let here = -given_start(&found.best.point);
            let rises =
                |point: Vec<f64>| score(&point).is_some_and(|it| it.diffuse > 0 && it.given_start > here);
            let is_promising = |step| nudges(&found.best, &moving, step).any(rises);
            if found.best.has_settled && ![1.0, 4.0].into_iter().any(is_promising) {
                return found;
            }
            stationary = Some(found);
        }
        let from = stationary.as_ref().map_or(start, |found| &found.best.point);
        let crossed = Search::minimise(&later_rows, self.family, from, stationary.is_some());
        let mut found = on_its_side(&crossed.point, true);
        let mut iterations = crossed.iterations + found.best.iterations;
        // Tries each side with fewer diffuse modes, for as long as it does not lose decisively.
        while let Some((_, diffuse @ 1..)) = found.side {
            let rival = stationary.take().or_else(|| {
                let steps = [0.5, 2.0, 8.0].into_iter().flat_map(|step| nudges(&found.best, &moving, step));
                let inside = steps.filter_map(|point| Some((score(&point)?, point)));
                let inside = inside.filter(|(score, _)| score.diffuse < diffuse);
                let (_, point) = inside.max_by(|a, b| a.0.given_start.total_cmp(&b.0.given_start))?;
                Some(on_its_side(&point, true))
            });
            let Some(rival) = rival else { break };
            iterations += rival.best.iterations;
            if given_start(&rival.best.point) > given_start(&found.best.point) + DECISIVE {
                found.has_lasting_mode = true;
                break;
            }
            found = rival;
        }
        if let Some(other) = stationary.filter(|other| other.best.value < found.best.value) {
            found = other;
        }
        found.best.iterations = iterations;
        found
    }

    /// How many measured rows are enough to fix every mode that could be diffuse, and the score of the
    /// start. `None` if the search cannot change which modes those are.
    fn start_rows(&self, start: &[f64], free_modes: usize) -> Option<(usize, Score)> {
        let whole = self.stretches.first().filter(|_| free_modes > 0)?;
        let most = (whole.data.rows() / 2).max(1);
        let first = (self.score(start, most)?.diffuse + free_modes).min(most);
        Some((first, self.score(start, first)?))
    }
}

/// The points that lie so many standard errors from the best, along one of the `moving` coordinates.
fn nudges<'a>(best: &'a Best, moving: &'a [usize], step: f64) -> impl Iterator<Item = Vec<f64>> + 'a {
    moving.iter().flat_map(move |&index| {
        [step, -step].map(|step| {
            let mut point = best.point.clone();
            point[index] += step * best.scales[index];
            point
        })
    })
}
