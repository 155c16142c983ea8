//! The sums that a study keeps over its runs, in one flat list that can cross between threads.

use crate::diagnostics::whiten::Normalised;
use crate::diagnostics::{chi_squared, mean, share_within};
use crate::{Estimate, Series};

/// The first run of a part, the runs summed, and those of them with no joint covariance.
const FIRST_RUN: usize = 0;
const RUNS: usize = 1;
const WITHOUT_NEES: usize = 2;
const HEADER: usize = 3;

/// One state's sums over the runs. A run's score is its mean of error² ÷ variance.
pub(super) const SCORED: usize = 0;
pub(super) const SCORE: usize = 1;
pub(super) const SCORE_SQUARED: usize = 2;
/// The share of a run's rows in which the band holds the truth.
pub(super) const COVERAGE: usize = 3;
const STATE_LENGTH: usize = 4;

/// One state's sums in one row.
pub(super) const ERROR: usize = 0;
pub(super) const SQUARED_ERROR: usize = 1;
pub(super) const VARIANCE: usize = 2;
const CELL_LENGTH: usize = 3;

pub(super) struct Sums {
    pub states: usize,
    pub steps: usize,
    /// The largest error² ÷ variance within the band.
    pub band: f64,
    values: Vec<f64>,
}

impl Sums {
    /// A row holds its NEES, the degrees of freedom of that, and a cell for each state.
    pub fn row_length(states: usize) -> usize {
        2 + CELL_LENGTH * states
    }

    pub fn new(states: usize, steps: usize, confidence: f64) -> Self {
        let length = HEADER + STATE_LENGTH * states + steps * Self::row_length(states);
        Self { states, steps, band: chi_squared::quantile(confidence, 1.0), values: vec![0.0; length] }
    }

    pub fn into_values(mut self, first_run: usize) -> Vec<f64> {
        self.values[FIRST_RUN] = first_run as f64;
        self.values
    }

    /// Whether `part` has this layout, and starts at that run.
    pub fn fits(&self, part: &[f64], first_run: usize) -> bool {
        part.len() == self.values.len() && part[FIRST_RUN] == first_run as f64
    }

    pub fn add(&mut self, part: &[f64]) {
        self.values.iter_mut().zip(part).for_each(|(sum, value)| *sum += value);
    }

    /// The variances aside, which are infinite by right while the data do not fix a state.
    pub fn is_finite(&self) -> bool {
        let is_sound = |row| {
            let mut errors = (0..self.states).map(|state| self.cell(row, state)[SQUARED_ERROR]);
            self.nees(row).0.is_finite() && errors.all(f64::is_finite)
        };
        self.values[..self.row_start(0)].iter().all(|value| value.is_finite())
            && (0..self.steps).all(is_sound)
    }

    pub fn runs(&self) -> f64 {
        self.values[RUNS]
    }

    pub fn has_nees(&self) -> bool {
        self.values[WITHOUT_NEES] == 0.0
    }

    pub fn state(&self, state: usize) -> &[f64] {
        &self.values[HEADER + STATE_LENGTH * state..][..STATE_LENGTH]
    }

    fn row_start(&self, row: usize) -> usize {
        HEADER + STATE_LENGTH * self.states + row * Self::row_length(self.states)
    }

    /// The sum of a row's NEES, and of its degrees of freedom.
    pub fn nees(&self, row: usize) -> (f64, f64) {
        (self.values[self.row_start(row)], self.values[self.row_start(row) + 1])
    }

    pub fn cell(&self, row: usize, state: usize) -> &[f64] {
        &self.values[self.row_start(row) + 2 + CELL_LENGTH * state..][..CELL_LENGTH]
    }

    pub fn count_runs(&mut self, runs: usize) {
        self.values[RUNS] += runs as f64;
    }

    pub fn add_score(&mut self, state: usize, score: f64, coverage: f64) {
        self.add_at(HEADER + STATE_LENGTH * state, [1.0, score, score * score, coverage]);
    }

    pub fn add_nees(&mut self, row: usize, nees: f64, degrees: f64) {
        self.add_at(self.row_start(row), [nees, degrees]);
    }

    pub fn add_cell(&mut self, row: usize, state: usize, error: f64, squared_error: f64, variance: f64) {
        self.add_at(self.row_start(row) + 2 + CELL_LENGTH * state, [error, squared_error, variance]);
    }

    fn add_at<const LENGTH: usize>(&mut self, start: usize, values: [f64; LENGTH]) {
        self.values[start..][..LENGTH].iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
    }

    /// The run's score leaves out the rows before `settled`.
    pub fn add_run(&mut self, estimate: &Estimate, truth: &Series, settled: usize) {
        let errors = Normalised::errors(estimate, truth, 0);
        self.count_runs(1);
        self.values[WITHOUT_NEES] += f64::from(!errors.independent);
        for (state, normalised) in errors.marginal.iter().enumerate() {
            let (score, tested) = mean(&mut normalised[settled..].iter().map(|error| error * error));
            if tested > 0.0 {
                self.add_score(state, score, share_within(normalised, self.band));
            }
            for (row, true_value) in truth[state].iter().enumerate() {
                let error = estimate.x()[state][row] - true_value;
                self.add_cell(row, state, error, error * error, estimate.variance()[state][row]);
            }
        }
        for row in 0..self.steps {
            let (nees, degrees) = errors.squared_norm(row);
            self.add_nees(row, nees, degrees);
        }
    }
}
