//! Ways in which a simulated world departs from its model.

use super::Noise;
use crate::model::{Field, Fields};
use crate::{Result, Series, limits};

/// Faults to inject into a simulation. The default has none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Faults {
    /// The first row that the faults affect.
    pub from: usize,
    /// The probability that a measurement is an outlier.
    pub outlier_rate: f64,
    /// How far an outlier lies above or below the measurement, in its units.
    pub outlier_size: f64,
    /// The probability that a measurement is lost.
    pub dropout_rate: f64,
    /// A constant added to every measurement.
    pub bias: f64,
    /// The plant receives `actuator_gain · u + actuator_offset`, while the data still report `u`.
    pub actuator_gain: f64,
    /// See `actuator_gain`.
    pub actuator_offset: f64,
}

impl Default for Faults {
    fn default() -> Self {
        Self {
            from: 0,
            outlier_rate: 0.0,
            outlier_size: 10.0,
            dropout_rate: 0.0,
            bias: 0.0,
            actuator_gain: 1.0,
            actuator_offset: 0.0,
        }
    }
}

impl Faults {
    pub(crate) fn read(field: Field) -> Result<Self> {
        let fields: Fields = field.object(&[
            "from",
            "outlierRate",
            "outlierSize",
            "dropoutRate",
            "bias",
            "actuatorGain",
            "actuatorOffset",
        ])?;
        let none = Self::default();
        let rate = |name| fields.or(name, 0.0, |field| field.number_in(0.0..=1.0));
        let number = |name, default| fields.or(name, default, |field| field.number());
        Ok(Self {
            from: fields.or("from", 0, |field| field.count(0..=limits::ROWS))?,
            outlier_rate: rate("outlierRate")?,
            outlier_size: number("outlierSize", none.outlier_size)?,
            dropout_rate: rate("dropoutRate")?,
            bias: number("bias", none.bias)?,
            actuator_gain: number("actuatorGain", none.actuator_gain)?,
            actuator_offset: number("actuatorOffset", none.actuator_offset)?,
        })
    }

    /// The input that reaches the plant in `row`.
    pub(crate) fn actuate(&self, command: f64, row: usize) -> f64 {
        if row < self.from { command } else { self.actuator_gain * command + self.actuator_offset }
    }

    pub(crate) fn affects_sensors(&self) -> bool {
        self.outlier_rate > 0.0 || self.dropout_rate > 0.0 || self.bias != 0.0
    }

    /// Every value takes the same draws, so raising a rate adds faults and moves none.
    pub(crate) fn corrupt(&self, y: &mut Series, noise: &mut Noise) {
        for row in 0..y.first().map_or(0, Vec::len) {
            for channel in y.iter_mut() {
                let [outlier, side, dropout] = [(); 3].map(|()| noise.uniform());
                if row < self.from {
                    continue;
                }
                channel[row] += self.bias;
                if outlier < self.outlier_rate {
                    channel[row] += if side < 0.5 { -self.outlier_size } else { self.outlier_size };
                }
                if dropout < self.dropout_rate {
                    channel[row] = f64::NAN;
                }
            }
        }
    }
}
