//! The kinds that are given as the matrices of a linear model.

use super::arguments::{matrix, varying, vector};
use super::{Builder, IntoMatrix, IntoVarying, IntoVector};
use crate::describe::Value;
use crate::{Matrix, Series};

typed_model! {
    /// x(t) = F x(t−1) + B u(t) + G w and y(t) = H x(t) + v, with cov w = Q and cov v = R.
    Kalman = "kalman" -> KalmanEstimate
}

typed_model! {
    /// A [`Kalman`] model whose input is known only through the sensor v = M u + e, with cov e = Ru.
    Conditional = "conditional" -> ConditionalEstimate
}

typed_model! {
    /// dx = (A x + B u) dt + G dβ with cov dβ = Q dt, measured as y = H x + v at the times of the data.
    Continuous = "continuous" -> KalmanEstimate
}

macro_rules! state_space_result {
    ($(#[$doc:meta])* $name:ident { $($own:tt)* }) => {
        typed_result! {
            $(#[$doc])* $name {
                /// Of the whole record, with the 2π term.
                log_likelihood: f64 = "logLikelihood",
                /// With `Options::covariance`: each row's error covariance P.
                covariance: Option<Vec<Matrix>> = "covariance",
                /// With `Options::innovation_covariance`: each row's S.
                innovation_covariance: Option<Vec<Matrix>> = "innovationCovariance",
                /// With `Options::gain`: each row's K.
                gain: Option<Vec<Matrix>> = "gain",
                /// With `Options::prediction`: each row before its correction.
                predicted: Option<Series> = "predicted",
                /// Its covariance P⁻.
                predicted_covariance: Option<Vec<Matrix>> = "predictedCovariance",
                $($own)*
            }
        }
    };
}

state_space_result! {
    /// The result of a [`Kalman`] or a [`Continuous`] model.
    KalmanEstimate {}
}

state_space_result! {
    /// The result of a [`Conditional`] model.
    ConditionalEstimate {
        /// The input, from the data up to its row.
        u: Series = "u",
        /// The variance of its error.
        u_variance: Series = "uVariance",
        /// With a smoother: the input, from the same data as `x`.
        u_smoothed: Option<Series> = "uSmoothed",
        /// The variance of its error.
        u_smoothed_variance: Option<Series> = "uSmoothedVariance",
    }
}

fn begin<K>(kind: &str, h: impl IntoVarying, q: impl IntoVarying, r: impl IntoVarying) -> Builder<K> {
    Builder::new(kind).with("H", varying(h)).with("Q", varying(q)).with("R", varying(r))
}

impl Kalman {
    /// A filter with the automatic start, from F, H, Q and R.
    pub fn builder(
        f: impl IntoVarying,
        h: impl IntoVarying,
        q: impl IntoVarying,
        r: impl IntoVarying,
    ) -> Builder<Self> {
        begin(Self::KIND, h, q, r).with("F", varying(f))
    }
}

impl Conditional {
    /// A filter with the automatic start, from F, H, Q and R. It also needs its
    /// [`input`](Builder::input) and its [`input_sensor`](Builder::input_sensor).
    pub fn builder(
        f: impl IntoVarying,
        h: impl IntoVarying,
        q: impl IntoVarying,
        r: impl IntoVarying,
    ) -> Builder<Self> {
        begin(Self::KIND, h, q, r).with("F", varying(f))
    }
}

impl Continuous {
    /// A filter with the automatic start, from A, H, the density Q, and R.
    pub fn builder(
        a: impl IntoVarying,
        h: impl IntoVarying,
        q: impl IntoVarying,
        r: impl IntoVarying,
    ) -> Builder<Self> {
        begin(Self::KIND, h, q, r).with("A", varying(a))
    }
}

/// The kinds whose builders take the optional fields of a linear model.
pub trait StateSpace: TryFrom<crate::Model> {}
impl StateSpace for Kalman {}
impl StateSpace for Conditional {}
impl StateSpace for Continuous {}

impl<K: StateSpace> Builder<K> {
    shared_settings!(lag, gate, wrap);

    /// The mean `x0` and covariance `P0` of the state before the first measurement.
    pub fn start(self, x0: impl IntoVector, p0: impl IntoMatrix) -> Self {
        self.with("x0", vector(x0)).with("P0", matrix(p0))
    }

    /// Starts with nothing known of any state, even of those that decay.
    pub fn diffuse_start(self) -> Self {
        self.with("P0", "diffuse".into())
    }

    /// The input gain B.
    pub fn input(self, b: impl IntoVarying) -> Self {
        self.with("B", varying(b))
    }

    /// The noise gain G.
    pub fn noise_gain(self, g: impl IntoVarying) -> Self {
        self.with("G", varying(g))
    }
}

impl Builder<Conditional> {
    /// The input's sensor M, and the covariance Ru of its noise.
    pub fn input_sensor(self, m: impl IntoVarying, ru: impl IntoVarying) -> Self {
        self.with("M", varying(m)).with("Ru", varying(ru))
    }
}

/// The unit in which a model counts dates. A year is 365.25 days, and a month a twelfth of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum TimeUnit {
    Millisecond,
    Second,
    Minute,
    Hour,
    Day,
    Week,
    Month,
    Year,
}

impl From<TimeUnit> for Value {
    fn from(unit: TimeUnit) -> Self {
        Self::Text(format!("{unit:?}").to_lowercase())
    }
}

impl Builder<Continuous> {
    /// The unit of A's and Q's time, for those who read dates with this model.
    pub fn time_unit(self, unit: TimeUnit) -> Self {
        self.with("timeUnit", unit.into())
    }
}
