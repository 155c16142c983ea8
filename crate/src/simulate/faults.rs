//! Ways in which a simulated world departs from its model.

use super::Noise;
use crate::Series;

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
