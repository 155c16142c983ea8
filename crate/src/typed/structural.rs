//! The kind that is put together from parts.

use super::{Builder, TimeUnit};
use crate::describe::Value;
use crate::{Matrix, Series};

typed_model! {
    /// Each channel is a sum of [`Parts`], and of its sensor's noise.
    Structural = "structural" -> StructuralEstimate
}

state_space_result! {
    /// The result of a [`Structural`] model.
    StructuralEstimate {
        /// Each part's share of the signal, on the model's scale.
        parts: Series = "parts",
        /// The variance of its error.
        parts_variance: Series = "partsVariance",
        /// With a track that has a velocity: in metres a second, or metres a row if the model counts rows.
        speed: Option<Series> = "speed",
        /// The variance of its error.
        speed_variance: Option<Series> = "speedVariance",
        /// With such a track: in degrees clockwise from north.
        heading: Option<Series> = "heading",
        /// The variance of its error.
        heading_variance: Option<Series> = "headingVariance",
    }
}

/// The parts of one channel. Each `sd` is the deviation of that part's random step over one row, or over
/// one unit of time. A part whose `sd` is 0 is fixed.
///
/// ```
/// use filterlab::Data;
/// use filterlab::typed::{Parts, Structural};
///
/// let model = Structural::builder(Parts::with_noise(1.0).level(0.0).season(2.0, 1, 0.0)).build()?;
/// let result = model.estimate(&Data::new(vec![vec![13.0, 7.0, 13.0, 7.0]]))?;
/// assert!((result.parts[0][3] - 10.0).abs() < 1e-9 && (result.parts[1][3] + 3.0).abs() < 1e-9);
/// # Ok::<(), filterlab::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "give the parts to `Structural::builder`"]
pub struct Parts(Vec<(&'static str, Value)>);

fn numbers(fields: &[(&'static str, f64)]) -> Value {
    Value::object(fields.iter().map(|&(name, number)| (name, Value::Number(number))))
}

impl Parts {
    /// No parts yet, and a sensor whose noise has this deviation.
    pub fn with_noise(sd: f64) -> Self {
        Self(vec![("noise", numbers(&[("sd", sd)]))])
    }

    fn with(mut self, name: &'static str, value: Value) -> Self {
        self.0.retain(|(known, _)| *known != name);
        self.0.push((name, value));
        self
    }

    fn with_another(mut self, list: &'static str, item: Value) -> Self {
        match self.0.iter_mut().find(|(name, _)| *name == list) {
            Some((_, Value::List(items))) => items.push(item),
            _ => self.0.push((list, Value::List(vec![item]))),
        }
        self
    }

    /// A level, or a position.
    pub fn level(self, sd: f64) -> Self {
        self.with("level", numbers(&[("sd", sd)]))
    }

    /// The level's slope.
    pub fn trend(self, sd: f64) -> Self {
        self.with("trend", numbers(&[("sd", sd)]))
    }

    /// A slope of which the share `damping` is left after each step.
    pub fn damped_trend(self, sd: f64, damping: f64) -> Self {
        self.with("trend", numbers(&[("sd", sd), ("damping", damping)]))
    }

    /// The same part as a trend, for a level that is a position.
    pub fn velocity(self, sd: f64) -> Self {
        self.with("velocity", numbers(&[("sd", sd)]))
    }

    /// The velocity's own rate of change.
    pub fn acceleration(self, sd: f64) -> Self {
        self.with("acceleration", numbers(&[("sd", sd)]))
    }

    /// Adds a pattern that repeats, drawn with so many sine waves.
    pub fn season(self, period: f64, harmonics: usize, sd: f64) -> Self {
        let season = numbers(&[("period", period), ("harmonics", harmonics as f64), ("sd", sd)]);
        self.with_another("seasons", season)
    }

    /// A swing whose timing and size vary.
    pub fn cycle(self, period: f64, damping: f64, sd: f64) -> Self {
        self.with("cycle", numbers(&[("period", period), ("damping", damping), ("sd", sd)]))
    }

    /// A departure that dies away.
    pub fn wander(self, damping: f64, sd: f64) -> Self {
        self.with("wander", numbers(&[("damping", damping), ("sd", sd)]))
    }

    /// z(t) = ar₀ z(t−1) + … + e(t) + ma₀ e(t−1) + …, where e has the deviation `sd`.
    pub fn arma(self, ar: &[f64], ma: &[f64], sd: f64) -> Self {
        self.with("arma", Value::object([("ar", ar.into()), ("ma", ma.into()), ("sd", Value::Number(sd))]))
    }

    /// Adds a coefficient for the next channel of the data's `u`.
    pub fn regression(self, sd: f64) -> Self {
        self.with_another("regression", numbers(&[("sd", sd)]))
    }

    /// Makes the parts add up to ln(y − floor).
    pub fn log(self, floor: f64) -> Self {
        self.with("log", numbers(&[("floor", floor)]))
    }

    /// Gives these parts to so many channels, each with states of its own.
    pub fn axes(self, count: usize) -> Self {
        self.with("axes", Value::Number(count as f64))
    }
}

impl Structural {
    /// A filter whose channels all have these parts.
    pub fn builder(parts: Parts) -> Builder<Self> {
        parts.0.into_iter().fold(Builder::new(Self::KIND), |builder, (name, value)| builder.with(name, value))
    }

    /// A filter whose channels each have their own.
    pub fn builder_of_channels(channels: impl IntoIterator<Item = Parts>) -> Builder<Self> {
        let channels = channels.into_iter().map(|parts| Value::object(parts.0));
        Builder::new(Self::KIND).with("channels", Value::List(channels.collect()))
    }
}

impl Builder<Structural> {
    shared_settings!(lag, gate, wrap);

    /// Makes it follow the data's `time`, and count in that instead of in rows.
    pub fn continuous(self) -> Self {
        self.with("continuous", Value::Bool(true))
    }

    /// The same, and names the unit, for those who read dates with this model.
    pub fn time_unit(self, unit: TimeUnit) -> Self {
        self.with("timeUnit", unit.into())
    }

    /// Channels 0 and 1 are a latitude and a longitude. Their parts count metres from this place.
    pub fn track(self, latitude: f64, longitude: f64) -> Self {
        self.with("track", Value::object([("origin", [latitude, longitude][..].into())]))
    }
}
