//! Householder reflections of a matrix's columns. They keep `A Aᵀ`, and so rearrange a square root.

use super::packed::Packed;
use super::pair::Pair;

/// A sum of squares below this would overflow when inverted.
const UNDERFLOW: f64 = 1e-300;

/// The scratch space of a reflection.
#[derive(Clone, Debug, Default)]
pub struct Reflector {
    /// Where each column that takes part begins, and its weight.
    terms: Vec<(usize, f64)>,
}

impl Reflector {
    /// Gathers `row`, from `column` on, into one positive entry in `column`. The rows above must be
    /// zero in those columns. Where the entries' sum of squares is at most `floor`, they are
    /// cleared instead, and the result is false.
    pub fn gather(&mut self, packed: &mut Packed, row: usize, column: usize, floor: f64) -> bool {
        let (height, pair, lane) = (packed.height, row / 2, row % 2);
        let (mut sum, mut largest, mut pivot) = (0.0, 0.0, 0);
        self.terms.clear();
        for start in (column..packed.columns).map(|j| j * height) {
            let value = packed.pairs[start + pair].0[lane];
            if value != 0.0 {
                if value.abs() > largest {
                    (largest, pivot) = (value.abs(), self.terms.len());
                }
                sum += value * value;
                self.terms.push((start, value));
            }
        }
        let is_kept = sum.is_nan() || sum > floor.max(UNDERFLOW);
        let norm = sum.sqrt();
        if is_kept {
            // Pivoting on the largest entry keeps small columns accurate beside a vague prior.
            let sign = self.terms[pivot].1.signum();
            self.terms[pivot].1 += sign * norm;
            self.reflect(&mut packed.pairs, pair, height, 1.0 / (norm * (norm + largest)));
            let (from, to) = (self.terms[pivot].0, column * height);
            for i in pair..height {
                let value = packed.pairs[from + i] * Pair::splat(-sign);
                packed.pairs[from + i] = packed.pairs[to + i];
                packed.pairs[to + i] = value;
            }
        }
        for &(start, _) in &self.terms {
            packed.pairs[start + pair].0[lane] = 0.0;
        }
        if is_kept {
            packed[(row, column)] = norm;
        }
        is_kept
    }

    /// Makes a root lower triangular, with no more columns than rows and the same covariance.
    pub fn compact(&mut self, root: &mut Packed) {
        let rank =
            (0..root.rows()).fold(0, |rank, row| rank + usize::from(self.gather(root, row, rank, 0.0)));
        root.set_columns(rank);
    }

    /// A ← A − scale · (A v) vᵀ, from pair `i` of each column down.
    fn reflect(&self, pairs: &mut [Pair], mut i: usize, height: usize, scale: f64) {
        while i + 4 <= height {
            self.reflect_rows::<4>(&mut pairs[i..], scale);
            i += 4;
        }
        if i + 2 <= height {
            self.reflect_rows::<2>(&mut pairs[i..], scale);
            i += 2;
        }
        if i < height {
            self.reflect_rows::<1>(&mut pairs[i..], scale);
        }
    }

    #[inline(always)]
    fn reflect_rows<const HEIGHT: usize>(&self, pairs: &mut [Pair], scale: f64) {
        let mut sums = [Pair::default(); HEIGHT];
        for &(start, weight) in &self.terms {
            for (sum, &entry) in sums.iter_mut().zip(&pairs[start..start + HEIGHT]) {
                *sum = *sum + entry * Pair::splat(weight);
            }
        }
        let sums = sums.map(|sum| sum * Pair::splat(scale));
        for &(start, weight) in &self.terms {
            for (entry, &sum) in pairs[start..start + HEIGHT].iter_mut().zip(&sums) {
                *entry = *entry - sum * Pair::splat(weight);
            }
        }
    }
}
