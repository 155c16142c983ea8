//! Root-mean-square errors: of an estimate, of the raw sensor, and as claimed.

use super::{check_from, check_truth, mean};
use crate::{Data, Estimate, Model, Options, Result, Series, estimate};

/// The RMS error of each channel of `x`, over the rows in which it and the truth are known.
pub fn rms_error(x: &Series, truth: &Series) -> Result<Vec<f64>> {
    check_truth(truth, x.len(), x.first().map_or(0, Vec::len))?;
    Ok(rms_error_from(x, truth, 0))
}

fn rms_error_from(x: &Series, truth: &Series, from: usize) -> Vec<f64> {
    let rms =
        |(x, truth): (&Vec<f64>, &Vec<f64>)| rms(&mut x.iter().zip(truth).skip(from).map(|(a, b)| a - b));
    x.iter().zip(truth).map(rms).collect()
}

/// The RMS error of each state.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Accuracy {
    /// What the estimator claims: the root of its mean variance.
    pub claimed: Vec<f64>,
    /// What it achieves. This needs the truth.
    pub rms: Option<Vec<f64>>,
}

impl Accuracy {
    pub(super) fn of(estimate: &Estimate, truth: Option<&Series>, from: usize) -> Self {
        let root_mean = |channel: &Vec<f64>| mean(&mut channel.iter().skip(from).copied()).0.sqrt();
        Self {
            claimed: estimate.variance().iter().map(root_mean).collect(),
            rms: truth.map(|truth| rms_error_from(estimate.x(), truth, from)),
        }
    }
}

/// Runs the model's estimator, and gives its RMS errors from row `from` on.
pub fn accuracy(model: &Model, data: &Data, truth: Option<&Series>, from: usize) -> Result<Accuracy> {
    check_from(from, data.rows())?;
    if let Some(truth) = truth {
        check_truth(truth, model.shape().x, data.rows())?;
    }
    Ok(Accuracy::of(&estimate(model, data, &Options::default())?, truth, from))
}

/// The RMS error of taking each state straight from the best sensor that measures it and nothing
/// else. It is NaN for a state that has no such sensor.
pub fn sensor_error(model: &Model, data: &Data, truth: &Series) -> Result<Vec<f64>> {
    let shape = model.shape();
    data.check(shape, 0)?;
    check_truth(truth, shape.x, data.rows())?;
    let kind = model.kind();
    // This refuses a list of matrices that does not fit the record.
    kind.fixed_gains().map(|model| model.check_lists(data.rows(), usize::eq)).transpose()?;
    let mut errors = vec![vec![(0.0, 0.0); shape.y]; shape.x];
    for row in 0..data.rows() {
        let h = kind.sensors(row);
        for (channel, y) in data.y.iter().enumerate() {
            let mut seen = (0..shape.x).filter(|&state| h[(channel, state)] != 0.0);
            let (Some(state), None) = (seen.next(), seen.next()) else { continue };
            let error = y[row] / h[(channel, state)] - truth[state][row];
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
