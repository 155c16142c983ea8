//! A matrix that is mostly zeros, as a factor of products.

use crate::linalg::packed::Packed;
use crate::linalg::pair::Pair;

/// Up to this share of entries that are not zero, a product is quicker in the sparse form.
const DENSEST: f64 = 0.4;

/// Each row's entries that are not zero, with their columns.
#[derive(Clone, Debug)]
pub struct Sparse {
    rows: Vec<Vec<(usize, f64)>>,
}

impl Sparse {
    /// The first `rows` rows of `matrix`, if enough of them is zero.
    pub fn of(matrix: &Packed, rows: usize) -> Option<Self> {
        let row =
            |i| (0..matrix.columns).map(|j| (j, matrix[(i, j)])).filter(|entry| entry.1 != 0.0).collect();
        let rows: Vec<Vec<_>> = (0..rows).map(row).collect();
        let entries: usize = rows.iter().map(Vec::len).sum();
        (entries as f64 <= DENSEST * (rows.len() * matrix.columns) as f64).then_some(Self { rows })
    }

    /// Sets `out` to `left · selfᵀ`.
    pub fn transposed_times(&self, left: &Packed, out: &mut Packed) {
        self.columns(None, left, out);
    }

    /// Sets `out` to `start + self · middle · selfᵀ`, where `start` and `middle` are symmetric.
    pub fn congruence(&self, start: &Packed, middle: &Packed, scratch: &mut Packed, out: &mut Packed) {
        self.columns(None, middle, out);
        scratch.set_transposed(out);
        self.columns(Some(start), scratch, out);
        out.mirror(out.height);
    }

    /// `left · selfᵀ`, or at least the upper triangle of its sum with `symmetric`.
    #[inline(never)]
    fn columns(&self, symmetric: Option<&Packed>, left: &Packed, out: &mut Packed) {
        let mut i = 0;
        while i < left.height {
            i += match left.height - i {
                1 => self.band::<1>(i, symmetric, left, out),
                2..4 => self.band::<2>(i, symmetric, left, out),
                4..8 => self.band::<4>(i, symmetric, left, out),
                _ => self.band::<8>(i, symmetric, left, out),
            };
        }
    }

    /// Computes `PAIRS` pairs of every column, from pair `i` down, and gives their number.
    #[inline(always)]
    fn band<const PAIRS: usize>(
        &self,
        i: usize,
        symmetric: Option<&Packed>,
        left: &Packed,
        out: &mut Packed,
    ) -> usize {
        let height = left.height;
        let (left, out) = (&left.pairs[i..], &mut out.pairs[i..]);
        let first = if symmetric.is_some() { 2 * i } else { 0 };
        for (j, row) in self.rows.iter().enumerate().skip(first) {
            let mut sums = [Pair::default(); PAIRS];
            if let Some(start) = symmetric {
                sums.copy_from_slice(&start.pairs[j * height + i..][..PAIRS]);
            }
            for &(k, weight) in row {
                for (sum, &entry) in sums.iter_mut().zip(&left[k * height..][..PAIRS]) {
                    *sum = *sum + entry * Pair::splat(weight);
                }
            }
            out[j * height..][..PAIRS].copy_from_slice(&sums);
        }
        PAIRS
    }
}
