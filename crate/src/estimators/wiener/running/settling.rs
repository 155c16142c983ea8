//! Gains that are found row by row, for a state too long for a design: Chandrasekhar's recursion.
//!
//! With no gaps, the covariance P of the Kalman filter changes from one row to the next by a few terms
//! ± L Lᵀ. The gains follow from these alone, so a row costs as much as the state is long, and not its
//! square. This is the array form of Morf, Sidhu and Kailath, for one channel.

use super::cause::Cause;
use super::form::{Form, NEGLIGIBLE, trim};

/// How many rows the signal may run before row 0, beyond filling the state, to become stationary.
const LONGEST_LEAD: usize = 4000;
/// The recursion subtracts. If a variance falls by more than this factor, too few digits are left.
const DEEPEST_FALL: f64 = 1e11;

#[derive(Clone)]
pub(crate) struct Settling {
    /// The terms of the change in P, each with its sign. Those that add come first.
    changes: Vec<(f64, Cause)>,
    /// The variance of the first innovation.
    first_variance: f64,
    /// The covariance of the state's error with that of the newest held row of `x`.
    cross: Vec<f64>,
}

persist!(Settling: changes);

impl Settling {
    /// Sets the form's gains for row 0. It comes with one gain of zeros, with the errors that the
    /// `noises` of one step make, and with the start of an earlier time at which all else was at rest.
    pub fn new(form: &mut Form, noises: Vec<Cause>) -> Self {
        let (states, room) = (form.scales.len(), &mut Vec::new());
        let changes = noises.into_iter().map(|noise| (1.0, noise)).collect();
        let mut settling = Self { changes, first_variance: 0.0, cross: vec![0.0; states] };
        let (mut start, mut diffuse) =
            (std::mem::take(&mut form.start), std::mem::take(&mut form.diffuse_start));

        // Nothing is measured yet, so each change only moves on. Their sum is the covariance with y.
        for row in 0.. {
            for (_, change) in &settling.changes {
                form.gains[0].add(change.seen[0], change);
                add_cross(&mut settling.cross, 1.0, change);
            }
            settling.drop_spent(form);
            start.retain(|cause| !form.is_spent(cause));
            let is_stationary = settling.changes.is_empty() && start.is_empty();
            if row >= states && (is_stationary || !diffuse.is_empty() || row >= states + LONGEST_LEAD) {
                break;
            }
            settling.changes.iter_mut().for_each(|(_, change)| move_on(form, 1.0, change, room));
            start.iter_mut().for_each(|cause| form.advance(cause, false, room));
            diffuse.iter_mut().for_each(|cause| form.advance(cause, true, room));
        }
        (form.start, form.diffuse_start) = (start, diffuse);

        settling.first_variance = form.gains[0].seen[0];
        let mut gain = Cause::default();
        gain.set(1.0 / settling.first_variance.sqrt(), &form.gains[0]);
        add_cross(&mut settling.cross, -1.0, &gain);
        settling.changes.push((-1.0, gain.clone()));
        form.gains[0] = gain;
        settling
    }

    /// Moves the gains on by one row.
    pub fn step(&mut self, form: &mut Form, room: &mut Vec<f64>) {
        for (sign, change) in &mut self.changes {
            move_on(form, *sign, change, room);
            rotate(&mut form.gains[0], *sign, change);
        }
        self.drop_spent(form);
        for (held, readout) in form.gains[0].held.iter_mut().zip(&form.readouts) {
            trim(held, &readout.scales, NEGLIGIBLE, 0);
        }
    }

    /// Stops following the rows that a smoother holds.
    pub(super) fn drop_held_rows(&mut self) {
        self.changes.iter_mut().for_each(|(_, change)| change.held.clear());
    }

    pub fn has_lost_digits(&self, form: &Form) -> bool {
        let variance = form.gains[0].seen[0].powi(2);
        variance.is_nan() || self.first_variance > DEEPEST_FALL * variance
    }

    /// The variance of `x` at that lag, once the gains have settled, or after `rows` at most. The form
    /// must have `x` alone, and at the horizon 0 if the lag is not negative.
    pub fn steady_variance(mut self, mut form: Form, lag: isize, rows: usize) -> f64 {
        let room = &mut Vec::new();
        // A variance changes by the square of a change, which need not fall as far here.
        form.scales.iter_mut().for_each(|scale| *scale *= 1e2);
        for _ in 0..rows {
            if self.changes.is_empty() {
                break;
            }
            self.step(&mut form, room);
            self.changes.iter().for_each(|(sign, change)| add_cross(&mut self.cross, *sign, change));
        }
        let gain = &form.gains[0];
        let first = gain.held[0].first().copied().unwrap_or(0.0);
        let mut variance = form.readouts[0].error[0] - first * first;
        let mut cross = Cause::of_state(self.cross);
        let unit = form.readouts[0].scales[0];
        cross.state.iter_mut().for_each(|entry| *entry /= unit);
        for _ in 0..lag {
            if form.is_spent(&cross) {
                break;
            }
            form.advance(&mut cross, false, room);
            let weight = cross.seen[0] / gain.seen[0];
            variance -= (unit * weight).powi(2);
            cross.add(-weight, gain);
        }
        variance.max(0.0)
    }

    fn drop_spent(&mut self, form: &Form) {
        self.changes.retain_mut(|(_, change)| {
            for (held, readout) in change.held.iter_mut().zip(&form.readouts) {
                trim(held, &readout.scales, NEGLIGIBLE, 0);
            }
            !form.is_spent(change)
        });
    }
}

fn add_cross(cross: &mut [f64], sign: f64, change: &Cause) {
    if let Some(newest) = change.held.first().and_then(|held| held.first()) {
        super::weights::add_multiple(cross, sign * newest, &change.state);
    }
}

fn move_on(form: &mut Form, sign: f64, change: &mut Cause, room: &mut Vec<f64>) {
    for readout in form.readouts.iter_mut().chain([&mut form.next]) {
        readout.add_error_of(sign, change, room);
    }
    form.advance(change, false, room);
}

/// Keeps `gain gainᵀ + sign · change changeᵀ`, and moves all that the sensor sees into the gain.
fn rotate(gain: &mut Cause, sign: f64, change: &mut Cause) {
    let slope = change.seen[0] / gain.seen[0];
    let stretch = (1.0 + sign * slope * slope).sqrt();
    let (own, other) = (1.0 / stretch, sign * slope / stretch);
    gain.reach_as_far_as(change);
    change.reach_as_far_as(gain);
    for (gains, changes) in gain.parts_mut().zip(change.parts_mut()) {
        for (gain, change) in gains.iter_mut().zip(changes) {
            // The change is found from the new gain, which keeps a hyperbolic rotation stable.
            *gain = own * *gain + other * *change;
            *change = stretch * *change - slope * *gain;
        }
    }
}
