//! Spectral factorisation: the stable D, with D₀ = I, and the white ε for which D(q⁻¹) ε has a
//! given spectrum. Each method finds the limit of the Cholesky factor of the banded covariance
//! matrix of z(0), z(1), …, whose rows tend to D and whose pivots tend to the covariance of ε.

use super::{Budget, Polynomial, Spectrum, Wide};
use crate::{Error, Matrix, Result};
use std::collections::VecDeque;

/// The relative change below which an iteration has converged.
const CONVERGED: f64 = 1e-30;
/// A zero that needs more doublings than this lies within about 1e-7 of the unit circle.
pub(super) const DOUBLINGS: usize = 29;
/// What a step on small matrices costs beside its multiplications, counted as multiplications.
const OVERHEAD: usize = 40;

/// How to factorise a spectrum of degree d.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Gevers–Wouters, or Schur's form of it at high degrees; then doubling, if that crawls.
    #[default]
    Automatic,
    /// The Gevers–Wouters iteration: one row of the Cholesky factor a step, in d² products.
    GeversWouters,
    /// Schur's recursion: one column of the same factor a step, in 2d products.
    Schur,
    /// Cyclic reduction: step k reaches row 2ᵏd, so zeros near the unit circle cost little more.
    Doubling,
}

/// D and Q_ε, for which D(q⁻¹) ε has the spectrum.
#[derive(Clone, Debug, PartialEq)]
pub struct SpectralFactor {
    pub(crate) d: Polynomial,
    pub(crate) covariance: Wide,
    pub(crate) iterations: usize,
}

impl SpectralFactor {
    /// D: stable, with D₀ = I.
    pub fn polynomial(&self) -> &Polynomial {
        &self.d
    }

    /// Q_ε: the covariance of the innovation.
    pub fn covariance(&self) -> Matrix {
        self.covariance.rounded()
    }

    /// The steps that the method took to converge.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// From Q_ε, D₁Q_ε, D₂Q_ε, …
    fn from_products(products: &Polynomial, iterations: usize) -> Result<Self> {
        let covariance = products.term(0);
        let precision = covariance.precision().ok_or_else(not_positive)?;
        let mut d = products.map(&|product| product * &precision);
        d.terms[0] = Wide::identity(covariance.rows());
        Ok(Self { d, covariance, iterations })
    }
}

fn not_positive() -> Error {
    refusal!(
        "spectrum",
        Unsolvable,
        "The spectrum is not positive definite at every frequency, so it has no stable factor.",
        "该谱并非在所有频率上都正定，因此没有稳定的谱因子。"
    )
}

impl Spectrum {
    /// Factorises the spectrum, which must be positive definite on the unit circle.
    pub fn factor(&self, method: Method) -> Result<SpectralFactor> {
        self.factor_within(method, "spectrum", &mut Budget::new())
    }

    /// A refusal for too much work names `path`.
    pub(crate) fn factor_within(
        &self,
        method: Method,
        path: &str,
        budget: &mut Budget,
    ) -> Result<SpectralFactor> {
        let r = self.one_sided();
        let (size, degree) = (self.size(), r.degree());
        if degree == 0 {
            return SpectralFactor::from_products(&r, 0);
        }
        let mut pay = |sizes: &[usize]| budget.spend(path, sizes);
        let found = match method {
            Method::GeversWouters => gevers_wouters(&r, usize::MAX, &mut pay)?,
            Method::Schur => schur(&r, usize::MAX, &mut pay)?,
            Method::Doubling => None,
            // Each gets about the time that doubling would take.
            Method::Automatic if size * degree <= 24 => gevers_wouters(&r, 40 * degree, &mut pay)?,
            Method::Automatic => schur(&r, degree.saturating_mul(20 * degree), &mut pay)?,
        };
        found.map_or_else(|| doubling(&r, &mut pay), Ok)
    }
}

type Pay<'a> = &'a mut dyn FnMut(&[usize]) -> Result<()>;

/// With C(t, i) = E z(t) ε(t−i)ᵀ:
/// C(t, i) = R(i) − Σ_{s>i} C(t, s) C(t−s, 0)⁻¹ C(t−i, s−i)ᵀ, and Dᵢ = lim C(t, i) C(t−i, 0)⁻¹.
fn gevers_wouters(r: &Polynomial, steps: usize, pay: Pay) -> Result<Option<SpectralFactor>> {
    let (size, degree, scale) = (r.shape().0, r.degree(), r.terms[0].deviations());
    // Entry i − 1 is about step t − i: the transposes of its C, and the inverse of its C(·, 0).
    let mut earlier: VecDeque<(Polynomial, Wide)> = VecDeque::new();
    let mut still = 0;
    for step in 1..=steps {
        pay(&[(degree + 3) * (degree + 3) / 2, size * size * size + OVERHEAD])?;
        let mut c = r.clone();
        for s in (1..=earlier.len()).rev() {
            let d = &c.terms[s] * &earlier[s - 1].1;
            for i in 1..s {
                c.terms[i].subtract_product(&d, &earlier[i - 1].0.terms[s - i]);
            }
            let own = c.terms[s].transposed();
            c.terms[0].subtract_product(&d, &own);
        }
        let transposes = c.transposed();
        let is_still = earlier.front().is_some_and(|(last, _)| {
            let bound = |i: usize, j: usize| CONVERGED * scale[i] * scale[j];
            last.terms.iter().zip(&transposes.terms).all(|(old, new)| (new - old).is_within(&bound))
        });
        // A spectrum with gaps in its lags moves only every few steps.
        still = if is_still { still + 1 } else { 0 };
        if still > degree {
            return SpectralFactor::from_products(&c, step).map(Some);
        }
        earlier.push_front((transposes, c.terms[0].precision().ok_or_else(not_positive)?));
        earlier.truncate(degree);
    }
    Ok(None)
}

/// Updates the covariances of z(t), …, z(t+d) with the errors of predicting forwards and backwards
/// from ever more steps. The first tend to DᵢQ_ε as the second die out.
fn schur(r: &Polynomial, steps: usize, pay: Pay) -> Result<Option<SpectralFactor>> {
    let (m, height) = (r.shape().0, r.shape().0 * (r.degree() + 1));
    let shifted = |tall: &Wide| tall.block(m..height, 0..m).above(&Wide::zeros(m, m));
    let mut forward = Wide::from_fn(height, m, &|i, j| r.terms[i / m][(i % m, j)]);
    let (mut backward, mut backward_variance) = (shifted(&forward), r.term(0));
    for step in 1..=steps {
        pay(&[2 * height + 6 * m + OVERHEAD, m, m + 1])?;
        let (variance, overlap) = (forward.block(0..m, 0..m), backward.block(0..m, 0..m));
        let (rows, columns) = (variance.deviations(), backward_variance.deviations());
        // What is still to change is of second order in `backward`.
        if backward.is_within(&|i, j| 0.1 * CONVERGED.sqrt() * rows[i % m] * columns[j]) {
            let products = Polynomial::from_fn(height / m, &|i| forward.block(i * m..(i + 1) * m, 0..m));
            return SpectralFactor::from_products(&products, step).map(Some);
        }
        let from_backward = &backward_variance.precision().ok_or_else(not_positive)? * &overlap.transposed();
        let from_forward = &variance.precision().ok_or_else(not_positive)? * &overlap;
        let mut next = backward.clone();
        next.subtract_product(&forward, &from_forward);
        forward.subtract_product(&backward, &from_backward);
        backward_variance.subtract_product(&overlap.transposed(), &from_forward);
        backward = shifted(&next);
    }
    Ok(None)
}

/// Taken d steps at a time, the covariance matrix is block tridiagonal. Eliminating every other
/// block leaves it so, and the last pivot tends to the covariance of d steps of innovations.
fn doubling(r: &Polynomial, pay: Pay) -> Result<SpectralFactor> {
    let (m, degree) = (r.shape().0, r.degree());
    let size = m * degree;
    pay(&[size, size, size])?;
    let blocks = |offset: usize| {
        Wide::from_fn(size, size, &|i, j| match (offset + i / m).checked_sub(j / m) {
            Some(lag) => r.terms.get(lag).map_or(0.0.into(), |term| term[(i % m, j % m)]),
            None => r.terms[j / m - i / m][(j % m, i % m)],
        })
    };
    let (mut inner, mut coupling) = (blocks(0), blocks(degree));
    let mut last = inner.clone();
    for step in 1..=DOUBLINGS {
        pay(&[4, size, size, size])?;
        let root = inner.cholesky().ok_or_else(not_positive)?;
        let (later, earlier) = (root.substitute(&coupling.transposed()), root.substitute(&coupling));
        let explained = &later.transposed() * &later;
        last = &last - &explained;
        let scale = last.deviations();
        if explained.is_within(&|i, j| CONVERGED * scale[i] * scale[j]) {
            let mut products = Polynomial::from_fn(degree, &|i| last.block(i * m..(i + 1) * m, 0..m));
            products.terms.push(r.term(degree));
            return SpectralFactor::from_products(&products, step);
        }
        inner = &inner - &explained;
        inner.subtract_product(&earlier.transposed(), &earlier);
        coupling = &later.transposed() * &earlier;
    }
    Err(not_positive())
}
