//! Arithmetic on the diffuse part D of a [`Spread`](super::Spread).
//!
//! Whether a state is fixed by the data turns on whether its row of D is zero, so rounding must not
//! stand in for a zero. Every operation here clears what is left over when its terms cancel. That
//! test compares like with like, so it does not depend on the units of the states.

use crate::linalg::Packed;

/// A sum this small beside its terms is rounding.
const CANCELLED: f64 = 1e-10;
/// An entry this small beside its row is what cos(π/2) or sin(π) leave in a rotation.
const DUST: f64 = 4e-15;
/// A column is scaled back before it can overflow or vanish. Its size has no meaning.
const SAFE: std::ops::Range<f64> = 1e-100..1e100;

fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()));
    if sum.abs() <= CANCELLED * size { 0.0 } else { sum }
}

/// Whether some diffuse cause moves that row.
pub(super) fn reaches(diffuse: &Packed, row: usize) -> bool {
    (0..diffuse.columns()).any(|j| diffuse[(row, j)] != 0.0)
}

/// `out = left · right`
pub(super) fn multiply(left: &Packed, right: &Packed, out: &mut Packed) {
    out.reshape(left.rows(), right.columns());
    for j in 0..right.columns() {
        for i in 0..left.rows() {
            out[(i, j)] = sum((0..left.columns()).map(|k| left[(i, k)] * right[(k, j)]));
        }
    }
}

/// `out = matrix · diffuse`, for one of a model's own matrices, which may hold dust.
pub(super) fn carry(matrix: &Packed, is_transition: bool, diffuse: &Packed, out: &mut Packed) {
    out.reshape(matrix.rows(), diffuse.columns());
    if diffuse.columns() == 0 {
        return;
    }
    let inner = matrix.columns();
    for i in 0..matrix.rows() {
        let floor = DUST * (0..inner).map(|k| matrix[(i, k)].abs()).fold(0.0, f64::max);
        // A coupling that goes one way only, as a tiny time step does, is no rotation.
        let counts =
            |&k: &usize| matrix[(i, k)].abs() > floor || (is_transition && k != i && matrix[(k, i)] == 0.0);
        for j in 0..diffuse.columns() {
            let terms = (0..inner).filter(|&k| diffuse[(k, j)] != 0.0).filter(counts);
            out[(i, j)] = sum(terms.map(|k| matrix[(i, k)] * diffuse[(k, j)]));
        }
    }
}

/// Combines the columns so that only one moves `row`, and gives that column, if any does.
pub(super) fn isolate(array: &mut Packed, row: usize) -> Option<usize> {
    let size = |j: usize| array[(row, j)].abs();
    let pivot = (0..array.columns())
        .filter(|&j| size(j) > 0.0)
        .reduce(|a, b| if size(b) > size(a) { b } else { a })?;
    for j in (0..array.columns()).filter(|&j| j != pivot) {
        let factor = array[(row, j)] / array[(row, pivot)];
        for i in 0..array.rows() {
            array[(i, j)] = sum([array[(i, j)], -factor * array[(i, pivot)]].into_iter());
        }
    }
    Some(pivot)
}

/// The factor that keeps a column in range.
pub(super) fn rescaling(diffuse: &Packed, column: usize) -> f64 {
    let size = (0..diffuse.rows()).map(|i| diffuse[(i, column)].abs()).fold(0.0, f64::max);
    if size == 0.0 || SAFE.contains(&size) { 1.0 } else { 1.0 / size }
}

/// The logarithm of the volume that the columns span, by Gram and Schmidt.
pub(super) fn log_volume(diffuse: &Packed) -> f64 {
    let (mut rest, mut total) = (diffuse.clone(), 0.0);
    let dot = |of: &Packed, a, b| (0..of.rows()).map(|i| of[(i, a)] * of[(i, b)]).sum::<f64>();
    for j in 0..rest.columns() {
        let square = dot(&rest, j, j);
        if square > CANCELLED * CANCELLED * dot(diffuse, j, j) {
            total += 0.5 * libm::log(square);
            for later in j + 1..rest.columns() {
                let share = dot(&rest, j, later) / square;
                rest.subtract_column(later, share, j);
            }
        }
    }
    total
}

/// Adds D Dᵀ times infinity to a covariance.
pub(super) fn mark_infinite(diffuse: &Packed, covariance: &mut Packed) {
    if diffuse.columns() == 0 {
        return;
    }
    for j in 0..covariance.columns() {
        for i in 0..covariance.columns() {
            let shared = sum((0..diffuse.columns()).map(|k| diffuse[(i, k)] * diffuse[(j, k)]));
            if shared != 0.0 || (i == j && reaches(diffuse, i)) {
                covariance[(i, j)] = f64::INFINITY.copysign(shared);
            }
        }
    }
}
