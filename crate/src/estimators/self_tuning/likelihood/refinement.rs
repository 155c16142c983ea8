//! What the rows since the latest fit say of the parameters' error. Each estimate carries its gradient by the
//! parameters, so it can follow them to first order, at no further pass over the rows.

use super::filter::Correction;
use crate::persist::Persist;
use crate::{Matrix, Vector};

/// An innovation of more deviations than this has its weight reduced: first order would not reach so far.
const DEVIATIONS: f64 = 4.0;

pub(super) struct Refinement {
    /// From the fitted parameters to better ones, and the covariance of the error that is left.
    step: Vector,
    covariance: Matrix,
    /// Room to work in.
    direction: Vector,
}

impl Refinement {
    pub fn new(covariance: Matrix) -> Self {
        let zeros = Vector::zeros(covariance.nrows());
        Self { step: zeros.clone(), covariance, direction: zeros }
    }

    pub fn into_covariance(self) -> Matrix {
        self.covariance
    }

    /// The value of a number with lanes, at the better parameters.
    pub fn value(&self, number: &[f64]) -> f64 {
        number[0] + dot(&number[1..], self.step.as_slice())
    }

    /// The variance that a number has because the parameters are in doubt: gᵀ Σ g, for its gradient g.
    pub fn doubt(&self, number: &[f64]) -> f64 {
        let gradient = &number[1..];
        let columns = self.covariance.as_slice().chunks_exact(self.step.len());
        columns.zip(gradient).map(|(column, g)| g * dot(column, gradient)).sum::<f64>().max(0.0)
    }

    /// A Kalman step on the parameters, for which an innovation is a measurement that should have been zero.
    pub fn observe(&mut self, Correction { innovation, variance, .. }: &Correction) {
        let (gradient, error) = (&innovation[1..], self.value(innovation));
        let columns = self.covariance.as_slice().chunks_exact(gradient.len());
        self.direction.iter_mut().zip(columns).for_each(|(entry, column)| *entry = dot(column, gradient));
        let doubt = dot(self.direction.as_slice(), gradient);
        let total = (variance[0] + doubt).max((error / DEVIATIONS).powi(2));
        if doubt > 0.0 && total.is_finite() {
            self.step.axpy(-error / total, &self.direction, 1.0);
            self.covariance.ger(-total.recip(), &self.direction, &self.direction, 1.0);
        }
    }
}

impl Persist for Refinement {
    fn save(&self, words: &mut Vec<u64>) {
        self.step.as_slice().save(words);
        self.covariance.as_slice().save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.step.as_mut_slice().load(words)?;
        self.covariance.as_mut_slice().load(words)
    }
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}
