//! Seeded random models, each in the product's terms and in the oracle's.

use super::oracle::Augmented;
use filterlab::Matrix;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

pub struct Draw(Xoshiro256PlusPlus);

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn count(&mut self, low: usize, high: usize) -> usize {
        self.0.random_range(low..=high)
    }

    pub fn number(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    pub fn matrix(&mut self, rows: usize, columns: usize) -> Matrix {
        Matrix::from_fn(rows, columns, |_, _| self.number(-1.0, 1.0))
    }

    pub fn series(&mut self, channels: usize, rows: usize) -> Vec<Vec<f64>> {
        nested(&self.matrix(channels, rows))
    }

    /// A square matrix whose largest eigenvalue has this size.
    pub fn dynamics(&mut self, size: usize, radius: f64) -> Matrix {
        let f = self.matrix(size, size);
        let largest = f.complex_eigenvalues().iter().map(|z| z.norm_sqr().sqrt()).fold(0.0, f64::max);
        f * (radius / largest)
    }

    /// A diagonal matrix of units between 1e-8 and 1e8.
    pub fn units(&mut self, size: usize) -> Matrix {
        Matrix::from_diagonal(&self.matrix(size, 1).column(0).map(|x| 10f64.powf(8.0 * x)))
    }

    pub fn polynomial(&mut self, rows: usize, columns: usize, degree: usize) -> Vec<Matrix> {
        (0..=degree).map(|_| self.matrix(rows, columns)).collect()
    }

    /// A polynomial that starts with the identity.
    pub fn monic(&mut self, size: usize, degree: usize, scale: f64) -> Vec<Matrix> {
        let rest = (0..degree).map(|_| self.matrix(size, size) * scale);
        std::iter::once(Matrix::identity(size, size)).chain(rest).collect()
    }
}

pub fn nested(matrix: &Matrix) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

fn square(root: &Matrix) -> Matrix {
    root * root.transpose()
}

/// The rows that pick `size` entries from `start` on, out of `total`.
fn pick(start: usize, size: usize, total: usize) -> Matrix {
    Matrix::from_fn(size, total, |i, j| f64::from(j == start + i))
}

/// w = `now` g(t) + `echo` g(t−1) and v = `leak` g(t−1) + `own` ξ(t), for unit white g and ξ. With
/// fewer g than w, the spectrum of the noises is singular.
#[derive(Clone)]
pub struct Wiener {
    pub f: Matrix,
    pub g: Matrix,
    pub h: Matrix,
    pub now: Matrix,
    pub echo: Matrix,
    pub leak: Matrix,
    pub own: Matrix,
    pub delay: usize,
    pub lag: isize,
}

impl Wiener {
    pub fn random(draw: &mut Draw, n: usize, m: usize) -> Self {
        let (r, radius) = (draw.count(1, 3), draw.number(0.3, 1.15));
        let sources = draw.count(1, r);
        Self {
            f: draw.dynamics(n, radius),
            g: draw.matrix(n, r),
            h: draw.matrix(m, n),
            now: draw.matrix(r, sources),
            echo: draw.matrix(r, sources),
            leak: draw.matrix(m, sources),
            own: Matrix::identity(m, m) + draw.matrix(m, m) * 0.3,
            delay: draw.count(0, 2),
            lag: draw.count(0, 9) as isize - 3,
        }
    }

    pub fn uncorrelated(self) -> Self {
        Self { echo: &self.echo * 0.0, leak: &self.leak * 0.0, ..self }
    }

    pub fn json(&self) -> Value {
        json!({
            "kind": "wiener", "F": nested(&self.f), "G": nested(&self.g), "H": nested(&self.h),
            "Q": nested(&(square(&self.now) + square(&self.echo))),
            "R": nested(&(square(&self.leak) + square(&self.own))),
            "Q1": nested(&(&self.now * self.echo.transpose())),
            "S": nested(&(&self.echo * self.leak.transpose())),
            "S1": nested(&(&self.now * self.leak.transpose())),
            "delay": self.delay, "lag": self.lag,
        })
    }

    /// The state is [x(t); H x(t−1); …; H x(t−delay); g(t); g(t−1); ξ(t)], and the target [x; w; v].
    pub fn oracle(&self) -> Augmented {
        let ((m, n), (r, sources)) = (self.h.shape(), self.now.shape());
        let noises = n + m * self.delay;
        let total = noises + 2 * sources + m;
        let part = |start, size| pick(start, size, total);
        let (x, g, old_g, xi) =
            (part(0, n), part(noises, sources), part(noises + sources, sources), part(total - m, m));
        let (w, v) = (&self.now * &g + &self.echo * &old_g, &self.leak * &old_g + &self.own * &xi);
        let mut f = x.transpose() * (&self.f * &x + &self.g * &w) + old_g.transpose() * &g;
        let mut seen = &self.h * &x;
        for age in 0..self.delay {
            f += part(n + age * m, m).transpose() * seen;
            seen = part(n + age * m, m);
        }
        let stack = |start, part: &Matrix| pick(start, part.nrows(), n + r + m).transpose() * part;
        let target = stack(0, &x) + stack(n, &w) + stack(n + r, &v);
        Augmented { f, g: g.tr_mul(&g) + xi.tr_mul(&xi), h: seen + v, target }
    }
}

/// ξ and v have unit variance.
#[derive(Clone)]
pub struct Deconvolution {
    pub a: Vec<Matrix>,
    pub c: Vec<Matrix>,
    pub p: Vec<Matrix>,
    pub b: Vec<Matrix>,
    pub r: Vec<Matrix>,
    pub lag: isize,
}

impl Deconvolution {
    pub fn random(draw: &mut Draw, n: usize, m: usize) -> Self {
        let [a, c, p, b, r] = [(); 5].map(|()| draw.count(0, 2));
        let mut model = Self {
            a: draw.monic(n, a, 0.7),
            c: draw.polynomial(n, n, c),
            p: draw.monic(m, p, 0.7),
            b: draw.polynomial(m, n, b),
            r: draw.monic(m, r, 0.7),
            lag: draw.count(0, 9) as isize - 2,
        };
        // As in the paper, half the models have no direct path.
        if draw.count(0, 1) == 0 {
            model.c.insert(0, Matrix::zeros(n, n));
            model.b.insert(0, Matrix::zeros(m, n));
        }
        model
    }

    pub fn json(&self) -> Value {
        let list = |polynomial: &[Matrix]| polynomial.iter().map(nested).collect::<Vec<_>>();
        let unit = |size| nested(&Matrix::identity(size, size));
        json!({
            "kind": "deconvolution", "lag": self.lag,
            "signal": { "A": list(&self.a), "C": list(&self.c), "Q": unit(self.c[0].ncols()) },
            "channel": { "P": list(&self.p), "B": list(&self.b), "R": list(&self.r), "Q": unit(self.r[0].ncols()) },
        })
    }

    /// The state is the recent history of s, y, ξ and v.
    pub fn oracle(&self) -> Augmented {
        let (m, n) = self.b[0].shape();
        let sizes = [n, m, self.c[0].ncols(), self.r[0].ncols()];
        let lengths = [self.a.len().max(self.b.len()), self.p.len(), self.c.len(), self.r.len()];
        let depths = lengths.map(|length| (length - 1).max(1));
        let start = |series: usize| (0..series).map(|i| sizes[i] * depths[i]).sum::<usize>();
        // Each new value is written as rows on [the old state; ξ(t); v(t)].
        let (total, fresh) = (start(4), sizes[2] + sizes[3]);
        let old = |series: usize, age: usize| {
            pick(start(series) + (age - 1) * sizes[series], sizes[series], total + fresh)
        };
        let past = |polynomial: &[Matrix], series| {
            let zero = Matrix::zeros(polynomial[0].nrows(), total + fresh);
            (1..polynomial.len()).fold(zero, |sum, age| sum + &polynomial[age] * old(series, age))
        };
        let (xi, v) = (pick(total, sizes[2], total + fresh), pick(total + sizes[2], sizes[3], total + fresh));
        let s = &self.c[0] * &xi + past(&self.c, 2) - past(&self.a, 0);
        let y = &self.b[0] * &s + past(&self.b, 0) + &self.r[0] * &v + past(&self.r, 3) - past(&self.p, 1);

        let mut step = Matrix::zeros(total, total + fresh);
        for (series, new) in [s, y, xi, v].into_iter().enumerate() {
            for age in 0..depths[series] {
                let rows = if age == 0 { new.clone() } else { old(series, age) };
                step.rows_mut(start(series) + age * sizes[series], sizes[series]).copy_from(&rows);
            }
        }
        let (f, g) = (step.columns(0, total).into(), step.columns(total, fresh).into());
        Augmented { f, g, h: pick(start(1), m, total), target: pick(0, n, total) }
    }
}

pub fn scalars(values: &[f64]) -> Vec<Matrix> {
    values.iter().map(|&value| Matrix::from_element(1, 1, value)).collect()
}

/// The model of a reference case.
pub fn reference(name: &str) -> Value {
    let path = format!("{}/../tests/reference/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str::<Value>(&std::fs::read_to_string(path).unwrap()).unwrap()["model"].take()
}

/// The model with some fields replaced.
pub fn with(model: &Value, changes: Value) -> Value {
    let mut model = model.clone();
    for (name, value) in changes.as_object().unwrap() {
        model[name] = if value.is_object() { with(&model[name], value.clone()) } else { value.clone() };
    }
    model
}
