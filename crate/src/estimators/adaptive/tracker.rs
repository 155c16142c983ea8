//! The default method: gauges the data, runs the [`Bank`] on them, and writes its results in the data's unit.

use super::bank::Bank;
use super::filter::{JointFilter, prior_variance};
use super::group::Group;
use super::{
    AdaptiveModel, DRIFT_VARIANCE, PROCESS_VARIANCE, SENSOR_VARIANCE, THETA, THETA_VARIANCE, push_state,
};
use crate::estimators::learning::{
    FEWEST_TO_PREDICT, Gauge, OPENING, SETTLING_ROWS, Screen, ambiguous, no_scale, warn_of_overflow,
};
use crate::estimators::{Ahead, Estimator};
use crate::gaussian::Judgement;
use crate::output::{INNOVATION, INNOVATION_VARIANCE};
use crate::{Data, Estimate, Forecast, Result, Trace};
use std::ops::Range;

/// A measurement this many units from the origin starts the learning again, before its powers can overflow.
const RANGE: f64 = 1e40;
/// When the opening is gone through again, a longer gap in it counts as this many rows.
const LONGEST_GAP: usize = 64;
/// A larger [`Bank::doubt_of_split`] is warned of.
const AMBIGUOUS: f64 = 0.2;

/// The first measurements. They are kept so that the bank can go through them again, once they
/// have shown their level and size: a filter that starts from a wrong size learns wrong coefficients.
#[derive(Default)]
struct Opening {
    values: [f64; OPENING],
    /// The length of the gap after each.
    gaps: [usize; OPENING],
    count: usize,
}

persist!(Opening: values, gaps, count);

pub(super) struct Tracker {
    theta0: Vec<f64>,
    opening: Opening,
    /// The bank runs once this has a unit.
    gauge: Gauge,
    bank: Bank,
    screen: Screen,
    /// The latest [`Bank::doubt_of_split`], and the measurements behind it.
    doubt: f64,
    measured_rows: usize,
    step: usize,
    mean_trace: usize,
    signal_trace: Option<usize>,
}

persist!(Tracker: opening, gauge, bank, screen, doubt, measured_rows, step);

impl Tracker {
    pub fn new(model: &AdaptiveModel, signal_trace: Option<usize>, out: &mut Estimate) -> Self {
        let mut bank = Bank::new(model.order(), model.forgetting);
        bank.reset(model.theta0.as_slice(), 1.0);
        Self {
            theta0: model.theta0.as_slice().to_vec(),
            opening: Opening::default(),
            gauge: Gauge::default(),
            bank,
            doubt: 0.0,
            measured_rows: 0,
            step: 0,
            mean_trace: out.add(Trace::empty_vectors("mean", 1)),
            screen: Screen::new(model.gate, 1, out),
            signal_trace,
        }
    }

    fn take(&mut self, measured: f64, out: &mut Estimate) {
        if self.step == 0 && measured.is_nan() {
            out.warn(no_scale());
        }
        if self.gauge.has_unit() && self.gauge.in_units(measured).abs() > RANGE {
            (self.opening.count, self.gauge, self.measured_rows) = (0, Gauge::default(), 0);
        }
        let measured =
            if self.gauge.has_unit() { self.filter(measured, out) } else { self.pass_on(measured, out) };
        if self.opening.count < OPENING {
            self.open(measured);
        }
        if !self.gauge.has_unit() {
            return self.write_unfixed(out);
        }
        if !measured.is_nan() {
            self.measured_rows = self.measured_rows.saturating_add(1);
            self.doubt = self.bank.doubt_of_split();
        }
        if self.measured_rows >= SETTLING_ROWS {
            self.warn_of_doubt(self.step, out);
        }
        self.write(out);
    }

    /// Runs the bank on a row. Gives its measurement, or a gap if the gate has left that out.
    fn filter(&mut self, measured: f64, out: &mut Estimate) -> f64 {
        let (y, unit, count) = (self.gauge.in_units(measured), self.gauge.unit, self.opening.count);
        let (mean, mut variance) = self.bank.predict(y.is_nan());
        let judgement = self.screen.judge(self.step, 0, count, (y - mean, variance), out);
        if judgement == Judgement::Jump {
            self.bank.allow_jump(y - mean);
            variance += (y - mean) * (y - mean);
        }
        let kept = |value: f64| if judgement == Judgement::Reject { f64::NAN } else { value };
        self.bank.correct(kept(y), (mean, variance));
        let [innovation, variance] =
            [kept(y) - mean, variance * unit].map(|value| self.in_range(value * unit, out));
        out.push(INNOVATION, [innovation]);
        out.push(INNOVATION_VARIANCE, [if count < FEWEST_TO_PREDICT { f64::INFINITY } else { variance }]);
        kept(measured)
    }

    /// The same before the data have a unit. The very first measurement is its own prediction, so that
    /// no innovation depends on an offset.
    fn pass_on(&mut self, measured: f64, out: &mut Estimate) -> f64 {
        let expected = if self.opening.count == 0 { measured } else { self.gauge.origin };
        let innovation = (measured - expected).clamp(f64::MIN, f64::MAX);
        self.screen.judge(self.step, 0, self.opening.count, (innovation, f64::INFINITY), out);
        out.push(INNOVATION, [innovation]);
        out.push(INNOVATION_VARIANCE, [f64::INFINITY]);
        measured
    }

    /// Adds a row to the opening. Runs the bank over it again if the gauge has changed much, or the
    /// number of values has doubled.
    fn open(&mut self, measured: f64) {
        let Opening { values, gaps, count } = &mut self.opening;
        if measured.is_nan() {
            if let Some(gap) = gaps[..*count].last_mut() {
                *gap = LONGEST_GAP.min(*gap + 1);
            }
            return;
        }
        if *count == 1 && values[0] == measured {
            *count = 0;
        }
        (values[*count], gaps[*count]) = (measured, 0);
        *count += 1;
        let gauge = Gauge::new(&values[..*count]);
        if count.is_power_of_two() || gauge.differs_from(&self.gauge) {
            self.gauge = gauge;
            self.bank.reset(&self.theta0, gauge.reach);
            for i in (0..*count).filter(|_| gauge.has_unit()) {
                let y = gauge.in_units(values[i]).clamp(-RANGE, RANGE);
                self.bank.take(if gauge.is_spike(i) { f64::NAN } else { y });
                for _ in 0..gaps[i] {
                    self.bank.take(f64::NAN);
                }
            }
        }
    }

    fn warn_of_doubt(&self, step: usize, out: &mut Estimate) {
        if self.doubt > AMBIGUOUS && !out.has_warning("ambiguous") {
            out.warn(ambiguous(step));
        }
    }

    fn write(&self, out: &mut Estimate) {
        let (bank, Gauge { origin, unit, .. }) = (&self.bank, self.gauge);
        let (x, variance) = bank.state();
        let state = [origin + x * unit, variance * unit * unit].map(|value| self.in_range(value, out));
        push_state(state, self.signal_trace, out);
        let sensor = bank.average(Group::sensor_variance);
        let process = bank.average(|group| (1.0 - group.sensor_share) * group.merged.scale);
        for (trace, value) in [
            (PROCESS_VARIANCE, process * unit * unit),
            (SENSOR_VARIANCE, sensor * unit * unit),
            (self.mean_trace, origin + bank.moments(JointFilter::level).0 * unit),
        ] {
            let value = self.in_range(value, out);
            out.push(trace, [value]);
        }
        let coefficients = || (0..).map(|i| bank.moments(|filter| filter.coefficient(i)));
        out.push(THETA, coefficients().map(|(mean, _)| mean));
        out.push(THETA_VARIANCE, coefficients().map(|(_, variance)| variance));
        out.push(DRIFT_VARIANCE, (0..).map(|i| bank.average(|group| group.drift(i))));
    }

    /// A row before two measurements have differed. Nothing yet says how large an error may be.
    fn write_unfixed(&self, out: &mut Estimate) {
        out.unfixed_rows = self.step + 1;
        push_state([self.gauge.origin, f64::INFINITY], self.signal_trace, out);
        for trace in [PROCESS_VARIANCE, SENSOR_VARIANCE, DRIFT_VARIANCE] {
            out.push(trace, std::iter::repeat(0.0));
        }
        out.push(self.mean_trace, [self.gauge.origin]);
        out.push(THETA, self.theta0.iter().copied());
        out.push(THETA_VARIANCE, (0..).map(prior_variance));
    }

    /// The value, or the largest finite one and a warning.
    fn in_range(&self, value: f64, out: &mut Estimate) -> f64 {
        if value.is_infinite() {
            warn_of_overflow(self.step, out);
        }
        value.clamp(f64::MIN, f64::MAX)
    }
}

impl Estimator for Tracker {
    fn advance(&mut self, data: &Data, rows: Range<usize>, out: &mut Estimate) -> Result<()> {
        for &y in &data.y[0][rows] {
            self.take(y, out);
            self.step += 1;
        }
        Ok(())
    }

    fn finish(&mut self, _: &Data, out: &mut Estimate) {
        self.warn_of_doubt(self.step.saturating_sub(1), out);
    }

    fn forecast(&self, ahead: &Ahead) -> Option<Forecast> {
        let (mut bank, mut forecast) = (self.bank.clone(), Forecast::new(1, 1));
        let Gauge { origin, unit, .. } = self.gauge;
        let in_data_units = |(mean, variance): (f64, f64)| match self.gauge.has_unit() {
            true => (origin + mean * unit, variance * unit * unit),
            false => (origin, f64::INFINITY),
        };
        for _ in ahead.intervals {
            let y = bank.take(f64::NAN);
            forecast.push([in_data_units(bank.state())], [in_data_units(y)]);
        }
        Some(forecast)
    }

    fn rows_per_report(&self) -> usize {
        (256 / self.theta0.len().pow(2)).max(4)
    }
}
