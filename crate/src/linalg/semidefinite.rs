//! Square roots of covariances that may be singular, with decisions that ignore the units.

use crate::Matrix;

/// How far, as a correlation, rounding in a user's covariance may break symmetry or definiteness.
pub const COVARIANCE_SLACK: f64 = 1e-9;

/// A matrix `L` with `L Lᵀ = covariance`, and as many columns as the covariance has rank.
pub fn root(covariance: &Matrix) -> Matrix {
    eliminate(covariance).0
}

/// Whether a symmetric matrix is positive semidefinite, to within [`COVARIANCE_SLACK`].
pub fn is_semidefinite(matrix: &Matrix) -> bool {
    let (_, rest) = eliminate(matrix);
    let deviation = |i: usize| matrix[(i, i)].sqrt();
    let n = matrix.nrows();
    (0..n).all(|i| (0..n).all(|j| rest[(i, j)].abs() <= COVARIANCE_SLACK * deviation(i) * deviation(j)))
}

/// Cholesky elimination, pivoting on the largest share of a variance that is still unexplained.
/// Gives the root and what is left of the matrix.
fn eliminate(matrix: &Matrix) -> (Matrix, Matrix) {
    let n = matrix.nrows();
    let mut rest = matrix.clone();
    let mut columns = Vec::with_capacity(n * n);
    loop {
        let (mut pivot, mut largest) = (None, 4.0 * n as f64 * f64::EPSILON);
        for i in 0..n {
            let share = rest[(i, i)] / matrix[(i, i)];
            if matrix[(i, i)] > 0.0 && share > largest {
                (pivot, largest) = (Some(i), share);
            }
        }
        let Some(pivot) = pivot else { break };
        let (start, scale) = (columns.len(), rest[(pivot, pivot)].sqrt());
        columns.extend((0..n).map(|i| rest[(i, pivot)] / scale));
        let column = &columns[start..];
        for j in 0..n {
            for i in 0..n {
                let is_done = i == pivot || j == pivot;
                rest[(i, j)] = if is_done { 0.0 } else { rest[(i, j)] - column[i] * column[j] };
            }
        }
    }
    (Matrix::from_vec(n, columns.len() / n.max(1), columns), rest)
}
