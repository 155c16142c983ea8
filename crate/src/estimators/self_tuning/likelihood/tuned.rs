//! The smoother of the learner's present parameters, and what else follows from them.

use super::learner::Learner;
use super::readout::Readout;
use super::refinement::Refinement;
use super::search::Pass;
use super::smoother::Pending;
use crate::Matrix;
use crate::estimators::self_tuning::{determinant, variances};
use std::collections::VecDeque;

/// A row's derivatives follow this many rows beyond the channel's degree. By then they have all but settled.
const DERIVATIVE_ROWS: usize = 8;

pub(super) struct Tuned {
    /// Has taken every row of the learner's history.
    pub pass: Pass,
    pub refinement: Refinement,
    /// The next row's measurements.
    pub expected: Readout,
    /// The signals, and the noiseless measurements if they are asked for, in the next row to be estimated.
    reported: Readout,
    /// The rows that have an estimate but are not yet due, oldest first.
    pub pending: VecDeque<Pending>,
    /// The present row of `theta`, `sensorVariance`, `processVariance`, `signalA` and `mean`.
    pub traces: [Vec<f64>; 5],
    lag: isize,
    derivative_rows: usize,
    /// Memory to use again.
    pub spare: Pending,
    room: Vec<f64>,
}

impl Tuned {
    /// Filters the history, and with it the estimates of its last `waiting` rows. A predictor has none.
    /// `covariance` is that of the parameters' error.
    pub fn new(learner: &Learner, lag: isize, has_signal: bool, waiting: usize, covariance: Matrix) -> Self {
        let (Learner { structure, parameters, history, .. }, window) = (learner, learner.window());
        let pass = window.begin(parameters, true);
        let system = &pass.filter.system;
        let mut reported = Readout::signals(structure, parameters, system);
        if has_signal {
            reported = reported.join(Readout::sensors(system, false));
        }
        (lag..-1).for_each(|_| reported.advance(system));
        let mut tuned = Self {
            expected: Readout::sensors(system, true),
            reported,
            pass,
            refinement: Refinement::new(covariance),
            pending: VecDeque::new(),
            traces: traces(learner),
            lag,
            derivative_rows: structure.frame.channel.p.len() + DERIVATIVE_ROWS,
            spare: Pending::default(),
            room: Vec::new(),
        };
        for (index, y) in history.rows.chunks_exact(structure.sensors()).enumerate() {
            if index + waiting < history.len() { tuned.pass.step(y) } else { tuned.smooth(y) }
        }
        tuned
    }

    /// Takes in a row that the parameters were not fitted to.
    pub fn step(&mut self, y: &[f64]) {
        self.smooth(y);
        self.pass.filter.measured().for_each(|(_, correction)| self.refinement.observe(correction));
    }

    fn smooth(&mut self, y: &[f64]) {
        if self.lag >= 0 {
            self.open_row();
        }
        self.pass.step(y);
        for row in &mut self.pending {
            if row.has_derivatives_after(self.derivative_rows) {
                row.drop_derivatives(&self.refinement);
            }
            row.follow(&self.pass.filter, &self.refinement, &mut self.room);
        }
    }

    /// Begins the estimate of the next row to be reported.
    pub fn open_row(&mut self) {
        let mut row = std::mem::take(&mut self.spare);
        self.reported.read(&self.pass.filter, &mut row);
        self.pending.push_back(row);
    }

    /// The largest deviation of a sensor's noise variance, as a share of its innovation's variance.
    pub fn doubt_of_split(&self) -> f64 {
        let filter = &self.pass.filter;
        let share =
            |(j, variance): (usize, f64)| self.refinement.doubt(filter.system.noise(j, j)).sqrt() / variance;
        filter.measured().map(|(j, correction)| share((j, correction.variance[0]))).fold(0.0, f64::max)
    }
}

fn traces(Learner { structure, parameters, .. }: &Learner) -> [Vec<f64>; 5] {
    let (frame, n, m) = (&structure.frame, structure.signals(), structure.sensors());
    let (units, roots) = (&frame.signal_units, structure.roots(parameters));
    let a = structure.autoregression(parameters);
    let mut process = vec![0.0; n];
    let gain = structure.loading(parameters) * &roots;
    for (row, variance) in variances(&gain).skip(m).take(structure.order * n).enumerate() {
        process[row % n] += variance * units[row % n] * units[row % n];
    }
    let sensor =
        variances(&roots).skip(n).zip(&frame.noise_units).map(|(variance, unit)| variance * unit * unit);
    let means = &frame.mean_map * parameters.rows(structure.places()[2], m);
    [
        determinant(a, n),
        sensor.collect(),
        process,
        a.iter().enumerate().map(|(at, a)| a * (units[at / n % n] / units[at % n])).collect(),
        (0..n).map(|i| frame.signal_origins[i] + means[i] * units[i]).collect(),
    ]
}
