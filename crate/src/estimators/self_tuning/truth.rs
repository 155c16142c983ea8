//! The world that `simulate` draws for a self-tuning model.

use super::{SelfTuningModel, determinant};
use crate::describe::Field;
use crate::estimators::Kind;
use crate::estimators::adaptive::constant_trace;
use crate::estimators::deconvolution::{Channel, DeconvolutionModel, Signal};
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Matrix, Result, limits};

/// The optional field `truth`.
#[derive(Clone, Debug)]
pub(super) struct Truth {
    signal: Signal,
    sensor_covariance: Matrix,
}

impl Truth {
    pub fn read(field: Option<Field>, channel: &Channel) -> Result<Self> {
        let (m, n) = channel.b[0].shape();
        let Some(field) = field else { return Ok(Self::example(m, n)) };
        let fields = field.object(&["signal", "channel"])?;
        Ok(Self {
            signal: Signal::read(fields.required("signal")?, Some(n))?,
            sensor_covariance: fields.required("channel")?.object(&["Q"])?.required("Q")?.covariance(m)?,
        })
    }

    /// The paper's signal in each pair of channels, with its pole at 1.02 moved to 0.95.
    fn example(sensors: usize, signals: usize) -> Self {
        let pairs = |pair: [[f64; 2]; 2]| {
            Matrix::from_fn(signals, signals, |i, j| if i / 2 == j / 2 { pair[i % 2][j % 2] } else { 0.0 })
        };
        let signal = Signal {
            a: vec![Matrix::identity(signals, signals), pairs([[-0.95, 0.0], [1.0, -0.5]])],
            c: vec![Matrix::zeros(signals, signals), pairs([[1.0, 0.8], [0.1, 0.5]])],
            q: Matrix::identity(signals, signals),
        };
        Self { signal, sensor_covariance: Matrix::identity(sensors, sensors) * 0.25 }
    }

    /// The model of an estimator that has nothing left to learn.
    pub fn known_model(&self, channel: &Channel) -> DeconvolutionModel {
        DeconvolutionModel::new(
            self.signal.clone(),
            channel.clone(),
            self.sensor_covariance.clone(),
            0,
            false,
        )
    }

    pub fn simulate(
        &self,
        model: &SelfTuningModel,
        options: &SimulationOptions,
        noise: &mut Noise,
    ) -> Result<Simulation> {
        let (Signal { a, c, q }, n) = (&self.signal, model.channel.signals());
        let mut entries: Vec<f64> = a[1..].iter().flat_map(|a| a.transpose().as_slice().to_vec()).collect();
        entries.resize(entries.len().max(model.order * n * n), 0.0);
        let process = c.iter().fold(Matrix::zeros(n, n), |sum, c| sum + c * q * c.transpose());
        let constants = [
            ("theta", determinant(&entries, n)),
            ("sensorVariance", self.sensor_covariance.diagonal().as_slice().to_vec()),
            ("processVariance", process.diagonal().as_slice().to_vec()),
            ("signalA", entries),
        ];
        let channels: usize = constants.iter().map(|(_, values)| values.len() + 1).sum();
        limits::check_memory(
            "steps",
            (channels + 2 * (n + model.channel.sensors())) as f64 * options.steps as f64,
        )?;

        let mut run = self.known_model(&model.channel).simulate(options, noise)?;
        run.traces = constants
            .into_iter()
            .map(|(name, values)| constant_trace(name, &values, options.steps))
            .collect();
        Ok(run)
    }
}
