//! A matrix small enough to live in registers. Its sums run in the order of [`Packed`]'s, so the two
//! give the same bits.

use crate::linalg::packed::Packed;
use crate::linalg::pair::Pair;
use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

/// `COLUMNS` columns of `2 · HEIGHT` rows.
#[derive(Clone, Copy)]
pub struct Tile<const HEIGHT: usize, const COLUMNS: usize>([[Pair; HEIGHT]; COLUMNS]);

impl<const HEIGHT: usize, const COLUMNS: usize> Tile<HEIGHT, COLUMNS> {
    #[inline(always)]
    pub fn from_fn(entry: impl Fn(usize, usize) -> f64) -> Self {
        Self(from_fn(|j| from_fn(|i| Pair([entry(2 * i, j), entry(2 * i + 1, j)]))))
    }

    #[inline(always)]
    pub fn load(packed: &Packed) -> Self {
        let pairs = &packed.pairs[..HEIGHT * COLUMNS];
        Self(from_fn(|j| from_fn(|i| pairs[j * HEIGHT + i])))
    }

    #[inline(always)]
    pub fn store(self, packed: &mut Packed) {
        packed.pairs[..HEIGHT * COLUMNS].copy_from_slice(self.0.as_flattened());
    }

    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> f64 {
        self.0[j][i / 2].0[i % 2]
    }

    #[inline(always)]
    pub fn column(&self, j: usize) -> Tile<HEIGHT, 1> {
        Tile([self.0[j]])
    }

    #[inline(always)]
    pub fn set_column(&mut self, j: usize, column: Tile<HEIGHT, 1>) {
        self.0[j] = column.0[0];
    }

    /// The product with the matrix whose entry (k, j) is `right(k, j)`.
    #[inline(always)]
    pub fn times<const WIDTH: usize>(&self, right: impl Fn(usize, usize) -> f64) -> Tile<HEIGHT, WIDTH> {
        let mut sums = [[Pair::splat(-0.0); HEIGHT]; WIDTH];
        for (j, sums) in sums.iter_mut().enumerate() {
            for (k, column) in self.0.iter().enumerate() {
                for (sum, &entry) in sums.iter_mut().zip(column) {
                    *sum = *sum + entry * Pair::splat(right(k, j));
                }
            }
        }
        Tile(sums)
    }

    /// The upper triangle, mirrored. What only the lower one needed is then never computed.
    #[inline(always)]
    pub fn symmetric(mut self) -> Self {
        let pairs = &mut self.0;
        for j in 0..HEIGHT {
            pairs[2 * j][j] = pairs[2 * j][j].firsts(pairs[2 * j + 1][j]);
            for i in 0..j {
                let (left, right) = (pairs[2 * j][i], pairs[2 * j + 1][i]);
                (pairs[2 * i][j], pairs[2 * i + 1][j]) = (left.firsts(right), left.seconds(right));
            }
        }
        self
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(Pair, Pair) -> Pair) -> Self {
        for (entry, &value) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *entry = combine(*entry, value);
        }
        self
    }
}

impl<const HEIGHT: usize, const COLUMNS: usize> Add for Tile<HEIGHT, COLUMNS> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, Pair::add)
    }
}

impl<const HEIGHT: usize, const COLUMNS: usize> Sub for Tile<HEIGHT, COLUMNS> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, Pair::sub)
    }
}

impl<const HEIGHT: usize, const COLUMNS: usize> Mul<f64> for Tile<HEIGHT, COLUMNS> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.zip(Self([[Pair::splat(factor); HEIGHT]; COLUMNS]), Pair::mul)
    }
}
