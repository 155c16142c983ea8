//! A matrix whose size the compiler knows, so that its loops unroll and a small one lives in registers.

use crate::linalg::packed::Packed;
use crate::linalg::pair::Pair;
use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

/// `COLUMNS` columns of `2 · HEIGHT` rows, laid out as a [`Packed`] of that height is.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Tile<const HEIGHT: usize, const COLUMNS: usize>([[Pair; HEIGHT]; COLUMNS]);

pub type Column<const HEIGHT: usize> = Tile<HEIGHT, 1>;

impl<const HEIGHT: usize, const COLUMNS: usize> Tile<HEIGHT, COLUMNS> {
    pub const ZERO: Self = Self([[Pair([0.0; 2]); HEIGHT]; COLUMNS]);

    /// The first `count` tiles that these pairs hold, side by side.
    #[inline(always)]
    pub fn several(pairs: &[Pair], count: usize) -> &[Self] {
        // SAFETY: a tile is just `HEIGHT · COLUMNS` pairs, and the slice has that many for each.
        unsafe { std::slice::from_raw_parts(pairs[..count * HEIGHT * COLUMNS].as_ptr().cast(), count) }
    }

    #[inline(always)]
    pub fn several_mut(packed: &mut Packed, count: usize) -> &mut [Self] {
        // SAFETY: as in `several`.
        unsafe {
            std::slice::from_raw_parts_mut(
                packed.pairs[..count * HEIGHT * COLUMNS].as_mut_ptr().cast(),
                count,
            )
        }
    }

    /// The first columns of a matrix of this height.
    #[inline(always)]
    pub fn of(packed: &Packed) -> &Self {
        &Self::several(&packed.pairs, 1)[0]
    }

    #[inline(always)]
    pub fn of_mut(packed: &mut Packed) -> &mut Self {
        &mut Self::several_mut(packed, 1)[0]
    }

    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> f64 {
        self.0[j][i / 2].0[i % 2]
    }

    #[inline(always)]
    pub fn column(&self, j: usize) -> Column<HEIGHT> {
        Tile([self.0[j]])
    }

    #[inline(always)]
    pub fn set_column(&mut self, j: usize, column: Column<HEIGHT>) {
        self.0[j] = column.0[0];
    }

    #[inline(always)]
    pub fn diagonal(&self) -> Column<HEIGHT> {
        let entry = |i: usize| if i < COLUMNS { self.at(i, i) } else { 0.0 };
        Tile([from_fn(|i| Pair([entry(2 * i), entry(2 * i + 1)]))])
    }

    /// The product with the column whose entry k is `right(k)`. Its sum runs in the order of
    /// [`Packed`]'s, so the two give the same bits.
    #[inline(always)]
    pub fn times(&self, right: impl Fn(usize) -> f64) -> Column<HEIGHT> {
        (1..COLUMNS).fold(self.column(0) * right(0), |sum, k| sum + self.column(k) * right(k))
    }

    /// Sets this to `left · right`, where entry (k, j) of the right factor is `right(k, j)`.
    #[inline(always)]
    pub fn set_product(&mut self, left: &Self, right: impl Fn(usize, usize) -> f64) {
        for j in 0..COLUMNS {
            self.set_column(j, left.times(|k| right(k, j)));
        }
    }

    /// Sets the upper triangle to that of `start + left · rightᵀ`.
    #[inline(always)]
    pub fn set_upper(&mut self, start: &Self, left: &Self, right: &Self) {
        unrolled::<COLUMNS>(
            #[inline(always)]
            |j| {
                for i in 0..j / 2 + 1 {
                    let term = |k: usize| left.0[k][i] * Pair::splat(right.at(j, k));
                    self.0[j][i] = start.0[j][i] + (1..COLUMNS).fold(term(0), |sum, k| sum + term(k));
                }
            },
        );
    }

    /// Sets the upper triangle to that of `start − left · rightᵀ`, or in place with no `start`.
    #[inline(always)]
    pub fn subtract_upper(&mut self, start: Option<&Self>, left: &Column<HEIGHT>, right: &Column<HEIGHT>) {
        unrolled::<COLUMNS>(
            #[inline(always)]
            |j| {
                for i in 0..j / 2 + 1 {
                    self.0[j][i] = start.unwrap_or(self).0[j][i] - left.0[0][i] * Pair::splat(right.at(j, 0));
                }
            },
        );
    }

    /// Copies the upper triangle to the lower.
    #[inline(always)]
    pub fn mirror(&mut self) {
        let pairs = &mut self.0;
        unrolled::<HEIGHT>(
            #[inline(always)]
            |j| {
                // With an odd number of columns, the last one's partner is padding.
                let partner = |pairs: &[[Pair; HEIGHT]], i: usize| {
                    pairs.get(2 * j + 1).map_or(Pair::default(), |column| column[i])
                };
                if 2 * j + 1 < COLUMNS {
                    pairs[2 * j][j] = pairs[2 * j][j].firsts(partner(pairs, j));
                }
                for i in 0..j {
                    let (left, right) = (pairs[2 * j][i], partner(pairs, i));
                    (pairs[2 * i][j], pairs[2 * i + 1][j]) = (left.firsts(right), left.seconds(right));
                }
            },
        );
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(Pair, Pair) -> Pair) -> Self {
        Self(from_fn(|j| from_fn(|i| combine(self.0[j][i], other.0[j][i]))))
    }
}

/// Calls `each` with 0, 1, … below `COUNT`, which is at most 8, as constants.
#[inline(always)]
fn unrolled<const COUNT: usize>(mut each: impl FnMut(usize)) {
    const { assert!(COUNT <= 8) };
    macro_rules! calls {
        ($($index:literal)*) => {$(if $index < COUNT { each($index) })*};
    }
    calls!(0 1 2 3 4 5 6 7);
}

impl<const HEIGHT: usize> Column<HEIGHT> {
    /// The dot product over the first `ROWS` entries. The others must be zero.
    #[inline(always)]
    pub fn dot<const ROWS: usize>(&self, other: &Self) -> f64 {
        let products = self.zip(*other, Pair::mul).0[0];
        let Pair([first, second]) = products[1..].iter().fold(products[0], |sum, &pair| sum + pair);
        if ROWS == 1 { first } else { first + second }
    }

    /// The product entry by entry.
    #[inline(always)]
    pub fn times_each(self, other: Self) -> Self {
        self.zip(other, Pair::mul)
    }
}

impl<const HEIGHT: usize> Add for Column<HEIGHT> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, Pair::add)
    }
}

impl<const HEIGHT: usize> Sub for Column<HEIGHT> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, Pair::sub)
    }
}

impl<const HEIGHT: usize> Mul<f64> for Column<HEIGHT> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.zip(Self([[Pair::splat(factor); HEIGHT]]), Pair::mul)
    }
}
