//! One row of a matrix that is mostly zeros, or long.

use std::ops::Range;

/// A sum this small beside its terms is rounding.
pub(super) const CANCELLED: f64 = 1e-10;
/// So many zeros in a row are worth skipping.
const FEWEST_SKIPPED: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Weights {
    /// The stretches that are not all zeros: where each begins, and its values.
    runs: Vec<(usize, Vec<f64>)>,
}

impl Weights {
    pub fn new(values: &[f64]) -> Self {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for at in (0..values.len()).filter(|&at| values[at] != 0.0) {
            match runs.last_mut() {
                Some(run) if at < run.end + FEWEST_SKIPPED => run.end = at + 1,
                _ => runs.push(at..at + 1),
            }
        }
        Self { runs: runs.into_iter().map(|run| (run.start, values[run].to_vec())).collect() }
    }

    #[inline]
    pub fn dot(&self, values: &[f64]) -> f64 {
        self.runs.iter().fold(0.0, |sum, (start, weights)| sum + dot(weights, &values[*start..]))
    }

    /// Like `dot`, but exactly zero where the terms cancel.
    pub fn clean_dot(&self, values: &[f64]) -> f64 {
        let pairs = self.runs.iter().flat_map(|(start, weights)| weights.iter().zip(&values[*start..]));
        let size: f64 = pairs.map(|(weight, value)| (weight * value).abs()).sum();
        let sum = self.dot(values);
        if sum.abs() <= CANCELLED * size { 0.0 } else { sum }
    }

    /// `sum += factor · self`
    pub fn add_to(&self, sum: &mut [f64], factor: f64) {
        self.runs.iter().for_each(|(start, weights)| add_multiple(&mut sum[*start..], factor, weights));
    }

    pub fn dense(&self, size: usize) -> Vec<f64> {
        let mut values = vec![0.0; size];
        self.add_to(&mut values, 1.0);
        values
    }
}

/// `sum += factor · terms`, as far as the shorter goes.
#[inline]
pub(super) fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(entry, term)| *entry += factor * term);
}

/// Four running sums, so that the additions overlap.
#[inline]
fn dot(weights: &[f64], values: &[f64]) -> f64 {
    let (weights, last_weights) = weights.as_chunks::<4>();
    let (values, last_values) = values.split_at(4 * weights.len());
    let mut sums = [0.0; 4];
    for (weights, values) in weights.iter().zip(values.as_chunks::<4>().0) {
        (0..4).for_each(|i| sums[i] += weights[i] * values[i]);
    }
    let total = sums[0] + sums[1] + (sums[2] + sums[3]);
    last_weights.iter().zip(last_values).fold(total, |sum, (weight, value)| sum + weight * value)
}
