//! Reads a covariance, and mends one that printing or single precision has rounded.

use super::Field;
use crate::linalg::Cholesky;
use crate::{Matrix, Result, Warning, linalg};

/// The most, as a correlation, that rounding is taken to explain. NumPy prints eight decimals, which
/// leaves an entry near 1e-4 with five digits.
const MENDABLE: f64 = 5e-5;

/// Whether [`Field::covariance`] would take this square matrix just as it is.
pub(crate) fn needs_no_mending(matrix: &Matrix, cholesky: &mut Cholesky) -> bool {
    let is_sound = |i: usize| matrix[(i, i)] >= 0.0 && (0..i).all(|j| matrix[(i, j)] == matrix[(j, i)]);
    (0..matrix.nrows()).all(is_sound) && cholesky.is_semidefinite(matrix)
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
