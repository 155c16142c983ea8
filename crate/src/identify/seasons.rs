//! Finds the seasons of a sample: their periods, and how many waves each needs.

use super::candidate::{Candidate, Knob, Season};
use super::fitting::{Fitted, Trial, fit, minimise, score};
use super::likelihood::{Solution, Sums};
use super::sample::Sample;
use super::spectrum::Spectrum;

const MOST_SEASONS: usize = 3;
/// The waves that a season is tried with, and those that it gets if it uses the last of them.
const USUAL_HARMONICS: usize = 12;
const MOST_HARMONICS: usize = 26;
/// The size of a wave of which nothing is known yet: the data's range.
const ANY_SIZE: f64 = 1.0;
/// The log-likelihood that a season must gain, if the caller gave its period, and if the calendar did.
const GAIN_IF_GIVEN: f64 = 1.0;
const GAIN_IF_DATED: f64 = 3.5;
/// A whole number of rows is taken for the period unless it loses this much log-likelihood.
const ROUNDING_LOSS: f64 = 5.0;
/// With a given period, only a record this long is searched for others.
const FEWEST_FOR_OTHERS: usize = 300;
const FEWEST_FOR_SEARCH: usize = 16;

/// Periods to try before any search, in usual intervals.
pub(super) struct Hints {
    pub given: Option<f64>,
    pub calendar: Vec<f64>,
}

/// Whether the sample is long enough to show a period, and to tell it from the trend.
pub(super) fn can_show(sample: &Sample, period: f64, turns: f64) -> bool {
    period >= 2.0 && sample.longest().span() + 1.0 >= turns * period && sample.longest().len() >= 8
}

/// Adds to a fit with no season those that earn their place.
pub(super) fn find(sample: &Sample, mut best: Fitted, hints: &Hints) -> Fitted {
    if hints.given.is_some_and(|period| period < 2.0) {
        return best;
    }
    let may_search =
        sample.longest().len() >= if hints.given.is_some() { FEWEST_FOR_OTHERS } else { FEWEST_FOR_SEARCH };
    let given = hints.given.map(|period| (period, 1.5, GAIN_IF_GIVEN));
    let dated = hints.calendar.iter().filter(|_| hints.given.is_none() || may_search);
    for (period, turns, gain) in given.into_iter().chain(dated.map(|&period| (period, 1.9, GAIN_IF_DATED))) {
        let tried =
            can_show(sample, period, turns).then(|| with_season(sample, &best, period, false)).flatten();
        best = tried.filter(|tried| tried.score > best.score + gain).unwrap_or(best);
    }
    let gain = gain_if_searched(sample);
    while may_search && best.candidate.seasons.len() < MOST_SEASONS {
        let periods = Spectrum::of_innovations(sample, &best).periods();
        let tried = periods.into_iter().take(2).filter_map(|period| with_season(sample, &best, period, true));
        let found = tried.reduce(|first, other| if other.score > first.score + 2.0 { other } else { first });
        let Some(found) = found.filter(|found| found.score > best.score + gain) else { break };
        best = without_needless(sample, found);
    }
    best
}

/// Among n frequencies, one gains about ln n by chance.
fn gain_if_searched(sample: &Sample) -> f64 {
    libm::log(sample.longest().len() as f64) + 3.0
}

/// Drops each season that no longer earns its place, now that the outliers are gone or the scale is another.
pub(super) fn confirmed(sample: &Sample, mut best: Fitted) -> Fitted {
    for index in (0..best.candidate.seasons.len()).rev() {
        let mut fewer = best.candidate.clone();
        let gain =
            if fewer.seasons.remove(index).is_searched { gain_if_searched(sample) } else { GAIN_IF_GIVEN };
        let tried = fit(sample, fewer, &[]);
        best = if tried.score > best.score - gain { tried } else { best };
    }
    best
}

/// Drops an earlier season whose waves the last one can draw too, if that loses nothing.
fn without_needless(sample: &Sample, mut best: Fitted) -> Fitted {
    for index in (0..best.candidate.seasons.len() - 1).rev() {
        let mut fewer = best.candidate.clone();
        let short = fewer.seasons.remove(index).period;
        let ratio = fewer.seasons[fewer.seasons.len() - 1].period / short;
        if (ratio - libm::round(ratio)).abs() < 0.01 * ratio {
            let tried = resized(sample, fewer, &[]);
            best = if tried.score > best.score - 2.0 { tried } else { best };
        }
    }
    best
}

fn with_season(sample: &Sample, base: &Fitted, period: f64, is_searched: bool) -> Option<Fitted> {
    let mut candidate = base.candidate.clone();
    candidate.seasons.push(Season { period, sizes: Vec::new(), is_searched });
    let last = candidate.seasons.len() - 1;
    open_season(sample, &mut candidate, last, USUAL_HARMONICS);
    if candidate.seasons[last].sizes.iter().all(|&size| size == 0.0) {
        return None;
    }
    // Without the season, the trend had to follow it. It may now be calmer by any factor.
    let mut candidate = fit(sample, candidate, &[Knob::Slope, Knob::Level]).candidate;
    if is_searched {
        settle_sizes(sample, &mut candidate);
        refine_period(sample, &mut candidate);
    }
    Some(resized(sample, candidate, &[]))
}

/// Chooses the waves of every season afresh, and fits the knobs to them.
pub(super) fn resized(sample: &Sample, candidate: Candidate, unknown: &[Knob]) -> Fitted {
    let mut candidate = opened(sample, candidate);
    settle_sizes(sample, &mut candidate);
    let is_full = |season: &Season| season.sizes.len() + 2 > USUAL_HARMONICS && season.period > 25.0;
    if candidate.seasons.iter().any(is_full) {
        for index in 0..candidate.seasons.len() {
            let used = &candidate.seasons[index];
            let most = if is_full(used) { MOST_HARMONICS } else { used.sizes.len() };
            open_season(sample, &mut candidate, index, most);
        }
        candidate = fit(sample, candidate, &[]).candidate;
        settle_sizes(sample, &mut candidate);
    }
    fit(sample, candidate, unknown)
}

/// The same structure with seasons that may take any shape.
pub(super) fn opened(sample: &Sample, mut candidate: Candidate) -> Candidate {
    for index in 0..candidate.seasons.len() {
        let most = candidate.seasons[index].sizes.len().max(USUAL_HARMONICS);
        open_season(sample, &mut candidate, index, most);
    }
    candidate
}

/// Gives a season all the waves that the rows can show, but for those that an earlier season has.
fn open_season(sample: &Sample, candidate: &mut Candidate, index: usize, most: usize) {
    let (stretch, period) = (sample.longest(), candidate.seasons[index].period);
    let is_taken = |frequency: f64| {
        candidate.seasons[..index].iter().any(|earlier| {
            let nearest = libm::round(frequency * earlier.period);
            let is_there = (1.0..=earlier.sizes.len() as f64).contains(&nearest);
            is_there && (frequency - nearest / earlier.period).abs() * stretch.span() < 0.5
        })
    };
    let slack = if sample.is_continuous { 0.05 } else { 0.0 };
    let count = ((period / 2.0 + slack) as usize).min(most).min(stretch.len() / 3).max(1);
    let sizes = (1..=count).map(|k| if is_taken(k as f64 / period) { 0.0 } else { ANY_SIZE });
    candidate.seasons[index].sizes = sizes.collect();
}

/// Gives each season the number of waves, and the sizes s / kᵈ, under which the data are most likely.
/// A size pulls a weak pattern towards none, which is what makes short noisy records forecast well.
fn settle_sizes(sample: &Sample, candidate: &mut Candidate) {
    if candidate.seasons.is_empty() {
        return;
    }
    let scaled = sample.on_scale(candidate.scale);
    let trial = Trial::new(sample, &scaled, candidate);
    let solutions: Vec<_> = trial.sums(candidate).iter().map(Sums::solve_freely).collect();
    let (design, noise, coefficients) =
        (&trial.designs[0], Solution::noise(&solutions), solutions[0].coefficients());
    for (index, season) in candidate.seasons.iter_mut().enumerate() {
        let columns = design.waves.clone().zip(&design.owners).filter(|(_, owner)| owner.0 == index);
        let wave = |(j, &(_, harmonic)): (usize, &(usize, usize))| {
            let alone: Vec<f64> = (0..design.width).map(|i| f64::from(i == j)).collect();
            Wave {
                harmonic,
                square: coefficients[j].powi(2),
                variance: noise * solutions[0].variance_of(&alone),
            }
        };
        let sizes = likeliest_sizes(&columns.map(wave).collect::<Vec<_>>());
        season.sizes.truncate(sizes.len().max(1));
        season
            .sizes
            .iter_mut()
            .zip(sizes)
            .filter(|(open, _)| **open > 0.0)
            .for_each(|(open, size)| *open = size);
    }
}

/// The free estimate of one sine's or cosine's coefficient: its square, and the variance of its error.
struct Wave {
    harmonic: usize,
    square: f64,
    variance: f64,
}

fn likeliest_sizes(waves: &[Wave]) -> Vec<f64> {
    /// What a wave must gain, for the states that it costs.
    const COST: f64 = 0.05;
    let mut best = (f64::MIN, Vec::new());
    for decay in [0, 1, 2, 3] {
        let fall = |harmonic: usize| ((harmonic + 1) as f64).powi(-decay);
        let shown = waves.iter().map(|wave| wave.square.min(ANY_SIZE).sqrt() / fall(wave.harmonic));
        let largest = shown.fold(1e-12, f64::max);
        for size in std::iter::successors(Some(largest), |size| Some(0.7 * size)).take(24) {
            let mut gain = 0.0;
            for (i, wave) in waves.iter().enumerate() {
                let ratio = (size * fall(wave.harmonic)).powi(2) / wave.variance;
                gain +=
                    0.5 * (wave.square / wave.variance * ratio / (1.0 + ratio) - libm::log1p(ratio)) - COST;
                let is_whole = waves.get(i + 1).is_none_or(|next| next.harmonic != wave.harmonic);
                if is_whole && gain > best.0 + 1e-6 {
                    best = (gain, (0..=wave.harmonic).map(|harmonic| size * fall(harmonic)).collect());
                }
            }
        }
    }
    best.1
}

/// Chooses the waves afresh on a new scale. A searched period may have been drawn aside on the old one.
pub(super) fn rescaled(sample: &Sample, mut candidate: Candidate) -> Fitted {
    if candidate.seasons.last().is_some_and(|season| season.is_searched) {
        refine_period(sample, &mut candidate);
    }
    resized(sample, candidate, &[])
}

/// Moves the last season's period to the most likely one nearby, or to a whole number of rows.
fn refine_period(sample: &Sample, candidate: &mut Candidate) {
    let last = candidate.seasons.len() - 1;
    let (first_guess, harmonics) = (candidate.seasons[last].period, candidate.seasons[last].sizes.len());
    let cost = |period: f64| {
        let mut tried = candidate.clone();
        tried.seasons[last].period = period;
        if period < 2.0 { f64::INFINITY } else { -score(sample, tried).score }
    };
    // This step shifts the highest wave by a tenth of a turn over the record.
    let step = 0.1 * first_guess * first_guess / (sample.longest().span() * harmonics as f64);
    let best = minimise(&|point| cost(point[0]), vec![first_guess], &[step])[0];
    let whole = libm::round(best);
    candidate.seasons[last].period = if cost(whole) < cost(best) + ROUNDING_LOSS { whole } else { best };
}
