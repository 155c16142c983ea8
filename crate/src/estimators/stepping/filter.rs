//! The two steps of a filter, and what goes into and comes out of them.

use super::Targets;
use crate::gaussian::{Belief, Gate, Judgement, Measured};
use crate::linalg::Packed;
use crate::persist::Persist;
use crate::{Estimate, Result};

/// The step into one row.
#[derive(Clone, Default)]
pub(crate) struct Step {
    pub row: usize,
    /// The row's time, or its number in a model with even steps.
    pub t: f64,
    /// The time since the row before, in continuous time.
    pub interval: f64,
    pub inputs: Vec<f64>,
}

persist!(Step: row, t, interval, inputs);

/// One row's measurements, and the rules for taking them.
pub(crate) struct Reading {
    pub y: Vec<f64>,
    /// NaN where R's own deviation stands.
    pub sd: Vec<f64>,
    /// For each channel, the period of an angle.
    pub wrap: Vec<Option<f64>>,
    pub gate: Option<Gate>,
}

impl Reading {
    /// Asks the gate about each channel that `deviations` has a number for. Gives the channels to leave
    /// out, and those that have truly jumped.
    pub fn judge(&mut self, row: usize, deviations: &dyn Fn(usize) -> f64) -> (Measured, Measured) {
        let Some(gate) = &mut self.gate else { return (0, 0) };
        let (mut rejected, mut jumped) = (0, 0);
        for (j, deviations) in (0..self.y.len()).map(deviations).enumerate().filter(|(_, it)| !it.is_nan()) {
            match gate.judge(row, j, deviations) {
                Judgement::Accept => {}
                Judgement::Reject => rejected |= 1 << j,
                Judgement::Jump => jumped |= 1 << j,
            }
        }
        (rejected, jumped)
    }
}

/// What a correction found.
#[derive(Default)]
pub(crate) struct Outcome {
    pub innovation: Vec<f64>,
    pub innovation_covariance: Packed,
    /// These two are written only where they are wanted. The prediction includes its widening after a jump.
    pub gain: Option<Packed>,
    pub prediction: Option<Moments>,
    pub rejected: Measured,
    /// Of this row alone.
    pub log_likelihood: f64,
    /// The row of the filter's own trace.
    pub own: Vec<f64>,
}

/// What is wanted of a belief beside its means and variances.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wanted {
    pub covariance: bool,
    pub signal: bool,
}

/// A belief as a result states it.
#[derive(Clone, Default)]
pub(crate) struct Moments {
    pub mean: Vec<f64>,
    /// Off its diagonal it holds only if it was wanted.
    pub covariance: Packed,
    /// Whether an infinite variance means that the data do not yet fix that state.
    pub is_diffuse: bool,
    /// For each channel, the mean and variance of its reading without noise, and the variance of the noise.
    pub signal: Vec<[f64; 3]>,
}

/// The form of a belief, for drawing it.
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the lab draws"))]
pub(crate) enum Outline<'a> {
    /// Gaussians with their weights.
    Mixture(Vec<(f64, &'a Belief)>),
    /// Particles, a state at a time, and their weights.
    Cloud(&'a [f64], &'a [f64]),
}

/// Each method puts its warnings in `out`.
pub(crate) trait Filter: Persist {
    /// Refuses to go up to row `end` with these deviations.
    fn check(&self, end: usize, sd: &mut dyn Iterator<Item = f64>) -> Result<()>;

    fn predict(&mut self, step: &Step, out: &mut Estimate);

    /// Follows one `predict` of the same step.
    fn correct(&mut self, step: &Step, reading: &mut Reading, outcome: &mut Outcome, out: &mut Estimate);

    /// States the belief as it is now.
    fn describe(&mut self, step: &Step, wanted: Wanted, moments: &mut Moments, out: &mut Estimate);

    /// For `correct` to call just before it takes the measurements in.
    fn note_prediction(&mut self, step: &Step, outcome: &mut Outcome, out: &mut Estimate) {
        if let Some(moments) = &mut outcome.prediction {
            self.describe(step, Wanted { covariance: true, signal: false }, moments, out);
        }
    }

    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only the lab draws"))]
    fn outline(&self) -> Outline<'_>;

    /// A copy to predict with. It has no smoother.
    fn fork(&self) -> Box<dyn Filter>;

    /// Hands the smoother the row just corrected, or with `None` the end of the record, and writes the
    /// rows that this completes.
    fn smooth(&mut self, _step: Option<&Step>, _targets: &Targets, _out: &mut Estimate) {}
}
