//! Products of packed matrices with 16 rows, the size of a navigation filter.
//!
//! These run close to the processor's limit, and their shape follows what V8 makes of them. Each tile
//! is a small function, so that it has the registers to itself. Its loop is written out, with an exit
//! after every turn: without those, V8 loads everything first and spills it.

use crate::linalg::multiply::{Right, Start};
use crate::linalg::packed::{ANY, Packed, even, fixed_or};
use crate::linalg::pair::Pair;
use std::array::from_fn;

/// Pairs in a column.
const HEIGHT: usize = 8;

static ZEROS: [Pair; 16 * HEIGHT] = [Pair([0.0; 2]); 16 * HEIGHT];

/// The top left corners of a product's operands.
#[derive(Clone, Copy)]
struct Corner {
    out: *mut Pair,
    start: *const Pair,
    left: *const Pair,
    right: *const f64,
    /// How far apart the right factor's entries are down a column. Along a row they are neighbours.
    right_step: usize,
    inner: usize,
}

impl Packed {
    /// [`assign_any`](Self::assign_any) for 16 or [`ANY`] rows, where `left` is zero from column `inner` on, and
    /// the result from column `columns` on. A plain right factor must be a single column.
    #[inline(always)]
    pub fn assign_padded<const ROWS: usize>(
        &mut self,
        start: Start,
        left: &Self,
        right: Right,
        (inner, columns): (usize, usize),
    ) {
        if ROWS == ANY {
            return self.assign_any(start, left, right);
        }
        let (factor, right_step) = match right {
            Right::Plain(column) => (column, 1),
            Right::Transposed(factor) | Right::Symmetric(factor) => (factor, factor.rows()),
        };
        assert!(ROWS == 2 * HEIGHT && inner > 0 && columns <= right_step.min(ROWS));
        let corner = Corner {
            out: self.pairs[..HEIGHT * columns].as_mut_ptr(),
            start: match start {
                Start::Zero => ZEROS.as_ptr(),
                Start::AddTo(packed) | Start::SubtractFrom(packed) => {
                    packed.pairs[..HEIGHT * columns].as_ptr()
                }
            },
            left: left.pairs[..HEIGHT * inner].as_ptr(),
            right: factor.values()[..right_step * inner].as_ptr(),
            right_step,
            inner,
        };
        let symmetric = matches!(right, Right::Symmetric(_));
        assert!(!symmetric || even(columns) == ROWS);
        // SAFETY: the slices above span every entry that these sizes reach.
        unsafe {
            match start {
                Start::SubtractFrom(_) => corner.product::<true>(columns, symmetric),
                _ => corner.product::<false>(columns, symmetric),
            }
        }
        if symmetric {
            self.mirror_sixteen();
        }
    }

    /// Sets this matrix to `start ± leftᵀ · right`, where both factors have `ROWS` rows.
    #[inline(always)]
    pub fn assign_dots<const ROWS: usize, const COLUMNS: usize>(
        &mut self,
        start: Start,
        left: &Self,
        right: &Self,
    ) {
        let count = fixed_or(COLUMNS, left.columns);
        let left = left.pairs[..count * ROWS / 2].chunks_exact(ROWS / 2);
        for (j, right) in right.pairs.chunks_exact(ROWS / 2).enumerate() {
            let from = j * even(count);
            for (i, (entry, left)) in
                self.values_mut()[from..][..count].iter_mut().zip(left.clone()).enumerate()
            {
                let Pair([first, second]) =
                    left.iter().zip(right).fold(Pair::splat(-0.0), |sum, (&a, &b)| sum + a * b);
                *entry = match start {
                    Start::Zero => first + second,
                    Start::AddTo(packed) => packed.values()[from + i] + (first + second),
                    Start::SubtractFrom(packed) => packed.values()[from + i] - (first + second),
                };
            }
        }
    }

    #[inline(never)]
    fn mirror_sixteen(&mut self) {
        self.mirror::<16>(HEIGHT);
    }
}

impl Corner {
    #[inline(always)]
    unsafe fn product<const SUBTRACT: bool>(self, columns: usize, upper_only: bool) {
        // SAFETY: the tiles stay within `HEIGHT` and `columns`, which for a triangle is 15 or 16.
        unsafe {
            for top in [0, HEIGHT / 2] {
                let mut j = 0;
                if upper_only {
                    self.run::<1, 2, SUBTRACT>(top, 2 * top, 1);
                    self.run::<2, 2, SUBTRACT>(top, 2 * top + 2, 1);
                    self.run::<3, 2, SUBTRACT>(top, 2 * top + 4, 1);
                    j = 2 * top + 6;
                }
                if j + 2 <= columns {
                    self.run::<4, 2, SUBTRACT>(top, j, (columns - j) / 2);
                }
            }
            if columns % 2 == 1 {
                self.run::<HEIGHT, 1, SUBTRACT>(0, columns - 1, 1);
            }
        }
    }

    /// Computes `count` tiles side by side, from pair `i` of column `j`.
    #[inline(always)]
    unsafe fn run<const PAIRS: usize, const WIDTH: usize, const SUBTRACT: bool>(
        self,
        i: usize,
        j: usize,
        count: usize,
    ) {
        // SAFETY: the caller stays within the result.
        unsafe {
            let (out, start) = (self.out.add(j * HEIGHT + i), self.start.add(j * HEIGHT + i));
            let (left, right) = (self.left.add(i), self.right.add(j));
            tiles::<PAIRS, WIDTH, SUBTRACT>(out, start, left, right, self.right_step, self.inner, count);
        }
    }
}

/// Takes a [`Corner`]'s fields one by one, so that they travel in registers.
#[inline(never)]
unsafe fn tiles<const PAIRS: usize, const WIDTH: usize, const SUBTRACT: bool>(
    out: *mut Pair,
    start: *const Pair,
    left: *const Pair,
    right: *const f64,
    right_step: usize,
    inner: usize,
    count: usize,
) {
    for j in (0..count).map(|tile| tile * WIDTH) {
        // SAFETY: the caller keeps the tiles within the result, and `inner` is at least 1.
        unsafe {
            let (out, start) = (out.add(j * HEIGHT), start.add(j * HEIGHT));
            let (mut left, mut right, mut turns_left) = (left, right.add(j), inner);
            let mut sums: [[Pair; PAIRS]; WIDTH] = from_fn(|c| from_fn(|r| *start.add(c * HEIGHT + r)));
            macro_rules! turns {
                ($($k:literal)*) => {$(
                    for (c, column) in sums.iter_mut().enumerate() {
                        let factor = Pair::splat(*right.add(c));
                        for (r, sum) in column.iter_mut().enumerate() {
                            let term = *left.add($k * HEIGHT + r) * factor;
                            *sum = if SUBTRACT { *sum - term } else { *sum + term };
                        }
                    }
                    if turns_left == $k + 1 {
                        break;
                    }
                    right = right.add(right_step);
                )*};
            }
            loop {
                turns!(0 1 2 3);
                (left, turns_left) = (left.add(4 * HEIGHT), turns_left - 4);
            }
            for (c, column) in sums.iter().enumerate() {
                for (r, &sum) in column.iter().enumerate() {
                    *out.add(c * HEIGHT + r) = sum;
                }
            }
        }
    }
}
