//! Proposes periods, from the lines that stand out in the spectrum of a fit's innovations.

use super::fitting::{Fitted, Trial};
use super::motion::add_multiple;
use super::sample::{Sample, median};
use std::f64::consts::{LN_2, TAU};

/// Frequencies tried for each one that the record can tell apart.
const FINENESS: usize = 3;
/// The background of a line is the median over this many such frequencies on each side.
const NEIGHBOURS: usize = 12;
/// A line may be a harmonic as high as this.
const HIGHEST_HARMONIC: usize = 26;
/// The record must hold this many turns of a period that nothing else suggests.
const FEWEST_TURNS: f64 = 2.5;

pub(super) struct Spectrum {
    /// The frequency of entry 1, in turns per usual interval.
    step: f64,
    /// Noise alone gives an exponential distribution with mean 1.
    power: Vec<f64>,
    /// The same over the background around it.
    lines: Vec<f64>,
}

impl Spectrum {
    pub fn of_innovations(sample: &Sample, fitted: &Fitted) -> Self {
        let scaled = sample.on_scale(fitted.candidate.scale);
        let trial = Trial::new(sample, &scaled, &fitted.candidate);
        let (stretch, solved) = (sample.longest(), trial.solve(&fitted.candidate));
        let white = trial.designs[0].whiten(&fitted.candidate, stretch.len());
        let mut innovations = white.column(trial.designs[0].width - 1).to_vec();
        for (j, coefficient) in solved.solutions[0].coefficients().into_iter().enumerate() {
            add_multiple(&mut innovations, -coefficient, white.column(j));
        }
        // A few long gaps must not make the frequencies endless.
        let span = (stretch.span() + 1.0).min(2.0 * stretch.len() as f64);
        let step = 1.0 / (FINENESS as f64 * span);
        let total = innovations.iter().map(|value| value * value).sum::<f64>().max(f64::MIN_POSITIVE);
        let power: Vec<f64> =
            periodogram(&stretch.time, &innovations, step).map(|power| power / total).collect();

        let reach = NEIGHBOURS * FINENESS;
        let background = |k: usize| {
            let first = k.saturating_sub(reach).min(power.len().saturating_sub(2 * reach));
            median(power[first..].iter().take(2 * reach).step_by(FINENESS).copied()) / LN_2
        };
        let lines = (0..power.len()).map(|k| power[k] / background(k).max(1e-12)).collect();
        Self { step, power, lines }
    }

    /// The periods that are worth a fit, the best first.
    pub fn periods(&self) -> Vec<f64> {
        let lowest = (FEWEST_TURNS * FINENESS as f64) as usize;
        let is_peak = |&k: &usize| self.power[k - 1..].iter().take(3).all(|&near| near <= self.power[k]);
        let mut peaks: Vec<usize> = (lowest..self.power.len()).filter(is_peak).collect();
        // A strong line leaks into its own background, so its height counts too.
        let height = |k: usize| self.lines[k].max(self.power[k]);
        peaks.sort_by(|&a, &b| height(b).total_cmp(&height(a)));
        let mut found: Vec<(f64, f64)> = peaks.iter().take(4).filter_map(|&k| self.fundamental(k)).collect();
        found.sort_by(|a, b| b.1.total_cmp(&a.1));
        // The strongest of n noise frequencies has a power of about ln n.
        let by_chance = libm::log(self.power.len() as f64) - 3.0;
        let mut periods: Vec<f64> = Vec::new();
        for (period, _) in found.into_iter().filter(|&(_, evidence)| evidence > by_chance) {
            if periods.iter().all(|known| (1.0 / known - 1.0 / period).abs() > self.step) {
                periods.push(period);
            }
        }
        periods
    }

    /// The period at which broad power gathers, as a cycle's does.
    pub fn hump(&self) -> f64 {
        let excess = |k: usize| {
            let band = &self.power[k - k / 6..self.power.len().min(k + k / 6 + 1)];
            (band.iter().sum::<f64>() - band.len() as f64) / (band.len() as f64).sqrt()
        };
        let tried = std::iter::successors(Some(3 * FINENESS), |k| Some(k + 1 + k / 20));
        let best = tried
            .take_while(|&k| 3 * k < 2 * self.power.len())
            .max_by(|&a, &b| excess(a).total_cmp(&excess(b)));
        best.map_or(10.0, |k| 1.0 / (k as f64 * self.step))
    }

    /// The period of which the peak at `k` is most likely a harmonic, and the evidence for it.
    fn fundamental(&self, k: usize) -> Option<(f64, f64)> {
        let mut place = k as f64;
        if let Some(&[before, at, after]) = self.power.get(k - 1..k + 2) {
            place += 0.5 * (after - before) / (2.0 * at - before - after).max(f64::MIN_POSITIVE);
        }
        let mut best: Option<(f64, f64)> = None;
        for harmonic in 1..=HIGHEST_HARMONIC {
            let base = place / harmonic as f64;
            if base < (FEWEST_TURNS - 0.2) * FINENESS as f64 {
                break;
            }
            let (period, evidence) = (1.0 / (base * self.step), self.evidence(base, harmonic));
            // A day within a week is better told as two seasons than as one with very many waves.
            let margin = |known: f64| if period > 60.0 { known.max(3.0) } else { 3.0 };
            if best.is_none_or(|(_, known)| evidence > known + margin(known)) {
                best = Some((period, evidence));
            }
        }
        best.map(|(period, evidence)| (period.max(2.0), evidence))
    }

    /// Roughly the log-likelihood that the best number of harmonics gains, if that is at least `fewest`.
    fn evidence(&self, base: f64, fewest: usize) -> f64 {
        let (mut total, mut best) = (0.0, f64::MIN);
        for harmonic in 1..=HIGHEST_HARMONIC {
            let k = libm::round(base * harmonic as f64) as usize;
            if k > self.lines.len() {
                break;
            }
            let k = k.min(self.lines.len() - 1);
            let power = self.lines[k].max(self.power[k]);
            // The cap keeps one huge line from hiding whether the others are there.
            total += (power - libm::log1p(power) - 1.5).min(10.0 + 5.0 * libm::log1p(power));
            if harmonic >= fewest {
                best = best.max(total);
            }
        }
        best
    }
}

/// |Σ y e^(−2πi f t)|² at each multiple f of `step`, up to half a turn an interval. Times may be uneven.
fn periodogram(time: &[f64], values: &[f64], step: f64) -> impl Iterator<Item = f64> {
    let (sines, cosines): (Vec<f64>, Vec<f64>) =
        time.iter().map(|t| libm::sincos(TAU * step * (t - time[0]))).unzip();
    let (mut real, mut imaginary, ones) = (values.to_vec(), vec![0.0; values.len()], vec![1.0; values.len()]);
    (0..=(0.5 / step + 1e-6) as usize).map(move |_| {
        let power = super::motion::dot(&real, &ones).powi(2) + super::motion::dot(&imaginary, &ones).powi(2);
        for ((re, im), (sin, cos)) in real.iter_mut().zip(&mut imaginary).zip(sines.iter().zip(&cosines)) {
            (*re, *im) = (*re * cos - *im * sin, *re * sin + *im * cos);
        }
        power
    })
}
