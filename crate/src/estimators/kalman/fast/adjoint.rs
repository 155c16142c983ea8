//! The fast whole-record smoother (Bryson and Frazier): x̂ˢ = x̂ + P λ and Pˢ = P − P Λ P.
//!
//! The subtraction loses digits where later data tell far more than earlier ones. The pass bounds
//! that loss at each row, and stops where it could show.

use super::recursion::is_steady;
use super::tape::{Layout, Tape};
use crate::estimators::kalman::filter::read_row;
use crate::estimators::kalman::system::System;
use crate::estimators::kalman::targets::Doubt;
use crate::estimators::kalman::whole_record::Smoother;
use crate::gaussian::Gains;
use crate::linalg::{Packed, Right, Start, even};

/// The largest factor by which the subtraction may magnify rounding.
pub(super) const LARGEST_LOSS: f64 = 1e6;

/// What the later rows say of the last row that the pass did: λ and Λ.
pub(crate) struct Handover {
    pub adjoint: Packed,
    pub information: Packed,
    /// Where smoothing leaves less than this share of a filtered variance, Λ has too few digits.
    pub least_share: f64,
}

/// Smooths the filtered rows from the last one back to row `first`. If it has to stop short for want of
/// accuracy, it gives the number of rows, at the start of the record, that it has left alone.
pub(crate) fn run(tape: &Tape, first: usize, smoother: &mut Smoother) -> Result<Handover, usize> {
    if let Some(kernels) = smoother.system.kernels() {
        return kernels.smooth_record(tape, first, smoother);
    }
    let Smoother { system, data, targets, out } = smoother;
    let layout = Layout::of(system);
    let mut reader = tape.backwards(layout);
    let mut pass = Pass::new(system);
    let (mut needs_gains, wants_covariance) = (true, targets.wants_covariance());
    for t in (first..tape.rows()).rev() {
        let row = reader.next(1, 1);
        if needs_gains {
            let Gains { covariance, gain, coupling, weight, .. } = &mut pass.gains;
            for (part, pairs) in
                [covariance, gain, coupling, weight].into_iter().zip(layout.last_entry(row.entries).parts())
            {
                part.pairs_mut()[..pairs.len()].copy_from_slice(pairs);
            }
            pass.is_steady = false;
        }
        if !pass.is_steady && !pass.find_variance(wants_covariance) {
            return Err(t + 1);
        }
        if !system.is_constant(data) {
            system.seek(t, data, t);
            pass.load(system);
        }
        pass.shift.assign_any(Start::Zero, &pass.gains.covariance, Right::Plain(&pass.adjoint));
        targets.revise(t, &pass.shift, &pass.variance, out);
        if wants_covariance {
            let doubt = Doubt { covariance: &pass.covariance, spread: None };
            targets.revise_covariance_and_signal(t, &pass.shift, doubt, &system.now.observation, out);
        }
        if t == first {
            break;
        }

        if needs_gains {
            pass.close_loop();
        }
        read_row(out.innovation(), t, &mut pass.innovation);
        pass.step_back();
        needs_gains = !row.is_shared;
        if !pass.is_steady && !needs_gains && t.is_multiple_of(8) {
            pass.is_steady = is_steady(&pass.information, &pass.previous_information);
        }
    }
    Ok(Handover {
        adjoint: pass.adjoint,
        information: pass.information,
        least_share: pass.loss / LARGEST_LOSS,
    })
}

struct Pass {
    gains: Gains,
    /// Fᵀ and (H F)ᵀ.
    transition: Packed,
    observation: Packed,
    /// Zᵀ = (U⁻¹ H F)ᵀ, the same with its columns over s, and Aᵀ = (F − K Z)ᵀ.
    seen: Packed,
    weighted: Packed,
    closed_loop: Packed,
    /// λ and Λ.
    adjoint: Packed,
    information: Packed,
    previous_information: Packed,
    /// Λ has converged under frozen gains, so the variance stands too.
    is_steady: bool,
    /// The largest Σ Pₖₖ Λₖₖ so far, which bounds the rounding in Λ relative to P⁻¹.
    loss: f64,
    shift: Packed,
    variance: Packed,
    covariance: Packed,
    innovation: Packed,
    residual: Packed,
    squares: [Packed; 2],
}

impl Pass {
    fn new(system: &System) -> Self {
        let (n, m) = (system.states, system.channels);
        let square = || Packed::zeros(n, n);
        let mut pass = Self {
            gains: Gains::new(n, m),
            transition: square(),
            observation: Packed::zeros(n, m),
            seen: Packed::zeros(n, m),
            weighted: Packed::zeros(n, m),
            closed_loop: square(),
            adjoint: Packed::zeros(n, 1),
            information: square(),
            previous_information: square(),
            is_steady: false,
            loss: 1.0,
            shift: Packed::zeros(n, 1),
            variance: Packed::zeros(n, 1),
            covariance: square(),
            innovation: Packed::zeros(m, 1),
            residual: Packed::zeros(m, 1),
            squares: [square(), square()],
        };
        pass.load(system);
        pass
    }

    fn load(&mut self, system: &System) {
        self.transition.set_transposed(&system.now.transition);
        self.observation.assign_any(
            Start::Zero,
            &self.transition,
            Right::Transposed(&system.now.observation),
        );
    }

    /// Finds the diagonal of Pˢ, or all of it, and says whether it is accurate.
    fn find_variance(&mut self, wants_covariance: bool) -> bool {
        let (filtered, [product, _]) = (&self.gains.covariance, &mut self.squares);
        product.assign_any(Start::Zero, filtered, Right::Plain(&self.information));
        self.variance.set_row_products(product, filtered);
        if wants_covariance {
            self.covariance.assign_any(Start::SubtractFrom(filtered), product, Right::Symmetric(filtered));
        }
        let loss: f64 = filtered.diagonal().zip(self.information.diagonal()).map(|(p, l)| p * l).sum();
        if loss > self.loss {
            self.loss = loss;
        }
        let mut is_accurate = true;
        for (variance, before) in self.variance.values_mut().iter_mut().zip(filtered.diagonal()) {
            *variance = before - *variance;
            is_accurate &= before.is_finite() & (before * self.loss <= *variance * LARGEST_LOSS);
        }
        is_accurate
    }

    fn close_loop(&mut self) {
        let m = self.seen.columns();
        for i in 0..m {
            self.seen.set_scaled_column(i, 1.0, &self.observation);
            for j in 0..i {
                self.seen.subtract_column(i, self.gains.coupling.values()[j * even(m) + i], j);
            }
            self.weighted.set_scaled_column(i, self.gains.weight.values()[i], &self.seen);
        }
        self.closed_loop.assign_any(
            Start::SubtractFrom(&self.transition),
            &self.seen,
            Right::Transposed(&self.gains.gain),
        );
    }

    fn step_back(&mut self) {
        // λ ← Aᵀ λ + Zᵀ diag(s)⁻¹ e
        self.gains.decorrelate(self.innovation.values(), &mut self.residual);
        self.shift.assign_any(Start::Zero, &self.closed_loop, Right::Plain(&self.adjoint));
        self.adjoint.assign_any(Start::AddTo(&self.shift), &self.weighted, Right::Plain(&self.residual));
        if self.is_steady {
            return;
        }
        // Λ ← Aᵀ Λ A + Zᵀ diag(s)⁻¹ Z
        std::mem::swap(&mut self.information, &mut self.previous_information);
        let [product, own] = &mut self.squares;
        own.assign_any(Start::Zero, &self.weighted, Right::Symmetric(&self.seen));
        product.assign_any(Start::Zero, &self.closed_loop, Right::Plain(&self.previous_information));
        self.information.assign_any(Start::AddTo(own), product, Right::Symmetric(&self.closed_loop));
    }
}
