//! The second moments of a moving average.

use super::arithmetic::misfit;
use super::{Polynomial, Wide};
use crate::{Matrix, Result};

/// The spectrum of a moving average z, given by its covariances R(i) = E z(t+i) z(t)ᵀ.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum {
    /// R(0), then the other lags of both signs at which R is not zero. A long delay leaves few.
    pub(crate) moments: Vec<(isize, Wide)>,
}

impl Spectrum {
    /// The spectrum with the covariances R(0), R(1), …
    pub fn new(covariances: &[Matrix]) -> Result<Self> {
        let given = Polynomial::new(covariances)?;
        given.square_size()?;
        let symmetric = (&given.terms[0] + &given.terms[0].transposed()).scaled(0.5.into());
        let mut spectrum = Self::white(symmetric);
        given.terms.iter().zip(0..).skip(1).for_each(|(term, lag)| spectrum.add_pair(lag, term));
        Ok(spectrum)
    }

    /// The covariances R(0), R(1), …, up to the last that is not zero.
    pub fn covariances(&self) -> Vec<Matrix> {
        self.one_sided().coefficients()
    }

    /// The spectrum of `filter`(q⁻¹) z.
    pub fn filtered(&self, filter: &Polynomial) -> Result<Self> {
        if filter.shape().1 == self.size() { Ok(self.through(filter)) } else { Err(misfit()) }
    }

    pub(crate) fn white(covariance: Wide) -> Self {
        Self { moments: vec![(0, covariance)] }
    }

    /// Adds `moment` to R(lag), and its transpose to R(−lag).
    pub(crate) fn add_pair(&mut self, lag: isize, moment: &Wide) {
        if moment.is_zero() {
            return;
        }
        for (lag, moment) in [(lag, moment.clone()), (-lag, moment.transposed())] {
            match self.moments.iter_mut().find(|(known, _)| *known == lag) {
                Some((_, sum)) => *sum = &*sum + &moment,
                None => self.moments.push((lag, moment)),
            }
        }
    }

    /// R(0)
    pub(crate) fn covariance(&self) -> &Wide {
        &self.moments[0].1
    }

    pub(crate) fn size(&self) -> usize {
        self.covariance().rows()
    }

    /// The longest lag at which z is correlated with itself.
    pub(crate) fn memory(&self) -> usize {
        self.moments.iter().map(|(lag, _)| lag.unsigned_abs()).max().unwrap_or(0)
    }

    /// R(0) + R(1)q⁻¹ + …
    pub(crate) fn one_sided(&self) -> Polynomial {
        let mut terms = vec![Wide::zeros(self.size(), self.size()); self.memory() + 1];
        for (lag, moment) in self.moments.iter().filter(|(lag, _)| *lag >= 0) {
            terms[*lag as usize] = moment.clone();
        }
        Polynomial { terms }
    }

    /// The covariance at one lag of `filter`(q⁻¹) z: the sum of Bₐ R(lag − a + b) B_bᵀ.
    pub(crate) fn filtered_moment(&self, filter: &Polynomial, lag: isize) -> Wide {
        let mut sum = Wide::zeros(filter.shape().0, filter.shape().0);
        for (inner, moment) in &self.moments {
            for (left, a) in filter.terms.iter().zip(0..) {
                if let Some(right) = usize::try_from(a + inner - lag).ok().and_then(|b| filter.terms.get(b)) {
                    sum.add_product(&(left * moment), &right.transposed());
                }
            }
        }
        sum
    }

    pub(crate) fn through(&self, filter: &Polynomial) -> Self {
        let mut spectrum = Self::white(self.filtered_moment(filter, 0));
        for lag in 1..(filter.terms.len() + self.memory()) as isize {
            spectrum.add_pair(lag, &self.filtered_moment(filter, lag));
        }
        spectrum
    }
}
