//! The Kalman filter on the lines that a plant draws.

use super::smoother::Smoother;
use super::{
    Around, Filter, Line, Moments, Outcome, Outline, Plant, Reading, SensorNoise, Step, Targets, Wanted, fast,
};
use crate::gaussian::{Belief, Likelihood, Measured, Motion, Sensor, Spread, has, turns, widening};
use crate::linalg::{Packed, Right, Start};
use crate::persist::Persist;
use crate::{Estimate, Result, Shape, Warning};

/// Iteration ends once no state moves by more than this share of its deviation.
const SETTLED: f64 = 1e-6;

pub(crate) struct GaussianFilter {
    pub plant: Box<dyn Plant>,
    pub belief: Belief,
    shape: Shape,
    smoother: Option<Box<Smoother>>,
    /// The channels that have been measured in some row.
    seen: Measured,
    /// This row's: the spread before it, its lines and its innovations.
    before: Spread,
    motion: Line,
    sensor: Line,
    noise: SensorNoise,
    pub innovation: Vec<f64>,
    /// Room to work in.
    trial: Option<Box<Belief>>,
    product: Spread,
    total_noise: Packed,
    residuals: Vec<f64>,
}

impl Persist for GaussianFilter {
    fn save(&self, words: &mut Vec<u64>) {
        self.belief.save(words);
        self.seen.save(words);
        self.smoother.iter().for_each(|smoother| smoother.save(words));
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.belief.load(words)?;
        self.seen.load(words)?;
        self.smoother.iter_mut().try_for_each(|smoother| smoother.load(words))
    }
}

impl GaussianFilter {
    /// With a `lag` above 0 it is a smoother.
    pub fn new(plant: Box<dyn Plant>, lag: usize) -> Self {
        let (mean, spread) = plant.start();
        let belief = Belief::new(mean.as_slice(), spread, plant.shape().y, lag > 0);
        Self {
            smoother: (lag > 0).then(|| Smoother::new(lag, &belief).into()),
            ..Self::with_belief(plant, belief)
        }
    }

    fn with_belief(plant: Box<dyn Plant>, belief: Belief) -> Self {
        let shape = plant.shape();
        Self {
            smoother: None,
            seen: 0,
            before: Spread::default(),
            motion: Line::new(shape.x, shape.x),
            sensor: Line::new(shape.y, shape.x),
            noise: SensorNoise::default(),
            innovation: vec![0.0; shape.y],
            trial: None,
            product: Spread::default(),
            total_noise: Packed::zeros(shape.y, shape.y),
            residuals: Vec::new(),
            plant,
            belief,
            shape,
        }
    }

    /// A copy with no smoother.
    pub fn copy(&self) -> Self {
        Self::with_belief(self.plant.fork(), self.belief.clone())
    }

    /// P⁻ = F P Fᵀ + Q
    fn spread_out(&mut self, step: &Step) {
        let (doubt, line) = (&mut self.belief.doubt, &self.motion);
        // The square root sizes its memory in row 0, and only it finds a smoother's links.
        if step.row == 0 || self.smoother.is_some() || !fast::predict(doubt, self.shape.x, line) {
            doubt.predict(Motion { transition: &line.slope, noise_root: &line.noise_root });
        }
    }

    /// Draws the sensor's line around the prediction, and finds the innovations.
    pub fn expect(&mut self, step: &Step, reading: &Reading, out: &mut Estimate) {
        self.noise.load(self.plant.sensor_noise(step.row), &reading.sd);
        self.belief.doubt.has_exact_sensor |= self.noise.is_exact();
        let around = Around { mean: &self.belief.predicted, root: &self.belief.doubt.predicted.root };
        self.plant.sensor(step, around, &self.noise.root, &mut self.sensor, out);
        for ((innovation, y), expected) in
            self.innovation.iter_mut().zip(&reading.y).zip(self.sensor.value.values())
        {
            *innovation = y - expected;
        }
        if reading.gate.is_some() {
            self.product.set_product(&self.sensor.slope, &self.belief.doubt.predicted);
        }
    }

    /// How far a measurement lies from its prediction, in deviations. It needs a gate.
    pub fn deviations(&self, j: usize, period: Option<f64>) -> f64 {
        let variance = self.product.variance(j) + self.sensor.noise_root.row_norm_squared(j);
        (self.innovation[j] - turns(self.innovation[j], period)) / variance.sqrt()
    }

    /// A channel's predicted value. An angle is given within half a turn of the `other` filter's.
    pub fn expected(&self, j: usize, other: &Self, period: Option<f64>) -> f64 {
        let value = self.sensor.value[(j, 0)];
        value - turns(value - other.sensor.value[(j, 0)], period)
    }

    /// Predicts again, with enough noise for the channels that have `jumped`.
    pub fn widen(&mut self, step: &Step, reading: &Reading, jumped: Measured, out: &mut Estimate) {
        let miss = |j: usize| (j, self.innovation[j] - turns(self.innovation[j], reading.wrap[j]));
        let jumps: Vec<_> = (0..self.shape.y).filter(|&j| has(jumped, j)).map(miss).collect();
        let variances: Vec<_> = (0..self.shape.x).map(|i| self.belief.spread().variance(i)).collect();
        let root = &mut self.motion.noise_root;
        for (i, deviation) in
            widening(&jumps, &variances, &self.motion.slope, &self.sensor.slope).into_iter().enumerate()
        {
            let column = root.columns();
            root.set_columns(column + 1);
            root[(i, column)] = deviation;
        }
        self.belief.doubt.spread.copy_from(&self.before);
        self.spread_out(step);
        self.expect(step, reading, out);
    }

    /// Takes in the innovations, but for the `rejected`. Gives their log-likelihood.
    pub fn update(&mut self, step: &Step, reading: &Reading, rejected: Measured, out: &mut Estimate) -> f64 {
        let channels = self.innovation.iter_mut().enumerate();
        channels.filter(|(j, _)| has(rejected, *j)).for_each(|(_, innovation)| *innovation = f64::NAN);
        let around = Around { mean: &self.belief.predicted, root: &self.belief.doubt.predicted.root };
        let noises = |j: usize| self.noise.covariance[(j, j)] + 0.0 * self.innovation[j];
        self.plant.doubt_sensor(step, around, &self.sensor, &noises, out);
        if self.plant.iterations() > 1 {
            self.iterate(step, reading, out);
        }
        self.seen |= self.take_in(None, reading);
        let log_likelihood = self.belief.log_likelihood();
        (self.belief.likelihood, self.belief.doubt.diffuse_log_likelihood) = (Likelihood::new(), 0.0);
        log_likelihood
    }

    /// Corrects the belief, or a `trial` in its place. Gives the channels that counted.
    fn take_in(&mut self, trial: Option<&mut Belief>, reading: &Reading) -> Measured {
        let (belief, root) = (trial.unwrap_or(&mut self.belief), &self.sensor.noise_root);
        self.total_noise.assign_any(Start::Zero, root, Right::Transposed(root));
        let sensor = Sensor { observation: &self.sensor.slope, noise_root: root, noise: &self.total_noise };
        let measured =
            self.innovation.iter().enumerate().map(|(j, it)| Measured::from(!it.is_nan()) << j).sum();
        if self.smoother.is_some() || !fast::correct(belief, self.shape.x, sensor, measured) {
            belief.doubt.correct(sensor, measured, &mut belief.gains);
        }
        if reading.wrap.iter().any(Option::is_some) {
            belief.gains.wrap(&reading.wrap, self.seen, &mut self.innovation, &mut self.residuals);
        }
        belief.apply_gains(&self.innovation);
        measured
    }

    /// Gauss and Newton's search for the most likely state: draws the sensor's line again at each new estimate.
    fn iterate(&mut self, step: &Step, reading: &Reading, out: &mut Estimate) {
        let start = || Belief::new(&[], self.belief.spread().clone(), self.shape.y, false).into();
        let mut trial: Box<Belief> = self.trial.take().unwrap_or_else(start);
        trial.predicted.copy_from(&self.belief.predicted);
        trial.doubt.predicted.copy_from(&self.belief.doubt.predicted);
        trial.doubt.variances.clone_from(&self.belief.doubt.variances);
        trial.doubt.has_exact_sensor = self.belief.doubt.has_exact_sensor;
        // The belief's own mean holds the point at which the line was last drawn.
        for _ in 1..self.plant.iterations() {
            self.take_in(Some(&mut trial), reading);
            let moved = |i: usize| (trial.mean[(i, 0)] - self.belief.mean[(i, 0)]).powi(2);
            if (0..self.shape.x).all(|i| moved(i) <= SETTLED * SETTLED * trial.gains.covariance[(i, i)]) {
                break;
            }
            self.belief.mean.copy_from(&trial.mean);
            let around = Around { mean: &trial.mean, root: &trial.spread().root };
            self.plant.sensor(step, around, &self.noise.root, &mut self.sensor, out);
            // ν = y − h(xᵢ) − H (x̂⁻ − xᵢ)
            for (j, innovation) in self.innovation.iter_mut().enumerate().filter(|(_, it)| !it.is_nan()) {
                let back = |i| self.sensor.slope[(j, i)] * (trial.predicted[(i, 0)] - trial.mean[(i, 0)]);
                *innovation =
                    reading.y[j] - self.sensor.value[(j, 0)] - (0..self.shape.x).map(back).sum::<f64>();
            }
        }
        self.trial = Some(trial);
    }

    /// States any belief of this model, such as a smoothed one.
    pub(super) fn state(
        &mut self,
        step: &Step,
        other: Option<(&Packed, &Spread)>,
        wanted: Wanted,
        moments: &mut Moments,
        out: &mut Estimate,
    ) {
        let (mean, spread) = other.unwrap_or((&self.belief.mean, &self.belief.doubt.spread));
        moments.mean.clear();
        moments.mean.extend(&mean.values()[..self.shape.x]);
        spread.write_covariance(&mut moments.covariance);
        moments.is_diffuse = spread.is_diffuse();
        moments.signal.clear();
        if wanted.signal {
            self.total_noise.reset(0);
            self.plant.sensor(
                step,
                Around { mean, root: &spread.root },
                &self.total_noise,
                &mut self.sensor,
                out,
            );
            self.total_noise.reset(self.shape.y);
            self.product.set_product(&self.sensor.slope, spread);
            let (line, r) = (&self.sensor, self.plant.sensor_noise(step.row));
            let variance = |j| self.product.variance(j) + line.noise_root.row_norm_squared(j);
            moments.signal.extend((0..self.shape.y).map(|j| [line.value[(j, 0)], variance(j), r[(j, j)]]));
        }
    }
}

impl Filter for GaussianFilter {
    fn check(&self, end: usize, _: &mut dyn Iterator<Item = f64>) -> Result<()> {
        self.plant.check(end)
    }

    fn predict(&mut self, step: &Step, out: &mut Estimate) {
        self.before.copy_from(self.belief.spread());
        self.plant.motion(
            step,
            Around { mean: &self.belief.mean, root: &self.before.root },
            &mut self.motion,
            out,
        );
        self.belief.predicted.copy_from(&self.motion.value);
        self.belief.mean.copy_from(&self.motion.value);
        self.spread_out(step);
    }

    fn correct(&mut self, step: &Step, reading: &mut Reading, outcome: &mut Outcome, out: &mut Estimate) {
        self.expect(step, reading, out);
        let periods = std::mem::take(&mut reading.wrap);
        let (rejected, jumped) = reading.judge(step.row, &|j| self.deviations(j, periods[j]));
        reading.wrap = periods;
        if jumped != 0 {
            self.widen(step, reading, jumped, out);
        }
        self.note_prediction(step, outcome, out);
        (outcome.rejected, outcome.log_likelihood) = (rejected, self.update(step, reading, rejected, out));
        outcome.innovation.clone_from(&self.innovation);
        outcome.innovation_covariance.copy_from(&self.belief.gains.innovation_covariance);
        outcome.gain.iter_mut().for_each(|gain| self.belief.gains.write_innovation_gain(gain));
        if self.belief.doubt.has_exact_sensor && self.is_contradicted(reading) {
            out.warn(contradiction(step.row));
        }
    }

    fn describe(&mut self, step: &Step, wanted: Wanted, moments: &mut Moments, out: &mut Estimate) {
        self.state(step, None, wanted, moments, out);
    }

    fn outline(&self) -> Outline<'_> {
        Outline::Mixture(vec![(1.0, &self.belief)])
    }

    fn fork(&self) -> Box<dyn Filter> {
        Box::new(self.copy())
    }

    fn smooth(&mut self, step: Option<&Step>, targets: &Targets, out: &mut Estimate) {
        if let Some(mut smoother) = self.smoother.take() {
            smoother.take(self, step, targets, out);
            self.smoother = Some(smoother);
        }
    }
}

impl GaussianFilter {
    /// Whether the last correction skipped a measurement that the model rules out.
    pub fn is_contradicted(&self, reading: &Reading) -> bool {
        let (gains, residual) = (&self.belief.gains, &self.belief.residual);
        let is_skipped =
            |j: usize| gains.weight[(j, 0)] == 0.0 && !has(gains.fixing, j) && !self.innovation[j].is_nan();
        let size = |j: usize| reading.y[j].abs() + gains.innovation_covariance[(j, j)].sqrt();
        (0..self.shape.y).any(|j| is_skipped(j) && residual[(j, 0)].abs() > 1e-7 * size(j) + 1e-12)
    }
}

fn contradiction(step: usize) -> Warning {
    let text = text!(
        "In row {step} a sensor with no noise disagrees with a state that has no doubt, so it was left out. Give R or Q some variance.",
        "第 {step} 行中，无噪声传感器与毫无不确定性的状态不一致，该测量值已被略去。请为 R 或 Q 设置一定的方差。",
        step
    );
    Warning::new("contradiction", Some(step), text)
}
