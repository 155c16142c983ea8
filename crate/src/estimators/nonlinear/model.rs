//! A nonlinear model, and what it can do.

use super::Method;
use super::function::{Function, Part};
use super::linearise::Linearised;
use super::particle::{self, ParticleFilter};
use crate::describe::{Source, Value};
use crate::estimators::stepping::{self, Filter, GaussianFilter, Plant, Running, Setup};
use crate::estimators::{Abilities, Estimator, Kind, Noises, Options};
use crate::gaussian::Clock;
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Lag, Matrix, Result, Shape, Vector, Warning, limits};
use std::sync::Arc;

/// x(t) = f(x(t−1), u, t) + w with cov w = Q, or dx = f(x, u, t) dt + dβ with cov dβ = Q dt. It is seen
/// through y = h(x, u, t) + v, with cov v = R.
#[derive(Clone, Debug)]
pub struct NonlinearModel {
    pub(super) motion: Arc<dyn Function>,
    pub(super) sensor: Arc<dyn Function>,
    pub(super) q: Matrix,
    pub(super) r: Matrix,
    pub(super) x0: Vector,
    pub(super) p0: Matrix,
    pub(crate) method: Method,
    pub(crate) setup: Setup,
    /// The period of each angle whose formula wraps by itself. Any other runs on through its turns, as a
    /// matrix's does, so that a belief may be wider than a turn.
    pub(crate) self_wrap: Vec<Option<f64>>,
    pub(super) seconds_per_time_unit: f64,
    pub(super) source: Arc<Source>,
}

impl NonlinearModel {
    pub(super) fn function(&self, part: Part) -> &dyn Function {
        if part == Part::Motion { &*self.motion } else { &*self.sensor }
    }

    /// The model as its Gaussian filter sees it.
    pub(crate) fn plant(&self) -> Box<dyn Plant> {
        Box::new(Linearised::new(self))
    }

    /// Its filter before row 0. With a `lag` above 0 it is a smoother.
    pub(crate) fn filter(&self, lag: usize) -> Box<dyn Filter> {
        match self.method {
            Method::Particle { particles, seed } => Box::new(ParticleFilter::new(self, particles, seed, lag)),
            _ => Box::new(GaussianFilter::new(self.plant(), lag)),
        }
    }
}

impl Kind for NonlinearModel {
    fn shape(&self) -> Shape {
        self.setup.shape
    }

    fn abilities(&self) -> Abilities {
        Abilities {
            follows_time: self.setup.clock == Clock::Continuous,
            takes_sd: true,
            step_matrices: &[],
            states_start: true,
            is_exact_from_start: true,
            noises: Noises::Stated("Q", "R"),
        }
    }

    fn describe(&self) -> Value {
        self.source.description.clone()
    }

    fn notes(&self) -> &[Warning] {
        &self.source.notes
    }

    fn fittable(&self) -> Option<&dyn crate::fit::Fittable> {
        crate::kinds::COMPLETE.then_some(self)
    }

    /// A sensor that reads anything but one bare state has a row of zeros.
    fn sensors(&self, _: usize) -> Matrix {
        Matrix::from_fn(self.r.nrows(), self.x0.len(), |j, i| f64::from(self.sensor.bare_state(j) == Some(i)))
    }

    fn seconds_per_time_unit(&self) -> f64 {
        self.seconds_per_time_unit
    }

    fn working_memory(&self, rows: Option<usize>, _: &Options) -> Result<f64> {
        let Shape { x: n, y: m, .. } = self.setup.shape;
        let (filter, kept_row) = match self.method {
            Method::Particle { particles, .. } => particle::working_memory(particles, n, m),
            // A smoother's window holds each row's root, and three links of two squares each.
            _ => ((60 * (n + m).pow(2) + 1000) as f64, (7 * (n + 1) * (n + 2) + 128) as f64),
        };
        limits::check_memory("particles", filter)?;
        Ok(filter
            + self.setup.rows_held(rows)?
                * if matches!(self.setup.lag, Lag::Rows(..0)) { filter } else { kept_row })
    }

    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        // The whole record is a lag that no record outlasts.
        let lag = if let Lag::Rows(lag) = self.setup.lag { lag.max(0) as usize } else { limits::ROWS };
        let (running, out) = Running::new(self.filter(lag), &self.setup, options);
        Ok((Box::new(running), out))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        stepping::simulate(&mut [self.plant()], &|_| 0, &self.setup, options, noise)
    }
}
