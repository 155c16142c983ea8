//! The χ² distribution, for any positive number of degrees of freedom.

use special::Gamma;

/// The probability of a value below `x`. What is not a number counts as infinitely large.
pub(super) fn below(x: f64, degrees: f64) -> f64 {
    // The library's series would never end on a NaN.
    if x.is_finite() && degrees > 0.0 { (x.max(0.0) / 2.0).inc_gamma(degrees / 2.0) } else { 1.0 }
}

/// The probability of a value further out than `x`, on either side.
pub(super) fn two_sided(x: f64, degrees: f64) -> f64 {
    let below = below(x, degrees);
    2.0 * below.min(1.0 - below)
}

/// The value below which lies `probability`.
pub(crate) fn quantile(probability: f64, degrees: f64) -> f64 {
    // Bisection on the logarithm keeps the relative accuracy near zero.
    let (mut low, mut high) = (1e-100, 2.0 * degrees + 200.0);
    for _ in 0..48 {
        let middle = (low * high).sqrt();
        if below(middle, degrees) < probability {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// The central interval that holds `confidence` of χ² ÷ `degrees`, whose mean is 1.
pub(super) fn interval(confidence: f64, degrees: f64) -> [f64; 2] {
    if degrees <= 0.0 {
        return [f64::NAN; 2];
    }
    [1.0 - confidence, 1.0 + confidence].map(|twice| quantile(twice / 2.0, degrees) / degrees)
}

/// [`interval`] for each of many degrees of freedom, few of which differ: the lower and the upper ends.
pub(super) fn intervals(confidence: f64, degrees: &mut dyn Iterator<Item = f64>) -> [Vec<f64>; 2] {
    let mut known: Vec<(f64, [f64; 2])> = Vec::new();
    let mut ends = [Vec::new(), Vec::new()];
    for degrees in degrees {
        let index = known.iter().position(|&(key, _)| key == degrees).unwrap_or_else(|| {
            known.push((degrees, interval(confidence, degrees)));
            known.len() - 1
        });
        ends[0].push(known[index].1[0]);
        ends[1].push(known[index].1[1]);
    }
    ends
}
