//! The origin and the unit of every sensor and signal. In them the learner sees data of about size 1
//! around zero, whatever the caller's offsets and units.

use crate::estimators::deconvolution::Channel;
use crate::estimators::learning::Gauge;
use crate::{Matrix, Vector};

/// A channel blocks a constant signal if it passes less than this share of its overall gain.
/// A mean that was read through less would be mostly noise.
const BLOCKED: f64 = 0.03;

#[derive(Clone)]
pub(super) struct Frame {
    /// The channel between signals and sensors in these units.
    pub channel: Channel,
    pub signal_origins: Vec<f64>,
    pub signal_units: Vec<f64>,
    /// The unit of each channel of v.
    pub noise_units: Vec<f64>,
    /// Turns the constant d in P y = B s + d + R v into the signal's mean: it inverts B(1) as far as can be.
    pub mean_map: Matrix,
    /// Whether the sensors that have a unit so far fix each signal's size and mean.
    pub is_fixed: Vec<bool>,
    /// Whether some constant signal would leave no trace in the data.
    pub hides_a_mean: bool,
    /// The farthest that the first data lay from their origins.
    pub reach: f64,
}

impl Frame {
    pub fn new(channel: &Channel, gauges: &[Gauge]) -> Self {
        let (m, n) = channel.b[0].shape();
        let gain = |j: usize, i: usize| channel.b.iter().fold(0.0, |sum, b| libm::hypot(sum, b[(j, i)]));
        let smallest =
            |sizes: &mut dyn Iterator<Item = f64>| sizes.filter(|size| size.is_normal()).reduce(f64::min);
        // A signal gets the largest size at which it would exceed no sensor's. Where a unit is
        // missing, any will do: nothing of that sensor or signal is reported.
        let spare = smallest(&mut gauges.iter().map(|gauge| gauge.unit)).unwrap_or(1.0);
        let seen: Vec<_> =
            (0..n).map(|i| smallest(&mut (0..m).map(|j| gauges[j].unit / gain(j, i)))).collect();
        let signal_units: Vec<f64> = seen.iter().map(|unit| unit.unwrap_or(spare)).collect();
        let borrowed = |j: usize| (0..n).map(|i| gain(j, i) * signal_units[i]).fold(spare, f64::max);
        let sensor_units: Vec<f64> =
            (0..m).map(|j| if gauges[j].has_unit() { gauges[j].unit } else { borrowed(j) }).collect();
        let noise_gain =
            |j: usize, i: usize| channel.r.iter().fold(0.0, |sum, r| libm::hypot(sum, r[(j, i)]));
        let noise_unit = |i: usize| {
            let gauged = (0..m).filter(|&j| gauges[j].has_unit());
            smallest(&mut gauged.map(|j| sensor_units[j] / noise_gain(j, i))).unwrap_or(sensor_units[i])
        };
        let noise_units: Vec<f64> = (0..m).map(noise_unit).collect();
        let convert = |terms: &[Matrix], units: &[f64]| {
            let entry = |term: &Matrix, j: usize, i: usize| match term[(j, i)] {
                0.0 => 0.0,
                value => value * (units[i] / sensor_units[j]),
            };
            terms.iter().map(|term| Matrix::from_fn(m, units.len(), |j, i| entry(term, j, i))).collect()
        };
        let channel = Channel {
            p: convert(&channel.p, &sensor_units),
            b: convert(&channel.b, &signal_units),
            r: convert(&channel.r, &noise_units),
        };

        // A row of the channel's equation tells the mean only if all the sensors in it have an origin.
        let is_usable =
            |j: usize| (0..m).all(|k| gauges[k].has_unit() || channel.p.iter().all(|p| p[(j, k)] == 0.0));
        let mean_map = constant_inverse(&channel, &is_usable);
        let at_one = |terms: &[Matrix]| terms[1..].iter().fold(terms[0].clone(), |sum, term| sum + term);
        let found = &mean_map * at_one(&channel.b);
        let possible = if (0..m).all(is_usable) {
            found.clone()
        } else {
            constant_inverse(&channel, &|_| true) * at_one(&channel.b)
        };
        let origins = Vector::from_fn(m, |j, _| gauges[j].origin / sensor_units[j]);
        let means = &mean_map * (at_one(&channel.p) * origins);
        Self {
            signal_origins: means.iter().zip(&signal_units).map(|(mean, unit)| mean * unit).collect(),
            is_fixed: (0..n).map(|i| seen[i].is_some() && found[(i, i)] > possible[(i, i)] - 0.01).collect(),
            reach: gauges
                .iter()
                .filter(|gauge| gauge.has_unit())
                .map(|gauge| gauge.reach)
                .fold(1.0, f64::max),
            hides_a_mean: possible.trace() < n as f64 - 0.5,
            channel,
            signal_units,
            noise_units,
            mean_map,
        }
    }
}

/// The constant signal that would hold the sensors at their origins, for sensors that have no unit yet.
pub(super) fn constant_signal(channel: &Channel, gauges: &[Gauge]) -> Vec<f64> {
    if gauges.iter().all(|gauge| gauge.origin == 0.0) {
        return vec![0.0; channel.signals()];
    }
    let with_unit = |gauge: &Gauge| Gauge::new(&[0.0, 1.0]).with_origin(gauge.origin);
    Frame::new(channel, &gauges.iter().map(with_unit).collect::<Vec<_>>()).signal_origins
}

/// The least-squares inverse of the usable rows of B(1), less the directions that the channel blocks.
fn constant_inverse(channel: &Channel, is_usable: &dyn Fn(usize) -> bool) -> Matrix {
    let (m, n) = channel.b[0].shape();
    let passed =
        Matrix::from_fn(
            m,
            n,
            |j, i| if is_usable(j) { channel.b.iter().map(|b| b[(j, i)]).sum() } else { 0.0 },
        );
    // With N = B(1)ᵀB(1), the iteration X ← 2X − X N X doubles the small eigenvalues of X N until they
    // near 1. It is stopped when those above BLOCKED² have passed a half.
    let normal = passed.transpose() * &passed;
    let size = normal.trace().max(1.0);
    let mut inverse = Matrix::identity(n, n) / size;
    let doublings = libm::log2(size / (BLOCKED * BLOCKED)) as usize;
    for _ in 0..doublings.min(64) {
        inverse = &inverse * 2.0 - &inverse * &normal * &inverse;
    }
    // E ← 3E² − 2E³, for E = X N, then drives every eigenvalue to 0 or 1, whichever is nearer.
    for _ in 0..24 {
        let near = &inverse * &normal;
        let once = &near * &inverse;
        inverse = &once * 3.0 - near * &once * 2.0;
    }
    inverse * passed.transpose()
}
