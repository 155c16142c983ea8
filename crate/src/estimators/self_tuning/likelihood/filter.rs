//! A Kalman filter that carries each number's derivatives by the parameters beside its value.
//! That is why it has a Kalman step of its own.

use super::lanes::{add_product, copy, divide, subtract_product};
use super::system::System;

/// The covariance is held fixed once a step changes it by less than this, relatively.
const STEADY: f64 = 1e-7;
/// In a gap, no state's variance grows beyond this multiple of its first: the next correction
/// would lose all its digits.
const GROWTH: f64 = 1e8;

/// What the rows so far say of the state in the next row. It has values only.
#[derive(Clone, Default)]
pub(super) struct Prediction {
    mean: Vec<f64>,
    /// Row by row.
    covariance: Vec<f64>,
    /// The most variance that a state may have.
    ceiling: f64,
    /// How many more measurements go to fixing a vague start.
    pub unfixed: usize,
}

persist!(Prediction: mean, covariance, ceiling, unfixed);

impl Prediction {
    pub fn vague(size: usize, variance: f64) -> Self {
        let covariance = (0..size * size).map(|at| if at % (size + 1) == 0 { variance } else { 0.0 });
        Self {
            mean: vec![0.0; size],
            covariance: covariance.collect(),
            ceiling: GROWTH * variance,
            unfixed: size,
        }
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
    /// The state in the next row, and the covariance of its error, row by row.
    pub mean: Vec<f64>,
    pub covariance: Vec<f64>,
    ceiling: f64,
    is_steady: bool,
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
            ceiling: start.ceiling,
            is_steady: false,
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

    pub fn belief(&self, unfixed: usize) -> Prediction {
        let values = |wide: &[f64]| wide.iter().step_by(self.system.lanes).copied().collect();
        Prediction {
            mean: values(&self.mean),
            covariance: values(&self.covariance),
            ceiling: self.ceiling,
            unfixed,
        }
    }

    pub fn variance(&self, state: usize) -> f64 {
        self.covariance[state * (self.system.states + 1) * self.system.lanes]
    }

    /// The variance of a state's error, and that of the noise that enters it at each step, with lanes.
    pub fn error_and_noise(&self, state: usize) -> (&[f64], &[f64]) {
        let System { lanes, channels, states, .. } = self.system;
        let error = &self.covariance[state * (states + 1) * lanes..][..lanes];
        (error, self.system.noise(channels + state, channels + state))
    }

    /// Takes in a row, and moves on to the next.
    pub fn step(&mut self, y: &[f64]) {
        // The constant lets the compiler drop the loops over the lanes.
        match self.system.lanes {
            1 => self.step_in_lanes(y, 1),
            lanes => self.step_in_lanes(y, lanes),
        }
    }

    #[inline(always)]
    fn step_in_lanes(&mut self, y: &[f64], lanes: usize) {
        let channels = self.system.channels;
        let has_gap = y.iter().any(|value| value.is_nan());
        if has_gap || !self.is_steady {
            self.step_covariance(y, lanes);
            self.is_steady &= !has_gap;
        }
        self.joint_mean.copy_from_slice(&self.system.offset);
        self.system.add_applied(&self.mean, 1, lanes, &mut self.joint_mean);
        for (k, Correction { innovation, gain, .. }) in self.corrections.iter_mut().enumerate() {
            let (predicted, later) = self.joint_mean[k * lanes..].split_at_mut(lanes);
            innovation.iter_mut().zip(predicted).for_each(|(to, from)| *to = -*from);
            innovation[0] += y[k];
            if !y[k].is_nan() {
                let later = later.chunks_exact_mut(lanes).zip(gain[(k + 1) * lanes..].chunks_exact(lanes));
                later.for_each(|(mean, gain)| add_product(mean, gain, innovation));
            }
        }
        self.mean.copy_from_slice(&self.joint_mean[channels * lanes..]);
        if has_gap {
            self.restrain();
        }
    }

    #[inline(always)]
    fn step_covariance(&mut self, y: &[f64], lanes: usize) {
        let System { channels, states, .. } = self.system;
        let size = channels + states;
        let at = |i: usize, j: usize, width: usize| (i * width + j) * lanes..(i * width + j) * lanes + lanes;
        // M P Mᵀ + W
        self.system.apply(&self.covariance, states, lanes, &mut self.product);
        for i in 0..size {
            for j in 0..states {
                copy(&mut self.transposed[at(j, i, size)], &self.product[at(i, j, states)]);
            }
        }
        self.joint.copy_from_slice(&self.system.noise);
        self.system.add_applied(&self.transposed, size, lanes, &mut self.joint);
        let diagonal = |i: usize| self.joint[at(i, i, size).start];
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
            if variance > self.ceiling {
                let shrink = (self.ceiling / variance).sqrt();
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
