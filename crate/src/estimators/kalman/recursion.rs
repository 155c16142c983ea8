//! Finds each row's gains by the cheapest form that is accurate there.

use super::factored::Factored;
use super::gains::{Gains, Measured};
use super::plain::Plain;
use super::system::System;
use crate::linalg::{self, Packed};

/// A plain stretch ends after this many rows, so that its conditioning is checked again.
const LONGEST_PLAIN_STRETCH: usize = 1024;
/// Convergence is tested once in this many rows with the same channels.
const CONVERGENCE_PERIOD: usize = 16;
/// A relative change in one row that is no more than rounding.
pub(super) const CONVERGED: f64 = 2e-14;

/// Which form the next row takes, if it needs new gains at all.
#[derive(Clone, Copy, Default)]
pub(super) struct Schedule {
    pub plain_rows_left: usize,
    /// The gains have converged, and stand until the measured channels change.
    pub is_frozen: bool,
    was_plain: bool,
    measured: Measured,
    /// Rows since the measured channels last changed.
    unchanged_rows: usize,
}

impl Schedule {
    #[inline(always)]
    pub fn keeps_gains(&self, measured: Measured) -> bool {
        self.is_frozen & (measured == self.measured)
    }

    #[inline(always)]
    pub fn count_plain_row(&mut self) {
        self.plain_rows_left -= 1;
        self.was_plain = true;
    }

    /// Counts a row with new gains, and says whether a test of convergence is due.
    #[inline(always)]
    pub fn count_row(&mut self, measured: Measured) -> bool {
        self.unchanged_rows = self.unchanged_rows * usize::from(measured == self.measured) + 1;
        self.measured = measured;
        self.unchanged_rows.is_multiple_of(CONVERGENCE_PERIOD)
    }
}

#[derive(Clone)]
pub(super) struct Recursion {
    pub gains: Gains,
    pub factored: Factored,
    pub plain: Plain,
    pub schedule: Schedule,
    /// A smoother's links come from the factored form alone.
    is_smoothing: bool,
}

impl Recursion {
    pub fn new(system: &System, is_smoothing: bool) -> Self {
        let factored = Factored::new(system, is_smoothing);
        Self {
            gains: Gains { covariance: factored.root.gram(), ..Gains::new(system.states, system.channels) },
            factored,
            plain: Plain::new(system.states, system.channels),
            is_smoothing,
            schedule: Schedule::default(),
        }
    }

    /// Moves on one row, and says whether the gains were computed anew.
    pub fn step<const N: usize, const M: usize>(&mut self, system: &System, measured: Measured) -> bool {
        if self.schedule.keeps_gains(measured) {
            return false;
        }
        if self.schedule.plain_rows_left > 0 && self.plain.step::<N, M>(system, measured, &mut self.gains) {
            self.schedule.count_plain_row();
        } else {
            self.factored_step(system, measured);
        }
        self.schedule.is_frozen = self.schedule.count_row(measured) && self.has_converged(system);
        true
    }

    #[inline(never)]
    fn factored_step(&mut self, system: &System, measured: Measured) {
        if std::mem::take(&mut self.schedule.was_plain) {
            let root = linalg::root(&self.gains.covariance.to_matrix());
            self.factored.root = Packed::padded(&root, system.states, system.states);
        }
        self.factored.step(system, measured, &mut self.gains);
        let is_safe = !self.is_smoothing
            && !system.has_exact_sensor
            && self.plain.admit(system, &self.factored.predicted, &self.gains.covariance);
        self.schedule.plain_rows_left = if is_safe { LONGEST_PLAIN_STRETCH } else { 0 };
    }

    #[inline(never)]
    fn has_converged(&self, system: &System) -> bool {
        if system.dynamics_vary || system.sensors_vary {
            return false;
        }
        let (covariance, factored) = (&self.gains.covariance, &self.factored);
        if self.schedule.was_plain {
            return is_steady(covariance, &self.plain.previous);
        }
        // The pivots show a small direction that is still moving beside large ones.
        let mut pivots = factored.predicted.iter().zip(&factored.previous_predicted);
        pivots.all(|(now, before)| (now.1 - before.1).abs() <= 4.0 * CONVERGED * now.1)
            && factored.root.is_near(&factored.previous_root, |i, _| CONVERGED * covariance[(i, i)].sqrt())
    }

    /// P⁻ of the last row.
    pub fn predicted_covariance(&self) -> Packed {
        if self.schedule.was_plain {
            self.plain.predicted.clone()
        } else {
            self.factored.predicted_root.gram()
        }
    }

    /// A root of P.
    pub fn root(&self) -> Packed {
        if !self.schedule.was_plain {
            return self.factored.root.clone();
        }
        Packed::from(&linalg::root(&self.gains.covariance.to_matrix()))
    }
}

/// Whether a semidefinite matrix has changed by no more than rounding.
pub(super) fn is_steady(now: &Packed, before: &Packed) -> bool {
    now.is_near(before, |i, j| CONVERGED * now[(i, i)].sqrt() * now[(j, j)].sqrt())
}
