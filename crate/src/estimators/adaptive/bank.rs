//! Groups of filters over a grid of orders and noise ratios, weighted by likelihood.
//!
//! The grid holds only numbers without a unit. Each filter learns the size of the noise itself.

use super::filter::JointFilter;
use super::group::{Gap, Group, MAX_MEMBERS};
use crate::gaussian::mixture;
use crate::persist::Persist;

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
/// The orders that are tried beside the model's, where they are lower. Spare coefficients can
/// imitate the sensor's noise, and the filter would then pass that noise on as signal.
const LOWER_ORDERS: [usize; 4] = [2, 3, 4, 8];
/// The prior weight of each order, over that of the next lower one.
const THRIFT: f64 = 0.15;
/// The power of the likelihood in the weights of the variance.
const TEMPER: f64 = 0.8;
/// An innovation whose square is this many times its variance is a shock. While a state that large is among
/// the latest, one row would outweigh all others in the coefficients. So they rest for the order and a few rows.
const SHOCK: f64 = 144.0;
const SHAKEN_ROWS: usize = 3;
/// The rows over which a large measurement is remembered, to bound the predictions in a gap.
const POWER_MEMORY: f64 = 200.0;

#[derive(Clone)]
struct Hypothesis {
    group: Group,
    prior: f64,
    /// Discounted by the forgetting factor, and relative to the best.
    log_likelihood: f64,
    weight: f64,
    /// The weight that it has in the variance. See [`Bank::weigh`].
    wary_weight: f64,
    /// The mean and variance of the measurement that it expected in the latest row.
    expected: (f64, f64),
}

persist!(Hypothesis: group, log_likelihood);

#[derive(Clone)]
pub(super) struct Bank {
    forgetting: f64,
    hypotheses: Box<[Hypothesis]>,
    /// The rows since the latest measurement.
    gap: Gap,
    order: usize,
    /// For this many more measurements, the filters follow the state and learn nothing of its dynamics.
    shaken_rows: usize,
}

fn orders(order: usize) -> impl Iterator<Item = usize> {
    LOWER_ORDERS.into_iter().filter(move |&lower| lower < order).chain([order])
}

impl Bank {
    /// A bank that waits for its [`reset`](Self::reset).
    pub fn new(order: usize, forgetting: f64) -> Self {
        let (mut hypotheses, mut thrift) = (Vec::new(), 1.0);
        for order in orders(order) {
            hypotheses.extend(RATIOS.iter().map(|&(ratio, prior)| Hypothesis {
                group: Group::new(order, ratio / (1.0 + ratio)),
                prior: prior * thrift,
                log_likelihood: 0.0,
                weight: 0.0,
                wary_weight: 0.0,
                expected: (0.0, 0.0),
            }));
            thrift *= THRIFT;
        }
        Self {
            forgetting,
            order,
            shaken_rows: 0,
            hypotheses: hypotheses.into(),
            gap: Gap { rows: 0, power: 0.0 },
        }
    }

    /// How many numbers a bank holds, at most.
    pub fn memory(order: usize) -> usize {
        orders(order).map(|order| RATIOS.len() * (MAX_MEMBERS + 1) * (2 * order + 4).pow(2)).sum()
    }

    /// Forgets all rows, and expects data that stay within about `reach` of zero.
    pub fn reset(&mut self, theta: &[f64], reach: f64) {
        for one in &mut self.hypotheses {
            one.group.reset(theta, reach);
            one.log_likelihood = 0.0;
        }
        self.shaken_rows = 0;
        self.gap = Gap { rows: 0, power: reach * reach };
        self.weigh();
    }

    /// The estimate leans towards the sensor, and its variance must not inherit that lean. So the
    /// variance has weights of its own, which undo it. They also trust the likelihood a little less,
    /// since each filter only approximates its own.
    fn weigh(&mut self) {
        let best = self.hypotheses.iter().map(|one| one.log_likelihood).fold(f64::MIN, f64::max);
        let (mut total, mut wary_total) = (0.0, 0.0);
        for one in &mut self.hypotheses {
            one.log_likelihood -= best;
            let ratio = one.group.sensor_share / (1.0 - one.group.sensor_share);
            one.weight = one.prior * libm::exp(one.log_likelihood);
            one.wary_weight = one.prior * ratio.min(7.0).sqrt() * libm::exp(TEMPER * one.log_likelihood);
            (total, wary_total) = (total + one.weight, wary_total + one.wary_weight);
        }
        for one in &mut self.hypotheses {
            (one.weight, one.wary_weight) = (one.weight / total, one.wary_weight / wary_total);
        }
    }

    /// Takes in a row, NaN for a gap. Gives the mean and variance of the measurement that it expected.
    pub fn take(&mut self, y: f64) -> (f64, f64) {
        let expected = self.predict(y.is_nan());
        self.correct(y, expected);
        expected
    }

    /// The first half of [`take`](Self::take).
    pub fn predict(&mut self, is_gap: bool) -> (f64, f64) {
        for one in &mut self.hypotheses {
            one.expected = one.group.predict(is_gap.then_some(self.gap), self.gap.rows > 0);
        }
        let (mean, variance) =
            mixture(self.hypotheses.iter().map(|one| (one.weight, one.expected.0, one.expected.1)));
        (mean, variance * self.widening())
    }

    /// The second half, given what the first one gave.
    pub fn correct(&mut self, y: f64, (mean, variance): (f64, f64)) {
        let Gap { rows, power } = self.gap;
        if y.is_nan() {
            self.gap.rows = rows.saturating_add(1);
        } else {
            self.gap = Gap { rows: 0, power: (y * y).max(power + (y * y - power) / POWER_MEMORY) };
            let is_shock = (y - mean) * (y - mean) > SHOCK * variance;
            self.shaken_rows =
                if is_shock { self.order + SHAKEN_ROWS } else { self.shaken_rows.saturating_sub(1) };
            for one in &mut self.hypotheses {
                let density = one.group.correct(y, self.forgetting, self.shaken_rows == 0);
                one.log_likelihood = self.forgetting * one.log_likelihood + density;
            }
        }
        self.hypotheses.iter_mut().for_each(|one| one.group.merge());
        self.weigh();
    }

    /// Allows that the signal and its mean have together jumped by about this much.
    pub fn allow_jump(&mut self, size: f64) {
        self.hypotheses.iter_mut().for_each(|one| one.group.allow_jump(size));
    }

    /// The mean and variance of something that each filter estimates.
    pub fn moments(&self, of: impl Fn(&JointFilter) -> (f64, f64)) -> (f64, f64) {
        mixture(self.hypotheses.iter().map(|one| {
            let (mean, variance) = of(&one.group.merged);
            (one.weight, mean, variance)
        }))
    }

    pub fn average(&self, of: impl Fn(&Group) -> f64) -> f64 {
        self.hypotheses.iter().map(|one| one.weight * of(&one.group)).sum()
    }

    fn widening(&self) -> f64 {
        self.average(|group| group.merged.widening())
    }

    /// The estimate of the latest state, and its variance with all doubts counted.
    pub fn state(&self) -> (f64, f64) {
        let (mean, _) = self.moments(JointFilter::state);
        let error = |one: &Hypothesis| {
            let (own, variance) = one.group.merged.state();
            one.wary_weight * (variance + (own - mean) * (own - mean))
        };
        (mean, self.hypotheses.iter().map(error).sum::<f64>() * self.widening())
    }

    /// The deviation, among the hypotheses, of the sensor's share in the latest innovation's variance.
    pub fn doubt_of_split(&self) -> f64 {
        let share = |one: &Hypothesis| {
            (one.wary_weight, (one.group.sensor_variance() / one.expected.1).min(1.0), 0.0)
        };
        mixture(self.hypotheses.iter().map(share)).1.sqrt()
    }
}

impl Persist for Bank {
    fn save(&self, words: &mut Vec<u64>) {
        self.hypotheses.save(words);
        ([self.gap.rows, self.shaken_rows], self.gap.power).save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.hypotheses.load(words)?;
        ([self.gap.rows, self.shaken_rows], self.gap.power) = crate::persist::take(words)?;
        self.hypotheses.iter_mut().for_each(|one| one.group.merge());
        self.weigh();
        Some(())
    }
}
