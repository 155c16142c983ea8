//! What a linear system does over a span of time, found over a short span and then doubled.

use crate::linalg::{Packed, Pair, Right, Start};

/// The series below are summed over a span h with ‖A‖ h at most this.
const SHORT: f64 = 0.5;
const MOST_TERMS: usize = 40;
/// Enough doublings for the whole range of an f64.
const MOST_DOUBLINGS: usize = 2100;

/// x ← (I + E) x + Γ u + w. Keeping E in place of F = I + E saves the digits of a slow mode, which
/// barely moves in the short span that a fast one needs.
#[derive(Clone, Default)]
pub(crate) struct Transition {
    /// E, padded to an even size.
    pub change: Packed,
    /// Γ.
    pub input: Packed,
    /// cov w.
    pub noise: Packed,
    /// The terms of their Taylor series over `longest_span`, each as [E, Γ, cov w], and whether they end in zeros.
    series: Vec<Pair>,
    longest_span: f64,
    is_polynomial: bool,
    /// Room to work in.
    terms: [Packed; 3],
    product: Packed,
}

impl Transition {
    /// Becomes that of dx = (A x + B u) dt + dβ over `interval`, for a constant u and cov dβ = `density` dt:
    /// I + E = exp(A t), Γ = ∫ exp(A s) B ds and cov w = ∫ exp(A s) `density` exp(A s)ᵀ ds.
    pub fn sample(&mut self, a: &Packed, b: &Packed, density: &Packed, interval: f64) {
        self.prepare(a, b, density);
        self.resample(interval);
    }

    /// Finds the Taylor series that [`resample`](Self::resample) sums.
    pub fn prepare(&mut self, a: &Packed, b: &Packed, density: &Packed) {
        let span = Some(SHORT / a.norm()).filter(|span| span.is_normal()).unwrap_or(1.0);
        let mut sums = [&mut self.change, &mut self.input, &mut self.noise];
        for ((sum, term), first) in sums.iter_mut().zip(&mut self.terms).zip([a, b, density]) {
            term.copy_from(first);
            term.values_mut().iter_mut().for_each(|entry| *entry *= span);
            sum.copy_from(term);
        }
        self.series.clear();
        // Term k of each series is A h / k times the one before. The noise has A on both sides.
        for k in 2..=MOST_TERMS {
            self.terms.iter().for_each(|term| self.series.extend_from_slice(term.pairs()));
            let mut has_settled = true;
            for (index, (sum, term)) in sums.iter_mut().zip(&mut self.terms).enumerate() {
                self.product.set_product(a, term);
                for j in 0..term.columns() {
                    for i in 0..term.rows() {
                        let mirrored = if index == 2 { self.product[(j, i)] } else { 0.0 };
                        let value = (self.product[(i, j)] + mirrored) * (span / k as f64);
                        term[(i, j)] = value;
                        sum[(i, j)] += value;
                        has_settled &= value.abs() <= 0.25 * f64::EPSILON * sum[(i, j)].abs();
                    }
                }
            }
            if has_settled {
                break;
            }
        }
        // A chain of integrators, such as a constant velocity, needs no halving however long the interval.
        self.is_polynomial = self.terms.iter().all(|term| term.norm() == 0.0);
        self.longest_span = span;
    }

    /// Becomes that of the prepared system over `interval`.
    pub fn resample(&mut self, interval: f64) {
        let (mut share, mut halvings) = (interval / self.longest_span, 0);
        while share > 1.0 && !self.is_polynomial && halvings < MOST_DOUBLINGS {
            (share, halvings) = (0.5 * share, halvings + 1);
        }
        let mut sums = [&mut self.change, &mut self.input, &mut self.noise].map(Packed::pairs_mut);
        let (size, share) = (sums.iter().map(|sum| sum.len()).sum(), Pair::splat(share));
        // Horner's rule, from the last term down.
        for (index, mut terms) in self.series.rchunks_exact(size).enumerate() {
            for sum in &mut sums {
                let own = terms.split_off(..sum.len()).unwrap_or_default();
                for (entry, &term) in sum.iter_mut().zip(own) {
                    *entry = if index == 0 { term } else { *entry + term } * share;
                }
            }
        }
        (0..halvings).for_each(|_| self.double());
    }

    /// Becomes the transition over twice the span.
    fn double(&mut self) {
        let [transition, moved, next] = &mut self.terms;
        transition.copy_from(&self.change);
        (0..transition.columns()).for_each(|i| transition[(i, i)] += 1.0);
        // cov w ← cov w + F (cov w) Fᵀ
        moved.set_product(transition, &self.noise);
        next.reshape(moved.rows(), moved.columns());
        next.assign_any(Start::AddTo(&self.noise), moved, Right::Symmetric(transition));
        self.noise.copy_from(next);
        // Γ ← 2Γ + E Γ, and E ← 2E + E E
        self.product.copy_from(&self.change);
        for part in [&mut self.input, &mut self.change] {
            moved.set_product(&self.product, part);
            part.values_mut()
                .iter_mut()
                .zip(moved.values())
                .for_each(|(entry, more)| *entry = 2.0 * *entry + more);
        }
    }

    /// Doubles the span until the noise has stopped growing. If every mode decays, it is then the
    /// covariance of the stationary state.
    pub fn settle(&mut self) {
        let mut before = Packed::default();
        for _ in 0..MOST_DOUBLINGS {
            before.copy_from(&self.noise);
            self.double();
            let grows = |i| self.noise[(i, i)] - before[(i, i)] > f64::EPSILON * before[(i, i)];
            if !(0..before.columns()).any(grows) {
                break;
            }
        }
    }
}
