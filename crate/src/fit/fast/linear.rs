//! A linear model as the few matrices that its likelihood depends on.

use super::Starts;
use crate::Matrix;
use crate::estimators::kalman::{KalmanModel, Prior};
use crate::gaussian::Clock;
use crate::linalg::{Packed, Right, Start, even};

/// F, with as many states as make an even number.
pub(super) const MOTION: usize = 0;
/// W = G Q Gᵀ.
pub(super) const NOISE: usize = 1;
/// Hᵀ: a column h for each sensor.
pub(super) const SENSORS: usize = 2;
/// A column for each sensor: its variance, and the factor on a variance that the data state.
pub(super) const SENSOR_NOISE: usize = 3;
/// B.
pub(super) const INPUT: usize = 4;
/// The state before the first row that is still to be taken.
pub(super) const MEAN: usize = 5;
pub(super) const COVARIANCE: usize = 6;

/// The matrices at those places, or the derivatives of the log-likelihood in them.
pub(super) type Matrices = [Packed; 7];

/// x ← F x + B u + w, seen by sensors whose noises are independent.
#[derive(Clone)]
pub(crate) struct Linear {
    pub(super) matrices: Matrices,
    /// The directions in which nothing is known of the start.
    pub(super) diffuse: Matrix,
}

/// Whether the model counts in rows, takes its data as they are, and varies in nothing but H.
pub(super) fn is_served(model: &KalmanModel) -> bool {
    let is_plain = model.clock == Clock::Steps && model.input_sensor.is_none() && !model.screens_data();
    is_plain && model.lists().all(|(name, _)| name == "H")
}

impl Linear {
    /// `None` for a model that cannot be put so.
    pub fn new(model: &KalmanModel, starts: &mut Starts) -> Option<Self> {
        is_served(model).then_some(())?;
        let [f, b, g, h, q, r] =
            [&model.f, &model.b, &model.g, &model.h, &model.q, &model.r].map(|it| it.at(0));
        let (m, n) = h.shape();
        // Noises that are correlated between the sensors become states.
        let is_tied = (0..m).any(|i| (0..i).any(|j| r[(i, j)] != 0.0));
        let size = even(if is_tied { n + m } else { n });
        let square = |matrix: &Matrix| Packed::padded(matrix, size, size);

        let (gain, mut noise) = (Packed::padded(g, size, g.ncols()), Packed::zeros(size, size));
        noise.assign_any(Start::Zero, &gain.times(&q.into()), Right::Symmetric(&gain));
        let (covariance, diffuse) = match (&model.composition.start, &model.p0) {
            (None, Prior::Automatic) => starts.automatic(f, &Matrix::from_fn(n, n, |i, j| noise[(i, j)])),
            _ => model.start_spread(),
        };
        let (mut sensors, mut sensor_noise) = (Packed::zeros(size, m), Packed::zeros(2, m));
        for j in 0..m {
            (0..n).for_each(|i| sensors[(i, j)] = h[(j, i)]);
            if is_tied {
                sensors[(n + j, j)] = 1.0;
                (0..m).for_each(|i| noise[(n + i, n + j)] = r[(i, j)]);
            }
            // Variances of the data's own would rescale tied noises, which these matrices cannot say.
            sensor_noise.column_mut(j).copy_from_slice(&if is_tied {
                [0.0, f64::NAN]
            } else {
                [r[(j, j)], 1.0]
            });
        }
        let (input, mut mean) = (Packed::padded(b, size, b.ncols()), Packed::zeros(size, 1));
        mean.values_mut()[..n].copy_from_slice(model.x0.as_slice());
        Some(Self {
            matrices: [square(f), noise, sensors, sensor_noise, input, mean, square(&covariance)],
            diffuse,
        })
    }

    /// The same with one sensor, whose deviation in the data is multiplied by `factor`.
    pub fn with_sd_times(mut self, factor: f64) -> Self {
        self.matrices[SENSOR_NOISE][(1, 0)] = factor * factor;
        self
    }
}
