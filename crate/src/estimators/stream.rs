//! An estimator fed one sample at a time.

use super::{Estimator, Options, warn_of_overflow};
use crate::{Data, Estimate, Model, Result, Shape, Trace, limits};

/// One finished row of a stream.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The row of the data that this is about, counted from 0.
    pub row: usize,
    /// The traces of the batch result, each with this one row.
    pub traces: Vec<Trace>,
}

impl Row {
    /// This row of the trace of that name.
    pub fn get(&self, name: &str) -> Option<Vec<f64>> {
        let trace = self.traces.iter().find(|trace| trace.name == name)?;
        Some(trace.series.iter().map(|channel| channel[0]).collect())
    }
}

/// Gives the rows of [`estimate`](super::estimate) one at a time, in constant memory.
pub struct Stream {
    estimator: Box<dyn Estimator>,
    shape: Shape,
    /// The rows that some trace has not reached yet.
    pending: Estimate,
    taken: usize,
    given: usize,
}

impl Stream {
    /// Starts the model's estimator before row 0.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let kind = model.kind();
        limits::check_memory("lag", kind.working_memory(None, options)?)?;
        let (estimator, pending) = kind.start(options)?;
        Ok(Self { estimator, shape: kind.shape(), pending, taken: 0, given: 0 })
    }

    /// Takes the next sample, and gives the row that it completes: a smoother with lag N gives
    /// row t at sample t + N. `input` is `u` or `v`, or empty. A refused sample changes nothing.
    pub fn step(&mut self, y: &[f64], input: &[f64]) -> Result<Option<Row>> {
        let (u, v) = if self.shape.v == 0 { (input, &[][..]) } else { (&[][..], input) };
        self.step_with(&Data::sample(y, u, v))
    }

    pub(crate) fn step_with(&mut self, sample: &Data) -> Result<Option<Row>> {
        sample.check(self.shape, self.taken)?;
        self.estimator.advance(sample, 0..1, &mut self.pending)?;
        self.taken += 1;
        Ok(self.next_row())
    }

    /// Ends the record. Gives the rows that a smoother still holds, from the data that there is,
    /// and the final warnings and numbers in a result with no rows.
    pub fn finish(mut self) -> (Vec<Row>, Estimate) {
        self.estimator.finish(&mut self.pending);
        (std::iter::from_fn(|| self.next_row()).collect(), self.pending)
    }

    /// The warnings and numbers so far, such as the log-likelihood. Its traces hold no finished row.
    pub fn summary(&self) -> &Estimate {
        &self.pending
    }

    fn next_row(&mut self) -> Option<Row> {
        if self.pending.traces.iter().flat_map(|trace| &trace.series).any(Vec::is_empty) {
            return None;
        }
        warn_of_overflow(&mut self.pending, self.given);
        let first = |trace: &mut Trace| Trace {
            series: trace.series.iter_mut().map(|channel| vec![channel.remove(0)]).collect(),
            ..*trace
        };
        self.given += 1;
        Some(Row { row: self.given - 1, traces: self.pending.traces.iter_mut().map(first).collect() })
    }
}
