//! The bootstrap particle filter: a cloud of guesses at the state. Each follows the model with noise of
//! its own, and is weighted by how well it explains the measurements.

mod cloud;
mod fast;
mod smoother;
mod watch;
mod weigh;

use super::dynamics::{Dynamics, ROUGH};
use super::scatter::{Scatter, add_noise};
use super::{NonlinearModel, Part};
use crate::estimators::stepping::{Filter, Line, Moments, Outcome, Outline, Reading, Step, Targets, Wanted};
use crate::gaussian::{Measured, has, widening};
use crate::linalg::{self, Packed};
use crate::persist::Persist;
use crate::simulate::Noise;
use crate::{Error, Estimate, Result};
use cloud::Cloud;
pub(super) use fast::sum;
use smoother::Smoother;
use watch::Watch;
use weigh::Readings;

/// The cloud is resampled once its effective size falls below this share of its particles.
const RESAMPLE_BELOW: f64 = 0.5;

/// The numbers that a filter holds, and those that a smoother adds for each row.
pub(super) fn working_memory(particles: usize, states: usize, channels: usize) -> (f64, f64) {
    let particles = particles as f64;
    (
        particles * (16 * states + 2 * channels + 8) as f64,
        particles * (states + smoother::LINKS) as f64 + 64.0,
    )
}

pub(super) fn exact_sensor(path: &str) -> Error {
    refusal!(
        path,
        Unsolvable,
        "{path} leaves a sensor with no noise, which no particle can match. Give each sensor some noise of its own, or use the method ukf.",
        "{path} 使某个传感器没有噪声，任何粒子都无法与之吻合。请为每个传感器设置独立的噪声，或改用 ukf 方法。"
    )
}

/// What random numbers are drawn for. Each use has its own in each row, so a stream has no generator to
/// save, and a smoother leaves the filter as it is.
#[derive(Clone, Copy)]
enum Draw {
    Start,
    Motion,
    Jump,
    Links,
}

pub(super) struct ParticleFilter {
    dynamics: Dynamics,
    seed: i64,
    cloud: Cloud,
    watch: Watch,
    smoother: Option<Smoother>,
    /// Room to work in.
    scatter: Scatter,
    readings: Readings,
    /// Smoothed rows, latest first: each one's number, its effective size, and its moments.
    smoothed: Vec<(usize, f64, Moments)>,
}

impl Persist for ParticleFilter {
    fn save(&self, words: &mut Vec<u64>) {
        self.cloud.save(words);
        self.watch.save(words);
        self.smoother.as_slice().save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.cloud.load(words)?;
        self.watch.load(words)?;
        self.smoother.as_mut_slice().load(words)
    }
}

impl ParticleFilter {
    /// With a `lag` above 0 it is a smoother.
    pub fn new(model: &NonlinearModel, particles: usize, seed: i64, lag: usize) -> Self {
        let mut filter = Self {
            dynamics: Dynamics::new(model),
            cloud: Cloud::new(model.x0.as_slice(), particles),
            watch: Watch::new(model.x0.len(), particles),
            smoother: (lag > 0).then(|| Smoother::new(lag)),
            scatter: Scatter::new(model.x0.len()),
            readings: Readings::default(),
            smoothed: Vec::new(),
            seed,
        };
        filter.shake(&Packed::from(&linalg::root(&model.p0)), Draw::Start, 0);
        filter
    }

    fn noise(&self, draw: Draw, row: usize) -> Noise {
        // The odd factor keeps these apart from the noise of a simulation with the same seed.
        let place = (4 * row as u64 + draw as u64 + 1).wrapping_mul(0xd134_2543_de82_ef95);
        Noise::new(self.seed as u64 ^ place)
    }

    fn shake(&mut self, root: &Packed, draw: Draw, row: usize) {
        let (noise, count) = (&mut self.noise(draw, row), self.cloud.weights.len());
        add_noise(root, &mut self.cloud.points, count, noise, &mut Vec::new());
    }

    /// Spreads the cloud far enough to reach the channels that have `jumped`.
    fn widen(&mut self, step: &Step, jumped: Measured, innovation: &[f64]) {
        let (n, m, unheard) = (self.dynamics.sizes.len(), innovation.len(), &mut Estimate::blank());
        let (mut moments, mut motion, mut sensor) = (Moments::default(), Line::new(n, n), Line::new(m, n));
        self.describe(step, Wanted::default(), &mut moments, unheard);
        self.dynamics.tangent(Part::Motion, step, &moments.mean, &mut motion, ROUGH, unheard);
        self.dynamics.tangent(Part::Sensor, step, &moments.mean, &mut sensor, ROUGH, unheard);
        let jumps: Vec<_> = innovation.iter().copied().enumerate().filter(|&(j, _)| has(jumped, j)).collect();
        let variances: Vec<_> = (0..n).map(|i| moments.covariance[(i, i)]).collect();
        let (mut root, noise_root) = (Packed::zeros(n, n), &mut self.scatter.line.noise_root);
        // Particles must land near the measurement, so they spread a fifth as far as a Gaussian belief does.
        for (i, deviation) in
            widening(&jumps, &variances, &motion.slope, &sensor.slope).into_iter().enumerate()
        {
            root[(i, i)] = 0.2 * deviation;
        }
        noise_root.append_block(&root, (0, 0), n);
        self.shake(&root, Draw::Jump, step.row);
    }
}

impl Filter for ParticleFilter {
    fn check(&self, _: usize, sd: &mut dyn Iterator<Item = f64>) -> Result<()> {
        if sd.filter(|sd| sd * sd < f64::MIN_POSITIVE).count() > 0 { Err(exact_sensor("sd")) } else { Ok(()) }
    }

    fn predict(&mut self, step: &Step, out: &mut Estimate) {
        let noise = &mut self.noise(Draw::Motion, step.row);
        let is_uneven = self.cloud.effective_size() < RESAMPLE_BELOW * self.cloud.weights.len() as f64;
        self.cloud.descend(is_uneven.then(|| noise.uniform()));
        if is_uneven {
            self.watch.follow(&self.cloud, &mut self.dynamics, step, out);
        }
        self.scatter.run(&mut self.dynamics, step, &mut self.cloud.points, noise, out);
        self.watch.add_noise(&self.scatter.line.noise_root);
        self.cloud.rule_out(&self.scatter.stuck);
    }

    fn correct(&mut self, step: &Step, reading: &mut Reading, outcome: &mut Outcome, out: &mut Estimate) {
        self.readings.expect(&mut self.dynamics, step, &mut self.cloud, reading, outcome, out);
        let deviations = |j: usize| outcome.innovation[j] / outcome.innovation_covariance[(j, j)].sqrt();
        let (rejected, jumped) = reading.judge(step.row, &deviations);
        if jumped != 0 {
            self.widen(step, jumped, &outcome.innovation);
            self.readings.expect(&mut self.dynamics, step, &mut self.cloud, reading, outcome, out);
        }
        self.note_prediction(step, outcome, out);
        let channels = outcome.innovation.iter_mut().enumerate();
        channels.filter(|(j, _)| has(rejected, *j)).for_each(|(_, innovation)| *innovation = f64::NAN);
        let noise = &mut self.noise(Draw::Links, step.row);
        if let Some(smoother) = &mut self.smoother {
            smoother.link(step, &self.cloud, &self.scatter, noise);
        }
        outcome.log_likelihood =
            self.readings.weigh(&mut self.cloud.weights, &self.dynamics.model.self_wrap, &outcome.innovation);
        outcome.rejected = rejected;
        outcome.own.clear();
        outcome.own.push(self.cloud.effective_size());
        watch::warn_of_collapse(outcome.own[0], step.row, out);
    }

    fn describe(&mut self, step: &Step, wanted: Wanted, moments: &mut Moments, out: &mut Estimate) {
        let cloud = (&self.cloud.points[..], &self.cloud.weights[..]);
        self.readings.describe(&mut self.dynamics, step, cloud, wanted, moments, out);
    }

    fn outline(&self) -> Outline<'_> {
        Outline::Cloud(&self.cloud.points, &self.cloud.weights)
    }

    fn fork(&self) -> Box<dyn Filter> {
        Box::new(Self {
            dynamics: self.dynamics.clone(),
            seed: self.seed,
            cloud: self.cloud.clone(),
            watch: self.watch.clone(),
            smoother: None,
            scatter: Scatter::new(self.dynamics.sizes.len()),
            readings: Readings::default(),
            smoothed: Vec::new(),
        })
    }

    fn smooth(&mut self, step: Option<&Step>, targets: &Targets, out: &mut Estimate) {
        let Some(smoother) = &mut self.smoother else { return };
        let mut count = 0;
        smoother.complete(&self.cloud.weights, step.is_none(), &mut |step, cloud| {
            self.smoothed.resize_with(self.smoothed.len().max(count + 1), Default::default);
            let (row, effective_size, moments) = &mut self.smoothed[count];
            self.readings.describe(&mut self.dynamics, step, cloud, targets.wanted, moments, out);
            (*row, *effective_size, count) = (step.row, 1.0 / fast::dot(cloud.1, cloud.1), count + 1);
        });
        for (row, effective_size, moments) in self.smoothed[..count].iter().rev() {
            watch::warn_of_thin_past(*effective_size, *row, out);
            targets.push_state(moments, out);
        }
    }
}
