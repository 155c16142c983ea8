//! The estimator as the paper's matrix fractions: (9), (15), (17) and (18).

use super::innovation::InnovationModel;
use crate::polynomial::{Budget, Polynomial, Realisation, Staircase, Wide};

/// The share of a polynomial's largest term that rounding may leave where it should have ended.
const ENDED: f64 = 1e-10;

/// The right coprime factorisation (9): D⁻¹A = Ã D̃⁻¹, with Ã₀ = D̃₀ = I.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RightFactors {
    /// Ã
    pub a: Polynomial,
    /// D̃
    pub d: Polynomial,
}

/// The estimator x̂(t | t+N) = K_N D̃⁻¹ y(t+N) of (15), and its left coprime form (18), which makes it
/// the recursion (17): D̄_N x̂(t | t+N) = K̄_N y(t+N).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fractions {
    /// K_N
    pub k: Polynomial,
    /// D̄_N, which starts with the identity.
    pub left_d: Polynomial,
    /// K̄_N
    pub left_k: Polynomial,
}

/// The least left denominator of a system, of whose inputs and outputs these are the sizes.
fn denominator(
    system: &Realisation,
    inputs: &[f64],
    outputs: &[f64],
    budget: &mut Budget,
) -> Option<Polynomial> {
    system.pay_for_staircases("model", budget).ok()?;
    let (undriven, _) = system.reach(&system.g, inputs, 1e-20).hidden();
    Staircase::new(&system.f, &system.h, outputs, Some(&undriven), Realisation::TOLERANCE).denominator()
}

/// The first `count` terms of a product, if the later ones are only rounding. Column j multiplies a
/// quantity of size `sizes[j]`.
fn ended(product: Polynomial, count: usize, sizes: &[f64]) -> Option<Polynomial> {
    let has_ended = product.clone().cleaned(sizes, ENDED).terms.len() <= count;
    has_ended.then(|| Polynomial::from_fn(count, &|i| product.term(i)))
}

impl RightFactors {
    /// `None` if that is too much work, or inaccurate.
    pub(super) fn new(model: &InnovationModel, budget: &mut Budget) -> Option<Self> {
        let (m, sizes) = (model.outputs(), model.covariance.deviations());
        if m == 1 {
            return Some(Self { a: model.a.clone(), d: model.d.clone() });
        }
        let states = m * model.d.degree().max(model.a.degree());
        budget.spend("model", &[states, states, states]).ok()?;
        // Transposed, a right fraction is a left one.
        let Realisation { f, g, h, j } = Realisation::of_fraction(&model.d, &model.a);
        let dual = Realisation { f: f.transposed(), g: h.transposed(), h: g.transposed(), j: j.transposed() };
        let inverses: Vec<_> = sizes.iter().map(|size| 1.0 / size).collect();
        let d = denominator(&dual, &inverses, &inverses, budget)?.transposed();
        let length = d.terms.len() + model.d.terms.len().max(model.a.terms.len());
        let series = Polynomial { terms: model.d.expansion(&model.a.product(&d), length) };
        Some(Self { a: ended(series, d.terms.len(), &sizes)?, d })
    }
}

impl Fractions {
    /// `weights` are those of ε(t+N), ε(t+N−1), … in the estimate. `None` if that is too much work, or if
    /// K_N is no polynomial, as with a mode that the outputs do not show.
    pub(super) fn new(
        weights: &Polynomial,
        right: &RightFactors,
        sizes: &[f64],
        budget: &mut Budget,
    ) -> Option<Self> {
        let ((n, m), count) = (weights.shape(), weights.terms.len());
        budget.spend("model", &[count, right.a.terms.len(), n, m, m]).ok()?;
        let k = ended(weights.truncated_product(&right.a, count), count - 1, sizes)?.cleaned(sizes, 1e-22);

        // The series of D̃⁻¹ is H Fⁱ G. From the degree of K_N on, that of the estimator is C Fⁱ G.
        let states = m * right.d.degree().max(1);
        budget.spend("model", &[states, states, states + n * k.terms.len()]).ok()?;
        let Realisation { f, h, .. } =
            Realisation::of_fraction(&right.d, &Polynomial { terms: vec![Wide::zeros(m, m)] });
        let c = k.terms.iter().fold(Wide::zeros(n, states), |sum, term| &(&sum * &f) + &(term * &h));
        let tail = Realisation { g: h.transposed(), f, h: c, j: Wide::zeros(n, m) };
        let outputs: Vec<_> = (0..n)
            .map(|i| k.terms.iter().flat_map(move |term| term.row(i).iter().zip(sizes)))
            .map(|entries| entries.map(|(entry, size)| entry.value().abs() * size).fold(0.0, f64::max))
            .collect();
        let left_d = denominator(&tail, sizes, &outputs, budget)?.cleaned(&outputs, 1e-20);

        let kept = k.terms.len() + left_d.terms.len() + states / m;
        let length = kept + right.d.terms.len();
        budget.spend("model", &[length, n * left_d.terms.len() + m * right.d.terms.len(), n, m]).ok()?;
        let series =
            Polynomial { terms: right.d.transposed().expansion(&k.transposed(), length) }.transposed();
        let left_k = ended(left_d.truncated_product(&series, length), kept, sizes)?;
        Some(Self { k, left_d, left_k })
    }
}
