//! Takes points one step on, each with noise of its own: the particles of a filter, or one true state.
//!
//! In continuous time the interval is cut into pieces. In each, every point follows the rates, and then
//! gets the noise that the model's tangent at their mean builds up over that piece. That is exact for a
//! linear model in one piece. The more the slope differs across the cloud, the more pieces there are.

use super::Part;
use super::dynamics::{Dynamics, ROUGH};
use crate::Estimate;
use crate::estimators::stepping::{Line, Step};
use crate::linalg::Packed;
use crate::simulate::Noise;

/// The error of a step of integration, as a share of each state's deviation: far below the sampling error.
const PRECISION: f64 = 1e-5;
/// Over one piece, the slopes across the cloud may stretch the noise differently by this share.
const STRETCH: f64 = 0.1;
const MOST_PIECES: f64 = 256.0;

#[derive(Clone)]
pub(super) struct Scatter {
    /// Where each point would have ended without the last piece's noise.
    pub centres: Vec<f64>,
    /// The last piece's tangent, in continuous time, and always a root of its noise.
    pub line: Line,
    /// The points for which the motion had no value. They stayed where they were.
    pub stuck: Vec<usize>,
    /// Room to work in.
    piece: Step,
    mean: Vec<f64>,
    probe: Vec<f64>,
    slopes: Vec<f64>,
    white: Vec<f64>,
}

impl Scatter {
    pub fn new(states: usize) -> Self {
        let [centres, mean, probe, slopes, white] = Default::default();
        Self {
            line: Line::new(states, states),
            stuck: Vec::new(),
            piece: Step::default(),
            centres,
            mean,
            probe,
            slopes,
            white,
        }
    }

    /// `points` holds the first state of every point, then the second, and so on.
    pub fn run(
        &mut self,
        dynamics: &mut Dynamics,
        step: &Step,
        points: &mut [f64],
        noise: &mut Noise,
        out: &mut Estimate,
    ) {
        self.stuck.clear();
        if !dynamics.integrates(Part::Motion) {
            self.line.noise_root.copy_from(&dynamics.noise_root);
            return self.take_piece(dynamics, step, points, noise, out);
        }
        let count = points.len() / dynamics.sizes.len();
        self.find_mean(points, count);
        let variance = |i: usize| {
            points[i * count..][..count].iter().map(|value| (value - self.mean[i]).powi(2)).sum::<f64>()
                / count as f64
        };
        dynamics.prepare(step, &variance, out);
        // The tangent only shapes the noise, and what goes wrong with the points themselves is told below.
        let unheard = &mut Estimate::blank();
        dynamics.tangent(Part::Motion, step, &self.mean, &mut self.line, ROUGH, unheard);
        let pieces = self.count_pieces(dynamics, step);
        dynamics.allow_steps(pieces, out);
        let mut piece = std::mem::take(&mut self.piece);
        piece.inputs.clone_from(&step.inputs);
        (piece.row, piece.interval) = (step.row, step.interval / pieces as f64);
        for left in (0..pieces).rev() {
            piece.t = step.t - left as f64 * piece.interval;
            if pieces > 1 {
                self.find_mean(points, count);
                dynamics.tangent(Part::Motion, &piece, &self.mean, &mut self.line, ROUGH, unheard);
            }
            self.take_piece(dynamics, &piece, points, noise, out);
        }
        self.piece = piece;
    }

    fn find_mean(&mut self, points: &[f64], count: usize) {
        self.mean.clear();
        self.mean.extend(points.chunks_exact(count).map(|state| state.iter().sum::<f64>() / count as f64));
    }

    /// Compares the slope of the rates at the mean with that two deviations away along each state.
    fn count_pieces(&mut self, dynamics: &mut Dynamics, step: &Step) -> usize {
        let (n, at) = (self.mean.len(), (step.t - step.interval, &step.inputs[..]));
        if self.line.noise_root.columns() == 0 || dynamics.model.motion.is_straight() {
            return 1;
        }
        let size = |i: usize| dynamics.sizes[i].max(self.line.noise_root.row_norm_squared(i).sqrt());
        self.slopes.resize(n + n * n, 0.0);
        dynamics.model.motion.tangent(at, &self.mean, &mut self.slopes, &mut dynamics.room);
        let mut largest: f64 = 0.0;
        for (state, side) in (0..n).flat_map(|state| [(state, 2.0), (state, -2.0)]) {
            self.probe.clone_from(&self.mean);
            self.probe[state] += side * size(state);
            dynamics.model.motion.tangent(at, &self.probe, &mut dynamics.tangent, &mut dynamics.room);
            for i in 0..n {
                let change =
                    |k: usize| (dynamics.tangent[n * (k + 1) + i] - self.slopes[n * (k + 1) + i]).abs();
                largest = largest.max((0..n).map(|k| change(k) * size(k)).sum::<f64>() / size(i));
            }
        }
        (largest * step.interval / STRETCH).ceil().clamp(1.0, MOST_PIECES) as usize
    }

    fn take_piece(
        &mut self,
        dynamics: &mut Dynamics,
        step: &Step,
        points: &mut [f64],
        noise: &mut Noise,
        out: &mut Estimate,
    ) {
        let (n, root) = (dynamics.sizes.len(), &self.line.noise_root);
        let count = points.len() / n;
        dynamics.map(Part::Motion, step, points, &mut self.centres, PRECISION, out);
        if !dynamics.integrates(Part::Motion) && !super::particle::sum(&self.centres).is_finite() {
            for (place, centre) in
                self.centres.iter_mut().enumerate().filter(|(_, centre)| !centre.is_finite())
            {
                dynamics.model.warn_of_undefined(Part::Motion, place / count, *centre, step.row, out);
                self.stuck.push(place % count);
                *centre = points[place];
            }
        }
        points.copy_from_slice(&self.centres);
        // One true state takes a draw for each state, so that a variance set to zero leaves the other noises be.
        if count == 1 {
            return noise.add_gaussian(root, points);
        }
        add_noise(root, points, count, noise, &mut self.white);
    }
}

/// Adds to each of `count` points a draw with the covariance `root · rootᵀ`.
pub(super) fn add_noise(
    root: &Packed,
    points: &mut [f64],
    count: usize,
    noise: &mut Noise,
    white: &mut Vec<f64>,
) {
    white.resize(count, 0.0);
    for column in
        (0..root.columns()).map(|j| root.column(j)).filter(|column| column.iter().any(|&it| it != 0.0))
    {
        noise.fill_normal(white);
        for (state, &weight) in
            points.chunks_exact_mut(count).zip(column).filter(|(_, weight)| **weight != 0.0)
        {
            state.iter_mut().zip(&*white).for_each(|(value, draw)| *value += weight * draw);
        }
    }
}
