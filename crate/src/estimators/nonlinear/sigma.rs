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
use crate::linalg::{self, Packed, Reflector};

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
    /// L without its columns of zeros, and the row in which each column begins.
    root: Packed,
    pivots: Vec<usize>,
    /// Ω is what `fit` adds to the noise, less the square of this column. It is zero unless α²κ + nβ < 0.
    deficit: Vec<f64>,
    reflector: Reflector,
}

impl SigmaPoints {
    pub fn place(&mut self, around: Around, n: usize, reach: f64) {
        self.states = n;
        self.root.copy_from(around.root);
        self.pivots.clear();
        for i in 0..n {
            let floor = TIED * self.root.row_norm_squared(i);
            if self.reflector.gather(&mut self.root, i, self.pivots.len(), floor) {
                self.pivots.push(i);
            }
        }
        self.root.set_columns(n);
        self.points.resize(n * (2 * n + 1), 0.0);
        for (i, points) in self.points.chunks_exact_mut(2 * n + 1).enumerate() {
            let mean = around.mean[(i, 0)];
            points[0] = mean;
            for j in 0..n {
                let offset = reach * self.root[(i, j)];
                (points[1 + j], points[1 + n + j]) = (mean + offset, mean - offset);
            }
        }
    }

    /// Brings the images of each angle within half a turn of its centre's, so that they average as angles.
    pub fn unwrap(&mut self, periods: &[Option<f64>]) {
        for (images, &period) in self.images.chunks_exact_mut(2 * self.states + 1).zip(periods) {
            let centre = images[0];
            images
                .iter_mut()
                .filter(|_| period.is_some())
                .for_each(|image| *image -= turns(*image - centre, period));
        }
    }

    /// The first output with an image that is not finite, and that image.
    pub fn undefined(&self) -> Option<(usize, f64)> {
        let place = self.images.iter().position(|image| !image.is_finite())?;
        Some((place / (2 * self.states + 1), self.images[place]))
    }

    /// Writes the line's value and slope, and adds the root of Ω to its noise.
    pub fn fit(&mut self, Scaling { reach, extra }: Scaling, line: &mut Line) {
        let (n, first, inverse) = (self.states, line.noise_root.columns(), 1.0 / reach);
        // Ω = S (I + c 1 1ᵀ)² Sᵀ / γ², if (1 + c n)² is this.
        let square = 1.0 + n as f64 * extra * inverse * inverse;
        let c = (square.max(0.0).sqrt() - 1.0) / n as f64;
        line.noise_root.set_columns(first + n);
        line.slope.values_mut().fill(0.0);
        self.deficit.clear();
        for (i, images) in self.images.chunks_exact(2 * n + 1).enumerate() {
            let (centre, above, below) = (images[0], &images[1..=n], &images[n + 1..]);
            let bend = |j: usize| 0.5 * ((above[j] - centre) + (below[j] - centre));
            let total: f64 = (0..n).map(bend).sum();
            line.value[(i, 0)] = centre + total * inverse * inverse;
            (0..n).for_each(|j| line.noise_root[(i, first + j)] = (bend(j) + c * total) * inverse);
            if square < 0.0 {
                let is_rounding = total.abs() <= 1e-13 * images.iter().map(|image| image.abs()).sum::<f64>();
                self.deficit.push(if is_rounding {
                    0.0
                } else {
                    (-square / n as f64).sqrt() * total * inverse
                });
            }
            // slope · L = D, solved from the last column back.
            for (j, &pivot) in self.pivots.iter().enumerate().rev() {
                let known: f64 =
                    self.pivots[j + 1..].iter().map(|&k| line.slope[(i, k)] * self.root[(k, j)]).sum();
                line.slope[(i, pivot)] =
                    (0.5 * inverse * (above[j] - below[j]) - known) / self.root[(pivot, j)];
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
        for j in 0..self.pivots.len() {
            let rise: f64 = (0..n).map(|i| line.slope[(output, i)] * self.root[(i, j)]).sum();
            along += rise * rise;
            away += (images[1 + j] - images[0] - reach * rise).powi(2)
                + (images[1 + n + j] - images[0] + reach * rise).powi(2);
        }
        let away = away / (2.0 * reach * reach);
        // The function itself is known only to within rounding and the error of integration.
        (along, if away > 1e-18 * value * value + 1e-9 * along { away } else { 0.0 })
    }
}
