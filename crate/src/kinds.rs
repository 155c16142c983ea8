//! The one list of the kinds of model. What each can do is in its own [`Kind`].

use crate::describe::{Field, Value, missing};
use crate::estimators::Kind;
use crate::estimators::adaptive::AdaptiveModel;
use crate::estimators::deconvolution::DeconvolutionModel;
use crate::estimators::kalman::KalmanModel;
use crate::estimators::nonlinear::NonlinearModel;
use crate::estimators::self_tuning::SelfTuningModel;
use crate::estimators::structural::StructuralModel;
use crate::estimators::switching::SwitchingModel;
use crate::estimators::wiener::WienerModel;
use crate::{Result, Shape, Warning};

// The page fetches the smallest wasm module that runs its models. In each such partial module some of these are
// false, and the optimiser drops all code that only they reach.
pub(crate) const COMPLETE: bool = !cfg!(partial);
const LINEAR: bool = COMPLETE || cfg!(partial = "linear");
const LEARNING: bool = COMPLETE || cfg!(partial = "learning");
const POLYNOMIAL: bool = LINEAR || LEARNING;
const EQUATIONS: bool = COMPLETE || cfg!(partial = "equations");

type Reader = fn(&Value) -> Result<Model>;

/// Each entry is a variant of [`Model`], when it is built, and the names that read into it.
macro_rules! kinds {
    ($(
        $(#[doc = $doc:literal])* $(#[cfg($only:meta)])?
        $variant:ident($model:ty) if $is_built:expr; $($name:literal => $read:expr),+;
    )*) => {
        /// A model that has passed validation.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub enum Model {
            $($(#[doc = $doc])* $(#[cfg($only)])? $variant(Box<$model>),)*
        }

        fn readers() -> Vec<(&'static str, Reader)> {
            let mut readers: Vec<(&'static str, Reader)> = Vec::new();
            $($(#[cfg($only)])? if $is_built {
                $(readers.push(($name, |value| Ok(Model::$variant(Box::new($read(value)?)))));)+
            })*
            readers
        }

        impl Model {
            pub(crate) fn kind(&self) -> &dyn Kind {
                match self {
                    $($(#[cfg($only)])? Self::$variant(model) => {
                        if $is_built { &**model } else { unreachable!("no reader makes this kind") }
                    })*
                }
            }
        }
    };
}

kinds! {
    /// The kinds `kalman`, `conditional` and `continuous`.
    Kalman(KalmanModel) if true;
        "kalman" => KalmanModel::read,
        "conditional" => KalmanModel::read_conditional,
        "continuous" => KalmanModel::read_continuous;
    /// The kind `structural`.
    Structural(StructuralModel) if LINEAR; "structural" => StructuralModel::read;
    /// The kind `wiener`.
    Wiener(WienerModel) if POLYNOMIAL; "wiener" => WienerModel::read;
    /// The kind `deconvolution`.
    Deconvolution(DeconvolutionModel) if POLYNOMIAL; "deconvolution" => DeconvolutionModel::read;
    /// The kind `self-tuning`.
    SelfTuning(SelfTuningModel) if LEARNING; "self-tuning" => SelfTuningModel::read;
    /// The kind `adaptive`.
    Adaptive(AdaptiveModel) if LEARNING; "adaptive" => AdaptiveModel::read;
    /// The kind `nonlinear`.
    Nonlinear(NonlinearModel) if EQUATIONS; "nonlinear" => NonlinearModel::read;
    /// The kind `switching`.
    Switching(SwitchingModel) if EQUATIONS; "switching" => SwitchingModel::read;
    /// The example of the recipe for a new kind.
    #[cfg(test)]
    Blend(crate::toy_kind::BlendModel) if LINEAR; "blend" => crate::toy_kind::BlendModel::read;
}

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
        let (kind, readers) = (value.get("kind").ok_or_else(|| missing("kind"))?, readers());
        let names: Vec<_> = readers.iter().map(|&(name, _)| name).collect();
        readers[Field::new(kind, "kind".into()).choice(&names)?].1(value)
    }

    /// The numbers of channels that the model takes and gives.
    pub fn shape(&self) -> Shape {
        self.kind().shape()
    }

    /// The length in seconds of the unit that the model counts time in. Divide dates by it.
    pub fn seconds_per_time_unit(&self) -> f64 {
        self.kind().seconds_per_time_unit()
    }

    /// How many deviations from its prediction a measurement may lie, if the model has a gate.
    pub(crate) fn gate(&self) -> Option<f64> {
        if let Some(&Value::Number(gate)) = self.kind().describe().get("gate") { Some(gate) } else { None }
    }

    /// What reading the model had to say, as of a covariance that was mended. Results repeat these.
    pub fn warnings(&self) -> &[Warning] {
        self.kind().notes()
    }
}

/// Writes the description that [`Model::from_json`] reads.
impl serde::Serialize for Model {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        self.kind().describe().serialize(serializer)
    }
}

/// Validates as it reads.
impl<'de> serde::Deserialize<'de> for Model {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        Self::read(&Value::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
