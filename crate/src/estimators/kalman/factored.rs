//! The covariance recursion on a square root, by orthogonal transformations alone.
//!
//! With x = x̂ + L z and z ~ N(0, I), each row of an array below writes one quantity in terms of
//! independent unit noises, one a column. Reflecting the columns changes the noises, not the
//! quantities. Nothing is inverted or subtracted, so singular and ill-conditioned models are safe.
//!
//! ```text
//! predict   x⁻    [ F L   G√Q ]  →  [ L⁻  0 ]     correct   y    [ √R  H L⁻ ]  →  [ √S  0 ]
//!           z₋₁   [  I     0  ]     [ C⁻  D ]               x    [ 0    L⁻  ]     [ K̄   L ]
//!                                                           z₋₁  [ 0    C⁻  ]     [ Ā   C ]
//! ```
//!
//! The rows of z₋₁ are kept only for a smoother. They give z₋₁ = A e + C z + D r, in which r is
//! independent of all later data.

use super::gains::{Gains, Measured, has};
use super::link::Map;
use super::system::{NEGLIGIBLE, System};
use crate::linalg::{Packed, Reflector, Right, Start, even};

#[derive(Clone)]
pub(super) struct Factored {
    /// L.
    pub root: Packed,
    pub previous_root: Packed,
    /// L⁻.
    pub predicted_root: Packed,
    /// Each state's predicted variance, and the part of it that the states before it leave.
    pub predicted: Vec<(f64, f64)>,
    pub previous_predicted: Vec<(f64, f64)>,
    /// A.
    pub backward_gain: Packed,
    predict_array: Packed,
    correct_array: Packed,
    /// H L⁻.
    seen: Packed,
    noise: Packed,
    /// The columns of the correction's array that the measurements took.
    taken: usize,
    reflector: Reflector,
    is_smoothing: bool,
}

impl Factored {
    pub fn new(system: &System, is_smoothing: bool) -> Self {
        let (n, m) = (system.states, system.channels);
        let rows = if is_smoothing { 2 * n } else { n };
        Self {
            root: system.initial_root(),
            previous_root: Packed::zeros(n, n),
            predicted_root: Packed::zeros(n, n),
            predicted: vec![(0.0, 0.0); n],
            previous_predicted: vec![(0.0, 0.0); n],
            backward_gain: Packed::zeros(n, m),
            predict_array: Packed::zeros(rows, 0),
            correct_array: Packed::zeros(even(m) + rows, 0),
            seen: Packed::zeros(m, n),
            noise: Packed::zeros(m, 0),
            taken: 0,
            reflector: Reflector::default(),
            is_smoothing,
        }
    }

    /// One row. `gains.covariance` must be L Lᵀ.
    pub fn step(&mut self, system: &System, measured: Measured, gains: &mut Gains) {
        std::mem::swap(&mut self.root, &mut self.previous_root);
        std::mem::swap(&mut self.predicted, &mut self.previous_predicted);
        self.predict(system, &gains.covariance);
        self.correct(system, measured, gains);
        gains.covariance.assign_any(Start::Zero, &self.root, Right::Symmetric(&self.root));
    }

    fn predict(&mut self, system: &System, covariance: &Packed) {
        let (n, array) = (system.states, &mut self.predict_array);
        array.reset(n + system.process_root.columns());
        array.assign_any(Start::Zero, &system.transition, Right::Plain(&self.previous_root));
        array.copy_block((0, n), &system.process_root, (0, 0));
        if self.is_smoothing {
            (0..n).for_each(|i| array[(n + i, i)] = 1.0);
        }
        let mut rank = 0;
        for i in 0..n {
            let floor = rounding_floor(system, &system.transition, i, |k| covariance[(k, k)]);
            let is_new = self.reflector.gather(array, i, rank, floor);
            let own = if is_new { array[(i, rank)].powi(2) } else { 0.0 };
            rank += usize::from(is_new);
            self.predicted[i] = (array.row_norm_squared(i), own);
        }
        self.predicted_root.copy_block((0, 0), array, (0, 0));
    }

    fn correct(&mut self, system: &System, measured: Measured, gains: &mut Gains) {
        let (n, m, top) = (system.states, system.channels, even(system.channels));
        self.seen.assign_any(Start::Zero, &system.observation, Right::Plain(&self.predicted_root));
        gains.innovation_covariance.assign_any(
            Start::AddTo(&system.sensor),
            &self.seen,
            Right::Transposed(&self.seen),
        );

        let (noises, noisy) = self.measured_noise(system, measured);
        let array = &mut self.correct_array;
        array.reset(noises + n);
        array.copy_block((0, 0), &self.noise, (0, 0));
        array.copy_block((0, noises), &self.seen, (0, 0));
        array.copy_block((top, noises), &self.predict_array, (0, 0));

        self.taken = 0;
        for j in 0..m {
            let floor = match has(noisy, j) {
                true => 0.0,
                false => rounding_floor(system, &system.observation, j, |k| self.predicted[k].0),
            };
            let is_used = has(measured, j) && self.reflector.gather(array, j, self.taken, floor);
            let scale = if is_used { 1.0 / array[(j, self.taken)] } else { 0.0 };
            gains.weight[(j, 0)] = scale * scale;
            let backward = self.is_smoothing.then_some((&mut self.backward_gain, top + n));
            for (packed, offset) in
                [(&mut gains.coupling, 0), (&mut gains.gain, top)].into_iter().chain(backward)
            {
                for (i, entry) in packed.column_mut(j).iter_mut().enumerate() {
                    *entry = if is_used { scale * array[(offset + i, self.taken)] } else { 0.0 };
                }
            }
            self.taken += usize::from(is_used);
        }

        self.root.reset(n);
        self.root.copy_block((0, 0), array, (top, self.taken));
        if system.has_exact_sensor {
            for i in 0..n {
                if self.root.row_norm_squared(i) < NEGLIGIBLE * self.predicted[i].0 {
                    (0..n).for_each(|j| self.root[(i, j)] = 0.0);
                }
            }
        }
    }

    /// Sets `noise` to a triangular root of the measured channels' part of R. Gives its rank, and
    /// the channels that have noise of their own.
    fn measured_noise(&mut self, system: &System, measured: Measured) -> (usize, Measured) {
        self.noise.reset(system.sensor_root.columns());
        self.noise.copy_block((0, 0), &system.sensor_root, (0, 0));
        let (mut rank, mut noisy) = (0, 0);
        for j in (0..system.channels).filter(|&j| has(measured, j)) {
            if self.reflector.gather(&mut self.noise, j, rank, NEGLIGIBLE * system.sensor[(j, j)]) {
                rank += 1;
                noisy |= 1 << j;
            }
        }
        self.noise.truncate(rank);
        (rank, noisy)
    }

    /// C and D of the last step.
    pub fn backward_map(&self, system: &System) -> Map {
        let n = system.states;
        let (mut matrix, mut noise) = (Packed::zeros(n, n), Packed::zeros(n, system.process_root.columns()));
        matrix.copy_block((0, 0), &self.correct_array, (even(system.channels) + n, self.taken));
        noise.copy_block((0, 0), &self.predict_array, (n, n));
        Map { matrix, noise }
    }
}

/// The variance below which row `i` of `matrix` times the state is mere rounding. That matters only
/// beside an exact sensor, which would take the rounding for information.
fn rounding_floor(system: &System, matrix: &Packed, i: usize, variance: impl Fn(usize) -> f64) -> f64 {
    if !system.has_exact_sensor {
        return 0.0;
    }
    let floor: f64 = (0..system.states).map(|k| NEGLIGIBLE * matrix[(i, k)].powi(2) * variance(k)).sum();
    // An overflow must stay visible, not be cleared as negligible.
    if floor.is_finite() { floor } else { 0.0 }
}
