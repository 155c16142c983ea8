//! Runs of a Kalman or conditional filter that loses no measurement. Its gains do not depend on the
//! data, so one sequence serves every run, and the runs go side by side.

use super::Study;
use super::lanes::{LANES, Lanes, add_product, draw, pair, set_pair, total, zeros};
use super::sums::Sums;
use crate::diagnostics::whiten::Whitener;
use crate::estimators::kalman::{KalmanModel, Varying};
use crate::linalg::Pair;
use crate::simulate::Noise;
use crate::{Lag, Matrix, Options, Series, Vector, Warning, linalg};
use std::ops::Range;

/// What the filter does and claims from some row on, until its covariance changes.
struct Stage {
    first_row: usize,
    gain: Matrix,
    variance: Vec<f64>,
    whiten: Matrix,
    /// The number of states that the data fix.
    degrees: f64,
}

pub(super) struct SharedGain<'a> {
    study: &'a Study<'a>,
    world: &'a KalmanModel,
    belief: &'a KalmanModel,
    stages: Vec<Stage>,
    commands: Series,
    /// Each takes unit noise to that of the world: G √Q, √R and √Ru.
    process_noise: Varying,
    sensor_noise: Varying,
    input_noise: Option<Varying>,
    /// Takes the data's input to the filter's state: B, or B M⁻¹.
    drive: Varying,
    /// Those of run 0.
    pub warnings: Vec<Warning>,
}

/// A matrix made from `sources`, for every row if one of them varies.
fn derive(sources: &[&Varying], make: &dyn Fn(usize) -> Matrix) -> Varying {
    match sources.iter().find(|source| source.varies()) {
        Some(source) => Varying::PerRow((0..source.all().len()).map(make).collect()),
        None => Varying::Constant(make(0)),
    }
}

fn root_of(covariance: &Varying) -> Varying {
    derive(&[covariance], &|row| linalg::root(covariance.at(row)))
}

fn repeated(vector: &Vector) -> Vec<Lanes> {
    vector.iter().map(|&value| [value; LANES]).collect()
}

impl<'a> SharedGain<'a> {
    /// Takes the gains from run 0. Gives nothing for a study that must go run by run.
    pub fn new(study: &'a Study<'a>) -> Option<Self> {
        let (world, belief) = (study.world.kind().fixed_gains()?, study.model.kind().fixed_gains()?);
        let simulation = &study.options.simulation;
        if belief.lag != Lag::Rows(0) || simulation.faults.dropout_rate > 0.0 || simulation.sd.is_some() {
            return None;
        }
        let outputs = Options { covariance: true, gain: true, ..Options::default() };
        let (_, first) = study.one_run(0, &outputs).ok().filter(|(_, it)| !it.has_warning("overflow"))?;
        let (shape, inputs) = (study.model.shape(), world.b.at(0).ncols());
        Some(Self {
            stages: stages(first.series("gain")?, first.series("covariance")?, shape.x, shape.y)?,
            commands: simulation.commands(inputs),
            process_noise: derive(&[&world.g, &world.q], &|row| {
                world.g.at(row) * linalg::root(world.q.at(row))
            }),
            sensor_noise: root_of(&world.r),
            input_noise: world.input_sensor.as_ref().map(|sensor| root_of(&sensor.ru)),
            drive: match &belief.input_sensor {
                Some(sensor) => {
                    derive(&[&belief.b, &sensor.m], &|row| belief.b.at(row) * sensor.m_inverse.at(row))
                }
                None => belief.b.clone(),
            },
            warnings: first.warnings,
            study,
            world,
            belief,
        })
    }

    /// The sums over `runs`, unless one of them overflows. `report` is called with the number of the next run.
    pub fn sum(&self, runs: Range<usize>, report: &mut dyn FnMut(usize)) -> Option<Sums> {
        let mut sums = self.study.empty_sums();
        for first in runs.clone().step_by(LANES) {
            let group = first..runs.end.min(first + LANES);
            self.add_group(group.clone(), &mut sums);
            report(group.end);
        }
        sums.is_finite().then_some(sums)
    }

    /// What outliers and bias add to the measurements of each run; nothing if there are none.
    fn sensor_faults(&self, runs: Range<usize>, steps: usize) -> Vec<Series> {
        let faults = &self.study.options.simulation.faults;
        let offsets = |run| {
            let mut offsets = vec![vec![0.0; steps]; self.study.model.shape().y];
            faults.corrupt(&mut offsets, &mut Noise::new(!self.study.seed_of(run)));
            offsets
        };
        runs.filter(|_| faults.affects_sensors()).map(offsets).collect()
    }

    /// Each run draws its noise in the order that `simulate` does, and so is the same run.
    fn add_group(&self, runs: Range<usize>, sums: &mut Sums) {
        let (world, belief, faults) = (self.world, self.belief, &self.study.options.simulation.faults);
        let (states, sensors, inputs) = (world.x0.len(), world.h.at(0).nrows(), self.commands.len());
        let noises = world.q.at(0).nrows();
        let mut sources: Vec<Noise> = runs.clone().map(|run| Noise::new(self.study.seed_of(run))).collect();
        let offsets = self.sensor_faults(runs.clone(), sums.steps);
        let mut tally = Tally::new(states, runs.len());

        let (mut truth, mut estimate) = (repeated(&world.x0), repeated(&belief.x0));
        let [mut next, mut innovation, mut command, mut input] = [states, sensors, inputs, inputs].map(zeros);
        draw(&mut next, &mut sources);
        add_product(&mut truth, 1.0, &linalg::root(&world.start_spread().0), &next);
        let mut white = zeros(noises + sensors + if self.input_noise.is_some() { inputs } else { 0 });

        let mut stage = 0;
        for t in 0..sums.steps {
            stage += usize::from(self.stages.get(stage + 1).is_some_and(|next| next.first_row == t));
            draw(&mut white, &mut sources);
            for (i, channel) in self.commands.iter().enumerate() {
                (command[i], input[i]) = ([channel[t]; LANES], [faults.actuate(channel[t], t); LANES]);
            }
            // x = F x + B u + G w
            advance(&mut truth, &mut next, world.f.at(t), world.b.at(t), &input);
            add_product(&mut truth, 1.0, self.process_noise.at(t), &white);

            // The data report the command, or v = M u + e.
            let mut reported = &command;
            if let (Some(sensor), Some(noise)) = (&world.input_sensor, &self.input_noise) {
                input.fill([0.0; LANES]);
                add_product(&mut input, 1.0, sensor.m.at(t), &command);
                add_product(&mut input, 1.0, noise.at(t), &white[noises + sensors..]);
                reported = &input;
            }
            // x̂⁻ = F x̂ + B u, ν = H x + v − H x̂⁻, x̂ = x̂⁻ + K ν
            advance(&mut estimate, &mut next, belief.f.at(t), self.drive.at(t), reported);
            for (j, lanes) in innovation.iter_mut().enumerate() {
                *lanes = [0.0; LANES];
                lanes.iter_mut().zip(&offsets).for_each(|(value, offsets)| *value = offsets[j][t]);
            }
            add_product(&mut innovation, 1.0, world.h.at(t), &truth);
            add_product(&mut innovation, 1.0, self.sensor_noise.at(t), &white[noises..]);
            add_product(&mut innovation, -1.0, belief.h.at(t), &estimate);
            add_product(&mut estimate, 1.0, &self.stages[stage].gain, &innovation);
            tally.add_row(t, &estimate, &truth, &self.stages[stage], sums);
        }
        tally.finish(sums);
    }
}

/// `state = transition · state + drive · input`, by way of `spare`.
fn advance(
    state: &mut Vec<Lanes>,
    spare: &mut Vec<Lanes>,
    transition: &Matrix,
    drive: &Matrix,
    input: &[Lanes],
) {
    spare.fill([0.0; LANES]);
    add_product(spare, 1.0, transition, state);
    if !input.is_empty() {
        add_product(spare, 1.0, drive, input);
    }
    std::mem::swap(state, spare);
}

/// Gives nothing if a covariance is singular: whether an exact claim held is decided run by run.
fn stages(gain: &Series, covariance: &Series, states: usize, sensors: usize) -> Option<Vec<Stage>> {
    let (mut stages, mut whitener) = (Vec::new(), Whitener::new(states));
    for row in 0..gain[0].len() {
        if row > 0 && gain.iter().chain(covariance).all(|entry| entry[row] == entry[row - 1]) {
            continue;
        }
        whitener.factorise(&|i, j| covariance[i * states + j][row], &|_| true);
        let variance: Vec<f64> = (0..states).map(|i| covariance[i * states + i][row]).collect();
        let degrees = variance.iter().filter(|&&variance| variance != f64::INFINITY).count() as f64;
        if whitener.rank() < degrees {
            return None;
        }
        stages.push(Stage {
            first_row: row,
            gain: Matrix::from_fn(states, sensors, |i, j| gain[i * sensors + j][row]),
            variance,
            degrees,
            whiten: whitener.matrix(),
        });
    }
    Some(stages)
}

/// The statistics of one group of runs.
struct Tally {
    runs: usize,
    /// 1 in the lanes that hold a run, and 0 in those left over.
    used: Lanes,
    error: Vec<Lanes>,
    white: Vec<Lanes>,
    score: Vec<Lanes>,
    inside: Vec<Lanes>,
    /// For each state, the rows in which its variance is finite.
    tested: Vec<f64>,
}

impl Tally {
    fn new(states: usize, runs: usize) -> Self {
        let [error, white, score, inside] = [states; 4].map(zeros);
        let used = std::array::from_fn(|lane| f64::from(lane < runs));
        Self { runs, used, error, white, score, inside, tested: vec![0.0; states] }
    }

    #[inline(never)]
    fn add_row(&mut self, row: usize, estimate: &[Lanes], truth: &[Lanes], stage: &Stage, sums: &mut Sums) {
        let runs = self.runs as f64;
        for (i, &variance) in stage.variance.iter().enumerate() {
            // No square lies within a negative band, so a row with no claim adds nothing.
            let band = Pair::splat(if variance.is_finite() { sums.band } else { -1.0 });
            let weight = Pair::splat(1.0 / variance);
            self.tested[i] += f64::from(variance.is_finite());
            let (estimate, truth) = (&estimate[i], &truth[i]);
            let (errors, score, inside) = (&mut self.error[i], &mut self.score[i], &mut self.inside[i]);
            let squares = total(|k| {
                let error = (pair(estimate, k) - pair(truth, k)) * pair(&self.used, k);
                let square = error * error;
                set_pair(errors, k, error);
                set_pair(score, k, pair(score, k) + square * weight);
                set_pair(inside, k, pair(inside, k) + (square * weight).at_most(band));
                square
            });
            sums.add_cell(row, i, total(|k| pair(errors, k)), squares, runs * variance);
        }
        self.white.fill([0.0; LANES]);
        add_product(&mut self.white, 1.0, &stage.whiten, &self.error);
        let nees = self.white.iter().map(|lanes| total(|k| pair(lanes, k) * pair(lanes, k))).sum();
        sums.add_nees(row, nees, runs * stage.degrees);
    }

    fn finish(&self, sums: &mut Sums) {
        sums.count_runs(self.runs);
        for (state, (score, inside)) in self.score.iter().zip(&self.inside).enumerate() {
            let rows = self.tested[state];
            for lane in (0..self.runs).filter(|_| rows > 0.0) {
                sums.add_score(state, score[lane] / rows, inside[lane] / rows);
            }
        }
    }
}
