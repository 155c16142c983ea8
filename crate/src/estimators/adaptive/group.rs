//! The filters that agree on the order and on the sensor's share of the noise, and differ in the
//! drift they expect. They interact as in Blom and Bar-Shalom's multiple-model filter.

use super::filter::{Drift, JointFilter};
use crate::gaussian::mixture;

/// The probability, at each measured row, that the kind of drift is drawn anew.
const SWITCH_RATE: f64 = 0.002;
/// The deviation of a step that all coefficients take, the variance of the mean's step as a share of
/// Q + R, and the prior weight. The first case has no drift, and the last finds jumps.
const COMMON_DRIFTS: [(f64, f64, f64); 4] =
    [(0.0, 0.0, 4.0), (0.01, 0.0, 1.0), (0.04, 0.0, 1.0), (0.3, 0.3, 0.3)];
/// The deviation of a step that one coefficient takes alone, and the prior weight of all such cases.
const LONE_DRIFT: (f64, f64) = (0.05, 2.0);
/// Above this order, a filter for each coefficient's lone drift costs more than it gains.
const LONE_DRIFT_ORDERS: usize = 6;

/// The most filters in a group.
pub(super) const MAX_MEMBERS: usize = COMMON_DRIFTS.len() + LONE_DRIFT_ORDERS;

#[derive(Clone)]
struct Member {
    filter: JointFilter,
    drift: Drift,
    prior: f64,
    weight: f64,
    log_density: f64,
}

persist!(Member: filter, weight);

#[derive(Clone)]
pub(super) struct Group {
    /// R / (Q + R).
    pub sensor_share: f64,
    members: Box<[Member]>,
    /// The mixture of the members as one Gaussian, as of the latest [`merge`](Self::merge).
    pub merged: JointFilter,
}

persist!(Group: members);

/// A stretch of rows with no measurement.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    /// Its length so far.
    pub rows: usize,
    /// The square of the largest of the recent measurements.
    pub power: f64,
}

impl Group {
    pub fn new(order: usize, sensor_share: f64) -> Self {
        let common = |&(step, mean, prior): &(f64, f64, f64)| {
            (Drift { coefficients: vec![step * step; order], mean }, prior)
        };
        let mut cases: Vec<_> = COMMON_DRIFTS.iter().map(common).collect();
        if (2..=LONE_DRIFT_ORDERS).contains(&order) {
            let (step, prior) = LONE_DRIFT;
            for lone in 0..order {
                let mut coefficients = vec![0.0; order];
                coefficients[lone] = step * step;
                cases.push((Drift { coefficients, mean: 0.0 }, prior / order as f64));
            }
        }
        let total: f64 = cases.iter().map(|(_, prior)| prior).sum();
        let merged = JointFilter::new(order);
        let member = |(drift, prior): (Drift, f64)| Member {
            filter: merged.clone(),
            drift,
            prior: prior / total,
            weight: 0.0,
            log_density: 0.0,
        };
        Self { sensor_share, members: cases.into_iter().map(member).collect(), merged }
    }

    /// Goes back to the belief before the first measurement.
    pub fn reset(&mut self, theta: &[f64], reach: f64) {
        for member in &mut self.members {
            member.filter.reset(theta, reach);
            member.weight = member.prior;
        }
        self.merge();
    }

    /// Steps to the next row. Gives the mean and variance of the measurement expected there.
    pub fn predict(&mut self, gap: Option<Gap>, follows_gap: bool) -> (f64, f64) {
        // In a gap, the filter without drift may spread as fast as a trend does. Drift would soon make the
        // others unstable, so they may spread only as far as that one, or as the recent data.
        let mut ceiling = gap.map_or(f64::INFINITY, |gap| {
            let stretch = 1.0 + 0.1 * gap.rows as f64;
            gap.power * stretch * stretch
        });
        for (index, member) in self.members.iter_mut().enumerate() {
            if gap.is_none() {
                // A filter that has lost its weight starts again from what the others know.
                let inflow = SWITCH_RATE * member.prior;
                member.weight = (1.0 - SWITCH_RATE) * member.weight + inflow;
                member.filter.blend(&self.merged, inflow / member.weight);
            }
            member.filter.predict(
                1.0 - self.sensor_share,
                &member.drift,
                ceiling,
                follows_gap || gap.is_some(),
            );
            if let (0, Some(gap)) = (index, gap) {
                ceiling = gap.power.max(member.filter.state().1);
            }
        }
        mixture(self.members.iter().map(|Member { filter, weight, .. }| {
            (*weight, filter.state().0, filter.innovation_variance(self.sensor_share))
        }))
    }

    /// Takes in a measurement, and gives its log-density under the group. A row that it does not learn
    /// from favours no filter over another.
    pub fn correct(&mut self, y: f64, forgetting: f64, learns: bool) -> f64 {
        let mut best = f64::MIN;
        for member in &mut self.members {
            let density = member.filter.correct(y, self.sensor_share, forgetting, learns);
            member.log_density = if learns { density } else { 0.0 };
            best = best.max(member.log_density);
        }
        let mut total = 0.0;
        for member in &mut self.members {
            member.weight *= libm::exp(member.log_density - best);
            total += member.weight;
        }
        self.members.iter_mut().for_each(|member| member.weight /= total);
        best + libm::log(total)
    }

    pub fn allow_jump(&mut self, size: f64) {
        self.members.iter_mut().for_each(|member| member.filter.allow_jump(size));
    }

    pub fn merge(&mut self) {
        let mut total = 0.0;
        for member in self.members.iter().filter(|member| member.weight > 0.0) {
            total += member.weight;
            self.merged.blend(&member.filter, member.weight / total);
        }
    }

    /// The estimate of R.
    pub fn sensor_variance(&self) -> f64 {
        self.sensor_share * self.merged.scale
    }

    /// The expected variance of one coefficient's step.
    pub fn drift(&self, index: usize) -> f64 {
        self.members
            .iter()
            .map(|member| member.weight * member.drift.coefficients.get(index).unwrap_or(&0.0))
            .sum()
    }
}
