//! Finds outliers by comparing each measurement with what all the others, before and after it, say.

use super::candidate::Candidate;
use super::fitting::Fitted;
use super::likelihood::Sums;
use super::motion::{Motion, add_multiple, dot};
use super::sample::{Sample, Stretch, median, quantile};
use super::seasons;
use super::whiten::Design;

/// With more than this share left out, they are no outliers but the noise itself.
const LARGEST_SHARE: f64 = 0.2;
const MOST_ROUNDS: usize = 16;
/// An outlier disturbs this many measurements on each side, so they wait for the next round.
const REACH: usize = 3;
/// So many neighbours on each side outvote a burst of eight outliers. Only a long record is asked that.
const BURST_REACH: usize = 15;
const FEWEST_FOR_BURSTS: usize = 300;
/// The median of a normal variable's size, in deviations.
const MEDIAN_SIZE: f64 = 0.6745;

/// The deviations that normal noise passes in about one record of a few hundred.
pub(super) fn limit(count: usize) -> f64 {
    ((2.0 * libm::log(count as f64)).sqrt() + 1.0).max(4.5)
}

/// The sample less the rare runs in which a noisy sensor leaps to one value, stays there, and leaps back, as a
/// thermometer that has come loose reads −127. No neighbours could outvote a long one.
pub(super) fn without_dropouts(sample: &Sample) -> Sample {
    const SHORTEST: usize = 4;
    const LEAP: f64 = 10.0;
    const LARGEST_SHARE: f64 = 0.05;
    sample.map(|stretch| {
        let usual = median(stretch.y.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
        let mut is_stuck = Vec::new();
        for run in stretch.y.chunk_by(|a, b| a == b) {
            let sides = [is_stuck.len().wrapping_sub(1), is_stuck.len() + run.len()];
            let leaps = |side: usize| stretch.y.get(side).is_none_or(|y| (y - run[0]).abs() > LEAP * usual);
            let is_dropout = run.len() >= SHORTEST && usual > 0.0 && sides.into_iter().all(leaps);
            is_stuck.resize(is_stuck.len() + run.len(), is_dropout);
        }
        let count = is_stuck.iter().filter(|&&is_stuck| is_stuck).count();
        stretch.keeping(|t| !is_stuck[t] || count as f64 > LARGEST_SHARE * stretch.len() as f64)
    })
}

/// How far a value lies from where its neighbours on each side point, at most `reach` of them. At a spike
/// the two agree. At a step, one is near zero.
fn offsets(time: &[f64], y: &[f64], t: usize, reach: usize) -> [f64; 2] {
    let sides = [t.saturating_sub(reach)..t, t + 1..y.len().min(t + 1 + reach)];
    let pairs = t.saturating_sub(reach.max(4))..(y.len() - 1).min(t + reach.max(4));
    let apart = pairs.filter(|&i| i != t && i + 1 != t && time[i + 1] > time[i]);
    let slope =
        Some(median(apart.map(|i| (y[i + 1] - y[i]) / (time[i + 1] - time[i])))).filter(|it| !it.is_nan());
    let [before, after] =
        sides.map(|side| y[t] - median(side.map(|i| y[i] + slope.unwrap_or(0.0) * (time[t] - time[i]))));
    [if before.is_nan() { after } else { before }, if after.is_nan() { before } else { after }]
}

/// Cuts spikes down to a size that cannot mislead a first fit. They are not removed, as a peak that comes
/// every December must still show its period.
pub(super) fn clipped(sample: &Sample) -> Sample {
    let near = clipped_within(sample, 5);
    if sample.longest().len() < FEWEST_FOR_BURSTS { near } else { clipped_within(&near, BURST_REACH) }
}

fn clipped_within(sample: &Sample, reach: usize) -> Sample {
    sample.map(|stretch| {
        let both: Vec<_> = (0..stretch.len()).map(|t| offsets(&stretch.time, &stretch.y, t, reach)).collect();
        let usual = quantile(both.iter().flatten().map(|offset| offset.abs()), 0.7).max(sample.resolution);
        let mut clipped = stretch.clone();
        for ((y, [before, after]), noise) in clipped.y.iter_mut().zip(both).zip(&stretch.noise) {
            let excess = before.abs().min(after.abs()) - 4.0 * usual * noise.sqrt().max(1.0);
            if before * after > 0.0 && excess > 0.0 {
                *y -= excess.copysign(before);
            }
        }
        clipped
    })
}

/// The sample less its outliers under a fit, which was made without them or with them clipped.
pub(super) fn removed(sample: &Sample, fitted: &Fitted) -> Sample {
    let (candidate, scaled) =
        (seasons::opened(sample, fitted.candidate.clone()), sample.on_scale(fitted.candidate.scale));
    let kept = scaled.map(|stretch| {
        let mut kept = stretch.clone();
        for _ in 0..MOST_ROUNDS {
            let found = worst(&kept, &scaled, &candidate, fitted.noise);
            if found.is_empty()
                || ((kept.len() - found.len()) as f64) < (1.0 - LARGEST_SHARE) * stretch.len() as f64
            {
                break;
            }
            kept = kept.keeping(|t| found.binary_search(&t).is_err());
        }
        kept
    });
    let mut kept = kept.stretches.iter();
    sample.map(|all| {
        let rows = kept.next().map_or(&all.rows, |kept| &kept.rows);
        all.keeping(|t| rows.binary_search(&all.rows[t]).is_ok())
    })
}

/// The outliers that are too large for any other to have caused them.
fn worst(stretch: &Stretch, sample: &Sample, candidate: &Candidate, noise: f64) -> Vec<usize> {
    let design = Design::new(stretch, candidate, sample.is_continuous);
    let (misses, adjusted) = misses(&design, candidate, noise);
    let deviation = (median(misses.iter().map(|miss| miss.abs())) / MEDIAN_SIZE).max(noise.sqrt());
    let is_spike = |t: usize| {
        [2, 7].into_iter().chain((stretch.len() >= FEWEST_FOR_BURSTS).then_some(BURST_REACH)).any(|reach| {
            let [before, after] =
                offsets(&stretch.time, &adjusted, t, reach).map(|it| it * misses[t].signum());
            before.min(after) > (0.4 * before.max(after)).max(1.5 * sample.resolution)
        })
    };
    // The last measurement may as well be the start of a true jump.
    let least = |t: usize| limit(sample.len()) * deviation * if t + 1 == misses.len() { 1.5 } else { 1.0 };
    let suspects: Vec<usize> =
        (0..misses.len()).filter(|&t| misses[t].abs() > least(t) && is_spike(t)).collect();
    let largest = suspects.iter().map(|&t| misses[t].abs()).fold(0.0, f64::max);
    let stands_alone = |&t: &usize| {
        let is_worse = |&other: &usize| other.abs_diff(t) <= REACH && misses[other].abs() > misses[t].abs();
        misses[t].abs() > 0.4 * largest && !suspects.iter().any(is_worse)
    };
    suspects.iter().copied().filter(stands_alone).collect()
}

/// Each measurement less its estimate from all others, scaled to the variance of the noise (de Jong,
/// "Smoothing and interpolation with the state-space model"). Also the values less their seasons and inputs.
/// The candidate's seasons must not drift.
fn misses(design: &Design, candidate: &Candidate, noise: f64) -> (Vec<f64>, Vec<f64>) {
    let (stretch, width) = (design.stretch, design.width);
    let white = design.whiten(candidate, stretch.len());
    let solution = Sums::new(design, &white).solve(noise);
    let coefficients = solution.coefficients();
    let mut motion = Motion::new(candidate, design.is_continuous);
    let n = motion.states;
    // What the later rows say of the state, for every column, and the variance of that.
    let (mut later, mut information, mut scratch) = (vec![0.0; n * width], vec![0.0; n * n], Vec::new());
    let read: Vec<usize> = std::iter::once(0).chain(motion.swing.map(|(_, state)| state)).collect();
    let mut misses = vec![0.0; stretch.len()];
    for t in (0..stretch.len()).rev() {
        // u = ν / s − kᵀ r, and its variance D = 1 / s + kᵀ N k
        let (gain, variance) = (&white.gains[t * n..][..n], white.variances[t]);
        let mut error: Vec<f64> = (0..width).map(|j| white.column(j)[t] / variance.sqrt()).collect();
        gain.iter().zip(later.chunks_exact(width)).for_each(|(k, row)| add_multiple(&mut error, -k, row));
        let moved: Vec<f64> = information.chunks_exact(n).map(|row| dot(row, gain)).collect();
        let spread = 1.0 / variance + dot(gain, &moved);
        let left = spread - solution.variance_of(&error);
        if left > 1e-6 * spread {
            misses[t] = (error[width - 1] - dot(&coefficients, &error)) / left.sqrt();
        }
        // r ← Fᵀ (r + h u), and N ← Fᵀ (N − h (N k)ᵀ − N k hᵀ + D h hᵀ) F
        for &i in &read {
            add_multiple(&mut later[i * width..][..width], 1.0, &error);
            add_multiple(&mut information[i * n..][..n], -1.0, &moved);
            (0..n).for_each(|j| information[j * n + i] -= moved[j]);
            read.iter().for_each(|&j| information[i * n + j] += spread);
        }
        motion.set_interval(stretch.time[t] - stretch.time[t.saturating_sub(1)]);
        motion.apply(true, &mut later, width, &mut scratch);
        motion.apply_twice(true, &mut information, n, &mut scratch);
    }
    let first = candidate.trend.diffuse_states();
    let adjusted = |t: usize| stretch.y[t] - dot(&coefficients[first..], &design.row(t)[first..]);
    (misses, (0..stretch.len()).map(adjusted).collect())
}
