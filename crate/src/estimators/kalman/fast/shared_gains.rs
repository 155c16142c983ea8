//! Filters many records with one set of gains. The gains depend on the gaps and the times, but not on the
//! measured values, so records that agree in those differ only in their means.

use crate::estimators::kalman::KalmanModel;
use crate::estimators::kalman::filter::KalmanFilter;
use crate::estimators::kalman::system::System;
use crate::linalg::Packed;
use crate::{Data, Lag, Series};
use std::array::from_fn;

/// Records that are taken side by side.
const LANES: usize = 8;
/// Rows whose gains are held at a time.
const STRETCH: usize = 128;

/// One number of each record in a bundle.
type Lanes = [f64; LANES];

/// What is a record's own in its result.
pub(crate) struct Means {
    pub x: Series,
    pub innovation: Series,
    pub log_likelihood: f64,
}

/// Whether a model's gains can be shared, where the records' gaps and times agree.
pub(crate) fn can_share_gains(model: &KalmanModel) -> bool {
    let is_plain = model.lag == Lag::Rows(0) && model.input_sensor.is_none() && !model.screens_data();
    is_plain && !System::new(model).has_exact_sensor
}

/// The matrices of one row.
#[derive(Clone, Default)]
struct Step {
    transition: Packed,
    input: Packed,
    observation: Packed,
    gain: Packed,
    coupling: Packed,
    weight: Packed,
}

/// Up to `LANES` records under way.
struct Bundle {
    mean: Vec<Lanes>,
    /// Σ e² / s
    squares: Lanes,
}

/// Filters checked records with the same gaps and times, and no `sd`.
pub(crate) fn filter_together(model: &KalmanModel, records: &[&Data]) -> Vec<Means> {
    let mut leader = KalmanFilter::new(System::new(model), false);
    let (shape, rows) = (leader.system.shape, records[0].rows());
    let room = |channels| (0..channels).map(|_| Vec::with_capacity(rows)).collect();
    let mut found: Vec<_> = records
        .iter()
        .map(|_| Means { x: room(shape.x), innovation: room(shape.y), log_likelihood: 0.0 })
        .collect();
    let start: Vec<Lanes> =
        leader.recursion.belief.mean.values()[..shape.x].iter().map(|&x| [x; LANES]).collect();
    let mut bundles: Vec<_> =
        records.chunks(LANES).map(|_| Bundle { mean: start.clone(), squares: [0.0; LANES] }).collect();
    let mut steps = vec![Step::default(); STRETCH.min(rows)];
    // For each row of a stretch: x̂, ν and u.
    let mut table = vec![[0.0; LANES]; steps.len() * (shape.x + shape.y + shape.u)];

    for from in (0..rows).step_by(STRETCH) {
        let steps = &mut steps[..STRETCH.min(rows - from)];
        for (t, step) in (from..).zip(&mut *steps) {
            leader.step(records[0], t);
            step.take_from(&leader);
        }
        let width = shape.x + shape.y + shape.u;
        for ((bundle, records), found) in
            bundles.iter_mut().zip(records.chunks(LANES)).zip(found.chunks_mut(LANES))
        {
            for (lane, record) in records.iter().enumerate() {
                for (place, channel) in (shape.x..).zip(record.y.iter().chain(&record.u)) {
                    let cells = table[place..].iter_mut().step_by(width);
                    cells.zip(&channel[from..]).for_each(|(cell, &value)| cell[lane] = value);
                }
            }
            bundle.run(steps, &mut table, shape.y, width);
            for (lane, means) in found.iter_mut().enumerate() {
                for (place, channel) in means.x.iter_mut().chain(&mut means.innovation).enumerate() {
                    channel.extend(table.chunks_exact(width).take(steps.len()).map(|row| row[place][lane]));
                }
            }
        }
    }
    let belief = &leader.recursion.belief;
    let shared = belief.likelihood.without_squares() + belief.doubt.diffuse_log_likelihood;
    for (means, squares) in found.iter_mut().zip(bundles.iter().flat_map(|bundle| bundle.squares)) {
        means.log_likelihood = shared - 0.5 * squares;
    }
    found
}

impl Step {
    fn take_from(&mut self, leader: &KalmanFilter) {
        let (now, gains) = (&leader.system.now, &leader.recursion.belief.gains);
        self.transition.copy_from(&now.transition);
        self.input.copy_from(&now.input);
        self.observation.copy_from(&now.observation);
        self.gain.copy_from(&gains.gain);
        self.coupling.copy_from(&gains.coupling);
        self.weight.copy_from(&gains.weight);
    }
}

impl Bundle {
    /// Each row of `table` has room for x̂, and then holds y, which becomes ν, and u.
    fn run(&mut self, steps: &[Step], table: &mut [Lanes], channels: usize, width: usize) {
        let mut residuals = vec![[0.0; LANES]; channels];
        for (step, row) in steps.iter().zip(table.chunks_exact_mut(width)) {
            let (state, rest) = row.split_at_mut(self.mean.len());
            let (innovations, inputs) = rest.split_at_mut(channels);
            // x̂⁻ = F x̂ + B u
            for (i, predicted) in state.iter_mut().enumerate() {
                let drive = add_row([0.0; LANES], 1.0, &step.input, i, inputs);
                *predicted = add_row(drive, 1.0, &step.transition, i, &self.mean);
            }
            for (j, innovation) in innovations.iter_mut().enumerate() {
                // ν = y − H x̂⁻, and the residual e is what the channels before it do not explain.
                *innovation = add_row(*innovation, -1.0, &step.observation, j, state);
                let known = innovation.map(|value| if value.is_nan() { 0.0 } else { value });
                let (residual, weight) =
                    (add_row(known, -1.0, &step.coupling, j, &residuals[..j]), step.weight[(j, 0)]);
                self.squares = from_fn(|lane| self.squares[lane] + residual[lane] * weight * residual[lane]);
                residuals[j] = residual;
            }
            // x̂ = x̂⁻ + K e
            for (i, (mean, state)) in self.mean.iter_mut().zip(state).enumerate() {
                *mean = add_row(*state, 1.0, &step.gain, i, &residuals);
                *state = *mean;
            }
        }
    }
}

/// `start`, plus `sign` times row `i` of `matrix` times `vector`.
#[inline(always)]
fn add_row(start: Lanes, sign: f64, matrix: &Packed, i: usize, vector: &[Lanes]) -> Lanes {
    vector.iter().enumerate().fold(start, |sum, (k, values)| {
        let factor = sign * matrix[(i, k)];
        from_fn(|lane| sum[lane] + factor * values[lane])
    })
}
