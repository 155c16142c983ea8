//! Which trace of the result each quantity goes to.

use super::{Moments, Outcome, Setup, Wanted};
use crate::gaussian::has;
use crate::linalg::Packed;
use crate::output::{INNOVATION, INNOVATION_VARIANCE, VARIANCE, X};
use crate::{Estimate, Options, Trace};

pub(crate) struct Targets {
    pub wanted: Wanted,
    covariance: Option<usize>,
    innovation_covariance: Option<usize>,
    pub(super) gain: Option<usize>,
    pub(super) prediction: Option<(usize, usize)>,
    signal: Option<(usize, usize)>,
    rejected: Option<usize>,
    own: Option<usize>,
}

impl Targets {
    pub(super) fn new(setup: &Setup, options: &Options) -> (Self, Estimate) {
        let (n, m) = (setup.shape.x, setup.shape.y);
        let mut out = Estimate::new(n, m);
        let mut add = |is_wanted: bool, name, rows, columns: Option<usize>| {
            is_wanted.then(|| {
                out.add(Trace { columns, ..Trace::empty_vectors(name, rows * columns.unwrap_or(1)) })
            })
        };
        let Options { covariance, innovation_covariance, gain, prediction, signal } = *options;
        let targets = Self {
            wanted: Wanted { covariance, signal },
            covariance: add(covariance, "covariance", n, Some(n)),
            innovation_covariance: add(
                covariance || innovation_covariance,
                "innovationCovariance",
                m,
                Some(m),
            ),
            gain: add(gain && setup.has_gain, "gain", n, Some(m)),
            prediction: add(prediction, "predicted", n, None).zip(add(
                prediction,
                "predictedCovariance",
                n,
                Some(n),
            )),
            signal: add(signal, "signal", m, None).zip(add(signal, "signalVariance", m, None)),
            rejected: add(setup.gate.is_some(), "rejected", m, None),
            own: setup.own_trace.and_then(|(name, size)| add(true, name, size, None)),
        };
        (targets, out)
    }

    /// Appends the next row of the estimate, at the model's lag.
    pub fn push_state(&self, moments: &Moments, out: &mut Estimate) {
        let n = moments.mean.len();
        push(out, X, &moments.mean);
        out.push(VARIANCE, (0..n).map(|i| moments.covariance[(i, i)]));
        if let Some(trace) = self.covariance {
            push_matrix(out, trace, &moments.covariance, n);
        }
        if let Some((mean, variance)) = self.signal {
            for (part, trace) in [mean, variance].into_iter().enumerate() {
                out.push(trace, moments.signal.iter().map(|channel| channel[part]));
            }
        }
    }

    pub(super) fn push_outcome(&self, outcome: &Outcome, out: &mut Estimate) {
        let m = outcome.innovation.len();
        push(out, INNOVATION, &outcome.innovation);
        out.push(INNOVATION_VARIANCE, (0..m).map(|j| outcome.innovation_covariance[(j, j)]));
        if let Some(trace) = self.innovation_covariance {
            push_matrix(out, trace, &outcome.innovation_covariance, m);
        }
        if let Some((trace, gain)) = self.gain.zip(outcome.gain.as_ref()) {
            push_matrix(out, trace, gain, m);
        }
        if let Some(((mean, covariance), moments)) = self.prediction.zip(outcome.prediction.as_ref()) {
            push(out, mean, &moments.mean);
            push_matrix(out, covariance, &moments.covariance, moments.mean.len());
        }
        if let Some(trace) = self.rejected {
            out.push(trace, (0..m).map(|j| f64::from(has(outcome.rejected, j))));
        }
        if let Some(trace) = self.own {
            push(out, trace, &outcome.own);
        }
    }
}

fn push(out: &mut Estimate, trace: usize, values: &[f64]) {
    out.push(trace, values.iter().copied());
}

fn push_matrix(out: &mut Estimate, trace: usize, matrix: &Packed, columns: usize) {
    let entries = out.traces[trace].series.len();
    out.push(trace, (0..entries).map(|index| matrix[(index / columns, index % columns)]));
}
