//! The autocorrelation of the innovations, and the Ljung–Box test that they are white.

use super::whiten::Normalised;
use super::{chi_squared, consistency, mean};
use crate::Series;

/// Whether the innovations are uncorrelated from row to row, as those of an optimal filter are.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Whiteness {
    /// `autocorrelation[channel][lag − 1]`; NaN where no two measurements lie that far apart.
    pub autocorrelation: Series,
    /// How far from zero each of those may lie by chance.
    pub bound: Series,
    /// The Ljung–Box statistic, summed over the channels.
    pub statistic: f64,
    /// Its degrees of freedom.
    pub degrees: f64,
    /// The value that white innovations stay below, at the confidence asked for.
    pub limit: f64,
    /// The probability that white innovations give a larger statistic.
    pub p_value: f64,
    /// Whether the statistic is within its limit.
    pub passed: bool,
    /// How many channels count as one.
    overlap: f64,
}

impl Whiteness {
    pub(super) fn new(innovations: &Normalised, lags: usize, confidence: f64) -> Self {
        let deviations = chi_squared::quantile(confidence, 1.0).sqrt();
        let (mut autocorrelation, mut bound) = (Series::new(), Series::new());
        let (mut statistic, mut degrees) = (0.0, 0.0);
        for channel in &innovations.white {
            // The mean is not removed: it should be zero, and an offset is a fault to be seen.
            let (power, count) = mean(&mut channel.iter().map(|value| value * value));
            let (mut correlations, mut bounds) = (Vec::new(), Vec::new());
            for lag in 1..=lags {
                let (product, pairs) = mean(&mut channel.iter().skip(lag).zip(channel).map(|(a, b)| a * b));
                let correlation = product / power * pairs / count;
                // With no gaps this is the usual (n − lag) ÷ n(n + 2).
                let variance = pairs / (count * (count + 2.0));
                if correlation.is_finite() {
                    statistic += correlation * correlation / variance;
                    degrees += 1.0;
                }
                correlations.push(correlation);
                bounds.push(if pairs > 0.0 { deviations * variance.sqrt() } else { f64::NAN });
            }
            autocorrelation.push(correlations);
            bound.push(bounds);
        }
        // Channels that correlate by ρ have autocorrelations that correlate by ρ², so this errs on the safe side.
        let overlap = consistency::overlap(innovations);
        let p_value = if degrees > 0.0 {
            1.0 - chi_squared::below(statistic / overlap, degrees / overlap)
        } else {
            1.0
        };
        let passed = p_value >= 1.0 - confidence;
        let test =
            Self { autocorrelation, bound, statistic, degrees, limit: f64::NAN, p_value, passed, overlap };
        Self { limit: test.limit_at(confidence), ..test }
    }

    pub(super) fn limit_at(&self, confidence: f64) -> f64 {
        let Self { degrees, overlap, .. } = *self;
        if degrees > 0.0 { overlap * chi_squared::quantile(confidence, degrees / overlap) } else { f64::NAN }
    }
}
