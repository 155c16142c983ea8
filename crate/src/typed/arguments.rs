//! What a builder takes for a matrix, a vector or a polynomial.

use crate::Matrix;
use crate::describe::Value;
use nalgebra::{Dim, RawStorage, U1};

/// Any nalgebra matrix, an array of rows, or one number.
pub trait IntoMatrix {
    /// The same entries in a matrix of any size.
    fn to_matrix(&self) -> Matrix;
}

impl<R: Dim, C: Dim, S: RawStorage<f64, R, C>> IntoMatrix for nalgebra::Matrix<f64, R, C, S> {
    fn to_matrix(&self) -> Matrix {
        Matrix::from_iterator(self.nrows(), self.ncols(), self.iter().copied())
    }
}

impl<const R: usize, const C: usize> IntoMatrix for [[f64; C]; R] {
    fn to_matrix(&self) -> Matrix {
        Matrix::from_fn(R, C, |i, j| self[i][j])
    }
}

impl IntoMatrix for f64 {
    fn to_matrix(&self) -> Matrix {
        Matrix::from_element(1, 1, *self)
    }
}

impl<M: IntoMatrix> IntoMatrix for &M {
    fn to_matrix(&self) -> Matrix {
        M::to_matrix(self)
    }
}

/// Any nalgebra column vector, or a list of numbers.
pub trait IntoVector {
    /// Its entries.
    fn entries(&self) -> Vec<f64>;
}

impl<R: Dim, S: RawStorage<f64, R, U1>> IntoVector for nalgebra::Matrix<f64, R, U1, S> {
    fn entries(&self) -> Vec<f64> {
        self.iter().copied().collect()
    }
}

impl IntoVector for [f64] {
    fn entries(&self) -> Vec<f64> {
        self.to_vec()
    }
}

impl<const N: usize> IntoVector for [f64; N] {
    fn entries(&self) -> Vec<f64> {
        self.to_vec()
    }
}

impl IntoVector for Vec<f64> {
    fn entries(&self) -> Vec<f64> {
        self.clone()
    }
}

impl<V: IntoVector + ?Sized> IntoVector for &V {
    fn entries(&self) -> Vec<f64> {
        V::entries(self)
    }
}

/// One matrix for each row of the data.
#[derive(Clone, Debug, PartialEq)]
pub struct PerRow<M>(pub Vec<M>);

/// One matrix for all rows, or [`PerRow`].
pub trait IntoVarying {
    /// The one matrix, or the list.
    #[doc(hidden)]
    fn matrices(&self) -> Result<Matrix, Vec<Matrix>>;
}

impl<M: IntoMatrix> IntoVarying for M {
    fn matrices(&self) -> Result<Matrix, Vec<Matrix>> {
        Ok(self.to_matrix())
    }
}

impl<M: IntoMatrix> IntoVarying for PerRow<M> {
    fn matrices(&self) -> Result<Matrix, Vec<Matrix>> {
        Err(self.0.iter().map(M::to_matrix).collect())
    }
}

pub(super) fn matrix(matrix: impl IntoMatrix) -> Value {
    (&matrix.to_matrix()).into()
}

pub(super) fn vector(vector: impl IntoVector) -> Value {
    vector.entries()[..].into()
}

pub(super) fn varying(given: impl IntoVarying) -> Value {
    given.matrices().map_or_else(|list| matrices(&list), matrix)
}

/// A list of matrices, such as a polynomial's coefficients.
pub(super) fn matrices(list: &[impl IntoMatrix]) -> Value {
    Value::List(list.iter().map(matrix).collect())
}
