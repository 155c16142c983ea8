//! Carries the filter's last row on past the data.

use super::filter::KalmanFilter;
use crate::Forecast;
use crate::estimators::Ahead;
use crate::gaussian::{Belief, Spread};
use crate::linalg::Packed;

pub(super) fn run(filter: &KalmanFilter, ahead: &Ahead) -> Forecast {
    let (mut system, mut input) = (filter.system.clone(), filter.input.clone());
    let (shape, spread) = (system.shape, filter.recursion.clone().catch_up().clone());
    let mut belief = Belief::new(filter.recursion.belief.mean.values(), spread, shape.y, false);
    let mut forecast = Forecast::new(shape.x, shape.y);
    let (mut expected, mut seen) = (Packed::default(), Spread::default());
    for (k, &interval) in ahead.intervals.iter().enumerate() {
        if !system.model.composition.regressors.is_empty() {
            system.regress_on(ahead.inputs, k);
        }
        system.load(filter.rows + k, interval, &|_| f64::NAN);
        input.values_mut().iter_mut().zip(ahead.inputs).for_each(|(entry, channel)| *entry = channel[k]);
        let drive = system.now.input.times(&input);
        belief.predict(system.motion(), &drive);
        expected.set_product(&system.now.observation, &belief.mean);
        seen.set_product(&system.now.observation, belief.spread());
        forecast.push(
            (0..shape.x).map(|i| (belief.mean[(i, 0)], belief.spread().variance(i))),
            (0..shape.y).map(|j| (expected[(j, 0)], seen.variance(j) + system.now.sensor[(j, j)])),
        );
    }

    let ends_early = system.model.lists().filter(|&(_, length)| length < filter.rows + ahead.intervals.len());
    let input_name = if shape.v > 0 { "v" } else { "u" };
    let is_input_held = shape.u + shape.v > 0 && ahead.inputs.is_empty() && !ahead.intervals.is_empty();
    let held: Vec<_> = ends_early.map(|(name, _)| name).chain(is_input_held.then_some(input_name)).collect();
    forecast.warn_of_held(&held);
    forecast
}
