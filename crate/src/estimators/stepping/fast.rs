//! The covariance half of a step for up to four states. It exists only for speed.
//!
//! It forms the covariance itself and takes its Cholesky root, which is several times quicker than
//! reflecting a root, but loses digits where states are nearly tied or a measurement is very sharp. Each
//! function gives false there, or for a larger model, and leaves the step to the square root.

use super::Line;
use crate::gaussian::{Belief, Gains, Measured, Sensor, SquareRoot, has};
use crate::linalg::Packed;

/// A variance must keep this share of what it was subtracted from, so at most four digits are lost.
const LEAST_SHARE: f64 = 1e-4;

/// By columns.
type Square<const N: usize> = [[f64; N]; N];

fn is_regular(doubt: &SquareRoot) -> bool {
    !doubt.has_exact_sensor && !doubt.spread.is_diffuse()
}

/// P⁻ = F P Fᵀ + Q
pub(super) fn predict(doubt: &mut SquareRoot, states: usize, motion: &Line) -> bool {
    match states {
        _ if !is_regular(doubt) => false,
        1 | 2 => predict_sized::<2>(doubt, states, motion),
        3 | 4 => predict_sized::<4>(doubt, states, motion),
        _ => false,
    }
}

/// Writes what [`SquareRoot::correct`] does.
pub(super) fn correct(belief: &mut Belief, states: usize, sensor: Sensor, measured: Measured) -> bool {
    let Belief { doubt, gains, .. } = belief;
    match states {
        _ if !is_regular(doubt) || doubt.predicted.is_diffuse() => false,
        1 | 2 => correct_sized::<2>(doubt, gains, states, sensor, measured),
        3 | 4 => correct_sized::<4>(doubt, gains, states, sensor, measured),
        _ => false,
    }
}

#[inline(always)]
fn columns<const N: usize>(matrix: &Packed) -> &[[f64; N]] {
    matrix.values().as_chunks().0
}

#[inline(always)]
fn store<const N: usize>(matrix: &mut Packed, square: &Square<N>) {
    matrix.values_mut()[..N * N].copy_from_slice(square.as_flattened());
}

#[inline(always)]
fn add<const N: usize>(sum: &mut [f64; N], factor: f64, column: &[f64; N]) {
    (0..N).for_each(|i| sum[i] += factor * column[i]);
}

#[inline(always)]
fn times<const N: usize>(matrix: &[[f64; N]], vector: &[f64; N]) -> [f64; N] {
    let mut product = [0.0; N];
    (0..N).for_each(|k| add(&mut product, vector[k], &matrix[k]));
    product
}

/// sum += factor · column · columnᵀ
#[inline(always)]
fn add_square<const N: usize>(sum: &mut Square<N>, factor: f64, column: &[f64; N]) {
    (0..N).for_each(|j| add(&mut sum[j], factor * column[j], column));
}

/// The lower root, unless the states before one leave too little of its variance in `scales`.
#[inline(always)]
fn cholesky<const N: usize>(mut rest: Square<N>, states: usize, scales: [f64; N]) -> Option<Square<N>> {
    let mut root = [[0.0; N]; N];
    for j in 0..N {
        let (column, pivot) = (rest[j], rest[j][j]);
        if j == N - 1 && states < N {
            break;
        } else if !(pivot > LEAST_SHARE * scales[j] && pivot > 1e-290) {
            return None;
        }
        let (inverse, deviation) = (1.0 / pivot, pivot.sqrt());
        (j + 1..N).for_each(|k| add(&mut rest[k], -inverse * column[k], &column));
        (j..N).for_each(|i| root[j][i] = column[i] * (inverse * deviation));
    }
    Some(root)
}

fn predict_sized<const N: usize>(doubt: &mut SquareRoot, states: usize, motion: &Line) -> bool {
    let (slope, mut covariance) = (&columns::<N>(&motion.slope)[..N], [[0.0; N]; N]);
    for column in columns(&doubt.spread.root) {
        add_square(&mut covariance, 1.0, &times(slope, column));
    }
    for column in columns(&motion.noise_root) {
        add_square(&mut covariance, 1.0, column);
    }
    let variances = std::array::from_fn(|i| covariance[i][i]);
    let Some(root) = cholesky(covariance, states, variances) else { return false };
    (0..N).for_each(|i| doubt.variances[i] = (variances[i], root[i][i] * root[i][i]));
    store(&mut doubt.predicted.root, &root);
    store(&mut doubt.spread.root, &root);
    doubt.predicted.diffuse.reset(0);
    true
}

fn correct_sized<const N: usize>(
    doubt: &mut SquareRoot,
    gains: &mut Gains,
    states: usize,
    sensor: Sensor,
    measured: Measured,
) -> bool {
    let Gains { innovation_covariance: spread, coupling, weight, .. } = gains;
    let (crosses, mut covariance) = (gains.gain.values_mut().as_chunks_mut::<N>().0, [[0.0; N]; N]);
    for column in columns(&doubt.predicted.root) {
        add_square(&mut covariance, 1.0, column);
    }
    let (m, variances) = (crosses.len(), std::array::from_fn(|i| covariance[i][i]));
    // P⁻ Hᵀ, and S = H P⁻ Hᵀ + R.
    for j in 0..m {
        let row: [f64; N] = std::array::from_fn(|k| sensor.observation[(j, k)]);
        crosses[j] = times(&covariance, &row);
        for i in 0..=j {
            let entry = (0..N).fold(sensor.noise[(i, j)], |sum, k| sum + row[k] * crosses[i][k]);
            (spread[(i, j)], spread[(j, i)], coupling[(j, i)]) = (entry, entry, entry);
        }
    }
    // Each channel in turn takes what it explains out of the state, and out of the later channels.
    for j in 0..m {
        let (cross, pivot, is_measured) = (crosses[j], coupling[(j, j)], has(measured, j));
        if is_measured && !(pivot > LEAST_SHARE * spread[(j, j)] && pivot > 1e-290) {
            return false;
        }
        let inverse = if is_measured { 1.0 / pivot } else { 0.0 };
        add_square(&mut covariance, -inverse, &cross);
        (crosses[j], weight[(j, 0)]) = (cross.map(|entry| entry * inverse), inverse);
        for i in (j + 1..m).rev() {
            let share = coupling[(i, j)] * inverse;
            add(&mut crosses[i], -share, &cross);
            (j + 1..=i).for_each(|k| coupling[(i, k)] -= share * coupling[(k, j)]);
            coupling[(i, j)] = share;
        }
    }
    let Some(root) = cholesky(covariance, states, variances) else { return false };
    store(&mut doubt.spread.root, &root);
    store(&mut gains.covariance, &covariance);
    gains.fixing = 0;
    true
}
