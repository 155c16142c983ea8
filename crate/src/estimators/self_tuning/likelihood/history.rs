//! The latest rows, as they were measured and in the learner's units.

use crate::estimators::learning::{Gauge, OPENING};
use crate::persist::Persist;

#[derive(Clone, Default)]
struct Sensor {
    /// How many of its values the gauge has seen. It is final at [`OPENING`].
    count: usize,
    gauge: Gauge,
}

persist!(Sensor: count, gauge);

pub(super) struct History {
    sensors: Box<[Sensor]>,
    /// The rows, one after the other.
    measured: Vec<f64>,
    /// The same in units. A spike is a gap here, and so is any value of a sensor that has no unit yet.
    pub rows: Vec<f64>,
    /// Whether a final gauge has found a spike among the first values.
    pub has_dropped_spikes: bool,
}

impl History {
    pub fn new(sensors: usize) -> Self {
        Self {
            sensors: vec![Sensor::default(); sensors].into(),
            measured: Vec::new(),
            rows: Vec::new(),
            has_dropped_spikes: false,
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len() / self.sensors.len()
    }

    pub fn latest(&self) -> &[f64] {
        &self.rows[self.rows.len() - self.sensors.len()..]
    }

    pub fn gauge(&self, sensor: usize) -> &Gauge {
        &self.sensors[sensor].gauge
    }

    pub fn gauges(&self) -> Vec<Gauge> {
        self.sensors.iter().map(|sensor| sensor.gauge).collect()
    }

    /// How many of a sensor's values have been gauged.
    pub fn count(&self, sensor: usize) -> usize {
        self.sensors[sensor].count
    }

    pub fn has_unit(&self) -> bool {
        self.sensors.iter().any(|sensor| sensor.gauge.has_unit())
    }

    /// Appends a row. Tells whether a gauge has changed, and with it the earlier rows in units.
    pub fn push(&mut self, y: &[f64]) -> bool {
        self.measured.extend_from_slice(y);
        self.rows.extend(self.sensors.iter().zip(y).map(|(sensor, &value)| in_units(&sensor.gauge, value)));
        let mut has_changed = false;
        for (j, value) in y.iter().enumerate() {
            if !value.is_nan() && self.sensors[j].count < OPENING {
                has_changed |= self.regauge(j);
            }
        }
        has_changed
    }

    fn regauge(&mut self, j: usize) -> bool {
        let width = self.sensors.len();
        let places = (j..self.measured.len()).step_by(width).filter(|&at| !self.measured[at].is_nan());
        let mut places: Vec<usize> = places.take(OPENING).collect();
        // A run of equal values at the start says nothing of the noise: only its last is kept.
        if let [first, second] = places[..]
            && self.measured[first] == self.measured[second]
        {
            self.measured[first] = f64::NAN;
            places.remove(0);
        }
        let values: Vec<f64> = places.iter().map(|&at| self.measured[at]).collect();
        let (gauge, sensor) = (Gauge::new(&values), &mut self.sensors[j]);
        let had_unit = sensor.gauge.has_unit();
        sensor.count = values.len();
        if had_unit && !sensor.count.is_power_of_two() && !gauge.differs_from(&sensor.gauge) {
            return false;
        }
        sensor.gauge = gauge;
        if sensor.count == OPENING {
            self.close(j);
        }
        self.convert();
        had_unit || gauge.has_unit()
    }

    /// Makes a sensor's gauge final, and its spikes gaps for good.
    fn close(&mut self, j: usize) {
        let (width, sensor) = (self.sensors.len(), &mut self.sensors[j]);
        blank_spikes(&sensor.gauge, self.measured.iter_mut().skip(j).step_by(width));
        self.has_dropped_spikes |= sensor.gauge != sensor.gauge.without_spikes();
        (sensor.count, sensor.gauge) = (OPENING, sensor.gauge.without_spikes());
    }

    fn convert(&mut self) {
        self.rows.clone_from(&self.measured);
        let width = self.sensors.len();
        for (j, Sensor { gauge, .. }) in self.sensors.iter().enumerate() {
            blank_spikes(gauge, self.rows.iter_mut().skip(j).step_by(width));
            self.rows.iter_mut().skip(j).step_by(width).for_each(|value| *value = in_units(gauge, *value));
        }
    }

    /// Puts back a value that was left out, `age` rows before the latest, if that row is still here.
    pub fn restore(&mut self, sensor: usize, age: usize, value: f64) {
        if let Some(row) = self.len().checked_sub(age + 1) {
            let at = row * self.sensors.len() + sensor;
            (self.measured[at], self.rows[at]) = (value, in_units(self.gauge(sensor), value));
        }
    }

    /// Forgets the oldest rows.
    pub fn drop_oldest(&mut self, rows: usize) {
        let width = self.sensors.len();
        for j in 0..width {
            if self.gauge(j).has_unit() {
                self.close(j);
            }
        }
        // A sensor with no unit has one value at most, and a first change needs it.
        let end = rows * width;
        for j in (0..width).filter(|&j| !self.sensors[j].gauge.has_unit() && self.sensors[j].count > 0) {
            if self.measured[..end].iter().skip(j).step_by(width).any(|value| !value.is_nan()) {
                self.measured[end + j] = self.sensors[j].gauge.origin;
            }
        }
        self.measured.drain(..end);
        self.rows.drain(..end);
    }
}

fn in_units(gauge: &Gauge, value: f64) -> f64 {
    if gauge.has_unit() { gauge.in_units(value) } else { f64::NAN }
}

fn blank_spikes<'a>(gauge: &Gauge, values: impl Iterator<Item = &'a mut f64>) {
    for (index, value) in values.filter(|value| !value.is_nan()).take(OPENING).enumerate() {
        if gauge.is_spike(index) {
            *value = f64::NAN;
        }
    }
}

impl Persist for History {
    fn save(&self, words: &mut Vec<u64>) {
        self.sensors.save(words);
        self.measured.save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.sensors.load(words)?;
        self.measured.load(words)?;
        self.convert();
        self.measured.len().is_multiple_of(self.sensors.len()).then_some(())
    }
}
