//! The particle smoother: later rows pass their weights back to the particles that could have led to them.
//!
//! Following parents alone, all of the present soon comes from one particle of the past. So each particle
//! is also linked to other likely parents, drawn by Metropolis steps from its own. This is the PaRIS
//! smoother of Olsson and Westerborn, with the moves of Dau and Chopin ("On backward smoothing
//! algorithms"), and its work grows only in proportion to the particles.

use super::cloud::Cloud;
use super::fast::exp;
use crate::estimators::nonlinear::scatter::Scatter;
use crate::estimators::stepping::Step;
use crate::linalg::{Packed, Reflector};
use crate::simulate::Noise;
use std::collections::VecDeque;

/// The parents that each particle is linked to, and the Metropolis steps from one to the next.
pub(super) const LINKS: usize = 3;
const MOVES: usize = 2;

/// The particles of one row.
#[derive(Default)]
struct Generation {
    step: Step,
    points: Vec<f64>,
    /// For each particle, its `LINKS` parents in the row before.
    links: Vec<usize>,
}

persist!(Generation: step, points, links);

/// Takes a row's step, its particles, and their smoothed weights.
type Give<'a> = &'a mut dyn FnMut(&Step, (&[f64], &[f64]));

#[derive(Default)]
pub(super) struct Smoother {
    lag: usize,
    /// The rows that are still waiting, oldest first.
    generations: VecDeque<Generation>,
    /// Room to work in.
    spare: Generation,
    root: Packed,
    reflector: Reflector,
    whitened: [Vec<f64>; 2],
    weights: [Vec<f64>; 2],
}

persist!(Smoother: generations);

impl Smoother {
    pub fn new(lag: usize) -> Self {
        Self { lag, ..Self::default() }
    }

    /// Keeps a predicted cloud, before it is weighed.
    pub fn link(&mut self, step: &Step, cloud: &Cloud, scatter: &Scatter, noise: &mut Noise) {
        let count = cloud.weights.len();
        let n = cloud.points.len() / count;
        // Noise that misses some direction leaves each particle only one possible parent.
        let can_move = self.whiten(&scatter.line.noise_root, [&cloud.points, &scatter.centres], n);
        let mut generation = std::mem::take(&mut self.spare);
        let inputs = std::mem::take(&mut generation.step.inputs);
        generation.step = Step { inputs, ..*step };
        generation.step.inputs.clone_from(&step.inputs);
        cloud.points[..].clone_into(&mut generation.points);
        generation.links.clear();
        let [points, centres] = &self.whitened;
        for particle in 0..count {
            let distance = |from: usize| {
                (0..n)
                    .map(|i| (points[i * count + particle] - centres[i * count + from]).powi(2))
                    .sum::<f64>()
            };
            let (mut from, mut known) = (particle, if can_move { distance(particle) } else { 0.0 });
            generation.links.push(cloud.parents[from]);
            for _ in 1..LINKS {
                for _ in 0..if can_move { MOVES } else { 0 } {
                    // The whole part of one draw proposes, and its fraction decides.
                    let draw = noise.uniform() * count as f64;
                    let other = (draw as usize).min(count - 1);
                    let gain = 0.5 * (known - distance(other));
                    let [ours, theirs] = [exp(-gain.max(0.0)), exp(gain.min(0.0))];
                    if (draw - other as f64) * cloud.weights[from] * ours < cloud.weights[other] * theirs {
                        (from, known) = (other, distance(other));
                    }
                }
                generation.links.push(cloud.parents[from]);
            }
        }
        self.generations.push_back(generation);
    }

    /// Divides both lists by a triangular root of the step's noise, if it has an inverse.
    fn whiten(&mut self, noise_root: &Packed, lists: [&[f64]; 2], n: usize) -> bool {
        self.root.copy_from(noise_root);
        self.reflector.compact(&mut self.root);
        if self.root.columns() < n {
            return false;
        }
        for (whitened, list) in self.whitened.iter_mut().zip(lists) {
            let count = list.len() / n;
            list.clone_into(whitened);
            for i in 0..n {
                let (earlier, rest) = whitened.split_at_mut(i * count);
                for (k, known) in earlier.chunks_exact(count).enumerate() {
                    rest.iter_mut().zip(known).for_each(|(value, z)| *value -= self.root[(i, k)] * z);
                }
                rest[..count].iter_mut().for_each(|value| *value /= self.root[(i, i)]);
            }
        }
        true
    }

    /// Gives the rows that the newest `weights` complete, or at the record's end all that are left, latest first.
    pub fn complete(&mut self, weights: &[f64], is_end: bool, give: Give) {
        if !is_end && self.generations.len() <= self.lag {
            return;
        }
        let [own, earlier] = &mut self.weights;
        weights.clone_into(own);
        for (age, generation) in self.generations.iter().enumerate().rev() {
            if is_end || age == 0 {
                give(&generation.step, (&generation.points, own));
            }
            earlier.clear();
            earlier.resize(weights.len(), 0.0);
            for (links, weight) in generation.links.as_chunks::<LINKS>().0.iter().zip(&*own) {
                links.iter().for_each(|&parent| earlier[parent] += weight * (1.0 / LINKS as f64));
            }
            std::mem::swap(own, earlier);
        }
        self.spare = self.generations.pop_front().unwrap_or_default();
        if is_end {
            self.generations.clear();
        }
    }
}
