//! Particles with their weights, and resampling.

use super::fast::{dot, sum};
use crate::linalg::Packed;

#[derive(Clone)]
pub(super) struct Cloud {
    /// The first state of every particle, then the second, and so on.
    pub points: Box<[f64]>,
    /// They add up to 1.
    pub weights: Box<[f64]>,
    /// For each particle, the one of the row before that it came from. They never fall.
    pub parents: Vec<usize>,
    /// Room to work in.
    spare: Box<[f64]>,
}

persist!(Cloud: points, weights);

impl Cloud {
    /// `count` particles, all at one point.
    pub fn new(point: &[f64], count: usize) -> Self {
        let points: Box<[f64]> = point.iter().flat_map(|&value| std::iter::repeat_n(value, count)).collect();
        Self {
            spare: points.clone(),
            points,
            weights: vec![1.0 / count as f64; count].into(),
            parents: Vec::new(),
        }
    }

    /// How many particles of equal weight would be as good.
    pub fn effective_size(&self) -> f64 {
        1.0 / dot(&self.weights, &self.weights)
    }

    /// Begins the next row. With an `offset` from [0, 1), it resamples systematically: the weights are laid
    /// end to end, and evenly spaced pointers, the first at that offset, choose the parents.
    pub fn descend(&mut self, offset: Option<f64>) {
        let count = self.weights.len();
        self.parents.clear();
        let Some(offset) = offset else { return self.parents.extend(0..count) };
        // Each particle marks the first pointer past those before it. Marks have no branch to mispredict.
        self.parents.resize(count + 1, 0);
        let mut reached = 1.0 - offset.max(1e-9);
        for (particle, weight) in self.weights.iter().enumerate() {
            self.parents[(reached as u32 as usize).min(count)] = particle;
            reached += weight * count as f64;
        }
        self.parents.truncate(count);
        let mut latest = 0;
        for parent in &mut self.parents {
            latest = latest.max(*parent);
            *parent = latest;
        }
        for (new, old) in self.spare.chunks_exact_mut(count).zip(self.points.chunks_exact(count)) {
            new.iter_mut().zip(&self.parents).for_each(|(value, &parent)| *value = old[parent]);
        }
        std::mem::swap(&mut self.points, &mut self.spare);
        self.weights.fill(1.0 / count as f64);
    }

    /// Takes the weight from particles that the model has no place for. Gives the share that was left. If
    /// that is none, the weights stay.
    pub fn rule_out(&mut self, particles: &[usize]) -> f64 {
        if particles.is_empty() {
            return 1.0;
        }
        let kept = &mut self.spare[..self.weights.len()];
        kept.copy_from_slice(&self.weights);
        particles.iter().for_each(|&particle| kept[particle] = 0.0);
        let total = sum(kept);
        if total > 0.0 {
            self.weights.iter_mut().zip(kept).for_each(|(weight, kept)| *weight = *kept / total);
        }
        total
    }
}

/// Room for the moments of weighted points.
#[derive(Clone, Default)]
pub(super) struct Averager {
    centred: Vec<f64>,
    weighted: Vec<f64>,
}

impl Averager {
    /// Writes the mean, and the covariance or only its diagonal.
    pub fn run(
        &mut self,
        (points, weights): (&[f64], &[f64]),
        is_full: bool,
        mean: &mut Vec<f64>,
        covariance: &mut Packed,
    ) {
        let count = weights.len();
        mean.clear();
        self.centred.clear();
        for values in points.chunks_exact(count) {
            let centre = dot(values, weights);
            self.centred.extend(values.iter().map(|value| value - centre));
            mean.push(centre);
        }
        covariance.reshape(mean.len(), mean.len());
        for (i, own) in self.centred.chunks_exact(count).enumerate() {
            self.weighted.clear();
            self.weighted.extend(own.iter().zip(weights).map(|(value, weight)| value * weight));
            for j in if is_full { 0 } else { i }..=i {
                covariance[(i, j)] = dot(&self.weighted, &self.centred[j * count..][..count]);
                covariance[(j, i)] = covariance[(i, j)];
            }
        }
    }
}
