//! The `adaptive` estimator: an autoregression seen in noise, whose coefficients drift and whose
//! variances are all unknown.
//!
//! The published method is that of Deng Zili and Xie Sanming, "An adaptive filtering approach for
//! time-varying parameter estimation". The default is a bank of filters weighted by likelihood.

mod bank;
mod filter;
mod group;
mod published;
mod tracker;
mod truth;

use super::learning::{Screen, add_signal_traces, published_only};
use super::{Abilities, Estimator, Kind, Noises, Options};
use crate::describe::{Fields, Source, Value, read_published};
use crate::output::{VARIANCE, X};
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Matrix, Result, Shape, Trace, Vector, Warning};
use bank::Bank;
use published::{Knowledge, Published};
use tracker::Tracker;
use truth::Truth;
pub(crate) use truth::constant_trace;

/// The most coefficients that a model may have.
pub const MAX_ORDER: usize = 32;
/// No stable model of that order has a larger coefficient.
const MAX_COEFFICIENT: f64 = 1e9;

const FIELDS: [&str; 15] = [
    "kind",
    "order",
    "forgetting",
    "method",
    "theta0",
    "gate",
    "guard",
    "x0",
    "P0",
    "pastVariance",
    "q0",
    "Q0",
    "S0",
    "R0",
    "truth",
];

/// Indices of the traces that both methods add to the common ones.
const THETA: usize = 4;
const THETA_VARIANCE: usize = 5;
const PROCESS_VARIANCE: usize = 6;
const SENSOR_VARIANCE: usize = 7;
const DRIFT_VARIANCE: usize = 8;

/// x(t) − μ = Σ aᵢ (x(t−1−i) − μ) + w and y = x + v, where the aᵢ are random walks.
#[derive(Clone, Debug)]
pub struct AdaptiveModel {
    published: bool,
    forgetting: f64,
    theta0: Vector,
    gate: Option<f64>,
    guard: bool,
    starting: Knowledge,
    truth: Truth,
    source: Source,
}

impl AdaptiveModel {
    pub(crate) fn read(value: &Value) -> Result<Self> {
        let fields = Fields::open(value, "model", &FIELDS)?;
        let order = fields.required("order")?.count(1..=MAX_ORDER)?;
        let published = read_published(&fields)?;
        let forgetting = fields.or("forgetting", if published { 0.985 } else { 0.998 }, |d| d.number())?;
        if forgetting <= 0.0 || forgetting > 1.0 {
            return Err(refusal!(
                "forgetting",
                Range,
                "forgetting must be above 0 and at most 1. Usual values lie between 0.95 and 0.999.",
                "遗忘因子 forgetting 必须大于 0 且不超过 1，通常取 0.95 到 0.999。"
            ));
        }
        let theta0 = fields.or("theta0", Vector::zeros(order), |theta| {
            theta.items()?.try_for_each(|a| a.number_in(-MAX_COEFFICIENT..=MAX_COEFFICIENT).map(drop))?;
            theta.vector(Some(order))
        })?;
        let mut model = Self {
            published,
            forgetting,
            theta0,
            gate: Screen::read(&fields, published)?,
            guard: fields.or("guard", true, |guard| guard.flag())?,
            starting: Knowledge::read(&fields, order)?,
            truth: Truth::read(fields.optional("truth"), order)?,
            source: fields.source(),
        };
        let changed: Vec<_> =
            (!model.guard).then_some("guard").into_iter().chain(model.starting.changed_fields()).collect();
        if !published && !changed.is_empty() {
            model.source.notes.push(published_only(&changed.join(", ")));
        }
        Ok(model)
    }

    fn order(&self) -> usize {
        self.theta0.len()
    }
}

impl Kind for AdaptiveModel {
    fn shape(&self) -> Shape {
        Shape { x: 1, y: 1, u: 0, v: 0 }
    }

    fn abilities(&self) -> Abilities {
        Abilities {
            follows_time: false,
            takes_sd: false,
            step_matrices: &[],
            states_start: false,
            is_exact_from_start: false,
            noises: Noises::Learned,
        }
    }

    fn describe(&self) -> Value {
        self.source.description.clone()
    }

    fn notes(&self) -> &[Warning] {
        &self.source.notes
    }

    fn sensors(&self, _: usize) -> Matrix {
        Matrix::identity(1, 1)
    }

    fn working_memory(&self, _: Option<usize>, _: &Options) -> Result<f64> {
        Ok(Bank::memory(self.order()) as f64)
    }

    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        let mut out = Estimate::new(1, 1);
        out.add(Trace::empty_vectors("theta", self.order()));
        out.add(Trace::empty_vectors("thetaVariance", self.order()));
        out.add(Trace::empty_vectors("processVariance", 1));
        out.add(Trace::empty_vectors("sensorVariance", 1));
        out.add(Trace::empty_vectors("driftVariance", self.order()));
        let signal_trace = add_signal_traces(options, 1, &mut out);
        let estimator: Box<dyn Estimator> = if self.published {
            Box::new(Published::new(self, signal_trace, &mut out))
        } else {
            Box::new(Tracker::new(self, signal_trace, &mut out))
        };
        Ok((estimator, out))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        self.truth.simulate(options.steps, noise)
    }
}

/// Appends a row's estimate and variance. The sensor reads the state itself, so they are its signal too.
fn push_state([x, variance]: [f64; 2], signal_trace: Option<usize>, out: &mut Estimate) {
    out.push(X, [x]);
    out.push(VARIANCE, [variance]);
    if let Some(trace) = signal_trace {
        out.push(trace, [x]);
        out.push(trace + 1, [variance]);
    }
}
