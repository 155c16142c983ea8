//! The tests behind a verdict. They share the rate of false alarms, so that a matched filter passes all
//! of them together with about the confidence asked for.

use super::whiten::Normalised;
use super::{Consistency, Whiteness, chi_squared, mean};

/// Fewer innovations than this show too little to judge by.
pub(super) const FEWEST: f64 = 10.0;

/// One of the tests behind a verdict, which is `consistent` exactly if all of them pass.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// `size`, `sensor-size`, `offset`, `tails`, `whiteness` or `error-size`.
    pub name: &'static str,
    /// For a test that is made of each sensor alone, the one that fared worst.
    pub sensor: Option<usize>,
    /// The statistic.
    pub value: f64,
    /// Where it lies for a matched filter.
    pub bounds: [f64; 2],
    /// Whether it does lie there.
    pub passed: bool,
}

impl Check {
    fn new(name: &'static str, value: f64, bounds: [f64; 2]) -> Option<Self> {
        let passed = (bounds[0]..=bounds[1]).contains(&value);
        (!value.is_nan() && !bounds[1].is_nan()).then_some(Self { name, sensor: None, value, bounds, passed })
    }

    /// How far out it lies: 1 at the bound on its side of `centre`.
    fn reach(&self, centre: f64) -> f64 {
        (self.value - centre) / (self.bounds[usize::from(self.value > centre)] - centre)
    }
}

/// The moments of one sensor's normalised innovations.
struct Moments {
    sensor: usize,
    count: f64,
    mean: f64,
    power: f64,
    /// The fourth moment over the square of the second, both about the mean: 3 for normal values.
    kurtosis: f64,
    /// The correlation of neighbouring rows, about the mean.
    streak: f64,
}

impl Moments {
    fn of((sensor, values): (usize, &Vec<f64>)) -> Option<Self> {
        let moment =
            |about: f64, order: i32| mean(&mut values.iter().map(|value| (value - about).powi(order)));
        let ((centre, count), (power, _)) = (moment(0.0, 1), moment(0.0, 2));
        let variance = moment(centre, 2).0;
        let mut neighbours = values.windows(2).map(|pair| (pair[0] - centre) * (pair[1] - centre));
        let streak = mean(&mut neighbours).0 / variance;
        let streak = if streak > 0.0 { streak.min(0.99) } else { 0.0 };
        let kurtosis = moment(centre, 4).0 / (variance * variance);
        (count > 0.0).then_some(Self { sensor, count, mean: centre, power, kurtosis, streak })
    }

    fn size(&self, alarm: f64) -> Option<Check> {
        Check::new("sensor-size", self.power, chi_squared::interval(1.0 - alarm, self.count))
    }

    /// The mean in units of the root mean square. Streaks widen what chance allows.
    fn offset(&self, alarm: f64) -> Option<Check> {
        let independent = self.count * (1.0 - self.streak) / (1.0 + self.streak);
        let bound = (chi_squared::quantile(1.0 - alarm, 1.0) / independent).sqrt();
        Check::new("offset", self.mean / self.power.sqrt(), [-bound, bound])
    }

    /// The kurtosis does not depend on the claimed size, so a fitted noise cannot absorb outliers. Its limit is
    /// from Anscombe and Glynn, "Distribution of the kurtosis statistic b2 for normal samples".
    fn tails(&self, alarm: f64) -> Option<Check> {
        let n = Some(self.count).filter(|&count| count >= FEWEST)?;
        let expected = 3.0 * (n - 1.0) / (n + 1.0);
        let variance = 24.0 * n * (n - 2.0) * (n - 3.0) / ((n + 1.0).powi(2) * (n + 3.0) * (n + 5.0));
        let skew = 6.0 * (n * n - 5.0 * n + 2.0) / ((n + 7.0) * (n + 9.0))
            * (6.0 * (n + 3.0) * (n + 5.0) / (n * (n - 2.0) * (n - 3.0))).sqrt();
        // The kurtosis is close to a linear function of 1 ÷ χ², with these degrees of freedom.
        let degrees = 6.0 + 8.0 / skew * (2.0 / skew + (1.0 + 4.0 / (skew * skew)).sqrt());
        let excess =
            ((degrees - 2.0) / chi_squared::quantile(alarm, degrees) - 1.0) * (degrees / 2.0 - 2.0).sqrt();
        Check::new("tails", self.kurtosis, [0.0, expected + excess * variance.sqrt()])
    }
}

pub(super) struct Checks {
    /// Empty if there are too few measurements.
    pub all: Vec<Check>,
    sensors: Vec<Moments>,
    sensor_alarm: f64,
}

impl Checks {
    pub fn new(
        innovations: &Normalised,
        nis: &Consistency,
        nees: Option<&Consistency>,
        whiteness: &Whiteness,
        confidence: f64,
    ) -> Self {
        let sensors: Vec<Moments> = innovations.marginal.iter().enumerate().filter_map(Moments::of).collect();
        let tests = 4.0 + f64::from(sensors.len() > 1) + f64::from(nees.is_some());
        let alarm = (1.0 - confidence) / tests;
        let mut checks = Self { all: Vec::new(), sensor_alarm: alarm / sensors.len() as f64, sensors };
        if checks.sensors.iter().map(|sensor| sensor.count).sum::<f64>() < FEWEST {
            return checks;
        }
        let size = |name, test: &Consistency| Check::new(name, test.mean, test.mean_bounds_at(1.0 - alarm));
        let all = [
            size("size", nis),
            // One sensor may be trusted too much and another too little, with a mean that passes.
            checks.worst(Moments::size, 1.0).filter(|_| checks.sensors.len() > 1),
            checks.worst(Moments::offset, 0.0),
            checks.worst(Moments::tails, 1.0),
            Check::new("whiteness", whiteness.statistic, [0.0, whiteness.limit_at(1.0 - alarm)]),
            nees.and_then(|nees| size("error-size", nees)),
        ];
        checks.all = all.into_iter().flatten().collect();
        checks
    }

    /// The sensor whose statistic lies furthest out. Of those that fail, too large goes before too small.
    fn worst(&self, test: fn(&Moments, f64) -> Option<Check>, centre: f64) -> Option<Check> {
        let of = |it: &Moments| Some(Check { sensor: Some(it.sensor), ..test(it, self.sensor_alarm)? });
        let is_above = |check: &Check| check.value > check.bounds[1];
        let order = |a: &Check, b: &Check| {
            is_above(a).cmp(&is_above(b)).then(a.reach(centre).total_cmp(&b.reach(centre)))
        };
        self.sensors.iter().filter_map(of).max_by(order)
    }

    /// The test of that name, if it failed.
    pub fn failed(&self, name: &str) -> Option<&Check> {
        self.all.iter().find(|check| check.name == name && !check.passed)
    }

    /// Whether the innovations that a check is about would be of the right size without their mean.
    pub fn has_right_spread(&self, check: &Check) -> bool {
        self.sensors.iter().filter(|it| Some(it.sensor) == check.sensor).any(|it| {
            chi_squared::two_sided((it.power - it.mean * it.mean) * it.count, it.count) >= self.sensor_alarm
        })
    }
}
