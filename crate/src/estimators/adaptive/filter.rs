//! One filter of the bank: a Gaussian belief about the latest states, their mean and the coefficients.
//!
//! It has a Kalman step of its own, as the bank blends plain covariances, a hundred times in each row.

use crate::gaussian::blend;
use crate::persist::Persist;

/// A surprise is an innovation's square over its variance. One above this, five deviations, is wild.
const WILD: f64 = 25.0;
/// A short average of the surprises below this shows that the scale is far too large.
const SURPRISE_FLOOR: f64 = 0.05;
/// The share of the count of wild surprises that is kept from one row to the next.
const WILD_MEMORY: f64 = 0.92;

/// How many rows the first guess of the scale is worth.
const GAUGE_EVIDENCE: f64 = 3.0;

/// The variance of coefficient `index` before any data. Drift never widens it further.
pub(super) fn prior_variance(index: usize) -> f64 {
    2.0 / (2 + index) as f64
}

/// How a filter expects the model to change from one row to the next.
#[derive(Clone)]
pub(super) struct Drift {
    /// The variance of each coefficient's step.
    pub coefficients: Vec<f64>,
    /// The variance of the mean's step, as a share of Q + R.
    pub mean: f64,
}

#[derive(Clone)]
pub(super) struct JointFilter {
    order: usize,
    /// x(t), x(t−1), …, then their mean μ, then a₀, a₁, …
    mean: Vec<f64>,
    /// The covariance of `mean`, row by row.
    covariance: Vec<f64>,
    /// The estimate of Q + R.
    pub scale: f64,
    /// How many rows that estimate rests on.
    evidence: f64,
    /// A short average of the surprises, which is 1 when the scale is right.
    recent_surprise: f64,
    /// A fading count of the wild ones.
    recent_wild: f64,
    /// The part of the latest prediction's variance that doubt of the coefficients caused.
    from_theta: f64,
    /// Room to work in, each as long as `mean`.
    column: Vec<f64>,
    factors: Vec<f64>,
}

impl JointFilter {
    pub fn new(order: usize) -> Self {
        let size = 2 * order + 1;
        Self {
            order,
            mean: vec![0.0; size],
            covariance: vec![0.0; size * size],
            scale: 0.0,
            evidence: 0.0,
            recent_surprise: 0.0,
            recent_wild: 0.0,
            from_theta: 0.0,
            column: vec![0.0; size],
            factors: vec![0.0; size],
        }
    }

    /// Becomes the belief before the first measurement, for data that stay within about `reach` of zero.
    pub fn reset(&mut self, theta: &[f64], reach: f64) {
        let order = self.order;
        self.mean[..=order].fill(0.0);
        self.mean[order + 1..].copy_from_slice(&theta[..order]);
        (self.scale, self.evidence, self.recent_surprise, self.recent_wild) = (0.6, 1.0, 1.0, 0.0);
        self.reset_covariance(0.5 * reach * reach);
    }

    /// The mean has the variance `spread`, and each state varies about the mean by as much again.
    fn reset_covariance(&mut self, spread: f64) {
        let (order, size) = (self.order, self.mean.len());
        self.covariance.fill(0.0);
        for (i, row) in self.covariance.chunks_exact_mut(size).enumerate() {
            if i <= order {
                row[..=order].fill(spread);
                row[i] += if i < order { spread } else { 0.0 };
            } else {
                row[i] = prior_variance(i - order - 1);
            }
        }
    }

    fn moments(&self, index: usize) -> (f64, f64) {
        (self.mean[index], self.covariance[index * (self.mean.len() + 1)])
    }

    /// The estimate of x(t), and its variance.
    pub fn state(&self) -> (f64, f64) {
        self.moments(0)
    }

    /// The estimate of μ, and its variance.
    pub fn level(&self) -> (f64, f64) {
        self.moments(self.order)
    }

    /// The estimate of a coefficient, and its variance. Those beyond the filter's order are zero.
    pub fn coefficient(&self, index: usize) -> (f64, f64) {
        if index < self.order { self.moments(self.order + 1 + index) } else { (0.0, 0.0) }
    }

    /// Steps to x(t+1) = μ + θᵀz + w, where z = x − μ, with the exact variance of that product of
    /// Gaussians. In a gap, and in the row after one, the second-order term is left out: it would
    /// build up from row to row, until it explained all the data and left nothing for the noise.
    /// An unstable guess is held back, so that the variance of the new z stays below `ceiling`.
    pub fn predict(&mut self, process_share: f64, drift: &Drift, ceiling: f64, is_by_gap: bool) {
        let (order, size) = (self.order, self.mean.len());
        let (states, level, theta) = (&self.mean[..order], self.mean[order], &self.mean[order + 1..]);
        let (p, cross, gradient) = (&mut self.covariance, &mut self.column, &mut self.factors);
        // The gradient g of θᵀz by (x, μ, θ) is (θ, −Σθ, z), and `cross` is P g.
        gradient[order] = -theta.iter().sum::<f64>();
        for i in 0..order {
            (gradient[i], gradient[order + 1 + i]) = (theta[i], states[i] - level);
        }
        cross.iter_mut().zip(p.chunks_exact(size)).for_each(|(entry, row)| *entry = dot(row, gradient));
        let deviation = dot(theta, &gradient[order + 1..]);
        let of_level = &p[order * size..][..size];
        // zᵀ Pθθ z is part of gᵀ P g. The second-order term is tr(Pzz Pθθ) + tr(Pzθ Pzθ).
        let (mut from_theta, mut second_order) = (0.0, 0.0);
        for i in 0..order {
            let (of_state, of_theta) = (&p[i * size..][..size], &p[(order + 1 + i) * size..][..size]);
            from_theta += gradient[order + 1 + i] * dot(&of_theta[order + 1..], &gradient[order + 1..]);
            let of_z = |j: usize| of_state[j] - of_level[j];
            for j in (0..order).filter(|_| !is_by_gap) {
                second_order += (of_z(j) - of_z(order)) * of_theta[order + 1 + j]
                    + of_z(order + 1 + j) * (of_theta[j] - of_theta[order]);
            }
        }
        let variance = (dot(cross, gradient) + second_order).max(0.0) + process_share * self.scale;

        let excess = variance.max(deviation * deviation / 16.0) / ceiling.max(4.0 * self.scale);
        let shrink = if excess > 1.0 { excess.sqrt().recip() } else { 1.0 };
        self.from_theta = (from_theta + second_order) * shrink * shrink;
        let total = shrink * (shrink * variance + 2.0 * cross[order]) + of_level[order];
        cross.iter_mut().zip(of_level).for_each(|(entry, level)| *entry = shrink * *entry + level);

        // Every state moves one place down, and the new one takes the first.
        p.copy_within(..(order - 1) * size, size);
        shift_in(&mut cross[..order], total);
        p.chunks_exact_mut(size).zip(&*cross).for_each(|(row, &entry)| shift_in(&mut row[..order], entry));
        p[..size].copy_from_slice(cross);
        shift_in(&mut self.mean[..order], level + shrink * deviation);

        p[order * (size + 1)] += drift.mean * self.scale;
        for (i, step) in drift.coefficients.iter().enumerate() {
            let variance = &mut p[(order + 1 + i) * (size + 1)];
            *variance += step.min(prior_variance(i) - *variance).max(0.0);
        }
    }

    /// Adds one unknown step of about this size to every state and to their mean.
    pub fn allow_jump(&mut self, size: f64) {
        let rows = self.covariance.chunks_exact_mut(self.mean.len()).take(self.order + 1);
        rows.flat_map(|row| &mut row[..=self.order]).for_each(|entry| *entry += size * size);
    }

    /// How much the doubt about the scale widens the errors: the variance of Student's t.
    pub fn widening(&self) -> f64 {
        1.0 + 2.0 / (self.evidence - 0.75).max(0.25)
    }

    pub fn innovation_variance(&self, sensor_share: f64) -> f64 {
        self.covariance[0] + sensor_share * self.scale
    }

    /// Takes in a measurement, and gives its log-density: Student's t, as the scale is estimated.
    ///
    /// A wild measurement is a fault of the sensor or a true jump, and only later rows can tell
    /// which. It counts as five deviations, and the rest of it widens the state's variance.
    /// Unless it `learns`, the coefficients and their covariance stay as they are.
    pub fn correct(&mut self, y: f64, sensor_share: f64, forgetting: f64, learns: bool) -> f64 {
        let (order, size) = (self.order, self.mean.len());
        let (innovation, variance) = (y - self.mean[0], self.innovation_variance(sensor_share));
        let surprise = innovation * innovation / variance;
        let wildness = (surprise / WILD).max(1.0);
        let counted = if wildness > 1.0 { innovation / wildness.sqrt() } else { innovation };
        let freedom = self.evidence + 1.0;
        // The last term is the density's constant, to first order in 1 / freedom.
        let density = -0.5
            * (libm::log(variance * wildness * wildness.sqrt())
                + (freedom + 1.0) * libm::log1p(surprise.min(WILD) / freedom)
                + 0.5 / freedom);

        let sensor_variance = sensor_share * self.scale;
        // Rounding sets a floor under the noise, which constant data would drive to zero.
        let floor = 1e-13 * self.mean[0] * self.mean[0] + 1e-100;
        let from_noise = (1.0 - self.from_theta / variance).clamp(0.05, 1.0);
        let growth = self.rescale(surprise, from_noise, forgetting).max(floor / self.scale);
        self.scale *= growth;
        // The states' errors follow the scale. The coefficients have no unit, and the mean's error
        // comes from earlier rows: it does not shrink because the present ones are calm.
        self.factors[..order].fill(growth.sqrt());
        self.factors[order..].fill(1.0);

        // x̂ ← x̂ + K e and P ← P − K S Kᵀ, where K S is the first column of P.
        let inverse = variance.recip();
        self.column.copy_from_slice(&self.covariance[..size]);
        let parts = || self.column.iter().zip(&self.factors);
        for (i, (row, (own, stretch))) in self.covariance.chunks_exact_mut(size).zip(parts()).enumerate() {
            let rests = !learns && i > order;
            self.mean[i] += if rests { 0.0 } else { own * inverse * counted };
            for (entry, (other, factor)) in
                row[..if rests { order + 1 } else { size }].iter_mut().zip(parts())
            {
                *entry = (*entry - own * other * inverse) * (stretch * factor);
            }
        }
        // The first row and column come to K R, which needs no subtraction.
        for (i, (own, stretch)) in parts().enumerate() {
            let entry = own * inverse * sensor_variance * (stretch * self.factors[0]);
            (self.covariance[i], self.covariance[i * size]) = (entry, entry);
        }
        if !(0..size).all(|i| self.moments(i).1 > 0.0) {
            self.reset_covariance(self.scale);
        }
        self.covariance[0] += 0.5 * (innovation - counted) * (innovation - counted);
        density
    }

    /// The factor by which a running average of the surprises changes the scale. A surprise counts as
    /// far as its variance came from noise, and a lone wild one not at all. Those that show the scale
    /// to be far off shorten the average, so that it catches up in a few rows.
    fn rescale(&mut self, surprise: f64, from_noise: f64, forgetting: f64) -> f64 {
        let (capped, is_wild) = (surprise.min(WILD), surprise > WILD);
        self.recent_wild = WILD_MEMORY * self.recent_wild + f64::from(is_wild);
        if is_wild && self.recent_wild < 2.0 {
            return 1.0;
        }
        self.recent_surprise += 0.2 * (capped - self.recent_surprise);
        let is_far_off = is_wild || self.recent_surprise < SURPRISE_FLOOR;
        let weight = if is_far_off { 1.0 } else { from_noise * from_noise };
        self.evidence = weight + self.evidence * if is_far_off { 0.5 } else { forgetting };
        1.0 + weight * (capped - 1.0) / (self.evidence + GAUGE_EVIDENCE)
    }

    /// Becomes the Gaussian nearest to a mixture of itself and a `share` of `other`.
    pub fn blend(&mut self, other: &Self, share: f64) {
        if share == 1.0 {
            self.mean.copy_from_slice(&other.mean);
            self.covariance.copy_from_slice(&other.covariance);
        } else {
            blend((&mut self.mean, &mut self.covariance), (&other.mean, &other.covariance), share);
        }
        self.scale = (1.0 - share) * self.scale + share * other.scale;
        self.evidence = (1.0 - share) * self.evidence + share * other.evidence;
    }
}

/// Every step keeps the covariance exactly symmetric, so its lower triangle is enough.
impl Persist for JointFilter {
    fn save(&self, words: &mut Vec<u64>) {
        [self.scale, self.evidence, self.recent_surprise, self.recent_wild].save(words);
        self.mean[..].save(words);
        self.covariance.chunks_exact(self.mean.len()).enumerate().for_each(|(i, row)| row[..=i].save(words));
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        [self.scale, self.evidence, self.recent_surprise, self.recent_wild] = crate::persist::take(words)?;
        self.mean[..].load(words)?;
        let size = self.mean.len();
        for i in 0..size {
            self.covariance[i * size..][..=i].load(words)?;
            (0..i).for_each(|j| self.covariance[j * size + i] = self.covariance[i * size + j]);
        }
        Some(())
    }
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// Puts `first` at the front, and drops the last value.
fn shift_in(values: &mut [f64], mut first: f64) {
    values.iter_mut().for_each(|value| std::mem::swap(value, &mut first));
}
