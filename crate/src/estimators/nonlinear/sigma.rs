//! Sigma points, and the line that fits a function best over them.
//!
//! With P = L Lᵀ and L lower triangular, the points are x̂ and x̂ ± γ Lⱼ, where γ² = α² (n + κ). Call their
//! images g₀ and gⱼ±. Each pair has a slope dⱼ = (gⱼ₊ − gⱼ₋) / 2γ and a bend sⱼ = (gⱼ₊ + gⱼ₋) / 2 − g₀.
//! The unscented transform's weighted sums are then exactly
//!
//! ```text
//! mean = g₀ + m, with m = Σ sⱼ / γ²        cross covariance = L Dᵀ
//! covariance = D Dᵀ + Ω, with Ω = Σ sⱼ sⱼᵀ / γ² + (β − α²) m mᵀ
//! ```
//!
//! So it is a Kalman step with the slope D L⁻¹ and the extra noise Ω. Ω has a root in closed form, so the
//! large negative weight of a small α costs no subtraction of squares.

use crate::estimators::stepping::{Around, Line};
use crate::gaussian::turns;
use crate::linalg::{self, ANY, Packed, Reflector, even, fixed_or};

/// A state of whose variance the earlier states leave less than this share is fixed by them.
const TIED: f64 = 1e-20;

#[derive(Clone, Copy)]
pub(crate) struct Scaling {
    /// γ.
    pub reach: f64,
    /// β − α².
    pub extra: f64,
}

impl Scaling {
    pub fn new(alpha: f64, beta: f64, kappa: f64, states: usize) -> Self {
        Self { reach: alpha * (states as f64 + kappa).sqrt(), extra: beta - alpha * alpha }
    }
}

#[derive(Clone, Default)]
pub(crate) struct SigmaPoints {
    /// For each state: the centre, then the points at +Lⱼ, then those at −Lⱼ.
    pub points: Vec<f64>,
    /// The same for each output.
    pub images: Vec<f64>,
    states: usize,
    /// L, and 1 over each entry of its diagonal. A state that the earlier ones fix has zeros in both.
    root: Packed,
    inverses: Vec<f64>,
    /// Whether the latest line was fitted to these points.
    is_fitted: bool,
    /// Ω is what `fit` adds to the noise, less the square of this column. It is zero unless α²κ + nβ < 0.
    deficit: Vec<f64>,
    reflector: Reflector,
}

/// Calls a method with the number of states as a constant where it is a common one, so that its loops unroll.
macro_rules! sized {
    ($self:ident.$method:ident($($argument:expr),*)) => {
        match $self.states {
            2 => $self.$method::<2>($($argument),*),
            4 => $self.$method::<4>($($argument),*),
            _ => $self.$method::<ANY>($($argument),*),
        }
    };
}

impl SigmaPoints {
    pub fn place(&mut self, around: Around, states: usize, reach: f64) {
        (self.states, self.is_fitted) = (states, false);
        self.root.copy_from(around.root);
        self.root.set_columns(around.root.columns().max(even(states)));
        sized!(self.place_sized(around.mean.values(), reach));
    }

    fn place_sized<const N: usize>(&mut self, mean: &[f64], reach: f64) {
        let n = fixed_or(N, self.states);
        let (root, height) = (&self.root.values()[..even(n) * even(n)], even(n));
        let is_lower = (0..n).all(|i| {
            let squares = |from, to| (from..to).map(|j: usize| root[j * height + i].powi(2)).sum::<f64>();
            squares(i + 1, height) == 0.0 && squares(i, i + 1) > TIED * squares(0, i)
        });
        if !is_lower || self.root.columns() > height {
            self.make_root_lower();
        }
        let root = &self.root.values()[..height * n];
        self.inverses.resize(n, 0.0);
        self.points.resize(n * (2 * n + 1), 0.0);
        for i in 0..n {
            let (points, pivot) = (&mut self.points[i * (2 * n + 1)..][..2 * n + 1], root[i * height + i]);
            self.inverses[i] = if pivot == 0.0 { 0.0 } else { 1.0 / pivot };
            points[0] = mean[i];
            for j in 0..n {
                let offset = reach * root[j * height + i];
                (points[1 + j], points[1 + n + j]) = (mean[i] + offset, mean[i] - offset);
            }
        }
    }

    /// Gathers each row into a column, and then moves each column to the place of that row.
    fn make_root_lower(&mut self) {
        let mut rank = 0;
        for i in 0..self.states {
            let floor = TIED * self.root.row_norm_squared(i);
            rank += usize::from(self.reflector.gather(&mut self.root, i, rank, floor));
        }
        for j in (0..rank).rev() {
            let first = self.root.column(j).iter().position(|&entry| entry != 0.0).unwrap_or(j);
            for i in (first..self.states).filter(|_| first != j) {
                self.root[(i, first)] = std::mem::take(&mut self.root[(i, j)]);
            }
        }
    }

    /// Brings the images of each angle within half a turn of its centre's, so that they average as angles.
    pub fn unwrap(&mut self, periods: &[Option<f64>]) {
        let count = 2 * self.states + 1;
        for (j, &period) in periods.iter().enumerate().filter(|(_, period)| period.is_some()) {
            let images = &mut self.images[j * count..][..count];
            let centre = images[0];
            images.iter_mut().for_each(|image| *image -= turns(*image - centre, period));
        }
    }

    /// The first output with an image that is not finite, and that image.
    pub fn undefined(&self) -> Option<(usize, f64)> {
        let place = self.images.iter().position(|image| !image.is_finite())?;
        Some((place / (2 * self.states + 1), self.images[place]))
    }

    /// Writes the line's value and slope, and adds the root of Ω to its noise.
    pub fn fit(&mut self, scaling: Scaling, line: &mut Line) {
        self.is_fitted = true;
        sized!(self.fit_sized(scaling, line));
    }

    fn fit_sized<const N: usize>(&mut self, Scaling { reach, extra }: Scaling, line: &mut Line) {
        let (n, first, inverse) = (fixed_or(N, self.states), line.noise_root.columns(), 1.0 / reach);
        // Ω = S (I + c 1 1ᵀ)² Sᵀ / γ², if (1 + c n)² is this.
        let square = 1.0 + n as f64 * extra * inverse * inverse;
        let c = (square.max(0.0).sqrt() - 1.0) / n as f64;
        line.noise_root.set_columns(first + n);
        let (rows, root, inverses) =
            (line.value.rows(), &self.root.values()[..even(n) * n], &self.inverses[..n]);
        let (slope, noise) = (line.slope.values_mut(), &mut line.noise_root.values_mut()[first * rows..]);
        self.deficit.clear();
        for (i, images) in self.images.chunks_exact(2 * n + 1).enumerate() {
            let (centre, above, below) = (images[0], &images[1..n + 1], &images[n + 1..]);
            let bend = |j: usize| 0.5 * ((above[j] - centre) + (below[j] - centre));
            let total: f64 = (0..n).map(bend).sum();
            line.value[(i, 0)] = centre + total * inverse * inverse;
            (0..n).for_each(|j| noise[j * rows + i] = (bend(j) + c * total) * inverse);
            if square < 0.0 {
                let is_rounding = total.abs() <= 1e-13 * images.iter().map(|image| image.abs()).sum::<f64>();
                self.deficit.push(if is_rounding {
                    0.0
                } else {
                    (-square / n as f64).sqrt() * total * inverse
                });
            }
            // slope · L = D, solved from the last column back.
            for j in (0..n).rev() {
                let known: f64 = (j + 1..n).map(|k| slope[k * rows + i] * root[j * even(n) + k]).sum();
                slope[j * rows + i] = (0.5 * inverse * (above[j] - below[j]) - known) * inverses[j];
            }
        }
    }

    /// Takes the deficit off the line's whole noise, unless that would leave no covariance.
    pub fn settle(&self, line: &mut Line) -> bool {
        if self.deficit.iter().all(|&entry| entry == 0.0) {
            return true;
        }
        let (size, root) = (self.deficit.len(), &line.noise_root);
        let covariance = crate::Matrix::from_fn(size, size, |i, k| {
            (0..root.columns()).map(|j| root[(i, j)] * root[(k, j)]).sum::<f64>()
                - self.deficit[i] * self.deficit[k]
        });
        let is_covariance = linalg::is_semidefinite(&covariance);
        if is_covariance {
            line.noise_root.set_padded(&linalg::root(&covariance), size);
        }
        is_covariance
    }

    /// The variance of an output along the line, and the mean square of its distance from the line.
    pub fn compare(&self, line: &Line, output: usize, reach: f64) -> (f64, f64) {
        let n = self.states;
        let (images, value) = (&self.images[output * (2 * n + 1)..], line.value[(output, 0)]);
        let (mut along, mut away) = (0.0, 0.0);
        for (j, (above, below)) in images[1..n + 1].iter().zip(&images[n + 1..]).enumerate() {
            let rise = match self.is_fitted {
                true => 0.5 * (above - below),
                false => reach * (j..n).map(|i| line.slope[(output, i)] * self.root[(i, j)]).sum::<f64>(),
            };
            along += rise * rise;
            away += (above - images[0] - rise).powi(2) + (below - images[0] + rise).powi(2);
        }
        let scale = 1.0 / (reach * reach);
        let (along, away) = (along * scale, 0.5 * away * scale);
        // Points close to the mean see only the start of a bend, which is carried on as a parabola.
        let away = if reach < 1.0 { 3.0 * scale * away } else { away };
        // The function itself is known only to within rounding and the error of integration.
        (along, if away > 1e-18 * value * value + 1e-9 * along { away } else { 0.0 })
    }
}
