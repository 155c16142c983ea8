//! What happens to a row's innovations before they count: outliers are left out, and angles are wrapped.

use super::fast::Recursion;
use super::system::System;
use crate::gaussian::{Gains, Gate, Judgement, Measured, Spread, turns, widening};
use crate::linalg::Packed;

pub(super) struct Screen {
    pub gate: Option<Gate>,
    /// The channels that the gate left out of the last row.
    pub rejected: Measured,
    /// The noise that a jump added to the last row, as a deviation for each state, or nothing.
    pub widening: Vec<f64>,
    /// The channels that have been measured in some row.
    seen: Measured,
    /// Room to work in.
    moved: Packed,
    spread: Spread,
    variances: Vec<f64>,
}

impl crate::persist::Persist for Screen {
    fn save(&self, words: &mut Vec<u64>) {
        self.gate.as_slice().save(words);
        self.seen.save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.gate.as_mut_slice().load(words)?;
        self.seen.load(words)
    }
}

impl Screen {
    pub fn new(system: &System) -> Self {
        Self {
            gate: system.model.gate.map(|limit| Gate::new(limit, system.channels)),
            rejected: 0,
            widening: Vec::new(),
            seen: 0,
            moved: Packed::default(),
            spread: Spread::default(),
            variances: Vec::new(),
        }
    }

    /// Turns the outliers among the innovations into gaps, and finds the `widening` that a jump needs.
    /// `recursion` is still at the row before.
    pub fn leave_out_outliers(
        &mut self,
        row: usize,
        system: &System,
        recursion: &Recursion,
        innovations: &mut [f64],
    ) {
        let Some(mut gate) = self.gate.take() else { return };
        self.rejected = 0;
        self.widening.clear();
        self.predict_variances(&system.now.observation, system, recursion);
        let mut jumps = Vec::new();
        for (j, innovation) in
            innovations[..system.channels].iter_mut().enumerate().filter(|(_, value)| !value.is_nan())
        {
            let miss = *innovation - turns(*innovation, system.model.wrap.get(j).copied().flatten());
            match gate.judge(row, j, miss / (self.variances[j] + system.now.sensor[(j, j)]).sqrt()) {
                Judgement::Accept => {}
                Judgement::Reject => (*innovation, self.rejected) = (f64::NAN, self.rejected | 1 << j),
                Judgement::Jump => jumps.push((j, miss)),
            }
        }
        self.gate = Some(gate);
        if !jumps.is_empty() {
            self.predict_variances(&Packed::identity(system.states), system, recursion);
            self.widening =
                widening(&jumps, &self.variances, &system.now.transition, &system.now.observation);
        }
    }

    /// Sets `variances` to the diagonal of C P⁻ Cᵀ, without taking the step.
    fn predict_variances(&mut self, c: &Packed, system: &System, recursion: &Recursion) {
        self.moved.set_product(c, &system.now.transition);
        self.variances.clear();
        match recursion.spread() {
            Some(spread) => {
                self.spread.set_product(&self.moved, spread);
                self.variances.extend((0..c.rows()).map(|j| self.spread.variance(j)));
            }
            None => {
                self.spread.root.set_product(&self.moved, &recursion.belief.gains.covariance);
                self.variances.extend((0..c.rows()).map(|j| self.spread.root.row_dot(&self.moved, j)));
            }
        }
        self.moved.set_product(c, &system.now.process);
        self.variances
            .iter_mut()
            .enumerate()
            .for_each(|(j, variance)| *variance += self.moved.row_dot(c, j).abs());
    }

    /// Takes whole turns off the innovations of angles.
    pub fn wrap(&mut self, periods: &[Option<f64>], gains: &Gains, innovations: &mut [f64]) {
        self.seen |= gains.wrap(periods, self.seen, innovations, &mut self.variances);
    }
}
