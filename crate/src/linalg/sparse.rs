//! A matrix that is mostly zeros, as a factor of products. Its sums run in the order of the dense ones.

use super::pair::Pair;
use super::panel::Panel;

/// Up to this share of entries that are not zero, a product is quicker in the sparse form.
const DENSEST: f64 = 0.4;

/// Each row's entries that are not zero, with their columns.
#[derive(Clone, Debug)]
pub struct Sparse {
    rows: Vec<Vec<(usize, f64)>>,
}

impl Sparse {
    /// The first `rows` rows of `matrix`, if enough of them is zero.
    pub fn of(matrix: &Panel, rows: usize) -> Option<Self> {
        let row =
            |i| (0..matrix.columns).map(|j| (j, matrix[(i, j)])).filter(|entry| entry.1 != 0.0).collect();
        let rows: Vec<Vec<_>> = (0..rows).map(row).collect();
        let entries: usize = rows.iter().map(Vec::len).sum();
        (entries as f64 <= DENSEST * (rows.len() * matrix.columns) as f64).then_some(Self { rows })
    }

    /// Sets `out` to `left · selfᵀ`.
    pub fn transposed_times(&self, left: &Panel, out: &mut Panel) {
        self.columns(None, left, out);
    }

    /// Sets `out` to `start + self · middle · selfᵀ`, where `start` and `middle` are symmetric.
    pub fn congruence(&self, start: &Panel, middle: &Panel, scratch: &mut Panel, out: &mut Panel) {
        self.columns(None, middle, out);
        scratch.set_transposed(out);
        self.columns(Some(start), scratch, out);
        out.mirror::<{ super::ANY }>(out.height);
    }

    /// `left · selfᵀ`, or the upper triangle of its sum with `symmetric`.
    #[inline(never)]
    fn columns(&self, symmetric: Option<&Panel>, left: &Panel, out: &mut Panel) {
        let height = left.height;
        for (j, (row, column)) in self.rows.iter().zip(out.pairs.chunks_exact_mut(height)).enumerate() {
            let end = if symmetric.is_some() { j / 2 + 1 } else { height };
            let mut i = 0;
            while i < end {
                let (left, column) = (&left.pairs[i..], &mut column[i..]);
                i += match height - i {
                    1 => combine::<1>(row, left, height, column),
                    2 | 3 => combine::<2>(row, left, height, column),
                    8.. if end - i > 4 => combine::<8>(row, left, height, column),
                    _ => combine::<4>(row, left, height, column),
                };
            }
            if let Some(start) = symmetric {
                for (entry, &value) in column[..end].iter_mut().zip(&start.pairs[j * height..]) {
                    *entry = value + *entry;
                }
            }
        }
    }
}

/// Sets the first `HEIGHT` pairs of `out` to the sum of the columns of `left` that `weights` names.
#[inline(always)]
fn combine<const HEIGHT: usize>(
    weights: &[(usize, f64)],
    left: &[Pair],
    stride: usize,
    out: &mut [Pair],
) -> usize {
    let mut sums = [Pair::default(); HEIGHT];
    for &(k, weight) in weights {
        for (sum, &entry) in sums.iter_mut().zip(&left[k * stride..][..HEIGHT]) {
            *sum = *sum + entry * Pair::splat(weight);
        }
    }
    out[..HEIGHT].copy_from_slice(&sums);
    HEIGHT
}
