//! The filter's step: predict the state, and correct it with the row's gains.

use super::exact::{Corrected, RoundingWatch};
use super::gains::Measured;
use super::likelihood::Likelihood;
use super::recursion::Recursion;
use super::system::System;
use crate::linalg::{Packed, Right, Start, fixed_or};
use crate::{Data, Series};

pub(super) struct KalmanFilter {
    pub system: System,
    pub recursion: Recursion,
    pub likelihood: Likelihood,
    /// The number of rows taken so far.
    pub rows: usize,
    /// x̂(t | t) and x̂(t | t−1).
    pub state: Packed,
    pub predicted: Packed,
    /// B u.
    pub drive: Packed,
    pub innovation: Packed,
    pub residual: Packed,
    /// Present where some sensor is exact.
    pub watch: Option<RoundingWatch>,
    measurement: Packed,
    input: Packed,
}

impl KalmanFilter {
    pub fn new(system: System, is_smoothing: bool) -> Self {
        let (n, m) = (system.states, system.channels);
        let mut state = Packed::zeros(n, 1);
        state.column_mut(0)[..system.shape.x].copy_from_slice(system.model.x0.as_slice());
        Self {
            recursion: Recursion::new(&system, is_smoothing),
            likelihood: Likelihood::new(),
            rows: 0,
            state,
            predicted: Packed::zeros(n, 1),
            drive: Packed::zeros(n, 1),
            innovation: Packed::zeros(m, 1),
            residual: Packed::zeros(m, 1),
            watch: system.has_exact_sensor.then(|| RoundingWatch::new(n)),
            measurement: Packed::zeros(m, 1),
            input: Packed::zeros(system.input.columns(), 1),
            system,
        }
    }

    /// Takes row `t` of the data, and says whether the gains were computed anew.
    pub fn step<const N: usize, const M: usize>(&mut self, data: &Data, t: usize) -> bool {
        self.system.seek(self.rows);
        let measured = read_row::<M>(&data.y, t, &mut self.measurement);
        let is_new = self.recursion.step::<N, M>(&self.system, measured);
        if self.system.input.columns() > 0 {
            self.read_input(data, t);
        }
        let (system, gains) = (&self.system, &self.recursion.gains);

        let (n, m) = (system.true_states, fixed_or(M, system.channels));

        // x̂⁻ = F x̂ + B u
        self.predicted.assign_padded::<N>(
            Start::AddTo(&self.drive),
            &system.transition,
            Right::Plain(&self.state),
            (n, 1),
        );
        // ν = y − H x̂⁻
        system.observe::<N, M>(Start::SubtractFrom(&self.measurement), &self.predicted, &mut self.innovation);
        // x̂ = x̂⁻ + K e
        gains.decorrelate::<M>(self.innovation.values(), &mut self.residual);
        self.state.assign_padded::<N>(
            Start::AddTo(&self.predicted),
            &gains.gain,
            Right::Plain(&self.residual),
            (m, 1),
        );

        for (&residual, &weight) in self.residual.values()[..m].iter().zip(&gains.weight.values()[..m]) {
            self.likelihood.add(residual, weight);
        }
        if let Some(watch) = &mut self.watch {
            let (predicted, residual, state) = (&self.predicted, &self.residual, &mut self.state);
            watch.follow(
                system,
                &self.recursion,
                Corrected { row: self.rows, measured, predicted, residual, state },
            );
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
}

/// Copies row `t` of a series into a column, and gives the channels that are not NaN.
#[inline(always)]
pub(super) fn read_row<const M: usize>(series: &Series, t: usize, column: &mut Packed) -> Measured {
    let m = fixed_or(M, series.len());
    let mut measured = 0;
    for (j, (entry, channel)) in column.values_mut()[..m].iter_mut().zip(&series[..m]).enumerate() {
        *entry = channel[t];
        measured |= Measured::from(!entry.is_nan()) << j;
    }
    measured
}
