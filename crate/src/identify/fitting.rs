//! Sets a candidate's knobs, and scores it in a way that is fair between structures.

use super::candidate::{Candidate, Knob};
use super::likelihood::{Solution, Sums};
use super::sample::{Sample, Stretch};
use super::whiten::Design;
use basin::{CostFunction, NelderMead, Problem, SimplexProgress, Solver};
use std::convert::Infallible;

/// The weight of the prior that keeps each part's variance off zero, and the sensor's. A most likely variance is
/// often too small by chance, or exactly zero, and its band then far too narrow. These move it by less than a
/// standard error, which also makes up for the doubt of the variances that a band leaves out.
const PART_OFF_ZERO: f64 = 0.7;
const NOISE_OFF_ZERO: f64 = 0.25;
/// A search ends when its points differ by this much in log-likelihood.
const SETTLED: f64 = 0.02;
/// The logarithms of a variance that a search tries first.
const FIRST_TRIES: [f64; 7] = [-20.0, -14.0, -9.0, -5.0, -2.0, 1.0, 5.0];

#[derive(Clone, Debug)]
pub(super) struct Fitted {
    pub candidate: Candidate,
    /// The variance of the noise, of which the knobs are multiples.
    pub noise: f64,
    /// The log density of the measurements after the first few, given those, in the sample's plain scale.
    ///
    /// A diffuse likelihood is no density: it loses one measurement for each diffuse state, so it cannot
    /// be compared between trends, or between scales. Given the same first rows, it can.
    pub score: f64,
    /// The mean variance of a prediction's error.
    pub surprise: f64,
}

/// A candidate's designs, one for each stretch.
pub(super) struct Trial<'a> {
    plain: &'a Sample,
    pub designs: Vec<Design<'a>>,
}

/// The solutions, the variance of the noise that their priors were weighed against, and the best one.
pub(super) struct Solved {
    pub solutions: Vec<Solution>,
    pub first_noise: f64,
    pub noise: f64,
}

impl Solved {
    pub fn log_likelihood(&self) -> f64 {
        self.solutions.iter().map(|solution| solution.log_likelihood(self.noise)).sum()
    }
}

impl<'a> Trial<'a> {
    /// `scaled` is `plain` on the candidate's scale.
    pub fn new(plain: &'a Sample, scaled: &'a Sample, candidate: &Candidate) -> Self {
        let design = |stretch| Design::new(stretch, candidate, scaled.is_continuous);
        Self { plain, designs: scaled.stretches.iter().map(design).collect() }
    }

    pub fn sums(&self, candidate: &Candidate) -> Vec<Sums<'_>> {
        self.designs
            .iter()
            .map(|design| Sums::new(design, &design.whiten(candidate, design.stretch.len())))
            .collect()
    }

    pub fn solve(&self, candidate: &Candidate) -> Solved {
        let sums = self.sums(candidate);
        let mut solutions: Vec<_> = sums.iter().map(Sums::solve_freely).collect();
        let first_noise = Solution::noise(&solutions);
        if self.designs[0].sizes.iter().any(|size| size.is_finite()) {
            solutions = sums.iter().map(|sums| sums.solve(first_noise)).collect();
        }
        Solved { noise: Solution::noise(&solutions), solutions, first_noise }
    }

    fn cost(&self, candidate: &Candidate) -> f64 {
        let cost = -self.solve(candidate).log_likelihood() - log_prior(candidate);
        if cost.is_nan() { f64::INFINITY } else { cost }
    }

    pub fn score(&self, candidate: Candidate) -> Fitted {
        let solved = self.solve(&candidate);
        let mut score = solved.log_likelihood();
        for (design, plain) in self.designs.iter().zip(&self.plain.stretches) {
            let given = first_rows(plain);
            let start = Sums::new(design, &design.whiten(&candidate, given)).solve(solved.first_noise);
            score -= start.log_likelihood(solved.noise);
            if let Some(scale) = candidate.scale {
                score -=
                    plain.y[given..].iter().map(|y| libm::log((y - scale.floor) * scale.width)).sum::<f64>();
            }
        }
        let variances = self.designs[0].whiten(&candidate, self.designs[0].stretch.len()).variances;
        let surprise = solved.noise * variances.iter().sum::<f64>() / variances.len() as f64;
        Fitted {
            candidate,
            noise: solved.noise,
            score: if score.is_nan() { f64::MIN } else { score },
            surprise,
        }
    }

    /// Tries each order of magnitude for the `unknown` variances in turn.
    fn scan(&self, candidate: &mut Candidate, unknown: &[Knob]) {
        let mut lowest = if unknown.is_empty() { return } else { self.cost(candidate) };
        for &knob in unknown {
            let mut tried = candidate.clone();
            for value in FIRST_TRIES {
                tried.logs[knob as usize] = value;
                let cost = self.cost(&tried);
                if cost < lowest {
                    (lowest, candidate.logs) = (cost, tried.logs);
                }
            }
        }
    }

    fn descend(&self, candidate: &mut Candidate, knobs: &[Knob]) {
        let set = |candidate: &mut Candidate, point: &[f64]| {
            for (&knob, value) in knobs.iter().zip(point) {
                candidate.logs[knob as usize] = value.clamp(knob.range().0, knob.range().1);
            }
        };
        let cost = |point: &[f64]| {
            let mut tried = candidate.clone();
            set(&mut tried, point);
            self.cost(&tried)
        };
        let step = |knob: &Knob| match knob {
            Knob::CyclePeriod => 0.1,
            _ if knob.is_variance() => 1.3,
            _ => 0.7,
        };
        let start: Vec<f64> = knobs.iter().map(|&knob| candidate.logs[knob as usize]).collect();
        let best = minimise(&cost, start, &knobs.iter().map(step).collect::<Vec<_>>());
        set(candidate, &best);
    }
}

/// How many measurements every score takes as given: enough different times to fix any trend.
fn first_rows(stretch: &Stretch) -> usize {
    let wanted = if stretch.len() >= super::search::FEWEST_FOR_MORE { 3 } else { 2 };
    let mut new_times = (0..stretch.len()).filter(|&t| t == 0 || stretch.time[t] > stretch.time[t - 1]);
    new_times.nth(wanted - 1).map_or(1, |t| t + 1)
}

/// Each variance's share of their sum is kept off zero, and a slope is expected to last about ten rows.
fn log_prior(candidate: &Candidate) -> f64 {
    let (knobs, values) = (candidate.knobs(), candidate.values());
    let variances = || knobs.iter().filter(|knob| knob.is_variance()).map(|&knob| values[knob as usize]);
    let total = 1.0 + variances().sum::<f64>();
    let shares: f64 = variances().map(|variance| libm::log(variance / total)).sum();
    let memory = candidate.logs[Knob::SlopeMemory as usize] - std::f64::consts::LN_10;
    PART_OFF_ZERO * shares
        - NOISE_OFF_ZERO * libm::log(total)
        - if knobs.contains(&Knob::SlopeMemory) { 0.5 * memory * memory } else { 0.0 }
}

/// Fits all knobs, from where they stand. Those that are `unknown` may be wrong by any factor.
pub(super) fn fit(sample: &Sample, candidate: Candidate, unknown: &[Knob]) -> Fitted {
    let knobs = candidate.knobs();
    fit_some(sample, candidate, unknown, &knobs)
}

/// Fits only the knobs that are `free`.
pub(super) fn fit_some(sample: &Sample, mut candidate: Candidate, unknown: &[Knob], free: &[Knob]) -> Fitted {
    let scaled = sample.on_scale(candidate.scale);
    let trial = Trial::new(sample, &scaled, &candidate);
    trial.scan(&mut candidate, unknown);
    if !free.is_empty() {
        trial.descend(&mut candidate, free);
    }
    trial.score(candidate)
}

/// Scores a candidate as it stands.
pub(super) fn score(sample: &Sample, candidate: Candidate) -> Fitted {
    fit_some(sample, candidate, &[], &[])
}

struct Cost<'a>(&'a dyn Fn(&[f64]) -> f64);

impl CostFunction for Cost<'_> {
    type Param = Vec<f64>;
    type Output = f64;
    type Error = Infallible;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, Infallible> {
        Ok(self.0(point))
    }
}

/// Nelder and Mead's search. It only compares costs, so rounding from other units does not change its path.
pub(super) fn minimise(cost: &dyn Fn(&[f64]) -> f64, start: Vec<f64>, steps: &[f64]) -> Vec<f64> {
    let mut corners = vec![start; steps.len() + 1];
    steps.iter().enumerate().for_each(|(i, step)| corners[i + 1][i] += step);
    let (mut problem, mut solver) = (Problem::new(Cost(cost)), NelderMead::<Vec<f64>>::new());
    let mut state = SimplexProgress::from_simplex(corners);
    let Ok(_) = solver.init(&mut problem, &mut state);
    // Two points on either side of a minimum can have equal costs, so one calm step is not enough.
    let mut calm_steps = 0;
    for _ in 0..10 + 20 * steps.len() {
        let Ok(_) = solver.next_iter(&mut problem, &mut state);
        calm_steps = if state.costs()[steps.len()] - state.costs()[0] < SETTLED { calm_steps + 1 } else { 0 };
        if calm_steps == 2 {
            break;
        }
    }
    state.vertices()[0].clone()
}
