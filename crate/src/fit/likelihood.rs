//! The likelihood of a record at each point of the search.

use super::family::Family;
use super::fast::{Linear, Record, Starts, Tangent};
use super::{Tunable, fittable};
use crate::{Data, Estimate, Model, Options};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};

/// The route through `fast` is given up once it has failed this many times more than it has served.
const MOST_FAILURES: isize = 30;

/// Rows that one model runs through without a break.
pub(super) struct Stretch<'a> {
    pub model: Model,
    pub data: Cow<'a, Data>,
    /// The data for each of the model's linear parts, if it has any.
    records: Option<Vec<Record>>,
    starts: RefCell<Starts>,
    tangent: RefCell<Tangent>,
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
    tick: &'a dyn Fn(),
    /// How many more times `fast` has served than failed. `None` once it is given up.
    credit: Cell<Option<isize>>,
}

impl<'a> Likelihood<'a> {
    pub fn new(family: &'a Family, whole: Stretch<'a>, tick: &'a dyn Fn()) -> Self {
        let credit = Cell::new(whole.records.as_ref().map(|_| 0));
        Self { family, stretches: vec![whole], tick, credit }
    }

    pub fn is_fast(&self) -> bool {
        self.credit.get().is_some()
    }

    fn add_credit(&self, change: isize) {
        self.credit
            .set(self.credit.get().map(|credit| credit + change).filter(|&credit| credit > -MOST_FAILURES));
    }

    /// The same, found by the model's own estimator alone.
    pub fn without_fast(self) -> Self {
        Self { credit: Cell::new(None), ..self }
    }

    /// The log-likelihood by the model's own estimator.
    pub fn own_total(&self, point: &[f64]) -> Option<f64> {
        let credit = self.credit.take();
        let score = self.score(point, 0);
        self.credit.set(credit);
        Some(score?.total)
    }

    /// `None` where there is no model, or where it rules the data out. `first` measured rows count as the
    /// start; with none, only the total is found.
    pub fn score(&self, point: &[f64], first: usize) -> Option<Score> {
        self.score_for(point, first, false)
    }

    /// The same. If [`gains`](Self::gains) are likely to follow, it does a part of their work.
    pub fn score_for(&self, point: &[f64], first: usize, expects_gains: bool) -> Option<Score> {
        (self.tick)();
        let (changed, mut sum) = (self.family.at(point)?, Score::default());
        for stretch in &self.stretches {
            let fast = self.is_fast().then(|| stretch.fast_score(&changed, first, expects_gains)).flatten();
            let score = fast.inspect(|_| self.add_credit(1)).or_else(|| {
                let model = stretch.model_with(&changed)?;
                self.add_credit(-1);
                score(&model, &stretch.data, first, fittable(&model).ok()?.quick_likelihood(&stretch.data))
            })?;
            sum.total += score.total;
            sum.given_start += score.given_start;
            sum.diffuse += score.diffuse;
        }
        sum.total.is_finite().then_some(sum)
    }

    /// What the log-likelihood gains from `point` to each of the points `near` it, from its exact derivatives in
    /// the model's matrices. The `first` measured rows are taken as given. NaN where this cannot be said.
    pub fn gains(&self, point: &[f64], near: &[Vec<f64>], first: usize) -> Option<Vec<f64>> {
        let mut sums = vec![0.0; near.len()];
        for stretch in &self.stretches {
            let mut tangent = stretch.tangent.borrow_mut();
            (self.is_fast() && !tangent.is_exhausted()).then_some(())?;
            let parts_at = |point: &[f64]| {
                (self.tick)();
                stretch.parts_at(self.family, point)
            };
            let (centre, head) = (parts_at(point)?, head(&stretch.data, first));
            let near: Vec<_> = near.iter().map(|point| parts_at(point)).collect();
            for (index, (centre, record)) in centre.iter().zip(stretch.records.as_ref()?).enumerate() {
                let near: Vec<_> = near.iter().map(|parts| parts.as_ref()?.get(index)).collect();
                let given = |part: &Linear| {
                    if head > 0 { part.log_likelihood(record, Some(head)) } else { Some(0.0) }
                };
                let at_centre = given(centre)?;
                for ((sum, gain), part) in
                    sums.iter_mut().zip(tangent.gains(centre, &near, record)?).zip(near)
                {
                    *sum += gain - (part.and_then(given).unwrap_or(f64::NAN) - at_centre);
                }
            }
        }
        Some(sums)
    }
}

impl<'a> Stretch<'a> {
    pub fn new(family: &Family, model: Model, data: Cow<'a, Data>) -> Self {
        let mut stretch =
            Self { model, data, records: None, starts: RefCell::default(), tangent: RefCell::default() };
        let mut records = fittable(&stretch.model).ok().and_then(|kind| kind.linear_records(&stretch.data));
        // What a move of every coordinate leaves as it is, is not being fitted.
        let moved: Vec<f64> = family.start.iter().map(|start| 0.999 * start + 1e-6).collect();
        let parts_at = |point: &[f64]| stretch.parts_at(family, point).unwrap_or_default();
        if let Some(records) = &mut records {
            for ((record, part), other) in
                records.iter_mut().zip(parts_at(&family.start)).zip(parts_at(&moved))
            {
                record.centre(&part, &other);
            }
        }
        stretch.records = records;
        stretch
    }

    fn parts_at(&self, family: &Family, point: &[f64]) -> Option<Vec<Linear>> {
        self.linear_parts(&family.at(point)?)
    }

    fn model_with(&self, changed: &[Tunable]) -> Option<Model> {
        fittable(&self.model).ok()?.with_values(changed)
    }

    fn linear_parts(&self, changed: &[Tunable]) -> Option<Vec<Linear>> {
        fittable(&self.model).ok()?.linear_parts_with(changed, &mut self.starts.borrow_mut())
    }

    fn fast_score(&self, changed: &[Tunable], first: usize, expects_gains: bool) -> Option<Score> {
        let (records, parts) = (self.records.as_ref()?, self.linear_parts(changed)?);
        let sum = |rows| -> Option<f64> {
            parts.iter().zip(records).map(|(part, record)| part.log_likelihood(record, rows)).sum()
        };
        let mut tangent = self.tangent.borrow_mut();
        let is_recorded = expects_gains && parts.len() == 1 && !tangent.is_exhausted();
        let recorded = is_recorded.then(|| tangent.log_likelihood(&parts[0], &records[0])).flatten();
        let total = recorded.or_else(|| sum(None))?;
        if first == 0 {
            return Some(Score { total, ..Score::default() });
        }
        // Several sensors can share in fixing one state, and the estimator counts each.
        let diffuse: usize = parts.iter().map(Linear::diffuse_count).sum();
        match (diffuse == 0 || self.data.y.len() == 1).then(|| sum(Some(head(&self.data, first)))).flatten() {
            Some(at_head) => Some(Score { total, given_start: total - at_head, diffuse }),
            None => score(&self.model_with(changed)?, &self.data, first, Some(total)),
        }
    }
}

/// The number of rows that hold the `first` measured ones.
fn head(data: &Data, first: usize) -> usize {
    let is_measured = |row: &usize| data.y.iter().any(|channel| !channel[*row].is_nan());
    (0..data.rows()).filter(is_measured).take(first).last().map_or(0, |row| row + 1)
}

/// Runs the estimator bare: the data have been checked, and no row of the result is kept. Where the total
/// is `known`, it takes the first rows alone.
fn score(model: &Model, data: &Data, first: usize, known: Option<f64>) -> Option<Score> {
    if let (Some(total), 0) = (known, first) {
        return Some(Score { total, ..Score::default() });
    }
    let (mut estimator, mut out) = model.kind().start(&Options::default()).ok()?;
    let (head, mut at_head, mut diffuse, mut from) = (head(data, first), 0.0, 0, 0);
    while from < data.rows() && (known.is_none() || from < head || from <= out.unfixed_rows) {
        let end = if from < head { head } else { data.rows() };
        let to = (from + estimator.rows_per_report().max(1)).min(end);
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
    let total = known.or(out.log_likelihood()).filter(|_| !out.has_warning("contradiction"))?;
    Some(Score { total, given_start: total - at_head, diffuse })
}

fn count_diffuse(out: &Estimate) -> usize {
    let pairs = out.innovation().iter().flatten().zip(out.innovation_variance().iter().flatten());
    pairs.filter(|(innovation, variance)| !innovation.is_nan() && variance.is_infinite()).count()
}
