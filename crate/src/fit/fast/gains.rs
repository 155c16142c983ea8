//! The covariance half of a step, in the plain form and one sensor at a time.

use super::linear::{COVARIANCE, MEAN, MOTION, Matrices, NOISE, SENSOR_NOISE, SENSORS};
use super::products::{
    column, combine, diagonal, entry, entry_mut, is_unchanged, set_multiple, subtract_outer,
};
use super::record::Record;
use super::sizes::Size;
use crate::linalg::Pair;

/// The plain form subtracts variances. It gives up where a result is this many times smaller than its terms.
pub(super) const MOST_CANCELLED: f64 = 1e6;
/// A variance outside this range is left to the estimator, which knows what to make of it.
const SAFE: std::ops::Range<f64> = 1e-140..1e140;
/// A change in one row of this share of the predicted covariance no longer moves the likelihood.
const SETTLED: f64 = 1e-13;
/// So small a share of what a variance once was is rounding.
const DUST: f64 = 4e-15;

pub(super) struct Sensor<S: Size> {
    /// Its row of H, and where that need not be zero.
    pub h: S::Vector,
    pub places: Vec<usize>,
    /// k = P h / s and 1 / s, where s = hᵀ P h + r. The weight is zero in a gap.
    pub gain: S::Vector,
    pub weight: f64,
    /// Its column of [`SENSOR_NOISE`].
    noise: Pair,
    /// The largest terms that s has had.
    pub largest_terms: f64,
}

impl<S: Size> Sensor<S> {
    pub fn all(matrices: &Matrices, record: &Record) -> Vec<Self> {
        let (sensors, n) = (&matrices[SENSORS], matrices[SENSORS].rows());
        let one = |j: usize| {
            let (h, varies) = (column(sensors.pairs(), n / 2, j), |i| {
                record.regressors.iter().any(|it| (it.sensor, it.state) == (j, i))
            });
            Self {
                h: S::vector(h),
                places: (0..n).filter(|&i| entry(h, i) != 0.0 || varies(i)).collect(),
                gain: S::vector(h),
                weight: 0.0,
                noise: matrices[SENSOR_NOISE].pairs()[j],
                largest_terms: 0.0,
            }
        };
        (0..record.sensors).map(one).collect()
    }

    /// Gives them the regressors of row `t`.
    #[inline(always)]
    pub fn seek(all: &mut [Self], record: &Record, t: usize) {
        for regressor in &record.regressors {
            *entry_mut(all[regressor.sensor].h.as_mut(), regressor.state) = regressor.values[t];
        }
    }

    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        S::entries(&self.h, &self.places)
    }

    /// hᵀ `vector`
    #[inline(always)]
    pub fn read(&self, vector: &S::Vector) -> f64 {
        S::weigh(&self.h, &self.places, vector)
    }
}

pub(super) struct Gains<S: Size> {
    pub motion: S::Motion,
    pub sensors: Vec<Sensor<S>>,
    /// P after the last row.
    pub covariance: S::Square,
    /// For each state, its largest variance at the start or at a test of settling.
    largest: S::Vector,
    /// Room to work in.
    earlier: S::Square,
    shared: S::Vector,
    scales: S::Vector,
}

impl<S: Size> Gains<S> {
    #[inline(always)]
    pub fn new(matrices: &Matrices, record: &Record) -> Self {
        let (covariance, mut largest) = (S::square(&matrices[COVARIANCE]), S::vector(matrices[MEAN].pairs()));
        set_to_diagonal(largest.as_mut(), covariance.as_ref());
        Self {
            motion: S::motion(&matrices[MOTION], &matrices[NOISE]),
            sensors: Sensor::all(matrices, record),
            earlier: covariance.clone(),
            shared: largest.clone(),
            scales: largest.clone(),
            covariance,
            largest,
        }
    }

    /// Finds the gains of row `t`, unless too many digits would be lost. With `may_settle`, it says whether
    /// they will serve the next rows too.
    #[inline(always)]
    pub fn renew(&mut self, record: &Record, t: usize, may_settle: bool) -> Option<bool> {
        if may_settle {
            self.earlier.clone_from(&self.covariance);
        }
        S::spread(&mut self.motion, &mut self.covariance);
        Sensor::seek(&mut self.sensors, record, t);
        let (p, height) = (self.covariance.as_mut(), self.shared.as_ref().len());
        for sensor in &mut self.sensors {
            let terms = sensor.entries().fold(-0.0, |sum, (i, h)| sum + h * h * diagonal(p, height, i));
            sensor.largest_terms = if terms > sensor.largest_terms { terms } else { sensor.largest_terms };
        }
        if may_settle {
            set_to_diagonal(self.scales.as_mut(), p);
        }
        for (j, (sensor, y)) in self.sensors.iter_mut().zip(record.row(t)).enumerate() {
            sensor.weight = 0.0;
            if y.is_nan() {
                continue;
            }
            combine(p, sensor.entries(), self.shared.as_mut());
            let Pair([usual, factor]) = sensor.noise;
            let variance =
                sensor.read(&self.shared) + record.own_variance(t, j).map_or(usual, |own| factor * own);
            if !(SAFE.contains(&variance) && variance * MOST_CANCELLED > sensor.largest_terms) {
                return None;
            }
            sensor.weight = 1.0 / variance;
            set_multiple(sensor.gain.as_mut(), sensor.weight, self.shared.as_ref());
            subtract_outer(p, sensor.gain.as_ref(), self.shared.as_ref());
        }
        Some(may_settle && self.has_settled())
    }

    #[inline(always)]
    fn has_settled(&mut self) -> bool {
        let (now, height) = (self.covariance.as_ref(), self.shared.as_ref().len());
        for i in 0..2 * height {
            let (scale, largest) = (entry_mut(self.scales.as_mut(), i), entry_mut(self.largest.as_mut(), i));
            *largest = if *scale > *largest { *scale } else { *largest };
            if diagonal(now, height, i) <= DUST * *largest {
                *scale += DUST / SETTLED * *largest;
            }
        }
        is_unchanged(now, self.earlier.as_ref(), SETTLED, self.scales.as_ref())
    }
}

#[inline(always)]
pub(super) fn set_to_diagonal(vector: &mut [Pair], square: &[Pair]) {
    let height = vector.len();
    for (i, pair) in vector.iter_mut().enumerate() {
        *pair = Pair([diagonal(square, height, 2 * i), diagonal(square, height, 2 * i + 1)]);
    }
}
