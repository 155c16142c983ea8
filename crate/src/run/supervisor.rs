//! The checks that every kind gets, the same in a record and in a stream.

use super::data::{self, Data, Shape};
use super::misfit::MisfitWatch;
use super::timeline::Timeline;
use crate::estimators::{Abilities, Estimator, Kind};
use crate::{Estimate, Options, Result, Sample, Warning};
use std::ops::Range;

pub(super) struct Supervisor {
    pub shape: Shape,
    pub abilities: Abilities,
    pub timeline: Timeline,
    misfit: MisfitWatch,
    /// The number of rows taken so far.
    pub rows: usize,
}

persist!(Supervisor: timeline, misfit, rows);

impl Supervisor {
    pub fn new(kind: &dyn Kind) -> Self {
        let (shape, abilities) = (kind.shape(), kind.abilities());
        let misfit = MisfitWatch::new(shape, abilities);
        Self { shape, abilities, timeline: Timeline::default(), misfit, rows: 0 }
    }

    /// Refuses data that cannot follow the rows taken so far.
    pub fn check(&self, data: &Data) -> Result<()> {
        data.check(self.shape, self.rows)?;
        if self.abilities.takes_sd {
            data.check_sd(self.rows)?;
        }
        if self.abilities.follows_time { self.timeline.check(data, self.rows) } else { Ok(()) }
    }

    /// A quick test that nearly every sample passes, and then needs no [`check`](Self::check).
    pub fn is_plainly_sound(&self, sample: &Sample) -> bool {
        let are_finite =
            |inputs: &[f64], count| inputs.len() == count && inputs.iter().all(|input| input.is_finite());
        let is_later =
            |time: f64| self.timeline.last.is_some_and(|last| (0.0..f64::MAX).contains(&(time - last)));
        sample.y.len() == self.shape.y
            && !sample.y.iter().any(|value| value.is_infinite())
            && are_finite(sample.u, self.shape.u)
            && are_finite(sample.v, self.shape.v)
            && sample.sd.is_empty()
            && (!self.abilities.follows_time || sample.time.is_some_and(is_later))
    }

    /// Passes checked rows to the estimator, and looks over what it made of them.
    pub fn advance(
        &mut self,
        estimator: &mut dyn Estimator,
        data: &Data,
        rows: Range<usize>,
        out: &mut Estimate,
    ) -> Result<()> {
        let known = out.innovation()[0].len();
        estimator.advance(data, rows.clone(), out)?;
        self.look_over(data, rows, known, out);
        Ok(())
    }

    /// Looks over the result of `rows`, whose innovations start at place `known`.
    pub fn look_over(&mut self, data: &Data, rows: Range<usize>, known: usize, out: &mut Estimate) {
        if data.matrices.is_some() || !(data.sd.is_empty() || self.abilities.takes_sd) {
            self.warn_of_unused(data, out);
        }
        self.timeline.take(data, rows.clone(), self.rows, self.abilities.follows_time, out);
        self.misfit.take(known, out);
        self.rows += rows.len();
    }

    /// Like [`look_over`](Self::look_over), for a sample whose `row` has only the common traces, end to end.
    /// Where the row needs a closer look, it changes nothing, and gives false.
    #[inline(always)]
    pub fn passes(&mut self, sample: &Data, row: &[f64], out: &mut Estimate) -> bool {
        let (states, innovations) = row.split_at(2 * self.shape.x);
        let (innovations, variances) = innovations.split_at(self.shape.y);
        let is_calm = (sample.sd.is_empty() || self.abilities.takes_sd)
            && states.iter().sum::<f64>().is_finite()
            && self.misfit.takes_calm_row(innovations, variances);
        if is_calm {
            self.timeline.take(sample, 0..1, self.rows, self.abilities.follows_time, out);
            self.rows += 1;
        }
        is_calm
    }

    fn warn_of_unused(&self, data: &Data, out: &mut Estimate) {
        let matrices = data
            .matrices
            .iter()
            .flat_map(|given| given.named())
            .filter(|(name, _)| !self.abilities.step_matrices.contains(name));
        let sd = (!data.sd.is_empty() && !self.abilities.takes_sd).then_some("sd");
        let mut names = sd.into_iter().chain(matrices.map(|(name, _)| name)).peekable();
        if names.peek().is_some() && !out.has_warning("unused-data") {
            let text = text!(
                "This kind of model cannot use {names} from the data, so the result is that without it.",
                "此类模型无法使用数据中的 {names}，因此结果未考虑它。",
                names = names.collect::<Vec<_>>().join(", ")
            );
            out.warn(Warning::new("unused-data", Some(self.rows), text));
        }
    }
}

/// Names the outputs that were asked for, and that the result has no trace for.
pub(super) fn warn_of_unserved(options: &Options, out: &mut Estimate) {
    let asked = [
        (options.covariance, "covariance", "covariance"),
        (options.innovation_covariance, "innovationCovariance", "innovationCovariance"),
        (options.gain, "gain", "gain"),
        (options.prediction, "prediction", "predicted"),
        (options.signal, "signal", "signal"),
    ];
    let unserved = asked.iter().filter(|(is_asked, _, trace)| *is_asked && out.series(trace).is_none());
    let names: Vec<_> = unserved.map(|&(_, option, _)| option).collect();
    if !names.is_empty() {
        let text = text!(
            "This kind of model cannot give what these options ask for: {names}.",
            "此类模型无法给出以下选项所要求的结果：{names}。",
            names = names.join(", ")
        );
        out.warn(Warning::new("unserved-option", None, text));
    }
}

/// Names the first step at which the estimate or its variance is not finite. The variance of a state
/// that the data do not yet fix is infinite by right: see [`Estimate::unfixed_rows`].
pub(crate) fn warn_of_overflow(out: &mut Estimate, first_row: usize) {
    let unfixed = out.unfixed_rows.saturating_sub(first_row);
    let found = [data::find_overflow(out.x()), data::find_variance_overflow(out.variance(), unfixed)];
    let Some(row) = found.into_iter().flatten().map(|(_, row)| row).min() else { return };
    if !out.has_warning("overflow") {
        let step = first_row + row;
        let text = text!(
            "The estimate overflowed at step {step}: the model diverges, or its numbers are too large. Rows that are not finite mean nothing.",
            "估计在第 {step} 步溢出：模型发散或数值过大。非有限值所在的行没有意义。",
            step
        );
        out.warn(Warning::new("overflow", Some(step), text));
    }
}
