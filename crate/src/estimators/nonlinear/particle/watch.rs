//! Warns when too few distinct particles are left for the cloud's spread to be the true doubt.
//!
//! One way is plain: a few particles hold all the weight. The other is slow. Resampling only copies, so in
//! time all particles come from a few founders. Where noise has meanwhile spread the copies that is
//! harmless, but a state with little noise is then stuck at its founders' values, with even weights.

use super::cloud::{Averager, Cloud};
use crate::estimators::nonlinear::Part;
use crate::estimators::nonlinear::dynamics::{Dynamics, ROUGH};
use crate::estimators::stepping::{Line, Moments, Step};
use crate::linalg::{self, Packed};
use crate::{Estimate, Warning};

/// With fewer effective particles than this, a variance is off by half or more.
const FEWEST: f64 = 10.0;
/// With this many effective founders the cloud's variances can still be trusted.
const HEALTHY: f64 = 30.0;
/// A state is stuck if its noise since the founders, and in so many more rows, comes to less than this share of
/// its variance.
const GRACE: f64 = 10.0;
const RENEWED: f64 = 0.1;

#[derive(Clone)]
pub(super) struct Watch {
    /// For each particle, the one that it comes from at the last fresh start. They never fall.
    founders: Box<[usize]>,
    /// For each state: the noise variance added since then, and its variance when the founders grew few.
    noise: Box<[f64]>,
    variances: Vec<f64>,
    /// Room to work in.
    before: Box<[usize]>,
    averager: Averager,
    moments: Moments,
    line: Line,
}

persist!(Watch: founders, noise, variances);

impl Watch {
    pub fn new(states: usize, particles: usize) -> Self {
        Self {
            founders: (0..particles).collect(),
            noise: vec![0.0; states].into(),
            variances: Vec::with_capacity(states),
            before: vec![0; particles].into(),
            averager: Averager::default(),
            moments: Moments::default(),
            line: Line::new(states, states),
        }
    }

    pub fn add_noise(&mut self, root: &Packed) {
        self.noise.iter_mut().enumerate().for_each(|(i, sum)| *sum += root.row_norm_squared(i));
    }

    /// Takes a cloud that has just been resampled.
    pub fn follow(&mut self, cloud: &Cloud, dynamics: &mut Dynamics, step: &Step, out: &mut Estimate) {
        std::mem::swap(&mut self.before, &mut self.founders);
        let before = &self.before;
        // A family of k adds 1 + 3 + … + (2k − 1) = k².
        let (mut squares, mut odd, mut last) = (0_u64, 1, usize::MAX);
        for (founder, &parent) in self.founders.iter_mut().zip(&cloud.parents) {
            *founder = before[parent];
            odd = 1 + (odd + 1) * u64::from(std::mem::replace(&mut last, *founder) == *founder);
            squares += odd;
        }
        let effective = (before.len() as f64).powi(2) / squares as f64;
        let is_noting = effective < HEALTHY && self.variances.is_empty();
        if !is_noting && effective >= FEWEST {
            return;
        }
        let (n, Moments { mean, covariance, .. }) = (self.noise.len(), &mut self.moments);
        self.averager.run((&cloud.points, &cloud.weights), false, mean, covariance);
        if is_noting {
            self.variances.extend((0..n).map(|i| covariance[(i, i)]));
        }
        if effective >= FEWEST {
            return;
        }
        // A state is renewed by its own noise, or by that of any state that moves it.
        dynamics.prepare(step, &|i| covariance[(i, i)], out);
        dynamics.tangent(Part::Motion, step, mean, &mut self.line, ROUGH, &mut Estimate::blank());
        let Line { slope, noise_root, .. } = &self.line;
        let is_own =
            |i: usize| self.noise[i] + GRACE * noise_root.row_norm_squared(i) > RENEWED * self.variances[i];
        let is_stuck = |&i: &usize| {
            !is_own(i)
                && self.variances[i] > 1e-24 * mean[i] * mean[i]
                && !linalg::sources(n, is_own, |source, moved| slope[(moved, source)] != 0.0)[i]
        };
        if let Some(state) = (0..n).find(is_stuck) {
            let text = text!(
                "By row {step} the particles had collapsed onto a few values of the state {equation}, whose noise is too small to spread them again. Its band is too narrow from there on. Give it more noise in Q, use more particles, or use the method ukf.",
                "到第 {step} 行，粒子在状态 {equation} 上已退化到少数几个取值，而该状态的噪声太小，无法使它们重新散开。此后它的误差带过窄。请在 Q 中增大其噪声、增加粒子数，或改用 ukf 方法。",
                step = step.row,
                equation = dynamics.model.name(Part::Motion, state)
            );
            out.warn(Warning::new("impoverished", Some(step.row), text));
        }
        self.founders.iter_mut().enumerate().for_each(|(particle, founder)| *founder = particle);
        self.noise.fill(0.0);
        self.variances.clear();
    }
}

pub(super) fn warn_of_collapse(effective_size: f64, step: usize, out: &mut Estimate) {
    if effective_size < FEWEST && !out.has_warning("collapse") {
        let text = text!(
            "In row {step} the particles collapsed: their effective sample size fell to {size}. Wherever it is below {FEWEST}, and for some rows after, the band may be too narrow. Use more particles, a narrower P0 if the row is early, or a gate against outliers.",
            "第 {step} 行粒子发生退化：有效样本数降至 {size}。凡有效样本数低于 {FEWEST} 的行及其后若干行，误差带都可能过窄。请增加粒子数；若发生在开头几行，可缩小 P0；若有野值，可设置 gate。",
            step,
            size = effective_size as u64,
            FEWEST
        );
        out.warn(Warning::new("collapse", Some(step), text));
    }
}

pub(super) fn warn_of_thin_past(effective_size: f64, step: usize, out: &mut Estimate) {
    if effective_size < FEWEST && !out.has_warning("smoother-collapse") {
        let text = text!(
            "The smoother's particles collapsed: its estimate of row {step} rests on about {size} of them, so the band may be too narrow there and in other rows. Use a shorter lag or more particles, and give every state some noise.",
            "平滑器的粒子发生退化：第 {step} 行的估计只依靠约 {size} 个粒子，因此该行及其他行的误差带可能过窄。请缩短滞后或增加粒子数，并为每个状态设置一定的噪声。",
            step,
            size = effective_size as u64
        );
        out.warn(Warning::new("smoother-collapse", Some(step), text));
    }
}
