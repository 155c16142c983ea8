//! A linear model, and what it can do.

use super::estimator::KalmanEstimator;
use super::{simulate, whole_record};
use crate::describe::Value;
use crate::estimators::{Abilities, Estimator, Kind, Noises, Options};
use crate::gaussian::{Clock, Transition, automatic_start};
use crate::linalg::{Packed, even};
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Data, Estimate, Lag, Matrix, Model, Result, Shape, StepMatrices, Vector, Warning};
use std::ops::Range;
use std::sync::Arc;

/// One matrix for all rows, or one a row. Clones share the matrices.
#[derive(Clone, Debug)]
pub(crate) enum Varying {
    Constant(Matrix),
    PerRow(Arc<[Matrix]>),
}

impl Varying {
    pub fn all(&self) -> &[Matrix] {
        match self {
            Self::Constant(matrix) => std::slice::from_ref(matrix),
            Self::PerRow(list) => list,
        }
    }

    /// The last matrix stands for all later rows, which only a forecast reaches.
    pub fn at(&self, row: usize) -> &Matrix {
        let all = self.all();
        &all[row.min(all.len() - 1)]
    }

    pub fn varies(&self) -> bool {
        matches!(self, Self::PerRow(_))
    }
}

/// The sensor v = M u + e of a `conditional` model, with cov e = `ru`.
#[derive(Clone, Debug)]
pub(crate) struct InputSensor {
    pub m: Varying,
    pub m_inverse: Varying,
    pub ru: Varying,
}

/// What is known of the state before the first measurement, beside its mean.
#[derive(Clone, Debug)]
pub(crate) enum Prior {
    /// The covariance P0.
    Stated(Matrix),
    /// Stationary for the modes that decay, and diffuse for the others.
    Automatic,
    /// Nothing at all.
    Diffuse,
}

/// What a model of one sensor adds when it is put together from parts, as a `structural` one is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Composition {
    /// The covariance of the start and its diffuse directions, where the parts give them, or where
    /// they have been worked out for many runs.
    pub start: Option<(Matrix, Matrix)>,
    /// For each channel of the data's `u`, the state whose entry of H it is.
    pub regressors: Vec<usize>,
    /// The states of each part. The result's `parts` holds their shares of H x.
    pub parts: Vec<Range<usize>>,
}

/// x(t) = F x(t−1) + B u(t) + G w and y(t) = H x(t) + v, with cov w = Q and cov v = R. In a
/// `conditional` model, u is known only through a noisy sensor. In a `continuous` one,
/// dx = (A x + B u) dt + G dβ, with cov dβ = Q dt.
#[derive(Clone, Debug)]
pub struct KalmanModel {
    pub(crate) clock: Clock,
    /// F, or A in continuous time.
    pub(crate) f: Varying,
    /// Has no columns where the model has no input.
    pub(crate) b: Varying,
    pub(crate) g: Varying,
    pub(crate) h: Varying,
    pub(crate) q: Varying,
    pub(crate) r: Varying,
    pub(crate) x0: Vector,
    pub(crate) p0: Prior,
    pub(crate) lag: Lag,
    pub(crate) input_sensor: Option<InputSensor>,
    /// How many deviations from its prediction a measurement may lie.
    pub(crate) gate: Option<f64>,
    /// For each channel, the period of an angle. Empty if there is none.
    pub(crate) wrap: Vec<Option<f64>>,
    /// The name of the unit that dates are counted in, and its length in seconds.
    pub(crate) time_unit: (&'static str, f64),
    pub(crate) composition: Composition,
    pub(crate) notes: Vec<Warning>,
}

impl KalmanModel {
    /// The covariance of the start, and the directions in which it is diffuse.
    pub(crate) fn start_spread(&self) -> (Matrix, Matrix) {
        if let Some(start) = &self.composition.start {
            return start.clone();
        }
        let (n, g) = (self.x0.len(), self.g.at(0));
        match &self.p0 {
            Prior::Stated(covariance) => (covariance.clone(), Matrix::zeros(n, 0)),
            Prior::Automatic => {
                automatic_start(self.f.at(0), &(g * self.q.at(0) * g.transpose()), self.clock)
            }
            Prior::Diffuse => (Matrix::zeros(n, n), Matrix::identity(n, n)),
        }
    }

    /// F of the step into a row of the data.
    pub(crate) fn transition(&self, data: &Data, row: usize) -> Matrix {
        let (motion, n) = (self.f.at(row), self.x0.len());
        if self.clock == Clock::Steps {
            return motion.clone();
        }
        let (mut sampled, size) = (Transition::default(), even(n));
        let (a, interval) =
            (Packed::padded(motion, size, size), data.time[row] - data.time[row.saturating_sub(1)]);
        sampled.sample(&a, &Packed::zeros(size, 0), &Packed::zeros(size, size), interval);
        Matrix::from_fn(n, n, |i, j| sampled.change[(i, j)] + f64::from(i == j))
    }

    /// The name of the matrix `f`.
    pub(crate) fn motion_name(&self) -> &'static str {
        if self.clock == Clock::Continuous { "A" } else { "F" }
    }

    /// The matrices that may vary, with their names.
    pub(crate) fn matrices(&self) -> impl Iterator<Item = (&'static str, &Varying)> {
        let common = [
            (self.motion_name(), &self.f),
            ("B", &self.b),
            ("G", &self.g),
            ("H", &self.h),
            ("Q", &self.q),
            ("R", &self.r),
        ];
        common
            .into_iter()
            .chain(self.input_sensor.iter().flat_map(|sensor| [("M", &sensor.m), ("Ru", &sensor.ru)]))
    }

    /// The fields that are lists, with their lengths.
    pub(crate) fn lists(&self) -> impl Iterator<Item = (&'static str, usize)> {
        self.matrices().filter(|(_, field)| field.varies()).map(|(name, field)| (name, field.all().len()))
    }

    /// Refuses a list whose length does not satisfy `fits`, for a record of `rows`.
    pub(crate) fn check_lists(&self, rows: usize, fits: fn(&usize, &usize) -> bool) -> Result<()> {
        match self.lists().find(|(_, length)| !fits(length, &rows)) {
            None => Ok(()),
            Some((name, length)) => Err(refusal!(
                name,
                Shape,
                "{path} is a list of {length} matrices, one a row, but the record has {rows} rows.",
                "{path} 是含 {length} 个矩阵的列表（每行一个），但记录有 {rows} 行。",
                length,
                rows
            )),
        }
    }

    /// Whether the measured values decide which of them count, or how.
    pub(crate) fn screens_data(&self) -> bool {
        self.gate.is_some() || !self.wrap.is_empty()
    }
}

impl Kind for KalmanModel {
    fn shape(&self) -> Shape {
        let inputs = self.b.at(0).ncols();
        let (u, v) = if self.input_sensor.is_some() { (0, inputs) } else { (inputs, 0) };
        Shape { x: self.x0.len(), y: self.h.at(0).nrows(), u, v }
    }

    fn abilities(&self) -> Abilities {
        let follows_time = self.clock == Clock::Continuous;
        Abilities {
            follows_time,
            takes_sd: true,
            // In continuous time there is no F to replace.
            step_matrices: &StepMatrices::NAMES[usize::from(follows_time)..],
            states_start: matches!(self.p0, Prior::Stated(_)),
            is_exact_from_start: true,
            noises: Noises::Stated("Q", "R"),
        }
    }

    fn describe(&self) -> Value {
        self.description()
    }

    fn notes(&self) -> &[Warning] {
        &self.notes
    }

    fn fittable(&self) -> Option<&dyn crate::fit::Fittable> {
        // The small wasm module has no `fit`.
        crate::kinds::COMPLETE.then_some(self)
    }

    fn sensors(&self, row: usize) -> Matrix {
        self.h.at(row).clone()
    }

    fn seconds_per_time_unit(&self) -> f64 {
        self.time_unit.1
    }

    fn linear(&self) -> Option<&KalmanModel> {
        Some(self)
    }

    fn fixed_gains(&self) -> Option<&KalmanModel> {
        (self.clock == Clock::Steps && !self.screens_data()).then_some(self)
    }

    fn optimum(&self, lag: Lag, _: bool) -> Option<Model> {
        Some(Model::Kalman(Box::new(Self { lag, gate: None, ..self.clone() })))
    }

    fn prepared(&self) -> Option<Model> {
        (crate::kinds::COMPLETE && matches!(self.p0, Prior::Automatic)).then(|| {
            let mut model = Box::new(self.clone());
            model.composition.start = Some(self.start_spread());
            Model::Kalman(model)
        })
    }

    fn working_memory(&self, rows: Option<usize>, _: &Options) -> Result<f64> {
        if let Some(rows) = rows {
            self.check_lists(rows, usize::eq)?;
        }
        let shape = self.shape();
        let states = shape.x + shape.v + 1;
        match (self.lag, rows) {
            // A window holds each row's root, and three links of two squares each.
            (Lag::Rows(lag), _) => {
                let window = lag.unsigned_abs().min(rows.unwrap_or(usize::MAX));
                Ok(window as f64 * (7 * states * (states + 1) + 64) as f64)
            }
            (Lag::All, Some(rows)) => Ok(whole_record::working_memory(states, shape.y, rows)),
            (Lag::All, None) => Err(crate::describe::no_whole_record()),
        }
    }

    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        let (estimator, out) = KalmanEstimator::new(self, options);
        Ok((Box::new(estimator), out))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        self.check_lists(options.steps, usize::eq)?;
        Ok(simulate::run(self, options, noise))
    }
}
