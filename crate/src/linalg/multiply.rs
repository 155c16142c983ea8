//! The matrix product, in tiles that stay in registers.

use super::packed::Packed;
use super::pair::Pair;

/// What the product is combined with.
#[derive(Clone, Copy)]
pub enum Start<'a> {
    Zero,
    AddTo(&'a Packed),
    SubtractFrom(&'a Packed),
}

/// The right-hand factor.
#[derive(Clone, Copy)]
pub enum Right<'a> {
    Plain(&'a Packed),
    Transposed(&'a Packed),
    /// Transposed, where the result is known to be symmetric: half is computed, half mirrored.
    Symmetric(&'a Packed),
}

/// The operands of one product, whose bounds have been checked.
struct Operands {
    out: *mut Pair,
    out_height: usize,
    start: Option<(*const Pair, f64)>,
    left: *const Pair,
    height: usize,
    inner: usize,
    right: *const f64,
    /// How far apart the right factor's entries are, down a column and along a row.
    right_steps: (usize, usize),
}

impl Packed {
    /// `self · other` in a new matrix.
    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::zeros(self.rows(), other.columns);
        product.assign_any(Start::Zero, self, Right::Plain(other));
        product
    }

    /// `self + left · right` in a new matrix.
    pub fn plus_product(&self, left: &Self, right: &Self) -> Self {
        let mut sum = Self::zeros(self.rows(), self.columns);
        sum.assign_any(Start::AddTo(self), left, Right::Plain(right));
        sum
    }

    /// Sets this matrix to `start ± left · right`. It may be larger than the product, which fills its top left corner.
    #[inline(never)]
    pub fn assign_any(&mut self, start: Start, left: &Self, right: Right) {
        let (height, inner) = (left.height, left.columns);
        let out_height = self.height;
        let (factor, columns, right_steps, right_size) = match right {
            Right::Plain(factor) => {
                let (rows, columns) = (factor.rows(), factor.columns);
                assert!(inner <= rows);
                (factor, columns, (1, rows), rows * columns)
            }
            Right::Transposed(factor) | Right::Symmetric(factor) => {
                let rows = factor.rows();
                (factor, self.columns.min(rows), (rows, 1), rows * inner)
            }
        };
        let symmetric = matches!(right, Right::Symmetric(_));
        assert!(height <= out_height && (!symmetric || columns == 2 * height));
        let operands = Operands {
            out: self.pairs[..out_height * columns].as_mut_ptr(),
            out_height,
            start: match start {
                Start::Zero => None,
                Start::AddTo(packed) => Some((packed.pairs[..height * columns].as_ptr(), 1.0)),
                Start::SubtractFrom(packed) => Some((packed.pairs[..height * columns].as_ptr(), -1.0)),
            },
            left: left.pairs[..height * inner].as_ptr(),
            height,
            inner,
            right: factor.values()[..right_size].as_ptr(),
            right_steps,
        };
        // SAFETY: the slices above span every entry that these sizes reach.
        unsafe {
            for j in 0..columns / 2 {
                operands.strip::<2>(if symmetric { j + 1 } else { height }, 2 * j);
            }
            if columns % 2 == 1 {
                operands.strip::<1>(height, columns - 1);
            }
        }
        if symmetric {
            self.mirror(height);
        }
    }
}

impl Operands {
    /// Computes `WIDTH` columns from column `j`, down to before pair `end`.
    #[inline(always)]
    unsafe fn strip<const WIDTH: usize>(&self, end: usize, j: usize) {
        let mut i = 0;
        // SAFETY: each tile ends at or above `end`, which is at most `height`.
        unsafe {
            while i + 4 <= end {
                self.tile::<4, WIDTH>(i, j);
                i += 4;
            }
            match end - i {
                3 => self.tile::<3, WIDTH>(i, j),
                2 => self.tile::<2, WIDTH>(i, j),
                1 => self.tile::<1, WIDTH>(i, j),
                _ => {}
            }
        }
    }

    #[inline(always)]
    unsafe fn tile<const HEIGHT: usize, const WIDTH: usize>(&self, i: usize, j: usize) {
        // −0 is the identity of addition, so the first sum folds away where the loop unrolls.
        let mut sums = [[Pair::splat(-0.0); HEIGHT]; WIDTH];
        // SAFETY: the caller keeps the tile within `height` and the number of columns.
        unsafe {
            for k in 0..self.inner {
                let left = self.left.add(k * self.height + i);
                let right = self.right.add(k * self.right_steps.0 + j * self.right_steps.1);
                for (c, column) in sums.iter_mut().enumerate() {
                    let factor = Pair::splat(*right.add(c * self.right_steps.1));
                    for (r, sum) in column.iter_mut().enumerate() {
                        *sum = *sum + *left.add(r) * factor;
                    }
                }
            }
            for (c, column) in sums.iter().enumerate() {
                for (r, &sum) in column.iter().enumerate() {
                    *self.out.add((j + c) * self.out_height + i + r) = match self.start {
                        Some((start, sign)) => {
                            *start.add((j + c) * self.height + i + r) + sum * Pair::splat(sign)
                        }
                        None => sum,
                    };
                }
            }
        }
    }
}
