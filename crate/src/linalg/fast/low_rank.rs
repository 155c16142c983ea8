//! Adds a few outer products to a symmetric tile that is too large for the registers.
//!
//! With so few terms, the loads, stores and mirroring of a product would outweigh its arithmetic. Here each 2 × 2
//! block is read once, and written to both triangles at once.

use super::tile::Column;
use crate::linalg::pair::Pair;
use std::array::from_fn;

/// Sets `out` to `start + left · rightᵀ`, which must be symmetric.
#[inline(always)]
pub(super) fn add<const HEIGHT: usize>(
    out: &mut [Pair],
    start: &[Pair],
    left: &[Column<HEIGHT>],
    right: &[Column<HEIGHT>],
) {
    let (out, mut start) = (out[..2 * HEIGHT * HEIGHT].as_mut_ptr(), start[..2 * HEIGHT * HEIGHT].as_ptr());
    for (left, right) in left.chunks(3).zip(right[..left.len()].chunks(3)) {
        let factors = (left.as_ptr().cast(), right.as_ptr().cast());
        // SAFETY: both squares are whole, and both factors have that many columns.
        unsafe {
            match left.len() {
                1 => add_terms::<HEIGHT, 1>(out, start, factors),
                2 => add_terms::<HEIGHT, 2>(out, start, factors),
                _ => add_terms::<HEIGHT, 3>(out, start, factors),
            }
        }
        start = out;
    }
}

/// `start` may be `out` itself.
#[inline(never)]
unsafe fn add_terms<const HEIGHT: usize, const TERMS: usize>(
    out: *mut Pair,
    start: *const Pair,
    (left, right): (*const Pair, *const f64),
) {
    // SAFETY: every pair is one of `HEIGHT` in one of `2 · HEIGHT` columns, or in one of the factors' `TERMS`.
    unsafe {
        for j in 0..HEIGHT {
            let factors: [[Pair; 2]; TERMS] =
                from_fn(|k| from_fn(|c| Pair::splat(*right.add(2 * (k * HEIGHT + j) + c))));
            let (columns, rows, start) = (out.add(2 * j * HEIGHT), out.add(j), start.add(2 * j * HEIGHT));
            let mut i = 0;
            loop {
                let (mut first, mut second) = (*start.add(i), *start.add(HEIGHT + i));
                for (k, factor) in factors.iter().enumerate() {
                    let term = *left.add(k * HEIGHT + i);
                    (first, second) = (first + term * factor[0], second + term * factor[1]);
                }
                *columns.add(HEIGHT + i) = second;
                *rows.add(2 * i * HEIGHT) = first.firsts(second);
                if i == j {
                    break;
                }
                *columns.add(i) = first;
                *rows.add((2 * i + 1) * HEIGHT) = first.seconds(second);
                i += 1;
            }
        }
    }
}
