//! The kinds that learn their model from the data.

use super::arguments::{matrix, vector};
use super::{Builder, Channel, IntoMatrix, IntoVector, Signal};
use crate::Series;
use crate::describe::Value;

typed_model! {
    /// Deconvolution through a known [`Channel`], with the signal's model and both noises learned.
    SelfTuning = "self-tuning" -> SelfTuningEstimate
}

typed_model! {
    /// An autoregression seen in noise, whose coefficients drift and whose variances are unknown.
    Adaptive = "adaptive" -> AdaptiveEstimate
}

typed_result! {
    /// The result of a [`SelfTuning`] model. `x` is the signal.
    SelfTuningEstimate {
        /// The coefficients of det A after each row.
        theta: Series = "theta",
        /// The learned variance of each sensor's noise.
        sensor_variance: Series = "sensorVariance",
        /// With the default method: the learned variance of each signal's noise.
        process_variance: Option<Series> = "processVariance",
        /// With the default method: the entries of A₁, A₂, …
        signal_a: Option<Series> = "signalA",
        /// With the default method: the learned mean of each signal.
        mean: Option<Series> = "mean",
        /// With the published method: the entries of D₁, D₂, … of the innovation model.
        d: Option<Series> = "D",
        /// With the published method: the estimate of the sensors' noise.
        v: Option<Series> = "v",
        /// With the published method: the estimate of the signal's noise.
        w: Option<Series> = "w",
        /// With the published method: the number of rows in which its guard acted.
        guard_steps: Option<f64> = "guardSteps",
    }
}

typed_result! {
    /// The result of an [`Adaptive`] model.
    AdaptiveEstimate {
        /// Each coefficient after each row.
        theta: Series = "theta",
        /// The variance of its error.
        theta_variance: Series = "thetaVariance",
        /// The learned variance of the process noise.
        process_variance: Series = "processVariance",
        /// The learned variance of the sensor noise.
        sensor_variance: Series = "sensorVariance",
        /// The learned variance of each coefficient's step.
        drift_variance: Series = "driftVariance",
        /// With the default method: the learned mean of the state.
        mean: Option<Series> = "mean",
        /// With the published method: the learned mean of the process noise.
        process_mean: Option<Series> = "processMean",
        /// With the published method: the number of rows in which its guard acted.
        guard_steps: Option<f64> = "guardSteps",
    }
}

impl SelfTuning {
    /// A filter for a signal whose A and C have the degree `order`.
    pub fn builder(order: usize, channel: Channel) -> Builder<Self> {
        let signal = Value::object([("order", Value::Number(order as f64))]);
        Builder::new(Self::KIND).with("signal", signal).with("channel", Value::object(channel.0))
    }
}

impl Builder<SelfTuning> {
    shared_settings!(lag, gate);

    /// Runs the paper's own algorithm, with a guard against negative variances or as printed.
    pub fn published(self, guard: bool) -> Self {
        self.with("method", "published".into()).with("guard", Value::Bool(guard))
    }

    /// The signal, and the covariance of the channel's noise, that [`simulate`](crate::simulate) draws.
    pub fn truth(self, signal: Signal, noise: impl IntoMatrix) -> Self {
        self.with(
            "truth",
            Value::object([("signal", signal.0), ("channel", Value::object([("Q", matrix(noise))]))]),
        )
    }
}

impl Adaptive {
    /// A filter with that many coefficients.
    pub fn builder(order: usize) -> Builder<Self> {
        Builder::new(Self::KIND).with_number("order", order as f64)
    }
}

impl Builder<Adaptive> {
    shared_settings!(gate);

    /// How much of the past each row keeps in the noise statistics.
    pub fn forgetting(self, factor: f64) -> Self {
        self.with_number("forgetting", factor)
    }

    /// The first guess of the coefficients.
    pub fn first_guess(self, theta: impl IntoVector) -> Self {
        self.with("theta0", vector(theta))
    }

    /// Runs the paper's own algorithm, with a guard against negative variances or as printed.
    pub fn published(self, guard: bool) -> Self {
        self.with("method", "published".into()).with("guard", Value::Bool(guard))
    }

    /// For the published method: the past states, the covariance of the newest and the coefficients, and
    /// the variance of each older state.
    pub fn start(self, x0: impl IntoVector, p0: impl IntoMatrix, past_variance: f64) -> Self {
        self.with("x0", vector(x0)).with("P0", matrix(p0)).with_number("pastVariance", past_variance)
    }

    /// For the published method: the first guesses of the process noise's mean and variance, of the
    /// drift's covariance, and of the sensor's variance.
    pub fn first_noises(self, mean: f64, process: f64, drift: impl IntoMatrix, sensor: f64) -> Self {
        self.with_number("q0", mean)
            .with_number("Q0", process)
            .with("S0", matrix(drift))
            .with_number("R0", sensor)
    }

    /// What [`simulate`](crate::simulate) draws: the first coefficients, the variance of each one's
    /// step, and the variances of the process and of the sensor.
    pub fn truth(self, theta: impl IntoVector, drift: impl IntoVector, process: f64, sensor: f64) -> Self {
        let noises = [("Q", Value::Number(process)), ("R", Value::Number(sensor))];
        self.with(
            "truth",
            Value::object([("theta", vector(theta)), ("S", vector(drift))].into_iter().chain(noises)),
        )
    }
}
