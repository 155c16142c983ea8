//! The estimates of one row, which later rows improve, and the error that the learning adds to them.

use super::filter::GradientFilter;
use super::lanes::{add_product, divide, subtract_product};
use super::refinement::Refinement;
use super::system::System;

/// A row is final once its squared correlation with every state is below this.
const SETTLED: f64 = 1e-16;

/// Estimates of some quantities of one row, in the learner's units.
#[derive(Clone, Default)]
pub(super) struct Pending {
    /// The lanes of the next three fields.
    lanes: usize,
    means: Vec<f64>,
    /// The variances that the errors would have if the parameters were right.
    variances: Vec<f64>,
    /// The covariance of each state's error with each of these. Empty once the row is final.
    cross: Vec<f64>,
    /// What the error of the parameters adds to each variance, once the derivatives are dropped.
    added: Vec<f64>,
    /// How many rows it has taken in.
    age: usize,
}

persist!(Pending: lanes, means, variances, cross, added, age);

impl Pending {
    /// Starts again in the memory that it has. Lends the means, variances and covariances, all zero.
    pub fn open(
        &mut self,
        count: usize,
        states: usize,
        lanes: usize,
    ) -> (&mut [f64], &mut [f64], &mut [f64]) {
        let lengths = [count * lanes, count * lanes, states * count * lanes, count];
        for (values, length) in
            [&mut self.means, &mut self.variances, &mut self.cross, &mut self.added].into_iter().zip(lengths)
        {
            values.clear();
            values.resize(length, 0.0);
        }
        (self.lanes, self.age) = (lanes, 0);
        (&mut self.means, &mut self.variances, &mut self.cross)
    }

    /// One quantity and the whole variance of its error.
    pub fn moments(&self, index: usize, refinement: &Refinement) -> (f64, f64) {
        let at = index * self.lanes;
        (
            refinement.value(&self.means[at..][..self.lanes]),
            self.variances[at].max(0.0) + self.learning_error(index, refinement),
        )
    }

    /// Wrong parameters move the estimate. They also misstate its variance, whose logarithm is about
    /// Gaussian: so the variance to expect is above the stated one.
    fn learning_error(&self, index: usize, refinement: &Refinement) -> f64 {
        if self.lanes == 1 {
            return self.added[index];
        }
        let [mean, variance] =
            [&self.means, &self.variances].map(|all| &all[index * self.lanes..][..self.lanes]);
        let misstated = if variance[0] > 0.0 { refinement.doubt(variance) / variance[0] } else { 0.0 };
        refinement.doubt(mean) + 0.5 * misstated.min(8.0 * variance[0].abs())
    }

    /// Keeps the learning's error as it stands, and goes on without derivatives.
    pub fn drop_derivatives(&mut self, refinement: &Refinement) {
        for index in 0..self.added.len() {
            let at = index * self.lanes;
            self.added[index] = self.learning_error(index, refinement);
            self.means[at] = refinement.value(&self.means[at..][..self.lanes]);
        }
        let lanes = std::mem::replace(&mut self.lanes, 1);
        for values in [&mut self.means, &mut self.variances, &mut self.cross] {
            let count = values.len() / lanes;
            (0..count).for_each(|at| values[at] = values[at * lanes]);
            values.truncate(count);
        }
    }

    pub fn has_derivatives_after(&self, rows: usize) -> bool {
        self.lanes > 1 && self.age >= rows
    }

    /// Takes in the row that `filter` has just taken. `room` is space to work in.
    pub fn follow(&mut self, filter: &GradientFilter, refinement: &Refinement, room: &mut Vec<f64>) {
        self.age += 1;
        if self.cross.is_empty() {
            return;
        }
        let (count, lanes, &System { channels, states, .. }) = (self.added.len(), self.lanes, &filter.system);
        room.resize(((channels + states) * count + 1) * lanes, 0.0);
        let (gain, joint) = room.split_at_mut(lanes);
        filter.system.apply(&self.cross, count, lanes, joint);
        for (k, correction) in filter.measured() {
            let (done, later) = joint.split_at_mut((k + 1) * count * lanes);
            // Without derivatives of its own, the row takes the innovation of the better parameters.
            let refined = [if lanes == 1 { refinement.value(&correction.innovation) } else { 0.0 }];
            let innovation = if lanes == 1 { &refined[..] } else { &correction.innovation };
            for i in 0..count {
                let cross = &done[(k * count + i) * lanes..][..lanes];
                divide(gain, cross, &correction.variance);
                add_product(&mut self.means[i * lanes..][..lanes], gain, innovation);
                subtract_product(&mut self.variances[i * lanes..][..lanes], gain, cross);
                let gains = correction.gain.chunks_exact(filter.system.lanes).skip(k + 1);
                for (row, gain) in later.chunks_exact_mut(count * lanes).zip(gains) {
                    subtract_product(&mut row[i * lanes..][..lanes], gain, cross);
                }
            }
        }
        self.cross.copy_from_slice(&joint[channels * count * lanes..]);
        let is_small = |(at, cross): (usize, &f64)| {
            cross * cross <= SETTLED * (self.variances[at % count] * filter.variance(at / count)).abs()
        };
        if lanes == 1 && self.cross.iter().enumerate().all(is_small) {
            self.cross.clear();
        }
    }
}
