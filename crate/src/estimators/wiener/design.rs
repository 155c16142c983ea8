//! The polynomials of a design, for people to read.

use super::fractions::{Fractions, RightFactors};
use super::innovation::InnovationModel;
use super::recursion::Recursion;
use super::solution::Solution;
use super::{Origin, Problem};
use crate::polynomial::{Budget, Complex, Polynomial, ROOTS, Wide};
use crate::{Lag, Matrix, Model, Result, limits};

/// The share of a polynomial's largest term below which a term is not shown.
const ROUNDING: f64 = 1e-15;

/// A time-invariant estimator: `denominator`(q⁻¹) x̂(t | t+N) = `k`(q⁻¹) y(t+N).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// A of the innovation model A y = D ε.
    pub a: Polynomial,
    /// B of A y = B w + …, for the process noise w. In deconvolution that is ξ, or in the
    /// published method its w.
    pub b: Polynomial,
    /// D of the innovation model.
    pub d: Polynomial,
    /// Q_ε
    pub innovation_covariance: Matrix,
    /// The numerator of the estimator: K_N for one output, and K_N adj D̃ for several.
    pub k: Polynomial,
    /// det D, times the factor of any mode of a signal that the channel hides. It is 1×1.
    pub denominator: Polynomial,
    /// The right factorisation (9), unless the model is too large for it.
    pub right_factors: Option<RightFactors>,
    /// The polynomials of (15) and (17), unless the model is too large for them, or the channel hides a mode.
    pub fractions: Option<Fractions>,
    /// The roots of the denominator, the largest first, less those at the origin.
    pub poles: Vec<Complex>,
    /// The steady error covariance.
    pub covariance: Matrix,
    /// From [`design_with_factor`](super::design_with_factor): for each output, the correlation
    /// of its innovations at lags 1 to 8, which is zero if the factor is right.
    pub innovation_correlation: Option<Vec<Vec<f64>>>,
    pub(crate) recursion: Option<Recursion>,
    lag: isize,
}

/// How one component of the estimate answers one measured channel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Response {
    /// The complex gain from y(t) to x̂(t | t+N), at each frequency asked for.
    pub gains: Vec<Complex>,
    /// The roots of the numerator, unless it has more than [`ROOTS`].
    pub zeros: Option<Vec<Complex>>,
}

/// Designs the estimator of a `wiener` or `deconvolution` model.
pub fn design(model: &Model) -> Result<Design> {
    let (problem, budget) = (pose(model)?, &mut Budget::new());
    let solution = Solution::new(&problem, budget)?;
    let recursion = Recursion::new(&solution, budget)?;
    let (last, covariance) = (solution.last_gain(), solution.covariance(budget)?.rounded());
    let gains = solution.gains(first_gain(&problem, &solution.model), last, budget)?;
    let design = Design::new(&problem, &solution.model, gains, &solution.hidden_modes, covariance, budget)?;
    Ok(Design { recursion: Some(recursion), ..design })
}

pub(super) fn pose(model: &Model) -> Result<Problem> {
    model.kind().polynomial_problem().unwrap_or_else(|| {
        Err(refusal!(
            "kind",
            Unsolvable,
            "Only wiener and deconvolution models have a polynomial design.",
            "只有 wiener 和 deconvolution 模型才有多项式设计。"
        ))
    })
}

/// Refuses the lag "all", for which no recursion stands.
pub(crate) fn fixed_lag(lag: Lag) -> Result<isize> {
    match lag {
        Lag::Rows(rows) => Ok(rows),
        Lag::All => Err(refusal!(
            "lag",
            Range,
            "The paper's recursion and its polynomials need a whole number as lag. Only the default method's estimate can take \"all\".",
            "原文的递推式及其多项式要求 lag 为整数。只有默认方法的估计才能使用 \"all\"。"
        )),
    }
}

/// The earliest Λᵢ that K depends on: it has no more terms than the estimator has states.
pub(super) fn first_gain(problem: &Problem, model: &InnovationModel) -> isize {
    let degree = model.d.terms.len().max(model.a.terms.len() + problem.noise.memory());
    problem.horizon().min(0) - (problem.system.f.rows() + model.outputs() * degree) as isize
}

/// The roots of a denominator, unless they crowd so closely that it vanishes in its own rounding on
/// the unit circle. Its roots and its frequency response would then mean nothing.
fn poles(denominator: &Polynomial) -> Result<Vec<Complex>> {
    let mut poles = denominator.roots()?;
    let size: f64 = denominator.terms.iter().map(|term| term[(0, 0)].value().abs()).sum();
    let least_at = |frequency: f64| denominator.response(frequency)[0].l1_norm() / size;
    let mut nearest = poles.iter().map(|pole| libm::atan2(pole.im, pole.re)).chain([0.0]);
    if !nearest.all(|frequency| least_at(frequency) > 1e-26) {
        return Err(refusal!(
            "model",
            Unsolvable,
            "The poles of this filter crowd too closely for one polynomial to describe them. Its estimates are not affected.",
            "此滤波器的极点过于密集，无法用一个多项式描述。其估计结果不受影响。"
        ));
    }
    poles.retain(|pole| pole.l1_norm() > 1e-14);
    Ok(poles)
}

impl Design {
    /// `gains` are the Λᵢ from [`first_gain`] on. Those that are missing before the lag are zero.
    pub(super) fn new(
        problem: &Problem,
        model: &InnovationModel,
        mut gains: Vec<Wide>,
        hidden_modes: &Wide,
        covariance: Matrix,
        budget: &mut Budget,
    ) -> Result<Self> {
        let (m, sizes, path) = (model.outputs(), model.covariance.deviations(), problem.size_path());
        let (mut denominator, mut adjugate) = model.d.determinant_and_adjugate(budget)?;
        if hidden_modes.rows() > 0 {
            let modes = Polynomial { terms: vec![Wide::identity(hidden_modes.rows()), -hidden_modes] };
            let (factor, _) = modes.determinant_and_adjugate(budget)?;
            (denominator, adjugate) = (denominator.product(&factor), adjugate.times(&factor)?);
        }
        limits::check(path, denominator.degree(), ROOTS)?;

        // (16): the estimate is Σ Λᵢ ε(t+i), and ε = adj D · A y / det D.
        let (count, whitener) = (gains.len(), adjugate.product(&model.a));
        let faded = (problem.horizon() + 1 - first_gain(problem, model)) as usize - count;
        budget.spend(
            problem.reach_path(),
            &[count * whitener.terms.len() + 32 * faded, covariance.nrows(), m, m],
        )?;
        budget.spend("delay", &[32, problem.delay, m, problem.noise.size()])?;
        gains.reverse();
        let weights = Polynomial { terms: gains };
        let k = weights.truncated_product(&whitener, count).delayed(faded);

        // These are for reading alone. They get a smaller budget of their own, and never cause a refusal.
        let spare = &mut Budget::with_share(0.2);
        let right = RightFactors::new(model, spare);
        let fractions = right.as_ref().filter(|_| hidden_modes.rows() == 0);
        let fractions = fractions.and_then(|right| Fractions::new(&weights, right, &sizes, spare));
        let shown = |polynomial: Polynomial| polynomial.cleaned(&sizes, ROUNDING);

        let noises = match problem.origin {
            Origin::Wiener { process_noises } | Origin::Deconvolution { process_noises } => process_noises,
            Origin::Published { .. } => covariance.nrows(),
        };
        let b = model.b.clone().cleaned(&problem.noise.covariance().deviations(), 1e-24);
        Ok(Self {
            a: model.a.clone().cleaned(&sizes, ROUNDING),
            b: b.map(&|term| term.block(0..m, 0..noises)).delayed(problem.delay),
            d: model.d.clone().cleaned(&sizes, ROUNDING),
            innovation_covariance: model.covariance.rounded(),
            k: k.cleaned(&sizes, ROUNDING),
            right_factors: right.map(|RightFactors { a, d }| RightFactors { a: shown(a), d: shown(d) }),
            fractions: fractions.map(|Fractions { k, left_d, left_k }| Fractions {
                k: shown(k.delayed(faded)),
                left_k: shown(left_k.delayed(faded)),
                left_d,
            }),
            poles: poles(&denominator)?,
            denominator: denominator.cleaned(&[1.0], ROUNDING),
            covariance,
            innovation_correlation: None,
            recursion: None,
            lag: problem.lag,
        })
    }

    /// The response of one component of the estimate to one channel, at `frequencies` in radians a step.
    pub fn response(&self, state: usize, channel: usize, frequencies: &[f64]) -> Result<Response> {
        let (states, channels) = self.k.shape();
        limits::check("state", state, states - 1)?;
        limits::check("channel", channel, channels - 1)?;
        Budget::new().spend("frequencies", &[10, frequencies.len(), self.k.terms.len()])?;
        let numerator = self.k.map(&|term| term.block(state..state + 1, channel..channel + 1));
        let gain = |&frequency: &f64| {
            let turn = frequency * self.lag as f64;
            let ratio = numerator.response(frequency)[0] / self.denominator.response(frequency)[0];
            ratio * Complex::new(libm::cos(turn), libm::sin(turn))
        };
        Ok(Response { gains: frequencies.iter().map(gain).collect(), zeros: numerator.roots().ok() })
    }
}
