//! Fits a model that has a gate.
//!
//! The gated likelihood would reward a model for rejecting good data, so it is never maximised. Instead,
//! two steps alternate until they agree: the gated filter marks outliers and jumps, and the model without
//! its gate is fitted to the rest, in one stretch between each two jumps.

use super::family::Family;
use super::likelihood::{Likelihood, Stretch};
use super::maximum::Maximum;
use super::{filter, fittable, is_stopped_by_rounding, with_field};
use crate::describe::Value;
use crate::{Data, Estimate, Model, Warning};
use std::borrow::Cow;

/// A narrower gate would cut the tails off good data, and so shrink the variances. This takes 0.6% of them.
const NARROWEST_GATE: f64 = 3.5;
const MOST_PASSES: usize = 12;
/// Half of all normal values lie within this many deviations.
const MEDIAN: f64 = 0.6745;
/// Where most innovations are smaller than this share of their claimed size, outliers have inflated it.
const INFLATED: f64 = 0.9;
/// Inflated noise is shrunk by this much too far. A later pass takes good data back, but would not find
/// an outlier that has been let through.
const OVERSHOOT: f64 = 0.65;
/// So many rejections in a row may be a jump that the filter's growing doubt went on to cover.
const SUSPECT_RUN: usize = 3;
/// A gate takes up to this many measurements to call a jump, and this many more to settle.
const BEFORE_JUMP: usize = 10;
const AFTER_JUMP: usize = 2;

/// What the gate found.
#[derive(Clone, Default, PartialEq)]
struct Marks {
    /// The channel and row of each measurement to leave out.
    gaps: Vec<(usize, usize)>,
    /// The rows at which a new stretch begins.
    breaks: Vec<usize>,
    has_jump: bool,
}

/// Leaves `likelihood` with the clean stretches, and gives its maximum, and a warning if it is not clean.
/// It begins with one stretch: the whole record under the model without its gate.
pub(super) fn maximise(likelihood: &mut Likelihood, gate: f64, start: &[f64]) -> (Maximum, Option<Warning>) {
    let mut found = likelihood.maximise(start);
    let (ungated, data) = (likelihood.stretches[0].model.clone(), likelihood.stretches[0].data.clone());
    let Ok(gated) = with_field(&ungated, "gate", Value::Number(gate.max(NARROWEST_GATE))) else {
        return (found, None);
    };
    let (mut tried, mut is_wary) = (vec![Marks::default()], true);
    for pass in 0..MOST_PASSES {
        let mark = |is_wary| mark(likelihood, &gated, &data, &found.best.point, is_wary);
        is_wary &= pass < MOST_PASSES / 2;
        let mut marks = mark(is_wary);
        if is_wary && marks.as_ref().is_none_or(|marks| tried.contains(marks)) {
            (is_wary, marks) = (false, mark(false));
            tried.drain(..tried.len() - 1);
        }
        let Some(marks) = marks.filter(|marks| !tried.contains(marks)) else { break };

        let before =
            std::mem::replace(&mut likelihood.stretches, marks.cut(likelihood.family, &ungated, &data));
        let mut next = likelihood.maximise(start);
        // If nothing that varies is left, as of a sensor that seldom moves by one digit, those were no outliers.
        let is_exact = |result: Estimate| is_stopped_by_rounding(&result);
        let results = results_at(likelihood, &next.best.point);
        if !next.best.has_settled || results.is_none_or(|results| results.into_iter().any(is_exact)) {
            likelihood.stretches = before;
            if std::mem::take(&mut is_wary) {
                continue;
            }
            let text = text!(
                "Without all that the gate rejects, the likelihood has no maximum, as when nothing that varies is left. So the fit counts some of those measurements as noise.",
                "去掉门限剔除的全部测量值后，似然函数没有最大值，例如剩余数据不再变化。因此拟合把其中一些测量值计为噪声。"
            );
            return (found, Some(Warning::new("outliers-kept", None, text)));
        }
        next.best.iterations += found.best.iterations;
        found = next;
        tried.push(marks);
    }
    let is_uncut = likelihood.stretches.len() == 1 && tried.last().is_some_and(|marks| marks.has_jump);
    let text = text!(
        "The record has a jump, and this kind of model cannot start anew after one. The fitted noises include the jump, so they may be far too large. Fit a stretch that has none.",
        "记录中有跳变，而此类模型无法在跳变之后重新开始。拟合的噪声包含了这次跳变，可能远远偏大。请选取没有跳变的一段进行拟合。"
    );
    (found, is_uncut.then(|| Warning::new("outliers-kept", None, text)))
}

fn results_at(likelihood: &Likelihood, point: &[f64]) -> Option<Vec<Estimate>> {
    let run =
        |stretch: &Stretch| filter(&likelihood.family.model(&stretch.model, point)?, &stretch.data).ok();
    likelihood.stretches.iter().map(run).collect()
}

/// Runs the gated filter. While `is_wary`, outliers may still hide behind the noise that they inflated, so
/// for each channel that noise is first shrunk to the size of most of its innovations.
fn mark(likelihood: &Likelihood, gated: &Model, data: &Data, point: &[f64], is_wary: bool) -> Option<Marks> {
    let run = |point: &[f64]| filter(&likelihood.family.model(gated, point)?, data).ok();
    let (as_fitted, mut marks) = (run(point)?, Marks::default());
    let ungated = if is_wary { results_at(likelihood, point)? } else { Vec::new() };
    for channel in 0..data.y.len() {
        match usual_size(&ungated, channel).filter(|&size| size < INFLATED) {
            Some(size) => {
                marks.add(&run(&likelihood.family.with_noise_times(OVERSHOOT * size, point))?, channel)
            }
            None => marks.add(&as_fitted, channel),
        }
    }
    if !marks.gaps.is_empty() && data.y.len() > 1 {
        // While the state is diffuse the gate lets anything in, even sensors that contradict each other.
        for (channel, variances) in as_fitted.innovation_variance().iter().enumerate() {
            let blind = variances.iter().enumerate().filter(|(_, variance)| variance.is_infinite());
            marks.gaps.extend(blind.map(|(row, _)| (channel, row)));
        }
    }
    marks.breaks.sort_unstable();
    marks.breaks.dedup();
    Some(marks)
}

/// The deviation of a channel's innovations as a share of the claimed one, whatever the larger half do.
fn usual_size(results: &[Estimate], channel: usize) -> Option<f64> {
    let pairs =
        results.iter().flat_map(|it| it.innovation()[channel].iter().zip(&it.innovation_variance()[channel]));
    let sizes = pairs.map(|(innovation, variance)| innovation.abs() / variance.sqrt());
    let mut sizes: Vec<f64> = sizes.filter(|&size| size > 0.0).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).map(|size| size / MEDIAN)
}

impl Marks {
    fn add(&mut self, result: &Estimate, channel: usize) {
        let Some(rejected) = result.series("rejected").map(|series| &series[channel]) else { return };
        let (innovation, variance) = (&result.innovation()[channel], &result.innovation_variance()[channel]);
        let is_measured = |row: &usize| rejected[*row] == 1.0 || !innovation[*row].is_nan();
        let rows: Vec<usize> = (0..rejected.len()).filter(is_measured).collect();
        let mut run = 0;
        for (place, &row) in rows.iter().enumerate() {
            if rejected[row] == 1.0 {
                self.gaps.push((channel, row));
                run += 1;
                continue;
            }
            // At a jump the filter takes a measurement that missed, by widening its doubt far beyond it.
            let (miss, before) = (innovation[row].powi(2), variance[rows[place.saturating_sub(1)]]);
            let is_jump = result.has_warning("jump") && miss > 2.0 * before && variance[row] > 10.0 * miss;
            if is_jump {
                let (before, after) = rows.split_at(place);
                self.gaps.extend(before.iter().rev().take(BEFORE_JUMP).map(|&row| (channel, row)));
                // That doubt opens the gate of the other channels too.
                for other in 0..result.innovation().len() {
                    self.gaps.extend(after.iter().take(1 + AFTER_JUMP).map(|&row| (other, row)));
                }
                self.has_jump = true;
            }
            if std::mem::take(&mut run) >= SUSPECT_RUN || is_jump {
                self.breaks.push(row);
            }
        }
    }

    fn cut<'a>(&self, family: &Family, model: &Model, data: &Data) -> Vec<Stretch<'a>> {
        let mut clean = data.clone();
        self.gaps.iter().for_each(|&(channel, row)| clean.y[channel][row] = f64::NAN);
        let ends: Vec<usize> = [&[0], &self.breaks[..], &[data.rows()]].concat();
        let stretch = |ends: &[usize]| {
            let model = fittable(model).ok()?.restarted(ends[0]..ends[1])?;
            Some(Stretch::new(family, model, Cow::Owned(clean.slice(ends[0]..ends[1]))))
        };
        let pieces = ends.windows(2).map(stretch).collect::<Option<Vec<_>>>();
        // A kind that cannot begin anew has to explain its jumps by its noise.
        pieces.unwrap_or_else(|| vec![Stretch::new(family, model.clone(), Cow::Owned(clean))])
    }
}
