//! The ARMA innovation model (6), A y = D ε, and the noise estimators (8) that follow from it.

use super::hidden::dies_away;
use super::{Origin, Problem};
use crate::polynomial::{Budget, Method, Polynomial, Realisation, SpectralFactor, Staircase, Wide};
use crate::{Cause, Result};

/// The share of an innovation below which a term of a series is dropped. The estimate may multiply
/// it by the condition number of the observability matrix.
const NEGLIGIBLE: f64 = 1e-28;
/// Only exact cancellations take a mode out of A. Keeping a barely driven mode costs nothing.
const UNDRIVEN: f64 = 1e-24;
/// Up to this degree of A, a factorisation that fails is blamed on the spectrum and not on rounding.
const SAFE_DEGREE: usize = 8;

pub(super) struct InnovationModel {
    pub a: Polynomial,
    /// A y = B n
    pub b: Polynomial,
    pub d: Polynomial,
    /// Q_ε
    pub covariance: Wide,
    pub precision: Wide,
    /// The series of D⁻¹B, which makes ε from n: the Fᵢ and Gᵢ of (10), side by side.
    pub response: Polynomial,
    /// The weights of ε(t+i) in the estimate of n(t), from i = −memory on.
    estimators: Vec<Wide>,
    pub memory: isize,
}

/// The A of the left coprime factorisation (5), unless the problem prescribes one.
pub(super) fn denominator(problem: &Problem, stairs: &Staircase, budget: &mut Budget) -> Result<Polynomial> {
    let Problem { system, noise, origin, .. } = problem;
    if let Origin::Published { denominator: Some(a) } = origin {
        return Ok(a.clone());
    }
    let drive = &system.g * noise.covariance();
    let (undriven, modes) = system.reach(&drive, &noise.covariance().deviations(), UNDRIVEN).hidden();
    // A mode that no noise drives is still there if it does not die away, and must stay in A.
    let a = if undriven.rows() > 0 && dies_away(&modes, problem.size_path(), budget)? {
        let sizes = problem.output_sizes();
        Staircase::new(&system.f, &system.h, &sizes, Some(&undriven), Realisation::TOLERANCE).denominator()
    } else {
        stairs.denominator()
    };
    a.ok_or_else(Realisation::out_of_range)
}

/// The spectral factorisation (7), D ε = B n.
pub(super) fn factorise(problem: &Problem, a: &Polynomial, budget: &mut Budget) -> Result<SpectralFactor> {
    let (noise, path, m, count) = (&problem.noise, problem.size_path(), a.shape().0, a.terms.len());
    budget.spend(path, &[noise.moments.len(), count, count, m, noise.size(), noise.size() + m])?;
    budget.spend(path, &[32, noise.memory(), m, m])?;
    let b = problem.system.numerator(a);
    let spectrum = noise.through(&b);
    if !spectrum.covariance().is_within(&|_, _| 1e280) {
        return Err(Realisation::out_of_range());
    }
    if let Some(factor) = noise.factor_if_steep(&b, budget) {
        return Ok(factor);
    }
    spectrum.factor_within(Method::Automatic, path, budget).map_err(|error| match error.cause {
        Cause::Unsolvable if a.degree() > SAFE_DEGREE => problem.too_steep(a.degree()),
        Cause::Unsolvable => problem.zero_on_circle(),
        _ => error,
    })
}

impl InnovationModel {
    /// Finds the noise estimators up to i = `reach`, or until they have died away.
    pub fn new(
        problem: &Problem,
        a: Polynomial,
        factor: SpectralFactor,
        reach: usize,
        budget: &mut Budget,
    ) -> Result<Self> {
        let SpectralFactor { d, covariance, .. } = factor;
        let precision = covariance.precision().ok_or_else(|| problem.zero_on_circle())?;
        let (noise, b) = (&problem.noise, problem.system.numerator(&a));
        let ((m, noises), memory) = (b.shape(), noise.memory());
        let (rows, columns) = (covariance.deviations(), noise.covariance().deviations());
        let bound = |i: usize, j: usize| NEGLIGIBLE * rows[i] / columns[j];

        let (mut series, mut quiet) = (Vec::new(), 0);
        while series.len() <= reach.saturating_add(memory) && quiet < d.terms.len().max(b.terms.len()) {
            let products = d.terms.len() * m + noise.moments.len() * noises;
            budget.spend(problem.reach_path(), &[products + 64, m, noises])?;
            d.extend_expansion(&b, &mut series);
            quiet = if series[series.len() - 1].is_within(&bound) { quiet + 1 } else { 0 };
        }

        // (10): E n(t) ε(t+i)ᵀ = Σ_g R(g) F_{i+g}ᵀ
        let weighted: Vec<_> = series.iter().map(|term| &term.transposed() * &precision).collect();
        let estimator = |index: usize| {
            let mut sum = Wide::zeros(noises, m);
            for (lag, moment) in &noise.moments {
                if let Some(term) =
                    index.checked_add_signed(lag - memory as isize).and_then(|at| weighted.get(at))
                {
                    sum.add_product(moment, term);
                }
            }
            sum
        };
        let estimators = (0..=memory + reach.min(series.len() + memory)).map(estimator).collect();
        let response = Polynomial { terms: series };
        Ok(Self { a, b, d, covariance, precision, response, estimators, memory: memory as isize })
    }

    /// The weight of ε(t+i) in the estimate of n(t), unless it is zero.
    pub fn estimator(&self, i: isize) -> Option<&Wide> {
        self.estimators.get(usize::try_from(i + self.memory).ok()?)
    }

    /// The weights of ε(t−1), ε(t−2), … in the prediction of n(t).
    pub fn predictors(&self) -> impl DoubleEndedIterator<Item = &Wide> {
        self.estimators[..self.memory as usize].iter().rev()
    }

    /// For each state, a variance far too small to show in the innovations of so many steps. It is
    /// the yardstick of rounding for a state that is known exactly.
    pub fn imperceptible(&self, system: &Realisation, steps: usize) -> Vec<f64> {
        let (mut seen, mut visibility) = (system.h.clone(), vec![0.0; system.f.rows()]);
        for _ in 0..steps {
            let weighted = &self.precision * &seen;
            for (state, sum) in visibility.iter_mut().enumerate() {
                *sum +=
                    (0..seen.rows()).map(|i| (seen[(i, state)] * weighted[(i, state)]).value()).sum::<f64>();
            }
            seen = &seen * &system.f;
        }
        visibility.iter().map(|visibility| 1e-14 / visibility.abs()).collect()
    }

    /// `sum += weight · estimator(i)`
    pub fn add_estimator(&self, sum: &mut Wide, weight: &Wide, i: isize) {
        if let Some(estimator) = self.estimator(i) {
            sum.add_product(weight, estimator);
        }
    }

    /// The last i that has an estimator.
    pub fn reach(&self) -> isize {
        self.estimators.len() as isize - 1 - self.memory
    }

    pub fn outputs(&self) -> usize {
        self.covariance.rows()
    }
}
