//! Finds each row's gains by the cheapest way that is accurate there: by keeping those of the last row,
//! by the plain form, or on the square root.

use super::plain::Plain;
use crate::estimators::kalman::system::System;
use crate::gaussian::{Belief, Measured, Spread};
use crate::linalg::{Cholesky, Packed};

/// A plain stretch ends after this many rows, so that its conditioning is checked again.
const LONGEST_PLAIN_STRETCH: usize = 1024;
/// Convergence is tested once in this many rows with the same channels and matrices.
pub(super) const CONVERGENCE_PERIOD: usize = 16;
/// A relative change in one row that is no more than rounding.
pub(crate) const CONVERGED: f64 = 2e-14;

/// Which form the next row takes, if it needs new gains at all.
#[derive(Clone, Copy, Default)]
pub(crate) struct Schedule {
    pub plain_rows_left: usize,
    /// The gains have converged, and stand until the measured channels or the matrices change.
    pub is_frozen: bool,
    was_plain: bool,
    pub measured: Measured,
    /// Rows since either last changed.
    pub unchanged_rows: usize,
}

persist!(Schedule: plain_rows_left, is_frozen, was_plain, measured, unchanged_rows);

impl Schedule {
    #[inline(always)]
    pub fn keeps_gains(&self, measured: Measured) -> bool {
        self.is_frozen & (measured == self.measured)
    }

    /// Counts a row with new gains.
    fn count_row(&mut self, measured: Measured) {
        self.unchanged_rows = if measured == self.measured { self.unchanged_rows + 1 } else { 1 };
        self.measured = measured;
    }

    /// Whether the last row is one after which convergence is tested.
    fn is_due(&self) -> bool {
        self.unchanged_rows.is_multiple_of(CONVERGENCE_PERIOD)
    }
}

#[derive(Clone)]
pub(crate) struct Recursion {
    /// Its gains are those of the last row. Its square root lags behind during a plain stretch.
    pub belief: Belief,
    pub plain: Plain,
    pub schedule: Schedule,
    /// Set while a smoother needs the square root's links.
    pub needs_links: bool,
    /// The square root and its pivots one row before a test of convergence.
    earlier: (Packed, Vec<(f64, f64)>),
    cholesky: Cholesky,
    /// Room for `Likelihood::add_later`.
    pub(super) products: Vec<[f64; 2]>,
}

persist!(Recursion: belief, plain, schedule);

impl Recursion {
    pub fn new(system: &System, is_smoothing: bool) -> Self {
        let belief = system.start(is_smoothing);
        let (cholesky, earlier) = (
            Cholesky::with_room(system.states),
            (Packed::zeros(system.states, system.states), belief.doubt.variances.clone()),
        );
        let plain = Plain::new(system.states, system.channels);
        Self {
            belief,
            plain,
            schedule: Schedule::default(),
            needs_links: is_smoothing,
            earlier,
            cholesky,
            products: Vec::new(),
        }
    }

    /// Call this before a row whose matrices differ from the last one's.
    #[inline(always)]
    pub fn unsettle(&mut self, system: &System) {
        (self.schedule.is_frozen, self.schedule.unchanged_rows) = (false, 0);
        if system.has_exact_sensor {
            self.schedule.plain_rows_left = 0;
        }
    }

    /// Moves the gains on one row, and says whether they were computed anew.
    pub fn step(&mut self, system: &mut System, measured: Measured) -> bool {
        if self.schedule.keeps_gains(measured) {
            return false;
        }
        let may_be_plain = self.schedule.plain_rows_left > 0 && !self.needs_links;
        let kernels = system.kernels();
        if may_be_plain && kernels.is_some_and(|kernels| kernels.find_gains(self, system, measured)) {
            return true;
        }
        self.schedule.count_row(measured);
        if may_be_plain && kernels.is_none() && self.plain.step(system, measured, &mut self.belief.gains) {
            self.count_plain_rows(1);
        } else {
            self.square_root_step(system, measured, self.schedule.is_due());
        }
        true
    }

    /// Ends a run of plain rows with new gains.
    pub(super) fn count_plain_rows(&mut self, rows: usize) {
        let schedule = &mut self.schedule;
        if rows > 0 {
            (schedule.plain_rows_left, schedule.was_plain) = (schedule.plain_rows_left - rows, true);
            schedule.is_frozen =
                schedule.is_due() && is_steady(&self.belief.gains.covariance, &self.plain.previous);
        }
    }

    #[inline(never)]
    fn square_root_step(&mut self, system: &mut System, measured: Measured, tests_convergence: bool) {
        self.catch_up();
        self.schedule.was_plain = false;
        let Belief { doubt, gains, .. } = &mut self.belief;
        if tests_convergence {
            self.earlier.0.copy_from(&doubt.spread.root);
            self.earlier.1.clone_from(&doubt.variances);
        }
        doubt.has_exact_sensor = system.has_exact_sensor;
        doubt.predict(system.motion());
        doubt.correct(system.sensor(), measured, gains);

        let is_finite = !doubt.predicted.is_diffuse();
        let may_be_plain = is_finite && !system.has_exact_sensor;
        let is_safe = may_be_plain && self.plain.begin_stretch(system, &doubt.variances, &gains.covariance);
        self.schedule.plain_rows_left = if is_safe { LONGEST_PLAIN_STRETCH } else { 0 };
        // The pivots show a small direction that is still moving beside large ones.
        let mut pivots = doubt.variances.iter().zip(&self.earlier.1);
        self.schedule.is_frozen = tests_convergence
            && is_finite
            && pivots.all(|(now, before)| (now.1 - before.1).abs() <= 4.0 * CONVERGED * now.1)
            && doubt.spread.root.is_near(&self.earlier.0, |i, _| CONVERGED * gains.covariance[(i, i)].sqrt());
    }

    /// Whether the last row took the plain form, or would let the next one take it.
    pub fn is_well_conditioned(&self) -> bool {
        self.schedule.was_plain || self.schedule.plain_rows_left > 0
    }

    /// For a caller that is about to write the last row's square root and its link.
    pub fn stay_on_square_root(&mut self) {
        (self.needs_links, self.schedule.was_plain, self.schedule.is_frozen) = (true, false, false);
    }

    /// Brings the square root up to the last row, and gives it.
    pub fn catch_up(&mut self) -> &Spread {
        let Belief { doubt, gains, .. } = &mut self.belief;
        if self.schedule.was_plain {
            self.cholesky.root(&gains.covariance, &mut doubt.spread.root);
            doubt.spread.root.set_columns(gains.covariance.columns());
        }
        &doubt.spread
    }

    /// The square root of the last row, unless that row took the plain form.
    pub fn spread(&self) -> Option<&Spread> {
        (!self.schedule.was_plain).then(|| self.belief.spread())
    }

    /// Writes P⁻ of the last row.
    pub fn write_predicted_covariance(&self, covariance: &mut Packed) {
        if self.schedule.was_plain {
            covariance.copy_from(&self.plain.predicted);
        } else {
            self.belief.doubt.predicted.write_covariance(covariance);
        }
    }
}

/// Whether a semidefinite matrix has changed by no more than rounding.
pub(crate) fn is_steady(now: &Packed, before: &Packed) -> bool {
    now.is_near(before, |i, j| CONVERGED * now[(i, i)].sqrt() * now[(j, j)].sqrt())
}
