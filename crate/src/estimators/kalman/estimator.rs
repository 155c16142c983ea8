//! Runs the filter over rows of data, with the predictor or smoother that the lag asks for.

use super::adjoint::Tape;
use super::filter::Filter;
use super::lagged::Lagged;
use super::system::System;
use super::targets::Targets;
use super::{KalmanModel, whole_record, with_sizes};
use crate::estimators::{Estimator, Options, warn_of_overflow};
use crate::linalg::{ANY, fixed_or};
use crate::{Data, Estimate, Lag, Result, Warning};
use std::ops::Range;

/// Rows gathered before they are appended to the result, channel by channel.
const BLOCK: usize = 128;

pub(super) struct KalmanEstimator {
    filter: Filter,
    targets: Targets,
    lagged: Option<Lagged>,
    tape: Option<Tape>,
    /// One entry for each of x̂, diag P, ν and diag S.
    block: Vec<[f64; BLOCK]>,
}

impl KalmanEstimator {
    pub fn new(model: &KalmanModel, options: &Options) -> (Self, Estimate) {
        let filter = Filter::new(System::new(model), matches!(model.lag, Lag::Rows(1..)));
        let system = &filter.system;
        let (targets, mut out) = Targets::new(system.shape, model.lag, options);
        out.set_number("logLikelihood", 0.0);
        let estimator = Self {
            lagged: match model.lag {
                Lag::Rows(0) | Lag::All => None,
                Lag::Rows(lag) => Some(Lagged::new(lag, &filter)),
            },
            tape: (model.lag == Lag::All).then(Tape::default),
            block: vec![[0.0; BLOCK]; 2 * (system.states + system.channels)],
            targets,
            filter,
        };
        (estimator, out)
    }

    #[inline(never)]
    fn run_block<const N: usize, const M: usize>(
        &mut self,
        data: &Data,
        rows: Range<usize>,
        out: &mut Estimate,
    ) {
        let (n, m) = (fixed_or(N, self.filter.system.states), fixed_or(M, self.filter.system.channels));
        let has_extras = self.lagged.is_some() || self.targets.has_optional();
        for (slot, t) in (0..BLOCK).zip(rows) {
            let is_new = self.filter.step::<N, M>(data, t);
            let (filter, gains) = (&self.filter, &self.filter.recursion.gains);
            let block = &mut self.block[..2 * (n + m)];
            for (i, (&x, p)) in
                filter.state.values()[..n].iter().zip(gains.covariance.diagonal::<N>()).enumerate()
            {
                (block[i][slot], block[n + i][slot]) = (x, p);
            }
            let innovations = filter.innovation.values()[..m].iter();
            for (j, (&innovation, s)) in
                innovations.zip(gains.innovation_covariance.diagonal::<M>()).enumerate()
            {
                (block[2 * n + j][slot], block[2 * n + m + j][slot]) = (innovation, s);
            }
            if let Some(tape) = &mut self.tape {
                tape.record::<N, M>(gains, is_new);
            }
            if has_extras {
                self.file_extras(is_new, out);
            }
        }
    }

    #[inline(never)]
    fn file_extras(&mut self, is_new: bool, out: &mut Estimate) {
        self.targets.push_optional(&self.filter, out);
        if let Some(lagged) = &mut self.lagged {
            lagged.take(&self.filter, is_new, &self.targets, out);
        }
    }

    /// Warns where the measurements of the last block are so large that rounding rivals their noise.
    fn warn_of_rounding(&self, data: &Data, rows: Range<usize>, out: &mut Estimate) {
        let variances = &self.block[self.block.len() - data.y.len()..];
        let is_drowned = |slot: &usize| {
            let values = data.y.iter().zip(variances).map(|(y, s)| (y[rows.start + slot], s[*slot]));
            let mut channels = values.zip(self.filter.system.sensor.diagonal::<ANY>());
            channels.any(|((y, s), noise)| noise > 0.0 && (100.0 * f64::EPSILON * y).powi(2) > s)
        };
        // Such values come from growth, so the block's last row is the one to test first.
        if let Some(slot) = is_drowned(&(rows.len() - 1)).then(|| (0..rows.len()).find(is_drowned)).flatten()
        {
            let step = self.filter.rows - rows.len() + slot;
            let text = text!(
                "From step {step} the measurements are so large that rounding is no longer small beside their noise. The true error may exceed the stated variance.",
                "从第 {step} 步起，观测值过大，舍入误差与噪声相比已不可忽略。实际误差可能超过所给方差。",
                step
            );
            out.warn(Warning::new("rounding", Some(step), text));
        }
    }
}

impl Estimator for KalmanEstimator {
    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        self.filter.system.model.check_lists(self.filter.rows + rows.len(), usize::ge)?;
        for from in rows.clone().step_by(BLOCK) {
            let rows = from..rows.end.min(from + BLOCK);
            with_sizes!(self.filter.system, self.run_block(data, rows.clone(), out));
            self.targets.push_block(&self.block, rows.len(), out);
            self.tape.take_if(|tape| tape.size() > whole_record::BUDGET);
            self.warn_of_rounding(data, rows, out);
        }
        out.set_number("logLikelihood", self.filter.likelihood.total());
        if let Some(step) = self.filter.contradiction {
            let text = text!(
                "At step {step} an exact sensor contradicts what the model already knows exactly, so it was ignored. Give R or Q some variance.",
                "在第 {step} 步，无噪声传感器与模型已精确确定的值矛盾，该观测被忽略。请为 R 或 Q 设置一定的方差。",
                step
            );
            out.warn(Warning::new("contradiction", Some(step), text));
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut Estimate) {
        if let Some(lagged) = &mut self.lagged {
            lagged.finish(&self.targets, out);
        } else if self.filter.system.model.lag == Lag::All {
            // Smoothing carries an overflow back to row 0, so its true step is named first.
            warn_of_overflow(out, 0);
            whole_record::smooth(self.tape.take(), &mut self.filter.system, &self.targets, out);
        }
    }

    fn rows_per_report(&self) -> usize {
        (100_000_000 / self.filter.system.states.pow(3)).clamp(8, 16_384)
    }
}
