//! Which trace of the result each quantity goes to.

use super::filter::KalmanFilter;
use crate::estimators::Options;
use crate::linalg::{ANY, Packed};
use crate::output::{INNOVATION, INNOVATION_VARIANCE, VARIANCE, X};
use crate::{Estimate, Lag, Shape, Trace};

/// The traces of an estimate and of its variance, and the first state that they hold.
#[derive(Clone, Copy)]
struct Part {
    mean: usize,
    variance: usize,
    first_state: usize,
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
}

impl Targets {
    pub fn new(shape: Shape, lag: Lag, options: &Options) -> (Self, Estimate) {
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
            if matches!(lag, Lag::All | Lag::Rows(1..)) {
                lagged.push(input("uSmoothed", "uSmoothedVariance"));
            }
        }
        let starts_filtered = matches!(lag, Lag::All | Lag::Rows(0));
        if starts_filtered {
            filtered.extend(&lagged);
        }

        let mut matrices = |wanted: bool, name, rows, columns| {
            wanted.then(|| out.add(Trace::empty_matrices(name, rows, columns)))
        };
        let covariance = matrices(options.covariance, "covariance", n, n);
        let innovation_covariance =
            matrices(options.covariance || options.innovation_covariance, "innovationCovariance", m, m);
        let gain = matrices(options.gain, "gain", n, m);
        let prediction = matrices(options.prediction, "predictedCovariance", n, n)
            .map(|covariance| (out.add(Trace::empty_vectors("predicted", n)), covariance));
        (
            Self {
                shape,
                filtered,
                lagged,
                starts_filtered,
                covariance,
                innovation_covariance,
                gain,
                prediction,
            },
            out,
        )
    }

    pub fn wants_covariance(&self) -> bool {
        self.covariance.is_some()
    }

    pub fn has_optional(&self) -> bool {
        self.innovation_covariance.is_some() || self.gain.is_some() || self.prediction.is_some()
    }

    /// Appends the first `rows` of a block whose entries are x̂, diag P, ν and diag S.
    pub fn push_block<const BLOCK: usize>(&self, block: &[[f64; BLOCK]], rows: usize, out: &mut Estimate) {
        let (m, n) = (self.shape.y, block.len() / 2 - self.shape.y);
        let parts = self.filtered.iter();
        let states =
            parts.flat_map(|part| [(part.mean, part.first_state), (part.variance, n + part.first_state)]);
        for (trace, first) in states.chain([(INNOVATION, 2 * n), (INNOVATION_VARIANCE, 2 * n + m)]) {
            for (channel, values) in out.traces[trace].series.iter_mut().zip(&block[first..]) {
                channel.extend_from_slice(&values[..rows]);
            }
        }
    }

    /// Appends the filter's last row to the traces that the options asked for.
    pub fn push_optional(&self, filter: &KalmanFilter, out: &mut Estimate) {
        let (n, m, gains) = (self.shape.x, self.shape.y, &filter.recursion.gains);
        if let Some(trace) = self.covariance.filter(|_| self.starts_filtered) {
            out.push(trace, symmetric_entries(&gains.covariance, n));
        }
        if let Some(trace) = self.innovation_covariance {
            out.push(trace, symmetric_entries(&gains.innovation_covariance, m));
        }
        if let Some(trace) = self.gain {
            let gain = gains.innovation_gain();
            out.push(trace, (0..n * m).map(|index| gain[(index / m, index % m)]));
        }
        if let Some((mean, covariance)) = self.prediction {
            out.push(mean, filter.predicted.values().iter().copied());
            out.push(covariance, symmetric_entries(&filter.recursion.predicted_covariance(), n));
        }
    }

    /// Appends a predicted or smoothed row.
    pub fn push_lagged(&self, mean: &Packed, covariance: &Packed, out: &mut Estimate) {
        for part in &self.lagged {
            out.push(part.mean, mean.values()[part.first_state..].iter().copied());
            out.push(part.variance, covariance.diagonal::<ANY>().skip(part.first_state));
        }
        if let Some(trace) = self.covariance {
            out.push(trace, symmetric_entries(covariance, self.shape.x));
        }
    }

    /// Turns filtered row `t` into the smoothed one. `covariance` is read only if it is wanted.
    #[inline]
    pub fn revise(
        &self,
        t: usize,
        shift: &Packed,
        variance: &Packed,
        covariance: &Packed,
        out: &mut Estimate,
    ) {
        for part in &self.lagged {
            for (channel, shift) in
                out.traces[part.mean].series.iter_mut().zip(&shift.values()[part.first_state..])
            {
                channel[t] += shift;
            }
            let variances = &variance.values()[part.first_state..];
            for (channel, &variance) in out.traces[part.variance].series.iter_mut().zip(variances) {
                channel[t] = variance;
            }
        }
        if let Some(trace) = self.covariance {
            for (channel, value) in
                out.traces[trace].series.iter_mut().zip(symmetric_entries(covariance, self.shape.x))
            {
                channel[t] = value;
            }
        }
    }
}

/// The top left `size × size` entries, row by row, all read from the lower triangle.
fn symmetric_entries(packed: &Packed, size: usize) -> impl Iterator<Item = f64> {
    (0..size).flat_map(move |i| (0..size).map(move |j| packed[(i.max(j), i.min(j))]))
}
