//! Root-mean-square errors: of an estimate, of the raw sensor, and as claimed.

use super::{angles, check_from, check_truth, mean};
use crate::{Data, Estimate, Model, Options, Result, Series, estimate};

/// The RMS error of each channel of `x`, over the rows in which it and the truth are known.
pub fn rms_error(x: &Series, truth: &Series) -> Result<Vec<f64>> {
    check_truth(truth, x.len(), x.first().map_or(0, Vec::len))?;
    let rms = |(x, truth): (&Vec<f64>, &Vec<f64>)| rms(&mut x.iter().zip(truth).map(|(a, b)| a - b));
    Ok(x.iter().zip(truth).map(rms).collect())
}

/// The RMS error of each state, over the rows in which the data fix it. If they never do, over all rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// What the estimator claims: the root of its mean variance.
    pub claimed: Vec<f64>,
    /// What it achieves. This needs the truth.
    pub rms: Option<Vec<f64>>,
}

impl Accuracy {
    /// Of the rows that `count`. The angles of `truth` must be on the turns of the estimate.
    pub(super) fn of(estimate: &Estimate, truth: Option<&Series>, counts: &dyn Fn(usize) -> bool) -> Self {
        let (mut claimed, mut actual) = (Vec::new(), Vec::new());
        for (state, (x, variance)) in estimate.x().iter().zip(estimate.variance()).enumerate() {
            let is_fixed = |row: usize| row >= estimate.unfixed_rows || variance[row] != f64::INFINITY;
            let is_ever_fixed = (0..x.len()).any(|row| counts(row) && is_fixed(row));
            let rows = || (0..x.len()).filter(|&row| counts(row) && (is_fixed(row) || !is_ever_fixed));
            claimed.push(mean(&mut rows().map(|row| variance[row])).0.sqrt());
            actual.extend(truth.map(|truth| rms(&mut rows().map(|row| x[row] - truth[state][row]))));
        }
        Self { claimed, rms: truth.map(|_| actual) }
    }
}

/// Runs the model's estimator, and gives its RMS errors from row `from` on.
pub fn accuracy(model: &Model, data: &Data, truth: Option<&Series>, from: usize) -> Result<Accuracy> {
    check_from(from, data.rows())?;
    if let Some(truth) = truth {
        check_truth(truth, model.shape().x, data.rows())?;
    }
    let estimate = estimate(model, data, &Options::default())?;
    let truth = truth.map(|truth| angles::aligned(truth, estimate.x(), &angles::state_periods(model)));
    Ok(Accuracy::of(&estimate, truth.as_deref(), &|row| row >= from))
}

/// The RMS error of taking each state straight from the best sensor that measures it and nothing
/// else. It is NaN for a state that has no such sensor.
pub fn sensor_error(model: &Model, data: &Data, truth: &Series) -> Result<Vec<f64>> {
    let shape = model.shape();
    data.check(shape, 0)?;
    check_truth(truth, shape.x, data.rows())?;
    let kind = model.kind();
    // This refuses a list of matrices that does not fit the record.
    kind.linear().map(|model| model.check_lists(data.rows(), usize::eq)).transpose()?;
    let periods = angles::channel_periods(model);
    let mut errors = vec![vec![(0.0, 0.0); shape.y]; shape.x];
    for row in 0..data.rows() {
        let h = kind.sensors(row);
        for (channel, y) in data.y.iter().enumerate() {
            let mut seen = (0..shape.x).filter(|&state| h[(channel, state)] != 0.0);
            let (Some(state), None) = (seen.next(), seen.next()) else { continue };
            let gain = h[(channel, state)];
            let error =
                angles::wrapped(y[row] / gain - truth[state][row], periods[channel].map(|it| it / gain));
            if !error.is_nan() {
                let (squares, count) = &mut errors[state][channel];
                (*squares, *count) = (*squares + error * error, *count + 1.0);
            }
        }
    }
    let best = |sums: &Vec<(f64, f64)>| {
        sums.iter().map(|(squares, count)| (squares / count).sqrt()).fold(f64::NAN, f64::min)
    };
    Ok(errors.iter().map(best).collect())
}

fn rms(errors: &mut dyn Iterator<Item = f64>) -> f64 {
    mean(&mut errors.map(|error| error * error)).0.sqrt()
}
