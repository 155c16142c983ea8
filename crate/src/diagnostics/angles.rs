//! The error of an angle counts no whole turns.

use crate::describe::Value;
use crate::{Model, Series};
use std::borrow::Cow;

/// The period of each channel of measurements that is an angle.
pub(super) fn channel_periods(model: &Model) -> Vec<Option<f64>> {
    let period = |item: &Value| if let &Value::Number(period) = item { Some(period) } else { None };
    match model.kind().describe().get("wrap") {
        Some(Value::List(items)) => items.iter().map(period).collect(),
        _ => vec![None; model.shape().y],
    }
}

/// The period of each state that is seen as an angle, and by no sensor that could count its turns.
pub(super) fn state_periods(model: &Model) -> Vec<Option<f64>> {
    let periods = channel_periods(model);
    if periods.iter().all(Option::is_none) {
        return Vec::new();
    }
    let h = model.kind().sensors(0);
    let period = |state: usize| {
        let readers = periods.iter().zip(h.column(state).iter().copied().collect::<Vec<_>>());
        let turns =
            readers.filter(|(_, gain)| *gain != 0.0).map(|(period, gain)| Some((*period)? / gain.abs()));
        turns.collect::<Option<Vec<_>>>()?.into_iter().reduce(f64::max)
    };
    (0..h.ncols()).map(period).collect()
}

/// An error less its whole turns.
pub(super) fn wrapped(error: f64, period: Option<f64>) -> f64 {
    period.map_or(error, |period| error - period * libm::round(error / period))
}

/// The truth, with each angle on the turn that is nearest to its estimate.
pub(super) fn aligned<'a>(truth: &'a Series, x: &Series, periods: &[Option<f64>]) -> Cow<'a, Series> {
    let mut truth = Cow::Borrowed(truth);
    for (state, &period) in periods.iter().enumerate().filter(|(_, period)| period.is_some()) {
        for (value, estimate) in truth.to_mut()[state].iter_mut().zip(&x[state]) {
            *value = estimate - wrapped(estimate - *value, period);
        }
    }
    truth
}
