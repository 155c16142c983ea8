//! The derivatives of the log-likelihood in the entries of the matrices, by one pass from the last row to the first.
//!
//! The pass is the disturbance smoother's. In the mean of the state at any point, the later rows' log-likelihood
//! has the slope r and the curvature −N. In its covariance it has the slope ½ (r rᵀ − N). Backwards through a
//! sensor with gain k, innovation ν and variance s, and then through a prediction:
//!
//! ```text
//! e = ν/s − kᵀ r     r ← r + h e     ∂R += ½ (e² − d)        ∂h += e x̂ + P g − k
//! g = N k            d = 1/s + kᵀ g  N ← N − h gᵀ − g hᵀ + d h hᵀ
//!
//! ∂W += ½ (r rᵀ − N)    ∂B += r uᵀ    ∂F += r x̂ᵀ − N F P    r ← Fᵀ r    N ← Fᵀ N F
//! ```
//!
//! P is the filter's covariance after that sensor or before that prediction, and x̂ is the smoothed state there.
//! The terms in r and those in N are summed apart, since N settles as the gains do.

use super::forward::Tape;
use super::gains::{Sensor, set_to_diagonal};
use super::linear::{COVARIANCE, INPUT, MEAN, MOTION, Matrices, NOISE, SENSOR_NOISE, SENSORS};
use super::products::{add_multiple, column, dot, entry, is_unchanged, multiply};
use super::record::Record;
use super::sizes::{Size, sized};
use crate::linalg::{Packed, Pair};

/// A change in N of this share in one row no longer moves a slope.
const SETTLED: f64 = 1e-12;

/// An entry whose derivative is wanted.
struct Entry {
    row: usize,
    column: usize,
    /// In F and H, the place in the tape of the state that it multiplies.
    kept: usize,
    slope: f64,
}

/// The entries that are wanted of F, W, H and B. The other matrices come whole.
pub(super) struct Wanted {
    entries: [Vec<Entry>; INPUT + 1],
    pub states: Vec<usize>,
}

impl Wanted {
    /// `places` has the sorted places in each matrix's values, and `n` is the number of states.
    pub fn new(places: &[Vec<usize>], n: usize) -> Self {
        let mut wanted = Self { entries: Default::default(), states: Vec::new() };
        for matrix in [MOTION, NOISE, SENSORS, INPUT] {
            for (row, column) in places[matrix].iter().map(|place| (place % n, place / n)) {
                let (mut kept, state) = (0, if matrix == MOTION { column } else { row });
                if matches!(matrix, MOTION | SENSORS) {
                    kept = wanted.states.iter().position(|&it| it == state).unwrap_or(wanted.states.len());
                    wanted.states.extend((kept == wanted.states.len()).then_some(state));
                }
                if matrix != NOISE || row <= column {
                    wanted.entries[matrix].push(Entry { row, column, kept, slope: 0.0 });
                }
            }
        }
        wanted
    }
}

struct Pass<'a> {
    matrices: &'a Matrices,
    record: &'a Record,
    tape: &'a Tape,
    /// Fᵀ.
    back: Packed,
    entries: [Vec<Entry>; INPUT + 1],
    slopes: Matrices,
}

/// The derivatives in the wanted entries, for the rows that the tape has recorded.
pub(super) fn slopes(matrices: &Matrices, record: &Record, tape: &Tape, wanted: Wanted) -> Matrices {
    let slopes = matrices.each_ref().map(|matrix| Packed::zeros(matrix.rows(), matrix.columns()));
    let (mut back, n) = (slopes[MOTION].clone(), matrices[MOTION].rows());
    back.set_transposed(&matrices[MOTION]);
    let mut pass = Pass { matrices, record, tape, back, entries: wanted.entries, slopes };
    sized!(n, sum_means(&mut pass));
    sized!(n, sum_curvatures(&mut pass));
    let Pass { entries, mut slopes, .. } = pass;
    for (i, j) in (0..n * n).map(|place| (place % n, place / n)) {
        slopes[COVARIANCE][(i, j)] += 0.5 * slopes[MEAN][(i, 0)] * slopes[MEAN][(j, 0)];
    }
    for (matrix, entries) in entries.iter().enumerate() {
        for &Entry { row, column, slope, .. } in entries {
            slopes[matrix][(row, column)] = slope;
            if matrix == NOISE {
                slopes[matrix][(column, row)] = slope;
            }
        }
    }
    slopes
}

impl<'a> Pass<'a> {
    #[inline(always)]
    fn gain(&self, height: usize, run: usize, sensor: usize) -> (&'a [Pair], f64) {
        let place = run * self.record.sensors + sensor;
        (column(&self.tape.gains, height, place), self.tape.weights[place])
    }

    /// A kept column of P, after so many `runs`.
    #[inline(always)]
    fn covariance(&self, height: usize, runs: usize, kept: usize) -> &'a [Pair] {
        column(&self.tape.columns, height, runs * self.tape.states.len() + kept)
    }

    #[inline(always)]
    fn add_to_sensor_noise(&mut self, t: usize, sensor: usize, slope: f64) {
        let sums = &mut self.slopes[SENSOR_NOISE].pairs_mut()[sensor].0;
        match self.record.own_variance(t, sensor) {
            None => sums[0] += slope,
            Some(own) => sums[1] += slope * own,
        }
    }

    /// Adds `times` P g − k to the slopes in a sensor's h.
    #[inline(never)]
    fn add_to_sensor(&mut self, run: usize, j: usize, times: f64, g: &[Pair]) {
        // The entries are sorted by their sensor.
        let [from, to] = [j, j + 1].map(|j| self.entries[SENSORS].partition_point(|entry| entry.column < j));
        for index in from..to {
            let (Entry { row, kept, .. }, height) = (&self.entries[SENSORS][index], g.len());
            let mut slope =
                dot(self.covariance(height, run + 1, *kept), g) - entry(self.gain(height, run, j).0, *row);
            // The tape has P after the whole row, so what the later sensors took from it is put back.
            for (later, weight) in (j + 1..self.record.sensors).map(|later| self.gain(height, run, later)) {
                if weight != 0.0 {
                    slope += entry(later, *row) * dot(later, g) / weight;
                }
            }
            self.entries[SENSORS][index].slope += times * slope;
        }
    }
}

/// Adds the terms in r.
#[inline(never)]
fn sum_means<S: Size>(pass: &mut Pass) {
    let (record, tape, inputs) = (pass.record, pass.tape, pass.matrices[INPUT].columns());
    let (m, kept) = (record.sensors, tape.states.len());
    let Some(&first) = tape.firsts.first() else { return };
    let (back, mut sensors) =
        (S::motion(&pass.back, &pass.slopes[NOISE]), Sensor::<S>::all(pass.matrices, record));
    let mut r = S::vector(pass.slopes[MEAN].pairs());
    let (mut earlier, height) = (r.clone(), r.as_ref().len());
    let mut smoothed = tape.means[tape.means.len() - kept..].to_vec();
    let (mut run, mut errors) = (tape.firsts.len() - 1, vec![0.0; m]);
    for t in (first..record.rows()).rev() {
        Sensor::seek(&mut sensors, record, t);
        for (j, (sensor, error)) in sensors.iter().zip(&mut errors).enumerate().rev() {
            let (gain, weight) = pass.gain(height, run, j);
            *error = 0.0;
            if weight != 0.0 {
                *error = tape.misses[(t - first) * m + j] - dot(gain, r.as_ref());
                add_multiple(r.as_mut(), *error, sensor.h.as_ref());
                pass.add_to_sensor_noise(t, j, 0.5 * *error * *error);
            }
        }
        S::apply(&back, r.as_ref(), &mut earlier);
        let runs_before = run + usize::from(t > tape.firsts[run]);
        {
            let spilled = S::spilled(&r);
            let (r, u) = (Pair::values(spilled.as_ref()), &record.inputs[t * inputs..]);
            pass.entries[SENSORS].iter_mut().for_each(|it| it.slope += errors[it.column] * smoothed[it.kept]);
            pass.entries[NOISE].iter_mut().for_each(|it| it.slope += 0.5 * r[it.row] * r[it.column]);
            pass.entries[INPUT].iter_mut().for_each(|it| it.slope += r[it.row] * u[it.column]);
            for (c, (state, mean)) in smoothed.iter_mut().zip(&tape.means[(t - first) * kept..]).enumerate() {
                *state = mean + dot(pass.covariance(height, runs_before, c), earlier.as_ref());
            }
            pass.entries[MOTION].iter_mut().for_each(|it| it.slope += r[it.row] * smoothed[it.kept]);
        }
        std::mem::swap(&mut r, &mut earlier);
        run = runs_before.saturating_sub(1);
    }
    add_multiple(pass.slopes[MEAN].pairs_mut(), 1.0, S::spilled(&r).as_ref());
}

/// Adds the terms in N.
#[inline(never)]
fn sum_curvatures<S: Size>(pass: &mut Pass) {
    let (record, tape, matrices, zero) = (pass.record, pass.tape, pass.matrices, &pass.slopes[NOISE]);
    let (motion, mut back) = (S::motion(&matrices[MOTION], zero), S::motion(&pass.back, zero));
    let (mut sensors, mut curvature) = (Sensor::<S>::all(matrices, record), S::square(zero));
    let (mut before, mut g) = (curvature.clone(), S::vector(matrices[MEAN].pairs()));
    let moved_states = if pass.entries[MOTION].is_empty() { 0 } else { tape.states.len() };
    let (mut moved, mut end, height) = (vec![g.clone(); moved_states], record.rows(), g.as_ref().len());
    for (run, &first) in tape.firsts.iter().enumerate().rev() {
        // Once N has settled, one row counts for all that are left of the run but its first.
        let mut rows = 1;
        while end > first {
            let (t, times, is_tested) = (end - 1, rows as f64, end > first + 2 && end.is_multiple_of(4));
            if is_tested {
                before.clone_from(&curvature);
            }
            Sensor::seek(&mut sensors, record, t);
            for (j, sensor) in sensors.iter().enumerate().rev() {
                let (gain, weight) = pass.gain(height, run, j);
                if weight == 0.0 {
                    continue;
                }
                multiply(curvature.as_ref(), gain, g.as_mut());
                let d = weight + dot(gain, g.as_ref());
                pass.add_to_sensor_noise(t, j, -0.5 * times * d);
                if !pass.entries[SENSORS].is_empty() {
                    pass.add_to_sensor(run, j, times, S::spilled(&g).as_ref());
                }
                add_multiple(g.as_mut(), -0.5 * d, sensor.h.as_ref());
                S::subtract_both_ways(&mut curvature, &sensor.h, &sensor.places, &g);
            }
            for (c, moved) in moved.iter_mut().enumerate() {
                S::apply(&motion, pass.covariance(height, run + usize::from(t > first), c), moved);
            }
            {
                let spilled = S::spilled(&curvature);
                let of = |i: usize| column(spilled.as_ref(), height, i);
                pass.entries[NOISE]
                    .iter_mut()
                    .for_each(|it| it.slope -= 0.5 * times * entry(of(it.row), it.column));
                pass.entries[MOTION]
                    .iter_mut()
                    .for_each(|it| it.slope -= times * dot(of(it.row), moved[it.kept].as_ref()));
            }
            S::spread(&mut back, &mut curvature);
            end -= std::mem::replace(&mut rows, 1);
            if is_tested && end > first + 1 {
                set_to_diagonal(g.as_mut(), curvature.as_ref());
                if is_unchanged(curvature.as_ref(), before.as_ref(), SETTLED, g.as_ref()) {
                    rows = end - first - 1;
                }
            }
        }
    }
    add_multiple(pass.slopes[COVARIANCE].pairs_mut(), -0.5, S::spilled(&curvature).as_ref());
}
