//! Runs one model over many records.

use super::data::rounding_rivals_noise;
use super::record::estimate;
use super::supervisor::{Supervisor, warn_of_overflow};
use crate::estimators::kalman::{Means, can_share_gains, filter_together};
use crate::output::{INNOVATION, X};
use crate::{Data, Error, Estimate, Model, Options, Result, limits};
use std::collections::BTreeMap;

/// For fewer records, sharing the gains saves no time.
const FEWEST_SHARING: usize = 4;

/// What [`estimate`] gives for each record, to within rounding.
///
/// A `kalman` or `continuous` filter works its gains out once for all records that have the same gaps and times.
pub fn estimate_many(model: &Model, records: &[Data], options: &Options) -> Result<Vec<Estimate>> {
    let prepared = model.kind().prepared();
    let model = prepared.as_ref().unwrap_or(model);
    let (kind, shape) = (model.kind(), model.shape());
    let rows: usize = records.iter().map(Data::rows).sum();
    limits::check_memory("records", rows as f64 * (2 * shape.x + 4 * shape.y + shape.u + shape.v) as f64)?;
    let alone =
        |index: usize| estimate(model, &records[index], options).map_err(|error| in_record(index, error));

    let mut results: Vec<Option<Estimate>> = vec![None; records.len()];
    if let Some(linear) =
        kind.linear().filter(|&linear| *options == Options::default() && can_share_gains(linear))
    {
        for group in groups_of(records).filter(|group| group.len() >= FEWEST_SHARING) {
            let first = alone(group[0])?;
            let members: Vec<_> = group[1..].iter().map(|&index| &records[index]).collect();
            for &index in &group[1..] {
                Supervisor::new(kind).check(&records[index]).map_err(|error| in_record(index, error))?;
            }
            for (&index, means) in group[1..].iter().zip(filter_together(linear, &members)) {
                results[index] = completed(model, &records[index], &first, means);
            }
            results[group[0]] = Some(first);
        }
    }
    results.into_iter().enumerate().map(|(index, result)| result.map_or_else(|| alone(index), Ok)).collect()
}

/// Makes a refusal name the record.
pub(crate) fn in_record(index: usize, error: Error) -> Error {
    let words = text!("In records[{index}]: ", "records[{index}] 中：", index);
    let text = crate::Text { en: words.en + &error.text.en, zh: words.zh + &error.text.zh };
    Error { path: format!("records[{index}].{}", error.path), text, ..error }
}

/// The records without `sd`, grouped by their length, gaps and times.
fn groups_of(records: &[Data]) -> impl Iterator<Item = Vec<usize>> {
    let mut groups: BTreeMap<Vec<u64>, Vec<usize>> = BTreeMap::new();
    for (index, record) in records.iter().enumerate().filter(|(_, record)| record.sd.is_empty()) {
        let mut pattern = vec![record.rows() as u64];
        for rows in record.y.iter().flat_map(|channel| channel.chunks(64)) {
            pattern.push(rows.iter().fold(0, |gaps, value| gaps << 1 | u64::from(value.is_nan())));
        }
        pattern.extend(record.time.iter().map(|time| time.to_bits()));
        groups.entry(pattern).or_default().push(index);
    }
    groups.into_values()
}

/// A record's result, with the variances of the first of its group. `None` if its numbers are so large that its
/// own filter may have to warn of them.
fn completed(model: &Model, data: &Data, first: &Estimate, means: Means) -> Option<Estimate> {
    let is_drowned = |(&y, &s): (&f64, &f64)| rounding_rivals_noise(y, s);
    let mut channels = data.y.iter().zip(first.innovation_variance());
    if !means.log_likelihood.is_finite() || channels.any(|(y, s)| y.iter().zip(s).any(is_drowned)) {
        return None;
    }
    let mut out = Estimate::new(0, 0);
    (out.traces[X].series, out.traces[INNOVATION].series) = (means.x, means.innovation);
    for (trace, shared) in out.traces.iter_mut().zip(&first.traces).filter(|(it, _)| it.series.is_empty()) {
        trace.series.clone_from(&shared.series);
    }
    out.unfixed_rows = first.unfixed_rows;
    out.set_number("logLikelihood", means.log_likelihood);
    model.warnings().iter().for_each(|note| out.warn(note.clone()));
    Supervisor::new(model.kind()).look_over(data, 0..data.rows(), 0, &mut out);
    warn_of_overflow(&mut out, 0);
    Some(out)
}
