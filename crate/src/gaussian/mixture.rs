//! The one Gaussian that has the mean and covariance of a mixture, for filters that run several models.

use super::{Belief, Spread, diffuse};
use crate::linalg::{Packed, Reflector};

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

/// The same for beliefs in square-root form. P = Σ w (L Lᵀ + d dᵀ) has the root [√w L, √w d, …].
#[derive(Clone, Default)]
pub(crate) struct Blend {
    pub mean: Packed,
    pub spread: Spread,
    reflector: Reflector,
}

impl Blend {
    /// The weights add up to 1. A part with no weight is not looked at.
    pub fn mix<'a>(&mut self, parts: impl Iterator<Item = (f64, &'a Belief)> + Clone) {
        let Some((_, first)) = parts.clone().next() else { return };
        let (n, parts) = (first.mean.rows(), parts.filter(|(weight, _)| *weight != 0.0));
        self.mean.reshape(n, 1);
        for (weight, part) in parts.clone() {
            (0..n).for_each(|i| self.mean[(i, 0)] += weight * part.mean[(i, 0)]);
        }
        let Spread { root, diffuse } = &mut self.spread;
        root.reshape(n, 0);
        diffuse.reshape(n, 0);
        for (weight, part) in parts {
            let (own, first) = (part.spread(), root.columns());
            root.append_block(&own.root, (0, 0), n + 1);
            (0..n).for_each(|i| root[(i, first + n)] = part.mean[(i, 0)] - self.mean[(i, 0)]);
            root.values_mut()[first * n..].iter_mut().for_each(|entry| *entry *= weight.sqrt());
            diffuse.append_block(&own.diffuse, (0, 0), own.diffuse.columns());
        }
        self.reflector.compact(root);
        root.set_columns(n);
        // Whatever is unknown in any part is unknown in the mixture. One column is kept for each direction.
        if diffuse.columns() > 0 {
            let mut all = std::mem::replace(diffuse, Packed::zeros(n, 0));
            for row in 0..n {
                if let Some(column) = diffuse::isolate(&mut all, row) {
                    diffuse.append_block(&all, (0, column), 1);
                    all.remove_column(column);
                }
            }
        }
    }
}
