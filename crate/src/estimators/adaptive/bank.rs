//! The default method: groups of filters over a grid of noise ratios, weighted by likelihood.
//!
//! The grid holds only numbers without a unit. Each filter learns the size of the noise itself.

use super::filter::prior_variance;
use super::group::{Group, MAX_MEMBERS, mixture};
use super::{DRIFT_VARIANCE, PROCESS_VARIANCE, SENSOR_VARIANCE, THETA, THETA_VARIANCE};
use crate::estimators::Estimator;
use crate::output::{INNOVATION, INNOVATION_VARIANCE, VARIANCE, X};
use crate::{Data, Estimate, Result, Warning};
use std::ops::Range;

/// Values of R / Q, and their prior weights. These lean towards trusting the sensor, since that
/// error can at worst return the measurement itself.
const RATIOS: [(f64, f64); 10] = [
    (1e-4, 0.05),
    (0.01, 0.2),
    (0.05, 0.5),
    (0.15, 0.8),
    (0.4, 1.0),
    (1.0, 1.0),
    (2.5, 0.6),
    (7.0, 0.3),
    (25.0, 0.1),
    (200.0, 0.03),
];
/// A measurement this many units large starts the bank again, before its squares can overflow.
const RANGE: f64 = 1e40;
/// The rows over which a large measurement is remembered, to bound the forecasts in a gap.
const POWER_MEMORY: f64 = 200.0;

struct Hypothesis {
    group: Group,
    prior: f64,
    /// Discounted by the forgetting factor, and relative to the best.
    log_likelihood: f64,
    weight: f64,
}

pub(super) struct Bank {
    theta0: Vec<f64>,
    forgetting: f64,
    /// Empty until a measurement that is not zero gives the data a unit.
    hypotheses: Vec<Hypothesis>,
    unit: f64,
    /// The square of the larger of the recent measurements, in units.
    power: f64,
    step: usize,
}

impl Bank {
    pub fn new(theta0: &[f64], forgetting: f64) -> Self {
        Self { theta0: theta0.to_vec(), forgetting, hypotheses: Vec::new(), unit: 0.0, power: 0.0, step: 0 }
    }

    /// How many numbers a bank holds, at most.
    pub fn memory(order: usize) -> usize {
        RATIOS.len() * (MAX_MEMBERS + 1) * (2 * order + 2).pow(2)
    }

    fn begin(&mut self, unit: f64) {
        let hypothesis = |&(ratio, prior): &(f64, f64)| Hypothesis {
            group: Group::new(&self.theta0, ratio / (1.0 + ratio)),
            prior,
            log_likelihood: 0.0,
            weight: 0.0,
        };
        self.hypotheses = RATIOS.iter().map(hypothesis).collect();
        (self.unit, self.power) = (unit, 1.0);
        self.weigh();
    }

    fn weigh(&mut self) {
        let best = self.hypotheses.iter().map(|one| one.log_likelihood).fold(f64::MIN, f64::max);
        let mut total = 0.0;
        for one in &mut self.hypotheses {
            one.log_likelihood -= best;
            one.weight = one.prior * libm::exp(one.log_likelihood);
            total += one.weight;
        }
        self.hypotheses.iter_mut().for_each(|one| one.weight /= total);
    }

    fn take(&mut self, measured: f64, out: &mut Estimate) {
        if measured.abs() > RANGE * self.unit {
            self.begin(measured.abs());
        }
        if self.hypotheses.is_empty() {
            return self.wait(measured, out);
        }
        let y = measured / self.unit;
        let power_if_gap = y.is_nan().then_some(self.power);
        let mut expected = [(0.0, 0.0, 0.0); RATIOS.len()];
        for (one, part) in self.hypotheses.iter_mut().zip(&mut expected) {
            let (mean, variance) = one.group.predict(power_if_gap);
            *part = (one.weight, mean, variance);
            if !y.is_nan() {
                one.log_likelihood =
                    self.forgetting * one.log_likelihood + one.group.correct(y, self.forgetting);
            }
            one.group.merge();
        }
        if !y.is_nan() {
            self.power = (y * y).max(self.power + (y * y - self.power) / POWER_MEMORY);
        }
        self.weigh();
        let (predicted, innovation_variance) = mixture(expected.into_iter());
        self.write(y - predicted, innovation_variance, out);
    }

    fn write(&self, innovation: f64, innovation_variance: f64, out: &mut Estimate) {
        let order = self.theta0.len();
        let moments = |index: usize| {
            let merged = self.hypotheses.iter().map(|one| (one.weight, &one.group.merged));
            mixture(merged.map(|(weight, filter)| (weight, filter.mean[index], filter.variance(index))))
        };
        let average = |of: &dyn Fn(&Group) -> f64| -> f64 {
            self.hypotheses.iter().map(|one| one.weight * of(&one.group)).sum()
        };
        let (x, variance) = moments(0);
        let process = average(&|group| (1.0 - group.sensor_share) * group.merged.scale);
        let sensor = average(&|group| group.sensor_share * group.merged.scale);
        for (trace, value) in [
            (X, x),
            (INNOVATION, innovation),
            (VARIANCE, variance * average(&|group| group.merged.widening()) * self.unit),
            (INNOVATION_VARIANCE, innovation_variance * self.unit),
            (PROCESS_VARIANCE, process * self.unit),
            (SENSOR_VARIANCE, sensor * self.unit),
        ] {
            let value = value * self.unit;
            out.push(trace, [value.clamp(f64::MIN, f64::MAX)]);
            if value.is_infinite() {
                let text = text!(
                    "At step {step} a result is too large for a floating-point number, and the largest one stands in for it. Divide the data by a power of ten.",
                    "第 {step} 步的结果超出浮点数范围，已用最大的浮点数代替。请把数据除以 10 的若干次幂。",
                    step = self.step
                );
                out.warn(Warning::new("overflow", Some(self.step), text));
            }
        }
        out.push(THETA, (order..2 * order).map(|i| moments(i).0));
        out.push(THETA_VARIANCE, (order..2 * order).map(|i| moments(i).1));
        out.push(DRIFT_VARIANCE, (0..order).map(|i| average(&|group| group.drift(i))));
    }

    /// A row before the data have a unit. Any variance but zero would have to assume one.
    fn wait(&self, measured: f64, out: &mut Estimate) {
        for trace in [X, VARIANCE, INNOVATION_VARIANCE, PROCESS_VARIANCE, SENSOR_VARIANCE, DRIFT_VARIANCE] {
            out.push(trace, std::iter::repeat(0.0));
        }
        out.push(INNOVATION, [measured]);
        out.push(THETA, self.theta0.iter().copied());
        out.push(THETA_VARIANCE, (0..).map(prior_variance));
        if self.step == 0 {
            out.warn(no_scale());
        }
    }
}

/// Warns of a record that begins with no sign of how large its signal is.
pub(crate) fn no_scale() -> Warning {
    let text = text!(
        "The first rows have nothing to learn from: no data, or only gaps and zeros. Their estimate and its variance are given as 0, and mean nothing.",
        "最初几行没有可供学习的数据（没有数据，或只有缺测和零）。这些行的估计值及其方差都记为 0，没有意义。"
    );
    Warning::new("no-scale", Some(0), text)
}

persist!(Bank:);

impl Estimator for Bank {
    fn forecast(&self, _: &crate::estimators::Ahead) -> Option<crate::Forecast> {
        None
    }

    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        for &y in &data.y[0][rows] {
            self.take(y, out);
            self.step += 1;
        }
        Ok(())
    }

    fn rows_per_report(&self) -> usize {
        (256 / self.theta0.len().pow(2)).max(4)
    }
}
