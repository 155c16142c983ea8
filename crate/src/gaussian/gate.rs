//! Tells an outlier from a true jump.
//!
//! A measurement too far from its prediction is left out. After a true jump every measurement is, and
//! the filter would never catch up. So a run of misses is taken for a jump, and the filter is told to
//! widen its doubt until the measurement fits.

use crate::linalg::{self, Packed};
use crate::{Estimate, Warning};

/// This many misses in a row on one side are a jump, and so are that many on either side.
const JUMP_ON_ONE_SIDE: usize = 7;
const JUMP_ON_EITHER_SIDE: usize = 10;
/// For this many measurements after a jump, a miss shows that the doubt is still too narrow.
const AFTER_JUMP: usize = 2;
/// With a larger share of its measurements left out, it is the model that is wrong.
const MOST_REJECTED: f64 = 0.3;
/// After a jump, the prediction's deviation becomes this many times the jump, so that the next
/// measurements decide afresh.
const OVERSHOOT: f64 = 10.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Judgement {
    Accept,
    Reject,
    /// Widen the doubt, and then accept.
    Jump,
}

#[derive(Clone, Copy, Default)]
struct Channel {
    /// The present run of misses: its length, its first row, and its last stretch on one side.
    misses: usize,
    since: usize,
    on_one_side: usize,
    is_above: bool,
    after_jump: usize,
    judged: f64,
    rejected: f64,
}

persist!(Channel: misses, since, on_one_side, is_above, after_jump, judged, rejected);

#[derive(Clone)]
pub(crate) struct Gate {
    limit: f64,
    channels: Box<[Channel]>,
    /// The first jump's first and last row, and the row by which too much had been left out.
    jump: Option<(usize, usize)>,
    too_many: Option<usize>,
}

persist!(Gate: channels, jump, too_many);

impl Gate {
    /// Leaves out what lies more than `limit` deviations from its prediction.
    pub fn new(limit: f64, channels: usize) -> Self {
        Self { limit, channels: vec![Channel::default(); channels].into(), jump: None, too_many: None }
    }

    /// Judges a measurement that lies so many `deviations` above its prediction.
    pub fn judge(&mut self, row: usize, channel: usize, deviations: f64) -> Judgement {
        let (state, is_outside) = (&mut self.channels[channel], deviations.abs() > self.limit);
        // After a jump of about the gate's size, some measurements slip in. They do not end the run.
        let is_near_miss = state.misses > 0 && deviations.abs() > (0.5 * self.limit).max(2.0);
        if state.misses == 0 {
            state.since = row;
        }
        let is_same_side = std::mem::replace(&mut state.is_above, deviations > 0.0) == (deviations > 0.0);
        (state.misses, state.on_one_side) = match is_outside || is_near_miss {
            true => (state.misses + 1, if is_same_side { state.on_one_side + 1 } else { 1 }),
            false => (0, 0),
        };
        state.judged += 1.0;
        let is_still_lost = is_outside && state.after_jump > 0;
        state.after_jump = state.after_jump.saturating_sub(1);
        if state.on_one_side >= JUMP_ON_ONE_SIDE || state.misses >= JUMP_ON_EITHER_SIDE || is_still_lost {
            self.jump.get_or_insert((state.since, row));
            (state.misses, state.on_one_side, state.after_jump) = (0, 0, AFTER_JUMP);
            return Judgement::Jump;
        }
        if !is_outside {
            return Judgement::Accept;
        }
        state.rejected += 1.0;
        if state.rejected > JUMP_ON_EITHER_SIDE as f64 + MOST_REJECTED * state.judged {
            self.too_many.get_or_insert(row);
        }
        Judgement::Reject
    }

    pub fn warn(&self, out: &mut Estimate) {
        if let Some((step, row)) = self.jump.filter(|_| !out.has_warning("jump")) {
            let text = text!(
                "From row {step} the measurements kept missing the gate, so in row {row} the filter took that for a true jump and followed it. The estimates in between lag behind, by more than their band says. The same holds at any later jump.",
                "从第 {step} 行起，测量值持续落在门限之外，滤波器在第 {row} 行判定这是真实的跳变并加以跟踪。其间各行的估计滞后，误差大于其误差带。之后若再有跳变，情况相同。",
                step,
                row
            );
            out.warn(Warning::new("jump", Some(step), text));
        }
        if let Some(step) = self.too_many.filter(|_| !out.has_warning("gate")) {
            let text = text!(
                "By row {step} the gate had left out about a third of a sensor's measurements. They cannot all be outliers, so the band is too narrow: raise the model's noise, or the gate.",
                "到第 {step} 行，某个传感器约三分之一的测量值已被门限剔除。它们不可能都是野值，因此误差带过窄：请增大模型的噪声或放宽门限。",
                step
            );
            out.warn(Warning::new("gate", Some(step), text));
        }
    }
}

/// The deviation of the noise that each state needs, for channels that have jumped by so much. `f` and `h`
/// are the step's matrices. Any state that reaches a channel may have caused its jump. Each gets noise in
/// proportion to its predicted deviation, which keeps the result free of the units.
pub(crate) fn widening(jumps: &[(usize, f64)], variances: &[f64], f: &Packed, h: &Packed) -> Vec<f64> {
    let (n, mut deviations) = (variances.len(), vec![0.0_f64; variances.len()]);
    let variance = |i: usize| Some(variances[i]).filter(|variance| variance.is_finite()).unwrap_or(0.0);
    for &(j, miss) in jumps {
        let seen: f64 = (0..n).map(|i| h[(j, i)].powi(2) * variance(i)).sum();
        let is_cause = linalg::sources(n, |i| h[(j, i)] != 0.0, |i, k| f[(i, k)] != 0.0);
        for i in (0..n).filter(|&i| is_cause[i]) {
            // Where the model claims to know these states exactly, those that the sensor reads share the jump.
            let share = if seen > 0.0 { (variance(i) / seen).sqrt() } else { 1.0 / h[(j, i)].abs() };
            if share.is_finite() {
                deviations[i] = deviations[i].max(OVERSHOOT * miss.abs() * share);
            }
        }
    }
    deviations
}
