//! The kinds that are given as formulas, or as several models.

use super::arguments::{matrix, vector};
use super::{Builder, IntoMatrix, IntoVector, Method, TimeUnit};
use crate::describe::Value;
use crate::{Matrix, Model, Series};

typed_model! {
    /// A model given as formulas, or through [`Closures`](super::Closures).
    Nonlinear = "nonlinear" -> NonlinearEstimate
}

typed_model! {
    /// Several models of the same states and sensors, among which the world jumps.
    Switching = "switching" -> SwitchingEstimate
}

state_space_result! {
    /// The result of a [`Nonlinear`] model. A particle filter has no gain.
    NonlinearEstimate {
        /// With the particle filter: how many particles of equal weight would be as good, in one channel.
        effective_sample_size: Option<Series> = "effectiveSampleSize",
    }
}

state_space_result! {
    /// The result of a [`Switching`] model. It has no gain.
    SwitchingEstimate {
        /// The probability of each model, from the data up to its row.
        probability: Series = "probability",
    }
}

fn texts(texts: &[&str]) -> Value {
    Value::List(texts.iter().map(|&text| text.into()).collect())
}

impl Nonlinear {
    /// From the states' names, and a formula for each sensor. It also needs [`next`](Builder::next) or
    /// [`rates`](Builder::rates), its `noises` and its `start`.
    pub fn builder(states: &[&str], measure: &[&str]) -> Builder<Self> {
        Builder::new(Self::KIND).with("states", texts(states)).with("measure", texts(measure))
    }
}

impl Builder<Nonlinear> {
    /// A formula for each state's next value.
    pub fn next(self, formulas: &[&str]) -> Self {
        self.with("next", texts(formulas))
    }

    /// A formula for each state's derivative.
    pub fn rates(self, formulas: &[&str]) -> Self {
        self.with("rates", texts(formulas))
    }

    /// The names of the channels of `u`.
    pub fn inputs(self, names: &[&str]) -> Self {
        self.with("inputs", texts(names))
    }

    /// Names a number, which [`fit`](crate::fit::fit) can also find.
    pub fn parameter(self, name: &str, value: f64) -> Self {
        self.with_entry("parameters", name, Value::Number(value))
    }

    /// Names an intermediate value.
    pub fn definition(self, name: &str, formula: &str) -> Self {
        self.with_entry("definitions", name, formula.into())
    }

    /// Q, which is a density with `rates`, and R.
    pub fn noises(self, q: impl IntoMatrix, r: impl IntoMatrix) -> Self {
        self.with("Q", matrix(q)).with("R", matrix(r))
    }

    /// The mean and covariance one step before row 0, or with `rates` at the first time.
    pub fn start(self, x0: impl IntoVector, p0: impl IntoMatrix) -> Self {
        self.with("x0", vector(x0)).with("P0", matrix(p0))
    }

    /// Left out, it is the unscented filter with `alpha` 1, `beta` 2 and `kappa` 0.
    pub fn method(self, method: Method) -> Self {
        method.fields().into_iter().fold(self, |builder, (name, value)| builder.with(name, value))
    }

    /// With `rates`: what dates are counted in.
    pub fn time_unit(self, unit: TimeUnit) -> Self {
        self.with("timeUnit", unit.into())
    }
}

impl Switching {
    /// Entry (i, j) of `transition` is the chance of going from model i to model j. `probabilities`
    /// describes the step before row 0.
    pub fn builder(
        models: &[&Model],
        transition: impl IntoMatrix,
        probabilities: impl IntoVector,
    ) -> Builder<Self> {
        Builder::new(Self::KIND)
            .with("models", Value::List(models.iter().map(|model| model.kind().describe()).collect()))
            .with("transition", matrix(transition))
            .with("probabilities", vector(probabilities))
    }
}

impl Builder<Nonlinear> {
    shared_settings!(lag, gate, wrap);
}

impl Builder<Switching> {
    shared_settings!(lag, gate, wrap);
}
