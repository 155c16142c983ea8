//! Vectors that hold one value for each of several runs, so that the compiler vectorises across runs.

use crate::Matrix;
use crate::linalg::Pair;
use crate::simulate::Noise;
use std::ops::Add;

/// Eight 128-bit registers hold one sum, which leaves room for its terms.
pub(super) const LANES: usize = 16;

/// One component of a vector, in every run.
pub(super) type Lanes = [f64; LANES];

pub(super) fn zeros(length: usize) -> Vec<Lanes> {
    vec![[0.0; LANES]; length]
}

/// `out += factor · matrix · vector`. The vector may be longer than the matrix is wide.
#[inline(never)]
pub(super) fn add_product(out: &mut [Lanes], factor: f64, matrix: &Matrix, vector: &[Lanes]) {
    let (entries, rows) = (matrix.as_slice(), matrix.nrows());
    let vector = &vector[..matrix.ncols()];
    for (i, out) in out[..rows].iter_mut().enumerate() {
        let mut sum = *out;
        for (j, lanes) in vector.iter().enumerate() {
            let entry = factor * entries[i + j * rows];
            if entry != 0.0 {
                for (sum, value) in sum.iter_mut().zip(lanes) {
                    *sum += entry * value;
                }
            }
        }
        *out = sum;
    }
}

/// Fills `out` with N(0, 1) values, each run from its own source.
#[inline(never)]
pub(super) fn draw(out: &mut [Lanes], sources: &mut [Noise]) {
    for (lane, source) in (0..LANES).zip(sources) {
        // A copy of the generator stays in registers.
        let mut local = source.clone();
        for lanes in out.iter_mut() {
            lanes[lane] = local.normal();
        }
        *source = local;
    }
}

/// Runs `2 k` and `2 k + 1`.
#[inline(always)]
pub(super) fn pair(lanes: &Lanes, k: usize) -> Pair {
    Pair(lanes.as_chunks().0[k])
}

#[inline(always)]
pub(super) fn set_pair(lanes: &mut Lanes, k: usize, value: Pair) {
    lanes.as_chunks_mut().0[k] = value.0;
}

/// The sum of a term over the pairs of runs.
#[inline(always)]
pub(super) fn total(term: impl FnMut(usize) -> Pair) -> f64 {
    let Pair([even, odd]) = (0..LANES / 2).map(term).fold(Pair::default(), Pair::add);
    even + odd
}
