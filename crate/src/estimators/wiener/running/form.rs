//! An estimator in innovations form: all that running it needs.
//!
//! ```text
//! y(t)   = H s(t) + √Q_ε e(t)                   e is white, with variance 1
//! s(t+1) = F s(t) + K e(t)                      s is the predictor's state
//! ẑ(t)   = C s(t) + Λ₀ e(t) + Λ₁ e(t+1) + …     up to the horizon
//! ```

use super::cause::Cause;
use super::weights::Weights;

/// A cause counts as gone once it moves nothing by more than this share of its usual change.
pub(crate) const NEGLIGIBLE: f64 = 1e-10;

/// One estimated quantity z, such as the state or a noise.
#[derive(Clone, Debug)]
pub(crate) struct Readout {
    /// The trace of the estimate, and that of its variance if it has one.
    pub names: (&'static str, Option<&'static str>),
    /// C
    pub weights: Vec<Weights>,
    /// The covariance of its error with no gap in the past, row by row. While gains are still
    /// [`Settling`](super::Settling), it is that of C s alone.
    pub error: Vec<f64>,
    /// The usual size of each component's changes.
    pub scales: Vec<f64>,
    /// The last i whose e(t+i) counts. If it is negative, C s is already the prediction.
    pub horizon: isize,
    /// The row of the result that the first C s is about.
    pub first_row: isize,
}

impl Readout {
    pub fn size(&self) -> usize {
        self.weights.len()
    }

    /// How many numbers of it a cause can hold.
    pub fn capacity(&self) -> usize {
        (self.horizon + 1).max(0) as usize * self.size()
    }

    /// Adds `sign · moved movedᵀ` to the error.
    pub fn add_error(&mut self, sign: f64, moved: &[f64]) {
        for (row, factor) in self.error.chunks_exact_mut(moved.len()).zip(moved) {
            super::weights::add_multiple(row, sign * factor, moved);
        }
    }

    /// Adds the error that a cause makes through C s.
    pub fn add_error_of(&mut self, sign: f64, cause: &Cause, room: &mut Vec<f64>) {
        room.clear();
        room.extend(self.weights.iter().map(|weights| weights.dot(&cause.state)));
        self.add_error(sign, room);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Form {
    /// The first rows of F. Each later entry of s takes the value of the one `line_width` before it.
    pub motion: Vec<Weights>,
    pub line_width: usize,
    /// The usual size of the changes in each entry of s.
    pub scales: Vec<f64>,
    /// H
    pub sensor: Vec<Weights>,
    /// What each channel of e moves: its columns of the lower triangular √Q_ε, of K and of the Λᵢ.
    pub gains: Vec<Cause>,
    /// The estimate `x` comes first.
    pub readouts: Vec<Readout>,
    /// `x` one step ahead, for forecasts.
    pub next: Readout,
    /// What is unknown of s before row 0: causes of variance 1, and diffuse ones.
    pub start: Vec<Cause>,
    pub diffuse_start: Vec<Cause>,
    pub delay: usize,
    pub lag: isize,
    /// The multiplications that the start and the gaps may take in a row, on average.
    pub allowance: f64,
}

impl Form {
    /// Moves a cause on by one row. A diffuse one must keep its exact zeros.
    pub fn advance(&self, cause: &mut Cause, is_diffuse: bool, room: &mut Vec<f64>) {
        let Cause { seen, state, held } = cause;
        let times =
            |weights: &Weights| if is_diffuse { weights.clean_dot(state) } else { weights.dot(state) };
        seen.clear();
        seen.extend(self.sensor.iter().map(times));
        for (readout, held) in self.readouts.iter().zip(held).filter(|(readout, _)| readout.horizon >= 0) {
            let size = readout.size();
            let kept = held.len().min(readout.capacity() - size);
            held.resize(kept + size, 0.0);
            held.copy_within(..kept, size);
            held.iter_mut().zip(&readout.weights).for_each(|(entry, weights)| *entry = times(weights));
        }
        room.clear();
        room.extend(self.motion.iter().map(times));
        let (head, size) = (room.len(), state.len());
        state.copy_within(head - self.line_width..size - self.line_width, head);
        state[..head].copy_from_slice(room);
    }

    /// Whether a cause has left the state.
    pub fn is_spent(&self, cause: &Cause) -> bool {
        let is_gone = |(value, scale): (&f64, &f64)| value.abs() <= NEGLIGIBLE * scale + 1e-200;
        cause.state.iter().zip(&self.scales).all(is_gone)
    }

    /// Finds `scales` from the first response of each state to some noises.
    pub fn find_scales(&mut self, noises: &[Cause]) {
        let (head, room) = (self.motion.len(), &mut Vec::new());
        let mut noises: Vec<_> = noises.iter().map(|noise| Cause::of_state(noise.state.clone())).collect();
        let mut scales = vec![0.0; head];
        for _ in 0..head {
            for (i, scale) in scales.iter_mut().enumerate().filter(|(_, scale)| **scale == 0.0) {
                *scale = noises.iter().map(|noise| noise.state[i].abs()).fold(0.0, f64::max);
            }
            if !scales.contains(&0.0) {
                break;
            }
            noises.iter_mut().for_each(|noise| self.advance(noise, false, room));
        }
        for i in head..self.scales.len() {
            scales.push(scales[i - self.line_width]);
        }
        self.scales = scales;
    }

    /// Turns a readout that predicts one step into one that predicts `steps` further, across these noises.
    pub fn further(&self, readout: &mut Readout, steps: usize, noises: &[Cause]) {
        let (head, size, room) = (self.motion.len(), self.scales.len(), &mut Vec::new());
        for _ in 0..steps {
            noises.iter().for_each(|noise| readout.add_error_of(1.0, noise, room));
            for weights in &mut readout.weights {
                let (later, mut earlier) = (weights.dense(size), vec![0.0; size]);
                earlier[head - self.line_width..size - self.line_width].copy_from_slice(&later[head..]);
                self.motion.iter().zip(later).for_each(|(row, factor)| row.add_to(&mut earlier, factor));
                // Subnormal numbers are slow, and may never decay to zero.
                earlier.iter_mut().filter(|entry| entry.abs() < 1e-270).for_each(|entry| *entry = 0.0);
                *weights = Weights::new(&earlier);
            }
        }
    }

    /// Drops the last readout.
    pub fn drop_readout(&mut self) {
        self.readouts.pop();
        self.gains.iter_mut().for_each(|gain| gain.held.truncate(self.readouts.len()));
    }

    /// The numbers that a run over so many rows holds, at most.
    pub fn memory(&self, rows: Option<usize>, has_covariance: bool) -> f64 {
        let waiting = (self.lag.unsigned_abs() + self.delay).min(rows.unwrap_or(usize::MAX)) as f64;
        let sizes: usize = self.readouts.iter().map(Readout::size).sum();
        let covariance = if has_covariance { self.readouts[0].size().pow(2) } else { 0 };
        4.0 * waiting * (sizes + covariance) as f64 + super::excess::MOST_NUMBERS as f64
    }
}

/// Drops the oldest rows of what a cause holds, while they are negligible and beyond `least` numbers.
pub(crate) fn trim(held: &mut Vec<f64>, scales: &[f64], share: f64, least: usize) {
    while held.len() > least {
        let oldest = held.len() - scales.len();
        if !held[oldest..].iter().zip(scales).all(|(value, scale)| value.abs() <= share * scale) {
            break;
        }
        held.truncate(oldest);
    }
}
