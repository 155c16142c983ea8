//! What is reported of a row, as linear functions of the state in that row or in an earlier one.

use super::filter::GradientFilter;
use super::lanes::{add_product, copy};
use super::smoother::Pending;
use super::structure::Structure;
use super::system::System;
use crate::Vector;

/// An early guess may be unstable. Its forecast stops growing here, while it is still a number.
const LARGEST_WEIGHT: f64 = 1e60;

/// One quantity: weights · state + offset, and an error of its own. Every number has lanes.
#[derive(Clone)]
struct Target {
    weights: Vec<f64>,
    offset: Vec<f64>,
    variance: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Readout(Vec<Target>);

impl Readout {
    /// The signals, with their mean.
    pub fn signals(structure: &Structure, parameters: &Vector, system: &System) -> Self {
        let (lanes, first) = (system.lanes, structure.places()[2]);
        let target = |i: usize| {
            let mut target = Target::zero(system);
            target.weights[i * lanes] = 1.0;
            for (j, weight) in structure.frame.mean_map.row(i).iter().enumerate() {
                target.offset[0] += weight * parameters[first + j];
                target.offset[1 + first + j] = *weight;
            }
            target
        };
        Self((0..structure.signals()).map(target).collect())
    }

    /// The measurements, with the sensors' noise of that row or without it.
    pub fn sensors(system: &System, is_noisy: bool) -> Self {
        let lanes = system.lanes;
        let target = |j: usize| {
            let mut target = Target::zero(system);
            for entry in system.entries.iter().filter(|entry| entry.row == j) {
                target.weights[entry.column * lanes] += entry.value;
            }
            copy(&mut target.offset, &system.offset[j * lanes..][..lanes]);
            if is_noisy {
                copy(&mut target.variance, system.noise(j, j));
            }
            target
        };
        Self((0..system.channels).map(target).collect())
    }

    pub fn join(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    /// Makes each quantity that of one row later, read from the same state.
    pub fn advance(&mut self, system: &System) {
        let (lanes, first) = (system.lanes, system.channels);
        let mut row = vec![0.0; (first + system.states) * lanes];
        let mut sum = vec![0.0; lanes];
        for Target { weights, offset, variance } in &mut self.0 {
            for (i, weight) in used(weights, lanes) {
                add_product(offset, weight, &system.offset[(first + i) * lanes..][..lanes]);
                sum.fill(0.0);
                used(weights, lanes)
                    .for_each(|(j, other)| add_product(&mut sum, other, system.noise(first + i, first + j)));
                add_product(variance, weight, &sum);
            }
            if weights.iter().all(|weight| weight.abs() < LARGEST_WEIGHT) {
                row[first * lanes..].copy_from_slice(weights);
                system.apply_to_row(&row, weights);
            }
        }
    }

    /// Makes `row` the estimate of these quantities from the rows that the filter has taken.
    pub fn read(&self, filter: &GradientFilter, row: &mut Pending) {
        let (System { lanes, states, .. }, count) = (&filter.system, self.0.len());
        let (lanes, states) = (*lanes, *states);
        let (means, variances, cross) = row.open(count, states, lanes);
        for (k, Target { weights, offset, variance }) in self.0.iter().enumerate() {
            let (mean, total) = (&mut means[k * lanes..][..lanes], &mut variances[k * lanes..][..lanes]);
            copy(mean, offset);
            copy(total, variance);
            for (i, weight) in used(weights, lanes) {
                add_product(mean, weight, &filter.mean[i * lanes..][..lanes]);
                for j in 0..states {
                    let covariance = &filter.covariance[(i * states + j) * lanes..][..lanes];
                    add_product(&mut cross[(j * count + k) * lanes..][..lanes], weight, covariance);
                }
            }
            used(weights, lanes).for_each(|(i, weight)| {
                add_product(total, weight, &cross[(i * count + k) * lanes..][..lanes])
            });
        }
    }
}

impl Target {
    fn zero(system: &System) -> Self {
        let zeros = |count: usize| vec![0.0; count * system.lanes];
        Self { weights: zeros(system.states), offset: zeros(1), variance: zeros(1) }
    }
}

/// The weights that are not zero, with their states.
fn used(weights: &[f64], lanes: usize) -> impl Iterator<Item = (usize, &[f64])> {
    weights.chunks_exact(lanes).enumerate().filter(|(_, weight)| weight.iter().any(|&lane| lane != 0.0))
}
