//! Takes the tape backwards through the smoother's kernels, a stretch of rows at a time.

use super::Kernels;
use super::backward::Reversed;
use crate::estimators::kalman::estimator::BLOCK;
use crate::estimators::kalman::fast::adjoint::{Handover, LARGEST_LOSS};
use crate::estimators::kalman::fast::recursion::is_steady;
use crate::estimators::kalman::fast::tape::{Layout, Tape};
use crate::estimators::kalman::system::System;
use crate::estimators::kalman::targets::Doubt;
use crate::estimators::kalman::whole_record::Smoother;
use crate::linalg::{Packed, Pair, Right, Start};

/// Under frozen gains, Λ is tested for convergence once in this many rows.
const CONVERGENCE_PERIOD: usize = 16;

/// What the pass has found so far, named as in `adjoint`.
pub(super) struct Pass {
    pub states: usize,
    pub channels: usize,
    pub reversed: Reversed,
    pub adjoint: Packed,
    /// Λ, and room to work in.
    pub squares: [Packed; 4],
    pub loss: f64,
    /// For the rows of one block: the innovations, and then the shift and the variance of each state.
    pub block: Vec<[f64; BLOCK]>,
}

impl Pass {
    fn new(system: &System) -> Self {
        let (n, m) = (system.states, system.channels);
        Self {
            states: system.true_states,
            channels: m,
            reversed: Reversed::new(system),
            adjoint: Packed::zeros(n, 1),
            squares: [(); 4].map(|()| Packed::zeros(n, n)),
            loss: 1.0,
            block: vec![[0.0; BLOCK]; m + 2 * n],
        }
    }
}

/// A smoothed row in full, for the traces that need more of its covariance than the diagonal.
struct WholeRow {
    shift: Packed,
    filtered: Packed,
    product: Packed,
    covariance: Packed,
}

impl WholeRow {
    fn new(n: usize) -> Self {
        let [filtered, product, covariance] = [(); 3].map(|()| Packed::zeros(n, n));
        Self { shift: Packed::zeros(n, 1), filtered, product, covariance }
    }

    /// Pˢ = P − P Λ P
    fn find_covariance(&mut self, filtered: &[Pair], information: &Packed) {
        self.filtered.pairs_mut()[..filtered.len()].copy_from_slice(filtered);
        self.product.set_product(&self.filtered, information);
        self.covariance.assign_any(
            Start::SubtractFrom(&self.filtered),
            &self.product,
            Right::Symmetric(&self.filtered),
        );
    }

    fn revise(&mut self, t: usize, shifts: impl Iterator<Item = f64>, smoother: &mut Smoother) {
        self.shift.values_mut().iter_mut().zip(shifts).for_each(|(entry, shift)| *entry = shift);
        let (doubt, h) =
            (Doubt { covariance: &self.covariance, spread: None }, &smoother.system.now.observation);
        smoother.targets.revise_covariance_and_signal(t, &self.shift, doubt, h, smoother.out);
    }
}

impl Kernels {
    /// Smooths the rows from the last one back to row `first`, as `adjoint::run` does.
    pub(in crate::estimators::kalman) fn smooth_record(
        &self,
        tape: &Tape,
        first: usize,
        smoother: &mut Smoother,
    ) -> Result<Handover, usize> {
        let (layout, m, mut pass) =
            (Layout::of(smoother.system), smoother.system.channels, Pass::new(smoother.system));
        let varies = !smoother.system.is_constant(smoother.data);
        let mut whole = smoother.targets.wants_covariance().then(|| WholeRow::new(smoother.system.states));
        let (mut reader, mut earlier) = (tape.backwards(layout), Packed::default());
        let (mut has_earlier, mut is_settled) = (false, false);
        // The pass does not step back through row `first`, which may have begun diffuse.
        let mut handover =
            Handover { adjoint: Packed::default(), information: Packed::default(), least_share: 0.0 };
        let (mut from, mut end, mut t) = (tape.rows(), tape.rows(), tape.rows());
        while t > first {
            if t == from {
                (from, end) = (t.saturating_sub(BLOCK).max(first), t);
                for (slots, channel) in pass.block.iter_mut().zip(smoother.out.innovation()) {
                    slots[..end - from].copy_from_slice(&channel[from..end]);
                }
            }
            if t == first + 1 {
                (handover.adjoint, handover.information) = (pass.adjoint.clone(), pass.squares[0].clone());
            }
            let most = if varies || whole.is_some() || t == first + 1 { 1 } else { t - from.max(first + 1) };
            // The tests of convergence fall on the same rows however long the stretches are.
            let to_test = if is_settled { most } else { most.min((t - 1) % CONVERGENCE_PERIOD + 1) };
            let stretch = reader.next(most, to_test);
            (is_settled, has_earlier) = (is_settled && stretch.is_shared, has_earlier && stretch.is_shared);
            if varies {
                smoother.system.seek(t - 1, smoother.data, t - 1);
                pass.reversed.load(smoother.system);
            }
            if let Some(whole) = whole.as_mut().filter(|_| !is_settled) {
                whole.find_covariance(layout.last_entry(stretch.entries).covariance, &pass.squares[0]);
            }
            let done =
                if is_settled { self.smooth_settled } else { self.smooth }(&mut pass, stretch, t - from);
            t -= done;
            if stretch.is_shared && !is_settled && t.is_multiple_of(CONVERGENCE_PERIOD) {
                is_settled =
                    std::mem::replace(&mut has_earlier, true) && is_steady(&pass.squares[0], &earlier);
                earlier.copy_from(&pass.squares[0]);
            }
            if let Some(whole) = whole.as_mut().filter(|_| done > 0) {
                whole.revise(t, pass.block[m..].iter().map(|slots| slots[t - from]), smoother);
            }
            if t == from || done < stretch.rows {
                smoother.targets.revise_block(t..end, t - from, &pass.block[m..], smoother.out);
            }
            if done < stretch.rows {
                return Err(t);
            }
        }
        Ok(Handover { least_share: pass.loss / LARGEST_LOSS, ..handover })
    }
}
