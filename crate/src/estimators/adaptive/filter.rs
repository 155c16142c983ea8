//! One filter of the bank: a Gaussian belief about the latest states and the coefficients.

/// An innovation beyond five deviations counts as five: a single outlier must not wreck the scale.
const SURPRISE_CAP: f64 = 25.0;
/// A short average of the surprises below this shows that the scale is far too large.
const SURPRISE_FLOOR: f64 = 0.05;

/// The variance of coefficient `index` before any data. Drift never widens it further.
pub(super) fn prior_variance(index: usize) -> f64 {
    2.0 / (2 + index) as f64
}

#[derive(Clone)]
pub(super) struct JointFilter {
    order: usize,
    /// x(t), …, x(t−n), then a₀, …, aₙ.
    pub mean: Vec<f64>,
    /// The covariance of `mean`, row by row.
    covariance: Vec<f64>,
    /// The estimate of Q + R.
    pub scale: f64,
    /// How many rows that estimate rests on.
    evidence: f64,
    /// A short average of e² / s, which is 1 when the scale is right.
    recent_surprise: f64,
    /// A column of the covariance, or the like, within one operation.
    column: Vec<f64>,
}

impl JointFilter {
    /// The belief before the first measurement, in units of that measurement.
    pub fn new(theta: &[f64]) -> Self {
        let order = theta.len();
        let mut filter = Self {
            order,
            mean: [&vec![0.0; order], theta].concat(),
            covariance: vec![0.0; 4 * order * order],
            scale: 0.5,
            evidence: 1.0,
            recent_surprise: 0.0,
            column: vec![0.0; 2 * order],
        };
        filter.reset_covariance();
        filter
    }

    fn reset_covariance(&mut self) {
        let order = self.order;
        self.covariance.fill(0.0);
        for i in 0..2 * order {
            self.covariance[i * (2 * order + 1)] =
                if i < order { self.scale } else { prior_variance(i - order) };
        }
    }

    pub fn variance(&self, index: usize) -> f64 {
        self.covariance[index * (2 * self.order + 1)]
    }

    /// Steps to x(t+1) = θᵀx + w, with the exact variance of that product of Gaussians. The
    /// mean leaves out its second-order term, which would build up in a gap.
    pub fn predict(&mut self, process_share: f64, drift: &[f64]) {
        let (order, size) = (self.order, 2 * self.order);
        let (states, theta) = self.mean.split_at(order);
        let (p, cross) = (&mut self.covariance, &mut self.column);
        // The gradient of θᵀx is g = (θ, x), and `cross` is P g.
        for (entry, row) in cross.iter_mut().zip(p.chunks_exact(size)) {
            *entry = dot(&row[..order], theta) + dot(&row[order..], states);
        }
        let mean = dot(theta, states);
        let mut variance = dot(&cross[..order], theta) + dot(&cross[order..], states);
        // Second order: tr(Pxx Pθθ) + tr(Pxθ Pxθ).
        for i in 0..order {
            variance += dot(&p[i * size..][..size], &p[(order + i) * size + order..][..order]);
            variance += dot(&p[i * size + order..][..order], &p[(order + i) * size..][..order]);
        }

        p.copy_within(..(order - 1) * size, size);
        cross.copy_within(..order - 1, 1);
        cross[0] = variance.max(0.0) + process_share * self.scale;
        for (row, &entry) in p.chunks_exact_mut(size).zip(cross.iter()) {
            row.copy_within(..order - 1, 1);
            row[0] = entry;
        }
        p[..size].copy_from_slice(cross);
        self.mean.copy_within(..order - 1, 1);
        self.mean[0] = mean;

        for (i, step) in drift.iter().enumerate() {
            let variance = &mut p[(order + i) * (size + 1)];
            *variance += step.min(prior_variance(i) - *variance).max(0.0);
        }
    }

    /// Keeps an unstable guess from running away in a gap, by shrinking a state whose deviation
    /// exceeds the size of the recent measurements. `power` is their square.
    pub fn restrain(&mut self, power: f64) {
        let (size, power) = (2 * self.order, power.max(4.0 * self.scale));
        let shrink = (power / self.variance(0).max(self.mean[0] * self.mean[0] / 16.0)).sqrt();
        if shrink < 1.0 {
            self.mean[0] *= shrink;
            for i in 0..size {
                self.covariance[i] *= shrink;
                self.covariance[i * size] *= shrink;
            }
        }
    }

    /// How much the doubt about the scale widens the errors: the variance of Student's t.
    pub fn widening(&self) -> f64 {
        1.0 + 2.0 / (self.evidence - 1.0).max(0.5)
    }

    pub fn innovation_variance(&self, sensor_share: f64) -> f64 {
        self.variance(0) + sensor_share * self.scale
    }

    /// Takes in a measurement, and gives its log-density: Student's t, as the scale is estimated.
    pub fn correct(&mut self, y: f64, sensor_share: f64, forgetting: f64) -> f64 {
        let (order, size) = (self.order, 2 * self.order);
        let (innovation, variance) = (y - self.mean[0], self.innovation_variance(sensor_share));
        let surprise = innovation * innovation / variance;
        let freedom = self.evidence + 1.0;
        // The last term is the density's constant, to first order in 1 / freedom.
        let density =
            -0.5 * (libm::log(variance) + (freedom + 1.0) * libm::log1p(surprise / freedom) + 0.5 / freedom);

        // Rounding sets a floor under the noise, which constant data would drive to zero.
        let growth = self.rescale(surprise, forgetting).max((1e-13 * y * y + 1e-100) / self.scale);
        self.scale *= growth;
        // The states' errors grow with the scale. The coefficients have no unit, and keep theirs.
        let stretch = growth.sqrt();
        let damping = stretch * (surprise / SURPRISE_CAP).sqrt().max(1.0);
        self.column.copy_from_slice(&self.covariance[..size]);
        for (i, row) in self.covariance.chunks_exact_mut(size).enumerate() {
            let gain = self.column[i] / variance;
            self.mean[i] += gain * innovation / if i < order { 1.0 } else { damping };
            let row_stretch = if i < order { stretch } else { 1.0 };
            for (j, (entry, cross)) in row.iter_mut().zip(&self.column).enumerate() {
                let both = row_stretch * if j < order { stretch } else { 1.0 };
                *entry = (*entry - self.column[i] * cross * variance.recip()) * both;
            }
        }
        if !(0..size).all(|i| self.variance(i) > 0.0) {
            self.reset_covariance();
        }
        density
    }

    /// The factor by which a running average of the surprises changes the scale. Surprises that
    /// show the scale to be far off shorten the average, so that it catches up in a few rows.
    fn rescale(&mut self, surprise: f64, forgetting: f64) -> f64 {
        let capped = surprise.min(SURPRISE_CAP);
        self.recent_surprise += 0.2 * (capped - self.recent_surprise);
        let is_far_off = surprise > SURPRISE_CAP || self.recent_surprise < SURPRISE_FLOOR;
        self.evidence = 1.0 + self.evidence * if is_far_off { 0.5 } else { forgetting };
        1.0 + (capped - 1.0) / (self.evidence + 1.0)
    }

    /// Becomes the Gaussian nearest to a mixture of itself and a `share` of `other`.
    pub fn blend(&mut self, other: &Self, share: f64) {
        let keep = 1.0 - share;
        for ((gap, own), theirs) in self.column.iter_mut().zip(&mut self.mean).zip(&other.mean) {
            *gap = theirs - *own;
            *own += share * *gap;
        }
        let size = 2 * self.order;
        let rows = self.covariance.chunks_exact_mut(size).zip(other.covariance.chunks_exact(size));
        for ((own, theirs), row_gap) in rows.zip(&self.column) {
            for ((own, theirs), gap) in own.iter_mut().zip(theirs).zip(&self.column) {
                *own = keep * *own + share * (theirs + keep * (row_gap * gap));
            }
        }
        self.scale = keep * self.scale + share * other.scale;
        self.evidence = keep * self.evidence + share * other.evidence;
    }
}

/// Over the length of the shorter slice.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}
