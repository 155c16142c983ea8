//! Products of vectors and of square matrices that lie column by column. Their loops unroll where a size is fixed.

use crate::linalg::Pair;

#[inline(always)]
pub(super) fn column(matrix: &[Pair], height: usize, j: usize) -> &[Pair] {
    &matrix[j * height..][..height]
}

#[inline(always)]
pub(super) fn column_mut(matrix: &mut [Pair], height: usize, j: usize) -> &mut [Pair] {
    &mut matrix[j * height..][..height]
}

#[inline(always)]
pub(super) fn entry(vector: &[Pair], i: usize) -> f64 {
    vector[i / 2].0[i % 2]
}

#[inline(always)]
pub(super) fn entry_mut(vector: &mut [Pair], i: usize) -> &mut f64 {
    &mut vector[i / 2].0[i % 2]
}

/// Entry (i, i).
#[inline(always)]
pub(super) fn diagonal(square: &[Pair], height: usize, i: usize) -> f64 {
    entry(square, i * (2 * height + 1))
}

#[inline(always)]
pub(super) fn set_multiple(target: &mut [Pair], factor: f64, source: &[Pair]) {
    target.iter_mut().zip(source).for_each(|(entry, &value)| *entry = value * Pair::splat(factor));
}

#[inline(always)]
pub(super) fn add_multiple(target: &mut [Pair], factor: f64, source: &[Pair]) {
    target.iter_mut().zip(source).for_each(|(entry, &value)| *entry = *entry + value * Pair::splat(factor));
}

#[inline(always)]
pub(super) fn dot(a: &[Pair], b: &[Pair]) -> f64 {
    // −0 is the identity of addition, so the first sum folds away where the loop unrolls.
    let Pair([first, second]) = a.iter().zip(b).fold(Pair::splat(-0.0), |sum, (&a, &b)| sum + a * b);
    first + second
}

/// `out = matrix · vector`, for the entries of the vector with their places.
#[inline(always)]
pub(super) fn combine(matrix: &[Pair], mut vector: impl Iterator<Item = (usize, f64)>, out: &mut [Pair]) {
    let height = out.len();
    let (first, weight) = vector.next().unwrap_or((0, 0.0));
    set_multiple(out, weight, column(matrix, height, first));
    while let Some((i, weight)) = vector.next() {
        let Some((j, other)) = vector.next() else {
            return add_multiple(out, weight, column(matrix, height, i));
        };
        for ((sum, &a), &b) in out.iter_mut().zip(column(matrix, height, i)).zip(column(matrix, height, j)) {
            *sum = *sum + (a * Pair::splat(weight) + b * Pair::splat(other));
        }
    }
}

/// `out = square · vector`
#[inline(always)]
pub(super) fn multiply(square: &[Pair], vector: &[Pair], out: &mut [Pair]) {
    let height = out.len();
    for (j, &Pair([first, second])) in vector.iter().enumerate() {
        let (left, right) = column(square, 2 * height, j).split_at(height);
        for ((sum, &a), &b) in out.iter_mut().zip(left).zip(right) {
            let term = a * Pair::splat(first) + b * Pair::splat(second);
            *sum = if j == 0 { term } else { *sum + term };
        }
    }
}

/// `square −= a bᵀ`
#[inline(always)]
pub(super) fn subtract_outer(square: &mut [Pair], a: &[Pair], b: &[Pair]) {
    for (j, &Pair([first, second])) in b.iter().enumerate() {
        let (left, right) = column_mut(square, 2 * a.len(), j).split_at_mut(a.len());
        for ((left, right), &a) in left.iter_mut().zip(right).zip(a) {
            (*left, *right) = (*left - a * Pair::splat(first), *right - a * Pair::splat(second));
        }
    }
}

/// Whether two covariances differ by no more than a `share` of those variances.
#[inline(always)]
pub(super) fn is_unchanged(now: &[Pair], before: &[Pair], share: f64, variances: &[Pair]) -> bool {
    let height = variances.len();
    let change =
        |i: usize, j: usize| (entry(now, 2 * height * j + i) - entry(before, 2 * height * j + i)).abs();
    let size = |i: usize| entry(variances, i).abs();
    (0..2 * height).all(|i| change(i, i) <= share * size(i))
        && (0..2 * height).all(|j| (0..j).all(|i| change(i, j) <= share * size(i).sqrt() * size(j).sqrt()))
}
