//! What a candidate's trend and swing do over an interval, in closed form.

use super::candidate::{Candidate, Knob, Swing, Trend};
use std::f64::consts::TAU;

/// Three states of the trend and two of a cycle.
pub(super) const MOST_STATES: usize = 5;
type Square = [[f64; MOST_STATES]; MOST_STATES];

/// x ← F x + w, for the trend's states and then the swing's.
pub(super) struct Motion {
    pub states: usize,
    /// The state of the swing that the sensor reads, beside the level.
    pub swing: Option<(Swing, usize)>,
    pub transition: Square,
    pub noise: Square,
    trend: Trend,
    values: [f64; 8],
    is_continuous: bool,
    interval: f64,
}

impl Motion {
    pub fn new(candidate: &Candidate, is_continuous: bool) -> Self {
        let first = candidate.trend.states();
        Self {
            states: first + candidate.swing.map_or(0, |swing| if swing == Swing::Cycle { 2 } else { 1 }),
            swing: candidate.swing.map(|swing| (swing, first)),
            transition: Square::default(),
            noise: Square::default(),
            trend: candidate.trend,
            values: candidate.values(),
            is_continuous,
            interval: f64::NAN,
        }
    }

    fn value(&self, knob: Knob) -> f64 {
        self.values[knob as usize]
    }

    /// The covariance at the start. The level gets any finite variance, as a regressor makes it diffuse.
    pub fn start(&self) -> Square {
        let mut covariance = Square::default();
        covariance[0][0] = self.values[..=Knob::Swing as usize].iter().sum();
        if self.trend == Trend::Damped {
            let (variance, memory) = (self.value(Knob::Slope), self.value(Knob::SlopeMemory));
            covariance[1][1] = variance * self.buildup(memory, f64::INFINITY);
        }
        for (i, row) in covariance.iter_mut().enumerate().take(self.states).skip(self.trend.states()) {
            row[i] = self.value(Knob::Swing) * self.buildup(self.value(Knob::SwingMemory), f64::INFINITY);
        }
        covariance
    }

    /// The variance that steps of variance 1 build up over `interval`, in a state that fades.
    fn buildup(&self, memory: f64, interval: f64) -> f64 {
        let loss = if self.is_continuous { 2.0 / memory } else { -libm::expm1(-2.0 / memory) };
        -libm::expm1(-2.0 * interval / memory) / loss
    }

    pub fn set_interval(&mut self, dt: f64) {
        if std::mem::replace(&mut self.interval, dt) == dt {
            return;
        }
        (self.transition, self.noise) = (Square::default(), Square::default());
        self.set_trend(dt);
        let Some((swing, i)) = self.swing else { return };
        let memory = self.value(Knob::SwingMemory);
        let (keep, variance) = (libm::exp(-dt / memory), self.value(Knob::Swing) * self.buildup(memory, dt));
        (self.transition[i][i], self.noise[i][i]) = (keep, variance);
        if swing == Swing::Cycle {
            let (sin, cos) = libm::sincos(TAU * dt / self.value(Knob::CyclePeriod));
            self.transition[i][i..i + 2].copy_from_slice(&[keep * cos, keep * sin]);
            self.transition[i + 1][i..i + 2].copy_from_slice(&[-keep * sin, keep * cos]);
            self.noise[i + 1][i + 1] = variance;
        }
    }

    fn set_trend(&mut self, dt: f64) {
        let (n, memory) = (self.trend.states(), self.value(Knob::SlopeMemory));
        // dtᵏ / k!
        let powers = [1.0, dt, 0.5 * dt * dt];
        (0..n).for_each(|i| self.transition[i][i..n].copy_from_slice(&powers[..n - i]));
        if self.trend == Trend::Damped {
            self.transition[1][1] = libm::exp(-dt / memory);
        }
        if !self.is_continuous && dt == 1.0 {
            (0..n).for_each(|i| self.noise[i][i] = self.values[i]);
            return;
        }
        // A gap in a model of even steps is taken as continuous too, which is close enough for a search.
        if self.trend == Trend::Damped && dt > 1e-3 * memory {
            let (once, twice) = (-libm::expm1(-dt / memory), -libm::expm1(-2.0 * dt / memory));
            let density = self.value(Knob::Slope);
            self.transition[0][1] = memory * once;
            let from_slope = memory * memory * (dt - 2.0 * memory * once + 0.5 * memory * twice);
            let level = self.value(Knob::Level) * dt + density * from_slope;
            let shared = 0.5 * (memory * once).powi(2) * density;
            self.noise[0][..2].copy_from_slice(&[level, shared]);
            self.noise[1][..2].copy_from_slice(&[shared, 0.5 * memory * twice * density]);
            return;
        }
        // Noise that enters state k reaches state i through k − i integrations.
        for k in 0..n {
            for (i, j) in (0..=k).flat_map(|i| (0..=k).map(move |j| (i, j))) {
                self.noise[i][j] +=
                    self.values[k] * powers[k - i] * powers[k - j] * dt / (2 * k - i - j + 1) as f64;
            }
        }
    }

    /// Multiplies the leading rows of a matrix, `width` entries each, by F, or by its transpose.
    pub fn apply(&self, is_transposed: bool, rows: &mut [f64], width: usize, before: &mut Vec<f64>) {
        before.clear();
        before.extend_from_slice(&rows[..self.states * width]);
        for (i, row) in rows.chunks_exact_mut(width).take(self.states).enumerate() {
            for (j, source) in before.chunks_exact(width).enumerate() {
                let entry = if is_transposed { self.transition[j][i] } else { self.transition[i][j] };
                let change = entry - f64::from(i == j);
                if change != 0.0 {
                    add_multiple(row, change, source);
                }
            }
        }
    }

    /// P ← F P Fᵀ, or Fᵀ P F, for a symmetric P of `size` rows whose further states stand still.
    pub fn apply_twice(&self, is_transposed: bool, square: &mut [f64], size: usize, before: &mut Vec<f64>) {
        if self.states == 1 {
            return;
        }
        self.apply(is_transposed, square, size, before);
        for i in 0..self.states {
            (i + 1..size).for_each(|j| square.swap(i * size + j, j * size + i));
        }
        self.apply(is_transposed, square, size, before);
    }
}

#[inline(always)]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(entry, value)| *entry += factor * value);
}

/// Four separate sums vectorise.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let sums = a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|i| sums[i] + a[i] * b[i]));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
