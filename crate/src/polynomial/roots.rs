//! Roots, stability and frequency response.

use super::{Complex, Double, Polynomial};
use crate::{Result, limits};
use std::f64::consts::TAU;

/// The highest degree of a determinant whose roots are computed.
pub const ROOTS: usize = 512;
/// Simple roots settle in about ten sweeps; repeated ones gain a fixed share of a digit in each.
const SWEEPS: usize = 200;

impl Polynomial {
    /// The values of q at which the determinant vanishes, the largest first. Those of a
    /// denominator are the poles. Roots at the origin, which are pure delays, are left out.
    pub fn roots(&self) -> Result<Vec<Complex>> {
        let all = self.determinant()?.entry(0, 0);
        let coefficients = &all[all.iter().position(|c| !c.is_zero()).unwrap_or(all.len() - 1)..];
        limits::check("polynomial", coefficients.len() - 1, ROOTS)?;
        let mut roots = Vec::new();
        for root in aberth(coefficients) {
            let at = roots.partition_point(|other: &Complex| other.norm_sqr() >= root.norm_sqr());
            let is_real = root.im.abs() <= 1e-14 * root.re.abs();
            roots.insert(at, if is_real { root.re.into() } else { root });
        }
        Ok(roots)
    }

    /// Whether all roots lie inside the unit circle, by the Schur–Cohn test.
    pub fn is_stable(&self) -> Result<bool> {
        let mut c = self.determinant()?.entry(0, 0);
        while let [first, .., last] = c[..] {
            let reflection = last / first;
            let is_inside = (Double::ONE - reflection * reflection).value() > 1e-24;
            if !is_inside {
                return Ok(false);
            }
            c = (0..c.len() - 1).map(|i| (c[i] - reflection * c[c.len() - 1 - i]) / first).collect();
        }
        Ok(!c[0].is_zero())
    }

    /// The value at q = exp(iω), for a `frequency` ω in radians a step.
    pub fn response(&self, frequency: f64) -> nalgebra::DMatrix<Complex> {
        let (rows, columns) = self.shape();
        nalgebra::DMatrix::from_fn(rows, columns, |i, j| {
            let descending: Vec<_> = self.entry(i, j).into_iter().rev().collect();
            evaluate(&descending, polar(1.0, -frequency)).0
        })
    }

    fn entry(&self, row: usize, column: usize) -> Vec<Double> {
        self.terms.iter().map(|term| term[(row, column)]).collect()
    }
}

fn polar(radius: f64, angle: f64) -> Complex {
    Complex::new(radius * libm::cos(angle), radius * libm::sin(angle))
}

/// The value and the derivative of c₀zⁿ + c₁zⁿ⁻¹ + … + cₙ, by Horner's rule.
fn evaluate(coefficients: &[Double], z: Complex) -> (Complex, Complex) {
    let (x, y) = (Double::from(z.re), Double::from(z.im));
    let step = |[re, im]: [Double; 2], [a, b]: [Double; 2]| [re * x - im * y + a, re * y + im * x + b];
    let (mut value, mut slope) = ([Double::ZERO; 2], [Double::ZERO; 2]);
    for &coefficient in coefficients {
        slope = step(slope, value);
        value = step(value, [coefficient, Double::ZERO]);
    }
    let round = |[re, im]: [Double; 2]| Complex::new(re.value(), im.value());
    (round(value), round(slope))
}

/// Division that does not square its operands, and so neither overflows nor underflows early.
fn divide(a: Complex, b: Complex) -> Complex {
    let size = b.l1_norm();
    (a / size) / (b / size)
}

/// Aberth's iteration on all roots at once. Unlike the eigenvalues of a companion matrix, it can
/// use all digits of the coefficients, which clustered roots need.
fn aberth(coefficients: &[Double]) -> Vec<Complex> {
    let degree = coefficients.len() - 1;
    let reversed: Vec<_> = coefficients.iter().rev().copied().collect();
    // p / p′. Outside the unit circle the powers of z could overflow, so it is found from 1 / z.
    let newton_step = |z: Complex| {
        if z.norm_sqr() <= 1.0 {
            let (value, slope) = evaluate(coefficients, z);
            return divide(value, slope);
        }
        let (value, slope) = evaluate(&reversed, z.inv());
        z * divide(value, value * degree as f64 - slope * z.inv())
    };
    let mut roots = starting_points(coefficients);
    let mut moving: Vec<_> = (0..degree).collect();
    for _ in 0..SWEEPS {
        moving.retain(|&i| {
            let (z, newton) = (roots[i], newton_step(roots[i]));
            let repulsion: Complex = (0..degree).filter(|&j| j != i).map(|j| (z - roots[j]).inv()).sum();
            let step = divide(newton, Complex::from(1.0) - newton * repulsion);
            if step.l1_norm().is_finite() {
                roots[i] -= step;
            }
            step.l1_norm() > 4.0 * f64::EPSILON * z.l1_norm()
        });
    }
    roots
}

/// Points on the circles that the Newton polygon gives for the sizes of the roots.
fn starting_points(coefficients: &[Double]) -> Vec<Complex> {
    let heights: Vec<_> = coefficients.iter().map(|c| libm::log(c.value().abs())).collect();
    let mut points = Vec::new();
    while points.len() + 1 < heights.len() {
        let from = points.len();
        let slope = |to: usize| (heights[to] - heights[from]) / (to - from) as f64;
        let to = (from + 1..heights.len()).max_by(|&a, &b| slope(a).total_cmp(&slope(b))).unwrap_or(from + 1);
        // The offset keeps the points off the real axis and off each other.
        let angle = |i: usize| TAU * i as f64 / (to - from) as f64 + 0.7 + from as f64;
        points.extend((0..to - from).map(|i| polar(libm::exp(slope(to)), angle(i))));
    }
    points
}
