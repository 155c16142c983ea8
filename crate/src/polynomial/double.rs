//! Numbers of about 32 digits, each the unevaluated sum of two `f64`s.
//!
//! Polynomial designs square the condition number of the observability matrix, which would leave
//! plain `f64` no digits at eight states. The crates that offer this type multiply with a fused
//! multiply-add, which WebAssembly has to emulate; Dekker's splitting does not need one.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Double {
    high: f64,
    low: f64,
}

/// The rounded sum and its rounding error.
#[inline]
fn exact_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// Two halves of 26 bits, whose products are exact.
#[inline]
fn halves(a: f64) -> (f64, f64) {
    let spread = 134_217_729.0 * a;
    let high = spread - (spread - a);
    (high, a - high)
}

impl Double {
    pub const ZERO: Self = Self { high: 0.0, low: 0.0 };
    pub const ONE: Self = Self { high: 1.0, low: 0.0 };

    #[inline]
    fn normalised(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    /// The nearest `f64`.
    #[inline]
    pub fn value(self) -> f64 {
        self.high
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.high == 0.0
    }

    /// The square root of a positive number.
    pub fn sqrt(self) -> Self {
        let guess = Self::from(self.high.sqrt());
        guess + Self::from((self - guess * guess).high / (2.0 * guess.high))
    }
}

impl From<f64> for Double {
    #[inline]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for Double {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (sum, error) = exact_sum(self.high, other.high);
        let (high, low) = exact_sum(sum, error + (self.low + other.low));
        Self { high, low }
    }
}

impl Neg for Double {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Sub for Double {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Double {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let product = self.high * other.high;
        let ((a, b), (c, d)) = (halves(self.high), halves(other.high));
        let error = ((a * c - product) + a * d + b * c) + b * d;
        Self::normalised(product, error + (self.high * other.low + self.low * other.high))
    }
}

impl Div for Double {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let guess = self.high / other.high;
        Self::normalised(guess, (self - other * guess.into()).high / other.high)
    }
}

impl AddAssign for Double {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Double {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

#[cfg(test)]
mod tests {
    use super::Double;

    #[test]
    fn keeps_the_digits_that_f64_drops() {
        let tiny = 2f64.powi(-50);
        let square = Double::from(1.0 + tiny) * Double::from(1.0 + tiny);
        assert_eq!((square - Double::from(1.0 + 2.0 * tiny)).value(), tiny * tiny);
        let (root, third) = (Double::from(2.0).sqrt(), Double::ONE / Double::from(3.0));
        assert!((root * root - Double::from(2.0)).value().abs() < 1e-30);
        assert!((third + third + third - Double::ONE).value().abs() < 1e-30);
    }
}
