//! What happens to a row's innovations before they count: outliers are left out, and angles are wrapped.

use super::fast::Recursion;
use super::system::System;
use crate::gaussian::{Gains, Gate, Judgement, Measured, Spread, has};
use crate::linalg::{self, Packed};

/// After a jump, the prediction's deviation becomes this many times the jump, so that the next
/// measurements decide afresh.
const OVERSHOOT: f64 = 10.0;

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

/// The whole turns in an angle.
fn turns(angle: f64, period: Option<f64>) -> f64 {
    period.map_or(0.0, |period| period * libm::round(angle / period))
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
            self.widen_for(&jumps, system, recursion);
        }
    }

    /// Any state that reaches a channel may have caused its jump. Each gets noise in proportion to its
    /// present deviation, which keeps the result free of the units.
    fn widen_for(&mut self, jumps: &[(usize, f64)], system: &System, recursion: &Recursion) {
        let (n, f, h) = (system.states, &system.now.transition, &system.now.observation);
        self.predict_variances(&Packed::identity(n), system, recursion);
        self.widening.resize(n, 0.0);
        let variance =
            |i: usize| Some(self.variances[i]).filter(|variance| variance.is_finite()).unwrap_or(0.0);
        for &(j, miss) in jumps {
            let seen: f64 = (0..n).map(|i| h[(j, i)].powi(2) * variance(i)).sum();
            let is_cause = linalg::sources(n, |i| h[(j, i)] != 0.0, |i, k| f[(i, k)] != 0.0);
            for i in (0..n).filter(|&i| is_cause[i]) {
                // Where the model claims to know these states exactly, those that the sensor reads share the jump.
                let share = if seen > 0.0 { (variance(i) / seen).sqrt() } else { 1.0 / h[(j, i)].abs() };
                if share.is_finite() {
                    self.widening[i] = self.widening[i].max(OVERSHOOT * miss.abs() * share);
                }
            }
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

    /// Takes whole turns off the innovations of angles. Each is wrapped around what the channels before
    /// it lead one to expect, so that two compasses reading 359° and 1° agree even on the first row.
    pub fn wrap(&mut self, periods: &[Option<f64>], gains: &Gains, innovations: &mut [f64]) {
        let residuals = &mut self.variances;
        residuals.clear();
        for (j, (innovation, &period)) in innovations.iter_mut().zip(periods).enumerate() {
            let expected: f64 =
                residuals.iter().enumerate().map(|(i, residual)| gains.coupling[(j, i)] * residual).sum();
            // With nothing known yet, the first reading stands as it is: 350° does not become −10°.
            if has(self.seen, j) || !has(gains.fixing, j) {
                *innovation -= turns(*innovation - expected, period);
            }
            self.seen |= Measured::from(!innovation.is_nan()) << j;
            residuals.push(if innovation.is_nan() { 0.0 } else { *innovation - expected });
        }
    }
}
