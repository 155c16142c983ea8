//! A structural model, and what it can do.

use super::estimator::StructuralEstimator;
use super::structure::Structure;
use super::track::Track;
use super::{blocks, simulate};
use crate::describe::{Source, Value};
use crate::estimators::kalman::KalmanModel;
use crate::estimators::{Abilities, Estimator, Kind, Noises, Options};
use crate::fit::{Fittable, Tunable};
use crate::gaussian::Clock;
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Lag, Matrix, Model, Result, Shape, Warning};

/// A measurement that is known to be wrong. The value must match too, so that no other record loses a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlier {
    pub row: usize,
    pub value: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Channel {
    pub structure: Structure,
    /// Other structures that its forecast is averaged with, and their weights.
    pub blend: Vec<(f64, Structure)>,
    /// The period of an angle, on the structure's scale.
    pub wrap: Option<f64>,
    /// In the order of their rows.
    pub outliers: Vec<Outlier>,
}

impl Channel {
    pub fn structures(&self) -> impl Iterator<Item = &Structure> {
        std::iter::once(&self.structure).chain(self.blend.iter().map(|(_, other)| other))
    }

    pub fn is_outlier(&self, row: usize, value: f64) -> bool {
        let later = &self.outliers[self.outliers.partition_point(|outlier| outlier.row < row)..];
        later.iter().take_while(|outlier| outlier.row == row).any(|outlier| outlier.value == value)
    }
}

/// Each channel is a sum of parts and of its sensor's noise, and is independent of the others.
#[derive(Clone, Debug)]
pub struct StructuralModel {
    pub(super) channels: Vec<Channel>,
    pub(super) track: Option<Track>,
    pub(super) clock: Clock,
    pub(super) time_unit: (&'static str, f64),
    pub(super) lag: Lag,
    pub(super) gate: Option<f64>,
    pub(super) tunables: Vec<Tunable>,
    pub(super) source: Source,
}

impl StructuralModel {
    pub(super) fn inputs(&self) -> usize {
        self.channels.iter().flat_map(Channel::structures).map(Structure::inputs).max().unwrap_or(0)
    }

    /// The Kalman filter of one channel, on that channel's scale.
    pub(super) fn filter(&self, channel: &Channel) -> KalmanModel {
        // A gate that lets everything through still gives the trace `rejected`, for the listed outliers.
        let lists_outliers = self.channels.iter().any(|channel| !channel.outliers.is_empty());
        KalmanModel {
            lag: self.lag,
            gate: self.gate.or(lists_outliers.then_some(f64::INFINITY)),
            wrap: channel.wrap.iter().copied().map(Some).collect(),
            ..channel.structure.filter(self.clock)
        }
    }

    /// The state at which a channel's own begin.
    pub(super) fn first_state(&self, channel: usize) -> usize {
        self.channels[..channel].iter().map(|earlier| earlier.structure.states(self.clock)).sum()
    }
}

impl Kind for StructuralModel {
    fn shape(&self) -> Shape {
        Shape { x: self.first_state(self.channels.len()), y: self.channels.len(), u: self.inputs(), v: 0 }
    }

    fn abilities(&self) -> Abilities {
        Abilities {
            follows_time: self.clock == Clock::Continuous,
            takes_sd: true,
            step_matrices: &[],
            states_start: false,
            is_exact_from_start: true,
            noises: Noises::Stated("level.sd", "noise.sd"),
        }
    }

    fn describe(&self) -> Value {
        self.source.description.clone()
    }

    fn notes(&self) -> &[Warning] {
        &self.source.notes
    }

    fn fittable(&self) -> Option<&dyn Fittable> {
        crate::kinds::COMPLETE.then_some(self)
    }

    fn sensors(&self, _: usize) -> Matrix {
        let filters: Vec<_> = self.channels.iter().map(|channel| self.filter(channel)).collect();
        blocks::side_by_side(&filters.iter().map(|filter| filter.h.at(0)).collect::<Vec<_>>())
    }

    fn seconds_per_time_unit(&self) -> f64 {
        self.time_unit.1
    }

    fn optimum(&self, lag: Lag, _: bool) -> Option<Model> {
        let mut description = self.describe();
        *description.place("lag")? = lag.into();
        Model::read(&description).ok()
    }

    fn working_memory(&self, rows: Option<usize>, options: &Options) -> Result<f64> {
        let mut numbers = 0.0;
        for channel in &self.channels {
            let filter = self.filter(channel);
            // Each filter has a copy of its data, and a smoother holds its rows until the end.
            let copies = channel.structures().count() * (3 + self.inputs());
            let held = if self.lag == Lag::All { 4 * filter.x0.len() + 6 } else { 0 };
            numbers +=
                filter.working_memory(rows, options)? + (copies + held) as f64 * rows.unwrap_or(1) as f64;
        }
        Ok(numbers)
    }

    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        if options.covariance || options.prediction {
            crate::limits::check("channels", self.shape().x, crate::limits::STATES)?;
        }
        let (estimator, out) = StructuralEstimator::new(self, options)?;
        Ok((Box::new(estimator), out))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        simulate::run(self, options, noise)
    }
}
