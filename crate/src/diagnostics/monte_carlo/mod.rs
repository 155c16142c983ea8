//! Many simulated runs, to set an estimator's actual error beside the variance that it claims.
//!
//! A study is cut into parts by its number of runs alone, and their sums are added in order. So the
//! result is the same to the last bit, whoever works out which part.

mod lanes;
mod shared_gain;
mod summary;
mod sums;

use super::{angles, check_confidence, check_range};
use crate::{
    Data, Estimate, Model, Options, Result, Simulation, SimulationOptions, Warning, data, limits, simulate,
};
use lanes::LANES;
use shared_gain::SharedGain;
use std::ops::Range;
pub use summary::{MeanNees, MonteCarlo};
use sums::Sums;

/// The most runs of one study.
pub const MOST_RUNS: usize = 10_000;
const MOST_PARTS: usize = 32;

/// What to repeat.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MonteCarloOptions {
    /// The number of runs.
    pub runs: usize,
    /// Run 0. Run `i` is the same with `i · 2³²` added to its seed.
    pub simulation: SimulationOptions,
    /// The model that makes the data. Left out, it is the estimator's own.
    pub world: Option<Model>,
    /// The probability that the bands and bounds hold, from 0.5 to 0.9999.
    pub confidence: f64,
}

impl MonteCarloOptions {
    /// A study of a world that is as the estimator believes.
    pub fn new(runs: usize, simulation: SimulationOptions) -> Self {
        Self { runs, simulation, world: None, confidence: 0.95 }
    }
}

/// The sums over some of a study's runs.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub(crate) sums: Vec<f64>,
    pub(crate) warnings: Vec<Warning>,
}

/// Simulates and estimates `options.runs` times.
pub fn monte_carlo(model: &Model, options: &MonteCarloOptions) -> Result<MonteCarlo> {
    Study::new(model, options)?.run(&mut |_| {})
}

/// A study that has passed its checks. Its parts may be worked out on different threads.
pub struct Study<'a> {
    model: &'a Model,
    world: &'a Model,
    options: &'a MonteCarloOptions,
}

/// The runs in each part but the last. They fill whole groups of lanes.
fn part_size(runs: usize) -> usize {
    runs.div_ceil(MOST_PARTS).next_multiple_of(LANES)
}

/// The number of parts in a study of `runs` runs.
pub fn count_parts(runs: usize) -> Result<usize> {
    check_range("runs", runs as f64, 1.0, MOST_RUNS as f64)?;
    Ok(runs.div_ceil(part_size(runs)))
}

impl<'a> Study<'a> {
    /// Checks the options against the model.
    pub fn new(model: &'a Model, options: &'a MonteCarloOptions) -> Result<Self> {
        count_parts(options.runs)?;
        check_confidence(options.confidence)?;
        check_range("steps", options.simulation.steps as f64, 1.0, limits::ROWS as f64)?;
        let world = options.world.as_ref().unwrap_or(model);
        let (ours, theirs) = (model.shape(), world.shape());
        if (ours.x, ours.y) != (theirs.x, theirs.y) {
            return Err(refusal!(
                "world",
                Shape,
                "The world has {states} state(s) and {sensors} sensor(s), but the filter has {x} and {y}, so its error is not defined.",
                "真实系统有 {states} 个状态和 {sensors} 个传感器，而滤波器分别为 {x} 个和 {y} 个，因此无法定义误差。",
                states = theirs.x,
                sensors = theirs.y,
                x = ours.x,
                y = ours.y
            ));
        }
        // The sums of all parts, one run with its covariances and gains, and the faults of each lane.
        let a_step =
            (MOST_PARTS + 2) * Sums::row_length(ours.x) + 3 * (ours.x + ours.y).pow(2) + LANES * ours.y;
        limits::check_memory("steps", a_step as f64 * options.simulation.steps as f64)?;
        Ok(Self { model, world, options })
    }

    /// Works out the whole study, calling `progress` now and then with the fraction done.
    pub fn run(&self, progress: &mut dyn FnMut(f64)) -> Result<MonteCarlo> {
        let (shared, runs) = (SharedGain::new(self), self.options.runs);
        let mut parts = Vec::new();
        for index in 0..count_parts(runs)? {
            parts.push(self.sum(self.runs_of(index), shared.as_ref(), &mut |done| {
                progress(done as f64 / runs as f64)
            })?);
        }
        self.merge(&parts)
    }

    /// Works out one of the [`count_parts`] parts.
    pub fn part(&self, index: usize, progress: &mut dyn FnMut(f64)) -> Result<Part> {
        check_range("part", index as f64, 0.0, (count_parts(self.options.runs)? - 1) as f64)?;
        let runs = self.runs_of(index);
        let report = &mut |done: usize| progress((done - runs.start) as f64 / runs.len() as f64);
        self.sum(runs.clone(), SharedGain::new(self).as_ref(), report)
    }

    /// The result of all the parts, given in order.
    pub fn merge(&self, parts: &[Part]) -> Result<MonteCarlo> {
        let (mut total, mut warnings) = (self.empty_sums(), Vec::new());
        let is_in_place = |(index, part): (usize, &Part)| total.fits(&part.sums, self.runs_of(index).start);
        if parts.len() != count_parts(self.options.runs)? || !parts.iter().enumerate().all(is_in_place) {
            return Err(refusal!(
                "parts",
                Shape,
                "parts must hold every part of this study, in order.",
                "parts 必须按顺序包含此实验的每个部分。"
            ));
        }
        for part in parts {
            total.add(&part.sums);
            note(&mut warnings, &part.warnings);
        }
        MonteCarlo::new(self, &total, warnings)
    }

    fn runs_of(&self, part: usize) -> Range<usize> {
        let size = part_size(self.options.runs);
        part * size..self.options.runs.min((part + 1) * size)
    }

    fn empty_sums(&self) -> Sums {
        Sums::new(self.model.shape().x, self.options.simulation.steps, self.options.confidence)
    }

    fn seed_of(&self, run: usize) -> u64 {
        self.options.simulation.seed.wrapping_add((run as u64) << 32)
    }

    /// `report` is called with the number of the next run.
    fn sum(
        &self,
        runs: Range<usize>,
        shared: Option<&SharedGain>,
        report: &mut dyn FnMut(usize),
    ) -> Result<Part> {
        let quick =
            shared.and_then(|shared| Some((shared.sum(runs.clone(), report)?, shared.warnings.clone())));
        let (sums, warnings) = match quick {
            Some(done) => done,
            None => self.sum_one_by_one(runs.clone(), report)?,
        };
        Ok(Part { sums: sums.into_values(runs.start), warnings })
    }

    fn sum_one_by_one(
        &self,
        runs: Range<usize>,
        report: &mut dyn FnMut(usize),
    ) -> Result<(Sums, Vec<Warning>)> {
        let (mut sums, mut warnings) = (self.empty_sums(), Vec::new());
        let outputs = Options { covariance: true, ..Options::default() };
        let settled = if self.model.kind().abilities().is_exact_from_start { 0 } else { sums.steps / 2 };
        let periods = angles::state_periods(self.model);
        for run in runs {
            match self.one_run(run, &outputs) {
                Ok((simulation, result)) => {
                    note(&mut warnings, &simulation.warnings);
                    note(&mut warnings, &result.warnings);
                    let overflow = data::find_overflow(result.x())
                        .or(data::find_variance_overflow(result.variance(), result.unfixed_rows));
                    if overflow.is_none() {
                        sums.add_run(
                            &result,
                            &angles::aligned(&simulation.truth, result.x(), &periods),
                            settled,
                        );
                    }
                }
                // A world with drifting coefficients may overflow in some runs only.
                Err(error) if error.path == "steps" && run > 0 => {}
                Err(error) => return Err(error),
            }
            report(run + 1);
        }
        Ok((sums, warnings))
    }

    fn one_run(&self, run: usize, outputs: &Options) -> Result<(Simulation, Estimate)> {
        let options = SimulationOptions { seed: self.seed_of(run), ..self.options.simulation.clone() };
        let mut simulation = simulate(self.world, &options)?;
        let Data { y, mut u, v, time, sd, .. } = std::mem::take(&mut simulation.data);
        // A Kalman filter trusts the same reading of the input that a conditional one doubts.
        u.extend(v);
        let (shape, data) = (self.model.shape(), Data::new(y).with_time(time).with_sd(sd));
        let data = match (shape.u, shape.v) {
            (0, 0) => data,
            (_, 0) => data.with_u(u),
            _ => data.with_v(u),
        };
        Ok((simulation, crate::run::estimate_what_it_can(self.model, &data, outputs, &mut |_| {})?))
    }
}

/// Keeps the first warning of each code.
fn note(warnings: &mut Vec<Warning>, more: &[Warning]) {
    for warning in more {
        if warnings.iter().all(|known| known.code != warning.code) {
            warnings.push(warning.clone());
        }
    }
}
