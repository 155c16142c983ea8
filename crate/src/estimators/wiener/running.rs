//! Runs a recursion over data, with a rule for its start and one for gaps.

use super::recursion::{Recursion, Taps};
use crate::estimators::{Estimator, Options};
use crate::output::{INNOVATION, INNOVATION_VARIANCE, VARIANCE, X};
use crate::{Data, Estimate, Matrix, Result, Trace, Warning};
use std::ops::Range;
use std::sync::Arc;

/// Whether rounding a value blurs a thousandth of a noise of this standard deviation.
pub(super) fn drowns(value: f64, deviation: f64) -> bool {
    value.abs() * f64::EPSILON > 1e-3 * deviation
}

pub(crate) fn warn_of_rounding(step: usize) -> Warning {
    let text = text!(
        "From step {step} the measurements are so large that their noise drowns in rounding. Later errors may be far above the stated variance: use a shorter record.",
        "从第 {step} 步起测量值过大，其噪声被舍入误差淹没。此后的误差可能远大于给出的方差：请缩短记录。",
        step
    );
    Warning::new("rounding", Some(step), text)
}

fn warn_of_gap(step: usize) -> Warning {
    let text = text!(
        "The data have gaps, the first in row {step}. This filter is time-invariant, so it bridges a gap with its own prediction. Rows near a gap are not optimal, and their error is above the stated variance.",
        "数据有缺测，最早出现在第 {step} 行。此滤波器是定常的，因此用自身的预报值填补缺测。缺测附近各行的估计不是最优的，其误差大于给出的方差。",
        step
    );
    Warning::new("gap", Some(step), text)
}

/// The latest rows of a series, in one slice. Rows before the first are zero.
struct History {
    values: Vec<f64>,
    width: usize,
    kept: usize,
}

impl History {
    fn new(width: usize, back: usize) -> Self {
        let kept = width * (back + 1);
        Self { values: vec![0.0; kept], width, kept }
    }

    fn push(&mut self, row: impl IntoIterator<Item = f64>) {
        if self.values.len() > 2 * self.kept + 256 {
            self.values.drain(..self.values.len() - self.kept);
        }
        self.values.extend(row);
    }

    fn since(&self, back: usize) -> &[f64] {
        &self.values[self.values.len() - self.width * (back + 1)..]
    }

    fn weighted<'a>(&'a self, taps: &'a Taps) -> impl Iterator<Item = f64> + 'a {
        times(&taps.weights, self.since(taps.back))
    }
}

fn times<'a>(rows: &'a [Vec<f64>], values: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    rows.iter().map(|row| dot(row, values))
}

/// Four running sums, so that a long smoother's additions overlap.
fn dot(weights: &[f64], values: &[f64]) -> f64 {
    let ((weights, last_weights), (values, last_values)) =
        (weights.as_chunks::<4>(), values[..weights.len()].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (weights, values) in weights.iter().zip(values) {
        (0..4).for_each(|i| sums[i] += weights[i] * values[i]);
    }
    last_weights
        .iter()
        .zip(last_values)
        .fold(sums[0] + sums[1] + (sums[2] + sums[3]), |sum, (a, b)| sum + a * b)
}

struct Running {
    recursion: Arc<Recursion>,
    state: Vec<f64>,
    next_state: Vec<f64>,
    deviations: Vec<f64>,
    innovations: History,
    /// C s
    outputs: History,
    /// Rows taken in, the empty ones after the end included.
    taken: usize,
    at_rest: bool,
    has_gap: bool,
    has_drowned: bool,
    /// The indices of the optional traces.
    noise_traces: Vec<usize>,
    covariance_trace: Option<usize>,
    innovation_covariance_trace: Option<usize>,
}

impl Recursion {
    fn oldest_innovation(&self) -> usize {
        let noises = self.noises.iter().map(|(_, taps)| taps.back);
        noises.fold(self.correction.back.max(self.refinement.back), usize::max)
    }

    /// The numbers that a run holds: its histories, and a smoother's waiting rows.
    pub fn memory(&self) -> f64 {
        let rows = self.oldest_innovation() + self.wait + self.lag.unsigned_abs();
        8.0 * rows as f64 * (self.sensor.len() + self.output.len()) as f64
    }

    pub fn start(self: Arc<Self>, options: &Options) -> (Box<dyn Estimator>, Estimate) {
        let (size, m) = (self.output.len(), self.sensor.len());
        let mut out = Estimate::new(size, m);
        out.lists.push(("steadyVariance", (0..size).map(|i| self.covariance[(i, i)]).collect()));
        let noise_trace =
            |(name, taps): &(&'static str, Taps)| out.add(Trace::empty_vectors(name, taps.weights.len()));
        let noise_traces = self.noises.iter().map(noise_trace).collect();
        let mut square =
            |wanted: bool, name, size| wanted.then(|| out.add(Trace::empty_matrices(name, size, size)));
        let wants_innovations = options.covariance || options.innovation_covariance;
        let running = Running {
            state: vec![0.0; self.motion.len()],
            next_state: Vec::new(),
            deviations: (0..m).map(|i| self.innovation_covariance[i][i].sqrt()).collect(),
            innovations: History::new(m, self.oldest_innovation()),
            outputs: History::new(size, self.wait),
            taken: 0,
            at_rest: true,
            has_gap: false,
            has_drowned: false,
            noise_traces,
            covariance_trace: square(options.covariance, "covariance", size),
            innovation_covariance_trace: square(wants_innovations, "innovationCovariance", m),
            recursion: self,
        };
        (Box::new(running), out)
    }
}

impl Running {
    fn innovate(&self, y: &[f64], innovation: &mut Vec<f64>) {
        innovation.clear();
        innovation.extend(
            y.iter().zip(times(&self.recursion.sensor, &self.state)).map(|(y, expected)| y - expected),
        );
    }

    /// Replaces the values that were not measured by their expectation given those that were.
    fn bridge(&self, y: &[f64], innovation: &mut [f64]) {
        let mut covariance = self.recursion.innovation_covariance.clone();
        let mut expected = vec![0.0; y.len()];
        for k in (0..y.len()).filter(|&k| !y[k].is_nan()) {
            let (pivot, surprise) = (covariance[k].clone(), innovation[k] - expected[k]);
            // A channel that all but repeats earlier ones adds only rounding.
            if pivot[k] > 1e-12 * self.recursion.innovation_covariance[k][k] {
                for (i, row) in covariance.iter_mut().enumerate() {
                    expected[i] += pivot[i] / pivot[k] * surprise;
                    row.iter_mut()
                        .zip(&pivot)
                        .for_each(|(entry, other)| *entry -= pivot[i] / pivot[k] * other);
                }
            }
        }
        (0..y.len()).filter(|&i| y[i].is_nan()).for_each(|i| innovation[i] = expected[i]);
    }

    /// The filter starts from rest, unless the first sample shows that the system did not.
    fn wake(&mut self, y: &[f64]) {
        self.at_rest = false;
        let recursion = &self.recursion;
        if y.iter().zip(&self.deviations).any(|(y, deviation)| y.abs() > recursion.start_beyond * deviation) {
            let mut sample = y.to_vec();
            self.bridge(y, &mut sample);
            self.state = times(&recursion.start, &sample).collect();
        }
        // A predictor's row must not see its own sample.
        if recursion.lag >= 0 {
            self.outputs.values.truncate(self.outputs.values.len() - self.outputs.width);
            self.outputs.values.extend(times(&recursion.output, &self.state));
        }
    }

    /// Moves on by one innovation, and gives the row that this completes.
    fn step(&mut self, innovation: &[f64], covariance: &Matrix, out: &mut Estimate) {
        let recursion = &*self.recursion;
        self.innovations.push(innovation.iter().copied());
        let moved =
            times(&recursion.motion, &self.state).zip(self.innovations.weighted(&recursion.correction));
        self.next_state.clear();
        self.next_state.extend(moved.map(|(a, b)| a + b));
        std::mem::swap(&mut self.state, &mut self.next_state);
        self.outputs.push(times(&recursion.output, &self.state));
        self.taken += 1;
        if self.taken as isize <= recursion.lag {
            return;
        }
        let refined =
            self.outputs.since(recursion.wait).iter().zip(self.innovations.weighted(&recursion.refinement));
        out.push(X, refined.map(|(a, b)| a + b));
        out.push(VARIANCE, (0..covariance.nrows()).map(|i| covariance[(i, i)]));
        for ((_, taps), &trace) in recursion.noises.iter().zip(&self.noise_traces) {
            out.push(trace, self.innovations.weighted(taps));
        }
        if let Some(trace) = self.covariance_trace {
            out.push(trace, covariance.iter().copied());
        }
    }
}

persist!(Running:);

impl Estimator for Running {
    fn forecast(&self, _: &crate::estimators::Ahead) -> Option<crate::Forecast> {
        None
    }

    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        let recursion = self.recursion.clone();
        let spread = &recursion.innovation_covariance;
        let (mut y, mut innovation) = (Vec::new(), Vec::new());
        for row in rows {
            y.clear();
            y.extend(data.y.iter().map(|channel| channel[row]));
            let missing = y.iter().filter(|value| value.is_nan()).count();
            if missing < y.len() && !self.state.iter().all(|value| value.is_finite()) {
                // An unstable model overflowed in a long gap, which must not spoil the rows after it.
                self.state.fill(0.0);
                self.innovations.values.fill(0.0);
                self.at_rest = true;
            }
            if self.at_rest && missing < y.len() {
                self.wake(&y);
            }
            if !self.has_drowned
                && y.iter().zip(&self.deviations).any(|(&y, &deviation)| drowns(y, deviation))
            {
                self.has_drowned = true;
                out.warn(warn_of_rounding(self.taken));
            }

            self.innovate(&y, &mut innovation);
            out.push(INNOVATION, innovation.iter().copied());
            out.push(INNOVATION_VARIANCE, (0..y.len()).map(|i| spread[i][i]));
            if let Some(trace) = self.innovation_covariance_trace {
                out.push(trace, spread.iter().flatten().copied());
            }
            if missing > 0 {
                if !std::mem::replace(&mut self.has_gap, true) {
                    out.warn(warn_of_gap(self.taken));
                }
                self.bridge(&y, &mut innovation);
            }
            self.step(&innovation, &recursion.covariance, out);
        }
        Ok(())
    }

    /// Innovations after the end are expected to be zero, so the last rows are still optimal for
    /// the data that there is. Each lacks one more innovation than the row before.
    fn finish(&mut self, _: &Data, out: &mut Estimate) {
        let recursion = self.recursion.clone();
        let (nothing, mut covariance) = (vec![0.0; self.deviations.len()], recursion.covariance.clone());
        for available in (0..recursion.lag.max(0) as usize).rev() {
            if let Some(root) = recursion.shortfalls.get(available) {
                covariance += root * root.transpose();
            }
            self.step(&nothing, &covariance, out);
        }
    }
}
