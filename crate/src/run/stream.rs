//! An estimator fed one sample at a time.

use super::forecast::{self, Horizon};
use super::supervisor::{Supervisor, warn_of_overflow, warn_of_unserved};
use crate::estimators::Estimator;
use crate::{
    Cause, Data, Error, Estimate, Forecast, Model, Options, Result, Series, StepMatrices, Trace, limits,
};

/// One row of data. What is not given stays empty.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Sample<'a> {
    /// The measurements, NaN where there is none.
    pub y: &'a [f64],
    /// The known inputs.
    pub u: &'a [f64],
    /// The measured inputs.
    pub v: &'a [f64],
    /// Each measurement's own standard deviation.
    pub sd: &'a [f64],
    /// When it was measured.
    pub time: Option<f64>,
    /// Matrices that replace the model's for this step alone.
    pub matrices: Option<&'a StepMatrices>,
}

impl<'a> Sample<'a> {
    /// Measurements alone.
    pub fn new(y: &'a [f64]) -> Self {
        Self { y, ..Self::default() }
    }

    /// The same sample with known inputs.
    pub fn with_u(self, u: &'a [f64]) -> Self {
        Self { u, ..self }
    }

    /// The same sample with measured inputs.
    pub fn with_v(self, v: &'a [f64]) -> Self {
        Self { v, ..self }
    }

    /// The same sample with its own standard deviations.
    pub fn with_sd(self, sd: &'a [f64]) -> Self {
        Self { sd, ..self }
    }

    /// The same sample with its time.
    pub fn at(self, time: f64) -> Self {
        Self { time: Some(time), ..self }
    }

    /// The same sample with matrices of its own.
    pub fn with_matrices(self, matrices: &'a StepMatrices) -> Self {
        Self { matrices: Some(matrices), ..self }
    }

    /// Makes `record` this one row, in the memory that it has.
    fn write(&self, record: &mut Data) {
        let write = |values: &[f64], series: &mut Series| {
            if series.len() != values.len() {
                resize(series, values.len());
            }
            series.iter_mut().zip(values).for_each(|(channel, &value)| channel[0] = value);
        };
        write(self.y, &mut record.y);
        write(self.u, &mut record.u);
        write(self.v, &mut record.v);
        write(self.sd, &mut record.sd);
        record.time.clear();
        record.time.extend(self.time);
        record.matrices = self.matrices.filter(|given| given.named().next().is_some()).cloned().map(Box::new);
    }
}

#[cold]
fn resize(series: &mut Series, channels: usize) {
    series.resize_with(channels, || vec![0.0]);
}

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

/// One finished row, borrowed from its stream until the next sample.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RowView<'a> {
    /// The row of the data that this is about, counted from 0.
    pub row: usize,
    /// The estimate.
    pub x: &'a [f64],
    /// The diagonal of its error covariance.
    pub variance: &'a [f64],
    /// Each measurement less its one-step prediction; NaN where nothing was measured.
    pub innovation: &'a [f64],
    /// The diagonal of the innovation's covariance.
    pub innovation_variance: &'a [f64],
    /// This row of every trace, end to end.
    pub(crate) values: &'a [f64],
    layout: &'a [Trace],
}

impl<'a> RowView<'a> {
    fn parts(&self) -> impl Iterator<Item = (&'a Trace, &'a [f64])> {
        let mut rest = self.values;
        self.layout.iter().map_while(move |trace| Some((trace, rest.split_off(..trace.series.len())?)))
    }

    /// This row of the trace of that name. A matrix comes row by row.
    pub fn get(&self, name: &str) -> Option<&'a [f64]> {
        self.parts().find(|(trace, _)| trace.name == name).map(|(_, values)| values)
    }

    /// A copy that outlives the next sample.
    pub fn to_row(&self) -> Row {
        let copy = |(trace, values): (&Trace, &[f64])| Trace {
            series: values.iter().map(|&value| vec![value]).collect(),
            ..*trace
        };
        Row { row: self.row, traces: self.parts().map(copy).collect() }
    }
}

/// Gives the rows of [`estimate`](crate::estimate) one at a time, in constant memory.
pub struct Stream {
    pub(super) model: Model,
    pub(super) options: Options,
    pub(super) estimator: Box<dyn Estimator>,
    pub(super) supervisor: Supervisor,
    /// The rows that some trace has not reached yet.
    pub(super) pending: Estimate,
    pub(super) given: usize,
    /// The last sample and the last row, kept for their memory.
    sample: Data,
    values: Vec<f64>,
}

impl Stream {
    /// Starts the model's estimator before row 0.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let kind = model.kind();
        limits::check_memory("lag", kind.working_memory(None, options)?)?;
        let (estimator, mut pending) = kind.start(options)?;
        kind.notes().iter().for_each(|note| pending.warn(note.clone()));
        warn_of_unserved(options, &mut pending);
        Ok(Self {
            values: vec![0.0; pending.channels_mut().count()],
            model: model.clone(),
            options: *options,
            estimator,
            supervisor: Supervisor::new(kind),
            pending,
            given: 0,
            sample: Data::default(),
        })
    }

    /// Takes the next sample, and lends the row that it completes: a smoother with lag N gives row t
    /// at sample t + N. A refused sample changes nothing.
    ///
    /// The stream's own buffers are reused, so once it is under way a step allocates nothing, unless
    /// the sample brings matrices or the estimator has to learn its model anew.
    pub fn push(&mut self, sample: Sample) -> Result<Option<RowView<'_>>> {
        let has_row = self.advance(&sample)?;
        self.file_numbers();
        Ok(if has_row { self.last_row() } else { None })
    }

    /// Takes the next sample, and says whether it completes a row, which is then in [`values`](Self::values).
    /// Call [`file_numbers`](Self::file_numbers) before the stream is summarised, saved or finished.
    pub(crate) fn advance(&mut self, sample: &Sample) -> Result<bool> {
        let Self { estimator, supervisor, pending, sample: record, values, .. } = self;
        sample.write(record);
        if !supervisor.is_plainly_sound(sample) {
            supervisor.check(record)?;
        }
        if !(crate::kinds::COMPLETE && estimator.advance_directly(record, values, pending)) {
            supervisor.advance(&mut **estimator, record, 0..1, pending)?;
        } else if supervisor.passes(record, values, pending) {
            self.given += 1;
            return Ok(true);
        } else {
            pending.channels_mut().zip(values).for_each(|(channel, value)| channel.push(*value));
            supervisor.look_over(record, 0..1, 0, pending);
        }
        Ok(self.take_row())
    }

    /// Brings the summary's numbers up to date. A log-likelihood takes a logarithm, which few steps are asked for.
    pub(crate) fn file_numbers(&mut self) {
        if crate::kinds::COMPLETE {
            self.estimator.file_numbers(&mut self.pending);
        }
    }

    /// The number of rows completed so far, and the last of them: every trace's values, end to end.
    pub(crate) fn values(&self) -> (usize, &[f64]) {
        (self.given, &self.values)
    }

    /// Like [`push`](Self::push), with a row of its own. `input` is `u` or `v`, or empty.
    pub fn step(&mut self, y: &[f64], input: &[f64]) -> Result<Option<Row>> {
        let sample = Sample::new(y);
        let sample = if self.supervisor.shape.v == 0 { sample.with_u(input) } else { sample.with_v(input) };
        Ok(self.push(sample)?.map(|row| row.to_row()))
    }

    /// Predicts what follows the last sample. The stream stays as it is.
    pub fn forecast(&self, horizon: &Horizon) -> Result<Forecast> {
        forecast::run(&*self.estimator, &self.supervisor, horizon)?
            .ok_or_else(|| Error::new("forecast", Cause::Unsolvable, forecast::impossible()))
    }

    /// Ends the record. Gives the rows that a smoother still holds, from the data that there is,
    /// and the final warnings and numbers in a result with no rows.
    pub fn finish(mut self) -> (Vec<Row>, Estimate) {
        self.estimator.finish(&self.sample, &mut self.pending);
        let next = || self.take_row().then(|| self.last_row().map(|row| row.to_row()))?;
        (std::iter::from_fn(next).collect(), self.pending)
    }

    /// The numbers of channels that it takes and gives.
    pub fn shape(&self) -> crate::Shape {
        self.supervisor.shape
    }

    /// The model that it runs.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The warnings and numbers so far, such as the log-likelihood. Its traces hold no finished row.
    pub fn summary(&self) -> &Estimate {
        &self.pending
    }

    /// Adds a warning about the next sample to those of the stream.
    #[cfg(all(target_arch = "wasm32", feature = "bindings"))]
    pub(crate) fn warn(&mut self, warning: crate::Warning) {
        self.pending.warn(crate::Warning { step: self.supervisor.rows.checked_sub(1), ..warning });
    }

    /// Moves the oldest pending row to `values`, if every trace has reached it.
    fn take_row(&mut self) -> bool {
        if self.pending.traces.iter().any(|trace| trace.series.first().is_some_and(Vec::is_empty)) {
            return false;
        }
        let is_finite = |series: &Series| series.iter().all(|channel| channel[0].is_finite());
        if !is_finite(self.pending.x()) || !is_finite(self.pending.variance()) {
            warn_of_overflow(&mut self.pending, self.given);
        }
        let mut values = self.values.iter_mut();
        for trace in &mut self.pending.traces {
            for (channel, value) in trace.series.iter_mut().zip(&mut values) {
                // Popping the only row spares a call of `memory.copy`.
                *value = if channel.len() == 1 { channel.swap_remove(0) } else { channel.remove(0) };
            }
        }
        self.given += 1;
        true
    }

    fn last_row(&self) -> Option<RowView<'_>> {
        let (shape, (given, values)) = (self.supervisor.shape, self.values());
        let mut rest = values;
        Some(RowView {
            row: given - 1,
            x: rest.split_off(..shape.x)?,
            variance: rest.split_off(..shape.x)?,
            innovation: rest.split_off(..shape.y)?,
            innovation_variance: rest.split_off(..shape.y)?,
            values,
            layout: &self.pending.traces,
        })
    }
}
