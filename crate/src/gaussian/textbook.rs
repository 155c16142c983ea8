//! The Kalman filter as a textbook has it: five equations.
//!
//! The model is x(t) = F x(t−1) + B u + w and y(t) = H x(t) + v, with cov w = Q and cov v = R.
//! This form loses digits when P is vague or R is tiny, so the estimators keep a square root of P
//! instead. Tests hold each of their paths to this file.
//!
//! ```
//! use filterlab::gaussian::textbook::Gaussian;
//! use filterlab::{Matrix, Vector};
//!
//! let number = |value| Matrix::from_element(1, 1, value);
//! let before = Gaussian { x: Vector::zeros(1), p: number(3.0) };
//! let predicted = before.predict(&number(1.0), &Vector::zeros(1), &number(1.0));
//! let after = predicted.correct(&Vector::from_element(1, 10.0), &number(1.0), &number(4.0)).unwrap();
//! // The prediction and the measurement are equally uncertain, so they meet half way.
//! assert_eq!((after.x[0], after.p[(0, 0)]), (5.0, 2.0));
//! ```

use crate::{Matrix, Vector};

/// What is known of the state.
#[derive(Clone, Debug, PartialEq)]
pub struct Gaussian {
    /// The estimate x̂.
    pub x: Vector,
    /// The covariance P of its error.
    pub p: Matrix,
}

impl Gaussian {
    /// Moves on one step. `bu` is B u, the push of a known input.
    pub fn predict(&self, f: &Matrix, bu: &Vector, q: &Matrix) -> Self {
        // 1. The estimate moves as the state does: x̂⁻ = F x̂ + B u
        let x = f * &self.x + bu;
        // 2. Its error moves too, and the noise adds to it: P⁻ = F P Fᵀ + Q
        let p = f * &self.p * f.transpose() + q;
        Self { x, p }
    }

    /// Takes in the measurement `y`. `None` if S has no inverse.
    pub fn correct(&self, y: &Vector, h: &Matrix, r: &Matrix) -> Option<Self> {
        // The innovation is the surprise in the measurement, and S is its covariance.
        let innovation = y - h * &self.x;
        let s = h * &self.p * h.transpose() + r;
        // 3. The gain weighs the prediction's doubt against the surprise's: K = P⁻ Hᵀ S⁻¹
        let k = &self.p * h.transpose() * s.try_inverse()?;
        // 4. The estimate moves towards the measurement: x̂ = x̂⁻ + K (y − H x̂⁻)
        let x = &self.x + &k * innovation;
        // 5. Its error shrinks: P = P⁻ − K H P⁻
        let p = &self.p - &k * h * &self.p;
        Some(Self { x, p })
    }
}
