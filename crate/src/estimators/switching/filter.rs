//! Interacting multiple models: mix, predict and correct each model, and weigh them by their likelihoods.

use super::SwitchingModel;
use super::description::in_member;
use crate::estimators::stepping::{Filter, GaussianFilter, Moments, Outcome, Outline, Reading, Step, Wanted};
use crate::gaussian::{Blend, mixture, turns};
use crate::{Estimate, Matrix, Result};

pub(super) struct Interacting {
    filters: Box<[GaussianFilter]>,
    probabilities: Box<[f64]>,
    transition: Matrix,
    wrap: Vec<Option<f64>>,
    /// Room to work in.
    blends: Vec<Blend>,
    weights: Vec<f64>,
    moments: Vec<Moments>,
}

persist!(Interacting: filters, probabilities);

impl Interacting {
    pub fn new(model: &SwitchingModel) -> Self {
        let filters = model.members.iter().map(|member| GaussianFilter::new(member.plant(), 0)).collect();
        Self::with(filters, &model.probabilities, &model.transition, &model.setup.wrap)
    }

    fn with(
        filters: Box<[GaussianFilter]>,
        probabilities: &[f64],
        transition: &Matrix,
        wrap: &[Option<f64>],
    ) -> Self {
        Self {
            probabilities: probabilities.into(),
            transition: transition.clone(),
            wrap: wrap.to_vec(),
            blends: vec![Blend::default(); filters.len()],
            weights: Vec::new(),
            moments: vec![Moments::default(); filters.len()],
            filters,
        }
    }

    /// The filters of the models that are still possible, with their probabilities.
    fn possible(&self) -> impl Iterator<Item = (f64, &GaussianFilter)> + Clone {
        self.probabilities.iter().copied().zip(&self.filters).filter(|(probability, _)| *probability > 0.0)
    }

    /// The innovations of the mixture, and their covariance: Σ μ (S + d dᵀ), with d each model's departure.
    fn mix_innovations(&self, outcome: &mut Outcome) {
        let (m, first) =
            (self.wrap.len(), self.possible().next().map_or(&self.filters[0], |(_, filter)| filter));
        let miss = |filter: &GaussianFilter, j: usize| {
            filter.innovation[j] - turns(filter.innovation[j] - first.innovation[j], self.wrap[j])
        };
        outcome.innovation.clear();
        outcome
            .innovation
            .extend((0..m).map(|j| self.possible().map(|(p, filter)| p * miss(filter, j)).sum::<f64>()));
        outcome.innovation_covariance.reshape(m, m);
        let mean =
            |j| self.possible().map(|(p, filter)| p * filter.expected(j, first, self.wrap[j])).sum::<f64>();
        for j in 0..m {
            for k in 0..m {
                let (centre_j, centre_k) = (mean(j), mean(k));
                let part = |(p, filter): (f64, &GaussianFilter)| {
                    let departure =
                        |channel, centre| filter.expected(channel, first, self.wrap[channel]) - centre;
                    p * (filter.belief.gains.innovation_covariance[(j, k)]
                        + departure(j, centre_j) * departure(k, centre_k))
                };
                outcome.innovation_covariance[(j, k)] = self.possible().map(part).sum();
            }
        }
    }

    /// Bayes's rule, from the log-likelihoods in `weights`. Gives that of the mixture.
    fn reweigh(&mut self) -> f64 {
        let weighed =
            || self.probabilities.iter().zip(&self.weights).filter(|(probability, _)| **probability > 0.0);
        // A measurement that fixes an unknown state is no evidence for any model.
        if self.possible().any(|(_, filter)| filter.belief.gains.fixing != 0) {
            return weighed().map(|(probability, log)| probability * log).sum();
        }
        let best = weighed().fold(f64::NEG_INFINITY, |best, (_, &log)| best.max(log));
        if !best.is_finite() {
            return best;
        }
        for (probability, &log) in self.probabilities.iter_mut().zip(&self.weights) {
            // A model whose filter has overflowed is ruled out.
            *probability *= if log <= best { libm::exp(log - best) } else { 0.0 };
        }
        let total: f64 = self.probabilities.iter().sum();
        self.probabilities.iter_mut().for_each(|probability| *probability /= total);
        best + libm::log(total)
    }
}

/// Runs a step of one model's filter, and says which model its new warnings are about.
fn naming<T>(index: usize, out: &mut Estimate, step: impl FnOnce(&mut Estimate) -> T) -> T {
    let known = out.warnings.len();
    let result = step(out);
    for warning in &mut out.warnings[known..] {
        warning.text = super::description::about_member(index, &warning.text);
    }
    result
}

impl Filter for Interacting {
    fn check(&self, end: usize, _: &mut dyn Iterator<Item = f64>) -> Result<()> {
        let mut filters = self.filters.iter().enumerate();
        filters
            .try_for_each(|(index, filter)| filter.plant.check(end).map_err(|error| in_member(index, error)))
    }

    fn predict(&mut self, step: &Step, out: &mut Estimate) {
        // Model j starts from the belief given that it holds next: model i counts μᵢ Tᵢⱼ.
        self.weights.clear();
        for (j, blend) in self.blends.iter_mut().enumerate() {
            let arriving = |i: usize| self.probabilities[i] * self.transition[(i, j)];
            let total: f64 = (0..self.filters.len()).map(arriving).sum();
            let share = |i: usize| if total > 0.0 { arriving(i) / total } else { self.probabilities[i] };
            blend.mix(self.filters.iter().enumerate().map(|(i, filter)| (share(i), &filter.belief)));
            self.weights.push(total);
        }
        self.probabilities.copy_from_slice(&self.weights);
        for (index, (filter, blend)) in self.filters.iter_mut().zip(&self.blends).enumerate() {
            filter.belief.mean.copy_from(&blend.mean);
            filter.belief.doubt.spread.copy_from(&blend.spread);
            naming(index, out, |out| filter.predict(step, out));
        }
    }

    fn correct(&mut self, step: &Step, reading: &mut Reading, outcome: &mut Outcome, out: &mut Estimate) {
        for (index, filter) in self.filters.iter_mut().enumerate() {
            naming(index, out, |out| filter.expect(step, reading, out));
        }
        // A measurement is an outlier only if no model expects it: otherwise the gate would hide each switch.
        let nearest = |j: usize| {
            let deviations = self.possible().map(|(_, filter)| filter.deviations(j, self.wrap[j]));
            deviations.fold(f64::NAN, |nearest, own| {
                if own.abs() < nearest.abs() || nearest.is_nan() { own } else { nearest }
            })
        };
        let (rejected, jumped) = reading.judge(step.row, &nearest);
        // The models' likelihoods compare only over the same measurements.
        let is_blind = |&j: &usize| self.possible().any(|(_, filter)| filter.innovation[j].is_nan());
        let left_out = (0..self.wrap.len()).filter(is_blind).fold(rejected, |mask, j| mask | 1 << j);
        for (index, filter) in self.filters.iter_mut().enumerate().filter(|_| jumped & !left_out != 0) {
            naming(index, out, |out| filter.widen(step, reading, jumped & !left_out, out));
        }
        self.note_prediction(step, outcome, out);
        self.weights.clear();
        for (index, filter) in self.filters.iter_mut().enumerate() {
            let log_likelihood = naming(index, out, |out| filter.update(step, reading, left_out, out));
            self.weights.push(if filter.is_contradicted(reading) {
                f64::NEG_INFINITY
            } else {
                log_likelihood
            });
        }
        self.mix_innovations(outcome);
        (outcome.rejected, outcome.log_likelihood) = (rejected, self.reweigh());
        self.probabilities[..].clone_into(&mut outcome.own);
    }

    fn describe(&mut self, step: &Step, wanted: Wanted, moments: &mut Moments, out: &mut Estimate) {
        let blend = &mut self.blends[0];
        blend.mix(self.probabilities.iter().copied().zip(self.filters.iter().map(|filter| &filter.belief)));
        blend.mean.values()[..self.filters[0].plant.shape().x].clone_into(&mut moments.mean);
        blend.spread.write_covariance(&mut moments.covariance);
        moments.is_diffuse = blend.spread.is_diffuse();
        moments.signal.clear();
        if !wanted.signal {
            return;
        }
        for (index, (filter, own)) in self.filters.iter_mut().zip(&mut self.moments).enumerate() {
            naming(index, out, |out| filter.describe(step, wanted, own, out));
        }
        for (j, &period) in self.wrap.iter().enumerate() {
            let parts = self
                .probabilities
                .iter()
                .zip(&self.moments)
                .filter(|(p, _)| **p > 0.0)
                .map(|(&p, own)| (p, own.signal[j]));
            let first = parts.clone().next().map_or(0.0, |(_, [mean, ..])| mean);
            let (mean, variance) = mixture(
                parts
                    .clone()
                    .map(|(p, [mean, variance, _])| (p, mean - turns(mean - first, period), variance)),
            );
            moments.signal.push([mean, variance, parts.map(|(p, [.., noise])| p * noise).sum()]);
        }
    }

    fn outline(&self) -> Outline<'_> {
        Outline::Mixture(
            self.probabilities
                .iter()
                .copied()
                .zip(self.filters.iter().map(|filter| &filter.belief))
                .collect(),
        )
    }

    fn fork(&self) -> Box<dyn Filter> {
        let filters = self.filters.iter().map(GaussianFilter::copy).collect();
        Box::new(Self::with(filters, &self.probabilities, &self.transition, &self.wrap))
    }
}
