//! The sensors' noise in one row: R, with each measurement's own deviation put in.

use crate::Matrix;
use crate::gaussian::set_deviations;
use crate::linalg::{Cholesky, Packed, Reflector};

#[derive(Clone, Default)]
pub(crate) struct SensorNoise {
    pub covariance: Packed,
    /// Lower triangular, with as many columns as the covariance has rank.
    pub root: Packed,
    /// Room to work in.
    wanted: Packed,
    cholesky: Cholesky,
    reflector: Reflector,
}

impl SensorNoise {
    /// `sd` is NaN where R's own deviation stands, and may be empty.
    pub fn load(&mut self, r: &Matrix, sd: &[f64]) {
        self.wanted.set_padded(r, r.nrows());
        set_deviations(&mut self.wanted, sd);
        if self.wanted.values() != self.covariance.values() {
            self.covariance.copy_from(&self.wanted);
            self.cholesky.root(&self.covariance, &mut self.root);
            self.reflector.compact(&mut self.root);
        }
    }

    /// Whether some combination of the sensors has no noise.
    pub fn is_exact(&self) -> bool {
        self.root.columns() < self.covariance.columns()
    }
}
