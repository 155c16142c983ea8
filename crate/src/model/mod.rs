//! The validated description of each kind of model.

mod fields;
mod names;
mod value;

use crate::estimators::kalman::KalmanModel;
use crate::estimators::{Estimator, Options};
#[cfg(not(starter))]
use crate::estimators::{
    adaptive::AdaptiveModel, deconvolution::DeconvolutionModel, self_tuning::SelfTuningModel,
    wiener::WienerModel,
};
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Result, Shape, limits};
pub(crate) use fields::{Field, Fields};
pub(crate) use value::Value;

/// A model that has passed validation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Model {
    /// The kinds `kalman` and `conditional`.
    Kalman(Box<KalmanModel>),
    /// The kind `wiener`.
    #[cfg(not(starter))]
    Wiener(Box<WienerModel>),
    /// The kind `deconvolution`.
    #[cfg(not(starter))]
    Deconvolution(Box<DeconvolutionModel>),
    /// The kind `self-tuning`.
    #[cfg(not(starter))]
    SelfTuning(Box<SelfTuningModel>),
    /// The kind `adaptive`.
    #[cfg(not(starter))]
    Adaptive(Box<AdaptiveModel>),
}

/// What every kind of model can do.
pub(crate) trait Kind {
    fn shape(&self) -> Shape;

    /// How many numbers the estimator holds, beside the data and the result, for a record of
    /// `rows` or for a stream (`None`). Refuses a length that the model cannot take.
    fn working_memory(&self, rows: Option<usize>, options: &Options) -> Result<f64>;

    /// The estimator before row 0, and an empty result with the traces that it will fill.
    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)>;

    /// Draws a run from the model. Sensor faults are added by the caller.
    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation>;
}

type Reader = fn(&Value) -> Result<Model>;

const KINDS: &[(&str, Reader)] = &[
    ("kalman", |value| Ok(Model::Kalman(KalmanModel::read(value)?.into()))),
    ("conditional", |value| Ok(Model::Kalman(KalmanModel::read_conditional(value)?.into()))),
    #[cfg(not(starter))]
    ("wiener", |value| Ok(Model::Wiener(WienerModel::read(value)?.into()))),
    #[cfg(not(starter))]
    ("deconvolution", |value| Ok(Model::Deconvolution(DeconvolutionModel::read(value)?.into()))),
    #[cfg(not(starter))]
    ("self-tuning", |value| Ok(Model::SelfTuning(SelfTuningModel::read(value)?.into()))),
    #[cfg(not(starter))]
    ("adaptive", |value| Ok(Model::Adaptive(AdaptiveModel::read(value)?.into()))),
];

impl Model {
    /// Reads and validates a model, written as the JavaScript package takes it.
    pub fn from_json(json: &str) -> Result<Self> {
        Self::read(&Value::from_json(json)?)
    }

    pub(crate) fn read(value: &Value) -> Result<Self> {
        if !matches!(value, Value::Object(_)) {
            return Err(refusal!(
                "model",
                Shape,
                "The model must be an object with a kind.",
                "模型必须是带有 kind 字段的对象。"
            ));
        }
        let kind = value.get("kind").ok_or_else(|| names::missing("kind"))?;
        let index = Field::new(kind, "kind".into())
            .choice(&KINDS.iter().map(|&(name, _)| name).collect::<Vec<_>>())?;
        KINDS[index].1(value)
    }

    /// The numbers of channels that the model takes and gives.
    pub fn shape(&self) -> Shape {
        self.kind().shape()
    }

    pub(crate) fn kind(&self) -> &dyn Kind {
        match self {
            Self::Kalman(model) => &**model,
            #[cfg(not(starter))]
            Self::Wiener(model) => &**model,
            #[cfg(not(starter))]
            Self::Deconvolution(model) => &**model,
            #[cfg(not(starter))]
            Self::SelfTuning(model) => &**model,
            #[cfg(not(starter))]
            Self::Adaptive(model) => &**model,
        }
    }
}

/// Which data the estimate of row t may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lag {
    /// The rows up to t + N: a filter at 0, a smoother above, a predictor below.
    Rows(isize),
    /// The whole record.
    All,
}

/// Reads the optional field `lag` as a number of rows.
pub(crate) fn read_lag(fields: &Fields) -> Result<isize> {
    let limit = limits::LAG as i64;
    fields.or("lag", 0, |lag| match lag.value {
        Value::Text(_) => Err(refusal!(
            "lag",
            Shape,
            "lag must be a whole number, or \"all\" in a kalman or conditional model.",
            "lag 必须是整数；kalman 和 conditional 模型还可以用 \"all\"。"
        )),
        _ => Ok(lag.integer(-limit..=limit)? as isize),
    })
}

/// Reads the optional field `method`: whether the paper's own algorithm is asked for.
pub(crate) fn read_published(fields: &Fields) -> Result<bool> {
    fields.or("method", false, |method| Ok(method.choice(&["default", "published"])? == 1))
}
