//! Free entries as unconstrained coordinates, in which covariances stay positive semidefinite.

use super::{Bounds, Form};
use crate::Matrix;

/// A variance below this share of its row's is taken for rounding.
const ROUNDING: f64 = 1e-12;

/// One matrix of the model, some of whose entries are free.
///
/// A covariance is built as `L Lᵀ`, row by row. A free entry has a coordinate for its place in `L`,
/// and a fixed entry determines its own. A variance can thus reach zero at an ordinary point.
pub(super) struct Block {
    /// The matrix at the start, which holds the fixed entries.
    start: Matrix,
    /// By columns; symmetric for a covariance.
    free: Vec<bool>,
    /// For a covariance, the order in which its rows are built.
    order: Option<Vec<usize>>,
    /// For anything else, the values that an entry may take.
    pub bounds: Bounds,
}

impl Bounds {
    /// The coordinate of a value. A sine reaches both ends of an interval at ordinary points.
    fn encode(self, value: f64) -> f64 {
        match self {
            Self::Positive => libm::log(value),
            Self::Between(low, high) => {
                libm::asin((2.0 * (value - low) / (high - low) - 1.0).clamp(-1.0, 1.0))
            }
            Self::Free | Self::Variance => value,
        }
    }

    fn decode(self, coordinate: f64) -> f64 {
        match self {
            Self::Positive => libm::exp(coordinate),
            Self::Between(low, high) => {
                let share = 0.5 + 0.5 * libm::sin(coordinate);
                (low * (1.0 - share) + high * share).min(high).max(low)
            }
            Self::Free | Self::Variance => coordinate,
        }
    }
}

/// The coordinates that scale one free variance.
pub(super) struct Variance {
    /// The row of the covariance.
    pub row: usize,
    /// Those of its row of `L`.
    pub coordinates: std::ops::Range<usize>,
}

impl Variance {
    /// The coordinate on the diagonal of `L`: the deviation that the earlier rows do not explain.
    pub fn own(&self) -> usize {
        self.coordinates.end - 1
    }
}

impl Block {
    pub fn new(start: Matrix, form: Form, entries: impl Iterator<Item = (usize, usize)>) -> Self {
        let is_covariance = matches!(form, Form::Covariance | Form::Number(Bounds::Variance));
        let bounds = if let Form::Number(bounds) = form { bounds } else { Bounds::Free };
        let size = start.nrows();
        let mut free = vec![false; start.len()];
        for (i, j) in entries {
            free[i + j * size] = true;
            if is_covariance {
                free[j + i * size] = true;
            }
        }
        // Fixed variances come first, as a free one can make room for whatever precedes it.
        let rows = |wanted: bool| {
            let free = &free;
            (0..size).filter(move |&i| free[i + i * size] == wanted)
        };
        let order = is_covariance.then(|| rows(false).chain(rows(true)).collect());
        Self { start, free, order, bounds }
    }

    fn is_free(&self, i: usize, j: usize) -> bool {
        self.free[i + j * self.start.nrows()]
    }

    /// Appends the coordinates of the start, and gives the variances among them.
    pub fn encode(&self, point: &mut Vec<f64>) -> Vec<Variance> {
        let Some(order) = &self.order else {
            let values = self.start.iter().zip(&self.free).filter(|(_, free)| **free);
            point.extend(values.map(|(&value, _)| self.bounds.encode(value)));
            return Vec::new();
        };
        let mut root = Matrix::zeros(order.len(), order.len());
        let mut variances = Vec::new();
        for (a, &i) in order.iter().enumerate() {
            let first = point.len();
            for (b, &j) in order[..a].iter().enumerate() {
                let room = self.room(&root, a, b, i);
                if root[(b, b)] > 0.0 {
                    root[(a, b)] = (self.start[(i, j)] - product(&root, a, b, b)) / root[(b, b)];
                }
                if self.is_free(i, j) {
                    point.push(match self.is_free(i, i) {
                        true => root[(a, b)],
                        false if room > 0.0 => libm::asin((root[(a, b)] / room).clamp(-1.0, 1.0)),
                        false => 0.0,
                    });
                }
            }
            root[(a, a)] = self.room(&root, a, a, i);
            if self.is_free(i, i) {
                point.push(root[(a, a)]);
                variances.push(Variance { row: i, coordinates: first..point.len() });
            }
        }
        variances
    }

    /// The matrix at the next coordinates, unless no covariance has them and the fixed entries.
    pub fn decode(&self, point: &mut dyn Iterator<Item = f64>) -> Option<Matrix> {
        let mut matrix = self.start.clone();
        let Some(order) = &self.order else {
            for (value, _) in matrix.iter_mut().zip(&self.free).filter(|(_, free)| **free) {
                *value = self.bounds.decode(point.next()?);
            }
            return Some(matrix);
        };
        let mut root = Matrix::zeros(order.len(), order.len());
        for (a, &i) in order.iter().enumerate() {
            for (b, &j) in order[..=a].iter().enumerate() {
                if self.is_free(i, j) {
                    let coordinate = point.next()?;
                    // In a row whose variance is fixed, the coordinate is an angle.
                    root[(a, b)] = match self.is_free(i, i) {
                        true => coordinate,
                        false => self.room(&root, a, b, i) * libm::sin(coordinate),
                    };
                    matrix[(i, j)] = product(&root, a, b, b + 1);
                    matrix[(j, i)] = matrix[(i, j)];
                    continue;
                }
                let rest = self.start[(i, j)] - product(&root, a, b, b);
                if a != b && root[(b, b)] != 0.0 {
                    root[(a, b)] = rest / root[(b, b)];
                } else if a == b && rest > ROUNDING * matrix[(i, i)] {
                    root[(a, a)] = rest.sqrt();
                } else if rest.abs()
                    > crate::linalg::COVARIANCE_SLACK * (matrix[(i, i)] * matrix[(j, j)]).sqrt()
                {
                    return None;
                }
            }
        }
        Some(matrix)
    }

    /// The deviation that the first `b` entries of row `a` of the root leave of the variance in row `i`.
    fn room(&self, root: &Matrix, a: usize, b: usize, i: usize) -> f64 {
        let rest = self.start[(i, i)] - product(root, a, a, b);
        if rest > ROUNDING * self.start[(i, i)] { rest.sqrt() } else { 0.0 }
    }
}

/// The inner product of the first `length` entries of two rows.
fn product(root: &Matrix, a: usize, b: usize, length: usize) -> f64 {
    (0..length).fold(0.0, |sum, k| sum + root[(a, k)] * root[(b, k)])
}
