//! The likelihood of a whitened design, with the coefficients integrated out and the noise's size solved for.

use super::motion::{add_multiple, dot};
use super::whiten::{Design, Whitened};
use std::f64::consts::TAU;

/// No prediction is taken to be better than this share of the data's range: the sums below lose the rest.
pub(super) const FINEST: f64 = 1e-7;

/// The sums of products of a whitened design's columns.
pub(super) struct Sums<'a> {
    sizes: &'a [f64],
    rows: f64,
    /// The lower triangle, row by row in a full square.
    products: Vec<f64>,
    log_variances: f64,
    weights: f64,
}

/// A least-squares solution: the Cholesky factor of the sums with their prior.
pub(super) struct Solution {
    width: usize,
    factor: Vec<f64>,
    /// The sum of squares that is left, and how many independent values it has.
    pub squares: f64,
    pub freedom: f64,
    log_determinant: f64,
}

impl<'a> Sums<'a> {
    pub fn new(design: &'a Design, white: &Whitened) -> Self {
        let (width, mut products) = (design.width, vec![0.0; design.width * design.width]);
        for i in 0..width {
            (0..=i).for_each(|j| products[i * width + j] = dot(white.column(i), white.column(j)));
        }
        // One logarithm serves four rows, whose product stays in range.
        let log_variances = white.variances.chunks(4).map(|some| libm::log(some.iter().product())).sum();
        let weights = white.variances.iter().map(|variance| variance.recip()).sum();
        Self { sizes: &design.sizes, rows: white.rows as f64, products, log_variances, weights }
    }

    /// With each coefficient held to its size, where the noise has the variance `noise`.
    pub fn solve(&self, noise: f64) -> Solution {
        self.solve_with(&|size| noise / (size * size))
    }

    /// With the coefficients all but free. Its `freedom` allows for them.
    pub fn solve_freely(&self) -> Solution {
        let held = || (0..self.sizes.len()).filter(|&j| self.sizes[j].is_finite());
        let largest = held().map(|j| self.products[j * (self.sizes.len() + 2)]).fold(1e-200, f64::max);
        let mut solution = self.solve_with(&|size| if size.is_finite() { 1e-14 * largest } else { 0.0 });
        solution.freedom = (solution.freedom - held().count() as f64).max(1.0);
        solution
    }

    fn solve_with(&self, ridge: &dyn Fn(f64) -> f64) -> Solution {
        let (width, mut factor) = (self.sizes.len() + 1, self.products.clone());
        let (mut log_determinant, mut freedom, mut squares) = (self.log_variances, self.rows, 0.0);
        for i in 0..width {
            let (above, row) = factor.split_at_mut(i * width);
            for (j, earlier) in above.chunks_exact(width).enumerate() {
                row[j] = (row[j] - dot(&row[..j], earlier)) / earlier[j];
            }
            let left = row[i] - dot(&row[..i], row);
            let Some(&size) = self.sizes.get(i) else {
                squares = left.max(0.0) + FINEST * FINEST * self.weights;
                break;
            };
            // A column that earlier ones explain leaves only rounding.
            let pivot = left.max(1e-14 * row[i]).max(1e-200) + ridge(size);
            row[i] = pivot.sqrt();
            log_determinant += libm::log(if size.is_finite() { pivot / ridge(size) } else { pivot });
            freedom -= f64::from(size.is_infinite());
        }
        Solution { width, factor, squares, freedom, log_determinant }
    }
}

impl Solution {
    /// The variance of the noise that suits these solutions best.
    pub fn noise(all: &[Self]) -> f64 {
        let total = |of: fn(&Self) -> f64| all.iter().map(of).sum::<f64>();
        total(|one| one.squares) / total(|one| one.freedom).max(1.0)
    }

    pub fn log_likelihood(&self, noise: f64) -> f64 {
        -0.5 * (self.freedom * libm::log(TAU * noise) + self.log_determinant + self.squares / noise)
    }

    pub fn coefficients(&self) -> Vec<f64> {
        let (width, count) = (self.width, self.width - 1);
        let mut values = self.factor[count * width..][..count].to_vec();
        for i in (0..count).rev() {
            values[i] /= self.factor[i * (width + 1)];
            let solved = values[i];
            add_multiple(&mut values[..i], -solved, &self.factor[i * width..]);
        }
        values
    }

    /// The variance of the coefficients' sum with these `weights`, as a multiple of the noise's.
    pub fn variance_of(&self, weights: &[f64]) -> f64 {
        let mut solved = weights[..self.width - 1].to_vec();
        for (i, row) in self.factor.chunks_exact(self.width).take(self.width - 1).enumerate() {
            solved[i] = (solved[i] - dot(&solved[..i], row)) / row[i];
        }
        dot(&solved, &solved)
    }
}
