//! A model's matrices for one row, laid out for the kernels.
//!
//! The conditional filter is the Kalman filter of the state [x; u]: with û = M⁻¹v and d = û − u,
//! x = F x + B û − B d + G w and u = û − d. Its gain's upper rows are Wu's K (3.6), the lower L (3.7).

use super::{KalmanModel, Varying};
use crate::estimators::Kind;
use crate::linalg::{self, ANY, Packed, Reflector, Right, Sparse, Start, even};
use crate::{Matrix, Shape};

/// The plain form runs while no variance exceeds this multiple of anything it may be resolved
/// against, which keeps its rounding errors near 1e-11 of the result.
pub(super) const PLAIN_RANGE: f64 = 1e5;

/// A share of a variance below this is rounding: that of a deviation is 1e-12.
pub(super) const NEGLIGIBLE: f64 = 1e-24;

/// With fewer states, skipping zeros saves no time.
const FEWEST_SPARSE: usize = 8;

#[derive(Clone)]
pub(super) struct System {
    pub model: KalmanModel,
    pub shape: Shape,
    /// The states of x and of a measured input, padded to an even number with one that stays zero.
    pub states: usize,
    /// The same without the padding.
    pub true_states: usize,
    pub channels: usize,
    pub transition: Packed,
    /// F and H again, where they are constant, large and mostly zeros.
    pub sparse_transition: Option<Sparse>,
    pub sparse_observation: Option<Sparse>,
    /// Takes the data's `u` or `v` to the state.
    pub input: Packed,
    /// G Q Gᵀ, and a triangular root of it.
    pub process: Packed,
    pub process_root: Packed,
    pub observation: Packed,
    observation_transposed: Packed,
    /// R, and a triangular root of it.
    pub sensor: Packed,
    pub sensor_root: Packed,
    /// For each state, the variance above which its rounding would show against R.
    pub sensor_ceiling: Vec<f64>,
    /// Whether some combination of the sensors is exact in some row.
    pub has_exact_sensor: bool,
    /// Whether F, G, Q or the noise that an input brings varies with the row.
    pub dynamics_vary: bool,
    pub sensors_vary: bool,
    pub varies: bool,
}

impl System {
    pub fn new(model: &KalmanModel) -> Self {
        let shape = model.shape();
        let (n, m) = (even(shape.x + shape.v), shape.y);
        let input_noise_varies = model
            .input_sensor
            .as_ref()
            .is_some_and(|sensor| [&model.b, &sensor.m, &sensor.ru].into_iter().any(Varying::varies));
        let mut system = Self {
            states: n,
            true_states: shape.x + shape.v,
            channels: m,
            sparse_transition: None,
            sparse_observation: None,
            transition: Packed::zeros(n, n),
            input: Packed::zeros(n, shape.u + shape.v),
            process: Packed::default(),
            process_root: Packed::default(),
            observation: Packed::zeros(m, n),
            observation_transposed: Packed::zeros(n, m),
            sensor: Packed::zeros(m, m),
            sensor_root: Packed::default(),
            sensor_ceiling: vec![0.0; n],
            has_exact_sensor: model.r.all().iter().any(|r| linalg::root(r).ncols() < m),
            dynamics_vary: input_noise_varies
                || [&model.f, &model.g, &model.q].into_iter().any(Varying::varies),
            sensors_vary: model.h.varies() || model.r.varies(),
            varies: model.lists().next().is_some(),
            model: model.clone(),
            shape,
        };
        system.load_dynamics(0, true);
        system.load_sensors(0, true);
        let sparse = |field: &Varying, packed, rows| {
            (n >= FEWEST_SPARSE && !field.varies()).then(|| Sparse::of(packed, rows)).flatten()
        };
        system.sparse_transition = sparse(&model.f, &system.transition, n);
        system.sparse_observation = sparse(&model.h, &system.observation, m);
        system
    }

    /// Moves to the step into `row`.
    #[inline(always)]
    pub fn seek(&mut self, row: usize) {
        if self.varies {
            self.load_dynamics(row, false);
            self.load_sensors(row, false);
        }
    }

    #[inline(never)]
    fn load_dynamics(&mut self, row: usize, is_first: bool) {
        let (model, n) = (&self.model, self.states);
        self.transition.load(model.f.at(row));
        let b = model.b.at(row);
        let mut input_noise = None;
        match &model.input_sensor {
            None => self.input.load(b),
            Some(sensor) => {
                let mut stacked = b.clone().resize_vertically(n, 0.0);
                (0..b.ncols()).for_each(|i| stacked[(b.nrows() + i, i)] = 1.0);
                self.input.load(&(stacked * sensor.m_inverse.at(row)));
                input_noise = Some(self.input.times(&packed_root(sensor.ru.at(row))));
            }
        }
        if is_first || model.g.varies() || model.q.varies() || input_noise.is_some() {
            let g = model.g.at(row);
            let noise = Packed::padded(g, n, g.ncols()).times(&packed_root(model.q.at(row)));
            let both = side_by_side(&noise, &input_noise.unwrap_or_else(|| Packed::zeros(n, 0)));
            self.process_root = triangular(both);
            self.process = self.process_root.gram();
        }
    }

    #[inline(never)]
    fn load_sensors(&mut self, row: usize, is_first: bool) {
        let (h, r) = (self.model.h.at(row), self.model.r.at(row));
        if !is_first && !self.sensors_vary {
            return;
        }
        self.observation.load(h);
        for (j, row) in h.row_iter().enumerate() {
            self.observation_transposed
                .column_mut(j)
                .iter_mut()
                .zip(&row)
                .for_each(|(entry, &value)| *entry = value);
        }
        if is_first || self.model.r.varies() {
            self.sensor.load(r);
            self.sensor_root = triangular(packed_root(r));
        }
        // The least share of a sensor's noise that the sensors before it do not explain.
        let own_share = match self.sensor_root.columns() == self.channels {
            true => {
                (0..self.channels).map(|j| self.sensor_root[(j, j)].powi(2) / r[(j, j)]).fold(1.0, f64::min)
            }
            false => 0.0,
        };
        for (i, ceiling) in self.sensor_ceiling.iter_mut().enumerate() {
            let seen = (0..self.channels).map(|j| (j, self.observation[(j, i)])).filter(|&(_, h)| h != 0.0);
            let ceilings = seen.map(|(j, h)| PLAIN_RANGE * own_share * r[(j, j)] / (h * h));
            *ceiling = ceilings.fold(f64::INFINITY, f64::min);
        }
    }

    /// Sets `out` to `start ± H · columns`. With many states, dot products fill the lanes better.
    #[inline(always)]
    pub fn observe<const N: usize, const M: usize>(&self, start: Start, columns: &Packed, out: &mut Packed) {
        if N == ANY {
            out.assign_any(start, &self.observation, Right::Plain(columns));
        } else {
            out.assign_dots::<N, M>(start, &self.observation_transposed, columns);
        }
    }

    /// A root of P0 with a column for every state.
    pub fn initial_root(&self) -> Packed {
        Packed::padded(&linalg::root(&self.model.p0), self.states, self.states)
    }
}

fn packed_root(covariance: &Matrix) -> Packed {
    Packed::from(&linalg::root(covariance))
}

/// A root of the sum of the two covariances that `left` and `right` are roots of.
pub(super) fn side_by_side(left: &Packed, right: &Packed) -> Packed {
    let mut both = Packed::zeros(left.rows(), left.columns() + right.columns());
    both.copy_block((0, 0), left, (0, 0));
    both.copy_block((0, left.columns()), right, (0, 0));
    both
}

/// A lower triangular root of the same covariance, with no more columns than rows.
pub(super) fn triangular(mut root: Packed) -> Packed {
    let rows = root.rows();
    let rank = Reflector::default().triangularise(&mut root, rows, |_| 0.0);
    root.truncate(rank);
    root
}
