//! Tests of whether an estimate deserves its stated variance.

mod accuracy;
mod angles;
mod checks;
pub(crate) mod chi_squared;
mod consistency;
pub mod monte_carlo;
mod optimum;
mod persistence;
mod start;
mod verdict;
mod whiten;
mod whiteness;

use crate::describe::{Field, Value};
use crate::run::estimate_what_it_can;
use crate::{Data, Model, Options, Result, Series, Warning, data, limits};
pub use accuracy::{Accuracy, accuracy, rms_error, sensor_error};
pub use checks::Check;
use checks::Checks;
pub use consistency::Consistency;
pub use optimum::optimum;
pub use verdict::Verdict;
use whiten::Normalised;
pub use whiteness::Whiteness;

/// The most lags that the whiteness test takes.
pub const MOST_LAGS: usize = 1000;

/// How to test an estimate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DiagnosisOptions {
    /// The true values of `x`, if they are known. They may have gaps.
    pub truth: Option<Series>,
    /// The probability that a matched filter passes a test, from 0.5 to 0.9999.
    pub confidence: f64,
    /// The lags of the whiteness test. Left out, 20, or a fifth of a short record.
    pub lags: Option<usize>,
    /// The first row to test, for leaving out an estimator's start.
    pub from: usize,
}

impl Default for DiagnosisOptions {
    fn default() -> Self {
        Self { truth: None, confidence: 0.95, lags: None, from: 0 }
    }
}

/// What the tests of one record found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// All of the tests in one sentence.
    pub verdict: Verdict,
    /// The tests that the verdict rests on. Their bounds are wider than those of `nis`, `nees` and
    /// `whiteness`, so that all of them hold together with the confidence asked for.
    pub checks: Vec<Check>,
    /// How many rows from `from` on are left out, wholly or in part, because they rest on the start.
    pub start_rows: usize,
    /// The normalised innovation squared.
    pub nis: Consistency,
    /// The normalised estimation error squared. It needs the truth.
    pub nees: Option<Consistency>,
    /// The autocorrelation of the innovations.
    pub whiteness: Whiteness,
    /// For each sensor, the share of its measurements within the band around their prediction.
    pub innovation_coverage: Vec<f64>,
    /// For each state, the share of the rows in which the band holds the truth.
    pub coverage: Option<Vec<f64>>,
    /// The RMS error of each state. It needs the truth.
    pub rms: Option<Vec<f64>>,
    /// The RMS error that the estimator claims.
    pub claimed: Vec<f64>,
    /// The estimator's warnings.
    pub warnings: Vec<Warning>,
}

/// Runs the model's estimator over a record, and tests its errors against what it claims for them.
pub fn diagnose(model: &Model, data: &Data, options: &DiagnosisOptions) -> Result<Diagnosis> {
    diagnose_with_progress(model, data, options, &mut |_| {})
}

/// Like [`diagnose`], calling `progress` now and then with the fraction done.
pub fn diagnose_with_progress(
    model: &Model,
    data: &Data,
    options: &DiagnosisOptions,
    progress: &mut dyn FnMut(f64),
) -> Result<Diagnosis> {
    let &DiagnosisOptions { ref truth, confidence, lags, from } = options;
    let (shape, rows) = (model.shape(), data.rows());
    data.check(shape, 0)?;
    check_confidence(confidence)?;
    check_from(from, rows)?;
    let lags = lags.unwrap_or(((rows - from) / 5).clamp(1, 20));
    check_range("lags", lags as f64, 1.0, MOST_LAGS as f64)?;
    let mut numbers_a_row = shape.y * (shape.y + 9) + 4 * shape.x + 5;
    if let Some(truth) = truth {
        check_truth(truth, shape.x, rows)?;
        // The covariances are held twice: the estimator's, and those behind their persistence.
        numbers_a_row += shape.x * (2 * shape.x + shape.y + 8) + shape.y * (shape.y + 2) + 4;
    }
    limits::check_memory("y", numbers_a_row as f64 * rows as f64)?;

    let outputs = Options { covariance: truth.is_some(), innovation_covariance: true, ..Options::default() };
    let estimate = estimate_what_it_can(model, data, &outputs, progress)?;
    let periods = angles::state_periods(model);
    let truth = truth.as_ref().map(|truth| angles::aligned(truth, estimate.x(), &periods));
    let mut left_out = start::dominated_rows(model, data, &estimate);
    // A record that is too short for any verdict keeps its figures.
    if rows < checks::FEWEST as usize {
        left_out.fill(false);
    }
    let is_diffuse = |row: usize| estimate.innovation_variance().iter().any(|it| it[row] == f64::INFINITY);
    let start_rows =
        (from..rows).filter(|&row| left_out[row] || (row < estimate.unfixed_rows && is_diffuse(row))).count();
    left_out[..from].fill(true);

    let mut every_innovation = Normalised::innovations(&estimate, &data.y, from);
    if let Some(gate) = model.gate() {
        every_innovation.allow_for_gate(gate);
    }
    let innovations = every_innovation.without(&left_out);
    let nis = Consistency::new(&every_innovation, &innovations, 1.0, confidence);
    let (mut nees, mut state_coverage) = (None, None);
    if let Some(truth) = &truth {
        let every_error = Normalised::errors(&estimate, truth, from);
        let errors = every_error.without(&left_out);
        let persistence = persistence::of(model, data, &errors, &left_out)?;
        nees = Some(Consistency::new(&every_error, &errors, persistence, confidence));
        state_coverage = Some(coverage(&errors, confidence));
    }
    let whiteness = Whiteness::new(&innovations, lags, confidence);
    let checks = Checks::new(&innovations, &nis, nees.as_ref(), &whiteness, confidence);
    let (verdict, checks) = match data::find_overflow(estimate.x()) {
        Some((_, step)) => (Verdict::diverged(step), Vec::new()),
        None => (Verdict::of_checks(model, &checks, &whiteness), checks.all),
    };
    let Accuracy { claimed, rms } = Accuracy::of(&estimate, truth.as_deref(), &|row| !left_out[row]);
    Ok(Diagnosis {
        verdict,
        checks,
        start_rows,
        nis,
        nees,
        whiteness,
        innovation_coverage: coverage(&innovations, confidence),
        coverage: state_coverage,
        rms,
        claimed,
        warnings: estimate.warnings,
    })
}

fn coverage(errors: &Normalised, confidence: f64) -> Vec<f64> {
    let limit = chi_squared::quantile(confidence, 1.0);
    errors.marginal.iter().map(|channel| share_within(channel, limit)).collect()
}

/// The share of the normalised errors, NaN aside, whose square is within `limit`.
fn share_within(errors: &[f64], limit: f64) -> f64 {
    mean(&mut errors.iter().filter(|error| !error.is_nan()).map(|error| f64::from(error * error <= limit))).0
}

/// The mean of the values that are not NaN, and their number.
fn mean(values: &mut dyn Iterator<Item = f64>) -> (f64, f64) {
    let known = values.filter(|value| !value.is_nan());
    let (sum, count) = known.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (sum / count, count)
}

fn check_from(from: usize, rows: usize) -> Result<()> {
    check_range("from", from as f64, 0.0, rows.saturating_sub(1) as f64)
}

fn check_confidence(confidence: f64) -> Result<()> {
    check_range("confidence", confidence, 0.5, 0.9999)
}

fn check_range(path: &str, value: f64, low: f64, high: f64) -> Result<()> {
    Field::new(&Value::Number(value), path.into()).number_in(low..=high).map(drop)
}

fn check_truth(truth: &Series, channels: usize, rows: usize) -> Result<()> {
    data::check_series("truth", truth, channels, rows, 0)
}
