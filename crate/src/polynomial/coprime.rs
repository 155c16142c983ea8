//! From a state-space model to a fraction of polynomials, and back.

use super::arithmetic::{check_finite, misfit};
use super::staircase::strongest_paths;
use super::{Budget, Polynomial, Staircase, Wide};
use crate::{Error, Matrix, Result};

/// A mode that is driven or shown by less than this share cancels.
const CANCELLED: f64 = 1e-10;

/// A(q⁻¹)⁻¹ B(q⁻¹), with A₀ = I.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LeftFraction {
    /// A
    pub denominator: Polynomial,
    /// B
    pub numerator: Polynomial,
}

/// The left coprime factorisation A⁻¹B of H (I − q⁻¹F)⁻¹ G q⁻¹.
///
/// The roots of A are the modes of F that G drives and H shows, each as often as F has it. Whether
/// a mode is one of them does not depend on the units of the states, inputs or outputs.
pub fn left_coprime(f: &Matrix, g: &Matrix, h: &Matrix) -> Result<LeftFraction> {
    let n = f.nrows();
    if g.is_empty() || h.is_empty() || (f.ncols(), g.nrows(), h.ncols()) != (n, n, n) {
        return Err(misfit());
    }
    let (f, g, h) = (check_finite(f.into())?, check_finite(g.into())?, check_finite(h.into())?);
    let system = Realisation { j: Wide::zeros(h.rows(), g.columns()), f, g, h };
    system.pay_for_staircases("F", &mut Budget::new())?;
    let (outputs, inputs) = balance(&system.path_gains());
    let (undriven, _) = system.reach(&system.g, &inputs, CANCELLED).hidden();
    let stairs = Staircase::new(&system.f, &system.h, &outputs, Some(&undriven), CANCELLED);
    let a = stairs.denominator().ok_or_else(Realisation::out_of_range)?;
    let numerator = system.numerator(&a).cleaned(&inputs, 1e-20);
    Ok(LeftFraction { denominator: a.cleaned(&outputs, 1e-20), numerator })
}

/// Sizes for the outputs and inputs that bring the gains as near to 1 as they go, in logarithms.
fn balance(gains: &Matrix) -> (Vec<f64>, Vec<f64>) {
    let mean = |ratios: &mut dyn Iterator<Item = f64>| {
        let logarithms: Vec<_> = ratios.map(libm::log).filter(|x| x.is_finite()).collect();
        libm::exp(logarithms.iter().sum::<f64>() / logarithms.len().max(1) as f64)
    };
    let (mut outputs, mut inputs) = (vec![1.0; gains.nrows()], vec![1.0; gains.ncols()]);
    for _ in 0..100 {
        for (i, output) in outputs.iter_mut().enumerate() {
            *output = mean(&mut inputs.iter().enumerate().map(|(j, input)| gains[(i, j)] * input));
        }
        for (j, input) in inputs.iter_mut().enumerate() {
            *input = mean(&mut outputs.iter().enumerate().map(|(i, output)| output / gains[(i, j)]));
        }
    }
    (outputs, inputs)
}

/// x(t+1) = F x(t) + G n(t), y(t) = H x(t) + J n(t)
#[derive(Clone, Debug)]
pub(crate) struct Realisation {
    pub f: Wide,
    pub g: Wide,
    pub h: Wide,
    pub j: Wide,
}

impl Realisation {
    /// The share of a row that rounding in a user's matrices can make look new.
    pub const TOLERANCE: f64 = 1e-12;

    /// A⁻¹B in observer form, for A₀ = I. It has at least one block of states.
    pub fn of_fraction(a: &Polynomial, b: &Polynomial) -> Self {
        let ((m, inputs), degree) = (b.shape(), a.degree().max(b.degree()).max(1));
        let (n, j) = (m * degree, b.term(0));
        let (mut f, mut g) = (Wide::zeros(n, n), Wide::zeros(n, inputs));
        f.set_block(0, m, &Wide::identity(n - m));
        for i in 0..degree {
            f.set_block(i * m, 0, &-&a.term(i + 1));
            g.set_block(i * m, 0, &(&b.term(i + 1) - &(&a.term(i + 1) * &j)));
        }
        Self { f, g, h: Wide::identity(m).beside(&Wide::zeros(m, n - m)), j }
    }

    pub fn out_of_range() -> Error {
        refusal!(
            "model",
            Range,
            "The model's numbers are too large or too small to design with. Choose units that bring them nearer to 1.",
            "模型中的数值过大或过小，无法进行设计。请选用使其更接近 1 的单位。"
        )
    }

    pub fn pay_for_staircases(&self, path: &str, budget: &mut Budget) -> Result<()> {
        let (n, ports) = (self.f.rows(), self.h.rows() + self.g.columns());
        budget.spend(path, &[16, n, n, n + ports])
    }

    /// The impulse response J, HG, HFG, …
    pub fn impulse_response(&self, count: usize) -> Polynomial {
        let (mut terms, mut seen) = (vec![self.j.clone()], self.h.clone());
        while terms.len() < count {
            terms.push(&seen * &self.g);
            seen = &seen * &self.f;
        }
        Polynomial { terms }
    }

    /// The B for which A y = B n, given a denominator A.
    pub fn numerator(&self, a: &Polynomial) -> Polynomial {
        a.truncated_product(&self.impulse_response(a.terms.len()), a.terms.len())
    }

    /// The strongest path from each input to each output.
    pub fn path_gains(&self) -> Matrix {
        let (g, mut gains) = (self.g.rounded(), self.j.rounded());
        for i in 0..gains.nrows() {
            let paths = strongest_paths(&self.f, self.h.row(i).iter().map(|h| h.value().abs()).collect());
            for j in 0..gains.ncols() {
                let through = paths.iter().enumerate().map(|(state, path)| path * g[(state, j)].abs());
                gains[(i, j)] = through.fold(gains[(i, j)].abs(), f64::max);
            }
        }
        gains
    }

    /// The staircase of the dual system: what it hides is what `drive`, whose columns take inputs
    /// of the given `sizes`, never moves.
    pub fn reach(&self, drive: &Wide, sizes: &[f64], tolerance: f64) -> Staircase {
        let inverses: Vec<_> = sizes.iter().map(|size| 1.0 / size).collect();
        Staircase::new(&self.f.transposed(), &drive.transposed(), &inverses, None, tolerance)
    }
}
