//! The state written in outputs and noises alone, and its estimate (13).

use super::innovation::InnovationModel;
use crate::Result;
use crate::polynomial::{Polynomial, Realisation, Spectrum, Wide};

/// Σᵢ Yᵢ y(t+i) + Tᵢ n(t+i). Both polynomials are in the forward shift, and equally long.
pub(super) struct Formula {
    outputs: Polynomial,
    noises: Polynomial,
}

impl Formula {
    /// x(t) = Σᵢ Ωᵢ [y(t+i) − what the noises from t on have added to it].
    pub fn of_state(system: &Realisation, left_inverse: Polynomial) -> Self {
        let count = left_inverse.terms.len();
        let added = reversed(&left_inverse).truncated_product(&system.impulse_response(count), count);
        Self { noises: reversed(&added).map(&|term| -term), outputs: left_inverse }
    }

    /// `from_state` · self + `from_noise` · n(t)
    pub fn combined(&self, from_state: &Wide, from_noise: &Wide) -> Self {
        let mut noises = self.noises.map(&|term| from_state * term);
        noises.terms[0] = &noises.terms[0] + from_noise;
        Self { outputs: self.outputs.map(&|term| from_state * term), noises }
    }

    /// x(t+1) − F x(t) − G n(t), which is zero but for rounding.
    pub fn defect(&self, system: &Realisation) -> Result<Self> {
        let moved = self.combined(&system.f, &system.g);
        Ok(Self {
            outputs: self.outputs.delayed(1).minus(&moved.outputs)?,
            noises: self.noises.delayed(1).minus(&moved.noises)?,
        })
    }

    /// How many steps it spans: the observability index β, for the state.
    pub fn span(&self) -> isize {
        self.outputs.terms.len() as isize
    }

    /// The noise part, as a polynomial in q⁻¹ of the last noise that it takes.
    pub fn noise_filter(&self) -> Polynomial {
        reversed(&self.noises)
    }

    /// The weight of ε(t+i) in the estimate of the noise part.
    pub fn noise_gain(&self, model: &InnovationModel, i: isize) -> Wide {
        let mut sum = Wide::zeros(self.noises.shape().0, model.outputs());
        for (term, ahead) in self.noises.terms.iter().zip(0..) {
            model.add_estimator(&mut sum, term, i - ahead);
        }
        sum
    }

    /// The weight of ε(t+i) in the output part. `prediction` is the series of A⁻¹D, whose tails
    /// are Åström's predictors (11); it needs `span − i` terms.
    pub fn output_gain(&self, prediction: &[Wide], i: isize) -> Wide {
        let mut sum = Wide::zeros(self.outputs.shape().0, self.outputs.shape().1);
        for ahead in i.max(0)..self.span() {
            sum.add_product(&self.outputs.terms[ahead as usize], &prediction[(ahead - i) as usize]);
        }
        sum
    }

    /// The weight of ε(t+i) in the estimate, at any lag from i on.
    pub fn gain(&self, model: &InnovationModel, prediction: &[Wide], i: isize) -> Wide {
        &self.noise_gain(model, i) + &self.output_gain(prediction, i)
    }

    /// The error covariance once all its outputs are measured, when only the noises are in doubt.
    pub fn settled_covariance(&self, model: &InnovationModel, noise: &Spectrum) -> Wide {
        let explained = |i| self.noise_gain(model, i).spread(&model.covariance);
        let total = noise.filtered_moment(&self.noise_filter(), 0);
        (-model.memory..self.span()).fold(total, |rest, i| &rest - &explained(i))
    }
}

fn reversed(polynomial: &Polynomial) -> Polynomial {
    Polynomial { terms: polynomial.terms.iter().rev().cloned().collect() }
}
