//! Wiener state filters, smoothers and predictors from an ARMA innovation model, after Deng Zili
//! and Zhang Mingbo, "Unified and universal Wiener state filters". Equation numbers are theirs.
//!
//! A model becomes a `Problem`, which is solved in polynomials and then run as a `Recursion`.
//! Deconvolution is another `Problem` for the same design.

mod design;
mod fitting;
mod formula;
mod hidden;
mod innovation;
mod moments;
mod problem;
mod recursion;
mod running;
mod solution;
mod trial;
mod world;

use super::{Abilities, Estimator, Kind, Noises, Options};
use crate::describe::{Fields, Source, Value, read_lag};
use crate::polynomial::{Realisation, Wide};
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Lag, Matrix, Model, Result, Shape, Warning, limits};
pub use design::{Design, Response, design};
use moments::Moments;
pub(crate) use problem::{Origin, Problem};
pub(crate) use recursion::Designed;
pub(crate) use running::warn_of_rounding;
pub use trial::design_with_factor;
pub(crate) use world::World;

/// The most that delay × outputs may be with correlated noises, when D has a term for each step.
const CORRELATED_DELAY: usize = 2000;

/// x(t+1) = F x(t) + G w(t), y(t) = H x(t − delay) + v(t), where w may be correlated with its
/// neighbours and with v.
#[derive(Clone, Debug)]
pub struct WienerModel {
    h: Matrix,
    moments: Moments,
    world: World,
    lag: isize,
    designed: Designed,
    source: Source,
}

impl WienerModel {
    pub(crate) fn read(value: &Value) -> Result<Self> {
        let names = ["kind", "F", "G", "H", "Q", "R", "Q1", "S", "S1", "delay", "lag"];
        let fields = Fields::open(value, "model", &names)?;
        let f = fields.required("F")?.square(None)?;
        let n = f.nrows();
        let g = fields.or("G", Matrix::identity(n, n), |g| g.matrix(Some(n), None))?;
        let h = fields.required("H")?.matrix(None, Some(n))?;
        let (r, m) = (g.ncols(), h.nrows());
        limits::check("H", m, limits::CHANNELS)?;
        let moments = Moments::read(&fields, r, m)?;
        let delay = fields.or("delay", 0, |delay| delay.count(0..=limits::LAG))?;
        let lag = read_lag(&fields)?;

        // The two noises enter as one, [w; v].
        let system = Realisation {
            f: (&f).into(),
            g: Wide::from(&g).beside(&Wide::zeros(n, m)),
            h: (&h).into(),
            j: Wide::zeros(m, r).beside(&Wide::identity(m)),
        };
        let (root, echo) = moments.moving_average()?;
        let target = Wide::identity(n).beside(&Wide::zeros(n, r + m));
        let world = World { system, target, delay, root, echo, process_noises: Some(r) };
        Ok(Self { h, moments, world, lag, designed: Designed::default(), source: fields.source() })
    }

    fn problem(&self) -> Result<Problem> {
        let (noise, delay) = (self.moments.spectrum(self.world.delay), self.world.delay);
        let limit = CORRELATED_DELAY / self.h.nrows();
        if noise.memory() > 1 && delay > limit {
            return Err(refusal!(
                "delay",
                Limit,
                "delay is {delay}, and its limit is {limit} while S or S1 correlates the noises. With both zero it may be {longest}.",
                "delay 为 {delay}；当 S 或 S1 使噪声相关时，其上限为 {limit}。两者均为零时可达 {longest}。",
                delay,
                limit,
                longest = limits::LAG
            ));
        }
        let origin = Origin::Wiener { process_noises: self.moments.process_noises() };
        Ok(Problem::new(self.world.system.clone(), &self.world.target, noise, origin, delay, self.lag))
    }
}

impl Kind for WienerModel {
    fn shape(&self) -> Shape {
        Shape { x: self.h.ncols(), y: self.h.nrows(), ..Shape::default() }
    }

    fn abilities(&self) -> Abilities {
        Abilities {
            follows_time: false,
            takes_sd: false,
            step_matrices: &[],
            states_start: false,
            is_exact_from_start: false,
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
        Some(self)
    }

    fn sensors(&self, _: usize) -> Matrix {
        self.h.clone()
    }

    fn optimum(&self, lag: Lag, has_gaps: bool) -> Option<Model> {
        // A time-invariant design has no whole-record form, and is not optimal across gaps.
        let (Lag::Rows(lag), false) = (lag, has_gaps) else { return None };
        Some(Model::Wiener(Box::new(Self { lag, designed: Designed::default(), ..self.clone() })))
    }

    fn working_memory(&self, _: Option<usize>, _: &Options) -> Result<f64> {
        Ok(self.designed.get(&|| self.problem())?.memory())
    }

    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        Ok(self.designed.get(&|| self.problem())?.start(options))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        self.world.simulate(options.steps, noise)
    }
}
