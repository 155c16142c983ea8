//! The matrix that the kernels work on: column by column, with the rows padded to whole pairs.

use super::pair::Pair;
use crate::Matrix;
use std::ops::{Index, IndexMut};

/// As a const parameter: a size that is known only at run time.
pub const ANY: usize = 0;

#[inline(always)]
pub const fn fixed_or(fixed: usize, actual: usize) -> usize {
    if fixed == ANY { actual } else { fixed }
}

#[inline(always)]
pub const fn even(size: usize) -> usize {
    size.next_multiple_of(2)
}

#[derive(Clone, Debug, Default)]
pub struct Packed {
    pub(super) pairs: Vec<Pair>,
    /// Pairs in a column.
    pub(super) height: usize,
    pub(super) columns: usize,
}

impl Packed {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let height = rows.div_ceil(2);
        Self { pairs: vec![Pair::default(); height * columns], height, columns }
    }

    pub fn identity(size: usize) -> Self {
        let mut packed = Self::zeros(size, size);
        (0..size).for_each(|i| packed[(i, i)] = 1.0);
        packed
    }

    /// `matrix` in the top left corner of a matrix of zeros.
    pub fn padded(matrix: &Matrix, rows: usize, columns: usize) -> Self {
        let mut packed = Self::zeros(rows, columns);
        packed.load(matrix);
        packed
    }

    /// Becomes `matrix`, with zeros below it up to `rows`.
    pub fn set_padded(&mut self, matrix: &Matrix, rows: usize) {
        self.reshape(rows, matrix.ncols());
        self.load(matrix);
    }

    /// Writes `matrix` over the top left corner.
    pub fn load(&mut self, matrix: &Matrix) {
        for (j, column) in matrix.as_slice().chunks(matrix.nrows().max(1)).enumerate() {
            // Adding zero keeps this a loop: in wasm, a short `memory.copy` is several times slower.
            self.column_mut(j).iter_mut().zip(column).for_each(|(entry, value)| *entry = value + 0.0);
        }
    }

    pub fn to_matrix(&self) -> Matrix {
        Matrix::from_vec(self.rows(), self.columns, self.values().to_vec())
    }

    pub fn transposed(&self) -> Self {
        Self::padded(&self.to_matrix().transpose(), self.columns, self.rows())
    }

    /// Sets this square matrix to the transpose of another of its size.
    pub fn set_transposed(&mut self, source: &Self) {
        let height = self.height;
        for (j, columns) in self.pairs.chunks_exact_mut(2 * height).enumerate() {
            let (first, second) = columns.split_at_mut(height);
            for ((first, second), from) in
                first.iter_mut().zip(second).zip(source.pairs.chunks_exact(2 * height))
            {
                let (left, right) = (from[j], from[height + j]);
                (*first, *second) = (left.firsts(right), left.seconds(right));
            }
        }
    }

    /// The number of rows, padding included.
    pub fn rows(&self) -> usize {
        2 * self.height
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    #[inline(always)]
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    #[inline(always)]
    pub fn pairs_mut(&mut self) -> &mut [Pair] {
        &mut self.pairs
    }

    /// Exchanges the entries of two matrices of one size, without copying them.
    #[inline(always)]
    pub fn swap_entries(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.pairs, &mut other.pairs);
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        Pair::values(&self.pairs)
    }

    #[inline(always)]
    pub fn values_mut(&mut self) -> &mut [f64] {
        Pair::values_mut(&mut self.pairs)
    }

    pub fn column(&self, j: usize) -> &[f64] {
        &self.values()[j * self.rows()..][..self.rows()]
    }

    pub fn column_mut(&mut self, j: usize) -> &mut [f64] {
        let rows = self.rows();
        &mut self.values_mut()[j * rows..][..rows]
    }

    /// Copies the upper triangle of the top left `size × size` blocks of 2 × 2 to the lower.
    #[inline(always)]
    pub(super) fn mirror(&mut self, size: usize) {
        let height = self.height;
        assert!(size <= height);
        let pairs = self.pairs[..2 * size * height].as_mut_ptr();
        // SAFETY: every pair is above `size` in one of the first `2 · size` columns.
        unsafe {
            let at = |pair: usize, column: usize| pairs.add(column * height + pair);
            for j in 0..size {
                for i in 0..j {
                    let (left, right) = (*at(i, 2 * j), *at(i, 2 * j + 1));
                    (*at(j, 2 * i), *at(j, 2 * i + 1)) = (left.firsts(right), left.seconds(right));
                }
                *at(j, 2 * j) = (*at(j, 2 * j)).firsts(*at(j, 2 * j + 1));
            }
        }
    }

    /// The sum of the squares in row `i`.
    pub fn row_norm_squared(&self, i: usize) -> f64 {
        self.values().iter().skip(i).step_by(self.rows()).map(|value| value * value).sum()
    }

    /// The dot product of row `i` with the same row of `other`.
    pub fn row_dot(&self, other: &Self, i: usize) -> f64 {
        (0..self.columns.min(other.columns)).map(|j| self[(i, j)] * other[(i, j)]).sum()
    }

    /// The largest sum of the magnitudes in a column.
    pub fn norm(&self) -> f64 {
        (0..self.columns).map(|j| self.column(j).iter().map(|entry| entry.abs()).sum()).fold(0.0, f64::max)
    }

    /// Subtracts `factor` times column `source` from the later column `target`.
    #[inline(always)]
    pub fn subtract_column(&mut self, target: usize, factor: f64, source: usize) {
        let height = self.height;
        let (before, after) = self.pairs.split_at_mut(target * height);
        for (entry, &value) in after[..height].iter_mut().zip(&before[source * height..][..height]) {
            *entry = *entry - value * Pair::splat(factor);
        }
    }

    /// Sets column `j` to `factor` times column `j` of `source`.
    #[inline(always)]
    pub fn set_scaled_column(&mut self, j: usize, factor: f64, source: &Self) {
        let height = self.height;
        let column = &source.pairs[j * height..][..height];
        for (entry, &value) in self.pairs[j * height..][..height].iter_mut().zip(column) {
            *entry = value * Pair::splat(factor);
        }
    }

    /// Sets this column vector to the diagonal of `a bᵀ`.
    #[inline(always)]
    pub fn set_row_products(&mut self, a: &Self, b: &Self) {
        let (height, columns) = (a.height, a.columns);
        let (a, b) = (&a.pairs[..height * columns], &b.pairs[..height * columns]);
        for (i, entry) in self.pairs[..height].iter_mut().enumerate() {
            *entry = (0..columns).fold(Pair::default(), |sum, j| sum + a[j * height + i] * b[j * height + i]);
        }
    }

    /// The diagonal of a square matrix.
    #[inline(always)]
    pub fn diagonal(&self) -> impl Iterator<Item = f64> {
        let size = self.columns;
        let values = &self.values()[..even(size) * size];
        (0..size).map(move |i| values[i * (even(size) + 1)])
    }

    /// Whether no entry (i, j) differs from `other`'s by more than `tolerance(i, j)`.
    pub fn is_near(&self, other: &Self, tolerance: impl Fn(usize, usize) -> f64) -> bool {
        let near = |i, j| (self[(i, j)] - other[(i, j)]).abs() <= tolerance(i, j);
        (0..self.columns).all(|j| (0..self.rows()).all(|i| near(i, j)))
    }
}

impl From<&Matrix> for Packed {
    fn from(matrix: &Matrix) -> Self {
        Self::padded(matrix, matrix.nrows(), matrix.ncols())
    }
}

impl Index<(usize, usize)> for Packed {
    type Output = f64;

    #[inline(always)]
    fn index(&self, (i, j): (usize, usize)) -> &f64 {
        &self.values()[j * self.rows() + i]
    }
}

impl IndexMut<(usize, usize)> for Packed {
    #[inline(always)]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut f64 {
        let rows = self.rows();
        &mut self.values_mut()[j * rows + i]
    }
}
