//! Draws a true path and its measurements from a model.

mod faults;
mod noise;

use crate::run::check_times;
use crate::{Data, Model, Result, Series, Trace, Warning, data, limits};
pub use faults::Faults;
pub(crate) use noise::Noise;

/// What to simulate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimulationOptions {
    /// The number of rows.
    pub steps: usize,
    /// The same seed gives the same run everywhere.
    pub seed: u64,
    /// The commanded inputs of a model with `B`. Left out, they are slow sine waves.
    pub u: Option<Series>,
    /// The time of each row. Left out, a model in continuous time gets 0, 1, 2, …
    pub time: Option<Vec<f64>>,
    /// Each measurement's own standard deviation, which the data then report.
    pub sd: Option<Series>,
    /// How the world departs from the model.
    pub faults: Faults,
}

impl SimulationOptions {
    /// A run with no faults.
    pub fn new(steps: usize, seed: u64) -> Self {
        Self { steps, seed, u: None, time: None, sd: None, faults: Faults::default() }
    }

    /// The commanded inputs: `u`, or sine waves whose periods are 50, 73, 96, … rows.
    pub(crate) fn commands(&self, inputs: usize) -> Series {
        let wave = |input: usize| {
            let frequency = std::f64::consts::TAU / (50 + 23 * input) as f64;
            (0..self.steps).map(|t| libm::sin(frequency * t as f64)).collect()
        };
        self.u.clone().unwrap_or_else(|| (0..inputs).map(wave).collect())
    }

    /// A run with a seed from the operating system, small enough for a JavaScript number.
    pub fn unseeded(steps: usize) -> Result<Self> {
        let seed = getrandom::u32().map_err(|_| {
            refusal!(
                "seed",
                Missing,
                "This platform has no random numbers: give a seed.",
                "此平台无法提供随机数：请给出 seed。"
            )
        })?;
        Ok(Self::new(steps, seed.into()))
    }
}

/// A simulated run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// The true values of what an estimator calls `x`.
    pub truth: Series,
    /// What the sensors reported.
    pub data: Data,
    /// The true values of the estimator's other traces, such as `u` or `theta`, by the same names.
    pub traces: Vec<Trace>,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
}

impl Simulation {
    pub(crate) fn new(truth: Series, data: Data) -> Self {
        Self { truth, data, traces: Vec::new(), warnings: Vec::new() }
    }
}

/// Draws a run from the model.
pub fn simulate(model: &Model, options: &SimulationOptions) -> Result<Simulation> {
    let shape = model.shape();
    limits::check("steps", options.steps, limits::ROWS)?;
    let channels = shape.x + shape.y + 3 * (shape.u + shape.v);
    limits::check_memory("steps", channels as f64 * options.steps as f64)?;
    if let Some(u) = &options.u {
        data::check_inputs("u", u, shape.u + shape.v, options.steps, 0)?;
    }

    if let Some(time) = &options.time {
        check_times("time", time, options.steps, None, 0)?;
    }
    if let Some(sd) = &options.sd {
        if !model.kind().abilities().takes_sd {
            return Err(refusal!(
                "sd",
                Unsolvable,
                "This kind of model cannot give each measurement a standard deviation of its own.",
                "此类模型无法为每个测量值单独设置标准差。"
            ));
        }
        data::check_deviations(sd, shape.y, options.steps, 0)?;
    }

    let mut run = model.kind().simulate(options, &mut Noise::new(options.seed))?;
    run.warnings.extend_from_slice(model.warnings());
    if let Some(time) = &options.time {
        run.data.time.clone_from(time);
    }
    if let Some(sd) = &options.sd {
        run.data.sd.clone_from(sd);
    }
    let overflow =
        [&run.truth, &run.data.y].into_iter().filter_map(data::find_overflow).map(|(_, row)| row).min();
    if let Some(step) = overflow {
        return Err(refusal!(
            "steps",
            Range,
            "The simulation overflows at step {step}, as the model is unstable. Simulate fewer steps.",
            "模型不稳定，仿真在第 {step} 步溢出。请减少仿真步数。",
            step
        ));
    }
    if options.faults.affects_sensors() {
        // A source of its own keeps the noise draw the same with and without faults.
        options.faults.corrupt(&mut run.data.y, &mut Noise::new(!options.seed));
    }
    Ok(run)
}
