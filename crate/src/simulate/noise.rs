//! Random numbers that are the same on every platform for a given seed.

use crate::linalg::Packed;
use crate::{Matrix, Vector};
use rand::{RngExt, SeedableRng, TryRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::convert::Infallible;

/// Where the tail of rand_distr's ziggurat begins, in standard deviations.
const TAIL: f64 = 3.654_152_885_361_009;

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
        let mut source = Remembering { source: &mut self.0, last_two: [0; 2] };
        let draw: f64 = source.sample(StandardNormal);
        if draw.abs() > TAIL { tail(source.last_two[0]).copysign(draw) } else { draw }
    }

    /// Many of them. The generator stays in registers meanwhile.
    pub fn fill_normal(&mut self, draws: &mut [f64]) {
        let mut source = self.clone();
        draws.fill_with(|| source.normal());
        *self = source;
    }

    /// Adds a draw from N(0, L Lᵀ) to `values`. It takes at least one number an entry, as `gaussian` does.
    pub fn add_gaussian(&mut self, root: &Packed, values: &mut [f64]) {
        for j in 0..values.len().max(root.columns()) {
            let white = self.normal();
            if j < root.columns() {
                values.iter_mut().zip(root.column(j)).for_each(|(value, weight)| *value += weight * white);
            }
        }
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

/// A draw from the tail, worked out again from its random bits. rand_distr takes the logarithm from the
/// platform, whose last bit can differ from wasm's. That of `libm` is wasm's everywhere.
#[cold]
fn tail(bits: u64) -> f64 {
    let uniform = ((bits >> 12) as f64 + 0.5) * f64::EPSILON;
    TAIL - libm::log(uniform) / TAIL
}

/// Passes random bits on. A draw from the tail takes its size from the last but one of them.
struct Remembering<'a> {
    source: &'a mut Xoshiro256PlusPlus,
    last_two: [u64; 2],
}

impl TryRng for Remembering<'_> {
    type Error = Infallible;

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.last_two = [self.last_two[1], self.source.try_next_u64()?];
        Ok(self.last_two[1])
    }

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.source.try_next_u32()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.source.try_fill_bytes(bytes)
    }
}
