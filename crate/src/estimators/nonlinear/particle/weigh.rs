//! What the sensors would read at each particle, and the weights that follow from what they did read.

use super::cloud::{Averager, Cloud};
use super::fast::{exp, sum};
use crate::Estimate;
use crate::estimators::nonlinear::Part;
use crate::estimators::nonlinear::dynamics::Dynamics;
use crate::estimators::stepping::{Moments, Outcome, Reading, SensorNoise, Step, Wanted};
use crate::gaussian::{Measured, has, turns};
use crate::linalg::{Packed, Reflector};
use std::f64::consts::TAU;

#[derive(Default)]
pub(super) struct Readings {
    /// The first channel at every particle, then the second, and so on.
    images: Vec<f64>,
    /// The particles at which some channel has no value, and the channels that have none anywhere.
    lost: Vec<usize>,
    blind: Measured,
    /// The share of the weight that the lost particles left.
    kept: f64,
    /// The measurements, with each angle on the turn that is nearest to its prediction.
    y: Vec<f64>,
    noise: SensorNoise,
    /// Room to work in.
    averager: Averager,
    mean: Vec<f64>,
    root: Packed,
    reflector: Reflector,
    squares: Vec<f64>,
    taken: Vec<usize>,
}

impl Readings {
    /// Fills `images` with finite numbers. Angles that wrap by themselves come out within half a turn of their circular mean.
    fn map(
        &mut self,
        dynamics: &mut Dynamics,
        step: &Step,
        (points, weights): (&[f64], &[f64]),
        out: &mut Estimate,
    ) {
        dynamics.map(Part::Sensor, step, points, &mut self.images, 0.0, out);
        self.lost.clear();
        self.blind = 0;
        for (j, images) in self.images.chunks_exact_mut(weights.len()).enumerate() {
            if !sum(images).is_finite() {
                let stand_in =
                    images.iter().zip(weights).find(|&(image, &weight)| image.is_finite() && weight > 0.0);
                let stand_in = stand_in.map(|(&image, _)| image);
                self.blind |= Measured::from(stand_in.is_none()) << j;
                for (particle, image) in images.iter_mut().enumerate().filter(|(_, image)| !image.is_finite())
                {
                    if points[particle].is_finite() {
                        dynamics.model.warn_of_undefined(Part::Sensor, j, *image, step.row, out);
                    }
                    self.lost.extend(stand_in.map(|_| particle));
                    *image = stand_in.unwrap_or(0.0);
                }
            }
            if let Some(period) = dynamics.model.self_wrap[j] {
                let (mut sines, mut cosines) = (0.0, 0.0);
                for (image, weight) in images.iter().zip(weights) {
                    let (sine, cosine) = libm::sincos((image - images[0]) * (TAU / period));
                    (sines, cosines) = (sines + weight * sine, cosines + weight * cosine);
                }
                let centre = images[0] + libm::atan2(sines, cosines) * (period / TAU);
                images.iter_mut().for_each(|image| *image -= turns(*image - centre, Some(period)));
            }
        }
    }

    /// Writes the innovations and their covariance.
    pub fn expect(
        &mut self,
        dynamics: &mut Dynamics,
        step: &Step,
        cloud: &mut Cloud,
        reading: &Reading,
        outcome: &mut Outcome,
        out: &mut Estimate,
    ) {
        self.map(dynamics, step, (&cloud.points, &cloud.weights), out);
        self.kept = cloud.rule_out(&self.lost);
        self.noise.load(&dynamics.model.r, &reading.sd);
        let covariance = &mut outcome.innovation_covariance;
        self.averager.run((&self.images, &cloud.weights), true, &mut outcome.innovation, covariance);
        covariance
            .values_mut()
            .iter_mut()
            .zip(self.noise.covariance.values())
            .for_each(|(entry, noise)| *entry += noise);
        self.y.clone_from(&reading.y);
        for (j, entry) in outcome.innovation.iter_mut().enumerate() {
            let miss = if has(self.blind, j) { f64::NAN } else { reading.y[j] - *entry };
            let turns = turns(miss, reading.wrap[j]);
            (*entry, self.y[j]) = (miss - turns, reading.y[j] - turns);
        }
    }

    /// Multiplies each weight by the density of the measurements at its particle, but for the channels whose
    /// innovation is NaN. Gives the row's log-likelihood.
    pub fn weigh(&mut self, weights: &mut [f64], self_wrap: &[Option<f64>], innovation: &[f64]) -> f64 {
        let (count, mut log_scale) = (weights.len(), 0.0);
        self.root.copy_from(&self.noise.root);
        self.taken.clear();
        self.squares.clear();
        self.squares.resize(count, 0.0);
        for j in (0..innovation.len()).filter(|&j| !innovation[j].is_nan()) {
            // With L a triangular root of the measured channels' R, z = L⁻¹ (y − h) has independent entries.
            let (rank, y) = (self.taken.len(), self.y[j]);
            if !self.reflector.gather(&mut self.root, j, rank, 0.0) {
                continue;
            }
            let (earlier, own) = self.images.split_at_mut(j * count);
            let own = &mut own[..count];
            own.iter_mut().for_each(|image| *image = y - *image);
            if let period @ Some(_) = self_wrap[j] {
                own.iter_mut().for_each(|miss| *miss -= turns(*miss, period));
            }
            for (column, &channel) in self.taken.iter().enumerate() {
                let share = self.root[(j, column)];
                own.iter_mut().zip(&earlier[channel * count..]).for_each(|(miss, z)| *miss -= share * z);
            }
            let scale = 1.0 / self.root[(j, rank)];
            for (z, square) in own.iter_mut().zip(&mut self.squares) {
                *z *= scale;
                *square += *z * *z;
            }
            log_scale += libm::log(scale / TAU.sqrt());
            self.taken.push(j);
        }
        if self.taken.is_empty() {
            return 0.0;
        }
        // Densities count from the best particle's, so that they cannot all underflow.
        let mut least = f64::INFINITY;
        for (&square, &weight) in self.squares.iter().zip(&*weights) {
            if square < least && weight > 1e-290 {
                least = square;
            }
        }
        if least == f64::INFINITY {
            return f64::NEG_INFINITY;
        }
        for (weight, &square) in weights.iter_mut().zip(&self.squares) {
            *weight *= exp(if square > least { 0.5 * (least - square) } else { 0.0 });
        }
        let total = sum(weights);
        weights.iter_mut().for_each(|weight| *weight *= 1.0 / total);
        log_scale - 0.5 * least + libm::log(total * self.kept)
    }

    /// States any weighted cloud, such as a smoothed one.
    pub fn describe(
        &mut self,
        dynamics: &mut Dynamics,
        step: &Step,
        cloud: (&[f64], &[f64]),
        wanted: Wanted,
        moments: &mut Moments,
        out: &mut Estimate,
    ) {
        self.averager.run(cloud, wanted.covariance, &mut moments.mean, &mut moments.covariance);
        moments.signal.clear();
        if wanted.signal {
            self.map(dynamics, step, cloud, out);
            self.averager.run((&self.images, cloud.1), false, &mut self.mean, &mut self.root);
            let channel = |(j, &mean): (usize, &f64)| {
                [
                    if has(self.blind, j) { f64::NAN } else { mean },
                    self.root[(j, j)],
                    dynamics.model.r[(j, j)],
                ]
            };
            moments.signal.extend(self.mean.iter().enumerate().map(channel));
        }
    }
}
