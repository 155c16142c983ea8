//! The one Gaussian that has the mean and covariance of a mixture, for filters that run several models.

/// The mean and variance of a mixture, from each part's weight, mean and variance.
pub(crate) fn mixture(parts: impl Iterator<Item = (f64, f64, f64)> + Clone) -> (f64, f64) {
    let mean: f64 = parts.clone().map(|(weight, mean, _)| weight * mean).sum();
    (mean, parts.map(|(weight, own, variance)| weight * (variance + (own - mean) * (own - mean))).sum())
}

/// Mixes a `share` of another mean and covariance into these, each covariance as a slice of all its
/// entries. With d the difference of the means, P ← (1 − s) P + s P′ + s (1 − s) d dᵀ.
#[inline]
pub(crate) fn blend((mean, covariance): (&mut [f64], &mut [f64]), other: (&[f64], &[f64]), share: f64) {
    let (keep, size) = (1.0 - share, mean.len());
    let rows = covariance.chunks_exact_mut(size).zip(other.1.chunks_exact(size));
    let differences = || other.0.iter().zip(&*mean).map(|(theirs, own)| theirs - own);
    for ((own, theirs), row_difference) in rows.zip(differences()) {
        for ((own, theirs), difference) in own.iter_mut().zip(theirs).zip(differences()) {
            *own = keep * *own + share * (theirs + keep * (row_difference * difference));
        }
    }
    mean.iter_mut().zip(other.0).for_each(|(own, theirs)| *own += share * (theirs - *own));
}
