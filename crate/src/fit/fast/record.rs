//! The data as the recursions read them. None of it depends on a fitted entry.

use super::linear::is_served;
use super::origin::Origin;
use crate::Data;
use crate::estimators::kalman::KalmanModel;

/// An entry of H that changes from row to row.
pub(super) struct Regressor {
    pub sensor: usize,
    pub state: usize,
    pub values: Vec<f64>,
}

pub(crate) struct Record {
    pub(super) sensors: usize,
    /// Row by row, as are `inputs` and `variances`.
    pub(super) y: Vec<f64>,
    pub(super) inputs: Vec<f64>,
    /// Each measurement's own variance, or NaN. Empty if none has one.
    pub(super) variances: Vec<f64>,
    pub(super) regressors: Vec<Regressor>,
    /// Whether a row has the sensors of the row before, so that settled gains still serve.
    pub(super) repeats: Vec<bool>,
    /// What has been taken from `y`.
    pub(super) origin: Origin,
    /// What turns the log-likelihood of `y` into that of the data in their own units.
    pub log_slopes: f64,
}

impl Record {
    /// For checked data. `None` where the model is no [`Linear`](super::Linear) one.
    pub fn new(model: &KalmanModel, data: &Data) -> Option<Self> {
        is_served(model).then_some(())?;
        let (rows, h) = (data.rows(), &model.h);
        let by_rows = |series: &[Vec<f64>]| -> Vec<f64> {
            let mut table = Vec::with_capacity(rows * series.len());
            (0..rows).for_each(|t| table.extend(series.iter().map(|channel| channel[t])));
            table
        };
        let mut regressors = Vec::new();
        for (&state, values) in model.composition.regressors.iter().zip(&data.u) {
            regressors.push(Regressor { sensor: 0, state, values: values.clone() });
        }
        for place in (0..h.at(0).len()).filter(|_| h.varies()) {
            let (sensor, state) = (place % data.y.len(), place / data.y.len());
            let values: Vec<f64> = (0..rows).map(|t| h.at(t)[(sensor, state)]).collect();
            if values.iter().any(|&value| value != values[0]) {
                regressors.push(Regressor { sensor, state, values });
            }
        }
        let repeats = |t: usize| {
            let is_same = |of: &Vec<f64>| of[t].to_bits() == of[t - 1].to_bits();
            t > 0
                && data.y.iter().all(|y| y[t].is_nan() == y[t - 1].is_nan())
                && data.sd.iter().all(is_same)
                && regressors.iter().all(|regressor| is_same(&regressor.values))
        };
        Some(Self {
            sensors: data.y.len(),
            y: by_rows(&data.y),
            inputs: by_rows(&data.u[..model.b.at(0).ncols()]),
            variances: by_rows(&data.sd).iter().map(|sd| sd * sd).collect(),
            repeats: (0..rows).map(repeats).collect(),
            regressors,
            origin: Origin::default(),
            log_slopes: 0.0,
        })
    }

    pub(super) fn rows(&self) -> usize {
        self.repeats.len()
    }

    #[inline(always)]
    pub(super) fn row(&self, t: usize) -> &[f64] {
        &self.y[t * self.sensors..][..self.sensors]
    }

    /// The variance that a measurement states for itself, if it does.
    #[inline(always)]
    pub(super) fn own_variance(&self, t: usize, sensor: usize) -> Option<f64> {
        self.variances.get(t * self.sensors + sensor).copied().filter(|variance| !variance.is_nan())
    }
}
