//! A model's matrices for one row, laid out for the kernels.
//!
//! The conditional filter is the Kalman filter of the state [x; u]: with û = M⁻¹v and d = û − u,
//! x = F x + B û − B d + G w and u = û − d. Its gain's upper rows are Wu's K (3.6), the lower L (3.7).

use super::fast::{Kernels, sensor_ceilings};
use super::{KalmanModel, Varying};
use crate::estimators::Kind;
use crate::gaussian::{Belief, Clock, Motion, Sensor, Spread, Transition, set_deviations};
use crate::linalg::{self, Cholesky, Packed, Reflector, Sparse, even};
use crate::{Data, Matrix, Shape, StepMatrices};

/// With fewer states, skipping zeros saves no time.
const FEWEST_SPARSE: usize = 10;

/// Which halves of the model something touches.
#[derive(Clone, Copy, Default)]
pub(crate) struct Parts {
    /// F, G, Q, or the noise that an input brings.
    pub dynamics: bool,
    /// H or R.
    pub sensors: bool,
}

persist!(Parts: dynamics, sensors);

/// What the last row brought to the model. It tells whether the next row's matrices are the same.
#[derive(Clone, Default)]
struct LastRow {
    time: f64,
    interval: f64,
    /// NaN where R's own deviation stands.
    sd: Vec<f64>,
    /// The parts that differed from the model's for that row alone.
    replaced: Parts,
    /// Whether a sample has ever replaced F, or H: their patterns of zeros then count no more.
    is_dense: Parts,
}

persist!(LastRow: time, interval, sd, replaced, is_dense);

#[derive(Clone, Default)]
pub(crate) struct Matrices {
    pub transition: Packed,
    /// Takes the data's `u` or `v` to the state.
    pub input: Packed,
    /// G Q Gᵀ, and a triangular root of it. Plain rows need no root, so it may wait to be asked for.
    pub process: Packed,
    process_root: Packed,
    lacks_root: bool,
    pub observation: Packed,
    pub observation_transposed: Packed,
    /// R, and a triangular root of it.
    pub sensor: Packed,
    pub sensor_root: Packed,
}

#[derive(Clone)]
pub(crate) struct System {
    pub model: KalmanModel,
    pub shape: Shape,
    /// The states of x and of a measured input, padded to an even number with one that stays zero.
    pub states: usize,
    /// The same without the padding.
    pub true_states: usize,
    pub channels: usize,
    pub now: Matrices,
    kernels: Option<&'static Kernels>,
    /// F and H again, where they are constant, large and mostly zeros.
    pub sparse_transition: Option<Sparse>,
    pub sparse_observation: Option<Sparse>,
    /// For each state, the largest variance that the plain form may run at beside these sensors.
    pub sensor_ceiling: Vec<f64>,
    /// Whether some combination of the sensors is exact in some row.
    pub has_exact_sensor: bool,
    /// What the next row takes in place of the model's own matrices.
    pub replacements: StepMatrices,
    /// The parts of the model that are lists, and whether any is.
    lists: Parts,
    pub has_lists: bool,
    /// Whether the process noise is Q itself, as G is the identity and no input brings any.
    has_bare_noise: bool,
    last: LastRow,
    /// Whether `now` is the model's own, whatever the row, and whether it has to be loaded anew.
    is_unaltered: bool,
    is_stale: bool,
    /// Room to work in.
    sampler: Transition,
    cholesky: Cholesky,
    reflector: Reflector,
    scratch: [Packed; 3],
}

impl crate::persist::Persist for System {
    fn save(&self, words: &mut Vec<u64>) {
        self.last.save(words);
        self.has_exact_sensor.save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        (self.is_unaltered, self.is_stale) = (false, true);
        self.last.load(words)?;
        self.has_exact_sensor.load(words)
    }
}

impl System {
    pub fn new(model: &KalmanModel) -> Self {
        let shape = model.shape();
        let (n, m) = (even(shape.x + shape.v), shape.y);
        let input_noise_varies = model
            .input_sensor
            .as_ref()
            .is_some_and(|sensor| [&model.b, &sensor.m, &sensor.ru].into_iter().any(Varying::varies));
        let has_lists = model.lists().next().is_some();
        let mut system = Self {
            states: n,
            true_states: shape.x + shape.v,
            channels: m,
            now: Matrices {
                transition: Packed::zeros(n, n),
                input: Packed::zeros(n, shape.u + shape.v),
                observation: Packed::zeros(m, n),
                observation_transposed: Packed::zeros(n, m),
                process: Packed::zeros(n, n),
                sensor: Packed::zeros(m, m),
                ..Matrices::default()
            },
            kernels: Kernels::of(shape.x + shape.v, m),
            sparse_transition: None,
            sparse_observation: None,
            sensor_ceiling: vec![0.0; n],
            has_exact_sensor: model.r.varies() && model.r.all().iter().any(|r| linalg::root(r).ncols() < m),
            replacements: StepMatrices::default(),
            lists: Parts {
                dynamics: input_noise_varies
                    || [&model.f, &model.g, &model.q].into_iter().any(Varying::varies),
                sensors: model.h.varies() || model.r.varies(),
            },
            has_lists,
            has_bare_noise: shape.v == 0
                && matches!(&model.g, Varying::Constant(g) if *g == Matrix::identity(shape.x, shape.x)),
            last: LastRow { sd: vec![f64::NAN; m], ..LastRow::default() },
            is_unaltered: !has_lists
                && model.clock == Clock::Steps
                && model.composition.regressors.is_empty(),
            is_stale: false,
            sampler: Transition::default(),
            cholesky: Cholesky::default(),
            reflector: Reflector::default(),
            scratch: Default::default(),
            model: model.clone(),
            shape,
        };
        system.load_dynamics(0, true);
        system.load_sensors(0, true);
        if n >= FEWEST_SPARSE {
            let is_constant = !model.f.varies() && model.clock == Clock::Steps;
            system.sparse_transition = is_constant.then(|| Sparse::of(&system.now.transition, n)).flatten();
            system.sparse_observation =
                (!model.h.varies()).then(|| Sparse::of(&system.now.observation, m)).flatten();
        }
        system
    }

    /// Those for this size, if it has any. The page's partial modules must be small, and have none.
    #[inline(always)]
    pub fn kernels(&self) -> Option<&'static Kernels> {
        self.kernels.filter(|_| crate::kinds::COMPLETE)
    }

    pub fn motion(&mut self) -> Motion<'_> {
        let now = &mut self.now;
        if std::mem::take(&mut now.lacks_root) {
            self.cholesky.root(&now.process, &mut now.process_root);
            self.reflector.compact(&mut now.process_root);
        }
        Motion { transition: &now.transition, noise_root: &now.process_root }
    }

    pub fn sensor(&self) -> Sensor<'_> {
        Sensor {
            observation: &self.now.observation,
            noise_root: &self.now.sensor_root,
            noise: &self.now.sensor,
        }
    }

    /// The belief before row 0.
    pub fn start(&self, is_smoothing: bool) -> Belief {
        let (covariance, diffuse) = self.model.start_spread();
        let spread = Spread::new(&covariance, &diffuse, self.states);
        Belief::new(self.model.x0.as_slice(), spread, self.channels, is_smoothing)
    }

    /// Whether the loaded matrices serve every row of this data.
    #[inline(always)]
    pub fn is_constant(&self, data: &Data) -> bool {
        self.is_unaltered && data.sd.is_empty()
    }

    /// Makes `matrices` stand in for the model's in the next row.
    pub fn replace(&mut self, matrices: StepMatrices) {
        (self.replacements, self.is_unaltered) = (matrices, false);
    }

    /// Moves to the step into `row`, which is row `t` of the data. Gives the parts that differ from
    /// those of the row that was loaded.
    #[inline(always)]
    pub fn seek(&mut self, row: usize, data: &Data, t: usize) -> Parts {
        if self.is_constant(data) {
            return Parts::default();
        }
        let mut interval = 0.0;
        if self.model.clock == Clock::Continuous {
            let before = if t > 0 {
                data.time[t - 1]
            } else if row > 0 {
                self.last.time
            } else {
                data.time[t]
            };
            (interval, self.last.time) = (data.time[t] - before, data.time[t]);
        }
        if !self.model.composition.regressors.is_empty() {
            self.regress_on(&data.u, t);
        }
        self.load(row, interval, &|channel| data.sd.get(channel).map_or(f64::NAN, |sd| sd[t]))
    }

    /// Makes row `t` of `inputs` the regressors of the next step that is loaded.
    #[inline(never)]
    pub fn regress_on(&mut self, inputs: &[Vec<f64>], t: usize) {
        let mut h = self.model.h.at(0).clone();
        self.model.composition.regressors.iter().zip(inputs).for_each(|(&i, input)| h[(0, i)] = input[t]);
        self.replacements.h = Some(h);
    }

    /// Loads the step into `row`, for that `interval` of time and those standard deviations.
    #[inline(never)]
    pub fn load(&mut self, row: usize, interval: f64, sd: &dyn Fn(usize) -> f64) -> Parts {
        let (last, given) = (&mut self.last, &self.replacements);
        let brings_noise = given.g.is_some() || given.q.is_some() || (given.b.is_some() && self.shape.v > 0);
        let replaced = Parts {
            dynamics: given.f.is_some() || brings_noise,
            sensors: given.h.is_some() || given.r.is_some(),
        };
        let has_new_interval = self.model.clock == Clock::Continuous && interval != last.interval;
        let mut new = Parts {
            dynamics: replaced.dynamics || last.replaced.dynamics,
            sensors: replaced.sensors || last.replaced.sensors,
        };
        for (channel, known) in last.sd.iter_mut().enumerate() {
            let before = std::mem::replace(known, sd(channel));
            new.sensors |= before != *known && !(before.is_nan() && known.is_nan());
        }
        (last.interval, last.replaced) = (interval, replaced);
        last.is_dense.dynamics |= given.f.is_some();
        last.is_dense.sensors |= given.h.is_some();
        self.sparse_transition.take_if(|_| last.is_dense.dynamics);
        self.sparse_observation.take_if(|_| last.is_dense.sensors);

        // B alone changes no gain, so it counts as no new dynamics. It is still put back in the next row.
        let was_stale = std::mem::replace(&mut self.is_stale, given.b.is_some());
        let has_new_matrices =
            new.dynamics || self.lists.dynamics || self.model.b.varies() || was_stale || self.is_stale;
        if has_new_matrices {
            let has_new_noise = self.model.g.varies() || self.model.q.varies() || self.shape.v > 0;
            self.load_dynamics(row, new.dynamics || has_new_noise || was_stale);
        } else if has_new_interval {
            self.sample_interval();
        }
        new.dynamics |= has_new_interval;
        if new.sensors || self.lists.sensors || was_stale {
            self.load_sensors(row, new.sensors || self.model.r.varies() || was_stale);
        }
        if replaced.dynamics || replaced.sensors || self.is_stale {
            self.replacements = StepMatrices::default();
        }
        let is_altered = replaced.dynamics
            || replaced.sensors
            || self.is_stale
            || self.last.sd.iter().any(|sd| !sd.is_nan());
        self.is_unaltered = !is_altered && !self.has_lists && self.model.clock == Clock::Steps;
        Parts { dynamics: new.dynamics || self.lists.dynamics, sensors: new.sensors || self.lists.sensors }
    }

    /// Adds independent noise of these `deviations` to the step that is loaded.
    pub fn widen(&mut self, deviations: &[f64]) {
        self.motion();
        let root = &mut self.now.process_root;
        let first = root.columns();
        root.set_columns(first + deviations.len());
        deviations.iter().enumerate().for_each(|(i, &deviation)| root[(i, first + i)] = deviation);
        self.reflector.compact(root);
        self.now.process.set_gram(root);
        (self.last.replaced.dynamics, self.is_unaltered) = (true, false);
    }

    fn load_dynamics(&mut self, row: usize, has_new_noise: bool) {
        let (model, given, now, n) = (&self.model, &self.replacements, &mut self.now, self.states);
        let [gain, covariance, root] = &mut self.scratch;
        let [f, b, g, q] =
            [(&given.f, &model.f), (&given.b, &model.b), (&given.g, &model.g), (&given.q, &model.q)]
                .map(|(given, own)| given.as_ref().unwrap_or_else(|| own.at(row)));
        now.transition.load(f);
        match &model.input_sensor {
            None => now.input.load(b),
            Some(sensor) => {
                gain.set_padded(b, n);
                (0..b.ncols()).for_each(|i| gain[(b.nrows() + i, i)] = 1.0);
                covariance.set_padded(sensor.m_inverse.at(row), b.ncols());
                now.input.set_product(gain, covariance);
            }
        }
        if !has_new_noise && model.clock == Clock::Steps {
            return;
        }
        now.lacks_root = self.has_bare_noise && given.g.is_none();
        if now.lacks_root {
            now.process.load(q);
        } else {
            let mut root_of = |matrix: &Matrix, root: &mut Packed| {
                covariance.set_padded(matrix, matrix.nrows());
                self.cholesky.root(covariance, root);
            };
            root_of(q, root);
            gain.set_padded(g, n);
            now.process_root.set_product(gain, root);
            if let Some(sensor) = &model.input_sensor {
                root_of(sensor.ru.at(row), root);
                gain.set_product(&now.input, root);
                now.process_root.append_block(gain, (0, 0), gain.columns());
            }
            self.reflector.compact(&mut now.process_root);
            now.process.set_gram(&now.process_root);
        }
        if model.clock == Clock::Continuous {
            // What is loaded so far is A, B and the density.
            self.sampler.prepare(&now.transition, &now.input, &now.process);
            self.sample_interval();
        }
    }

    fn sample_interval(&mut self) {
        let (now, sampler) = (&mut self.now, &mut self.sampler);
        sampler.resample(self.last.interval);
        now.transition.swap_entries(&mut sampler.change);
        (0..self.true_states).for_each(|i| now.transition[(i, i)] += 1.0);
        now.input.swap_entries(&mut sampler.input);
        now.process.swap_entries(&mut sampler.noise);
        now.lacks_root = true;
    }

    fn load_sensors(&mut self, row: usize, has_new_noise: bool) {
        let (given, now, m) = (&self.replacements, &mut self.now, self.channels);
        let [h, r] = [(&given.h, &self.model.h), (&given.r, &self.model.r)]
            .map(|(given, own)| given.as_ref().unwrap_or_else(|| own.at(row)));
        now.observation.load(h);
        for (j, row) in h.row_iter().enumerate() {
            now.observation_transposed
                .column_mut(j)
                .iter_mut()
                .zip(&row)
                .for_each(|(entry, &value)| *entry = value);
        }
        if has_new_noise {
            now.sensor.load(r);
            set_deviations(&mut now.sensor, &self.last.sd);
            self.cholesky.root(&now.sensor, &mut now.sensor_root);
            self.reflector.compact(&mut now.sensor_root);
            self.has_exact_sensor |= now.sensor_root.columns() < m;
        }
        sensor_ceilings(now, &mut self.sensor_ceiling);
    }
}
