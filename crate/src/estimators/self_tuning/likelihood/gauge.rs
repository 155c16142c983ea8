//! Reads the sizes of things from the first measurements, so that no default has a unit.

use super::filter::Prediction;
use super::system::Scales;
use crate::estimators::deconvolution::Channel;

/// How many of each channel's first changes set its scale.
const CHANGES: usize = 24;
/// No size is taken to be smaller, in units of the first measurement, lest its powers underflow.
const SMALLEST: f64 = 1e-40;

#[derive(Clone, Default)]
struct Sensor {
    /// The size of the first value that was not zero.
    level: f64,
    latest: Option<f64>,
    changes: usize,
    squares: f64,
}

impl Sensor {
    fn scale(&self) -> f64 {
        match self.changes {
            0 => self.level,
            changes => (self.squares / changes as f64).sqrt().max(1e-6 * self.level),
        }
    }
}

pub(super) struct Gauge(Vec<Sensor>);

impl Gauge {
    pub fn new(sensors: usize) -> Self {
        Self(vec![Sensor::default(); sensors])
    }

    pub fn take(&mut self, y: &[f64]) {
        for (sensor, &value) in self.0.iter_mut().zip(y).filter(|(_, value)| !value.is_nan()) {
            if sensor.level == 0.0 {
                sensor.level = value.abs();
            }
            let change = sensor.latest.replace(value).map_or(0.0, |latest| value - latest);
            if change != 0.0 && sensor.changes < CHANGES {
                sensor.changes += 1;
                sensor.squares += change * change;
            }
        }
    }

    pub fn scales(&self, channel: &Channel) -> Scales {
        self.through(channel, Sensor::scale)
    }

    /// A belief wide enough for a record that begins far from rest.
    pub fn start(&self, channel: &Channel, order: usize) -> Prediction {
        let sizes = self.through(channel, |sensor| sensor.scale().max(sensor.level));
        let sizes = [sizes.signal.repeat(order), sizes.sensor.repeat(channel.p.len() - 1)].concat();
        Prediction::vague(&sizes.iter().map(|size| 4.0 * size * size).collect::<Vec<_>>())
    }

    /// Each signal is given the largest size at which it would exceed that of no sensor.
    fn through(&self, channel: &Channel, size: impl Fn(&Sensor) -> f64) -> Scales {
        let sensor: Vec<f64> =
            self.0.iter().map(size).map(|size| if size > 0.0 { size.max(SMALLEST) } else { 1.0 }).collect();
        let gain = |j: usize, i: usize| channel.b.iter().map(|b| b[(j, i)] * b[(j, i)]).sum::<f64>().sqrt();
        let signal = |i: usize| (0..sensor.len()).map(|j| sensor[j] / gain(j, i)).fold(f64::MAX, f64::min);
        Scales { signal: (0..channel.signals()).map(signal).collect(), sensor }
    }
}
