//! The log-likelihood, −½ Σ (ln 2π + ln s + e²/s), with one logarithm for many rows.

/// ln 2π
const LN_TAU: f64 = 1.837_877_066_409_345_3;

/// The running product is folded into the sum before it can leave the range of an f64.
const SAFE: std::ops::Range<f64> = 1e-200..1e200;

#[derive(Clone, Copy)]
pub(crate) struct Likelihood {
    squares: f64,
    count: f64,
    log_weights: f64,
    weights: f64,
}

persist!(Likelihood: squares, count, log_weights, weights);

impl Likelihood {
    pub fn new() -> Self {
        Self { squares: 0.0, count: 0.0, log_weights: 0.0, weights: 1.0 }
    }

    /// Adds a residual e of variance 1 / `weight`. A weight of 0 adds nothing.
    #[inline(always)]
    pub fn add(&mut self, residual: f64, weight: f64) {
        self.squares += residual * weight * residual;
        // Arithmetic in place of a branch, which random gaps would mispredict.
        let count = f64::from(weight != 0.0);
        let factor = weight + (1.0 - count);
        self.count += count;
        let product = self.weights * factor;
        if SAFE.contains(&product) {
            self.weights = product
        } else {
            (self.log_weights, self.weights) = (self.log_weights + logarithm(self.weights, factor), 1.0)
        }
    }

    pub fn total(&self) -> f64 {
        self.without_squares() - 0.5 * self.squares
    }

    /// Whether the [`total`](Self::total) is, without its logarithm.
    pub fn is_finite(&self) -> bool {
        (self.squares + self.log_weights).is_finite()
    }

    /// The part that does not depend on the measured values.
    pub fn without_squares(&self) -> f64 {
        0.5 * (self.log_weights + libm::log(self.weights) - self.count * LN_TAU)
    }
}

/// ln(a b), where the product itself may be out of range.
#[cold]
#[inline(never)]
fn logarithm(a: f64, b: f64) -> f64 {
    libm::log(a) + libm::log(b)
}
