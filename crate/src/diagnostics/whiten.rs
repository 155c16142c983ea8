//! Turns errors with a known covariance, which may be singular, into independent N(0, 1) values.

use super::chi_squared;
use crate::{Estimate, Matrix, Series};

/// A channel is fixed by those before it when less than this share of its variance is its own.
const DEPENDENT: f64 = 1e-12;
/// The rounding that a filter leaves in a number, as a share of its size.
const ROUNDING: f64 = 1e-13;

/// The factors `L D Lᵀ` of one covariance. Not pivoting keeps each value with its own channel.
pub(super) struct Whitener {
    /// `L`, below its unit diagonal.
    lower: Matrix,
    /// `D`; zero for a channel that is absent or fixed by the others.
    own: Vec<f64>,
    variance: Vec<f64>,
    residual: Vec<f64>,
}

impl Whitener {
    pub fn new(size: usize) -> Self {
        let zeros = vec![0.0; size];
        Self {
            lower: Matrix::zeros(size, size),
            own: zeros.clone(),
            variance: zeros.clone(),
            residual: zeros,
        }
    }

    /// Factorises the covariance of the channels that are `present`, and have a finite variance.
    pub fn factorise(&mut self, covariance: &dyn Fn(usize, usize) -> f64, present: &dyn Fn(usize) -> bool) {
        for i in 0..self.own.len() {
            self.variance[i] =
                Some(covariance(i, i)).filter(|it| present(i) && it.is_finite()).unwrap_or(0.0);
            let mut own = self.variance[i];
            for j in 0..i {
                self.lower[(i, j)] = 0.0;
                if self.variance[i] > 0.0 && self.own[j] > 0.0 {
                    let explained: f64 =
                        (0..j).map(|k| self.lower[(i, k)] * self.lower[(j, k)] * self.own[k]).sum();
                    let shared = covariance(i, j) - explained;
                    self.lower[(i, j)] = shared / self.own[j];
                    own -= shared * self.lower[(i, j)];
                }
            }
            self.own[i] = if own > DEPENDENT * self.variance[i] { own } else { 0.0 };
        }
    }

    /// Whitens `errors` in place, as [`normalise`] does one channel. `sizes` are as there.
    pub fn apply(&mut self, errors: &mut [f64], sizes: &[f64]) {
        for (i, error) in errors.iter_mut().enumerate() {
            let residual = *error - (0..i).map(|j| self.lower[(i, j)] * self.residual[j]).sum::<f64>();
            self.residual[i] = if self.own[i] > 0.0 { residual } else { 0.0 };
            let is_as_fixed =
                self.own[i] == 0.0 && residual * residual <= 100.0 * DEPENDENT * self.variance[i];
            *error = if is_as_fixed { f64::NAN } else { normalise(residual, self.own[i], sizes[i]) };
        }
    }

    /// The number of channels that have variance of their own.
    pub fn rank(&self) -> f64 {
        self.own.iter().filter(|&&own| own > 0.0).count() as f64
    }

    /// `D^(−1/2) L⁻¹`, with a row of zeros for each channel that has no variance of its own.
    pub fn matrix(&self) -> Matrix {
        let size = self.own.len();
        let mut matrix = Matrix::identity(size, size);
        for column in 0..size {
            for i in column + 1..size {
                matrix[(i, column)] =
                    -(column..i).map(|j| self.lower[(i, j)] * matrix[(j, column)]).sum::<f64>();
            }
            for i in column..size {
                matrix[(i, column)] *= if self.own[i] > 0.0 { 1.0 / self.own[i].sqrt() } else { 0.0 };
            }
        }
        matrix
    }
}

/// An error in standard deviations. `size` is that of the numbers whose difference it is. The result
/// is NaN for a value claimed exact that is right to within rounding, and infinite for one that is not.
/// An infinite variance claims nothing, so that gives NaN too.
pub(super) fn normalise(error: f64, variance: f64, size: f64) -> f64 {
    let deviation = variance.sqrt();
    let rounding = ROUNDING * size;
    let slack = if deviation <= rounding { 1e4 } else { 1.0 };
    // A variance of zero may come out as rounding, whose square root is far larger.
    let is_exact = deviation <= 1e-6 * size && error.abs() <= slack * rounding;
    if is_exact || variance == f64::INFINITY { f64::NAN } else { error / deviation }
}

/// The size of a channel's recent values. It fades, as one value may lie near zero by chance.
pub(super) fn recent_size(before: f64, value: f64) -> f64 {
    value.abs().max(0.9 * before)
}

/// A series of errors, in units of what was claimed for them. NaN marks a value with nothing to test.
#[derive(Clone)]
pub(super) struct Normalised {
    /// Each channel divided by its own standard deviation.
    pub marginal: Series,
    /// The channels decorrelated as well, or a copy of `marginal` if their covariance is not known.
    pub white: Series,
    /// Whether the channels of `white` are independent for a matched filter.
    pub independent: bool,
}

impl Normalised {
    /// The innovations of an estimate made from `y`, from row `from` on.
    pub fn innovations(estimate: &Estimate, y: &Series, from: usize) -> Self {
        let error = |i: usize, row: usize| estimate.innovation()[i][row];
        Self::new(&error, y, estimate.innovation_variance(), estimate.series("innovationCovariance"), from)
    }

    /// The errors of an estimate, from row `from` on.
    pub fn errors(estimate: &Estimate, truth: &Series, from: usize) -> Self {
        let error = |i: usize, row: usize| estimate.x()[i][row] - truth[i][row];
        Self::new(&error, truth, estimate.variance(), estimate.series("covariance"), from)
    }

    fn new(
        error: &dyn Fn(usize, usize) -> f64,
        values: &Series,
        variance: &Series,
        covariance: Option<&Series>,
        from: usize,
    ) -> Self {
        let (channels, rows) = (values.len(), values[0].len());
        let covariance = covariance.filter(|_| channels > 1);
        let mut marginal = vec![vec![f64::NAN; rows]; channels];
        let mut white = marginal.clone();
        let mut whitener = Whitener::new(channels);
        let (mut sizes, mut errors) = (vec![0.0; channels], vec![0.0; channels]);
        for row in from..rows {
            for i in 0..channels {
                sizes[i] = recent_size(sizes[i], values[i][row]);
                marginal[i][row] = normalise(error(i, row), variance[i][row], sizes[i]);
                errors[i] = marginal[i][row];
            }
            if let Some(covariance) = covariance {
                whitener.factorise(&|i, j| covariance[i * channels + j][row], &|i| !errors[i].is_nan());
                for (i, value) in errors.iter_mut().enumerate().filter(|(_, value)| !value.is_nan()) {
                    *value = error(i, row);
                }
                whitener.apply(&mut errors, &sizes);
            }
            for (channel, &value) in white.iter_mut().zip(&errors) {
                channel[row] = value;
            }
        }
        Self { marginal, white, independent: channels == 1 || covariance.is_some() }
    }

    /// The same with nothing to test in the rows that are `left_out`.
    pub fn without(&self, left_out: &[bool]) -> Self {
        let mut rest = self.clone();
        for channel in rest.marginal.iter_mut().chain(&mut rest.white) {
            channel
                .iter_mut()
                .zip(left_out)
                .filter(|(_, is_out)| **is_out)
                .for_each(|(it, _)| *it = f64::NAN);
        }
        rest
    }

    /// Makes up for a gate at so many `deviations`, which leaves a matched filter's innovations too small.
    pub fn allow_for_gate(&mut self, deviations: f64) {
        // The variance of a normal value within ±k is P(χ²₃ < k²) ÷ P(χ²₁ < k²).
        let [kept, share] = [3.0, 1.0].map(|degrees| chi_squared::below(deviations * deviations, degrees));
        let factor = (share / kept).sqrt();
        self.marginal.iter_mut().chain(&mut self.white).flatten().for_each(|value| *value *= factor);
    }

    /// The sum of squares of one row of `white`, and how many values it has.
    pub fn squared_norm(&self, row: usize) -> (f64, f64) {
        let values = self.white.iter().map(|channel| channel[row]).filter(|value| !value.is_nan());
        values.fold((0.0, 0.0), |(sum, count), value| (sum + value * value, count + 1.0))
    }
}
