//! Each part as a small state-space block, and a structure as the Kalman filter of its blocks.

use super::structure::{Chain, Part, Season, Structure};
use crate::estimators::kalman::{Composition, KalmanModel, Prior, Varying};
use crate::gaussian::{Clock, automatic_start};
use crate::{Lag, Matrix, Vector};
use std::f64::consts::TAU;

/// x ← F x + w with cov w = `noise`, or the same as A and a density. The sensor reads the first state.
struct Block {
    motion: Matrix,
    noise: Matrix,
    mean: Vec<f64>,
    /// The deviation of each state at the start. Without one, the start is the automatic one.
    size: Option<f64>,
    /// None of its modes decays.
    lasts: bool,
}

impl Block {
    /// Every state takes independent steps of deviation `sd`.
    fn new(motion: Matrix, sd: f64) -> Self {
        let n = motion.nrows();
        Self {
            motion,
            noise: Matrix::identity(n, n) * (sd * sd),
            mean: vec![0.0; n],
            size: None,
            lasts: false,
        }
    }
}

/// What is left of a state after a step, or its rate of decay.
fn keeping(decay: f64, clock: Clock) -> f64 {
    if clock == Clock::Steps { libm::exp(decay) } else { decay }
}

fn chain(chain: &Chain, clock: Clock) -> Block {
    let n = chain.states.len();
    let motion = Matrix::from_fn(n, n, |i, j| match j.checked_sub(i) {
        Some(0) => keeping(if i == 1 { chain.decay } else { 0.0 }, clock),
        Some(1) => 1.0,
        Some(2) if clock == Clock::Steps => 0.5,
        _ => 0.0,
    });
    let noise = Matrix::from_fn(n, n, |i, j| if i == j { chain.states[i].sd.powi(2) } else { 0.0 });
    Block {
        motion,
        noise,
        mean: chain.states.iter().map(|state| state.start).collect(),
        size: None,
        lasts: chain.decay == 0.0,
    }
}

/// A pair of states that turns once in `period`. A wave of two rows only changes sign, so it needs one.
fn wave(period: f64, decay: f64, clock: Clock) -> Matrix {
    let (angle, keep) = (TAU / period, keeping(decay, clock));
    match clock {
        Clock::Continuous => Matrix::from_row_slice(2, 2, &[keep, angle, -angle, keep]),
        Clock::Steps if period == 2.0 => Matrix::from_element(1, 1, -keep),
        Clock::Steps => {
            let (sin, cos) = libm::sincos(angle);
            Matrix::from_row_slice(2, 2, &[cos, sin, -sin, cos]) * keep
        }
    }
}

fn season(season: &Season, clock: Clock) -> Vec<Block> {
    let harmonic = |k: usize| Block {
        size: season.sizes.get(k - 1).copied(),
        lasts: true,
        ..Block::new(wave(season.period / k as f64, 0.0, clock), season.sd)
    };
    (1..=season.harmonics).map(harmonic).collect()
}

/// Harvey's form: the first state is the ARMA process, and the others carry its past.
fn arma(ar: &[f64], ma: &[f64], sd: f64) -> Block {
    let n = ar.len().max(ma.len() + 1);
    let at = |list: &[f64], i: usize| list.get(i).copied().unwrap_or(0.0);
    let motion = Matrix::from_fn(n, n, |i, j| if j == 0 { at(ar, i) } else { f64::from(j == i + 1) });
    let gain = |i: usize| sd * if i == 0 { 1.0 } else { at(ma, i - 1) };
    Block { noise: Matrix::from_fn(n, n, |i, j| gain(i) * gain(j)), ..Block::new(motion, 0.0) }
}

impl Part {
    fn blocks(&self, clock: Clock) -> Vec<Block> {
        let single = |decay, sd| Block::new(Matrix::from_element(1, 1, keeping(decay, clock)), sd);
        match self {
            Self::Chain(states) => vec![chain(states, clock)],
            Self::Season(waves) => season(waves, clock),
            &Self::Cycle { period, decay, sd } => vec![Block::new(wave(period, decay, clock), sd)],
            &Self::Wander { decay, sd } => vec![single(decay, sd)],
            Self::Arma { ar, ma, sd } => vec![arma(ar, ma, *sd)],
            Self::Regression(walk) => vec![Block { mean: vec![walk.start], ..single(0.0, walk.sd) }],
        }
    }

    pub fn states(&self, clock: Clock) -> usize {
        let of_wave = |period: f64| if clock == Clock::Steps && period == 2.0 { 1 } else { 2 };
        match self {
            Self::Chain(chain) => chain.states.len(),
            Self::Season(season) => (1..=season.harmonics).map(|k| of_wave(season.period / k as f64)).sum(),
            &Self::Cycle { period, .. } => of_wave(period),
            Self::Arma { ar, ma, .. } => ar.len().max(ma.len() + 1),
            Self::Wander { .. } | Self::Regression(_) => 1,
        }
    }
}

/// The matrices along a diagonal, with zeros beside them.
pub(super) fn side_by_side(blocks: &[&Matrix]) -> Matrix {
    let size = blocks.iter().fold((0, 0), |size, block| (size.0 + block.nrows(), size.1 + block.ncols()));
    let (mut all, mut corner) = (Matrix::zeros(size.0, size.1), (0, 0));
    for block in blocks {
        all.view_mut(corner, block.shape()).copy_from(block);
        corner = (corner.0 + block.nrows(), corner.1 + block.ncols());
    }
    all
}

impl Structure {
    pub fn states(&self, clock: Clock) -> usize {
        self.parts.iter().map(|(_, part)| part.states(clock)).sum()
    }

    /// The filter of this structure on its own scale, with no lag, gate or angle.
    pub fn filter(&self, clock: Clock) -> KalmanModel {
        self.filter_with(clock, &mut |motion, noise| automatic_start(motion, noise, clock))
    }

    /// The same, with another way to the automatic start of a block.
    pub fn filter_with(
        &self,
        clock: Clock,
        automatic: &mut dyn FnMut(&Matrix, &Matrix) -> (Matrix, Matrix),
    ) -> KalmanModel {
        let (mut blocks, mut sensor, mut composition) = (Vec::new(), Vec::new(), Composition::default());
        for (_, part) in &self.parts {
            let first = sensor.len();
            for block in part.blocks(clock) {
                sensor.extend((0..block.mean.len()).map(|i| f64::from(i == 0)));
                blocks.push(block);
            }
            composition.parts.push(first..sensor.len());
            if matches!(part, Part::Regression(_)) {
                composition.regressors.push(first);
            }
        }
        let start = |block: &Block| match (block.size, block.mean.len()) {
            (Some(size), n) => (Matrix::identity(n, n) * (size * size), Matrix::zeros(n, 0)),
            // These need no search for their modes, which a fit would repeat at every point.
            (None, n) if block.lasts => (Matrix::zeros(n, n), Matrix::identity(n, n)),
            (None, _) => automatic(&block.motion, &block.noise),
        };
        let (spreads, diffuse): (Vec<_>, Vec<_>) = blocks.iter().map(start).unzip();
        composition.start =
            Some((side_by_side(&Vec::from_iter(&spreads)), side_by_side(&Vec::from_iter(&diffuse))));

        let n = sensor.len();
        let joined = |of: fn(&Block) -> &Matrix| side_by_side(&blocks.iter().map(of).collect::<Vec<_>>());
        KalmanModel {
            clock,
            f: Varying::Constant(joined(|block| &block.motion)),
            b: Varying::Constant(Matrix::zeros(n, 0)),
            g: Varying::Constant(Matrix::identity(n, n)),
            h: Varying::Constant(Matrix::from_vec(1, n, sensor)),
            q: Varying::Constant(joined(|block| &block.noise)),
            r: Varying::Constant(Matrix::from_element(1, 1, self.noise * self.noise)),
            x0: Vector::from_iterator(n, blocks.iter().flat_map(|block| block.mean.iter().copied())),
            p0: Prior::Automatic,
            lag: Lag::Rows(0),
            input_sensor: None,
            gate: None,
            wrap: Vec::new(),
            time_unit: ("second", 1.0),
            composition,
            notes: Vec::new(),
        }
    }
}
