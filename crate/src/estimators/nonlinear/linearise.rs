//! The lines of the extended and the unscented filter, and the watch on whether a line is good enough.
//!
//! The extended filter takes the tangent at the mean, and ignores how the function bends. The unscented
//! one fits a line to its sigma points, and counts the bend as noise. That fails in turn once the bend
//! outweighs the line, as the belief is then far from Gaussian.

use super::dynamics::{Dynamics, PRECISE};
use super::scatter::Scatter;
use super::sigma::{Scaling, SigmaPoints};
use super::{Method, NonlinearModel, Part};
use crate::estimators::stepping::{Around, Line, Plant, Step};
use crate::gaussian::Spread;
use crate::linalg::Packed;
use crate::simulate::Noise;
use crate::{Estimate, Matrix, Shape, Vector};

/// The extended filter is checked this many deviations out, where a parabola shows its exact mean square.
const PROBE: f64 = 1.732_050_807_568_877_2;
/// A warning is due when the bend comes to this share of a variance.
const TOO_BENT: f64 = 0.5;
/// Sigma points close to the mean miss a corner further out, so a row in so many is probed as well.
const PROBE_EVERY: usize = 8;

#[derive(Clone)]
pub(super) struct Linearised {
    dynamics: Dynamics,
    /// `None` for the extended filter.
    scaling: Option<Scaling>,
    sigma: SigmaPoints,
    scatter: Scatter,
    /// Whether the latest line was fitted to `sigma`.
    is_fitted: bool,
}

impl Linearised {
    pub fn new(model: &NonlinearModel) -> Self {
        let states = model.x0.len();
        let scaling = match model.method {
            Method::Unscented { alpha, beta, kappa } => Some(Scaling::new(alpha, beta, kappa, states)),
            _ => None,
        };
        let (sigma, scatter) = (SigmaPoints::default(), Scatter::new(states));
        Self { dynamics: Dynamics::new(model), scaling, sigma, scatter, is_fitted: false }
    }

    fn map_points(&mut self, part: Part, step: &Step, around: Around, reach: f64, out: &mut Estimate) {
        self.sigma.place(around, self.dynamics.sizes.len(), reach);
        self.dynamics.map(part, step, &self.sigma.points, &mut self.sigma.images, PRECISE, out);
        if part == Part::Sensor {
            self.sigma.unwrap(&self.dynamics.model.self_wrap);
        }
    }

    /// Draws the line with the model's own noise, if it is the motion's, and with `more` noise.
    fn draw_line(
        &mut self,
        part: Part,
        step: &Step,
        around: Around,
        more: &Packed,
        line: &mut Line,
        out: &mut Estimate,
    ) {
        let mean = &around.mean.values()[..self.dynamics.sizes.len()];
        // The sigma points of a straight line would only find that line again.
        let mut scaling = self.scaling.filter(|_| !self.dynamics.model.function(part).is_straight());
        if let Some(Scaling { reach, .. }) = scaling {
            self.map_points(part, step, around, reach, out);
            // Where a sigma point has left a function's domain, the tangent at the mean stands in.
            if let Some((output, image)) = self.sigma.undefined() {
                if self.sigma.points.iter().all(|value| value.is_finite()) {
                    self.dynamics.model.warn_of_undefined(part, output, image, step.row, out);
                }
                scaling = None;
            }
        }
        match part {
            // In continuous time, the step's noise is that of the tangent for both filters.
            _ if scaling.is_none() || self.dynamics.integrates(part) => {
                self.dynamics.tangent(part, step, mean, line, PRECISE, out)
            }
            Part::Motion => line.noise_root.copy_from(&self.dynamics.noise_root),
            Part::Sensor => line.noise_root.reset(0),
        }
        if more.columns() > 0 {
            line.noise_root.append_block(more, (0, 0), more.columns());
        }
        self.is_fitted = scaling.is_some();
        if let Some(scaling) = scaling {
            self.sigma.fit(scaling, line);
            // A signal's variance has no noise to take a deficit from, and is left a little large.
            if !self.sigma.settle(line) && (part == Part::Motion || more.columns() > 0) {
                super::warnings::warn_of_negative_weight(step.row, out);
            }
        }
    }

    /// Gives the reach of sigma points that the latest line can be judged by, unless there is no need.
    fn probe(&mut self, part: Part, step: &Step, around: Around, out: &Estimate) -> Option<f64> {
        if self.dynamics.model.function(part).is_straight() || out.has_warning("linearisation") {
            return None;
        }
        let reach = self.scaling.filter(|_| self.is_fitted).map(|scaling| scaling.reach);
        if reach.is_some_and(|reach| reach >= 1.0 || !step.row.is_multiple_of(PROBE_EVERY)) {
            return reach;
        }
        // What goes wrong at a probe is no part of the result.
        self.map_points(part, step, around, PROBE, &mut Estimate::blank());
        Some(PROBE)
    }
}

impl Plant for Linearised {
    fn shape(&self) -> Shape {
        self.dynamics.model.setup.shape
    }

    fn start(&self) -> (&Vector, Spread) {
        let NonlinearModel { x0, p0, .. } = &*self.dynamics.model;
        (x0, Spread::new(p0, &Matrix::zeros(x0.len(), 0), x0.len()))
    }

    fn sensor_noise(&self, _: usize) -> &Matrix {
        &self.dynamics.model.r
    }

    fn motion(&mut self, step: &Step, around: Around, line: &mut Line, out: &mut Estimate) {
        self.dynamics.prepare(step, &|i| around.root.row_norm_squared(i), out);
        self.draw_line(Part::Motion, step, around, &Packed::default(), line, out);
        let reach = self.probe(Part::Motion, step, around, out);
        for i in 0..self.dynamics.sizes.len() {
            let noise = line.noise_root.row_dot(&line.noise_root, i);
            // Squares of numbers this large are about to overflow.
            if line.value[(i, 0)].abs() > 1e150 || noise > 1e300 || around.root[(i, i)].abs() > 1e150 {
                self.dynamics.model.warn_of_undefined(Part::Motion, i, f64::INFINITY, step.row, out);
            }
            if reach
                .map(|reach| self.sigma.compare(line, i, reach))
                .is_some_and(|(along, away)| away > TOO_BENT * (along + noise))
            {
                self.dynamics.model.warn_of_bend(Part::Motion, i, step.row, out);
            }
        }
    }

    fn sensor(
        &mut self,
        step: &Step,
        around: Around,
        noise_root: &Packed,
        line: &mut Line,
        out: &mut Estimate,
    ) {
        self.draw_line(Part::Sensor, step, around, noise_root, line, out);
    }

    fn doubt_sensor(
        &mut self,
        step: &Step,
        around: Around,
        line: &Line,
        noises: &dyn Fn(usize) -> f64,
        out: &mut Estimate,
    ) {
        let Some(reach) = self.probe(Part::Sensor, step, around, out) else { return };
        for j in 0..self.shape().y {
            let ((along, away), noise) = (self.sigma.compare(line, j, reach), noises(j));
            // One tangent trusts the sensor down to its noise. With the gain k = along / (along + noise), the
            // bend adds k² · away to the variance k · noise that it claims.
            let is_overconfident = !self.is_fitted
                && self.iterations() == 1
                && along * away > TOO_BENT * noise * (along + noise);
            if is_overconfident || away > TOO_BENT * (along + noise) {
                self.dynamics.model.warn_of_bend(Part::Sensor, j, step.row, out);
            }
        }
    }

    fn iterations(&self) -> usize {
        if let Method::Extended { iterations } = self.dynamics.model.method { iterations } else { 1 }
    }

    fn draw(&mut self, step: &Step, state: &mut Packed, noise: &mut Noise, out: &mut Estimate) {
        let state = &mut state.values_mut()[..self.dynamics.sizes.len()];
        self.scatter.run(&mut self.dynamics, step, state, noise, out);
        // A world that has diverged has no next state.
        if !self.scatter.stuck.is_empty() && out.has_warning("diverged") {
            state.fill(f64::NAN);
        }
    }

    fn read(&mut self, step: &Step, state: &Packed, signal: &mut [f64], out: &mut Estimate) {
        let (model, point) = (&self.dynamics.model, &state.values()[..self.dynamics.sizes.len()]);
        model.sensor.values((step.t, &step.inputs), point, signal, &mut self.dynamics.room);
        if let Some(j) = signal.iter().position(|value| !value.is_finite()) {
            model.warn_of_undefined(Part::Sensor, j, signal[j], step.row, out);
        }
    }

    fn fork(&self) -> Box<dyn Plant> {
        Box::new(self.clone())
    }
}
