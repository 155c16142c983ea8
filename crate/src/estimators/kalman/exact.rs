//! Watches over rounding in a model with exact sensors.
//!
//! The filter never corrects a direction that has no variance, so rounding there may grow without bound.
//! A second small filter follows that rounding. Its measurements are the exact sensors that tell the
//! first filter nothing new, as their residuals are rounding alone.

use super::system::System;
use crate::gaussian::{Belief, Measured, has};
use crate::linalg::{Packed, Right, Start};
use crate::{Estimate, Warning};

/// A residual of this many times its expected rounding is a disagreement.
const DISAGREEMENT: f64 = 1e7;
/// Rounding that has grown by this factor is worth a warning, unless the state's variance hides it.
const GROWTH: f64 = 1e9;

#[derive(Default)]
pub(super) struct RoundingWatch {
    /// The covariance of the rounding in the estimate.
    covariance: Packed,
    /// For each state, the largest rounding that one row has brought.
    largest: Vec<f64>,
    /// The first row in which an exact sensor disagreed with what was already known exactly.
    contradiction: Option<usize>,
    /// The first row in which rounding had grown enough to show.
    instability: Option<usize>,
}

persist!(RoundingWatch: covariance, largest, contradiction, instability);

impl RoundingWatch {
    pub fn new(states: usize) -> Self {
        Self {
            covariance: Packed::zeros(states, states),
            largest: vec![0.0; states],
            contradiction: None,
            instability: None,
        }
    }

    /// Follows the `row` that `belief` has just taken, and clears what it can of the rounding in its mean.
    pub fn follow(&mut self, row: usize, system: &System, measured: Measured, belief: &mut Belief) {
        let (n, gains, variances) = (system.states, &belief.gains, &belief.doubt.variances);
        let is_redundant = |&j: &usize| has(measured & !gains.fixing, j) && gains.weight[(j, 0)] == 0.0;
        let redundant: Vec<usize> = (0..system.channels).filter(is_redundant).collect();
        let is_singular =
            variances[..system.shape.x + system.shape.v].iter().any(|&(all, own)| own <= f64::EPSILON * all);

        if is_singular {
            self.transform(&system.now.transition);
        } else {
            self.covariance.reset(n);
        }
        let size =
            |i: usize| belief.predicted[(i, 0)].abs() + belief.mean[(i, 0)].abs() + variances[i].0.sqrt();
        for (i, largest) in self.largest.iter_mut().enumerate() {
            *largest = largest.max(f64::EPSILON * size(i));
            self.covariance[(i, i)] += largest.powi(2);
        }
        if !is_singular && redundant.is_empty() {
            return;
        }

        // The residuals depend on an error in the prediction through Z = U⁻¹ H.
        let seen = gains.decorrelated(&system.now.observation).transposed();
        let mut correction = Packed::zeros(n, 1);
        for j in redundant {
            let mut z = Packed::zeros(n, 1);
            z.copy_block((0, 0), &seen, (0, j));
            let noise: f64 = (0..n).map(|i| system.now.observation[(j, i)].abs() * self.largest[i]).sum();
            let noise = noise + f64::EPSILON * gains.innovation_covariance[(j, j)].sqrt();
            if !self.observe(&z, belief.residual[(j, 0)], noise, &mut correction) {
                self.contradiction.get_or_insert(row);
            }
        }

        let mut closed_loop = Packed::zeros(n, n);
        let mut gain = Packed::zeros(n, seen.columns());
        gain.copy_block((0, 0), &gains.gain, (0, 0));
        closed_loop.assign_any(Start::SubtractFrom(&Packed::identity(n)), &gain, Right::Transposed(&seen));
        belief.mean = belief.mean.plus_product(&closed_loop, &correction);
        self.transform(&closed_loop);

        let shows = |i: usize| {
            self.covariance[(i, i)] > (GROWTH * self.largest[i]).powi(2).max(gains.covariance[(i, i)])
        };
        if (0..n).any(|i| self.largest[i] > 0.0 && shows(i)) {
            self.instability.get_or_insert(row);
        }
    }

    pub fn warn(&self, out: &mut Estimate) {
        if let Some(step) = self.contradiction.filter(|_| !out.has_warning("contradiction")) {
            let text = text!(
                "At step {step} an exact sensor contradicts what the model already knows exactly, so it was ignored. Give R or Q some variance.",
                "在第 {step} 步，无噪声传感器与模型已精确确定的值矛盾，该测量值被忽略。请为 R 或 Q 设置一定的方差。",
                step
            );
            out.warn(Warning::new("contradiction", Some(step), text));
        }
        if let Some(step) = self.instability.filter(|_| !out.has_warning("unstable-rounding")) {
            let text = text!(
                "From step {step} the estimate cannot be trusted: the model claims to know the state exactly, and its rounding errors grow unchecked. Give R or Q some variance.",
                "从第 {step} 步起估计不再可信：模型认为状态已精确已知，舍入误差因此不断增长而得不到修正。请为 R 或 Q 设置一定的方差。",
                step
            );
            out.warn(Warning::new("unstable-rounding", Some(step), text));
        }
    }

    /// Takes in `residual` = zᵀ · error + noise, unless it is too large to be rounding.
    fn observe(&mut self, z: &Packed, residual: f64, noise: f64, correction: &mut Packed) -> bool {
        let dot = |other: &Packed| z.values().iter().zip(other.values()).map(|(a, b)| a * b).sum::<f64>();
        let mut gain = self.covariance.times(z);
        let (variance, innovation) = (dot(&gain).max(0.0) + noise * noise, residual - dot(correction));
        if !variance.is_normal() {
            // Nothing here is uncertain, even by rounding; or the numbers are past squaring.
            return innovation.abs() <= DISAGREEMENT * noise;
        }
        if innovation.abs() > DISAGREEMENT * variance.sqrt() {
            return false;
        }
        gain.values_mut().iter_mut().for_each(|entry| *entry /= variance);
        correction.values_mut().iter_mut().zip(gain.values()).for_each(|(entry, k)| *entry += k * innovation);

        // Joseph's form, less the noise's share, which the next row's own rounding outweighs.
        let mut rest = Packed::zeros(z.rows(), z.rows());
        rest.assign_any(Start::SubtractFrom(&Packed::identity(z.rows())), &gain, Right::Transposed(z));
        self.transform(&rest);
        true
    }

    fn transform(&mut self, by: &Packed) {
        let moved = by.times(&self.covariance);
        self.covariance.assign_any(Start::Zero, &moved, Right::Symmetric(by));
    }
}
