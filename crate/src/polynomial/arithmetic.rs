//! Sums, products and series of matrix polynomials.

use super::{Double, Wide};
use crate::{Error, Matrix, Result};

/// X₀ + X₁q⁻¹ + … + Xₙq⁻ⁿ, with matrices of one size as coefficients.
#[derive(Clone, Debug, PartialEq)]
pub struct Polynomial {
    /// Never empty. The last ones may be zero.
    pub(crate) terms: Vec<Wide>,
}

pub(super) fn misfit() -> Error {
    refusal!(
        "polynomial",
        Shape,
        "The sizes of the matrices do not fit this operation.",
        "矩阵的维数不适合此运算。"
    )
}

pub(super) fn check_finite(matrix: Wide) -> Result<Wide> {
    if matrix.is_finite() {
        return Ok(matrix);
    }
    Err(refusal!("polynomial", NotFinite, "Every coefficient must be finite.", "所有系数都必须是有限数。"))
}

impl Polynomial {
    /// The polynomial with these coefficients, from q⁰ on.
    pub fn new(coefficients: &[Matrix]) -> Result<Self> {
        let shape = coefficients.first().filter(|first| !first.is_empty()).ok_or_else(misfit)?.shape();
        let term = |matrix: &Matrix| match matrix.shape() == shape {
            true => check_finite(matrix.into()),
            false => Err(misfit()),
        };
        Ok(Self { terms: coefficients.iter().map(term).collect::<Result<_>>()? })
    }

    /// A 1×1 polynomial. With no coefficients it is zero.
    pub fn scalar(coefficients: &[f64]) -> Self {
        let term = |i| Wide::from_fn(1, 1, &|_, _| coefficients.get(i).copied().unwrap_or(0.0).into());
        Self::from_fn(coefficients.len().max(1), &term)
    }

    #[inline(never)]
    pub(crate) fn from_fn(count: usize, term: &dyn Fn(usize) -> Wide) -> Self {
        Self { terms: (0..count).map(term).collect() }
    }

    /// The coefficients from q⁰ to the degree.
    pub fn coefficients(&self) -> Vec<Matrix> {
        self.terms[..=self.degree()].iter().map(Wide::rounded).collect()
    }

    /// The highest power of q⁻¹ whose coefficient is not zero, or 0.
    pub fn degree(&self) -> usize {
        self.terms.iter().rposition(|term| !term.is_zero()).unwrap_or(0)
    }

    /// The rows and columns of a coefficient.
    pub fn shape(&self) -> (usize, usize) {
        (self.terms[0].rows(), self.terms[0].columns())
    }

    /// The sum.
    pub fn plus(&self, other: &Self) -> Result<Self> {
        if self.shape() != other.shape() {
            return Err(misfit());
        }
        Ok(Self::from_fn(self.terms.len().max(other.terms.len()), &|i| &self.term(i) + &other.term(i)))
    }

    /// The difference.
    pub fn minus(&self, other: &Self) -> Result<Self> {
        self.plus(&other.map(&|term| -term))
    }

    /// The product. A 1×1 factor acts as a scalar.
    pub fn times(&self, other: &Self) -> Result<Self> {
        match (self.shape(), other.shape()) {
            ((_, columns), (rows, _)) if columns == rows => Ok(self.product(other)),
            ((1, 1), (rows, _)) => Ok(self.times_identity(rows).product(other)),
            ((_, columns), (1, 1)) => Ok(self.product(&other.times_identity(columns))),
            _ => Err(misfit()),
        }
    }

    /// The polynomial whose coefficients are the transposes of these.
    pub fn transposed(&self) -> Self {
        self.map(&Wide::transposed)
    }

    /// The first `count` coefficients of the power series of `self`⁻¹ `numerator`.
    pub fn series(&self, numerator: &Self, count: usize) -> Result<Vec<Matrix>> {
        let size = self.square_size()?;
        if numerator.shape().0 != size {
            return Err(misfit());
        }
        let inverse = self.terms[0].inverse().ok_or_else(|| {
            refusal!(
                "polynomial",
                Unsolvable,
                "The coefficient of q⁰ is singular, so the inverse has no power series.",
                "q⁰ 的系数阵奇异，因此其逆没有幂级数展开。"
            )
        })?;
        let normalise = |term: &Wide| &inverse * term;
        let series = self.map(&normalise).expansion(&numerator.map(&normalise), count);
        Ok(series.iter().map(Wide::rounded).collect())
    }

    pub(super) fn square_size(&self) -> Result<usize> {
        let (rows, columns) = self.shape();
        if rows == columns { Ok(rows) } else { Err(misfit()) }
    }

    /// The coefficient of any power.
    pub(crate) fn term(&self, power: usize) -> Wide {
        let (rows, columns) = self.shape();
        self.terms.get(power).cloned().unwrap_or_else(|| Wide::zeros(rows, columns))
    }

    pub(crate) fn map(&self, change: &dyn Fn(&Wide) -> Wide) -> Self {
        Self::from_fn(self.terms.len(), &|i| change(&self.terms[i]))
    }

    /// A 1×1 polynomial as a multiple of the identity.
    pub(crate) fn times_identity(&self, size: usize) -> Self {
        self.map(&|term| Wide::identity(size).scaled(term[(0, 0)]))
    }

    /// `self` q^(−steps)
    pub(crate) fn delayed(&self, steps: usize) -> Self {
        Self::from_fn(self.terms.len() + steps, &|i| self.term(i.checked_sub(steps).unwrap_or(usize::MAX)))
    }

    pub(crate) fn product(&self, other: &Self) -> Self {
        self.truncated_product(other, self.terms.len() + other.terms.len() - 1)
    }

    /// The first `count` coefficients of the product.
    pub(crate) fn truncated_product(&self, other: &Self, count: usize) -> Self {
        let mut terms = vec![Wide::zeros(self.shape().0, other.shape().1); count];
        for (i, left) in self.terms.iter().enumerate().take(count) {
            terms[i..].iter_mut().zip(&other.terms).for_each(|(sum, right)| sum.add_product(left, right));
        }
        Self { terms }
    }

    /// Like [`series`](Self::series), for a polynomial that starts with the identity.
    pub(crate) fn expansion(&self, numerator: &Self, count: usize) -> Vec<Wide> {
        let mut series = Vec::with_capacity(count);
        (0..count).for_each(|_| self.extend_expansion(numerator, &mut series));
        series
    }

    /// Appends Fᵢ = Bᵢ − D₁Fᵢ₋₁ − D₂Fᵢ₋₂ − … to the series of D⁻¹B.
    pub(crate) fn extend_expansion(&self, numerator: &Self, series: &mut Vec<Wide>) {
        let mut next = numerator.term(series.len());
        for (coefficient, earlier) in self.terms[1..].iter().zip(series.iter().rev()) {
            next.subtract_product(coefficient, earlier);
        }
        series.push(next);
    }

    /// Zeroes what is only rounding: entries below `share` of the largest in their row, where
    /// column j multiplies a quantity of size `sizes[j]`. Drops the zero coefficients at the end.
    pub(crate) fn cleaned(mut self, sizes: &[f64], share: f64) -> Self {
        let (rows, columns) = self.shape();
        for i in 0..rows {
            let effect = |term: &Wide, j: usize| term[(i, j)].value().abs() * sizes[j];
            let largest = |term: &Wide| (0..columns).map(|j| effect(term, j)).fold(0.0, f64::max);
            let floor = share * self.terms.iter().map(largest).fold(0.0, f64::max);
            for term in &mut self.terms {
                for j in 0..columns {
                    if sizes[j] > 0.0 && effect(term, j) < floor {
                        term[(i, j)] = Double::ZERO;
                    }
                }
            }
        }
        self.terms.truncate(self.degree() + 1);
        self
    }
}
