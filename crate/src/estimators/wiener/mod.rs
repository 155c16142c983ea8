//! Wiener state filters, smoothers and predictors from an ARMA innovation model, after Deng Zili
//! and Zhang Mingbo, "Unified and universal Wiener state filters". Equation numbers are theirs.
//!
//! A model becomes a `Problem`, which is solved in polynomials. `plan` lays the solution out for
//! `running`, which adds the time-varying gain of the first rows and of those after a gap.
//! Deconvolution is another `Problem` for the same design.

mod design;
mod fitting;
mod formula;
mod fractions;
mod hidden;
mod innovation;
mod likelihood;
mod moments;
mod plan;
mod problem;
mod recursion;
pub(crate) mod running;
mod solution;
mod trial;
mod world;

use super::{Abilities, Estimator, Kind, Noises, Options};
use crate::describe::{Fields, Source, Value, read_gate, read_lag_or_all, read_published, read_wrap};
use crate::polynomial::{Realisation, Wide};
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Lag, Matrix, Model, Result, Shape, Warning, limits};
pub(crate) use design::fixed_lag;
pub use design::{Design, Response, design};
pub use fractions::{Fractions, RightFactors};
use moments::Moments;
pub(crate) use plan::{Planned, start_causes, without_dust};
pub(crate) use problem::{Origin, Problem};
pub(crate) use running::{Plan, Screening, warn_of_rounding};
use std::sync::Arc;
pub use trial::design_with_factor;
pub(crate) use world::World;

/// The most that delay × outputs may be with correlated noises, when D has a term for each step.
const CORRELATED_DELAY: usize = 2000;

/// The lag that stands for "all". A smoother's weights have nearly always died away long before.
const WHOLE_RECORD: usize = 1 << 17;

/// The lag as a number of rows, behind a sensor that is so late.
pub(crate) fn horizon(lag: Lag, delay: usize) -> isize {
    match lag {
        Lag::Rows(rows) => rows,
        Lag::All => (WHOLE_RECORD + delay) as isize,
    }
}

/// The numbers that a run of the plan holds, for a record of `rows` or for a stream.
pub(crate) fn working_memory(plan: &Plan, lag: Lag, rows: Option<usize>, options: &Options) -> Result<f64> {
    if lag == Lag::All && rows.is_none() {
        return Err(crate::describe::no_whole_record());
    }
    Ok(plan.form.memory(rows, options.covariance))
}

/// x(t+1) = F x(t) + G w(t), y(t) = H x(t − delay) + v(t), where w may be correlated with its
/// neighbours and with v.
#[derive(Clone, Debug)]
pub struct WienerModel {
    h: Matrix,
    moments: Moments,
    world: World,
    lag: Lag,
    published: bool,
    screening: Screening,
    planned: Planned,
    source: Source,
}

impl WienerModel {
    pub(crate) fn read(value: &Value) -> Result<Self> {
        let names =
            ["kind", "F", "G", "H", "Q", "R", "Q1", "S", "S1", "delay", "lag", "method", "gate", "wrap"];
        let fields = Fields::open(value, "model", &names)?;
        let f = fields.required("F")?.square(None)?;
        let n = f.nrows();
        let g = fields.or("G", Matrix::identity(n, n), |g| g.matrix(Some(n), None))?;
        let h = fields.required("H")?.matrix(None, Some(n))?;
        let (r, m) = (g.ncols(), h.nrows());
        limits::check("H", m, limits::CHANNELS)?;
        let moments = Moments::read(&fields, r, m)?;
        let delay = fields.or("delay", 0, |delay| delay.count(0..=limits::LAG))?;
        let (lag, published) = (read_lag_or_all(&fields)?, read_published(&fields)?);
        let screening = Screening { gate: read_gate(&fields)?, wrap: read_wrap(&fields, m)? };
        if published {
            fixed_lag(lag)?;
        }
        if published && screening.gate.is_some() {
            return Err(refusal!(
                "gate",
                Unsolvable,
                "A gate needs the true variance of each prediction, which the published method does not have. Use the default method.",
                "门限需要每次预测的真实方差，而原文方法给不出。请使用默认方法。"
            ));
        }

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
        Ok(Self {
            h,
            moments,
            world,
            lag,
            published,
            screening,
            planned: Planned::default(),
            source: fields.source(),
        })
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
        Ok(Problem::new(
            self.world.system.clone(),
            &self.world.target,
            noise,
            origin,
            delay,
            horizon(self.lag, delay),
        ))
    }

    /// Its last readout is `signal`, at most one step ahead.
    fn plan(&self) -> Result<Arc<Plan>> {
        self.planned.get(&|| Plan::design(&self.problem()?, self.h.ncols(), self.published))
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
            is_exact_from_start: !self.published,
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

    fn sensors(&self, _: usize) -> Matrix {
        self.h.clone()
    }

    fn polynomial_problem(&self) -> Option<Result<Problem>> {
        Some(fixed_lag(self.lag).and_then(|_| self.problem()))
    }

    fn innovations_form(&self) -> Option<Result<Arc<Plan>>> {
        Some(self.plan())
    }

    fn optimum(&self, lag: Lag, _: bool) -> Option<Model> {
        Some(Model::Wiener(Box::new(Self {
            lag,
            published: false,
            planned: Planned::default(),
            ..self.clone()
        })))
    }

    fn working_memory(&self, rows: Option<usize>, options: &Options) -> Result<f64> {
        working_memory(&*self.plan()?, self.lag, rows, options)
    }

    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        let mut plan = Plan::clone(&*self.plan()?);
        let form = &mut plan.form;
        if !options.signal {
            form.drop_readout();
        } else if let Some(mut signal) = form.readouts.pop() {
            form.further(&mut signal, (-1 - form.lag.min(-1)) as usize, &form.gains);
            form.readouts.push(signal);
        }
        Ok(plan.start(&self.screening, options))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        self.world.simulate(options.steps, noise)
    }
}
