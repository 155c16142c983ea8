//! Predictions any number of rows ahead, from the innovation model a(q⁻¹)P(q⁻¹)y = D(q⁻¹)ε.
//! Each iterator gives the next row's prediction and the variance of its error, without end.

use super::Past;
use super::rels::Identified;
use super::smoother::Known;
use crate::{Matrix, Vector};
use std::collections::VecDeque;

/// (3.22), for y itself.
pub(super) fn measurements<'a>(
    model: &'a Identified,
    p: &[Matrix],
    past: &'a VecDeque<Past>,
) -> impl Iterator<Item = (Vector, Vector)> + use<'a> {
    let m = p[0].nrows();
    let mut left = vec![Matrix::zeros(m, m); model.a.len() + p.len() - 1];
    for (i, a) in model.a.iter().enumerate() {
        p.iter().enumerate().for_each(|(j, p)| left[i + j] += p * *a);
    }
    // The latest values of y, and of its response to one innovation.
    let mut values: VecDeque<Vector> = past.iter().take(left.len()).map(|row| row.y.clone()).collect();
    let mut responses: VecDeque<Matrix> = VecDeque::new();
    let mut variance = Vector::zeros(m);
    (0..).map(move |ahead: usize| {
        let known = model.d.iter().skip(ahead + 1).zip(past);
        let mut value = known.fold(Vector::zeros(m), |sum, (d, row)| sum + d * &row.innovation);
        left[1..].iter().zip(&values).for_each(|(term, y)| value -= term * y);
        let mut response = model.d.get(ahead).cloned().unwrap_or_else(|| Matrix::zeros(m, m));
        left[1..].iter().zip(&responses).for_each(|(term, earlier)| response -= term * earlier);
        variance += (&response * &model.innovation_covariance * response.transpose()).diagonal();
        values.push_front(value.clone());
        responses.push_front(response);
        values.truncate(left.len());
        responses.truncate(left.len());
        (value, variance.clone())
    })
}

/// The signal. The smoother predicts as many rows as a(q⁻¹) has terms, and a(q⁻¹)ŝ = 0 carries on from those.
/// `None` if the identified model has no smoother.
pub(super) fn signals<'a>(
    known: &Known,
    model: &'a Identified,
    past: &VecDeque<Past>,
) -> Option<impl Iterator<Item = (Vector, Vector)> + use<'a>> {
    let (root, degree) = (model.innovation_covariance.clone().cholesky()?.unpack(), model.a.len() - 1);
    let zero = Vector::zeros(root.nrows());
    // For each row ahead: the prediction, then its responses to the independent parts of the latest innovation.
    let mut columns: VecDeque<Matrix> = VecDeque::new();
    let mut variance = None;
    for lag in (1..=degree as isize).map(|rows| -rows) {
        let found = known.smooth(model, lag, |i| (&past[i].filtered, &past[i].innovation))?;
        let mut row = vec![found.signal];
        for part in root.column_iter().map(|part| part.into_owned()) {
            row.push(
                known.smooth(model, lag, |i| if i == 0 { (&part, &part) } else { (&zero, &zero) })?.signal,
            );
        }
        columns.push_back(Matrix::from_columns(&row));
        variance.get_or_insert(found.variance);
    }
    let mut variance = variance?;
    Some(std::iter::from_fn(move || {
        let earlier = model.a[1..].iter().zip(columns.iter().rev());
        columns.push_back(earlier.fold(&columns[0] * 0.0, |sum, (a, row)| sum - row * *a));
        let row = columns.pop_front()?;
        let prediction = (row.column(0).into_owned(), variance.clone());
        // One row further ahead, the error gains what the latest innovation told of this row.
        row.column_iter().skip(1).for_each(|response| variance += response.component_mul(&response));
        Some(prediction)
    }))
}
