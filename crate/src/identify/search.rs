//! Tries the sensible structures on a sample, and ranks them.

use super::candidate::{Candidate, Knob, Swing, Trend};
use super::fitting::{Fitted, fit, fit_some, minimise, score};
use super::likelihood::FINEST;
use super::outliers;
use super::sample::{LogScale, Sample, variance};
use super::seasons::{self, Hints};
use super::spectrum::Spectrum;

/// Fewer measurements than this cannot tell structures apart.
pub(super) const FEWEST_TO_COMPARE: usize = 8;
/// An acceleration, a wander or a cycle needs this many.
pub(super) const FEWEST_FOR_MORE: usize = 40;
/// A structure this far behind in log-likelihood is not worth more work.
const HOPELESS: f64 = 6.0;
/// Values that take fewer steps than this from the lowest to the highest are too coarse for a log scale.
const FEWEST_STEPS_FOR_LOGS: f64 = 20.0;
/// Two structures this close in log-likelihood cannot be told apart.
const CLOSE: f64 = 2.0;

/// What is known of a sample beside its numbers.
pub(super) struct Setting {
    pub hints: Hints,
    /// It is a position: it has a velocity, and no season.
    pub is_track: bool,
    pub may_take_logs: bool,
    /// The record has more rows than the sample, so nothing may be taken as fixed for ever.
    pub is_partial: bool,
}

pub(super) struct Outcome {
    /// The chosen structure comes first.
    pub ranked: Vec<Fitted>,
    /// The sample less its outliers.
    pub kept: Sample,
    /// The chosen structure does as well with no sensor noise at all.
    pub shows_no_noise: bool,
}

impl Fitted {
    /// The score, less a charge for what the structure gains by chance.
    pub fn merit(&self) -> f64 {
        self.score - self.candidate.charge()
    }

    /// The data follow it to their last digits.
    pub fn is_exact(&self) -> bool {
        self.surprise.sqrt() < 10.0 * FINEST
    }
}

pub(super) fn run(sample: &Sample, setting: &Setting, progress: &mut dyn FnMut(f64)) -> Outcome {
    if sample.longest().len() < FEWEST_TO_COMPARE {
        // The level's steps and the noise are taken to be of one size.
        let even = Candidate { logs: [0.0; 8], ..Candidate::new(Trend::Level) };
        return Outcome { ranked: vec![score(sample, even)], kept: sample.clone(), shows_no_noise: false };
    }
    let (kept, pilots) = prepare(&outliers::without_dropouts(sample), setting, progress);
    let mut ranked = Vec::new();
    for (index, pilot) in pilots.iter().enumerate() {
        ranked.extend(trends(&kept, pilot, setting));
        progress(0.5 + 0.1 * (index + 1) as f64);
    }
    rank(&mut ranked);
    // Scores of exact fits differ only by rounding, so the simplest is taken.
    let simplest = ranked.iter().filter(|fitted| fitted.is_exact()).min_by_key(|it| it.candidate.size());
    if let Some(simplest) = simplest {
        return Outcome { ranked: vec![simplest.clone()], kept, shows_no_noise: true };
    }
    if kept.longest().len() >= FEWEST_FOR_MORE {
        ranked.extend(swings(&kept, &ranked, setting));
        rank(&mut ranked);
    }
    progress(0.8);
    add_drifts(&kept, &mut ranked, setting);
    rank(&mut ranked);
    Outcome { shows_no_noise: shows_no_noise(&kept, &ranked[0]), ranked, kept }
}

/// The outcome for a sample whose values are all the same.
pub(super) fn constant(sample: &Sample) -> Outcome {
    let fitted = Fitted { candidate: Candidate::new(Trend::Constant), noise: 0.0, score: 0.0, surprise: 0.0 };
    Outcome { ranked: vec![fitted], kept: sample.clone(), shows_no_noise: true }
}

fn rank(fits: &mut [Fitted]) {
    fits.sort_by(|a, b| b.merit().total_cmp(&a.merit()));
}

/// Settles the seasons, the outliers and the scales with one flexible trend. Gives the sample less its
/// outliers, and that trend's fit on each scale that is worth trying.
fn prepare(sample: &Sample, setting: &Setting, progress: &mut dyn FnMut(f64)) -> (Sample, Vec<Fitted>) {
    let clipped = outliers::clipped(sample);
    let mut pilot = fit(&clipped, Candidate::new(Trend::Local), &[Knob::Slope, Knob::Level]);
    progress(0.05);
    if !setting.is_track {
        pilot = seasons::find(&clipped, pilot, &setting.hints);
    }
    progress(0.3);
    let is_clipped = sample.stretches.iter().zip(&clipped.stretches).any(|(a, b)| a.y != b.y);
    let (mut kept, mut pilot) = without_outliers(sample, pilot, if is_clipped { 0 } else { sample.len() });
    progress(0.4);
    if kept.len() < sample.len() {
        pilot = seasons::confirmed(&kept, pilot);
    }
    let Some(mut logs) = setting.may_take_logs.then(|| on_log_scale(&kept, &pilot)).flatten() else {
        return (kept, vec![pilot]);
    };
    if kept.len() < sample.len() && logs.merit() > pilot.merit() {
        // Where the noise grows with the level, the highest values were taken for outliers.
        (kept, logs) = without_outliers(sample, logs, kept.len());
        pilot = seasons::resized(&kept, pilot.candidate, &[]);
    }
    if logs.candidate.seasons.len() > 1 {
        logs = seasons::confirmed(&kept, logs);
    }
    let mut pilots = vec![pilot, logs];
    let best = pilots[0].score.max(pilots[1].score);
    pilots.retain(|pilot| pilot.score > best - 2.0 * HOPELESS);
    (kept, pilots)
}

/// Removes outliers and fits again, until that changes nothing. `pilot` was fitted to `count` true values.
fn without_outliers(sample: &Sample, mut pilot: Fitted, mut count: usize) -> (Sample, Fitted) {
    let mut rounds = 0;
    loop {
        let kept = outliers::removed(sample, &pilot);
        if std::mem::replace(&mut count, kept.len()) == kept.len() {
            let pilot = score(&kept, pilot.candidate);
            return (kept, pilot);
        }
        pilot = seasons::resized(&kept, pilot.candidate, &[Knob::Slope, Knob::Level]);
        rounds += 1;
        if rounds == 3 {
            return (kept, pilot);
        }
    }
}

/// The fit on the best scale ln(y − floor). The floor is fitted, and not taken to be zero, so that the
/// answer is the same in degrees Celsius and in kelvins.
fn on_log_scale(sample: &Sample, plain: &Fitted) -> Option<Fitted> {
    let (low, high) = sample.extent();
    // A log scale is for noise that grows with the level. Where the level hardly moves, or the values are
    // coarse, it would only bend the noise, and win by crowding the lowest readings together.
    let is_coarse = sample.resolution > (high - low) / FEWEST_STEPS_FOR_LOGS;
    let is_still = plain.surprise > 0.9 * variance(&sample.longest().y);
    if high - low < 1e-9 || is_coarse || is_still || sample.longest().len() < 2 * FEWEST_TO_COMPARE {
        return None;
    }
    // The floor is no nearer to the lowest value than the next one is, and at most three ranges below it.
    let values = sample.stretches.iter().flat_map(|stretch| &stretch.y);
    let next = values.filter(|&&y| y > low + 1e-9).fold(high, |next, &y| next.min(y));
    let on_scale = |depth: f64| {
        let floor = low - ((high - low) * libm::exp(depth.clamp(-9.0, 1.1))).max(next - low);
        let scale = LogScale { floor, width: libm::log((high - floor) / (low - floor)) / (high - low) };
        Candidate { scale: Some(scale), ..plain.candidate.clone() }
    };
    let depth = minimise(&|point| -score(sample, on_scale(point[0])).score, vec![0.0], &[-1.0])[0];
    let found = score(sample, on_scale(depth));
    (found.score > plain.score).then(|| seasons::rescaled(sample, found.candidate))
}

fn trends(sample: &Sample, pilot: &Fitted, setting: &Setting) -> Vec<Fitted> {
    let like = |fitted: &Fitted, trend| Candidate { trend, ..fitted.candidate.clone() };
    let smooth = fit(sample, like(pilot, Trend::Smooth), &[Knob::Slope]);
    let mut fits = vec![fit(sample, like(pilot, Trend::Damped), &[Knob::Slope])];
    if sample.longest().len() >= FEWEST_FOR_MORE && smooth.score > pilot.score - CLOSE {
        fits.push(fit(sample, like(pilot, Trend::Curved), &[Knob::Acceleration]));
    }
    if !setting.is_track {
        let level = fit(sample, like(pilot, Trend::Level), &[Knob::Level]);
        fits.extend([fit(sample, like(&level, Trend::Drift), &[Knob::Level]), level]);
    }
    if !setting.is_track && !setting.is_partial {
        fits.extend([Trend::Constant, Trend::Line].map(|trend| score(sample, like(pilot, trend))));
    }
    // Nothing that moves jumps from place to place, so a track must show that plainly.
    fits.extend((!setting.is_track || pilot.score > smooth.score + 1.0).then(|| pilot.clone()));
    fits.push(smooth);
    fits
}

/// Adds a wander or a cycle to calmer trends than the best one, whose steps they may explain better.
fn swings(sample: &Sample, ranked: &[Fitted], setting: &Setting) -> Vec<Fitted> {
    if setting.is_track {
        return Vec::new();
    }
    let best = &ranked[0];
    let calm = if setting.is_partial { Trend::Level } else { Trend::Constant };
    let with = |trend, swing| {
        let mut candidate = Candidate { trend, swing: Some(swing), ..best.candidate.clone() };
        candidate.logs[..2].copy_from_slice(&[-6.0, -14.0]);
        candidate
    };
    let mut fits = vec![
        fit(sample, with(calm, Swing::Wander), &[Knob::Swing]),
        fit(sample, with(Trend::Smooth, Swing::Wander), &[Knob::Swing, Knob::Slope]),
    ];
    // A cycle shows as a hump in what a stiff trend leaves. It may also have passed for a season.
    let stiff = Candidate { swing: None, ..with(Trend::Local, Swing::Cycle) };
    let mut cycles = vec![(
        with(Trend::Level, Swing::Cycle),
        Spectrum::of_innovations(sample, &score(sample, stiff)).hump(),
    )];
    if let Some(season) = best.candidate.seasons.iter().find(|season| season.is_searched) {
        let mut unseasoned = with(Trend::Level, Swing::Cycle);
        unseasoned.seasons.retain(|other| !other.is_searched);
        let strongest = (0..season.sizes.len()).find(|&k| season.sizes[k] > 0.0).unwrap_or(0);
        cycles.push((unseasoned, season.period / (strongest + 1) as f64));
    }
    for (mut candidate, period) in cycles {
        candidate.logs[Knob::CyclePeriod as usize] = libm::log(period.max(3.1));
        candidate.logs[Knob::SwingMemory as usize] = libm::log(period.max(3.1));
        let first =
            fit_some(sample, candidate, &[Knob::Swing, Knob::Level], &[Knob::Swing, Knob::SwingMemory]);
        if first.score > best.score - HOPELESS - 0.02 * sample.len() as f64 {
            fits.push(fit(sample, first.candidate, &[]));
        }
    }
    fits
}

/// Lets the seasons of the leading structures change their shape, for as long as that helps.
fn add_drifts(sample: &Sample, ranked: &mut Vec<Fitted>, setting: &Setting) {
    let (mut drift, mut added) = (None, Vec::new());
    for fixed in ranked.iter().take(4).filter(|fixed| fixed.merit() > ranked[0].merit() - HOPELESS) {
        let mut candidate = Candidate { has_drift: true, ..fixed.candidate.clone() };
        if candidate.seasons.is_empty() {
            continue;
        }
        match drift {
            Some(variance) => candidate.logs[Knob::Season as usize] = libm::log(variance / fixed.noise),
            None => {
                let first = fit_some(sample, candidate, &[Knob::Season], &[]);
                if first.score < fixed.score + 0.3 && !setting.is_partial {
                    break;
                }
                candidate = first.candidate;
            }
        }
        let variances: Vec<Knob> = candidate.knobs().into_iter().filter(|knob| knob.is_variance()).collect();
        let drifting = fit_some(sample, candidate, &[], &variances);
        drift = Some(drifting.noise * drifting.candidate.values()[Knob::Season as usize]);
        added.push(drifting);
        // A filter with all the waves as states is dear, and a long record has no close rivals.
        if sample.len() > 500 {
            break;
        }
    }
    if setting.is_partial && !added.is_empty() {
        ranked.retain(|fixed| fixed.candidate.seasons.is_empty());
    }
    ranked.extend(added);
}

fn shows_no_noise(sample: &Sample, chosen: &Fitted) -> bool {
    let variances: Vec<Knob> =
        chosen.candidate.knobs().into_iter().filter(|knob| knob.is_variance()).collect();
    let silent = Candidate { noise: 1e-9, ..chosen.candidate.clone() };
    // Where the noise is half of a prediction's error, it is plainly there.
    !variances.is_empty()
        && chosen.noise < 0.5 * chosen.surprise
        && fit_some(sample, silent, &[], &variances[1..]).score > chosen.score - CLOSE
}
