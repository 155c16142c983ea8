//! Which trace of the result each quantity goes to.

use super::KalmanModel;
use super::filter::KalmanFilter;
use crate::estimators::{Kind, Options};
use crate::gaussian::{Spread, has};
use crate::linalg::Packed;
use crate::output::{INNOVATION, INNOVATION_VARIANCE, VARIANCE, X};
use crate::{Estimate, Lag, Shape, Trace};
use std::ops::Range;

/// The traces of an estimate and of its variance, and the first state that they hold.
#[derive(Clone, Copy)]
struct Part {
    mean: usize,
    variance: usize,
    first_state: usize,
}

/// The error of a row's estimate. Its square root, where there is one, gives a more accurate signal.
#[derive(Clone, Copy)]
pub(super) struct Doubt<'a> {
    pub covariance: &'a Packed,
    pub spread: Option<&'a Spread>,
}

pub(super) struct Targets {
    shape: Shape,
    /// The parts that take the filter's rows. A whole-record smoother revises some of them later.
    filtered: Vec<Part>,
    /// The parts that follow the lag.
    lagged: Vec<Part>,
    starts_filtered: bool,
    covariance: Option<usize>,
    innovation_covariance: Option<usize>,
    gain: Option<usize>,
    prediction: Option<(usize, usize)>,
    signal: Option<(usize, usize)>,
    rejected: Option<usize>,
    /// The traces of the parts' shares of the signal, and each part's states.
    shares: Option<(usize, usize)>,
    part_states: Vec<Range<usize>>,
    /// Room to work in.
    scratch: Spread,
    part_sensors: Packed,
}

impl Targets {
    pub fn new(model: &KalmanModel, options: &Options) -> (Self, Estimate) {
        let shape = model.shape();
        let (n, m) = (shape.x, shape.y);
        let mut out = Estimate::new(n, m);
        let mut input = |mean, variance| Part {
            mean: out.add(Trace::empty_vectors(mean, shape.v)),
            variance: out.add(Trace::empty_vectors(variance, shape.v)),
            first_state: n,
        };
        let (mut filtered, mut lagged) =
            (Vec::new(), vec![Part { mean: X, variance: VARIANCE, first_state: 0 }]);
        if shape.v > 0 {
            filtered.push(input("u", "uVariance"));
            if matches!(model.lag, Lag::All | Lag::Rows(1..)) {
                lagged.push(input("uSmoothed", "uSmoothedVariance"));
            }
        }
        let starts_filtered = matches!(model.lag, Lag::All | Lag::Rows(0));
        if starts_filtered {
            filtered.extend(&lagged);
        }

        let mut add = |wanted: bool, trace: Trace| wanted.then(|| out.add(trace));
        let square = |wanted: bool, name, size| Trace::empty_matrices(name, usize::from(wanted) * size, size);
        let (full, predicts) = (options.covariance, options.prediction);
        let innovations = full || options.innovation_covariance;
        let part_count = model.composition.parts.len();
        let targets = Self {
            covariance: add(full, square(full, "covariance", n)),
            innovation_covariance: add(innovations, square(innovations, "innovationCovariance", m)),
            gain: add(options.gain, Trace::empty_matrices("gain", usize::from(options.gain) * n, m)),
            prediction: add(predicts, square(predicts, "predictedCovariance", n))
                .zip(add(predicts, Trace::empty_vectors("predicted", n))),
            signal: add(options.signal, Trace::empty_vectors("signal", m))
                .zip(add(options.signal, Trace::empty_vectors("signalVariance", m))),
            rejected: add(model.gate.is_some(), Trace::empty_vectors("rejected", m)),
            shares: add(part_count > 0, Trace::empty_vectors("parts", part_count))
                .zip(add(part_count > 0, Trace::empty_vectors("partsVariance", part_count))),
            part_states: model.composition.parts.clone(),
            part_sensors: Packed::default(),
            scratch: Spread::default(),
            shape,
            filtered,
            lagged,
            starts_filtered,
        };
        (targets, out)
    }

    pub fn wants_signal(&self) -> bool {
        self.signal.or(self.shares).is_some()
    }

    /// Whether some output needs more of the error covariance than its diagonal.
    pub fn wants_covariance(&self) -> bool {
        self.covariance.is_some() || self.wants_signal()
    }

    pub fn has_optional(&self) -> bool {
        self.innovation_covariance.or(self.gain).or(self.rejected).is_some()
            || self.prediction.or(self.signal).or(self.shares).is_some()
    }

    /// Appends the first `rows` of a block whose entries are x̂, diag P, ν and diag S.
    pub fn push_block<const BLOCK: usize>(&self, block: &[[f64; BLOCK]], rows: usize, out: &mut Estimate) {
        let (m, n) = (self.shape.y, block.len() / 2 - self.shape.y);
        let parts = self.filtered.iter();
        let states =
            parts.flat_map(|part| [(part.mean, part.first_state), (part.variance, n + part.first_state)]);
        for (trace, first) in states.chain([(INNOVATION, 2 * n), (INNOVATION_VARIANCE, 2 * n + m)]) {
            for (channel, values) in out.traces[trace].series.iter_mut().zip(&block[first..]) {
                // A stream has one row, for which a call of `memory.copy` would cost ten times as much.
                if rows == 1 { channel.push(values[0]) } else { channel.extend_from_slice(&values[..rows]) }
            }
        }
    }

    /// Appends the filter's last row to the traces that not every result has.
    #[inline(never)]
    pub fn push_optional(&mut self, filter: &KalmanFilter, out: &mut Estimate) {
        let (n, m, belief) = (self.shape.x, self.shape.y, &filter.recursion.belief);
        if self.starts_filtered {
            let doubt = Doubt { covariance: &belief.gains.covariance, spread: filter.recursion.spread() };
            self.push_covariance_and_signal(&belief.mean, doubt, &filter.system.now.observation, out);
        }
        if let Some(trace) = self.innovation_covariance {
            out.push(trace, symmetric_entries(&belief.gains.innovation_covariance, m));
        }
        let scratch = &mut self.scratch.root;
        if let Some(trace) = self.gain {
            belief.gains.write_innovation_gain(scratch);
            out.push(trace, (0..n * m).map(|index| scratch[(index / m, index % m)]));
        }
        if let Some((covariance, mean)) = self.prediction {
            filter.recursion.write_predicted_covariance(scratch);
            out.push(mean, belief.predicted.values().iter().copied());
            out.push(covariance, symmetric_entries(scratch, n));
        }
        if let Some((trace, screen)) = self.rejected.zip(filter.screen.as_ref()) {
            out.push(trace, (0..m).map(|j| f64::from(has(screen.rejected, j))));
        }
    }

    /// Appends a predicted or smoothed row, whose sensors were `h`.
    pub fn push_lagged(&mut self, mean: &Packed, doubt: Doubt, h: &Packed, out: &mut Estimate) {
        for part in &self.lagged {
            out.push(part.mean, mean.values()[part.first_state..].iter().copied());
            out.push(part.variance, doubt.covariance.diagonal().skip(part.first_state));
        }
        self.push_covariance_and_signal(mean, doubt, h, out);
    }

    fn push_covariance_and_signal(&mut self, mean: &Packed, doubt: Doubt, h: &Packed, out: &mut Estimate) {
        if let Some(trace) = self.covariance {
            out.push(trace, symmetric_entries(doubt.covariance, self.shape.x));
        }
        if let Some((signal, variance)) = self.signal {
            out.push(signal, seen(h, mean));
            out.push(variance, signal_variances(h, doubt, &mut self.scratch));
        }
        if let Some((shares, variance)) = self.shares {
            self.split_sensor(h);
            out.push(shares, seen(&self.part_sensors, mean));
            out.push(variance, signal_variances(&self.part_sensors, doubt, &mut self.scratch));
        }
    }

    /// Sets `part_sensors` to one row for each part: the entries of `h` that read its states.
    fn split_sensor(&mut self, h: &Packed) {
        self.part_sensors.reshape(self.part_states.len(), h.columns());
        for (part, states) in self.part_states.iter().enumerate() {
            states.clone().for_each(|i| self.part_sensors[(part, i)] = h[(0, i)]);
        }
    }

    /// Turns filtered row `t` into the smoothed one.
    #[inline]
    pub fn revise(&self, t: usize, shift: &Packed, variance: &Packed, out: &mut Estimate) {
        for part in &self.lagged {
            let shifts = &shift.values()[part.first_state..];
            for (channel, shift) in out.traces[part.mean].series.iter_mut().zip(shifts) {
                channel[t] += shift;
            }
            overwrite(part.variance, t, variance.values()[part.first_state..].iter().copied(), out);
        }
    }

    /// The same for several `rows`, from a block of the shifts and then the variances, from slot `first` on.
    pub fn revise_block<const BLOCK: usize>(
        &self,
        rows: Range<usize>,
        first: usize,
        block: &[[f64; BLOCK]],
        out: &mut Estimate,
    ) {
        let (shifts, variances) = block.split_at(block.len() / 2);
        for part in &self.lagged {
            for (channel, shifts) in out.traces[part.mean].series.iter_mut().zip(&shifts[part.first_state..])
            {
                channel[rows.clone()]
                    .iter_mut()
                    .zip(&shifts[first..])
                    .for_each(|(value, shift)| *value += shift);
            }
            for (channel, variances) in
                out.traces[part.variance].series.iter_mut().zip(&variances[part.first_state..])
            {
                channel[rows.clone()].copy_from_slice(&variances[first..][..rows.len()]);
            }
        }
    }

    /// The same for the traces of [`wants_covariance`](Self::wants_covariance).
    #[inline(never)]
    pub fn revise_covariance_and_signal(
        &mut self,
        t: usize,
        shift: &Packed,
        doubt: Doubt,
        h: &Packed,
        out: &mut Estimate,
    ) {
        if let Some(trace) = self.covariance {
            overwrite(trace, t, symmetric_entries(doubt.covariance, self.shape.x), out);
        }
        if self.shares.is_some() {
            self.split_sensor(h);
        }
        for (traces, h) in [(self.signal, h), (self.shares, &self.part_sensors)] {
            let Some((signal, variance)) = traces else { continue };
            out.traces[signal]
                .series
                .iter_mut()
                .zip(seen(h, shift))
                .for_each(|(channel, shift)| channel[t] += shift);
            overwrite(variance, t, signal_variances(h, doubt, &mut self.scratch), out);
        }
    }
}

#[inline(always)]
fn overwrite(trace: usize, t: usize, values: impl Iterator<Item = f64>, out: &mut Estimate) {
    out.traces[trace].series.iter_mut().zip(values).for_each(|(channel, value)| channel[t] = value);
}

/// H x
fn seen(h: &Packed, state: &Packed) -> impl Iterator<Item = f64> {
    (0..h.rows()).map(|j| (0..h.columns()).map(|i| h[(j, i)] * state[(i, 0)]).sum())
}

/// The diagonal of H P Hᵀ.
fn signal_variances<'a>(
    h: &'a Packed,
    doubt: Doubt<'a>,
    scratch: &'a mut Spread,
) -> impl Iterator<Item = f64> {
    match doubt.spread {
        Some(spread) => scratch.set_product(h, spread),
        None => scratch.root.set_product(h, doubt.covariance),
    }
    (0..h.rows()).map(move |j| {
        if doubt.spread.is_some() { scratch.variance(j) } else { scratch.root.row_dot(h, j).abs() }
    })
}

/// The top left `size × size` entries, row by row, all read from the lower triangle.
fn symmetric_entries(matrix: &Packed, size: usize) -> impl Iterator<Item = f64> {
    (0..size).flat_map(move |i| (0..size).map(move |j| matrix[(i.max(j), i.min(j))]))
}
