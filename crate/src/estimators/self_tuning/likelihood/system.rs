//! The unknown parameters, and the state-space system that they make with the known channel.
//!
//! The signal is A(q⁻¹)s = e(t) + M₁e(t−1) + …, the form of C(q⁻¹)ξ that data can identify. Both
//! it and the channel are in observer form, so one step is a single linear map
//! `[y(t); state(t+1)] = M state(t) + noise`, whose state begins with s(t).

use crate::estimators::deconvolution::Channel;
use crate::{Matrix, Vector};

/// No learned deviation falls below this share of its channel's scale.
const FLOOR: f64 = 1e-4;

/// The typical sizes of the signal's and the sensors' noises. They make the prior ignore units.
#[derive(Clone)]
pub(super) struct Scales {
    pub signal: Vec<f64>,
    pub sensor: Vec<f64>,
}

/// A system and its derivatives. Each number is `lanes` long: its value, then its derivative by
/// each parameter. A system of one lane has values only.
#[derive(Clone)]
pub(super) struct System {
    pub lanes: usize,
    pub channels: usize,
    pub states: usize,
    entries: Vec<Entry>,
    /// The covariance of the noise, row by row.
    pub noise: Vec<f64>,
}

/// An entry of M that is not zero.
#[derive(Clone)]
struct Entry {
    row: usize,
    column: usize,
    value: f64,
    /// The lane of the parameter whose negative this entry is.
    lane: Option<usize>,
}

impl System {
    /// `output = M input`, for matrices of `width` columns.
    pub fn apply(&self, input: &[f64], width: usize, output: &mut [f64]) {
        let length = width * self.lanes;
        output.fill(0.0);
        for entry in &self.entries {
            let from = &input[entry.column * length..][..length];
            let to = &mut output[entry.row * length..][..length];
            to.iter_mut().zip(from).for_each(|(to, from)| *to += entry.value * from);
            if let Some(lane) = entry.lane {
                (0..length).step_by(self.lanes).for_each(|at| to[at + lane] -= from[at]);
            }
        }
    }
}

/// Lays out the parameters: A₁ … Aₚ and M₁ … Mₚ₋₁ row by row, then the roots of cov e and cov v.
/// A root is U·diag(σ), with U unit lower triangular; its parameters are U and log σ, row by row.
pub(super) struct Structure {
    pub channel: Channel,
    pub order: usize,
    pub scales: Scales,
}

impl Structure {
    pub fn signals(&self) -> usize {
        self.channel.signals()
    }

    pub fn states(&self) -> usize {
        self.order * self.signals() + self.channel.sensors() * (self.channel.p.len() - 1)
    }

    /// Where the parameters of the two roots begin.
    fn roots(&self) -> (usize, usize) {
        let n = self.signals();
        let first = (2 * self.order - 1) * n * n;
        (first, first + n * (n + 1) / 2)
    }

    /// A guess with A = (1 − pole·q⁻¹)I, and noises of the given shares of their scales.
    pub fn guess(&self, pole: f64, signal_share: f64, sensor_share: f64) -> Vector {
        self.fill(
            |block, i, j| if block == 0 && i == j { -pole } else { 0.0 },
            |is_signal, scales, i, j| match i == j {
                true => libm::log(scales[i] * if is_signal { signal_share } else { sensor_share }),
                false => 0.0,
            },
        )
    }

    /// The deviations of a weak prior, which settles whatever the data leave open.
    pub fn spread(&self) -> Vector {
        let signal = &self.scales.signal;
        self.fill(
            |block, i, j| match (block < self.order, i == j) {
                (true, true) => 2.0 / (2 + block) as f64,
                (true, false) => 0.6 * signal[i] / signal[j] / (1 + block) as f64,
                (false, _) => 0.4 * signal[i] / signal[j],
            },
            |is_signal, scales, i, j| match (i == j, is_signal) {
                (true, _) => 1.0,
                (false, true) => scales[i] / scales[j],
                // Sensors seldom share much of their noise.
                (false, false) => 0.4 * scales[i] / scales[j],
            },
        )
    }

    fn fill(
        &self,
        coefficient: impl Fn(usize, usize, usize) -> f64,
        root: impl Fn(bool, &[f64], usize, usize) -> f64,
    ) -> Vector {
        let n = self.signals();
        let mut values: Vec<f64> =
            (0..self.roots().0).map(|k| coefficient(k / (n * n), k / n % n, k % n)).collect();
        for (is_signal, scales) in [(true, &self.scales.signal), (false, &self.scales.sensor)] {
            for i in 0..scales.len() {
                values.extend((0..=i).map(|j| root(is_signal, scales, i, j)));
            }
        }
        Vector::from_vec(values)
    }

    /// The entries of A₁ … Aₚ.
    pub fn autoregression<'a>(&self, parameters: &'a Vector) -> &'a [f64] {
        &parameters.as_slice()[..self.order * self.signals().pow(2)]
    }

    /// [I; M₁; …] times the root of cov e: how unit noise enters the signal's states.
    pub fn signal_root(&self, parameters: &Vector) -> Matrix {
        let n = self.signals();
        let moving = &parameters.as_slice()[self.order * n * n..];
        let stacked = Matrix::from_fn(self.order * n, n, |i, j| match i.checked_sub(n) {
            None => f64::from(i == j),
            Some(row) => moving[row * n + j],
        });
        stacked * root(&parameters.as_slice()[self.roots().0..], &self.scales.signal)
    }

    pub fn sensor_root(&self, parameters: &Vector) -> Matrix {
        root(&parameters.as_slice()[self.roots().1..], &self.scales.sensor)
    }

    fn noise(&self, parameters: &Vector) -> Matrix {
        let (n, m, Channel { p, r, .. }) = (self.signals(), self.channel.sensors(), &self.channel);
        let (signal, sensor) = (self.signal_root(parameters), self.sensor_root(parameters));
        let mut gain = Matrix::zeros(m + self.states(), n + m);
        gain.view_mut((m, 0), signal.shape()).copy_from(&signal);
        gain.view_mut((0, n), (m, m)).copy_from(&(&r[0] * &sensor));
        for k in 1..p.len() {
            gain.view_mut((k * m + signal.nrows(), n), (m, m))
                .copy_from(&((&r[k] - &p[k] * &r[0]) * &sensor));
        }
        &gain * gain.transpose()
    }

    /// The system at these parameters, with its derivatives if asked.
    pub fn system(&self, parameters: &Vector, derivatives: bool) -> System {
        let lanes = if derivatives { 1 + parameters.len() } else { 1 };
        let mut layers = vec![self.noise(parameters)];
        // The noise is a smooth function that does not involve the data, so differences are safe.
        for (index, spread) in self.spread().iter().enumerate().take(lanes - 1) {
            let at = |sign: f64| {
                let mut moved = parameters.clone();
                moved[index] += sign * 1e-5 * spread;
                self.noise(&moved)
            };
            layers.push((at(1.0) - at(-1.0)) / (2e-5 * spread));
        }
        let noise = (0..layers[0].len()).flat_map(|at| layers.iter().map(move |layer| layer[at])).collect();
        let entries = self.entries(parameters, derivatives);
        System { lanes, channels: self.channel.sensors(), states: self.states(), entries, noise }
    }

    fn entries(&self, parameters: &Vector, derivatives: bool) -> Vec<Entry> {
        let (n, m, Channel { p, b, .. }) = (self.signals(), self.channel.sensors(), &self.channel);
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
        // y = B₀s + β₁ + R₀v, and βₖ(t+1) = βₖ₊₁ + Bₖs + Rₖv − Pₖy.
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

fn root(parameters: &[f64], scales: &[f64]) -> Matrix {
    let at = |i: usize, j: usize| parameters[i * (i + 1) / 2 + j];
    Matrix::from_fn(scales.len(), scales.len(), |i, j| match i < j {
        true => 0.0,
        false => (FLOOR * scales[j] + libm::exp(at(j, j))) * if i == j { 1.0 } else { at(i, j) },
    })
}
