//! Random numbers that are the same on every platform for a given seed.

use crate::{Matrix, Vector};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

/// A seeded source of noise.
#[derive(Clone)]
pub(crate) struct Noise(Xoshiro256PlusPlus);

impl Noise {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// A draw from N(0, 1).
    #[inline(always)]
    pub fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    /// A draw from [0, 1).
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// A draw from N(0, L Lᵀ), for a root from [`linalg::root`](crate::linalg::root). It takes one
    /// number a row whatever the rank, so a variance set to zero leaves the other noises as they were.
    pub fn gaussian(&mut self, root: &Matrix) -> Vector {
        let white = Vector::from_fn(root.nrows().max(root.ncols()), |_, _| self.normal());
        root * white.rows(0, root.ncols())
    }
}
