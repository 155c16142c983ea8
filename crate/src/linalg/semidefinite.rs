//! Square roots of covariances that may be singular, with decisions that ignore the units.

use super::Packed;
use crate::Matrix;

/// How far, as a correlation, rounding in a user's covariance may break symmetry or definiteness unremarked.
pub const COVARIANCE_SLACK: f64 = 1e-9;
/// A share of a variance below this is rounding: that of a deviation is 1e-12.
pub const NEGLIGIBLE: f64 = 1e-24;

/// A matrix `L` with `L Lᵀ = covariance`, and as many columns as the covariance has rank.
pub fn root(covariance: &Matrix) -> Matrix {
    let (n, mut cholesky) = (covariance.nrows(), Cholesky::default());
    let rank = cholesky.eliminate(covariance.as_slice(), n, n);
    Matrix::from_vec(n, rank, cholesky.columns)
}

/// Whether a symmetric matrix is positive semidefinite, to within [`COVARIANCE_SLACK`].
pub fn is_semidefinite(matrix: &Matrix) -> bool {
    Cholesky::default().is_semidefinite(matrix)
}

/// The room that finding a root needs, kept so that a filter's step allocates nothing.
#[derive(Clone, Debug, Default)]
pub struct Cholesky {
    columns: Vec<f64>,
    /// What the columns leave of the matrix.
    rest: Vec<f64>,
}

impl Cholesky {
    /// With the memory for covariances of that size.
    pub fn with_room(size: usize) -> Self {
        Self { columns: Vec::with_capacity(size * size), rest: Vec::with_capacity(size * size) }
    }

    /// Whether a symmetric matrix is positive semidefinite, to within [`COVARIANCE_SLACK`].
    pub fn is_semidefinite(&mut self, matrix: &Matrix) -> bool {
        let n = matrix.nrows();
        let deviation = |i: usize| matrix[(i, i)].sqrt();
        let is_rounding = |rest: f64, i, j| rest.abs() <= COVARIANCE_SLACK * deviation(i) * deviation(j);
        self.eliminate(matrix.as_slice(), n, n) == n
            || (0..n).all(|i| (0..n).all(|j| is_rounding(self.rest[j * n + i], i, j)))
    }

    /// Sets `out` to the [`root`] of a covariance.
    pub fn root(&mut self, covariance: &Packed, out: &mut Packed) {
        let n = covariance.columns();
        out.reshape(n, self.eliminate(covariance.values(), n, covariance.rows()));
        for (j, column) in self.columns.chunks_exact(n).enumerate() {
            out.column_mut(j)[..n].copy_from_slice(column);
        }
    }

    /// Cholesky elimination of an n × n matrix whose columns lie `stride` apart, pivoting on the largest
    /// share of a variance that is still unexplained. Gives the rank.
    fn eliminate(&mut self, matrix: &[f64], n: usize, stride: usize) -> usize {
        let Self { columns, rest } = self;
        columns.clear();
        columns.reserve(n * n);
        rest.clear();
        (0..n).for_each(|j| rest.extend(matrix[j * stride..][..n].iter().map(|entry| entry + 0.0)));
        for rank in 0..n {
            let (mut pivot, mut largest) = (None, 4.0 * n as f64 * f64::EPSILON);
            for i in 0..n {
                let variance = matrix[i * (stride + 1)];
                let share = rest[i * (n + 1)] / variance;
                if variance > 0.0 && share > largest {
                    (pivot, largest) = (Some(i), share);
                }
            }
            let Some(pivot) = pivot else { return rank };
            let scale = rest[pivot * (n + 1)].sqrt();
            columns.extend(rest[pivot * n..][..n].iter().map(|entry| entry / scale));
            let column = &columns[rank * n..];
            for (j, entries) in rest.chunks_exact_mut(n).enumerate() {
                for (i, entry) in entries.iter_mut().enumerate() {
                    *entry = if i == pivot || j == pivot { 0.0 } else { *entry - column[i] * column[j] };
                }
            }
        }
        n
    }
}
