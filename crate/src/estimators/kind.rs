//! What a kind of model declares, and what its running estimator does.

use super::kalman::KalmanModel;
use crate::describe::Value;
use crate::fit::Fittable;
use crate::persist::Saveable;
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Data, Estimate, Forecast, Lag, Matrix, Model, Result, Shape, Warning};
use std::ops::Range;

/// The outputs to add to a result. One that a kind of model cannot give raises a warning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// `covariance`: the full error covariance. It brings `innovationCovariance` along.
    pub covariance: bool,
    /// `innovationCovariance`: the innovation's full covariance.
    pub innovation_covariance: bool,
    /// `gain`: the filter's gain.
    pub gain: bool,
    /// `predicted` and `predictedCovariance`: each row before its correction.
    pub prediction: bool,
    /// `signal` and `signalVariance`: what each sensor would read without its noise, at the model's lag.
    pub signal: bool,
}

/// What a kind can do. It has no default, so that a new ability must be declared for every kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Abilities {
    /// It steps over the intervals of `time`. Otherwise every row is one equal step.
    pub follows_time: bool,
    /// It takes each measurement's own deviation from `sd`.
    pub takes_sd: bool,
    /// The matrices that a stream's sample may replace for one step.
    pub step_matrices: &'static [&'static str],
    /// The model states where it starts, in `x0` and `P0`, so that the first data may contradict it.
    pub states_start: bool,
    /// Its errors have their stated size from row 0. Otherwise they need some rows to settle.
    pub is_exact_from_start: bool,
    pub noises: Noises,
}

/// Where the sizes of a kind's noises come from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Noises {
    /// From these two fields: that of the process, and that of the sensors.
    Stated(&'static str, &'static str),
    Learned,
}

/// A kind of model. Code that works on any model asks these questions, and never for the kind's name.
pub(crate) trait Kind {
    fn shape(&self) -> Shape;

    fn abilities(&self) -> Abilities;

    /// A description that reads back as this model.
    fn describe(&self) -> Value;

    /// What reading the description had to say.
    fn notes(&self) -> &[Warning];

    /// The H for which y = H x + noise in that row, to compare the estimate with the raw sensors.
    fn sensors(&self, row: usize) -> Matrix;

    /// The length of the model's unit of time, in which dates are counted.
    fn seconds_per_time_unit(&self) -> f64 {
        1.0
    }

    /// The model as matrices, if the Kalman filter runs on them as they are.
    fn linear(&self) -> Option<&KalmanModel> {
        None
    }

    /// The model as matrices, if its gains follow from them and from the gaps alone.
    fn fixed_gains(&self) -> Option<&KalmanModel> {
        None
    }

    /// What `fit` needs of it, if its results have a `logLikelihood`.
    fn fittable(&self) -> Option<&dyn Fittable> {
        None
    }

    /// What a polynomial design solves for this model, if the kind has such a design.
    fn polynomial_problem(&self) -> Option<Result<super::wiener::Problem>> {
        None
    }

    /// The estimator as weights on innovations, if that is how it runs.
    #[cfg_attr(
        not(any(test, all(target_arch = "wasm32", feature = "bindings"))),
        allow(dead_code, reason = "the page asks")
    )]
    fn innovations_form(&self) -> Option<Result<std::sync::Arc<super::wiener::Plan>>> {
        None
    }

    /// The optimal estimator at that lag for data that this model simulates, if one is known.
    fn optimum(&self, _lag: Lag, _has_gaps: bool) -> Option<Model> {
        None
    }

    /// The same model for many runs, if each of them would otherwise repeat some work before row 0.
    fn prepared(&self) -> Option<Model> {
        None
    }

    /// How many numbers the estimator holds, beside the data and the result, for a record of
    /// `rows` or for a stream (`None`). Refuses a length that the model cannot take.
    fn working_memory(&self, rows: Option<usize>, options: &Options) -> Result<f64>;

    /// The estimator before row 0, and an empty result with the traces that it will fill.
    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)>;

    /// Draws a run from the model. Sensor faults are added by the caller.
    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation>;
}

/// The steps of a forecast.
pub(crate) struct Ahead<'a> {
    /// The time from each step to the next. A kind with even steps needs only their number.
    pub intervals: &'a [f64],
    /// The inputs of each step, or no channels if they are not known.
    pub inputs: &'a [Vec<f64>],
}

/// A running estimator.
pub(crate) trait Estimator: Saveable {
    /// Takes in `rows` of checked data, which follow the rows taken so far, and appends to `out`
    /// whatever they complete. A stream passes each sample as row 0 of a record of one row.
    /// A refusal must leave the estimator as it was.
    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()>;

    /// Like `advance`, for a caller that reads nothing but the log-likelihood, the warnings, and the
    /// innovations of the rows that begin diffuse.
    fn advance_for_likelihood(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        self.advance(data, rows, out)
    }

    /// A shortcut for a stream whose sample completes its own row: like `advance` over that one row, but it
    /// writes every trace's values end to end into `row`. Where it gives false, it has changed nothing.
    fn advance_directly(&mut self, _sample: &Data, _row: &mut [f64], _out: &mut Estimate) -> bool {
        false
    }

    /// Brings the numbers of `out` up to date, which `advance_directly` need not do.
    fn file_numbers(&self, _out: &mut Estimate) {}

    /// Ends the record: appends the rows that were waiting for later data. `data` is the whole
    /// record, or a stream's last sample.
    fn finish(&mut self, _data: &Data, _out: &mut Estimate) {}

    /// Predicts the steps after the last row taken, from all rows so far whatever the lag. It is
    /// called before `finish`. `None` if the kind cannot forecast.
    fn forecast(&self, ahead: &Ahead) -> Option<Forecast>;

    /// Whether `finish` changes rows that were appended before.
    fn revises_rows(&self) -> bool {
        false
    }

    /// How many rows to take in between two reports of progress.
    fn rows_per_report(&self) -> usize {
        4096
    }
}
