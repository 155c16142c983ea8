//! Vectors that hold one value for each of several runs, so that the compiler vectorises across runs.

use crate::Matrix;
use crate::simulate::Noise;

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
        for lanes in out.iter_mut() {
            lanes[lane] = source.normal();
        }
    }
}

/// The sum over the runs, in an order that vectorises.
pub(super) fn total(lanes: &Lanes) -> f64 {
    let mut pair = [0.0; 2];
    for two in lanes.chunks_exact(2) {
        pair = [pair[0] + two[0], pair[1] + two[1]];
    }
    pair[0] + pair[1]
}
