//! Simulation of a linear system from rest.

use super::running::{drowns, warn_of_rounding};
use crate::polynomial::{Realisation, Spectrum, Wide};
use crate::simulate::{Noise, Simulation};
use crate::{Data, Matrix, Result, Trace, Vector, limits};

/// A system whose sensor reports H x(t − delay) + J n(t), driven by n(t) = e(t) + E e(t−1).
#[derive(Clone, Debug)]
pub(crate) struct World {
    pub system: Realisation,
    /// What is to be estimated, from [x; n].
    pub target: Wide,
    pub delay: usize,
    /// A root of the covariance of the white e.
    pub root: Matrix,
    /// E
    pub echo: Option<Matrix>,
    /// If n is [w; v] and both are to be reported, the size of w.
    pub process_noises: Option<usize>,
}

impl World {
    pub fn simulate(&self, steps: usize, noise: &mut Noise) -> Result<Simulation> {
        let Realisation { f, g, h, j } = &self.system;
        let (states, noises) = (f.rows(), g.columns());
        let (motion, target, h, j) = (f.beside(g).rounded(), self.target.rounded(), h.rounded(), j.rounded());
        let kept = self.process_noises.map_or(0, |_| noises);
        limits::check_memory("steps", (target.nrows() + h.nrows() + kept) as f64 * steps as f64)?;
        let series = |channels: usize| vec![vec![0.0; steps]; channels];
        let (mut truth, mut y, mut drawn) = (series(target.nrows()), series(h.nrows()), series(kept));

        // [x; n]
        let mut now = Vector::zeros(states + noises);
        let mut earlier = noise.gaussian(&self.root);
        for t in 0..steps {
            let fresh = noise.gaussian(&self.root);
            now.as_mut_slice()[states..].copy_from_slice(fresh.as_slice());
            if let Some(echo) = &self.echo {
                for i in 0..noises {
                    now[states + i] += row_times(echo, i, earlier.as_slice());
                }
            }
            earlier = fresh;
            let (x, n) = now.as_slice().split_at(states);
            for (i, channel) in y.iter_mut().enumerate() {
                channel[t] += row_times(&j, i, n);
                if let Some(later) = channel.get_mut(t + self.delay) {
                    *later += row_times(&h, i, x);
                }
            }
            for (i, channel) in truth.iter_mut().enumerate() {
                channel[t] = row_times(&target, i, now.as_slice());
            }
            drawn.iter_mut().zip(n).for_each(|(channel, &value)| channel[t] = value);
            now = Vector::from_fn(now.len(), |i, _| {
                if i < states { row_times(&motion, i, now.as_slice()) } else { 0.0 }
            });
        }

        let drowned = y.iter().zip(self.noise_levels()).filter_map(|(channel, level)| {
            channel.iter().position(|&value| level > 0.0 && drowns(value, level))
        });
        let warnings = drowned.min().map(warn_of_rounding).into_iter().collect();
        let traces = self.process_noises.map_or(Vec::new(), |size| {
            let v = drawn.split_off(size);
            vec![Trace::vectors("w", drawn), Trace::vectors("v", v)]
        });
        Ok(Simulation { traces, warnings, ..Simulation::new(truth, Data::new(y)) })
    }

    /// How far the noise of a few steps moves each output.
    fn noise_levels(&self) -> Vec<f64> {
        let root = Wide::from(&self.root);
        let white = Spectrum::white(&root * &root.transposed());
        white.filtered_moment(&self.system.impulse_response(4), 0).deviations()
    }
}

fn row_times(matrix: &Matrix, row: usize, values: &[f64]) -> f64 {
    values.iter().enumerate().map(|(column, value)| matrix[(row, column)] * value).sum()
}
