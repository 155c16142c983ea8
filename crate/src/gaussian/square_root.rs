//! The covariance half of a Kalman step, on a square root, by orthogonal transformations alone.
//!
//! With x = x̂ + L z and z ~ N(0, I), each row of an array below writes one quantity in terms of
//! independent unit noises, one a column. Reflecting the columns changes the noises, not the
//! quantities. Nothing is inverted or subtracted, so singular and ill-conditioned models are safe.
//!
//! ```text
//! predict   x⁻    [ F L   √Q ]  →  [ L⁻  0 ]     correct   y    [ √R  H L⁻ ]  →  [ √S  0 ]
//!           z₋₁   [  I     0 ]     [ C⁻  N ]               x    [ 0    L⁻  ]     [ K̄   L ]
//!                                                          z₋₁  [ 0    C⁻  ]     [ Ā   C ]
//! ```
//!
//! The rows of z₋₁, the causes of the row before, are kept only for a smoother. They give
//! z₋₁ = A e + C z + N r, in which r is independent of all later data.
//!
//! Diffuse causes δ have an array of their own with the same rows. A measurement that one of them
//! moves says nothing of z: it is solved for that cause, which is then put into all other rows.

use super::gains::{Gains, Measured, has};
use super::link::Map;
use super::{Spread, diffuse};
use crate::linalg::{NEGLIGIBLE, Packed, Reflector, Right, Start, even};
use std::f64::consts::TAU;

/// x ← F x + w.
#[derive(Clone, Copy)]
pub(crate) struct Motion<'a> {
    /// F, padded with zeros to an even size.
    pub transition: &'a Packed,
    /// Any root of cov w.
    pub noise_root: &'a Packed,
}

/// y = H x + v.
#[derive(Clone, Copy)]
pub(crate) struct Sensor<'a> {
    /// H.
    pub observation: &'a Packed,
    /// A root of cov v, and cov v itself.
    pub noise_root: &'a Packed,
    pub noise: &'a Packed,
}

#[derive(Clone, Default)]
pub(crate) struct SquareRoot {
    /// The doubt after the latest step. Its root stays square.
    pub spread: Spread,
    /// The doubt after the latest prediction.
    pub predicted: Spread,
    /// For each state, the finite part of its predicted variance, and how much of that is left once the
    /// states before it are known. The two differ greatly where states are nearly tied to each other.
    pub variances: Vec<(f64, f64)>,
    /// For a smoother: C and N, and A.
    pub backward: Map,
    pub backward_gain: Packed,
    /// What the measurements that fixed diffuse causes add to the log-likelihood.
    pub diffuse_log_likelihood: f64,
    /// Set this where a sensor may have no noise. It would take rounding for information, so rounding
    /// is then cleared as it arises.
    pub has_exact_sensor: bool,
    is_smoothing: bool,
    has_moved: bool,
    /// Room to work in: the arrays of the finite and the diffuse causes, H times the spread, and √R.
    array: Spread,
    seen: Spread,
    noise: Packed,
    reflector: Reflector,
}

persist!(SquareRoot: spread, predicted, variances, backward, backward_gain, diffuse_log_likelihood, has_exact_sensor, has_moved);

impl SquareRoot {
    /// With `is_smoothing`, each step also finds its link to the row before.
    pub fn new(start: Spread, is_smoothing: bool) -> Self {
        Self {
            variances: vec![(0.0, 0.0); start.root.rows()],
            spread: start,
            is_smoothing,
            ..Self::default()
        }
    }

    /// P⁻ = F P Fᵀ + Q
    pub fn predict(&mut self, motion: Motion) {
        let (n, noises) = (self.variances.len(), motion.noise_root.columns());
        let (array, causes) = (&mut self.array.root, n + self.spread.diffuse.columns());
        array.reshape(if self.is_smoothing { n + causes } else { n }, n + noises);
        array.assign_any(Start::Zero, motion.transition, Right::Plain(&self.spread.root));
        array.copy_block((0, n), motion.noise_root, (0, 0));
        if self.is_smoothing {
            (0..n).for_each(|i| array[(n + i, i)] = 1.0);
        }
        if self.has_exact_sensor {
            self.seen.root.reshape(n, 1);
            (0..n).for_each(|k| self.seen.root[(k, 0)] = self.spread.root.row_norm_squared(k));
        }
        let mut rank = 0;
        for i in 0..n {
            let before = |k| self.seen.root[(k, 0)];
            let floor =
                if self.has_exact_sensor { rounding_floor(motion.transition, i, before) } else { 0.0 };
            let is_new = self.reflector.gather(array, i, rank, floor);
            let own = if is_new { array[(i, rank)].powi(2) } else { 0.0 };
            rank += usize::from(is_new);
            self.variances[i] = (array.row_norm_squared(i), own);
        }
        self.predicted.root.set_block(array, (0, 0), (n, n));
        diffuse::carry(motion.transition, true, &self.spread.diffuse, &mut self.predicted.diffuse);
        if self.is_smoothing {
            self.backward.matrix.set_block(array, (n, 0), (causes, causes));
            self.backward.noise.root.set_block(array, (n, n), (causes, noises));
            self.backward.noise.diffuse.reshape(causes, 0);
            self.backward.is_diffuse = causes > n;
        }
        self.keep_diffuse_in_range();
        self.spread.copy_from(&self.predicted);
    }

    fn keep_diffuse_in_range(&mut self) {
        let (n, diffuse) = (self.variances.len(), &mut self.predicted.diffuse);
        if !std::mem::replace(&mut self.has_moved, true) {
            // The likelihood is that of a flat prior on row 0, whichever columns stand for it.
            self.diffuse_log_likelihood += diffuse::log_volume(diffuse);
        }
        for j in 0..diffuse.columns() {
            let factor = diffuse::rescaling(diffuse, j);
            diffuse.column_mut(j).iter_mut().for_each(|entry| *entry *= factor);
            if self.is_smoothing {
                self.backward.matrix.column_mut(n + j).fill(0.0);
                self.backward.matrix[(n + j, n + j)] = factor;
            }
        }
    }

    /// Takes in the `measured` channels, after one [`predict`](Self::predict), and writes all of `gains`:
    /// S = H P⁻ Hᵀ + R, K = P⁻ Hᵀ S⁻¹ and P = P⁻ − K H P⁻.
    pub fn correct(&mut self, sensor: Sensor, measured: Measured, gains: &mut Gains) {
        let (n, m) = (self.variances.len(), gains.gain.columns());
        self.seen.set_product(sensor.observation, &self.predicted);
        let (seen, spread) = (&self.seen.root, &mut gains.innovation_covariance);
        spread.assign_any(Start::AddTo(sensor.noise), seen, Right::Transposed(seen));
        diffuse::mark_infinite(&self.seen.diffuse, spread);

        let noisy = self.keep_measured_noise(sensor, measured, m);
        self.fill_arrays(even(m));
        let mut taken = 0;
        gains.fixing = 0;
        for j in 0..m {
            let cause = has(measured, j).then(|| diffuse::isolate(&mut self.array.diffuse, j)).flatten();
            if let Some(cause) = cause {
                self.solve_for_diffuse(j, cause, taken, gains);
                continue;
            }
            let is_exact = self.has_exact_sensor && !has(noisy, j);
            let floor =
                if is_exact { rounding_floor(sensor.observation, j, |k| self.variances[k].0) } else { 0.0 };
            if gains.innovation_covariance[(j, j)] <= floor {
                gains.innovation_covariance[(j, j)] = 0.0;
            }
            let is_used = has(measured, j) && self.reflector.gather(&mut self.array.root, j, taken, floor);
            let scale = if is_used { 1.0 / self.array.root[(j, taken)] } else { 0.0 };
            gains.weight[(j, 0)] = scale * scale;
            let column = is_used.then(|| (self.array.root.column(taken), scale));
            write_gains(j, column, gains, &mut self.backward_gain);
            taken += usize::from(is_used);
        }
        self.read_arrays(even(m), taken, gains.fixing != 0);

        if self.has_exact_sensor {
            for i in 0..n {
                if self.spread.root.row_norm_squared(i) < NEGLIGIBLE * self.variances[i].0 {
                    (0..n).for_each(|j| self.spread.root[(i, j)] = 0.0);
                }
            }
        }
        self.spread.write_covariance(&mut gains.covariance);
    }

    /// Sets `noise` to a triangular root of the measured channels' part of R. Gives the channels that
    /// have noise of their own.
    fn keep_measured_noise(&mut self, sensor: Sensor, measured: Measured, channels: usize) -> Measured {
        self.noise.copy_from(sensor.noise_root);
        let (mut rank, mut noisy) = (0, 0);
        for j in (0..channels).filter(|&j| has(measured, j)) {
            if self.reflector.gather(&mut self.noise, j, rank, NEGLIGIBLE * sensor.noise[(j, j)]) {
                rank += 1;
                noisy |= 1 << j;
            }
        }
        self.noise.set_columns(rank);
        self.backward_gain.reshape(self.backward.matrix.rows(), channels);
        noisy
    }

    /// Lays out the correction. The rows of the state begin at `top`.
    fn fill_arrays(&mut self, top: usize) {
        let (n, noises, link) = (self.variances.len(), self.noise.columns(), &self.backward.matrix);
        let parts = [
            (&mut self.array.root, noises, &self.seen.root, &self.predicted.root, 0),
            (&mut self.array.diffuse, 0, &self.seen.diffuse, &self.predicted.diffuse, n),
        ];
        for (array, first, seen, predicted, first_of_link) in parts {
            array.reshape(top + n + link.rows(), first + predicted.columns());
            array.copy_block((0, first), seen, (0, 0));
            array.copy_block((top, first), predicted, (0, 0));
            array.copy_block((top + n, first), link, (0, first_of_link));
        }
        self.array.root.copy_block((0, 0), &self.noise, (0, 0));
    }

    /// Channel `j` reads e = a δ + b z for the diffuse `cause` δ, so δ = (e − b z) / a in every other row.
    fn solve_for_diffuse(&mut self, j: usize, cause: usize, taken: usize, gains: &mut Gains) {
        let Spread { root: finite, diffuse } = &mut self.array;
        let (column, a) = (diffuse.column(cause), diffuse[(j, cause)]);
        for k in taken..finite.columns() {
            let share = finite[(j, k)] / a;
            finite.column_mut(k).iter_mut().zip(column).for_each(|(entry, moved)| *entry -= share * moved);
            finite[(j, k)] = 0.0;
        }
        write_gains(j, Some((column, 1.0 / a)), gains, &mut self.backward_gain);
        gains.weight[(j, 0)] = 0.0;
        gains.fixing |= 1 << j;
        self.diffuse_log_likelihood -= 0.5 * libm::log(TAU) + libm::log(a.abs());
        diffuse.remove_column(cause);
    }

    /// Takes the new spread and link from the columns that the measurements left, from `taken` on.
    fn read_arrays(&mut self, top: usize, taken: usize, has_fixed: bool) {
        let (n, causes) = (self.variances.len(), self.backward.matrix.rows());
        let Spread { root: finite, diffuse } = &mut self.array;
        if has_fixed {
            // The noise of a channel that fixed a cause is now part of the state's: gather them again.
            (top..top + n)
                .fold(taken, |rank, i| rank + usize::from(self.reflector.gather(finite, i, rank, 0.0)));
            let rest = finite.columns().saturating_sub(taken + n);
            self.backward.noise.root.append_block(finite, (top + n, taken + n), rest);
        }
        for j in (0..diffuse.columns()).rev() {
            // A singular F can drop a cause before any sensor has seen it. Earlier rows keep it for good.
            if diffuse.column(j)[top..top + n].iter().all(|&entry| entry == 0.0) {
                self.backward.noise.diffuse.append_block(diffuse, (top + n, j), 1);
                diffuse.remove_column(j);
            }
        }
        self.spread.root.set_block(finite, (top, taken), (n, n));
        self.spread.diffuse.set_block(diffuse, (top, 0), (n, diffuse.columns()));
        self.backward.matrix.set_block(finite, (top + n, taken), (causes, n));
        self.backward.matrix.append_block(diffuse, (top + n, 0), diffuse.columns());
    }
}

/// Shares out a scaled column of the array, or zeros, as the gains of channel `j`.
fn write_gains(j: usize, column: Option<(&[f64], f64)>, gains: &mut Gains, backward_gain: &mut Packed) {
    let mut first = 0;
    for part in [&mut gains.coupling, &mut gains.gain, backward_gain] {
        for (i, entry) in part.column_mut(j).iter_mut().enumerate() {
            *entry = column.map_or(0.0, |(values, scale)| scale * values[first + i]);
        }
        first += part.rows();
    }
}

/// The variance below which row `i` of `matrix` times the state is mere rounding.
fn rounding_floor(matrix: &Packed, i: usize, variance: impl Fn(usize) -> f64) -> f64 {
    let floor: f64 = (0..matrix.columns()).map(|k| NEGLIGIBLE * matrix[(i, k)].powi(2) * variance(k)).sum();
    // An overflow must stay visible, not be cleared as negligible.
    if floor.is_finite() { floor } else { 0.0 }
}
