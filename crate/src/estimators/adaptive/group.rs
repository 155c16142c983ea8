//! The filters that agree on the sensor's share of the noise, and differ in the drift they expect.
//! They interact as in Blom and Bar-Shalom's multiple-model filter.

use super::filter::JointFilter;

/// The probability, at each row, that the kind of drift is drawn anew.
const SWITCH_RATE: f64 = 0.003;
/// Deviations of a step that all coefficients take, and their prior weights. The last finds jumps.
const COMMON_DRIFTS: [(f64, f64); 4] = [(0.0, 4.0), (0.01, 1.0), (0.04, 1.0), (0.3, 0.3)];
/// The deviation of a step that one coefficient takes alone, and the prior weight of all such cases.
const LONE_DRIFT: (f64, f64) = (0.05, 2.0);
/// Above this order, a filter for each coefficient's lone drift costs more than it gains.
const LONE_DRIFT_ORDERS: usize = 6;

/// The most filters in a group.
pub(super) const MAX_MEMBERS: usize = COMMON_DRIFTS.len() + LONE_DRIFT_ORDERS;

struct Member {
    filter: JointFilter,
    /// The variance of each coefficient's step.
    drift: Vec<f64>,
    prior: f64,
    weight: f64,
    log_density: f64,
}

pub(super) struct Group {
    /// R / (Q + R).
    pub sensor_share: f64,
    members: Vec<Member>,
    /// The mixture of the members, as one Gaussian.
    pub merged: JointFilter,
}

impl Group {
    pub fn new(theta: &[f64], sensor_share: f64) -> Self {
        let (order, merged) = (theta.len(), JointFilter::new(theta));
        let mut cases: Vec<_> =
            COMMON_DRIFTS.iter().map(|&(step, prior)| (vec![step * step; order], prior)).collect();
        if (2..=LONE_DRIFT_ORDERS).contains(&order) {
            let (step, prior) = LONE_DRIFT;
            for lone in 0..order {
                let mut drift = vec![0.0; order];
                drift[lone] = step * step;
                cases.push((drift, prior / order as f64));
            }
        }
        let total: f64 = cases.iter().map(|(_, prior)| prior).sum();
        let member = |(drift, prior): (Vec<f64>, f64)| {
            let prior = prior / total;
            Member { filter: merged.clone(), drift, prior, weight: prior, log_density: 0.0 }
        };
        Self { sensor_share, members: cases.into_iter().map(member).collect(), merged }
    }

    /// Steps to the next row. Gives the mean and variance of the measurement expected there.
    pub fn predict(&mut self, power_if_gap: Option<f64>) -> (f64, f64) {
        for member in &mut self.members {
            // A filter that has lost its weight starts again from what the others know.
            let inflow = SWITCH_RATE * member.prior;
            member.weight = (1.0 - SWITCH_RATE) * member.weight + inflow;
            member.filter.blend(&self.merged, inflow / member.weight);
            member.filter.predict(1.0 - self.sensor_share, &member.drift);
            if let Some(power) = power_if_gap {
                member.filter.restrain(power);
            }
        }
        mixture(self.members.iter().map(|Member { filter, weight, .. }| {
            (*weight, filter.mean[0], filter.innovation_variance(self.sensor_share))
        }))
    }

    /// Takes in a measurement, and gives its log-density under the group.
    pub fn correct(&mut self, y: f64, forgetting: f64) -> f64 {
        let mut best = f64::MIN;
        for member in &mut self.members {
            member.log_density = member.filter.correct(y, self.sensor_share, forgetting);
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

    pub fn merge(&mut self) {
        let mut total = 0.0;
        for member in self.members.iter().filter(|member| member.weight > 0.0) {
            total += member.weight;
            self.merged.blend(&member.filter, member.weight / total);
        }
    }

    /// The expected variance of one coefficient's step.
    pub fn drift(&self, index: usize) -> f64 {
        self.members.iter().map(|member| member.weight * member.drift[index]).sum()
    }
}

/// The mean and variance of a mixture, from each part's weight, mean and variance.
pub(super) fn mixture(parts: impl Iterator<Item = (f64, f64, f64)> + Clone) -> (f64, f64) {
    let mean: f64 = parts.clone().map(|(weight, mean, _)| weight * mean).sum();
    (mean, parts.map(|(weight, own, variance)| weight * (variance + (own - mean) * (own - mean))).sum())
}
