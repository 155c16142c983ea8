//! The kinds that are designed in polynomials.

use super::arguments::{matrices, matrix};
use super::{Builder, IntoMatrix};
use crate::describe::Value;
use crate::{Matrix, Series};

typed_model! {
    /// x(t+1) = F x(t) + G w(t) and y(t) = H x(t − delay) + v(t), where the noises may be correlated.
    Wiener = "wiener" -> WienerEstimate
}

typed_model! {
    /// A known [`Signal`], seen through a known [`Channel`].
    Deconvolution = "deconvolution" -> DeconvolutionEstimate
}

macro_rules! designed_result {
    ($(#[$doc:meta])* $name:ident { $($own:tt)* }) => {
        typed_result! {
            $(#[$doc])* $name {
                /// Of the whole record, with the 2π term. The published method has none.
                log_likelihood: Option<f64> = "logLikelihood",
                /// The variance of each error, far from the start and from any gap.
                steady_variance: Option<Vec<f64>> = "steadyVariance",
                /// With `Options::covariance`: each row's error covariance.
                covariance: Option<Vec<Matrix>> = "covariance",
                /// With `Options::innovation_covariance`: each row's.
                innovation_covariance: Option<Vec<Matrix>> = "innovationCovariance",
                $($own)*
            }
        }
    };
}

designed_result! {
    /// The result of a [`Wiener`] model.
    WienerEstimate {
        /// The estimate of the process noise.
        w: Series = "w",
        /// The estimate of the sensor noise.
        v: Series = "v",
    }
}

designed_result! {
    /// The result of a [`Deconvolution`] model. `x` is the signal.
    DeconvolutionEstimate {}
}

impl Wiener {
    /// A filter with white, independent noises and no delay, from F, H, Q and R.
    pub fn builder(
        f: impl IntoMatrix,
        h: impl IntoMatrix,
        q: impl IntoMatrix,
        r: impl IntoMatrix,
    ) -> Builder<Self> {
        Builder::new(Self::KIND)
            .with("F", matrix(f))
            .with("H", matrix(h))
            .with("Q", matrix(q))
            .with("R", matrix(r))
    }
}

impl Builder<Wiener> {
    shared_settings!(lag, gate, wrap);

    /// The noise gain G.
    pub fn noise_gain(self, g: impl IntoMatrix) -> Self {
        self.with("G", matrix(g))
    }

    /// Q1 = E w(t) w(t+1)ᵀ.
    pub fn q1(self, q1: impl IntoMatrix) -> Self {
        self.with("Q1", matrix(q1))
    }

    /// S = E w(t) v(t)ᵀ.
    pub fn s(self, s: impl IntoMatrix) -> Self {
        self.with("S", matrix(s))
    }

    /// S1 = E w(t) v(t+1)ᵀ.
    pub fn s1(self, s1: impl IntoMatrix) -> Self {
        self.with("S1", matrix(s1))
    }

    /// The number of rows by which the sensors are late.
    pub fn delay(self, rows: usize) -> Self {
        self.with_number("delay", rows as f64)
    }

    /// Runs the paper's own time-invariant recursion throughout.
    pub fn published(self) -> Self {
        self.with("method", "published".into())
    }
}

/// A(q⁻¹) s = C(q⁻¹) ξ. A polynomial is a list of coefficients from q⁰ on, such as `&[1.0, -0.9]`.
#[derive(Clone, Debug)]
pub struct Signal(pub(super) Value);

impl Signal {
    /// From A, C and cov ξ.
    pub fn new(a: &[impl IntoMatrix], c: &[impl IntoMatrix], q: impl IntoMatrix) -> Self {
        Self(Value::object([("A", matrices(a)), ("C", matrices(c)), ("Q", matrix(q))]))
    }
}

/// P(q⁻¹) y = B(q⁻¹) s + R(q⁻¹) v.
#[derive(Clone, Debug)]
pub struct Channel(pub(super) [(&'static str, Value); 3]);

impl Channel {
    /// From P, B and R.
    pub fn new(p: &[impl IntoMatrix], b: &[impl IntoMatrix], r: &[impl IntoMatrix]) -> Self {
        Self([("P", matrices(p)), ("B", matrices(b)), ("R", matrices(r))])
    }

    /// One signal, blurred by these taps, plus white noise.
    pub fn blur(taps: &[f64]) -> Self {
        Self::new(&[1.0], taps, &[1.0])
    }
}

impl Deconvolution {
    /// A filter for the signal, where the channel's noise v has the covariance `noise`.
    pub fn builder(signal: Signal, channel: Channel, noise: impl IntoMatrix) -> Builder<Self> {
        let channel = Value::object(channel.0.into_iter().chain([("Q", matrix(noise))]));
        Builder::new(Self::KIND).with("signal", signal.0).with("channel", channel)
    }
}

impl Builder<Deconvolution> {
    shared_settings!(lag);

    /// Runs the paper's own model and recursion.
    pub fn published(self) -> Self {
        self.with("method", "published".into())
    }
}
