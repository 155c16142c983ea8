//! The two halves of a deconvolution model.

use crate::describe::{Field, Fields};
use crate::polynomial::{Polynomial, Wide};
use crate::{Matrix, Result, limits};

/// A s = C ξ, with A₀ = I and cov ξ = Q.
#[derive(Clone, Debug)]
pub(crate) struct Signal {
    pub a: Vec<Matrix>,
    pub c: Vec<Matrix>,
    pub q: Matrix,
}

/// P y = B s + R v, with P₀ = I.
#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub p: Vec<Matrix>,
    pub b: Vec<Matrix>,
    pub r: Vec<Matrix>,
}

pub(super) fn polynomial(coefficients: &[Matrix]) -> Polynomial {
    Polynomial::from_fn(coefficients.len(), &|i| (&coefficients[i]).into())
}

/// The left side of an equation, which divides the whole equation by its coefficient of q⁰.
struct LeftSide {
    coefficients: Vec<Matrix>,
    inverse: Wide,
}

impl LeftSide {
    fn read(field: Field, size: Option<usize>) -> Result<Self> {
        let first = field.polynomial(size, size)?.swap_remove(0);
        limits::check(&field.path, first.nrows(), limits::CHANNELS)?;
        let square = Some(first.nrows());
        field.polynomial(square, square)?;
        let (wide, sizes) = (Wide::from(&first), first.abs());
        // The diagonal of |X||X⁻¹| does not depend on the units, and is huge if X is nearly singular.
        let is_sound = |inverse: &Wide| {
            (Wide::from(&(&sizes * inverse.rounded().abs()))).diagonal().iter().all(|&growth| growth < 1e12)
        };
        let inverse = wide.inverse().filter(is_sound).ok_or_else(|| {
            refusal!(
                field.path,
                Unsolvable,
                "The first coefficient of {path}, that of q⁰, is singular, so the equation does not fix the present value. It is usually the identity.",
                "{path} 的首项（q⁰ 的系数阵）奇异，方程无法确定当前值。首项通常为单位阵。"
            )
        })?;
        let mut side = Self { coefficients: Vec::new(), inverse };
        side.coefficients = side.divide(field, square)?;
        side.coefficients[0] = Wide::identity(first.nrows()).rounded();
        Ok(side)
    }

    fn divide(&self, field: Field, columns: Option<usize>) -> Result<Vec<Matrix>> {
        let size = self.inverse.rows();
        let coefficients = field.polynomial(Some(size), columns)?;
        // Each power of q⁻¹ adds a state for each row.
        limits::check(&field.path, size * (coefficients.len() - 1), limits::STATES)?;
        Ok(self.divided(&coefficients))
    }

    fn divided(&self, coefficients: &[Matrix]) -> Vec<Matrix> {
        coefficients.iter().map(|term| (&self.inverse * &Wide::from(term)).rounded()).collect()
    }
}

impl Signal {
    pub fn read(field: Field, size: Option<usize>) -> Result<Self> {
        let fields = field.object(&["A", "C", "Q"])?;
        let left = LeftSide::read(fields.required("A")?, size)?;
        let c = left.divide(fields.required("C")?, None)?;
        let q = fields.required("Q")?.covariance(c[0].ncols())?;
        Ok(Self { a: left.coefficients, c, q })
    }
}

impl Channel {
    pub fn read(fields: &Fields, signals: Option<usize>) -> Result<Self> {
        let left = LeftSide::read(fields.required("P")?, None)?;
        let b = left.divide(fields.required("B")?, signals)?;
        let r = left.divide(fields.required("R")?, None)?;
        Ok(Self { p: left.coefficients, b, r })
    }

    /// Like [`read`](Self::read), but between one signal and one sensor B may be a long kernel.
    pub fn read_with_kernel(fields: &Fields, signals: usize) -> Result<Self> {
        let left = LeftSide::read(fields.required("P")?, None)?;
        if (signals, left.inverse.rows()) != (1, 1) {
            return Self::read(fields, Some(signals));
        }
        let b = left.divided(&fields.required("B")?.polynomial_up_to(limits::TAPS - 1, Some(1), Some(1))?);
        let r = left.divide(fields.required("R")?, None)?;
        Ok(Self { p: left.coefficients, b, r })
    }

    /// With as many sensors as signals, each measurement counts as a blurred copy of its signal.
    pub fn as_sensors(&self) -> Matrix {
        let (sensors, signals) = self.b[0].shape();
        Matrix::identity(sensors, signals) * f64::from(sensors == signals)
    }

    /// The paper's n₂.
    pub(super) fn degree(&self) -> usize {
        [&self.p, &self.b, &self.r].map(|part| polynomial(part).degree()).into_iter().max().unwrap_or(0)
    }
}
