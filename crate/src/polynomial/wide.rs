//! Dense matrices of [`Double`]s, with the few operations that a design needs.

use super::Double;
use crate::Matrix;
use std::ops::{Add, Index, IndexMut, Mul, Neg, Range, Sub};

/// The share of a variance below which Cholesky elimination counts it as explained.
const SINGULAR_SHARE: f64 = 1e-27;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Wide {
    rows: usize,
    columns: usize,
    /// Row by row.
    entries: Vec<Double>,
}

/// `sum += factor · terms`, as far as both reach.
#[inline(never)]
pub(super) fn add_multiple(sum: &mut [Double], factor: Double, terms: &[Double]) {
    if !factor.is_zero() {
        sum.iter_mut().zip(terms).for_each(|(sum, &term)| *sum += factor * term);
    }
}

impl Wide {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: vec![Double::ZERO; rows * columns] }
    }

    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, &|i, j| if i == j { Double::ONE } else { Double::ZERO })
    }

    #[inline(never)]
    pub fn from_fn(rows: usize, columns: usize, entry: &dyn Fn(usize, usize) -> Double) -> Self {
        let entries = (0..rows * columns).map(|at| entry(at / columns, at % columns)).collect();
        Self { rows, columns, entries }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn row(&self, row: usize) -> &[Double] {
        &self.entries[row * self.columns..][..self.columns]
    }

    #[inline(never)]
    pub fn rounded(&self) -> Matrix {
        Matrix::from_fn(self.rows, self.columns, |i, j| self[(i, j)].value())
    }

    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.rows).map(|i| self[(i, i)].value()).collect()
    }

    /// The standard deviations of a covariance.
    pub fn deviations(&self) -> Vec<f64> {
        self.diagonal().iter().map(|variance| variance.max(0.0).sqrt()).collect()
    }

    pub fn is_zero(&self) -> bool {
        self.entries.iter().all(|entry| entry.is_zero())
    }

    pub fn is_finite(&self) -> bool {
        self.entries.iter().all(|entry| entry.value().is_finite())
    }

    /// Whether every entry is at most `bound(row, column)` in size. NaN is not.
    pub fn is_within(&self, bound: &dyn Fn(usize, usize) -> f64) -> bool {
        (0..self.rows).all(|i| (0..self.columns).all(|j| self[(i, j)].value().abs() <= bound(i, j)))
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, &|i, j| self[(j, i)])
    }

    pub fn scaled(&self, factor: Double) -> Self {
        Self::from_fn(self.rows, self.columns, &|i, j| self[(i, j)] * factor)
    }

    pub fn block(&self, rows: Range<usize>, columns: Range<usize>) -> Self {
        Self::from_fn(rows.len(), columns.len(), &|i, j| self[(rows.start + i, columns.start + j)])
    }

    #[inline(never)]
    pub fn set_block(&mut self, row: usize, column: usize, block: &Self) {
        for i in 0..block.rows {
            self.entries[(row + i) * self.columns + column..][..block.columns].copy_from_slice(block.row(i));
        }
    }

    /// `[self, right]`
    pub fn beside(&self, right: &Self) -> Self {
        let mut joined = Self::zeros(self.rows, self.columns + right.columns);
        joined.set_block(0, 0, self);
        joined.set_block(0, self.columns, right);
        joined
    }

    /// `[self; below]`
    pub fn above(&self, below: &Self) -> Self {
        let entries = [&self.entries[..], &below.entries[..]].concat();
        Self { rows: self.rows + below.rows, columns: self.columns, entries }
    }

    /// `[self, 0; 0, next]`
    pub fn then_diagonally(&self, next: &Self) -> Self {
        let top = self.beside(&Self::zeros(self.rows, next.columns));
        top.above(&Self::zeros(next.rows, self.columns).beside(next))
    }

    /// `self += a b`
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        self.accumulate(a, b, false);
    }

    /// `self −= a b`
    pub fn subtract_product(&mut self, a: &Self, b: &Self) {
        self.accumulate(a, b, true);
    }

    #[inline(never)]
    fn accumulate(&mut self, a: &Self, b: &Self, negate: bool) {
        debug_assert_eq!((self.rows, a.columns, self.columns), (a.rows, b.rows, b.columns));
        for i in 0..a.rows {
            let sum = &mut self.entries[i * b.columns..][..b.columns];
            for (k, &factor) in a.row(i).iter().enumerate() {
                add_multiple(sum, if negate { -factor } else { factor }, b.row(k));
            }
        }
    }

    /// `self · covariance · selfᵀ`
    pub fn spread(&self, covariance: &Self) -> Self {
        &(self * covariance) * &self.transposed()
    }

    /// `self` to a power, by squaring.
    pub fn power(&self, exponent: usize) -> Self {
        if exponent == 0 {
            return Self::identity(self.rows);
        }
        let half = self.power(exponent / 2);
        let even = &half * &half;
        if exponent.is_multiple_of(2) { even } else { &even * self }
    }

    /// The lower Cholesky factor, if the matrix is positive definite.
    pub fn cholesky(&self) -> Option<Self> {
        let mut root = Self::zeros(self.rows, self.rows);
        for i in 0..self.rows {
            for j in 0..=i {
                let rest = (0..j).fold(self[(i, j)], |rest, k| rest - root[(i, k)] * root[(j, k)]);
                root[(i, j)] = if j < i {
                    rest / root[(j, j)]
                } else {
                    (rest.value() > SINGULAR_SHARE * self[(i, i)].value().abs()).then(|| rest.sqrt())?
                };
            }
        }
        Some(root)
    }

    /// `self⁻¹ right`, for a lower triangular `self`.
    pub fn substitute(&self, right: &Self) -> Self {
        let (mut solution, width) = (right.clone(), right.columns);
        for i in 0..self.rows {
            let (known, rest) = solution.entries.split_at_mut(i * width);
            let row = &mut rest[..width];
            for k in 0..i {
                add_multiple(row, -self[(i, k)], &known[k * width..]);
            }
            let scale = Double::ONE / self[(i, i)];
            row.iter_mut().for_each(|entry| *entry = *entry * scale);
        }
        solution
    }

    /// The inverse of a positive definite matrix.
    pub fn precision(&self) -> Option<Self> {
        let whitener = self.cholesky()?.substitute(&Self::identity(self.rows));
        Some(&whitener.transposed() * &whitener)
    }

    /// The inverse, by Gauss–Jordan elimination with row pivoting.
    pub fn inverse(&self) -> Option<Self> {
        let n = self.rows;
        let start = self.beside(&Self::identity(n));
        let mut rows: Vec<_> = (0..n).map(|i| start.row(i).to_vec()).collect();
        for k in 0..n {
            let size = |i: &usize| rows[*i][k].value().abs();
            let pivot = (k..n).max_by(|a, b| size(a).total_cmp(&size(b))).filter(|i| size(i) > 0.0)?;
            rows.swap(k, pivot);
            let unit: Vec<_> = rows[k].iter().map(|&entry| entry / rows[k][k]).collect();
            for row in &mut rows {
                let factor = -row[k];
                add_multiple(row, factor, &unit);
            }
            rows[k] = unit;
        }
        Some(Self::from_fn(n, n, &|i, j| rows[i][n + j])).filter(Self::is_finite)
    }
}

impl From<&Matrix> for Wide {
    fn from(matrix: &Matrix) -> Self {
        Self::from_fn(matrix.nrows(), matrix.ncols(), &|i, j| matrix[(i, j)].into())
    }
}

impl Index<(usize, usize)> for Wide {
    type Output = Double;
    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &Double {
        &self.entries[row * self.columns + column]
    }
}

impl IndexMut<(usize, usize)> for Wide {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Double {
        &mut self.entries[row * self.columns + column]
    }
}

impl Mul for &Wide {
    type Output = Wide;
    #[inline(never)]
    fn mul(self, other: Self) -> Wide {
        let mut product = Wide::zeros(self.rows, other.columns);
        product.add_product(self, other);
        product
    }
}

impl Add for &Wide {
    type Output = Wide;
    fn add(self, other: Self) -> Wide {
        Wide::from_fn(self.rows, self.columns, &|i, j| self[(i, j)] + other[(i, j)])
    }
}

impl Sub for &Wide {
    type Output = Wide;
    fn sub(self, other: Self) -> Wide {
        Wide::from_fn(self.rows, self.columns, &|i, j| self[(i, j)] - other[(i, j)])
    }
}

impl Neg for &Wide {
    type Output = Wide;
    fn neg(self) -> Wide {
        Wide::from_fn(self.rows, self.columns, &|i, j| -self[(i, j)])
    }
}
