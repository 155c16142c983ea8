//! The start that needs no guess: stationary for the modes that decay, and diffuse for the others.

use super::Transition;
use crate::Matrix;
use crate::linalg::{Complex, Packed, Schur, even};

/// How a model's matrix is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clock {
    /// x ← F x: a mode decays if its eigenvalue lies inside the unit circle.
    Steps,
    /// dx/dt = A x: a mode decays if its eigenvalue has a negative real part.
    Continuous,
}

/// Rounding splits a root repeated k times into a ring whose radius is about the k-th root of this.
const ROUNDING: f64 = 1e-14;
const MOST_REPEATS: usize = 8;

/// The covariance and the diffuse directions of a state that has run for ever under `motion`, with
/// noise of that covariance, or that density.
pub(crate) fn automatic_start(motion: &Matrix, noise: &Matrix, clock: Clock) -> (Matrix, Matrix) {
    let (anchors, diffuse) = lasting_modes(motion, clock);
    (start_beside(&anchors, &diffuse, motion, noise, clock), diffuse)
}

/// Columns that span the modes that do not decay, and the rows in which those columns are the identity.
pub(crate) fn lasting_modes(motion: &Matrix, clock: Clock) -> (Vec<usize>, Matrix) {
    let (n, schur) = (motion.nrows(), Schur::new(motion));
    let mut lasts = Vec::with_capacity(n);
    for (roots, size) in schur.blocks() {
        lasts.extend(roots.iter().map(|&root| is_lasting(root, &roots, size, clock)));
    }
    schur.invariant_subspace(lasts)
}

/// The covariance of the start, beside the modes that [`lasting_modes`] found.
pub(crate) fn start_beside(
    anchors: &[usize],
    diffuse: &Matrix,
    motion: &Matrix,
    noise: &Matrix,
    clock: Clock,
) -> Matrix {
    let n = motion.nrows();
    // `diffuse` is the identity in the rows `anchors`. The other states, less what the lasting modes put
    // into them, are s = T x. These move on their own, and every mode of theirs decays.
    let rest: Vec<usize> = (0..n).filter(|i| !anchors.contains(i)).collect();
    let mut covariance = Matrix::zeros(n, n);
    if !rest.is_empty() {
        let mut take = Matrix::from_fn(rest.len(), n, |i, j| f64::from(rest[i] == j));
        for (k, &anchor) in anchors.iter().enumerate() {
            (0..rest.len()).for_each(|i| take[(i, anchor)] = -diffuse[(rest[i], k)]);
        }
        let moved = &take * motion;
        let own_motion = Matrix::from_fn(rest.len(), rest.len(), |i, j| moved[(i, rest[j])]);
        let settled = stationary(&own_motion, &(&take * noise * take.transpose()), clock);
        for (i, &row) in rest.iter().enumerate() {
            rest.iter().enumerate().for_each(|(j, &column)| covariance[(row, column)] = settled[(i, j)]);
        }
    }
    covariance
}

/// Whether a mode fails to decay. `roots` are the eigenvalues of the states that it is coupled with both
/// ways, and `size` is the norm of their matrix.
fn is_lasting(root: Complex, roots: &[Complex], size: f64, clock: Clock) -> bool {
    let length = |z: Complex| libm::hypot(z.re, z.im);
    // A lone state's root is exact. A rotation written in single precision is off by 1e-7.
    let lasts = |z: Complex| match (clock, roots.len()) {
        (Clock::Steps, 1) => length(z) >= 1.0 - 1e-12,
        (Clock::Steps, _) => length(z) >= 1.0 - 1e-7,
        (Clock::Continuous, _) => z.re >= -1e-11 * size,
    };
    // The centre of a ring is accurate, though its members are not.
    let (mut ring, mut others) = (Vec::new(), roots.to_vec());
    let scale = if clock == Clock::Steps { 1.0 } else { size };
    (1..=roots.len().min(MOST_REPEATS)).any(|count| {
        let nearest =
            (0..others.len()).min_by(|&a, &b| length(others[a] - root).total_cmp(&length(others[b] - root)));
        ring.extend(nearest.map(|index| others.swap_remove(index)));
        let centre = ring.iter().sum::<Complex>() / count as f64;
        let radius = 2.0 * scale * libm::pow(ROUNDING * roots.len() as f64, 1.0 / count as f64);
        lasts(centre) && ring.iter().all(|&member| length(member - centre) <= radius)
    })
}

/// P = F P Fᵀ + Q, or A P + P Aᵀ + Q = 0.
fn stationary(motion: &Matrix, noise: &Matrix, clock: Clock) -> Packed {
    let size = even(motion.nrows());
    let [motion, noise] = [motion, noise].map(|matrix| Packed::padded(matrix, size, size));
    let (mut transition, no_input) = (Transition::default(), Packed::zeros(size, 0));
    match clock {
        Clock::Continuous => transition.sample(&motion, &no_input, &noise, 0.5 / motion.norm()),
        Clock::Steps => {
            (transition.change, transition.input, transition.noise) = (motion, no_input, noise);
            (0..size).for_each(|i| transition.change[(i, i)] -= 1.0);
        }
    }
    transition.settle();
    transition.noise
}
