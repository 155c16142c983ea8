//! How many rows of estimation errors count as one independent row.
//!
//! If the whitened errors of rows s and t have the covariance C(t, s), the sum of their squares has
//! the variance 2 Σ ‖C(t, s)‖². The persistence is the ratio of that to its value for white errors.

use super::consistency::products;
use super::mean;
use super::whiten::{Normalised, Whitener};
use crate::estimators::kalman::KalmanModel;
use crate::{Data, Lag, Matrix, Model, Options, Result, Series, estimate};

/// More autocorrelations than this add more noise than they tell.
const MOST_LAGS: usize = 30;

/// The persistence of an estimator's errors, in the rows that are not `left_out`.
pub(super) fn of(model: &Model, data: &Data, errors: &Normalised, left_out: &[bool]) -> Result<f64> {
    let Some(model) = model.kind().linear() else { return Ok(measured(&errors.white)) };
    let filter = from_gains(model, data, left_out)?;
    // One record understates how long slow errors last, so the filter's figure is a floor at other lags.
    Ok(if model.lag == Lag::Rows(0) { filter } else { filter.max(measured(&errors.white)) })
}

/// The exact figure for a matched filter, whose error follows e(t) = A e(t−1) + noise with A = (I − K H) F.
fn from_gains(model: &KalmanModel, data: &Data, left_out: &[bool]) -> Result<f64> {
    let filter = Model::Kalman(KalmanModel { lag: Lag::Rows(0), ..model.clone() }.into());
    let result = estimate(&filter, data, &Options { covariance: true, gain: true, ..Options::default() })?;
    let (Some(gain), Some(covariance)) = (result.series("gain"), result.series("covariance")) else {
        return Ok(1.0);
    };
    let (states, sensors) = (model.x0.len(), data.y.len());
    let mut whitener = Whitener::new(states);
    // The covariances of all earlier rows, each carried forward to this one.
    let mut carried = Matrix::zeros(states, states);
    let (mut within_rows, mut between_rows) = (0.0, 0.0);
    for (row, &is_left_out) in left_out.iter().enumerate() {
        let at = |series: &Series, columns: usize| {
            Matrix::from_fn(states, columns, |i, j| series[i * columns + j][row])
        };
        let (transition, covariance) = (model.transition(data, row), at(covariance, states));
        let decay = &transition - at(gain, sensors) * (model.h.at(row) * &transition);
        carried = &decay * carried * decay.transpose();
        if is_left_out {
            continue;
        }
        // A state that the data do not yet fix has no error to test.
        let is_fixed = |state: usize| covariance[(state, state)].is_finite();
        let covariance = Matrix::from_fn(states, states, |i, j| {
            if is_fixed(i) && is_fixed(j) { covariance[(i, j)] } else { 0.0 }
        });
        whitener.factorise(&|i, j| covariance[(i, j)], &|_| true);
        let whiten = whitener.matrix();
        within_rows += whitener.rank();
        between_rows += (&whiten * &carried).dot(&whiten);
        carried += covariance;
    }
    Ok(1.0 + 2.0 * between_rows / f64::max(within_rows, 1.0))
}

/// The figure that the record itself suggests. Each of two estimates misses some kinds of persistence.
fn measured(white: &Series) -> f64 {
    let mut by_lags = white.iter().map(|channel| from_autocorrelation(channel));
    from_autoregression(white).max(mean(&mut by_lags).0)
}

/// The figure from one channel's first autocorrelations, which see a smoother's ringing.
fn from_autocorrelation(channel: &[f64]) -> f64 {
    let moment = |lag: usize| mean(&mut channel.iter().skip(lag).zip(channel).map(|(a, b)| a * b));
    let (power, count) = moment(0);
    let lags = 1..=(count as usize / 10).min(MOST_LAGS);
    1.0 + 2.0 * lags.map(|lag| (moment(lag).0 / power).powi(2)).sum::<f64>()
}

/// The figure for errors that follow z(t) = A z(t−1) + noise, with A fitted to them: C(t + k, t) = Aᵏ.
fn from_autoregression(white: &Series) -> f64 {
    // Whitening again by the sample's own covariance keeps A a contraction for a mistuned filter too.
    let (sums, mut whitener) = (products(white, 0), Whitener::new(white.len()));
    whitener.factorise(&|i, j| sums[(i, j)], &|_| true);
    let whiten = whitener.matrix();
    let mut power = &whiten * products(white, 1) * whiten.transpose();
    let mut sum = &power * power.transpose();
    // Each pass doubles the number of terms.
    for _ in 0..(white[0].len() / 2).max(1).ilog2() {
        sum += &power * &sum * power.transpose();
        power = &power * &power;
    }
    1.0 + 2.0 * sum.trace() / whitener.rank().max(1.0)
}
