//! Products of tiles that are too large for the registers, one patch of the result at a time.
//!
//! These run close to the processor's limit, and their shape follows what V8 makes of them. Each patch
//! is a small function, so that it has the registers to itself. Its loop is written out, with an exit
//! after every turn: without those, V8 loads everything first and spills it.

use super::tile::{Column, Part};
use crate::linalg::pair::Pair;
use std::array::from_fn;
use std::mem::MaybeUninit;

/// Enough for the largest tile.
pub(super) static ZEROS: [Pair; 128] = [Pair([0.0; 2]); 128];

/// The top left corners of a product's operands, whose columns have `HEIGHT` pairs.
#[derive(Clone, Copy)]
struct Corner<const HEIGHT: usize> {
    out: *mut Pair,
    start: *const Pair,
    left: *const Pair,
    right: *const f64,
    inner: usize,
}

/// Sets `out` to `start + left · rightᵀ`, or at least its upper triangle. It is square, but for a column of padding.
#[inline(never)]
pub(super) fn multiply<const HEIGHT: usize>(
    out: &mut [Column<HEIGHT>],
    start: Option<&[Column<HEIGHT>]>,
    (left, right): (&[Column<HEIGHT>], &[Column<HEIGHT>]),
    part: Part,
) {
    let columns = out.len();
    assert!(columns.div_ceil(2) == HEIGHT && !left.is_empty());
    let corner = Corner::<HEIGHT> {
        out: out.as_mut_ptr().cast(),
        start: start.map_or(ZEROS[..HEIGHT * columns].as_ptr(), |start| start[..columns].as_ptr().cast()),
        left: left.as_ptr().cast(),
        right: right[..left.len()].as_ptr().cast(),
        inner: left.len(),
    };
    // A patch has at most four pairs of two columns, so a tall matrix is taken in two bands.
    let upper_band = if HEIGHT <= 4 { HEIGHT } else { HEIGHT.div_ceil(2) };
    // SAFETY: the slices above span every entry that these sizes reach.
    unsafe {
        corner.band(0, upper_band, columns, part);
        corner.band(upper_band, HEIGHT - upper_band, columns, part);
        if columns % 2 == 1 {
            corner.column::<false>(columns - 1);
        }
    }
}

/// The product of these columns with a vector.
#[inline(always)]
pub(super) fn times<const HEIGHT: usize>(left: &[Column<HEIGHT>], right: &Column<HEIGHT>) -> Column<HEIGHT> {
    assert!((1..=2 * HEIGHT).contains(&left.len()));
    // Zeroing it would be a call.
    let (mut product, start) = (MaybeUninit::<Column<HEIGHT>>::uninit(), ZEROS[..HEIGHT].as_ptr());
    let (out, right) = (product.as_mut_ptr().cast(), right.pairs().as_ptr().cast());
    // SAFETY: the patches read no more than the two factors, and write the whole column.
    unsafe {
        Corner::<HEIGHT> { out, start, left: left.as_ptr().cast(), right, inner: left.len() }
            .column::<true>(0);
        product.assume_init()
    }
}

impl<const HEIGHT: usize> Corner<HEIGHT> {
    /// Computes `pairs` pairs from pair `top` down, in all columns but an odd last one.
    #[inline(always)]
    unsafe fn band(self, top: usize, pairs: usize, columns: usize, part: Part) {
        const { assert!(HEIGHT <= 8) };
        if pairs == 0 {
            return;
        }
        let mut first = 0;
        // SAFETY: the band ends at or above `HEIGHT`, and there are at least `2 · HEIGHT − 1` columns.
        unsafe {
            if part == Part::Symmetric {
                (1..pairs).for_each(|step| self.run_pairs(step, top, 2 * (top + step - 1), 1));
                first = 2 * (top + pairs - 1);
            }
            self.run_pairs(pairs, top, first, (columns - first) / 2);
        }
    }

    #[inline(always)]
    unsafe fn run_pairs(self, pairs: usize, i: usize, j: usize, count: usize) {
        // SAFETY: the caller stays within the result.
        unsafe {
            match pairs {
                1 => self.several::<1, 2, false>(i, j, count),
                2 => self.several::<2, 2, false>(i, j, count),
                3 => self.several::<3, 2, false>(i, j, count),
                _ => self.several::<4, 2, false>(i, j, count),
            }
        }
    }

    #[inline(always)]
    unsafe fn column<const IS_VECTOR: bool>(self, j: usize) {
        // SAFETY: the caller stays within the result. Eight sums and their terms would not fit in the registers.
        unsafe {
            if HEIGHT == 8 {
                self.several::<4, 1, IS_VECTOR>(0, j, 1);
                self.several::<4, 1, IS_VECTOR>(4, j, 1);
            } else {
                self.several::<HEIGHT, 1, IS_VECTOR>(0, j, 1);
            }
        }
    }

    /// Computes `count` patches side by side, from pair `i` of column `j`.
    #[inline(always)]
    unsafe fn several<const PAIRS: usize, const WIDTH: usize, const IS_VECTOR: bool>(
        self,
        i: usize,
        j: usize,
        count: usize,
    ) {
        // SAFETY: the caller stays within the result.
        unsafe {
            let (out, start) = (self.out.add(j * HEIGHT + i), self.start.add(j * HEIGHT + i));
            patches::<HEIGHT, PAIRS, WIDTH, IS_VECTOR>(
                out,
                start,
                self.left.add(i),
                self.right.add(j),
                self.inner,
                count,
            );
        }
    }
}

/// Takes a [`Corner`]'s fields one by one, so that they travel in registers. `right` is a row of a tile, or a vector.
#[inline(never)]
unsafe fn patches<const HEIGHT: usize, const PAIRS: usize, const WIDTH: usize, const IS_VECTOR: bool>(
    out: *mut Pair,
    start: *const Pair,
    left: *const Pair,
    right: *const f64,
    inner: usize,
    count: usize,
) {
    let step = if IS_VECTOR { 1 } else { 2 * HEIGHT };
    for j in (0..count).map(|patch| patch * WIDTH) {
        // SAFETY: the caller keeps the patches within the result, and `inner` is at least 1.
        unsafe {
            let (out, start) = (out.add(j * HEIGHT), start.add(j * HEIGHT));
            let mut sums: [[Pair; PAIRS]; WIDTH] = from_fn(|c| from_fn(|r| *start.add(c * HEIGHT + r)));
            let (mut left, mut right, mut turns_left) = (left, right.add(j), inner);
            macro_rules! turns {
            ($($k:literal)*) => {$(
                for (c, column) in sums.iter_mut().enumerate() {
                    let factor = Pair::splat(*right.add($k * step + c));
                    for (r, sum) in column.iter_mut().enumerate() {
                        *sum = *sum + *left.add($k * HEIGHT + r) * factor;
                    }
                }
                if turns_left == $k + 1 {
                    break;
                }
            )*};
        }
            loop {
                turns!(0 1 2 3 4);
                (left, right, turns_left) = (left.add(5 * HEIGHT), right.add(5 * step), turns_left - 5);
            }
            for (c, column) in sums.iter().enumerate() {
                for (r, &sum) in column.iter().enumerate() {
                    *out.add(c * HEIGHT + r) = sum;
                }
            }
        }
    }
}
