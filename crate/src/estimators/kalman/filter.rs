//! The filter's step: predict the state, and correct it with the row's gains.

use super::gains::{Measured, has};
use super::likelihood::Likelihood;
use super::recursion::Recursion;
use super::system::System;
use crate::linalg::{ANY, Panel, Right, Start, fixed_or};
use crate::{Data, Series};

pub(super) struct Filter {
    pub system: System,
    pub recursion: Recursion,
    pub likelihood: Likelihood,
    /// The number of rows taken so far.
    pub rows: usize,
    /// x̂(t | t) and x̂(t | t−1).
    pub state: Panel,
    pub predicted: Panel,
    /// B u.
    pub drive: Panel,
    pub innovation: Panel,
    pub residual: Panel,
    /// The first row in which an exact sensor disagreed with what was already known exactly.
    pub contradiction: Option<usize>,
    measurement: Panel,
    input: Panel,
}

impl Filter {
    pub fn new(system: System, is_smoothing: bool) -> Self {
        let (n, m) = (system.states, system.channels);
        let mut state = Panel::zeros(n, 1);
        state.column_mut(0)[..system.shape.x].copy_from_slice(system.model.x0.as_slice());
        Self {
            recursion: Recursion::new(&system, is_smoothing),
            likelihood: Likelihood::new(),
            rows: 0,
            state,
            predicted: Panel::zeros(n, 1),
            drive: Panel::zeros(n, 1),
            innovation: Panel::zeros(m, 1),
            residual: Panel::zeros(m, 1),
            contradiction: None,
            measurement: Panel::zeros(m, 1),
            input: Panel::zeros(system.input.columns(), 1),
            system,
        }
    }

    /// Takes row `t` of the data, and says whether the gains were computed anew.
    pub fn step(&mut self, data: &Data, t: usize) -> bool {
        self.system.seek(self.rows);
        let measured = read_row::<ANY>(&data.y, t, &mut self.measurement);
        let is_new = self.recursion.step(&self.system, measured);
        if self.system.input.columns() > 0 {
            self.read_input(data, t);
        }
        let (system, gains) = (&self.system, &self.recursion.gains);

        // x̂⁻ = F x̂ + B u
        self.predicted.assign_any(Start::AddTo(&self.drive), &system.transition, Right::Plain(&self.state));
        // ν = y − H x̂⁻
        self.innovation.assign_any(
            Start::SubtractFrom(&self.measurement),
            &system.observation,
            Right::Plain(&self.predicted),
        );
        // x̂ = x̂⁻ + K e
        gains.decorrelate::<ANY>(self.innovation.values(), &mut self.residual);
        self.state.assign_any(Start::AddTo(&self.predicted), &gains.gain, Right::Plain(&self.residual));

        let m = system.channels;
        for (&residual, &weight) in self.residual.values()[..m].iter().zip(&gains.weight.values()[..m]) {
            self.likelihood.add(residual, weight);
        }
        if system.has_exact_sensor {
            self.look_for_contradiction(measured);
        }
        self.rows += 1;
        is_new
    }

    #[inline(never)]
    pub fn read_input(&mut self, data: &Data, t: usize) {
        for (entry, channel) in self.input.values_mut().iter_mut().zip(data.input(self.system.shape)) {
            *entry = channel[t];
        }
        self.drive.assign_any(Start::Zero, &self.system.input, Right::Plain(&self.input));
    }

    #[inline(never)]
    fn look_for_contradiction(&mut self, measured: Measured) {
        let (system, gains) = (&self.system, &self.recursion.gains);
        let disagrees = |j: usize| {
            let terms =
                (0..system.states).map(|i| (system.observation[(j, i)] * self.predicted[(i, 0)]).abs());
            let scale = terms.sum::<f64>() + gains.innovation_covariance[(j, j)].sqrt();
            self.residual[(j, 0)].abs() > 1e-8 * scale
        };
        if (0..system.channels).any(|j| has(measured, j) && gains.weight[(j, 0)] == 0.0 && disagrees(j)) {
            self.contradiction.get_or_insert(self.rows);
        }
    }
}

/// Copies row `t` of a series into a column, and gives the channels that are not NaN.
#[inline(always)]
pub(super) fn read_row<const M: usize>(series: &Series, t: usize, column: &mut Panel) -> Measured {
    let m = fixed_or(M, series.len());
    let mut measured = 0;
    for (j, (entry, channel)) in column.values_mut()[..m].iter_mut().zip(&series[..m]).enumerate() {
        *entry = channel[t];
        measured |= Measured::from(!entry.is_nan()) << j;
    }
    measured
}
