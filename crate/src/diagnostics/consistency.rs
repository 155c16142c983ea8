//! The χ² test of whether errors are as large as claimed: NIS for innovations, NEES for the state.

use super::chi_squared;
use super::whiten::Normalised;
use crate::{Matrix, Series};

/// Squared errors in units of their claimed covariance. Every figure is divided by its degrees of
/// freedom, so a matched filter has a mean of 1 whatever is missing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Consistency {
    /// One value a row; NaN where there was nothing to test.
    pub values: Vec<f64>,
    /// The degrees of freedom of each row.
    pub degrees: Vec<f64>,
    /// The lower χ² bound of each row.
    pub lower: Vec<f64>,
    /// The upper χ² bound of each row.
    pub upper: Vec<f64>,
    /// The share of the tested rows that lie within their bounds.
    pub inside: f64,
    /// The mean over the tested rows.
    pub mean: f64,
    /// The χ² bounds of that mean.
    pub mean_bounds: [f64; 2],
    /// The probability that a matched filter's mean lies further out.
    pub p_value: f64,
    /// Whether the mean lies within its bounds.
    pub passed: bool,
    /// The degrees of freedom of the mean.
    independent: f64,
}

impl Consistency {
    /// `errors` are those that are tested, and `every_row` has those of the start too. `persistence` is how
    /// many rows count as one: 1 for innovations, which are independent.
    pub(super) fn new(
        every_row: &Normalised,
        errors: &Normalised,
        persistence: f64,
        confidence: f64,
    ) -> Self {
        let rows = errors.white[0].len();
        let (mut values, mut degrees) = (Vec::with_capacity(rows), Vec::with_capacity(rows));
        let (mut total, mut count, mut tested_rows) = (0.0, 0.0, Vec::new());
        for row in 0..rows {
            let (sum, present) = every_row.squared_norm(row);
            values.push(sum / present);
            degrees.push(present);
            if errors.squared_norm(row).1 > 0.0 {
                (total, count) = (total + sum, count + present);
                tested_rows.push(row);
            }
        }
        let tested = tested_rows.len() as f64;
        let overlap = overlap(errors);
        let effective = |degrees: f64| (degrees / overlap).max(degrees.min(1.0));
        let [lower, upper] =
            chi_squared::intervals(confidence, &mut degrees.iter().map(|&row| effective(row)));
        let inside =
            tested_rows.into_iter().filter(|&row| (lower[row]..=upper[row]).contains(&values[row])).count();

        let mean = total / count;
        let independent = effective(count / persistence.min(tested).max(1.0));
        let p_value = if count > 0.0 { chi_squared::two_sided(mean * independent, independent) } else { 1.0 };
        Self {
            values,
            degrees,
            lower,
            upper,
            inside: inside as f64 / tested,
            mean,
            mean_bounds: chi_squared::interval(confidence, independent),
            p_value,
            passed: p_value >= 1.0 - confidence,
            independent,
        }
    }

    pub(super) fn mean_bounds_at(&self, confidence: f64) -> [f64; 2] {
        chi_squared::interval(confidence, self.independent)
    }
}

/// Σ z(t + lag) z(t)ᵀ over the values that are finite.
pub(super) fn products(series: &Series, lag: usize) -> Matrix {
    Matrix::from_fn(series.len(), series.len(), |i, j| {
        let products = series[i].iter().skip(lag).zip(&series[j]).map(|(later, earlier)| later * earlier);
        products.filter(|product| product.is_finite()).sum()
    })
}

/// How many channels count as one. Squares of correlated channels sum to about a scaled χ² with
/// fewer degrees of freedom (Satterthwaite), and the factor is the mean row sum of squared correlations.
pub(super) fn overlap(errors: &Normalised) -> f64 {
    if errors.independent {
        return 1.0;
    }
    let sums = products(&errors.white, 0);
    let used: Vec<usize> = (0..sums.nrows()).filter(|&i| sums[(i, i)] > 0.0).collect();
    let squared = |i: usize, j: usize| sums[(i, j)] / sums[(i, i)] * sums[(i, j)] / sums[(j, j)];
    let total: f64 = used.iter().map(|&i| used.iter().map(|&j| squared(i, j)).sum::<f64>()).sum();
    (total / used.len() as f64).max(1.0)
}
