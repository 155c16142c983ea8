//! A matrix whose height the compiler knows, so that its loops unroll and a small one lives in registers.

use super::{low_rank, patches};
use crate::linalg::packed::Packed;
use crate::linalg::pair::Pair;
use std::array::from_fn;
use std::ops::{Add, Mul, Neg, Sub};

/// `COLUMNS` columns of `2 · HEIGHT` rows, laid out as a [`Packed`] of that height is. A square one that is not
/// small also serves the odd size below its own, so its methods take the true size `n`. The padding stays zero.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Tile<const HEIGHT: usize, const COLUMNS: usize>([[Pair; HEIGHT]; COLUMNS]);

pub type Column<const HEIGHT: usize> = Tile<HEIGHT, 1>;

/// How much of a product has to be computed.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Whole,
    /// The upper triangle, which is then mirrored.
    Symmetric,
}

impl<const HEIGHT: usize, const COLUMNS: usize> Tile<HEIGHT, COLUMNS> {
    pub const ZERO: Self = Self([[Pair([0.0; 2]); HEIGHT]; COLUMNS]);
    /// Whether its products are written out in full, on values that can stay in registers.
    pub const IS_SMALL: bool = HEIGHT <= 2;

    /// `n`, in a form that tells the compiler all that follows from the type.
    #[inline(always)]
    pub fn size(n: usize) -> usize {
        if Self::IS_SMALL || n >= COLUMNS { COLUMNS } else { COLUMNS - 1 }
    }

    /// The first `count` tiles that these pairs hold, side by side.
    #[inline(always)]
    pub fn several(pairs: &[Pair], count: usize) -> &[Self] {
        // SAFETY: a tile is just `HEIGHT · COLUMNS` pairs, and the slice has that many for each.
        unsafe { std::slice::from_raw_parts(pairs[..count * HEIGHT * COLUMNS].as_ptr().cast(), count) }
    }

    #[inline(always)]
    pub fn several_mut(pairs: &mut [Pair], count: usize) -> &mut [Self] {
        // SAFETY: as in `several`.
        unsafe {
            std::slice::from_raw_parts_mut(pairs[..count * HEIGHT * COLUMNS].as_mut_ptr().cast(), count)
        }
    }

    /// The first columns of a matrix of this height.
    #[inline(always)]
    pub fn of(packed: &Packed) -> &Self {
        &Self::several(&packed.pairs, 1)[0]
    }

    #[inline(always)]
    pub fn of_mut(packed: &mut Packed) -> &mut Self {
        &mut Self::several_mut(&mut packed.pairs, 1)[0]
    }

    #[inline(always)]
    pub fn pairs(&self) -> &[Pair] {
        self.0.as_flattened()
    }

    #[inline(always)]
    fn columns(&self, n: usize) -> &[Column<HEIGHT>] {
        Column::several(self.pairs(), n)
    }

    #[inline(always)]
    pub fn at(&self, i: usize, j: usize) -> f64 {
        Pair::values(&self.0[j])[i]
    }

    #[inline(always)]
    fn column(&self, j: usize) -> Column<HEIGHT> {
        Tile([self.0[j]])
    }

    #[inline(always)]
    pub fn diagonal(&self) -> Column<HEIGHT> {
        let second = |i: usize| self.0.get(2 * i + 1).map_or(Pair::default(), |column| column[i]);
        Tile([from_fn(|i| self.0[2 * i][i].first_and_second(second(i)))])
    }

    /// Its sum runs in the order of [`Packed`]'s, so the two give the same bits.
    #[inline(always)]
    pub fn times(&self, right: &Column<HEIGHT>, n: usize) -> Column<HEIGHT> {
        if HEIGHT > 4 {
            return patches::times(self.columns(n), right);
        }
        (1..n).fold(self.column(0) * right.at(0, 0), |sum, k| sum + self.column(k) * right.at(k, 0))
    }

    /// The diagonal of `self · otherᵀ`.
    #[inline(always)]
    pub fn row_products(&self, other: &Self, n: usize) -> Column<HEIGHT> {
        (1..n).fold(self.column(0) * other.column(0), |sum, k| sum + self.column(k) * other.column(k))
    }

    /// Sets this to `start + left · rightᵀ`.
    #[inline(always)]
    pub fn set_product(&mut self, start: Option<&Self>, left: &Self, right: &Self, n: usize, part: Part) {
        if !Self::IS_SMALL {
            return self.set_by_patches(start, (left.columns(n), right.columns(n)), n, part);
        }
        self.update(
            part,
            #[inline(always)]
            |_, i, j| {
                let term = |k: usize| left.0[k][i] * Pair::splat(right.at(j, k));
                // Two half sums wait less for each other than one long one.
                let half =
                    |from: usize| if from + 1 < COLUMNS { term(from) + term(from + 1) } else { term(from) };
                let sum = if COLUMNS > 2 { half(0) + half(2) } else { half(0) };
                start.map_or(sum, |start| start.0[j][i] + sum)
            },
        );
        self.complete(part);
    }

    /// Sets this to `start + outer · middle · outerᵀ`, where `start` and `middle` are symmetric.
    #[inline(always)]
    pub fn set_congruence(&mut self, start: &Self, outer: &Self, middle: &Self, room: &mut Self, n: usize) {
        if COLUMNS == 1 {
            // Scalars commute, so only one product has to wait for `middle`.
            self.0[0] = (start.column(0) + outer.column(0) * outer.column(0) * middle.column(0)).0[0];
        } else {
            room.set_product(None, outer, middle, n, Part::Whole);
            self.set_product(Some(start), room, outer, n, Part::Symmetric);
        }
    }

    /// [`set_product`](Self::set_product) for factors with a few columns, and at least one.
    #[inline(always)]
    pub fn set_outer_sum(
        &mut self,
        start: Option<&Self>,
        left: &[Column<HEIGHT>],
        right: &[Column<HEIGHT>],
        n: usize,
        part: Part,
    ) {
        if Self::IS_SMALL {
            for (k, (left, right)) in left.iter().zip(right).enumerate() {
                self.update(
                    part,
                    #[inline(always)]
                    |sum, i, j| {
                        let term = left.0[0][i] * Pair::splat(right.at(j, 0));
                        if k > 0 { sum + term } else { start.map_or(term, |start| start.0[j][i] + term) }
                    },
                );
            }
            self.complete(part);
        } else if part == Part::Symmetric {
            low_rank::add(self.0.as_flattened_mut(), start.map_or(&patches::ZEROS, Self::pairs), left, right);
        } else {
            self.set_by_patches(start, (left, right), n, part);
        }
    }

    #[inline(always)]
    fn set_by_patches(
        &mut self,
        start: Option<&Self>,
        factors: (&[Column<HEIGHT>], &[Column<HEIGHT>]),
        n: usize,
        part: Part,
    ) {
        let out = Column::several_mut(self.0.as_flattened_mut(), n);
        patches::multiply(out, start.map(|start| start.columns(n)), factors, part);
        self.complete(part);
    }

    /// Replaces pair `i` of column `j` by `entry(pair, i, j)`, all over that part of a small tile.
    #[inline(always)]
    fn update(&mut self, part: Part, entry: impl Fn(Pair, usize, usize) -> Pair) {
        for j in 0..COLUMNS {
            for i in 0..HEIGHT {
                if part == Part::Whole || 2 * i <= j {
                    self.0[j][i] = entry(self.0[j][i], i, j);
                }
            }
        }
    }

    #[inline(always)]
    fn complete(&mut self, part: Part) {
        match part {
            Part::Whole => {}
            Part::Symmetric if Self::IS_SMALL => self.mirror(),
            Part::Symmetric => self.mirror_apart(),
        }
    }

    #[inline(never)]
    fn mirror_apart(&mut self) {
        self.mirror();
    }

    /// Copies the upper triangle to the lower.
    #[inline(always)]
    fn mirror(&mut self) {
        for j in 0..HEIGHT {
            if 2 * j + 1 < COLUMNS {
                self.0[2 * j][j] = self.0[2 * j][j].firsts(self.0[2 * j + 1][j]);
            }
            for i in 0..j {
                [self.0[2 * i][j], self.0[2 * i + 1][j]] = self.transposed_block(i, j);
            }
        }
    }

    /// The transpose of the 2 × 2 block at pair `i` of columns `2j` and `2j + 1`, as two columns.
    #[inline(always)]
    fn transposed_block(&self, i: usize, j: usize) -> [Pair; 2] {
        let (left, right) =
            (self.0[2 * j][i], self.0.get(2 * j + 1).map_or(Pair::default(), |column| column[i]));
        [left.firsts(right), left.seconds(right)]
    }

    #[inline(always)]
    pub fn set_transposed(&mut self, source: &Self) {
        for (j, column) in self.0.iter_mut().enumerate() {
            *column = from_fn(|i| source.transposed_block(j / 2, i)[j % 2]);
        }
    }

    #[inline(always)]
    pub fn negate(&mut self) {
        self.0.as_flattened_mut().iter_mut().for_each(|pair| *pair = -*pair);
    }
}

impl<const HEIGHT: usize> Column<HEIGHT> {
    /// From its first entries. The others are zero.
    #[inline(always)]
    pub fn from_entries(count: usize, entry: impl Fn(usize) -> f64) -> Self {
        let mut column = Self::ZERO;
        for i in 0..count {
            column.0[0][i / 2].0[i % 2] = entry(i);
        }
        column
    }

    /// The dot product, in both halves of a pair. Entries from `ROWS` on must be zero.
    #[inline(always)]
    pub fn dot<const ROWS: usize>(&self, other: &Self) -> Pair {
        let products = (*self * *other).0[0];
        let sum = products[1..].iter().fold(products[0], |sum, &pair| sum + pair);
        if ROWS == 1 { sum.firsts(sum) } else { sum + sum.swapped() }
    }

    /// False also where either has a NaN.
    #[inline(always)]
    pub fn is_at_most(&self, other: &Self) -> bool {
        self.zip(*other, Pair::mask_at_most).0[0]
            .into_iter()
            .reduce(Pair::masked)
            .is_some_and(Pair::is_all_set)
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(Pair, Pair) -> Pair) -> Self {
        Self([from_fn(|i| combine(self.0[0][i], other.0[0][i]))])
    }
}

impl<const HEIGHT: usize> Neg for Column<HEIGHT> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self([self.0[0].map(Pair::neg)])
    }
}

/// Arithmetic entry by entry.
macro_rules! operators {
    ($($operator:ident<$other:ty>::$name:ident($value:ident => $column:expr);)*) => {$(
        impl<const HEIGHT: usize> $operator<$other> for Column<HEIGHT> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, $value: $other) -> Self {
                self.zip($column, Pair::$name)
            }
        }
    )*};
}

operators! {
    Add<Self>::add(other => other);
    Sub<Self>::sub(other => other);
    Mul<Self>::mul(other => other);
    Mul<Pair>::mul(factor => Self([[factor; HEIGHT]]));
    Mul<f64>::mul(factor => Self([[Pair::splat(factor); HEIGHT]]));
}
