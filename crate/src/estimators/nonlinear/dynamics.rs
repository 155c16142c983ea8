//! Evaluates a model over one step: at many points, or with its tangent at one.

use super::integrate::{Integrator, Report, clear_undefined};
use super::{NonlinearModel, Part};
use crate::Estimate;
use crate::estimators::stepping::{Line, Step};
use crate::gaussian::Clock;
use crate::limits::INTEGRATION_STEPS;
use crate::linalg::{self, ANY, Cholesky, Packed, fixed_or};
use std::sync::Arc;

/// The error of one step of integration, as a share of each state's deviation, for the Gaussian filters.
pub(crate) const PRECISE: f64 = 1e-8;
/// The same for a tangent that only shapes noise, or shows which state moves which.
pub(super) const ROUGH: f64 = 1e-3;
/// The same as a share of the state itself, which counts where it has no doubt at all.
const RELATIVE: f64 = 1e-2;
/// The steps that a piece of an interval may always take.
const FEWEST_STEPS: usize = 200;

#[derive(Clone)]
pub(crate) struct Dynamics {
    pub(super) model: Arc<NonlinearModel>,
    /// A root of Q.
    pub(super) noise_root: Packed,
    /// Each state's deviation over the step, which sets the scale of the errors of integration.
    pub(super) sizes: Vec<f64>,
    /// Room to work in.
    integrator: Integrator,
    cholesky: Cholesky,
    covariance: Packed,
    joint: Vec<f64>,
    pub(super) tangent: Vec<f64>,
    pub(super) room: Vec<f64>,
}

impl Dynamics {
    pub fn new(model: &NonlinearModel) -> Self {
        Self {
            noise_root: Packed::from(&linalg::root(&model.q)),
            sizes: vec![1.0; model.x0.len()],
            model: Arc::new(model.clone()),
            integrator: Integrator::default(),
            cholesky: Cholesky::default(),
            covariance: Packed::default(),
            joint: Vec::new(),
            tangent: Vec::new(),
            room: Vec::new(),
        }
    }

    pub(super) fn integrates(&self, part: Part) -> bool {
        part == Part::Motion && self.model.setup.clock == Clock::Continuous
    }

    pub fn outputs(&self, part: Part) -> usize {
        if part == Part::Motion { self.model.setup.shape.x } else { self.model.setup.shape.y }
    }

    /// Shares out a row's steps of integration. Once they have run out in some row, the later rows get few,
    /// so that a hopeless model ends soon.
    pub(super) fn allow_steps(&mut self, pieces: usize, out: &Estimate) {
        let share = if out.has_warning("integration") { 0 } else { INTEGRATION_STEPS / pieces };
        self.integrator.most_steps = share.max(FEWEST_STEPS);
    }

    /// Readies the integration of a step, from each state's variance at its start.
    pub fn prepare(&mut self, step: &Step, variance: &dyn Fn(usize) -> f64, out: &Estimate) {
        if !self.integrates(Part::Motion) {
            return;
        }
        self.allow_steps(1, out);
        for (i, size) in self.sizes.iter_mut().enumerate() {
            *size = (variance(i) + self.model.q[(i, i)] * step.interval).sqrt();
        }
        // A state with no doubt yet may get some from the others. Too small a size only costs a few steps.
        let smallest = self.sizes.iter().filter(|&&size| size > 0.0).fold(1.0, |a, &b| f64::min(a, b));
        self.sizes.iter_mut().filter(|size| **size == 0.0).for_each(|size| *size = 1e-3 * smallest);
    }

    /// Writes where each of the `points` goes, or what the sensors read there, without noise. Both lists
    /// hold the first entry of every point, then the second, and so on. An image may not be finite.
    pub fn map(
        &mut self,
        part: Part,
        step: &Step,
        points: &[f64],
        images: &mut Vec<f64>,
        precision: f64,
        out: &mut Estimate,
    ) {
        let count = points.len() / self.sizes.len();
        let function = self.model.function(part);
        if !self.integrates(part) {
            images.resize(self.outputs(part) * count, 0.0);
            return function.values((step.t, &step.inputs), points, images, &mut self.room);
        }
        points.clone_into(images);
        self.integrator.allowed.clear();
        self.integrator
            .allowed
            .extend(self.sizes.iter().flat_map(|size| std::iter::repeat_n(precision * size, count)));
        let report =
            self.integrator.run(images, step.interval, RELATIVE * precision, &mut |since, points, rates| {
                function.values(
                    (step.t - step.interval + since, &step.inputs),
                    points,
                    rates,
                    &mut self.room,
                );
            });
        self.warn_of_integration(report, &|place| place / count, step, out);
    }

    /// Writes the tangent at a point, and for the motion a root of the step's noise. Where a formula has
    /// no value, a state stays as it was, and a sensor's value is NaN.
    pub fn tangent(
        &mut self,
        part: Part,
        step: &Step,
        point: &[f64],
        line: &mut Line,
        precision: f64,
        out: &mut Estimate,
    ) {
        if self.integrates(part) {
            return self.integrate_tangent(step, point, line, precision, out);
        }
        let (n, m) = (point.len(), self.outputs(part));
        self.tangent.resize(m * (n + 1), 0.0);
        self.model.function(part).tangent((step.t, &step.inputs), point, &mut self.tangent, &mut self.room);
        let is_defined = self.tangent.iter().all(|value| value.is_finite());
        for j in 0..if is_defined { 0 } else { m } {
            let Some(&fault) = self.tangent.iter().skip(j).step_by(m).find(|value| !value.is_finite()) else {
                continue;
            };
            if point.iter().all(|value| value.is_finite()) {
                self.model.warn_of_undefined(part, j, fault, step.row, out);
            }
            // A slope may be infinite at the edge of a domain, where the value itself still holds.
            if !self.tangent[j].is_finite() {
                self.tangent[j] = if part == Part::Motion { point[j] } else { f64::NAN };
            }
            (0..n).for_each(|i| self.tangent[m * (i + 1) + j] = f64::from(part == Part::Motion && i == j));
        }
        write_line(&self.tangent, (m, n), line);
        if part == Part::Motion {
            line.noise_root.copy_from(&self.noise_root)
        } else {
            line.noise_root.reset(0)
        }
    }

    /// With J the slope of the rates along the path: dx/dt = f(x), dF/dt = J F and dW/dt = J W + W Jᵀ + Q,
    /// from F = I and W = 0. F is then the step's slope, and W the covariance of its noise.
    fn integrate_tangent(
        &mut self,
        step: &Step,
        point: &[f64],
        line: &mut Line,
        precision: f64,
        out: &mut Estimate,
    ) {
        let (n, model, sizes) = (point.len(), &*self.model, &self.sizes);
        point.clone_into(&mut self.joint);
        self.joint.resize(n + 2 * n * n, 0.0);
        (0..n).for_each(|i| self.joint[n + i * n + i] = 1.0);
        let allowed = &mut self.integrator.allowed;
        sizes.clone_into(allowed);
        sizes.iter().for_each(|of_column| allowed.extend(sizes.iter().map(|of_row| of_row / of_column)));
        sizes.iter().for_each(|of_column| allowed.extend(sizes.iter().map(|of_row| of_row * of_column)));
        allowed.iter_mut().for_each(|size| *size *= precision);
        self.tangent.resize(n + n * n, 0.0);
        let write_rates = match n {
            2 => joint_rates::<2>,
            3 => joint_rates::<3>,
            4 => joint_rates::<4>,
            _ => joint_rates::<ANY>,
        };
        let mut steep = None;
        let mut report = self.integrator.run(
            &mut self.joint,
            step.interval,
            RELATIVE * precision,
            &mut |since, joint, rates| {
                let at = (step.t - step.interval + since, &step.inputs[..]);
                model.motion.tangent(at, &joint[..n], &mut self.tangent, &mut self.room);
                let (values, slopes) = self.tangent.split_at_mut(n);
                steep = clear_undefined(slopes);
                write_rates(n, (values, slopes), model.q.as_slice(), joint, rates);
            },
        );
        report.undefined = report.undefined.or(steep);
        self.warn_of_integration(report, &|place| place % n, step, out);
        write_line(&self.joint, (n, n), line);
        self.covariance.reshape(n, n);
        for (j, column) in self.joint[n + n * n..].chunks_exact(n).enumerate() {
            self.covariance.column_mut(j)[..n].copy_from_slice(column);
        }
        self.cholesky.root(&self.covariance, &mut line.noise_root);
    }

    fn warn_of_integration(
        &self,
        report: Report,
        state_at: &dyn Fn(usize) -> usize,
        step: &Step,
        out: &mut Estimate,
    ) {
        if let Some((place, value)) = report.undefined {
            self.model.warn_of_undefined(Part::Motion, state_at(place), value, step.row, out);
        }
        if let Some(place) = report.inexact {
            self.model.warn_of_inexact(state_at(place), step.row, out);
        }
    }
}

/// The rates of x, F and W, from f(x), J and Q. With `N` for the number of states, the loops unroll.
fn joint_rates<const N: usize>(
    n: usize,
    (values, slopes): (&[f64], &[f64]),
    q: &[f64],
    joint: &[f64],
    rates: &mut [f64],
) {
    let n = fixed_or(N, n);
    let (slopes, q) = (&slopes[..n * n], &q[..n * n]);
    let (joint, rates) = (&joint[..n + 2 * n * n], &mut rates[..n + 2 * n * n]);
    rates[..n].copy_from_slice(&values[..n]);
    for (product, column) in rates[n..].chunks_exact_mut(n).zip(joint[n..].chunks_exact(n)) {
        for (i, entry) in product.iter_mut().enumerate() {
            *entry = column.iter().enumerate().map(|(k, factor)| slopes[k * n + i] * factor).sum();
        }
    }
    let noise = &mut rates[n + n * n..];
    for j in 0..n {
        for i in 0..j + 1 {
            let rate = noise[j * n + i] + noise[i * n + j] + q[j * n + i];
            (noise[j * n + i], noise[i * n + j]) = (rate, rate);
        }
    }
}

/// Takes `m` values, and then their slopes for each of `n` states.
fn write_line(tangent: &[f64], (m, n): (usize, usize), line: &mut Line) {
    line.value.values_mut()[..m].copy_from_slice(&tangent[..m]);
    for (i, slopes) in tangent[m..].chunks_exact(m).take(n).enumerate() {
        line.slope.column_mut(i)[..m].copy_from_slice(slopes);
    }
}
