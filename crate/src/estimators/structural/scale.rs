//! The scale on which a channel's parts add up, and the way back to the data's own units.

use crate::Result;
use crate::describe::{Fields, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    Plain,
    /// ln(y − floor)
    Log {
        floor: f64,
    },
    /// Degrees of latitude or longitude, as metres from an origin.
    Metres {
        origin: f64,
        per_degree: f64,
    },
}

impl Scale {
    /// Reads the optional field `log`.
    pub fn read(fields: &Fields) -> Result<Self> {
        fields.or("log", Self::Plain, |log| match log.value {
            Value::Object(_) => Ok(Self::Log { floor: log.object(&["floor"])?.required("floor")?.number()? }),
            _ => Ok(if log.flag()? { Self::Log { floor: 0.0 } } else { Self::Plain }),
        })
    }

    /// The floor, if the measurement is not above it.
    pub fn excludes(self, y: f64) -> Option<f64> {
        if let Self::Log { floor } = self { (y <= floor).then_some(floor) } else { None }
    }

    pub fn apply(self, y: f64) -> f64 {
        match self {
            Self::Plain => y,
            Self::Log { floor } if y > floor => libm::log(y - floor),
            Self::Log { .. } => f64::NAN,
            Self::Metres { origin, per_degree } => (y - origin) * per_degree,
        }
    }

    /// The deviation `sd` of the measurement `y`, on this scale. That of a position is in metres already.
    pub fn apply_to_sd(self, y: f64, sd: f64) -> f64 {
        if let Self::Log { floor } = self { sd / (y - floor).abs() } else { sd }
    }

    /// ln |dz/dy|, which turns a density on this scale into one of the data.
    pub fn log_slope(self, y: f64) -> f64 {
        match self {
            Self::Plain => 0.0,
            Self::Log { floor } => -libm::log(y - floor),
            Self::Metres { per_degree, .. } => libm::log(per_degree),
        }
    }

    /// An estimate and the mean square of its error, in the data's units. From logarithms it is the median.
    pub fn undo(self, mean: f64, variance: f64) -> (f64, f64) {
        match self {
            Self::Plain => (mean, variance),
            Self::Log { floor } => {
                // For Z ~ N(m, v): E (e^Z − e^m)² = e^2m (e^2v − 2 e^(v/2) + 1).
                let (median, grown) = (libm::exp(mean), libm::expm1(2.0 * variance));
                let spread = median * median * (grown - 2.0 * libm::expm1(0.5 * variance));
                (floor + median, if grown.is_infinite() { grown } else { spread })
            }
            Self::Metres { origin, per_degree } => {
                (origin + mean / per_degree, variance / per_degree.powi(2))
            }
        }
    }

    pub fn undo_all(self, means: &mut [f64], variances: &mut [f64]) {
        if self != Self::Plain {
            for (mean, variance) in means.iter_mut().zip(variances) {
                (*mean, *variance) = self.undo(*mean, *variance);
            }
        }
    }
}
