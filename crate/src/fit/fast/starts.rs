//! The automatic start, for a search that needs it at every point.

use crate::Matrix;
use crate::gaussian::{Clock, lasting_modes, start_beside};
use crate::linalg::{Packed, Right, Start, even};

/// A matrix that has faded after 2 to this power of steps has every root 1e-4 or more inside the circle.
const MOST_DOUBLINGS: usize = 17;
const MOST_KNOWN: usize = 8;

/// Remembers the last few transitions that have lasting modes, and what `lasting_modes` said of each.
#[derive(Default)]
pub(crate) struct Starts {
    known: Vec<(Matrix, Vec<usize>, Matrix)>,
}

impl Starts {
    /// What [`automatic_start`](crate::gaussian::automatic_start) gives for a model that counts in rows.
    pub fn automatic(&mut self, motion: &Matrix, noise: &Matrix) -> (Matrix, Matrix) {
        let n = motion.nrows();
        let known = self.known.iter().position(|(known, ..)| known == motion);
        // Where a mode lasted at the last point, it most likely still does.
        let is_hopeful = known.is_none() && self.known.iter().all(|(_, anchors, _)| anchors.is_empty());
        if let Some(covariance) = is_hopeful.then(|| stationary(motion, noise)).flatten() {
            return (covariance, Matrix::zeros(n, 0));
        }
        let index = known.unwrap_or_else(|| {
            let (anchors, diffuse) = lasting_modes(motion, Clock::Steps);
            self.known.truncate(if anchors.is_empty() { 0 } else { MOST_KNOWN - 1 });
            self.known.insert(0, (motion.clone(), anchors, diffuse));
            0
        });
        let (_, anchors, diffuse) = &self.known[index];
        (start_beside(anchors, diffuse, motion, noise, Clock::Steps), diffuse.clone())
    }
}

/// P = F P Fᵀ + W by doubling, if the powers of F show that every mode plainly decays.
fn stationary(motion: &Matrix, noise: &Matrix) -> Option<Matrix> {
    let (n, size) = (motion.nrows(), even(motion.nrows()));
    let [mut power, mut sum] = [motion, noise].map(|matrix| Packed::padded(matrix, size, size));
    let [mut moved, mut next] = [(); 2].map(|_| Packed::zeros(size, size));
    for _ in 0..MOST_DOUBLINGS {
        moved.assign_any(Start::Zero, &power, Right::Plain(&sum));
        next.assign_any(Start::AddTo(&sum), &moved, Right::Symmetric(&power));
        std::mem::swap(&mut sum, &mut next);
        let has_settled = (0..n).all(|i| sum[(i, i)] - next[(i, i)] <= f64::EPSILON * next[(i, i)]);
        if has_settled && power.values().iter().map(|entry| entry.abs()).sum::<f64>() < 1e-3 {
            return Some(Matrix::from_fn(n, n, |i, j| sum[(i, j)]));
        }
        moved.assign_any(Start::Zero, &power, Right::Plain(&power));
        std::mem::swap(&mut power, &mut moved);
    }
    None
}
