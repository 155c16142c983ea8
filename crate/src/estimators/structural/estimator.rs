//! Runs each channel's own filter, and puts their results side by side.

use super::model::{Channel, StructuralModel};
use super::runner::Runner;
use crate::estimators::kalman::{Composition, KalmanModel};
use crate::estimators::{Ahead, Estimator, Options};
use crate::gaussian::{Clock, mixture};
use crate::output::{INNOVATION, INNOVATION_VARIANCE};
use crate::{Data, Estimate, Forecast, Lag, Result, Trace, Warning};
use std::ops::Range;

const COURSE: [&str; 4] = ["speed", "speedVariance", "heading", "headingVariance"];

/// The filter of a channel, and those that its forecast is averaged with.
struct Filters {
    own: Runner,
    blended: Box<[Runner]>,
    /// Σ ln |dz/dy|, which turns the filter's likelihood into that of the data.
    log_slopes: f64,
}

persist!(Filters: own, blended, log_slopes);

pub(super) struct StructuralEstimator {
    model: StructuralModel,
    channels: Box<[Filters]>,
    rows: usize,
    last_inputs: Box<[f64]>,
    /// The first of the traces in [`COURSE`], where there is a track with a velocity.
    course: Option<usize>,
}

persist!(StructuralEstimator: channels, rows, last_inputs);

fn position(out: &Estimate, name: &str) -> Option<usize> {
    out.traces.iter().position(|trace| trace.name == name)
}

/// The rows and columns of a trace's entries. A vector is one column.
fn size(trace: &Trace) -> (usize, usize) {
    let columns = trace.columns.unwrap_or(1);
    (trace.series.len() / columns, columns)
}

impl Filters {
    fn new(model: &StructuralModel, channel: &Channel, options: &Options) -> Result<Self> {
        let own = model.filter(channel);
        let blended = channel.blend.iter().map(|(_, other)| {
            let filter = other.filter(model.clock);
            let composition = Composition { parts: Vec::new(), ..filter.composition };
            Runner::new(
                other,
                &KalmanModel { wrap: own.wrap.clone(), composition, ..filter },
                &Options::default(),
            )
        });
        Ok(Self {
            own: Runner::new(&channel.structure, &own, options)?,
            blended: blended.collect::<Result<_>>()?,
            log_slopes: 0.0,
        })
    }

    /// The channel's own forecast, with `y` the weighted mean of all, and `yVariance` widened by their
    /// disagreement.
    fn forecast(&self, channel: &Channel, ahead: &Ahead) -> Option<Forecast> {
        let mut forecast = self.own.forecast(ahead)?;
        let mut all = vec![(1.0, forecast.clone())];
        for (runner, &(weight, _)) in self.blended.iter().zip(&channel.blend) {
            all[0].0 -= weight;
            all.push((weight, runner.forecast(ahead)?));
        }
        all.retain(|&(weight, _)| weight > 0.0);
        for k in (0..ahead.intervals.len()).filter(|_| !self.blended.is_empty()) {
            let parts = all.iter().map(|(weight, one)| (*weight, one.y[0][k], one.y_variance[0][k]));
            (forecast.y[0][k], forecast.y_variance[0][k]) = mixture(parts);
        }
        Some(forecast)
    }
}

impl StructuralEstimator {
    pub fn new(model: &StructuralModel, options: &Options) -> Result<(Self, Estimate)> {
        let channels = model.channels.iter().map(|channel| Filters::new(model, channel, options));
        let channels: Box<[Filters]> = channels.collect::<Result<_>>()?;
        let mut out = channels[0].own.out.clone();
        for (index, trace) in out.traces.iter_mut().enumerate() {
            let sizes = channels.iter().map(|filters| size(&filters.own.out.traces[index]));
            let (rows, columns) = sizes.fold((0, 0), |sum, size| (sum.0 + size.0, sum.1 + size.1));
            *trace = match trace.columns {
                Some(_) => Trace::empty_matrices(trace.name, rows, columns),
                None => Trace::empty_vectors(trace.name, rows),
            };
        }
        let moves =
            |&axis: &usize| model.channels[axis].structure.chain().is_some_and(|it| it.states.len() > 1);
        let has_course = model.track.is_some_and(|track| track.channels.iter().all(moves));
        let course = has_course.then(|| COURSE.map(|name| out.add(Trace::empty_vectors(name, 1)))[0]);
        let last_inputs = vec![0.0; model.inputs()].into();
        Ok((Self { model: model.clone(), channels, rows: 0, last_inputs, course }, out))
    }

    /// Refuses a measurement that has no logarithm. Under a gate it is an outlier instead.
    fn check_scales(&self, data: &Data, rows: Range<usize>) -> Result<()> {
        for (j, channel) in self.model.channels.iter().enumerate().filter(|_| self.model.gate.is_none()) {
            for (row, &value) in (self.rows..).zip(&data.y[j][rows.clone()]) {
                let floor = channel.structure.scale.excludes(value);
                if let Some(floor) = floor.filter(|_| !channel.is_outlier(row, value)) {
                    return Err(refusal!(
                        "y",
                        Range,
                        "y[{j}] is {value} in row {row}, but this model's log scale needs values above {floor}. Leave out log, or lower its floor.",
                        "y[{j}] 在第 {row} 行为 {value}，但此模型的对数尺度要求数值大于 {floor}。请去掉 log，或降低其 floor。",
                        j,
                        value,
                        row,
                        floor
                    ));
                }
            }
        }
        Ok(())
    }

    fn advance_channel(
        &mut self,
        j: usize,
        data: &Data,
        rows: Range<usize>,
        out: &mut Estimate,
    ) -> Result<()> {
        let (channel, Filters { own, blended, log_slopes }) =
            (&self.model.channels[j], &mut self.channels[j]);
        let (y, row_of) = (&data.y[j], |t: usize| self.rows + t - rows.start);
        let is_listed = |t: usize| {
            channel.is_outlier(row_of(t), y[t]) || channel.structure.scale.excludes(y[t]).is_some()
        };
        let known = own.out.innovation()[0].len();
        own.advance(data, j, rows.clone(), &is_listed)?;
        if let Some(trace) = position(&own.out, "rejected") {
            let flags = own.out.traces[trace].series[0][known..].iter_mut().zip(rows.clone());
            flags.filter(|&(_, t)| is_listed(t)).for_each(|(flag, _)| *flag = 1.0);
        }
        let is_left_out = |t: usize| own.out.innovation()[0][known + t - rows.start].is_nan();
        let used = || rows.clone().filter(|&t| !is_left_out(t));
        used().for_each(|t| *log_slopes += own.scale.log_slope(y[t]));
        for other in blended {
            other.advance(data, j, rows.clone(), &is_left_out)?;
            other.out.channels_mut().for_each(Vec::clear);
            if let Some(t) = used().find(|&t| other.scale.excludes(y[t]).is_some()) {
                let text = text!(
                    "In row {step}, y[{j}] lies below the floor of a log scale in blend, so that share of the forecast does without it. Find the model again on these data.",
                    "第 {step} 行的 y[{j}] 低于 blend 中某个对数尺度的下限，预报的这一部分未使用它。请在这组数据上重新寻找模型。",
                    step = row_of(t),
                    j
                );
                out.warn(Warning::new("below-floor", Some(row_of(t)), text));
            }
        }
        Ok(())
    }

    /// Passes the filters' rows on to `out`. Until `is_final`, only the innovations go, and as copies.
    fn collect(&mut self, is_final: bool, out: &mut Estimate) {
        if is_final {
            self.add_course(out);
            for Filters { own, .. } in &mut self.channels {
                if let Some(signal) = position(&own.out, "signal") {
                    let (means, variances) = own.out.traces.split_at_mut(signal + 1);
                    own.scale.undo_all(&mut means[signal].series[0], &mut variances[0].series[0]);
                }
            }
        }
        for index in 0..self.channels[0].own.out.traces.len() {
            if self.revises_rows() && [INNOVATION, INNOVATION_VARIANCE].contains(&index) {
                for (target, filters) in out.traces[index].series.iter_mut().zip(&self.channels) {
                    target.extend_from_slice(&filters.own.out.traces[index].series[0][target.len()..]);
                }
            } else if is_final {
                self.move_trace(index, &mut out.traces[index]);
            }
        }
        let mut total = 0.0;
        for Filters { own, log_slopes, .. } in &self.channels {
            total += log_slopes + own.out.log_likelihood().unwrap_or(0.0);
            out.unfixed_rows = out.unfixed_rows.max(own.out.unfixed_rows);
            for warning in &own.out.warnings {
                if !out.has_warning(warning.code) {
                    out.warn(warning.clone());
                }
            }
        }
        out.set_number("logLikelihood", total);
    }

    /// Vectors go end to end. Matrices go along the diagonal, as the channels are independent.
    fn move_trace(&mut self, index: usize, target: &mut Trace) {
        let (width, mut corner) = (size(target).1, (0, 0));
        for filters in &mut self.channels {
            let trace = &mut filters.own.out.traces[index];
            let (rows, columns) = size(trace);
            for (entry, values) in trace.series.iter_mut().enumerate() {
                target.series[(corner.0 + entry / columns) * width + corner.1 + entry % columns]
                    .append(values);
            }
            corner = (corner.0 + rows, corner.1 + trace.columns.unwrap_or(0));
        }
        let length = target.series[0].len();
        target.series.iter_mut().for_each(|values| values.resize(length, 0.0));
    }

    fn add_course(&self, out: &mut Estimate) {
        let Some((track, first)) = self.model.track.zip(self.course) else { return };
        let seconds = if self.model.clock == Clock::Continuous { self.model.time_unit.1 } else { 1.0 };
        let axes = track.channels.map(|channel| &self.channels[channel].own.out);
        for (t, &north) in axes[0].x()[0].iter().enumerate() {
            let rates = axes.map(|axis| (axis.x()[1][t], axis.variance()[1][t]));
            (first..)
                .zip(track.course(north, rates, seconds))
                .for_each(|(trace, value)| out.push(trace, [value]));
        }
    }
}

impl Estimator for StructuralEstimator {
    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        self.check_scales(data, rows.clone())?;
        for channel in 0..self.channels.len() {
            self.advance_channel(channel, data, rows.clone(), out)?;
        }
        if let Some(last) = rows.clone().last() {
            self.last_inputs.iter_mut().zip(&data.u).for_each(|(kept, input)| *kept = input[last]);
        }
        self.rows += rows.len();
        self.collect(!self.revises_rows(), out);
        Ok(())
    }

    fn finish(&mut self, _: &Data, out: &mut Estimate) {
        // A stream that has just been loaded has its likelihood in `out` alone.
        let total = out.log_likelihood();
        self.channels.iter_mut().for_each(|filters| filters.own.finish());
        self.collect(true, out);
        total.inspect(|&total| out.set_number("logLikelihood", total));
    }

    fn forecast(&self, ahead: &Ahead) -> Option<Forecast> {
        let (mut all, steps) = (Forecast::default(), ahead.intervals.len());
        let is_held = ahead.inputs.is_empty() && !self.last_inputs.is_empty();
        let held: Vec<_> = self.last_inputs.iter().map(|&input| vec![input; steps]).collect();
        let ahead = Ahead { inputs: if is_held { &held } else { ahead.inputs }, ..*ahead };
        for (filters, channel) in self.channels.iter().zip(&self.model.channels) {
            let one = filters.forecast(channel, &ahead)?;
            all.x.extend(one.x);
            all.variance.extend(one.variance);
            all.y.extend(one.y);
            all.y_variance.extend(one.y_variance);
        }
        if is_held && steps > 0 {
            let text = text!(
                "The forecast takes u to stay as in the last row, and its band holds only if that is so. Inputs that are known ahead can be given with the forecast.",
                "预报假定 u 保持最后一行的值，其误差带仅在此假定成立时有效。事先已知的输入可以随预报一并给出。"
            );
            all.warnings.push(Warning::new("forecast-held", None, text));
        }
        Some(all)
    }

    fn revises_rows(&self) -> bool {
        self.model.lag == Lag::All
    }

    fn rows_per_report(&self) -> usize {
        self.channels.iter().map(|filters| filters.own.rows_per_report()).min().unwrap_or(1)
    }
}
