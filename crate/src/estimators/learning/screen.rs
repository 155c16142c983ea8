//! The field `gate` of a default method, and the trace `rejected`.

use super::FEWEST_TO_JUDGE;
use crate::describe::{Fields, read_gate};
use crate::gaussian::{Gate, Judgement};
use crate::persist::Persist;
use crate::{Estimate, Result, Trace};

/// Does nothing in a model with no gate.
pub(in crate::estimators) struct Screen {
    gate: Option<Gate>,
    trace: usize,
}

impl Screen {
    pub fn read(fields: &Fields, is_published: bool) -> Result<Option<f64>> {
        match read_gate(fields)? {
            Some(_) if is_published => Err(refusal!(
                "gate",
                Unsolvable,
                "The published method has no gate: its variances are too rough to judge a measurement by. Use the default method.",
                "原文方法不支持 gate：它给出的方差过于粗略，不足以判断测量值。请使用默认方法。"
            )),
            limit => Ok(limit),
        }
    }

    pub fn new(limit: Option<f64>, sensors: usize, out: &mut Estimate) -> Self {
        let trace = limit.map_or(0, |_| out.add(Trace::empty_vectors("rejected", sensors)));
        Self { gate: limit.map(|limit| Gate::new(limit, sensors)), trace }
    }

    /// Judges an innovation of a sensor that has had `count` values. Call it for each sensor in every row.
    pub fn judge(
        &mut self,
        step: usize,
        sensor: usize,
        count: usize,
        (innovation, variance): (f64, f64),
        out: &mut Estimate,
    ) -> Judgement {
        let Some(gate) = &mut self.gate else { return Judgement::Accept };
        let can_judge = count >= FEWEST_TO_JUDGE && !innovation.is_nan();
        let judgement = if can_judge {
            gate.judge(step, sensor, innovation / variance.sqrt())
        } else {
            Judgement::Accept
        };
        out.traces[self.trace].series[sensor].push(f64::from(judgement == Judgement::Reject));
        gate.warn(out);
        judgement
    }
}

impl Persist for Screen {
    fn save(&self, words: &mut Vec<u64>) {
        self.gate.as_slice().save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.gate.as_mut_slice().load(words)
    }
}
