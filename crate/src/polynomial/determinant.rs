//! Determinants and adjugates of matrix polynomials.

use super::{Budget, Double, Polynomial, Wide};
use crate::Result;

impl Polynomial {
    /// The determinant, as a 1×1 polynomial.
    pub fn determinant(&self) -> Result<Self> {
        Ok(self.determinant_and_adjugate(&mut Budget::new())?.0)
    }

    /// The adjugate: its product with the polynomial is the determinant times the identity.
    pub fn adjugate(&self) -> Result<Self> {
        Ok(self.determinant_and_adjugate(&mut Budget::new())?.1)
    }

    /// The Faddeev–LeVerrier recursion, which never divides by a polynomial.
    pub(crate) fn determinant_and_adjugate(&self, budget: &mut Budget) -> Result<(Self, Self)> {
        let (size, count) = (self.square_size()?, self.degree() + 1);
        let trimmed = Self::from_fn(count, &|i| self.term(i));
        let mut adjugate = Self { terms: vec![Wide::identity(size)] };
        let mut step = 1;
        loop {
            budget.spend("model", &[count, adjugate.terms.len(), size, size, size])?;
            let product = trimmed.product(&adjugate);
            let trace = |term: &Wide| (0..size).fold(Double::ZERO, |sum, i| sum + term[(i, i)]);
            let minors = product.map(&|term| Wide::from_fn(1, 1, &|_, _| trace(term) / (step as f64).into()));
            if step == size {
                return Ok((minors.cleaned(&[1.0], 1e-28), adjugate));
            }
            adjugate = minors.times_identity(size).minus(&product)?;
            step += 1;
        }
    }
}
