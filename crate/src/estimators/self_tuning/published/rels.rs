//! Recursive extended least squares for (5.1), a(q⁻¹)y⁰ = D(q⁻¹)ε, and the covariances (5.2), (5.3).

use super::smoother::Known;
use crate::polynomial::Polynomial;
use crate::{Matrix, Vector, linalg};

/// The deviation of each coefficient before any data.
const PRIOR: f64 = 3.0;
/// Gentle at first, and sure to succeed in the end.
const SHRINKS: [f64; 8] = [0.95, 0.9, 0.8, 0.7, 0.5, 0.3, 0.1, 0.0];

/// The innovation model, and the covariance of the sensor noise.
#[derive(Clone)]
pub(super) struct Identified {
    /// 1, a₁, a₂, …
    pub a: Vec<f64>,
    /// I, D₁, D₂, …
    pub d: Vec<Matrix>,
    pub innovation_covariance: Matrix,
    pub sensor_covariance: Matrix,
}

pub(super) struct Rels {
    pub model: Identified,
    /// a₁, a₂, …, then for each channel its rows of D₁, D₂, …
    coefficients: Vector,
    /// A square root of their covariance: a growing signal would ruin the plain form.
    root: Matrix,
    rows: f64,
    guard: bool,
}

persist!(Identified: a, d, innovation_covariance, sensor_covariance);
persist!(Rels: model, coefficients, root, rows);

impl Rels {
    pub fn new(degree: usize, known: &Known, guard: bool) -> Self {
        let m = known.r[0].nrows();
        let mut d = vec![Matrix::zeros(m, m); degree + known.r.len()];
        d[0].fill_with_identity();
        let size = degree + (d.len() - 1) * m * m;
        let model = Identified {
            a: (0..=degree).map(|power| f64::from(power == 0)).collect(),
            d,
            innovation_covariance: Matrix::identity(m, m),
            sensor_covariance: Matrix::zeros(m, m),
        };
        Self {
            model,
            coefficients: Vector::zeros(size),
            root: Matrix::identity(size, size) * PRIOR,
            rows: 1.0,
            guard,
        }
    }

    /// The regressor of one channel. `past(i)` gives y⁰ and ε of the row i + 1 before this one.
    pub fn regressor<'a>(&self, channel: usize, past: impl Fn(usize) -> (&'a Vector, &'a Vector)) -> Vector {
        let (degree, m) = (self.model.a.len() - 1, self.model.d[0].nrows());
        let width = (self.model.d.len() - 1) * m;
        let mut regressor = Vector::zeros(self.coefficients.len());
        (0..degree).for_each(|i| regressor[i] = -past(i).0[channel]);
        (0..width).for_each(|i| regressor[degree + channel * width + i] = past(i / m).1[i % m]);
        regressor
    }

    pub fn predict(&self, regressor: &Vector) -> f64 {
        self.coefficients.dot(regressor)
    }

    /// One step of least squares, in Potter's square-root form.
    pub fn correct(&mut self, regressor: &Vector, value: f64) {
        let projected = self.root.tr_mul(regressor);
        let variance = 1.0 + projected.norm_squared();
        let direction = &self.root * &projected;
        self.coefficients += &direction * ((value - self.predict(regressor)) / variance);
        self.root.ger(-(variance + variance.sqrt()).recip(), &direction, &projected, 1.0);
    }

    /// Brings a and D up to date, and D into the stable region. Tells whether it had to. The
    /// coefficients of the least squares stay as they are: moving them makes the residuals diverge.
    /// Without the guard it only tells.
    pub fn stabilise(&mut self) -> bool {
        let Identified { a, d, .. } = &mut self.model;
        let (degree, m) = (a.len() - 1, d[0].nrows());
        let width = (d.len() - 1) * m;
        a[1..].copy_from_slice(&self.coefficients.as_slice()[..degree]);
        for (at, &entry) in self.coefficients.as_slice()[degree..].iter().enumerate() {
            d[1 + at % width / m][(at / width, at % m)] = entry;
        }
        let is_stable = |d: &[Matrix]| Polynomial::new(d).and_then(|d| d.is_stable()).unwrap_or(false);
        if !self.guard {
            return !is_stable(d);
        }
        enforce(
            d,
            |d| is_stable(d),
            |d, factor| {
                (0..).zip(d).for_each(|(power, d)| *d *= libm::pow(factor, f64::from(power)));
            },
        )
    }

    /// (5.2), started from the identity. That counts as one row, so the estimate is never singular.
    pub fn average(&mut self, residual: &Vector) {
        self.rows += 1.0;
        self.model.innovation_covariance.ger(self.rows.recip(), residual, residual, 1.0 - self.rows.recip());
    }

    /// (5.3), made a covariance that the innovations have room for: 0 ≤ R₀Q_vR₀ᵀ ≤ Q_ε. Tells
    /// whether it had to be. Without the guard it is only made symmetric.
    pub fn recover_sensor_covariance(&mut self, known: &Known) -> bool {
        let Identified { a, d, innovation_covariance, sensor_covariance } = &mut self.model;
        let printed = &known.last_r_inverse * &d[d.len() - 1] * &*innovation_covariance / a[a.len() - 1];
        let symmetric = (printed.transpose() + printed) * 0.5;
        let m = symmetric.nrows();
        let has_room = |q: &Matrix| {
            linalg::is_semidefinite(&(&*innovation_covariance - &known.r[0] * q * known.r[0].transpose()))
        };
        if !self.guard {
            // In the first rows a is still zero, and (5.3) gives no number at all.
            let is_number = symmetric.iter().all(|entry| entry.is_finite());
            *sensor_covariance = if is_number { symmetric } else { Matrix::zeros(m, m) };
            return !(linalg::is_semidefinite(sensor_covariance) && has_room(sensor_covariance));
        }
        let is_kept =
            |i: usize| symmetric[(i, i)] > 0.0 && symmetric.row(i).iter().all(|entry| entry.is_finite());
        *sensor_covariance =
            Matrix::from_fn(m, m, |i, j| if is_kept(i) && is_kept(j) { symmetric[(i, j)] } else { 0.0 });
        let was_indefinite = enforce(sensor_covariance, linalg::is_semidefinite, |q, factor| {
            *q = Matrix::from_fn(m, m, |i, j| q[(i, j)] * if i == j { 1.0 } else { factor });
        });
        let was_too_large = enforce(sensor_covariance, has_room, |q, factor| *q *= factor);
        was_indefinite || was_too_large || !(0..m).all(is_kept)
    }
}

/// Shrinks a value by each of [`SHRINKS`] in turn, until it is valid. Tells whether it had to.
fn enforce<T>(value: &mut T, is_valid: impl Fn(&T) -> bool, shrink: impl Fn(&mut T, f64)) -> bool {
    for (count, factor) in SHRINKS.into_iter().enumerate() {
        if is_valid(value) {
            return count > 0;
        }
        shrink(value, factor);
    }
    true
}
