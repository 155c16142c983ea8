//! Weighs the structures for a forecast. Their scores say how they predict the next row, and no more.

use super::candidate::Trend;
use super::fitting::Fitted;
use super::group::Group;

/// How many structures a finding lists. No other has a share of the forecast.
pub(super) const MOST_LISTED: usize = 8;
const MOST_BLENDED: usize = 6;
/// As a share of the largest weight.
const LEAST_WEIGHT: f64 = 0.04;
/// Scores overstate how sure a long forecast may be of its structure, so only this share of them counts.
const TRUST: f64 = 0.4;
/// The latest slope seldom lasts (Gardner and McKenzie, "Forecasting trends in time series"). A trend that
/// carries it on for ever loses up to this much log-likelihood, and nothing once so many rows bear it out.
const DOUBT_OF_SLOPE: f64 = 12.0;
const ROWS_TO_BEAR_OUT: f64 = 600.0;

/// The share of each of the first ranked structures in the forecast.
pub(super) fn weights(group: &Group, ranked: &[Fitted]) -> Vec<f64> {
    // What has mass does keep its velocity.
    let has_inertia = group.track.is_some() || group.turn.is_some();
    let shortness = (1.0 - group.sample.len() as f64 / ROWS_TO_BEAR_OUT).max(0.0);
    let merit = |fitted: &Fitted| {
        let keeps_slope = matches!(fitted.candidate.trend, Trend::Smooth | Trend::Local | Trend::Curved);
        fitted.merit() - if keeps_slope && !has_inertia { DOUBT_OF_SLOPE * shortness } else { 0.0 }
    };
    let merits: Vec<f64> = ranked.iter().take(MOST_LISTED).map(merit).collect();
    let best = merits.iter().copied().fold(f64::MIN, f64::max);
    let weight = |&own: &f64| {
        let (weight, ahead) = (libm::exp(TRUST * (own - best)), merits.iter().filter(|&&other| other > own));
        if weight > LEAST_WEIGHT && ahead.count() < MOST_BLENDED { weight } else { 0.0 }
    };
    let total: f64 = merits.iter().map(weight).sum();
    merits.iter().map(|own| weight(own) / total).collect()
}
