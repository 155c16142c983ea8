//! The end of a search, and what the model's own estimator makes of it.

use super::curvature::Axes;
use super::likelihood::Likelihood;
use super::maximum::Maximum;
use super::{cannot_start, filter, is_stopped_by_rounding, outliers};
use crate::{Data, Estimate, Model, Result, Warning};

/// Two log-likelihoods agree if they differ by less.
const AGREEMENT: f64 = 1e-6;
/// A search that has settled met little rounding. Up to this difference, the rounding is then the estimator's,
/// which loses digits where many slow waves start diffuse.
const AGREEMENT_ONCE_SETTLED: f64 = 0.5;

pub(super) struct Ending {
    pub maximum: Maximum,
    /// Present if the search has settled.
    pub axes: Option<Axes>,
    /// Says why outliers had to stay in.
    pub unclean: Option<Warning>,
    /// The fitted model's estimate of the record.
    pub result: Estimate,
    /// The log-likelihood of the rows that a gate has left, by the estimator.
    own_total: f64,
}

impl Ending {
    /// `model` has the `gate`, which the likelihood's own model lacks.
    pub fn of(
        mut likelihood: Likelihood,
        start: &[f64],
        model: &Model,
        data: &Data,
        gate: Option<f64>,
    ) -> Result<Self> {
        let (mut maximum, unclean) = match gate {
            Some(gate) => outliers::maximise(&mut likelihood, gate, start),
            None => (likelihood.maximise(start), None),
        };
        let (cost, best) = (likelihood.cost_near(&maximum), &mut maximum.best);
        let axes = best.has_settled.then(|| match likelihood.is_fast() {
            true => Axes::at_bottom(&cost, best, likelihood.family),
            false => Axes::at(&cost, best),
        });
        let fitted = likelihood.family.model(model, &best.point).filter(|_| best.value.is_finite());
        let result = filter(&fitted.ok_or_else(cannot_start)?, data)?;
        let own_total =
            if gate.is_some() { likelihood.own_total(&best.point) } else { result.log_likelihood() };
        Ok(Self { own_total: own_total.unwrap_or(f64::NEG_INFINITY), maximum, axes, unclean, result })
    }

    pub fn has_converged(&self) -> bool {
        self.maximum.best.has_settled && !is_stopped_by_rounding(&self.result)
    }

    /// Whether the estimator finds the likelihood that the search did.
    pub fn is_confirmed(&self) -> bool {
        let best = &self.maximum.best;
        (self.own_total + best.value).abs()
            < if best.has_settled { AGREEMENT_ONCE_SETTLED } else { AGREEMENT }
            && !self.result.has_warning("contradiction")
    }

    /// Whether this is a maximum, and more likely than the other by the estimator's own measure.
    pub fn beats(&self, other: &Self) -> bool {
        self.has_converged() && !self.result.has_warning("contradiction") && self.own_total > other.own_total
    }
}
