//! Spectral factorisation for finely sampled systems.
//!
//! Their roots crowd round q = 1, so their spectrum spans more orders of magnitude than its
//! coefficients have digits. Putting (q⁻¹ + α) / (1 + αq⁻¹) for q⁻¹ spreads the roots out. It maps the
//! unit circle and its inside onto themselves, so the stable factor maps to the stable factor.

use super::spectral::DOUBLINGS;
use super::{Budget, Double, Method, Polynomial, SpectralFactor, Spectrum, Wide};

/// The ratio of the power at the lowest and highest frequencies below which warping pays.
const STEEP: f64 = 1e-14;
const HIGHEST_DEGREE: usize = 64;

impl Polynomial {
    /// Σ Xᵢ aboveⁱ belowⁿ⁻ⁱ, by Horner's rule.
    fn composed(&self, above: &Self, below: &Self) -> Option<Self> {
        let (last, rest) = self.terms.split_last()?;
        let (mut sum, mut power) = (Self { terms: vec![last.clone()] }, below.clone());
        for term in rest.iter().rev() {
            sum = sum.times(above).ok()?.plus(&power.map(&|factor| term.scaled(factor[(0, 0)]))).ok()?;
            power = power.product(below);
        }
        Some(sum)
    }

    /// Σ Xᵢ (q⁻¹ + α)ⁱ (1 + αq⁻¹)ⁿ⁻ⁱ. Going by way of the powers of 1 − q⁻¹ puts all cancellation
    /// before the warp, which would otherwise magnify its rounding at high frequencies.
    fn warped(&self, alpha: f64) -> Option<Self> {
        let difference = Self::scalar(&[1.0, -1.0]);
        let shrunk = difference.map(&|term| term.scaled(Double::ONE - alpha.into()));
        self.composed(&difference, &Self::scalar(&[1.0]))?.composed(&shrunk, &Self::scalar(&[1.0, alpha]))
    }
}

impl Spectrum {
    /// The logarithm of the determinant of the spectrum of `filter` z, at q = ±1.
    fn log_power(&self, filter: &Polynomial, q: f64) -> Option<f64> {
        let signed = |term: &Wide, power: isize| term.scaled(if power % 2 == 0 { 1.0 } else { q }.into());
        let gain = filter.terms.iter().zip(0..).map(|(term, i)| signed(term, i)).reduce(|a, b| &a + &b)?;
        let own = self.moments.iter().map(|(lag, moment)| signed(moment, *lag)).reduce(|a, b| &a + &b)?;
        Some(gain.spread(&own).cholesky()?.diagonal().iter().map(|&pivot| 2.0 * libm::log(pivot)).sum())
    }

    /// The warped spectrum, times |1 + αq⁻¹|² for each step of its memory.
    fn warped(&self, alpha: f64) -> Option<Self> {
        let memory = self.memory();
        let mut half = self.one_sided();
        half.terms[0] = half.terms[0].scaled(0.5.into());
        let weights =
            Polynomial::from_fn(memory + 1, &|i| Wide::identity(1).scaled(f64::from(i == 0).into()));
        let (half, weights) = (half.warped(alpha)?, weights.warped(alpha)?);
        let mut spectrum = Self::white(Wide::zeros(self.size(), self.size()));
        for (term, i) in half.terms.iter().zip(0..) {
            for (weight, j) in weights.terms.iter().zip(0..) {
                spectrum.add_pair(i - j, &term.scaled(weight[(0, 0)]));
            }
        }
        Some(spectrum)
    }

    /// The factor of the spectrum of `filter` z, if that is steep and warping finds it.
    pub(crate) fn factor_if_steep(&self, filter: &Polynomial, budget: &mut Budget) -> Option<SpectralFactor> {
        let (m, degree) = (filter.shape().0, filter.terms.len() - 1 + self.memory());
        let slope = (self.log_power(filter, 1.0)? - self.log_power(filter, -1.0)?) / m as f64;
        if slope > libm::log(STEEP) || !(2..=HIGHEST_DEGREE).contains(&degree) {
            return None;
        }
        // Low frequencies are stretched by this much, which levels the two ends of the spectrum.
        let stretch = libm::exp(-slope / (2 * degree) as f64);
        let alpha = (stretch - 1.0) / (stretch + 1.0);
        budget
            .spend("model", &[4 * degree, degree, degree, m + self.size(), self.size(), self.size()])
            .ok()?;
        let warped = self.warped(alpha)?.through(&filter.warped(alpha)?);
        let SpectralFactor { mut d, covariance, iterations } =
            warped.factor_within(Method::Doubling, "model", budget).ok()?;
        // The zeros were moved away from the circle, which must not excuse one that is on it.
        if libm::log2(stretch) > (DOUBLINGS - iterations) as f64 {
            return None;
        }

        // Warping there and back multiplies by (1 − α²)ⁿ.
        d.terms.resize(degree + 1, Wide::zeros(m, m));
        let shrink = Double::ONE - Double::from(alpha) * alpha.into();
        let scale = (0..degree).fold(Double::ONE, |scale, _| scale / shrink);
        let d = d.warped(-alpha)?.map(&|term| term.scaled(scale));
        let (covariance, inverse) = (d.terms[0].spread(&covariance), d.terms[0].inverse()?);
        let mut d = d.map(&|term| term * &inverse);
        d.terms[0] = Wide::identity(m);
        Some(SpectralFactor { d, covariance, iterations })
    }
}
