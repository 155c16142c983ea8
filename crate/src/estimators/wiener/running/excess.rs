//! What the start and the gaps leave unknown, beyond the steady error.
//!
//! After a long past with no gap the predictor's state is known exactly. Otherwise it is its mean plus a
//! few independent causes: those of the start, and the innovations that were not measured. Each later
//! measurement tells something of them, which is the time-varying part of the gain. They die away at the
//! rate of the filter's poles, and once none is left the design runs alone.

use super::cause::Cause;
use super::form::{Form, NEGLIGIBLE, Readout, trim};
use super::waiting::{Causes, Waiting};

/// The numbers that the causes may hold together: 400 MB.
pub(super) const MOST_NUMBERS: usize = 50_000_000;
/// The multiplications that they may take beyond the form's allowance for each row: some seconds' worth.
const CREDIT: f64 = 1e10;
/// The numbers that are set aside before any gap needs them: 1 MB.
const RESERVED_NUMBERS: usize = 1 << 17;

#[derive(Clone, Default)]
pub(super) struct Excess {
    pub finite: Vec<Cause>,
    pub diffuse: Vec<Cause>,
    /// The multiplications so far, less the allowance.
    work: f64,
    /// Kept for their memory.
    spare: Vec<Cause>,
    sum: Cause,
}

persist!(Excess: finite, diffuse, work);

impl Excess {
    pub fn is_empty(&self) -> bool {
        self.finite.is_empty() && self.diffuse.is_empty()
    }

    pub fn causes(&self) -> Causes<'_> {
        (&self.finite, &self.diffuse)
    }

    /// Becomes what is unknown before row 0.
    pub fn start(&mut self, form: &Form) {
        let held = || vec![Vec::new(); form.readouts.len()];
        let begun =
            |causes: &[Cause]| causes.iter().map(|cause| Cause { held: held(), ..cause.clone() }).collect();
        (self.finite, self.diffuse) = (begun(&form.start), begun(&form.diffuse_start));
    }

    /// Sets aside room for all the causes that gaps can leave, so that no row allocates. A large model
    /// takes its room as it needs it.
    pub fn reserve(&mut self, form: &Form) {
        let (states, channels) = (form.scales.len(), form.gains.len());
        let held = || form.readouts.iter().map(Readout::capacity);
        let count = most_causes(states) + channels;
        if count.saturating_mul(channels + states + held().sum::<usize>()) > RESERVED_NUMBERS {
            return;
        }
        self.spare.resize_with(count, Cause::default);
        let started = self.finite.len() + self.diffuse.len();
        self.spare.reserve(started);
        self.finite.reserve(count);
        let causes = [&mut self.spare, &mut self.finite, &mut self.diffuse].into_iter().flatten();
        for cause in causes.chain([&mut self.sum]) {
            cause.held.resize_with(form.readouts.len(), Vec::new);
            for (part, length) in cause.parts_mut().zip([channels, states].into_iter().chain(held())) {
                part.reserve(length.saturating_sub(part.len()));
            }
        }
    }

    pub fn advance(&mut self, form: &Form, room: &mut Vec<f64>) {
        self.finite.iter_mut().for_each(|cause| form.advance(cause, false, room));
        self.diffuse.iter_mut().for_each(|cause| form.advance(cause, true, room));
    }

    /// Adds a copy of a cause.
    pub fn add(&mut self, cause: &Cause) {
        let mut copy = self.spare.pop().unwrap_or_default();
        copy.set(1.0, cause);
        self.finite.push(copy);
    }

    /// Takes a cause that [`isolate`](Self::isolate) gave, to use its memory again.
    pub fn recycle(&mut self, cause: Cause) {
        self.spare.push(cause);
    }

    /// Forgets all finite causes, as if they were zero.
    pub fn forget(&mut self) {
        self.spare.append(&mut self.finite);
    }

    /// Combines the causes so that only one moves `channel`, and takes that one out, for the measurement
    /// then fixes it. Also says whether it was diffuse.
    pub fn isolate(&mut self, channel: usize) -> Option<(Cause, bool)> {
        let seen = |cause: &Cause| cause.seen[channel];
        let Some(index) = largest(&self.diffuse, seen) else {
            return gather(&mut self.finite, seen, &mut self.sum)
                .then(|| (self.finite.swap_remove(0), false));
        };
        let pivot = self.diffuse.remove(index);
        let share = |cause: &Cause| -seen(cause) / seen(&pivot);
        self.diffuse.iter_mut().for_each(|cause| cause.add_cleanly(share(cause), &pivot));
        self.finite.iter_mut().for_each(|cause| cause.add(share(cause), &pivot));
        Some((pivot, true))
    }

    /// Ends a row: lets go of what has died away, and keeps the causes few.
    pub fn tidy(&mut self, form: &Form, waiting: &mut [Waiting]) {
        let states = form.scales.len();
        if self.finite.len() > most_causes(states) {
            // No more causes than states are needed to move the state. The rest then move held rows alone.
            let mut rank = 0;
            for i in 0..states {
                self.work += 2.0 * self.finite[rank..].iter().map(Cause::size).sum::<usize>() as f64;
                rank += usize::from(gather(&mut self.finite[rank..], |cause| cause.state[i], &mut self.sum));
            }
            (rank..self.finite.len()).rev().for_each(|index| self.let_go(index, waiting));
        }
        for index in (0..self.finite.len()).rev() {
            let cause = &mut self.finite[index];
            for ((held, readout), least) in cause.held.iter_mut().zip(&form.readouts).zip(&form.gains[0].held)
            {
                trim(held, &readout.scales, NEGLIGIBLE, least.len());
            }
            if form.is_spent(cause) {
                self.let_go(index, waiting);
            }
        }
    }

    /// Lets go of the weakest causes if they have become too much work, and says whether it did.
    pub fn economise(&mut self, form: &Form, waiting: &mut [Waiting]) -> bool {
        let per_number = (1 + 2 * form.gains.len()) as f64;
        let mut numbers: usize = self.finite.iter().map(Cause::size).sum();
        self.work = (self.work + per_number * numbers as f64 - form.allowance).max(-CREDIT);
        let most = if self.work > CREDIT { (form.allowance / per_number) as usize } else { MOST_NUMBERS };
        if numbers <= most {
            return false;
        }
        let strength = |cause: &Cause| {
            let shares = cause.state.iter().zip(&form.scales).filter(|(_, scale)| **scale > 0.0);
            shares.map(|(value, scale)| (value / scale).abs()).fold(0.0, f64::max)
        };
        let mut ranked: Vec<_> = self.finite.drain(..).map(|cause| (strength(&cause), cause)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.finite.extend(ranked.into_iter().map(|(_, cause)| cause));
        while numbers > most {
            numbers -= self.finite[self.finite.len() - 1].size();
            self.let_go(self.finite.len() - 1, waiting);
        }
        true
    }

    /// No later measurement will tell anything of this cause, so it stays in the held rows' doubt.
    fn let_go(&mut self, index: usize, waiting: &mut [Waiting]) {
        let cause = self.finite.swap_remove(index);
        waiting.iter_mut().zip(&cause.held).for_each(|(rows, moved)| rows.add_doubt(1.0, moved));
        self.spare.push(cause);
    }
}

/// How many finite causes may pile up before they are combined.
fn most_causes(states: usize) -> usize {
    states + states / 2
}

/// The first of the causes whose entry is largest, unless all are zero.
fn largest(causes: &[Cause], entry: impl Fn(&Cause) -> f64) -> Option<usize> {
    let size = |index: usize| entry(&causes[index]).abs();
    (0..causes.len()).filter(|&index| size(index) > 0.0).reduce(|a, b| if size(b) > size(a) { b } else { a })
}

/// Reflects the causes, which leaves every covariance as it is, so that only the first has this entry.
/// False if none has it.
fn gather(causes: &mut [Cause], entry: impl Fn(&Cause) -> f64, sum: &mut Cause) -> bool {
    let Some(index) = largest(causes, &entry) else { return false };
    causes.swap(0, index);
    let (first, others) = causes.split_at_mut(1);
    let (first, pivot) = (entry(&first[0]), &mut first[0]);
    let share = |cause: &Cause| entry(cause) / first;
    let length = others.iter().fold(1.0, |square, cause| square + share(cause).powi(2)).sqrt();
    // Householder's vector is 1 + length for the first cause, and its share for each other.
    sum.set(1.0 + length, pivot);
    others.iter().filter(|cause| share(cause) != 0.0).for_each(|cause| sum.add(share(cause), cause));
    for cause in others.iter_mut().filter(|cause| share(cause) != 0.0) {
        cause.add(-share(cause) / (length * (1.0 + length)), sum);
    }
    pivot.add(-1.0 / length, sum);
    true
}
