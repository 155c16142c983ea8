//! A candidate as a regression whose errors come from a small state-space model.
//!
//! A search runs thousands of likelihoods, and most of a structure's states never change: the start of its
//! trend, the waves of a fixed season, a coefficient. Here they are regressors. One small Kalman filter
//! whitens them together with the data, and least squares does the rest (de Jong, "The diffuse Kalman
//! filter"). The likelihood is that of the whole model, at a fraction of the cost.

use super::candidate::{Candidate, Knob};
use super::motion::{Motion, add_multiple, dot};
use super::sample::Stretch;
use std::f64::consts::TAU;
use std::ops::Range;

/// The expected size of an input's effect over its range, in ranges of the data.
const INPUT_SIZE: f64 = 3.0;

/// The regressors of one stretch and then its values, row by row.
pub(super) struct Design<'a> {
    pub stretch: &'a Stretch,
    pub is_continuous: bool,
    pub width: usize,
    pub table: Vec<f64>,
    /// The deviation of each coefficient before any data. The trend's come first, and are infinite.
    pub sizes: Vec<f64>,
    /// The columns of the seasons, and the season and harmonic that each belongs to.
    pub waves: Range<usize>,
    pub owners: Vec<(usize, usize)>,
}

/// A design after the filter.
pub(super) struct Whitened {
    pub rows: usize,
    /// The innovations over their deviations, column by column.
    pub columns: Vec<f64>,
    pub variances: Vec<f64>,
    /// The filter's gain in each row.
    pub gains: Vec<f64>,
}

impl<'a> Design<'a> {
    pub fn new(stretch: &'a Stretch, candidate: &Candidate, is_continuous: bool) -> Self {
        let diffuse = candidate.trend.diffuse_states();
        let mut sizes = [vec![f64::INFINITY; diffuse], vec![INPUT_SIZE; stretch.inputs.len()]].concat();
        let (first_wave, mut owners, mut frequencies) = (sizes.len(), Vec::new(), Vec::new());
        for (index, season) in candidate.seasons.iter().enumerate() {
            for (k, &size) in season.sizes.iter().enumerate().filter(|(_, size)| **size > 0.0) {
                let period = season.period / (k + 1) as f64;
                // The sine of a wave of two rows is zero in every row.
                let count = if period == 2.0 && !is_continuous { 1 } else { 2 };
                frequencies.push((TAU / period, count));
                owners.extend(vec![(index, k); count]);
                sizes.extend(vec![size; count]);
            }
        }
        let mut table = Vec::with_capacity(stretch.len() * (sizes.len() + 1));
        for (i, time) in stretch.time.iter().map(|time| time - stretch.time[0]).enumerate() {
            table.extend(&[1.0, time, 0.5 * time * time][..diffuse]);
            table.extend(stretch.inputs.iter().map(|input| input[i]));
            for &(frequency, count) in &frequencies {
                let (sin, cos) = libm::sincos(frequency * time);
                table.extend(&[cos, sin][..count]);
            }
            table.push(stretch.y[i] - stretch.y[0]);
        }
        Self {
            stretch,
            is_continuous,
            width: sizes.len() + 1,
            waves: first_wave..sizes.len(),
            table,
            sizes,
            owners,
        }
    }

    pub fn row(&self, t: usize) -> &[f64] {
        &self.table[t * self.width..][..self.width]
    }

    /// Filters the first `rows`. A season that drifts adds a random walk to each of its coefficients.
    pub fn whiten(&self, candidate: &Candidate, rows: usize) -> Whitened {
        let (mut motion, width) = (Motion::new(candidate, self.is_continuous), self.width);
        let (core, drift) = (motion.states, candidate.values()[Knob::Season as usize]);
        let n = core + if candidate.has_drift { self.waves.len() } else { 0 };
        let (mut covariance, mut means) = (vec![0.0; n * n], vec![0.0; n * width]);
        for (row, start) in covariance.chunks_exact_mut(n).zip(&motion.start()[..core]) {
            row[..core].copy_from_slice(&start[..core]);
        }
        let mut sensor: Vec<f64> =
            (0..n).map(|i| f64::from(i == 0 || motion.swing.is_some_and(|it| it.1 == i))).collect();
        let (mut shared, mut innovation, mut scratch) = (vec![0.0; n], vec![0.0; width], Vec::new());
        let (variances, gains) = (Vec::with_capacity(rows), Vec::with_capacity(rows * n));
        let mut out = Whitened { rows, columns: vec![0.0; rows * width], variances, gains };
        for t in 0..rows {
            if t > 0 {
                // x ← F x, and P ← F P Fᵀ + Q
                let interval = self.stretch.time[t] - self.stretch.time[t - 1];
                motion.set_interval(interval);
                motion.apply(false, &mut means, width, &mut scratch);
                motion.apply_twice(false, &mut covariance, n, &mut scratch);
                (0..core).for_each(|i| add_multiple(&mut covariance[i * n..][..core], 1.0, &motion.noise[i]));
                (core..n).for_each(|i| covariance[i * (n + 1)] += drift * interval);
            }
            // ν = y − h x, for every column, and s = h P hᵀ + r
            sensor[core..].copy_from_slice(&self.row(t)[self.waves.start..][..n - core]);
            innovation.copy_from_slice(self.row(t));
            shared.fill(0.0);
            for (i, &entry) in sensor.iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
                add_multiple(&mut innovation, -entry, &means[i * width..][..width]);
                add_multiple(&mut shared, entry, &covariance[i * n..][..n]);
            }
            let variance = dot(&sensor, &shared).max(0.0) + candidate.noise * self.stretch.noise[t];
            // x ← x + k ν, and P ← P − k s kᵀ
            let weight = 1.0 / variance;
            for (i, gain) in shared.iter().map(|shared| shared * weight).enumerate() {
                add_multiple(&mut means[i * width..][..width], gain, &innovation);
                add_multiple(&mut covariance[i * n..][..n], -gain, &shared);
                out.gains.push(gain);
            }
            let scale = weight.sqrt();
            innovation.iter().enumerate().for_each(|(j, value)| out.columns[j * rows + t] = value * scale);
            out.variances.push(variance);
        }
        out
    }
}

impl Whitened {
    pub fn column(&self, j: usize) -> &[f64] {
        &self.columns[j * self.rows..][..self.rows]
    }
}
