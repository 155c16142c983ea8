//! Matrix polynomials in the backward shift q⁻¹, and their coprime and spectral factorisations.
//!
//! Coefficients go in and out as `f64`, and are held to about 32 digits in between.
//!
//! ```
//! use filterlab::Matrix;
//! use filterlab::polynomial::{Method, Polynomial, Spectrum};
//!
//! // z = (1 + 2q⁻¹) e has the spectrum of the stable (1 + 0.5q⁻¹) ε, where ε has variance 4.
//! let z = Spectrum::new(&[Matrix::identity(1, 1)])?.filtered(&Polynomial::scalar(&[1.0, 2.0]))?;
//! let factor = z.factor(Method::GeversWouters)?;
//! assert!(factor.polynomial().is_stable()?);
//! assert_eq!(factor.polynomial().coefficients()[1][(0, 0)], 0.5);
//! assert_eq!(factor.covariance()[(0, 0)], 4.0);
//! # Ok::<(), filterlab::Error>(())
//! ```

mod arithmetic;
mod budget;
mod coprime;
mod determinant;
mod double;
mod roots;
mod spectral;
mod spectrum;
mod staircase;
mod warp;
mod wide;

pub use arithmetic::Polynomial;
pub use budget::WORK;
pub use coprime::{LeftFraction, left_coprime};
pub use roots::ROOTS;
pub use spectral::{Method, SpectralFactor};
pub use spectrum::Spectrum;
pub(crate) use {budget::Budget, coprime::Realisation, double::Double, staircase::Staircase, wide::Wide};

/// A root, or a value of a polynomial.
pub type Complex = nalgebra::Complex<f64>;
