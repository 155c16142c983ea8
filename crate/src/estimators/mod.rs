//! The estimators. One implementation of each serves whole records and streams.

#[cfg(not(starter))]
pub mod adaptive;
#[cfg(not(starter))]
pub mod deconvolution;
pub mod kalman;
#[cfg(not(starter))]
pub mod self_tuning;
mod stream;
#[cfg(not(starter))]
pub mod wiener;

use crate::{Data, Estimate, Model, Result, Trace, Warning, data, limits};
use std::ops::Range;
pub use stream::{Row, Stream};

/// The outputs to add to a result. `kalman` and `conditional` models have them all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// `covariance`: the full error covariance. It brings `innovationCovariance` along.
    pub covariance: bool,
    /// `innovationCovariance`: the innovation's full covariance.
    pub innovation_covariance: bool,
    /// `gain`: the filter's gain.
    pub gain: bool,
    /// `predicted` and `predictedCovariance`: each row before its correction.
    pub prediction: bool,
}

/// A running estimator.
pub(crate) trait Estimator {
    /// Takes in `rows` of checked data, which follow the rows taken so far, and appends to `out`
    /// whatever they complete. A stream passes each sample as row 0 of a record of one row.
    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()>;

    /// Ends the record: appends the rows that were waiting for later data.
    fn finish(&mut self, _out: &mut Estimate) {}

    /// Whether `finish` changes rows that were appended before.
    fn revises_rows(&self) -> bool {
        false
    }

    /// How many rows to take in between two reports of progress.
    fn rows_per_report(&self) -> usize {
        4096
    }
}

/// Runs the model's estimator over a whole record.
pub fn estimate(model: &Model, data: &Data, options: &Options) -> Result<Estimate> {
    estimate_with_progress(model, data, options, &mut |_| {})
}

/// Like [`estimate`], calling `progress` now and then with the fraction done.
pub fn estimate_with_progress(
    model: &Model,
    data: &Data,
    options: &Options,
    progress: &mut dyn FnMut(f64),
) -> Result<Estimate> {
    estimate_in_pieces(model, data, options, progress, None)
}

type TakeRows<'a> = &'a mut dyn FnMut(&[Trace]);

/// Like [`estimate_with_progress`]. If `take` is given, it gets the rows as they become final, and
/// the result keeps none: the pieces stay in the cache, and a long result is not held twice.
pub(crate) fn estimate_in_pieces(
    model: &Model,
    data: &Data,
    options: &Options,
    progress: &mut dyn FnMut(f64),
    mut take: Option<TakeRows>,
) -> Result<Estimate> {
    let (kind, rows) = (model.kind(), data.rows());
    data.check(kind.shape(), 0)?;
    let working = kind.working_memory(Some(rows), options)?;
    limits::check_memory("y", working)?;
    let (mut estimator, mut out) = kind.start(options)?;

    let outputs: usize = out.traces.iter().map(|trace| trace.series.len()).sum();
    let inputs = data.y.len() + data.u.len() + data.v.len();
    limits::check_memory("y", working + (inputs + outputs) as f64 * rows as f64)?;
    let is_piecewise = take.is_some() && !estimator.revises_rows();
    if !is_piecewise {
        out.channels_mut().for_each(|channel| channel.reserve_exact(rows));
    }

    let mut taken = 0;
    let mut hand_over = |out: &mut Estimate| {
        warn_of_overflow(out, taken);
        if let Some(take) = &mut take {
            take(&out.traces);
            taken += out.x()[0].len();
            out.channels_mut().for_each(Vec::clear);
        }
    };
    let stride = estimator.rows_per_report().max(1);
    for from in (0..rows).step_by(stride) {
        let to = rows.min(from + stride);
        estimator.advance(data, from..to, &mut out)?;
        if is_piecewise {
            hand_over(&mut out);
        }
        progress(to as f64 / rows as f64);
    }
    estimator.finish(&mut out);
    hand_over(&mut out);
    Ok(out)
}

/// Names the first step at which the estimate or its variance is not finite.
fn warn_of_overflow(out: &mut Estimate, first_row: usize) {
    let first = [out.x(), out.variance()]
        .into_iter()
        .filter_map(data::find_overflow)
        .map(|(_, row)| first_row + row)
        .min();
    if let Some(step) = first {
        let text = text!(
            "The estimate overflowed at step {step}: the model diverges, or its numbers are too large. Rows that are not finite mean nothing.",
            "估计在第 {step} 步溢出：模型发散或数值过大。非有限值所在的行没有意义。",
            step
        );
        out.warn(Warning::new("overflow", Some(step), text));
    }
}
