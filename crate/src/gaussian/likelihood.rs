//! The log-likelihood, −½ Σ (ln 2π + ln s + e²/s), with one logarithm for many rows.

use crate::persist::{self, Persist};

/// ln 2π
const LN_TAU: f64 = 1.837_877_066_409_345_3;

/// The running product is folded into the sum before it can leave the range of an f64. These are the upper halves of
/// the bits of about 1e-200 and 1e200, since one test of a whole number is quicker than two of an f64.
const SAFE: std::ops::Range<u32> = upper_bits(1e-200)..upper_bits(1e200);

#[inline(always)]
const fn upper_bits(number: f64) -> u32 {
    (number.to_bits() >> 32) as u32
}

#[derive(Clone, Copy)]
pub(crate) struct Likelihood {
    squares: f64,
    count: Count,
    log_weights: f64,
    weights: f64,
}

persist!(Likelihood: squares, count, log_weights, weights);

/// A whole number, which is quicker to raise. Saved streams hold it as an f64.
#[derive(Clone, Copy)]
struct Count(u64);

impl Persist for Count {
    fn save(&self, words: &mut Vec<u64>) {
        (self.0 as f64).save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        persist::take(words).map(|count: f64| self.0 = count as u64)
    }
}

impl Likelihood {
    pub fn new() -> Self {
        Self { squares: 0.0, count: Count(0), log_weights: 0.0, weights: 1.0 }
    }

    /// Adds a residual e of variance 1 / `weight`. A weight of 0 adds nothing.
    #[inline(always)]
    pub fn add(&mut self, residual: f64, weight: f64) {
        self.squares += residual * weight * residual;
        if weight != 0.0
            && let Some([product, factor]) = self.multiply(weight)
        {
            self.log_weights += logarithm(product, factor);
        }
    }

    /// The same for a weight above 0, in a loop that must make no call. What needs a logarithm is set aside in
    /// `products`, which must have room for it, until [`catch_up`](Self::catch_up).
    #[inline(always)]
    pub fn add_later(&mut self, residual: f64, weight: f64, products: &mut Vec<[f64; 2]>) {
        self.squares += residual * weight * residual;
        if let Some(product) = self.multiply(weight) {
            assert!(products.len() < products.capacity());
            products.push(product);
        }
    }

    pub fn catch_up(&mut self, products: &mut Vec<[f64; 2]>) {
        products.drain(..).for_each(|[product, factor]| self.log_weights += logarithm(product, factor));
    }

    /// Takes a weight into the running product. Where that would leave its range, it begins anew and gives both.
    #[inline(always)]
    fn multiply(&mut self, weight: f64) -> Option<[f64; 2]> {
        let (before, product) = (self.weights, self.weights * weight);
        self.count.0 += 1;
        if SAFE.contains(&upper_bits(product)) {
            self.weights = product;
            return None;
        }
        self.weights = 1.0;
        Some([before, weight])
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
        0.5 * (self.log_weights + libm::log(self.weights) - self.count.0 as f64 * LN_TAU)
    }
}

/// ln(a b), where the product itself may be out of range.
#[cold]
#[inline(never)]
fn logarithm(a: f64, b: f64) -> f64 {
    libm::log(a) + libm::log(b)
}
