//! The unknown parameters, and the state-space system that they make with the known channel.
//!
//! The signal less its mean is A(q⁻¹)z = e(t) + M₁e(t−1) + …, the form of C(q⁻¹)ξ that data can
//! identify, and P y = B z + d + R v. The constant d holds the signal's mean and any offset of the
//! sensors. Signal and channel are in observer form, and the state begins with z(t).

use super::filter::Prediction;
use super::frame::Frame;
use super::system::{Entry, System};
use crate::estimators::deconvolution::Channel;
use crate::{Matrix, Vector};

/// No learned deviation falls below this.
const FLOOR: f64 = 1e-4;
/// The deviation of the prior that holds an unused coefficient at zero.
const UNUSED: f64 = 1e-7;

/// How many of A₁, A₂, … and of M₁, M₂, … are in use. The others are zero.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Degrees {
    pub a: usize,
    pub m: usize,
}

persist!(Degrees: a, m);

/// Lays out the parameters: A₁ … Aₚ and M₁ … Mₚ₋₁ row by row, the roots of cov e and cov v, then d.
/// A root is U·diag(σ), with U unit lower triangular; its parameters are U and log σ, row by row.
pub(super) struct Structure {
    pub frame: Frame,
    pub order: usize,
}

impl Structure {
    pub fn signals(&self) -> usize {
        self.frame.channel.signals()
    }

    pub fn sensors(&self) -> usize {
        self.frame.channel.sensors()
    }

    fn states(&self) -> usize {
        self.order * self.signals() + self.sensors() * (self.frame.channel.p.len() - 1)
    }

    /// Where the parameters of the two roots begin, and those of d.
    pub fn places(&self) -> [usize; 3] {
        let (n, m) = (self.signals(), self.sensors());
        let first = (2 * self.order - 1) * n * n;
        let second = first + n * (n + 1) / 2;
        [first, second, second + m * (m + 1) / 2]
    }

    /// The degrees that the data choose among: every order up to the model's, without M and with it.
    /// A higher order never gives way to order 1, which with an exact sensor mimics too many noisy signals.
    pub fn candidates(&self) -> impl Iterator<Item = Degrees> + use<> {
        (self.order.min(2)..=self.order)
            .flat_map(|a| [0, a - 1].into_iter().take(a).map(move |m| Degrees { a, m }))
    }

    /// A belief wide enough for a record that begins far from rest.
    pub fn start(&self) -> Prediction {
        Prediction::vague(self.states(), 9.0 * self.frame.reach * self.frame.reach)
    }

    /// A guess with A = (1 − pole·q⁻¹)I, and noises of the given deviations.
    pub fn guess(&self, pole: f64, signal_noise: f64, sensor_noise: f64) -> Vector {
        self.fill(
            |block, is_diagonal| if block == 0 && is_diagonal { -pole } else { 0.0 },
            [(libm::log(signal_noise), 0.0), (libm::log(sensor_noise), 0.0)],
            0.0,
        )
    }

    /// The deviations of a weak prior, which settles whatever the data leave open.
    pub fn spread(&self, degrees: Degrees) -> Vector {
        let coefficient = |block: usize, is_diagonal| match block.checked_sub(self.order) {
            None if block >= degrees.a => UNUSED,
            None if is_diagonal => 2.0 / (2 + block) as f64,
            None => 0.6 / (1 + block) as f64,
            Some(block) if block < degrees.m => 0.4,
            Some(_) => UNUSED,
        };
        // Sensors seldom share much of their noise.
        self.fill(coefficient, [(1.0, 1.0), (1.0, 0.4)], 5.0 * self.frame.reach)
    }

    /// `roots` has the value on the diagonal of each root, and the value below it.
    fn fill(
        &self,
        coefficient: impl Fn(usize, bool) -> f64,
        roots: [(f64, f64); 2],
        constant: f64,
    ) -> Vector {
        let (n, m) = (self.signals(), self.sensors());
        let mut values: Vec<f64> =
            (0..self.places()[0]).map(|k| coefficient(k / (n * n), k / n % n == k % n)).collect();
        for (size, (diagonal, below)) in [n, m].into_iter().zip(roots) {
            values.extend(lower_triangle(size).map(|(i, j)| if i == j { diagonal } else { below }));
        }
        values.resize(values.len() + m, constant);
        Vector::from_vec(values)
    }

    /// The entries of A₁ … Aₚ.
    pub fn autoregression<'a>(&self, parameters: &'a Vector) -> &'a [f64] {
        &parameters.as_slice()[..self.order * self.signals().pow(2)]
    }

    /// The roots of cov e and cov v, on the diagonal of one matrix.
    pub fn roots(&self, parameters: &Vector) -> Matrix {
        let size = self.signals() + self.sensors();
        let mut root = Matrix::identity(size, size);
        self.root_places().filter(|(_, i, j)| i != j).for_each(|(at, i, j)| root[(i, j)] = parameters[at]);
        for (at, _, j) in self.root_places().filter(|(_, i, j)| i == j) {
            root.column_mut(j).scale_mut(FLOOR + libm::exp(parameters[at]));
        }
        root
    }

    /// Each parameter of the roots, with its row and column in [`roots`](Self::roots).
    fn root_places(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let n = self.signals();
        let places =
            lower_triangle(n).chain(lower_triangle(self.sensors()).map(move |(i, j)| (n + i, n + j)));
        (self.places()[0]..).zip(places).map(|(at, (i, j))| (at, i, j))
    }

    /// How [e; v] enters [y; state].
    pub fn loading(&self, parameters: &Vector) -> Matrix {
        let (n, m, Channel { p, r, .. }) = (self.signals(), self.sensors(), &self.frame.channel);
        let mut loading = Matrix::zeros(m + self.states(), n + m);
        (0..n).for_each(|i| loading[(m + i, i)] = 1.0);
        for (k, at) in (self.order * n * n..self.places()[0]).enumerate() {
            loading[(m + n + k / n, k % n)] = parameters[at];
        }
        loading.view_mut((0, n), (m, m)).copy_from(&r[0]);
        for k in 1..p.len() {
            loading.view_mut((k * m + self.order * n, n), (m, m)).copy_from(&(&r[k] - &p[k] * &r[0]));
        }
        loading
    }

    /// The system at these parameters, with its derivatives if asked.
    pub fn system(&self, parameters: &Vector, derivatives: bool) -> System {
        let lanes = if derivatives { 1 + parameters.len() } else { 1 };
        System {
            lanes,
            channels: self.sensors(),
            states: self.states(),
            entries: self.entries(parameters, derivatives),
            offset: self.offset(parameters, lanes),
            noise: self.noise(parameters, lanes),
        }
    }

    /// G Gᵀ, where G is the loading times the roots.
    fn noise(&self, parameters: &Vector, lanes: usize) -> Vec<f64> {
        let (loading, roots) = (self.loading(parameters), self.roots(parameters));
        let (n, size, gain) = (self.signals(), loading.nrows(), &loading * &roots);
        let mut noise = vec![0.0; size * size * lanes];
        noise.iter_mut().step_by(lanes).zip(&(&gain * gain.transpose())).for_each(|(to, from)| *to = *from);
        if lanes == 1 {
            return noise;
        }
        // Every derivative has the form u vᵀ + v uᵀ.
        let mut derive = |at: usize, u: &dyn Fn(usize) -> f64, v: &[f64]| {
            for i in 0..size {
                for j in 0..size {
                    noise[(i * size + j) * lanes + 1 + at] = u(i) * v[j] + v[i] * u(j);
                }
            }
        };
        for (at, i, j) in self.root_places() {
            let (column, sigma) = (gain.column(j), roots[(j, j)]);
            let change =
                |row| if i == j { column[row] * (1.0 - FLOOR / sigma) } else { loading[(row, i)] * sigma };
            derive(at, &change, column.as_slice());
        }
        let with_e = &gain * roots.transpose();
        for (k, at) in (self.order * n * n..self.places()[0]).enumerate() {
            derive(at, &|row| f64::from(row == self.sensors() + n + k / n), with_e.column(k % n).as_slice());
        }
        noise
    }

    /// d enters y, and through the term −Pₖy each of the channel's states.
    fn offset(&self, parameters: &Vector, lanes: usize) -> Vec<f64> {
        let (m, first) = (self.sensors(), self.places()[2]);
        let mut offset = vec![0.0; (m + self.states()) * lanes];
        for (k, p) in self.frame.channel.p.iter().enumerate() {
            let (top, sign) = if k == 0 { (0, 1.0) } else { (k * m + self.order * self.signals(), -1.0) };
            for (i, j) in (0..m).flat_map(|i| (0..m).map(move |j| (i, j))) {
                let number = &mut offset[(top + i) * lanes..][..lanes];
                number[0] += sign * p[(i, j)] * parameters[first + j];
                if lanes > 1 {
                    number[1 + first + j] = sign * p[(i, j)];
                }
            }
        }
        offset
    }

    fn entries(&self, parameters: &Vector, derivatives: bool) -> Vec<Entry> {
        let (n, m, Channel { p, b, .. }) = (self.signals(), self.sensors(), &self.frame.channel);
        let first = self.order * n;
        let unknown = |(index, a): (usize, &f64)| Entry {
            row: m + index / n,
            column: index % n,
            value: -a,
            lane: derivatives.then_some(1 + index),
        };
        let mut entries: Vec<_> = self.autoregression(parameters).iter().enumerate().map(unknown).collect();
        let mut place = |row: usize, column: usize, block: &Matrix| {
            for (at, &value) in block.iter().enumerate().filter(|(_, value)| **value != 0.0) {
                let (row, column) = (row + at % block.nrows(), column + at / block.nrows());
                entries.push(Entry { row, column, value, lane: None });
            }
        };
        place(m, n, &Matrix::identity(first - n, first - n));
        // y = B₀z + β₁ + d + R₀v, and βₖ(t+1) = βₖ₊₁ + Bₖz + Rₖv − Pₖy.
        place(0, 0, &b[0]);
        for k in 1..p.len() {
            let row = first + k * m;
            place(if k == 1 { 0 } else { row - m }, row - m, &Matrix::identity(m, m));
            place(row, 0, &(&b[k] - &p[k] * &b[0]));
            place(row, first, &-&p[k]);
        }
        entries
    }
}

fn lower_triangle(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)))
}
