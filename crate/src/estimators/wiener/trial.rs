//! The estimator that (16) makes of a spectral factor which may be wrong, and its true error.

use super::design::{Design, first_gain, pose};
use super::innovation::{self, InnovationModel};
use super::solution::observe;
use crate::polynomial::{Budget, Polynomial, SpectralFactor, Wide};
use crate::{Matrix, Model, Result};

/// The lags at which the innovations' correlation is reported.
const LAGS: isize = 8;

/// Like [`design`](super::design()), but with D and Q_ε given instead of found. The covariance is
/// that of the errors which this estimator really makes on the model.
pub fn design_with_factor(model: &Model, d: &Polynomial, innovation_covariance: &Matrix) -> Result<Design> {
    let (problem, budget) = (pose(model)?, &mut Budget::new());
    let (m, covariance) = (problem.system.h.rows(), Wide::from(innovation_covariance));
    let fits = d.term(0) == Wide::identity(m) && innovation_covariance.shape() == (m, m);
    if !(fits && d.is_stable()? && covariance.cholesky().is_some()) {
        return Err(refusal!(
            "factor",
            Range,
            "A factor needs a stable D that starts with the identity, and a positive definite innovation covariance, both {m}×{m}.",
            "谱因子要求 D 稳定且首项为单位阵，新息协方差正定，且两者均为 {m}×{m}。",
            m
        ));
    }
    let (stairs, state) = observe(&problem, budget)?;
    if stairs.rank() < problem.system.f.rows() {
        return Err(problem.unobservable(stairs.rank()));
    }
    let a = innovation::denominator(&problem, &stairs, budget)?;
    let factor = SpectralFactor { d: d.clone(), covariance, iterations: 0 };
    let model = InnovationModel::new(&problem, a, factor, usize::MAX, budget)?;
    let target = state.combined(&problem.from_state, &problem.from_noise);

    let (first, horizon, noise) = (first_gain(&problem, &model), problem.horizon(), &problem.noise);
    let (latest, size) = (horizon.max(target.span() - 1), problem.from_state.rows());
    let (count, response) = ((latest - first + 1) as usize, &model.response);
    let per_term = count + noise.moments.len() * (noise.size() + size + 9 * m);
    budget.spend("factor", &[count + response.terms.len(), per_term, size, m, noise.size()])?;
    let prediction = model.a.expansion(d, (target.span() - first) as usize);

    // The error is the noise part of (13), less its estimate, plus what is not yet measured of
    // the output part. With ε = D⁻¹B n, all three are moving averages of n.
    let weights = Polynomial::from_fn(count, &|age| match latest - age as isize {
        i if i <= horizon => -&target.noise_gain(&model, i),
        i => target.output_gain(&prediction, i),
    });
    let noise_part = target.noise_filter().delayed((latest + 1 - target.span()) as usize);
    let errors = noise.filtered_moment(&weights.product(response).plus(&noise_part)?, 0);

    let moments: Vec<_> = (0..=LAGS).map(|lag| noise.filtered_moment(response, lag).diagonal()).collect();
    let correlations = |i: usize| moments[1..].iter().map(|moment| moment[i] / moments[0][i]).collect();
    let gains = (first..=horizon).map(|i| target.gain(&model, &prediction, i)).collect();
    let mut design = Design::new(&problem, &model, gains, &Wide::zeros(0, 0), errors.rounded(), budget)?;
    design.innovation_correlation = Some((0..m).map(correlations).collect());
    Ok(design)
}
