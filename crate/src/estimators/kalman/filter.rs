//! The filter's step: predict the state, and correct it with the row's gains.

use super::exact::RoundingWatch;
use super::fast::Recursion;
use super::screen::Screen;
use super::system::{Parts, System};
use crate::gaussian::Measured;
use crate::linalg::{Packed, Right, Start};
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
    pub sensors: bool,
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

    /// Takes row `t` of the data.
    pub fn step(&mut self, data: &Data, t: usize) -> Renewed {
        let changed = self.seek(data, t);
        self.take_loaded(data, t, changed)
    }

    /// Loads the matrices of row `t`, and gives the parts that are new.
    #[inline(always)]
    pub fn seek(&mut self, data: &Data, t: usize) -> Parts {
        let changed = self.system.seek(self.rows, data, t);
        if changed.dynamics || changed.sensors {
            self.recursion.unsettle(&self.system);
        }
        changed
    }

    /// The rest of a [`step`](Self::step), after its [`seek`](Self::seek).
    pub fn take_loaded(&mut self, data: &Data, t: usize, mut changed: Parts) -> Renewed {
        let mut measured = read_row(&data.y, t, &mut self.measurement);
        if self.system.now.input.columns() > 0 {
            self.read_input(data, t);
        }
        let (system, belief) = (&mut self.system, &mut self.recursion.belief);

        // x̂⁻ = F x̂ + B u
        belief.predicted.assign_any(
            Start::AddTo(&self.drive),
            &system.now.transition,
            Right::Plain(&belief.mean),
        );
        // ν = y − H x̂⁻
        let (start, predicted) = (Start::SubtractFrom(&self.measurement), Right::Plain(&belief.predicted));
        self.innovation.assign_any(start, &system.now.observation, predicted);
        if let Some(screen) = &mut self.screen {
            screen.leave_out_outliers(self.rows, system, &self.recursion, self.innovation.values_mut());
            measured &= !screen.rejected;
            if !screen.widening.is_empty() {
                system.widen(&screen.widening);
                self.recursion.unsettle(system);
                changed.dynamics = true;
            }
        }
        // P⁻, S, K and P
        let has_new_gains = self.recursion.step(system, measured);
        // x̂ = x̂⁻ + K ν
        let belief = &mut self.recursion.belief;
        if let Some(screen) = &mut self.screen {
            screen.wrap(&system.model.wrap, &belief.gains, self.innovation.values_mut());
        }
        belief.apply_gains(self.innovation.values());

        if system.has_exact_sensor {
            let watch = self.watch.get_or_insert_with(|| RoundingWatch::new(system.states));
            watch.follow(self.rows, system, measured, belief);
        }
        self.rows += 1;
        Renewed { dynamics: changed.dynamics, sensors: changed.sensors, gains: has_new_gains }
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
pub(super) fn read_row(series: &Series, t: usize, column: &mut Packed) -> Measured {
    let mut measured = 0;
    for (j, (entry, channel)) in column.values_mut().iter_mut().zip(series).enumerate() {
        *entry = channel[t];
        measured |= Measured::from(!entry.is_nan()) << j;
    }
    measured
}
