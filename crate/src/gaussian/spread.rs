//! The doubt about a state, as a sum of independent causes.

use super::diffuse;
use crate::Matrix;
use crate::linalg::{self, Packed, even};

/// x = x̂ + L z + D δ. Each entry of z has variance 1, so L Lᵀ is a covariance. Each entry of δ is
/// *diffuse*: nothing at all is known of it, as if its variance were infinite.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spread {
    /// L.
    pub root: Packed,
    /// D. It has no columns once the data have fixed every state.
    pub diffuse: Packed,
}

persist!(Spread: root, diffuse);

impl Spread {
    /// From a covariance and the columns of D, with zeros below them up to `states` rows.
    pub fn new(covariance: &Matrix, diffuse: &Matrix, states: usize) -> Self {
        let states = even(states);
        Self {
            root: Packed::padded(&linalg::root(covariance), states, states),
            diffuse: Packed::padded(diffuse, states, diffuse.ncols()),
        }
    }

    pub fn is_diffuse(&self) -> bool {
        self.diffuse.columns() > 0
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.root.copy_from(&other.root);
        self.diffuse.copy_from(&other.diffuse);
    }

    /// Becomes the spread of [z; δ] itself, for the z and δ of `other`.
    pub fn set_to_causes_of(&mut self, other: &Self) {
        let (finite, diffuse) = (other.root.columns(), other.diffuse.columns());
        self.root.reshape(finite + diffuse, finite);
        self.diffuse.reshape(finite + diffuse, diffuse);
        (0..finite).for_each(|i| self.root[(i, i)] = 1.0);
        (0..diffuse).for_each(|i| self.diffuse[(finite + i, i)] = 1.0);
    }

    /// Becomes the spread of `matrix` times a state of the spread `other`.
    pub fn set_product(&mut self, matrix: &Packed, other: &Self) {
        self.root.set_product(matrix, &other.root);
        diffuse::carry(matrix, false, &other.diffuse, &mut self.diffuse);
    }

    /// The variance of one state: infinite if the data do not yet fix it.
    pub fn variance(&self, state: usize) -> f64 {
        if diffuse::reaches(&self.diffuse, state) { f64::INFINITY } else { self.root.row_norm_squared(state) }
    }

    /// Writes the covariance, which is infinite among the states that the data do not yet fix.
    pub fn write_covariance(&self, covariance: &mut Packed) {
        covariance.set_gram(&self.root);
        diffuse::mark_infinite(&self.diffuse, covariance);
    }
}
