//! The likelihood of a linear model and its exact derivatives, at a fraction of what the estimator costs.
//!
//! A kind states itself as one or more [`Linear`] models. `opening` takes the rows in which the start is still
//! vague, `forward` the others, and `backward` gives the derivatives in every matrix at once. To follow a
//! fitted entry, only the matrices are made anew, with no further pass over the record.
//!
//! All of this is in the plain form, which loses digits that the estimator keeps. Where it would lose many, it
//! gives `None`, and the estimator has to serve.

mod backward;
mod forward;
mod gains;
mod linear;
mod opening;
mod origin;
mod products;
mod record;
mod sizes;
mod sparse;
mod starts;
#[cfg(test)]
mod tests;

use backward::Wanted;
use forward::Tape;
pub(crate) use linear::Linear;
use linear::{MOTION, Matrices};
use opening::{Opened, Plan, open};
pub(crate) use record::Record;
pub(crate) use starts::Starts;

impl Linear {
    /// The number of directions in which the start is diffuse.
    pub fn diffuse_count(&self) -> usize {
        self.diffuse.ncols()
    }

    /// The log-likelihood of the record, or of its first `rows`.
    pub fn log_likelihood(&self, record: &Record, rows: Option<usize>) -> Option<f64> {
        let end = rows.unwrap_or(record.rows());
        [false, true].into_iter().find_map(|is_careful| {
            let opened = open(self.clone(), record, end, Plan { is_careful, rows: None })?;
            Some(forward::log_likelihood(&opened, record, end, None)? + record.log_slopes)
        })
    }
}

/// How a model differs from one that is near it.
struct Difference {
    /// In the log-likelihood of the opening.
    opening: f64,
    /// The matrix, the place in its values, and the change there.
    entries: Vec<(usize, usize, f64)>,
}

impl Difference {
    fn between(centre: &Opened, other: &Opened) -> Option<Self> {
        let is_alike =
            centre.rows == other.rows && centre.matrices[MOTION].rows() == other.matrices[MOTION].rows();
        is_alike.then_some(())?;
        let mut entries = Vec::new();
        for (matrix, (from, to)) in centre.matrices.iter().zip(&other.matrices).enumerate() {
            let pairs = from.values().iter().zip(to.values()).enumerate();
            let changed = pairs.filter(|(_, (from, to))| from.to_bits() != to.to_bits());
            entries.extend(changed.map(|(place, (from, to))| (matrix, place, to - from)));
        }
        Some(Self { opening: other.log_likelihood - centre.log_likelihood, entries })
    }

    fn gain(&self, slopes: &Matrices) -> f64 {
        let term = |&(matrix, place, change): &(usize, usize, f64)| slopes[matrix].values()[place] * change;
        self.opening + self.entries.iter().map(term).sum::<f64>()
    }
}

/// Finds slopes on one record, or on the records of several parts in turn.
#[derive(Default)]
pub(crate) struct Tangent {
    tape: Tape,
    /// The model that the tape has recorded.
    recorded: Option<Opened>,
}

impl Tangent {
    /// Whether the last record was too long to be recorded.
    pub fn is_exhausted(&self) -> bool {
        self.tape.is_full()
    }

    /// The log-likelihood of a model's only part. Its pass then serves [`gains`](Self::gains) at that point too.
    pub fn log_likelihood(&mut self, model: &Linear, record: &Record) -> Option<f64> {
        let opened = open(model.clone(), record, record.rows(), Plan { is_careful: false, rows: None })?;
        self.recorded = None;
        let states = self.tape.states.iter().copied().filter(|&state| state < opened.matrices[MOTION].rows());
        self.tape.rewind(states.collect());
        let total = forward::log_likelihood(&opened, record, record.rows(), Some(&mut self.tape))?;
        self.recorded = Some(opened);
        Some(total + record.log_slopes)
    }

    /// What the log-likelihood gains from `centre` to each of the models `near` it, to the first order in the
    /// difference of their matrices. NaN for one that is missing, or that is of another form.
    pub fn gains(&mut self, centre: &Linear, near: &[Option<&Linear>], record: &Record) -> Option<Vec<f64>> {
        [false, true].into_iter().find_map(|is_careful| {
            (!self.is_exhausted()).then_some(())?;
            let (end, plan) = (record.rows(), Plan { is_careful, rows: None });
            let opened = open(centre.clone(), record, end, plan)?;
            let differ = |other: &Option<&Linear>| {
                let other = other.filter(|other| other.diffuse.shape() == centre.diffuse.shape())?;
                Difference::between(
                    &opened,
                    &open(other.clone(), record, end, Plan { rows: Some(opened.rows), ..plan })?,
                )
            };
            let differences: Vec<_> = near.iter().map(differ).collect();

            let mut is_moved = opened.matrices.each_ref().map(|matrix| vec![false; matrix.values().len()]);
            for &(matrix, place, _) in differences.iter().flatten().flat_map(|difference| &difference.entries)
            {
                is_moved[matrix][place] = true;
            }
            let places = is_moved.map(|flags| (0..flags.len()).filter(|&place| flags[place]).collect());
            let wanted = Wanted::new(&places, opened.matrices[MOTION].rows());
            let is_same = |recorded: Opened| {
                Difference::between(&recorded, &opened)
                    .is_some_and(|difference| difference.entries.is_empty())
            };
            if !(self.recorded.take().is_some_and(is_same) && self.tape.states == wanted.states) {
                self.tape.rewind(wanted.states.clone());
                forward::log_likelihood(&opened, record, end, Some(&mut self.tape))?;
            }
            let slopes = backward::slopes(&opened.matrices, record, &self.tape, wanted);
            Some(differences.iter().map(|it| it.as_ref().map_or(f64::NAN, |it| it.gain(&slopes))).collect())
        })
    }
}
