//! The likelihood of a record at each point of the search.

use super::family::Family;
use super::fittable;
use crate::{Data, Estimate, Model, Options};
use std::borrow::Cow;

/// Rows that one model runs through without a break.
pub(super) struct Stretch<'a> {
    pub model: Model,
    pub data: Cow<'a, Data>,
}

/// How likely a record is.
#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    /// The log-likelihood.
    pub total: f64,
    /// That of the later rows, given the first few. It hardly depends on how the state starts.
    pub given_start: f64,
    /// The measurements that went into fixing diffuse states. Totals compare only where this agrees.
    pub diffuse: usize,
}

pub(super) struct Likelihood<'a> {
    pub family: &'a Family,
    pub stretches: Vec<Stretch<'a>>,
    /// Called for every point tried.
    pub tick: &'a dyn Fn(),
}

impl Likelihood<'_> {
    /// `None` where there is no model, or where it rules the data out. `first` measured rows count as the
    /// start; with none, only the total is found.
    pub fn score(&self, point: &[f64], first: usize) -> Option<Score> {
        (self.tick)();
        let (changed, mut sum) = (self.family.at(point)?, Score::default());
        for Stretch { model, data } in &self.stretches {
            let score = score(&fittable(model).ok()?.with_values(&changed)?, data, first)?;
            sum.total += score.total;
            sum.given_start += score.given_start;
            sum.diffuse += score.diffuse;
        }
        sum.total.is_finite().then_some(sum)
    }
}

/// Runs the estimator bare: the data have been checked, and no row of the result is kept.
fn score(model: &Model, data: &Data, first: usize) -> Option<Score> {
    let quick = fittable(model).ok()?.quick_likelihood(data);
    if let (Some(total), 0) = (quick, first) {
        return Some(Score { total, ..Score::default() });
    }
    let (mut estimator, mut out) = model.kind().start(&Options::default()).ok()?;
    let is_measured = |row: &usize| data.y.iter().any(|channel| !channel[*row].is_nan());
    let head = (0..data.rows()).filter(is_measured).take(first).last().map_or(0, |row| row + 1);
    let (mut at_head, mut diffuse, mut from) = (0.0, 0, 0);
    let end = if quick.is_some() { head } else { data.rows() };
    while from < end {
        let to = (from + estimator.rows_per_report().max(1)).min(if from < head { head } else { end });
        estimator.advance_for_likelihood(data, from..to, &mut out).ok()?;
        if first > 0 && from < out.unfixed_rows.max(head) {
            diffuse += count_diffuse(&out);
        }
        if to == head {
            at_head = out.log_likelihood()?;
        }
        out.channels_mut().for_each(Vec::clear);
        from = to;
    }
    // The filter skips a measurement that the model rules out, but its likelihood is zero.
    let total = quick.or(out.log_likelihood()).filter(|_| !out.has_warning("contradiction"))?;
    Some(Score { total, given_start: total - at_head, diffuse })
}

fn count_diffuse(out: &Estimate) -> usize {
    let pairs = out.innovation().iter().flatten().zip(out.innovation_variance().iter().flatten());
    pairs.filter(|(innovation, variance)| !innovation.is_nan() && variance.is_infinite()).count()
}
