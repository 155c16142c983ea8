//! The filter's step: predict the state, and correct it with the row's gains.

use super::exact::RoundingWatch;
use super::fast::Recursion;
use super::screen::Screen;
use super::system::System;
use crate::gaussian::Measured;
use crate::linalg::{Packed, Right, Start, fixed_or};
use crate::persist::{self, Persist};
use crate::{Data, Series};

pub(super) struct KalmanFilter {
    pub system: System,
    /// The belief, and the way to its gains.
    pub recursion: Recursion,
    /// The number of rows taken so far.
    pub rows: usize,
    /// u, and B u.
    pub input: Packed,
    pub drive: Packed,
    pub innovation: Packed,
    /// Present where the model has a gate or angles.
    pub screen: Option<Screen>,
    /// Present once some sensor is exact.
    pub watch: Option<RoundingWatch>,
    measurement: Packed,
}

impl Persist for KalmanFilter {
    fn save(&self, words: &mut Vec<u64>) {
        self.system.save(words);
        self.recursion.save(words);
        self.rows.save(words);
        self.input.save(words);
        self.screen.as_slice().save(words);
        self.watch.save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        Persist::load(&mut self.system, words)?;
        self.recursion.load(words)?;
        (self.rows, self.input) = persist::take(words)?;
        self.screen.as_mut_slice().load(words)?;
        self.watch.load(words)
    }
}

/// What a row had to compute anew.
#[derive(Clone, Copy)]
pub(super) struct Renewed {
    pub dynamics: bool,
    pub gains: bool,
}

impl KalmanFilter {
    pub fn new(system: System, is_smoothing: bool) -> Self {
        let (n, m) = (system.states, system.channels);
        Self {
            recursion: Recursion::new(&system, is_smoothing),
            rows: 0,
            input: Packed::zeros(system.now.input.columns(), 1),
            drive: Packed::zeros(n, 1),
            innovation: Packed::zeros(m, 1),
            screen: system.model.screens_data().then(|| Screen::new(&system)),
            watch: None,
            measurement: Packed::zeros(m, 1),
            system,
        }
    }

    /// Takes row `t` of the data. `N` states and `M` channels unroll, unless they are `ANY`.
    pub fn step<const N: usize, const M: usize>(&mut self, data: &Data, t: usize) -> Renewed {
        let mut changed = self.system.seek(self.rows, data, t);
        let mut measured = read_row::<M>(&data.y, t, &mut self.measurement);
        if self.system.now.input.columns() > 0 {
            self.read_input(data, t);
        }
        let (system, belief) = (&mut self.system, &mut self.recursion.belief);

        // x̂⁻ = F x̂ + B u
        let (start, mean) = (Start::AddTo(&self.drive), Right::Plain(&belief.mean));
        belief.predicted.assign_padded::<N>(start, &system.now.transition, mean, (system.true_states, 1));
        // ν = y − H x̂⁻
        system.observe::<N, M>(
            Start::SubtractFrom(&self.measurement),
            &belief.predicted,
            &mut self.innovation,
        );
        if let Some(screen) = &mut self.screen {
            screen.leave_out_outliers(self.rows, system, &self.recursion, self.innovation.values_mut());
            measured &= !screen.rejected;
            if !screen.widening.is_empty() {
                system.widen(&screen.widening);
                changed.dynamics = true;
            }
        }
        // P⁻, S, K and P
        if changed.dynamics || changed.sensors {
            self.recursion.unsettle(system);
        }
        let has_new_gains = self.recursion.step::<N, M>(system, measured);
        // x̂ = x̂⁻ + K ν
        let belief = &mut self.recursion.belief;
        if let Some(screen) = &mut self.screen {
            screen.wrap(&system.model.wrap, &belief.gains, self.innovation.values_mut());
        }
        belief.apply_gains::<N, M>(self.innovation.values());

        if system.has_exact_sensor {
            let watch = self.watch.get_or_insert_with(|| RoundingWatch::new(system.states));
            watch.follow(self.rows, system, measured, belief);
        }
        self.rows += 1;
        Renewed { dynamics: changed.dynamics, gains: has_new_gains }
    }

    #[inline(never)]
    pub fn read_input(&mut self, data: &Data, t: usize) {
        for (entry, channel) in self.input.values_mut().iter_mut().zip(data.input(self.system.shape)) {
            *entry = channel[t];
        }
        self.drive.assign_any(Start::Zero, &self.system.now.input, Right::Plain(&self.input));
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
