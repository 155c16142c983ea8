//! Reads a covariance, and mends one that printing or single precision has rounded.

use super::Field;
use crate::linalg::Cholesky;
use crate::{Matrix, Result, Warning, linalg};

/// The most, as a correlation, that rounding is taken to explain. NumPy prints eight decimals, which
/// leaves an entry near 1e-4 with five digits.
const MENDABLE: f64 = 5e-5;

/// Checks the covariances of a long list, in memory that it keeps.
#[derive(Default)]
pub(crate) struct CovarianceCheck {
    cholesky: Cholesky,
    rest: Vec<f64>,
}

impl CovarianceCheck {
    /// Whether [`Field::covariance`] would take this square matrix just as it is.
    pub fn needs_no_mending(&mut self, matrix: &Matrix) -> bool {
        let (n, entries) = (matrix.nrows(), matrix.as_slice());
        let is_sound =
            |i: usize| entries[i * n + i] >= 0.0 && (0..i).all(|j| entries[i * n + j] == entries[j * n + i]);
        (0..n).all(is_sound)
            && (crate::kinds::COMPLETE && self.factors_in_order(entries, n)
                || self.cholesky.is_semidefinite(matrix))
    }

    /// Whether a symmetric matrix is L D Lᵀ with D ≥ 0, to within rounding, when its rows are taken in their own
    /// order. That shows it semidefinite with no search for pivots and no square root. A failure shows nothing.
    fn factors_in_order(&mut self, entries: &[f64], n: usize) -> bool {
        self.rest.resize(n * n, 0.0);
        let rounding = 4.0 * n as f64 * f64::EPSILON;
        // The part of the matrix that the columns so far do not explain: its lower triangle.
        let rest = &mut self.rest[..];
        // Adding zero keeps this a loop: in wasm, a short `memory.copy` is several times slower.
        rest.iter_mut().zip(entries).for_each(|(left, entry)| *left = entry + 0.0);
        for k in 0..n {
            let (done, later) = rest.split_at_mut((k + 1) * n);
            let (column, variance) = (&done[k * n..], entries[k * n + k]);
            if column[k] > rounding * variance {
                let inverse = 1.0 / column[k];
                for j in k + 1..n {
                    let (factor, target) = (column[j] * inverse, &mut later[(j - k - 1) * n..][..n]);
                    (j..n).for_each(|i| target[i] -= factor * column[i]);
                }
            } else if !(k..n)
                .all(|i| column[i].abs() <= rounding * variance.sqrt() * entries[i * n + i].sqrt())
            {
                return false;
            }
        }
        true
    }
}

impl Field<'_> {
    /// A symmetric, positive semidefinite matrix. The checks do not depend on the units.
    pub fn covariance(&self, size: usize) -> Result<Matrix> {
        let mut matrix = self.square(Some(size))?;
        let label = &self.label;
        if let Some(i) = (0..matrix.nrows()).find(|&i| matrix[(i, i)] < 0.0) {
            return Err(refusal!(
                self.path,
                NotCovariance,
                "{label} is not a covariance: the variance {label}[{i}][{i}] is negative.",
                "{label} 不是协方差阵：方差 {label}[{i}][{i}] 为负。",
                label,
                i
            ));
        }
        let mut change = self.symmetrise(&mut matrix)?;
        if !linalg::is_semidefinite(&matrix) {
            change = change.max(self.weaken_correlations(&mut matrix)?);
        }
        if change > linalg::COVARIANCE_SLACK {
            let text = text!(
                "{label} is a covariance only to within rounding, as a printed or single-precision one often is. It was mended: its variances stand, and no correlation moved by more than 1e{power}.",
                "{label} 仅在舍入误差范围内是协方差阵，打印或单精度的矩阵常会如此。已作修正：方差不变，各相关系数的改动不超过 1e{power}。",
                label,
                power = libm::log10(change).ceil() as i32
            );
            self.note(Warning::new("mended", None, text));
        }
        Ok(matrix)
    }

    /// Averages each entry with its mirror image, and gives their largest difference as a correlation.
    fn symmetrise(&self, matrix: &mut Matrix) -> Result<f64> {
        let mut largest: f64 = 0.0;
        for i in 0..matrix.nrows() {
            for j in 0..i {
                let (lower, upper) = (matrix[(i, j)], matrix[(j, i)]);
                if lower == upper {
                    continue;
                }
                largest = largest.max((lower - upper).abs() / matrix[(i, i)].sqrt() / matrix[(j, j)].sqrt());
                if largest > MENDABLE {
                    return Err(refusal!(
                        self.path,
                        NotCovariance,
                        "{label} is not a covariance: it must be symmetric, but {label}[{i}][{j}] differs from {label}[{j}][{i}].",
                        "{label} 不是协方差阵：它必须对称，但 {label}[{i}][{j}] 与 {label}[{j}][{i}] 不相等。",
                        label = self.label,
                        i,
                        j
                    ));
                }
                matrix[(i, j)] = lower + (upper - lower) / 2.0;
                matrix[(j, i)] = matrix[(i, j)];
            }
        }
        Ok(largest)
    }

    /// Shrinks all correlations by about the least share that makes the matrix semidefinite, and gives it.
    fn weaken_correlations(&self, matrix: &mut Matrix) -> Result<f64> {
        for halvings in (0..16).rev() {
            let share = MENDABLE / f64::from(1 << halvings);
            let mut weaker = &*matrix * (1.0 - share);
            (0..matrix.nrows()).for_each(|i| weaker[(i, i)] = matrix[(i, i)]);
            if linalg::is_semidefinite(&weaker) {
                *matrix = weaker;
                return Ok(share);
            }
        }
        Err(refusal!(
            self.path,
            NotCovariance,
            "{label} is not a covariance: it is not positive semidefinite. Its off-diagonal entries are too large for its variances.",
            "{label} 不是协方差阵：它不是半正定的，非对角元素相对于方差过大。",
            label = self.label
        ))
    }
}
