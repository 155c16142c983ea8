//! Reads the description of a `nonlinear` model.

use super::function::{Formulas, Function};
use super::{Method, NonlinearModel};
use crate::describe::{Field, Fields, Value, read_gate, read_lag_or_all, read_time_unit, read_wrap};
use crate::estimators::stepping::Setup;
use crate::expression::Scope;
use crate::gaussian::Clock;
use crate::{Result, Shape, Warning, limits, linalg};
use std::sync::Arc;

const FORMULAS: [&str; 7] = ["states", "inputs", "parameters", "definitions", "next", "rates", "measure"];
#[rustfmt::skip]
pub(super) const SETTINGS: [&str; 16] = [
    "kind", "Q", "R", "x0", "P0", "lag", "gate", "wrap", "timeUnit",
    "method", "iterations", "alpha", "beta", "kappa", "particles", "seed",
];
/// Each method, and the settings that it alone reads.
const METHODS: [(&str, &[&str]); 3] =
    [("ukf", &["alpha", "beta", "kappa"]), ("ekf", &["iterations"]), ("particle", &["particles", "seed"])];
const MOST_ITERATIONS: usize = 100;
/// The largest whole number that JavaScript holds exactly.
const LARGEST_SEED: i64 = (1 << 53) - 1;

pub(super) struct Functions {
    pub motion: Arc<dyn Function>,
    pub sensor: Arc<dyn Function>,
    pub shape: Shape,
    pub clock: Clock,
}

fn open(description: &Value) -> Result<Fields<'_>> {
    Fields::open(description, "model", &[&FORMULAS[..], &SETTINGS].concat())
}

impl NonlinearModel {
    pub(crate) fn read(value: &Value) -> Result<Self> {
        let fields = open(value)?;
        let mut scope = Scope::read(&fields)?;
        let (motion, clock) = match (fields.optional("next"), fields.optional("rates")) {
            (Some(next), None) => (next, Clock::Steps),
            (None, Some(rates)) => (rates, Clock::Continuous),
            (Some(_), Some(_)) => {
                return Err(refusal!(
                    "rates",
                    Shape,
                    "Give next or rates, but not both.",
                    "next 和 rates 只能给出其中之一。"
                ));
            }
            (None, None) => {
                return Err(refusal!(
                    "next",
                    Missing,
                    "next is missing. Give each state's next value in next, or its derivative in rates.",
                    "缺少 next。请在 next 中给出各状态的下一步取值，或在 rates 中给出其导数。"
                ));
            }
        };
        let (found, states) = (motion.items()?.len(), scope.states);
        if found != states {
            return Err(refusal!(
                motion.path,
                Shape,
                "{path} has {found} formula(s), but needs one for each of the {states} state(s).",
                "{path} 有 {found} 个公式，但 {states} 个状态各需要一个。",
                found,
                states
            ));
        }
        let measure = fields.required("measure")?;
        let shape = Shape { x: states, y: measure.items()?.len(), u: scope.inputs, v: 0 };
        let motion = Arc::new(Formulas::from(scope.compile(&motion)?));
        let sensor = Arc::new(Formulas::from(scope.compile(&measure)?));
        Self::with_functions(&fields, Functions { motion, sensor, shape, clock })
    }

    /// Reads other settings for this model's functions, which may be closures that no description holds.
    pub(super) fn with_same_functions(&self, description: &Value) -> Result<Self> {
        let (motion, sensor, Setup { shape, clock, .. }) =
            (self.motion.clone(), self.sensor.clone(), &self.setup);
        Self::with_functions(&open(description)?, Functions { motion, sensor, shape: *shape, clock: *clock })
    }

    /// Reads the [`SETTINGS`].
    pub(super) fn with_functions(fields: &Fields, functions: Functions) -> Result<Self> {
        let Functions { motion, sensor, shape, clock } = functions;
        limits::check("measure", shape.y, limits::CHANNELS)?;
        let (q, r) = (fields.required("Q")?.covariance(shape.x)?, fields.required("R")?.covariance(shape.y)?);
        let (x0, p0) =
            (start(fields, "x0")?.vector(Some(shape.x))?, start(fields, "P0")?.covariance(shape.x)?);
        let method = read_method(fields, shape.x)?;
        let particles = if let Method::Particle { particles, .. } = method { Some(particles) } else { None };
        if particles.is_some() && linalg::root(&r).ncols() < shape.y {
            return Err(super::particle::exact_sensor("R"));
        }
        if let Some(unit) = fields.optional("timeUnit").filter(|_| clock == Clock::Steps) {
            note_unused(&unit, "next");
        }
        let mut wrap = read_wrap(fields, shape.y)?;
        wrap.resize(shape.y, None);
        let self_wrap =
            wrap.iter().enumerate().map(|(j, period)| period.filter(|_| sensor.can_jump(j))).collect();
        let substeps = if clock == Clock::Continuous { 30 } else { 1 };
        let setup = Setup {
            lag: read_lag_or_all(fields)?,
            gate: read_gate(fields)?,
            has_gain: particles.is_none(),
            own_trace: particles.map(|_| ("effectiveSampleSize", 1)),
            cost: particles.unwrap_or(shape.x * shape.x).saturating_mul(substeps * (shape.x + shape.y)),
            shape,
            clock,
            wrap,
        };
        let seconds_per_time_unit = read_time_unit(fields)?.1;
        Ok(Self {
            motion,
            sensor,
            q,
            r,
            x0,
            p0,
            method,
            setup,
            self_wrap,
            seconds_per_time_unit,
            source: fields.source().into(),
        })
    }
}

fn start<'a>(fields: &Fields<'a>, name: &str) -> Result<Field<'a>> {
    fields.optional(name).filter(|field| !matches!(field.value, Value::Text(_))).ok_or_else(|| {
        refusal!(
            name,
            Missing,
            "{path} is missing. A nonlinear filter must start near the truth, so it needs numbers for x0 and P0.",
            "缺少 {path}。非线性滤波器必须从真值附近出发，因此 x0 和 P0 都需要给出数值。"
        )
    })
}

fn read_method(fields: &Fields, states: usize) -> Result<Method> {
    let chosen = fields.or("method", 0, |method| method.choice(&METHODS.map(|(name, _)| name)))?;
    let (name, own) = METHODS[chosen];
    let others = METHODS.iter().flat_map(|(_, settings)| *settings).filter(|setting| !own.contains(setting));
    others.filter_map(|setting| fields.optional(setting)).for_each(|field| note_unused(&field, name));
    Ok(match name {
        "ekf" => {
            Method::Extended { iterations: fields.or("iterations", 1, |it| it.count(1..=MOST_ITERATIONS))? }
        }
        "ukf" => Method::Unscented {
            alpha: fields.or("alpha", 1.0, |alpha| alpha.number_in(1e-4..=100.0))?,
            beta: fields.or("beta", 2.0, |beta| beta.number_in(-1e4..=1e4))?,
            // The points need n + κ above zero.
            kappa: fields.or("kappa", 0.0, |kappa| kappa.number_in(0.125 - states as f64..=1e4))?,
        },
        _ => Method::Particle {
            particles: fields.or("particles", 1000, |particles| particles.count(2..=limits::PARTICLES))?,
            seed: fields.or("seed", 0, |seed| seed.integer(-LARGEST_SEED..=LARGEST_SEED))?,
        },
    })
}

fn note_unused(field: &Field, choice: &str) {
    let text = text!(
        "{name} has no effect with {choice}.",
        "使用 {choice} 时，{name} 不起作用。",
        name = field.path,
        choice
    );
    field.note(Warning::new("unused-setting", None, text));
}
