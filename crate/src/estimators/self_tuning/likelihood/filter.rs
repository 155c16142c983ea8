//! A Kalman filter that carries each number's derivatives by the parameters beside its value.

use super::system::System;

/// The covariance is held fixed once a step changes it by less than this, relatively.
const STEADY: f64 = 1e-9;
/// In a gap, no state's variance grows beyond this multiple of its first: the next correction
/// would lose all its digits.
const GROWTH: f64 = 1e8;

/// What the rows so far say of the state in the next row. It has values only.
#[derive(Clone)]
pub(super) struct Prediction {
    pub mean: Vec<f64>,
    /// Row by row.
    pub covariance: Vec<f64>,
    /// The most variance that each state may have.
    ceilings: Vec<f64>,
}

impl Prediction {
    pub fn vague(variances: &[f64]) -> Self {
        let size = variances.len();
        let covariance =
            (0..size * size).map(|at| if at % (size + 1) == 0 { variances[at / size] } else { 0.0 });
        let ceilings = variances.iter().map(|variance| GROWTH * variance).collect();
        Self { mean: vec![0.0; size], covariance: covariance.collect(), ceilings }
    }
}

/// One channel's correction in the latest row. Every field has lanes.
#[derive(Clone)]
pub(super) struct Correction {
    /// Given the channels before it. NaN if the channel was not measured.
    pub innovation: Vec<f64>,
    pub variance: Vec<f64>,
    /// One entry for each of [y; state].
    pub gain: Vec<f64>,
}

pub(super) struct GradientFilter {
    pub system: System,
    mean: Vec<f64>,
    covariance: Vec<f64>,
    ceilings: Vec<f64>,
    is_steady: bool,
    /// Each channel's one-step prediction in the latest row, and the variance of its error.
    pub expected: Vec<(f64, f64)>,
    pub corrections: Vec<Correction>,
    /// The mean and covariance of [y; state], and room to work in.
    joint_mean: Vec<f64>,
    joint: Vec<f64>,
    product: Vec<f64>,
    transposed: Vec<f64>,
    sizes: Vec<f64>,
}

impl GradientFilter {
    pub fn new(system: System, start: &Prediction) -> Self {
        let System { lanes, channels, states, .. } = system;
        let size = channels + states;
        let zeros = |count: usize| vec![0.0; count * lanes];
        let widen = |values: &[f64]| {
            let mut wide = zeros(values.len());
            wide.iter_mut().step_by(lanes).zip(values).for_each(|(to, from)| *to = *from);
            wide
        };
        Self {
            mean: widen(&start.mean),
            covariance: widen(&start.covariance),
            ceilings: start.ceilings.clone(),
            is_steady: false,
            expected: vec![(0.0, 0.0); channels],
            corrections: vec![
                Correction { innovation: zeros(1), variance: zeros(1), gain: zeros(size) };
                channels
            ],
            joint_mean: zeros(size),
            joint: zeros(size * size),
            product: zeros(size * states),
            transposed: zeros(size * states),
            sizes: vec![0.0; states],
            system,
        }
    }

    pub fn belief(&self) -> Prediction {
        let values = |wide: &[f64]| wide.iter().step_by(self.system.lanes).copied().collect();
        Prediction {
            mean: values(&self.mean),
            covariance: values(&self.covariance),
            ceilings: self.ceilings.clone(),
        }
    }

    pub fn variance(&self, state: usize) -> f64 {
        self.covariance[state * (self.system.states + 1) * self.system.lanes]
    }

    /// The variance of a state's error, and that of the noise that enters it at each step, with lanes.
    pub fn error_and_noise(&self, state: usize) -> (&[f64], &[f64]) {
        let System { lanes, channels, states, .. } = self.system;
        let error = &self.covariance[state * (states + 1) * lanes..][..lanes];
        (error, &self.system.noise[(channels + state) * (channels + states + 1) * lanes..][..lanes])
    }

    /// Takes in a row, and moves on to the next.
    pub fn step(&mut self, y: &[f64]) {
        let (lanes, channels) = (self.system.lanes, self.system.channels);
        let has_gap = y.iter().any(|value| value.is_nan());
        if has_gap || !self.is_steady {
            self.step_covariance(y);
            self.is_steady &= !has_gap;
        }
        self.system.apply(&self.mean, 1, &mut self.joint_mean);
        for (k, expected) in self.expected.iter_mut().enumerate() {
            expected.0 = self.joint_mean[k * lanes];
        }
        for (k, Correction { innovation, gain, .. }) in self.corrections.iter_mut().enumerate() {
            // Holding the prediction less the measurement lets one kernel serve mean and covariance.
            innovation.copy_from_slice(&self.joint_mean[k * lanes..][..lanes]);
            innovation[0] -= y[k];
            if !y[k].is_nan() {
                let later = self.joint_mean.chunks_exact_mut(lanes).zip(gain.chunks_exact(lanes)).skip(k + 1);
                later.for_each(|(mean, gain)| subtract_product(mean, gain, innovation));
            }
            innovation.iter_mut().for_each(|value| *value = -*value);
        }
        self.mean.copy_from_slice(&self.joint_mean[channels * lanes..]);
        if has_gap {
            self.restrain();
        }
    }

    fn step_covariance(&mut self, y: &[f64]) {
        let System { lanes, channels, states, .. } = self.system;
        let size = channels + states;
        let at = |i: usize, j: usize, width: usize| (i * width + j) * lanes..(i * width + j + 1) * lanes;
        // M P Mᵀ + W
        self.system.apply(&self.covariance, states, &mut self.product);
        for i in 0..size {
            for j in 0..states {
                copy(&mut self.transposed[at(j, i, size)], &self.product[at(i, j, states)]);
            }
        }
        self.system.apply(&self.transposed, size, &mut self.joint);
        self.joint.iter_mut().zip(&self.system.noise).for_each(|(entry, noise)| *entry += noise);
        let diagonal = |i: usize| self.joint[at(i, i, size).start];
        (0..channels).for_each(|k| self.expected[k].1 = diagonal(k));
        (0..states).for_each(|i| self.sizes[i] = STEADY * diagonal(channels + i));

        // Conditions the upper triangle on each measured channel in turn.
        for (k, Correction { variance, gain, .. }) in self.corrections.iter_mut().enumerate() {
            if y[k].is_nan() {
                continue;
            }
            let (done, later) = self.joint.split_at_mut((k + 1) * size * lanes);
            variance.copy_from_slice(&done[at(k, k, size)]);
            for i in k + 1..size {
                let gain = &mut gain[at(0, i, 0)];
                divide(gain, &done[at(k, i, size)], variance);
                for j in i..size {
                    subtract_product(&mut later[at(i - k - 1, j, size)], gain, &done[at(k, j, size)]);
                }
            }
        }

        self.is_steady = true;
        for i in 0..states {
            for j in i..states {
                let new = &self.joint[at(channels + i, channels + j, size)];
                let change = new[0] - self.covariance[at(i, j, states).start];
                self.is_steady &= change * change <= self.sizes[i] * self.sizes[j];
                copy(&mut self.covariance[at(i, j, states)], new);
                copy(&mut self.covariance[at(j, i, states)], new);
            }
        }
    }

    /// Shrinks each state that has outgrown its ceiling.
    fn restrain(&mut self) {
        let System { lanes, states, .. } = self.system;
        for i in 0..states {
            let variance = self.variance(i);
            if variance > self.ceilings[i] {
                let shrink = (self.ceilings[i] / variance).sqrt();
                let scale =
                    |number: &mut [f64]| number[..lanes].iter_mut().for_each(|value| *value *= shrink);
                scale(&mut self.mean[i * lanes..]);
                for j in 0..states {
                    scale(&mut self.covariance[(i * states + j) * lanes..]);
                    scale(&mut self.covariance[(j * states + i) * lanes..]);
                }
            }
        }
    }

    /// The corrections of the channels that were measured in the latest row.
    pub fn measured(&self) -> impl Iterator<Item = (usize, &Correction)> {
        self.corrections.iter().enumerate().filter(|(_, correction)| !correction.innovation[0].is_nan())
    }

    /// Whether the latest row left the filter with numbers that mean something.
    pub fn is_sound(&self) -> bool {
        self.measured().all(|(_, correction)| correction.variance[0] > 0.0)
            && self.mean.iter().step_by(self.system.lanes).all(|value| value.is_finite())
    }
}

/// Spares a call of `memcpy` for the commonest case, a number of one lane.
#[inline]
fn copy(to: &mut [f64], from: &[f64]) {
    match to {
        [only] => *only = from[0],
        _ => to.copy_from_slice(from),
    }
}

/// `target −= left · right`, by the product rule.
#[inline]
fn subtract_product(target: &mut [f64], left: &[f64], right: &[f64]) {
    let (a, b) = (left[0], right[0]);
    target[0] -= a * b;
    for ((target, da), db) in target[1..].iter_mut().zip(&left[1..]).zip(&right[1..]) {
        *target -= da * b + a * db;
    }
}

/// `quotient = top / bottom`, by the quotient rule.
#[inline]
fn divide(quotient: &mut [f64], top: &[f64], bottom: &[f64]) {
    let (value, inverse) = (top[0] / bottom[0], bottom[0].recip());
    for ((quotient, top), bottom) in quotient.iter_mut().zip(top).zip(bottom) {
        *quotient = (top - value * bottom) * inverse;
    }
    quotient[0] = value;
}
