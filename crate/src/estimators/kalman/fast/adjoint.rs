//! The fast whole-record smoother (Bryson and Frazier): x̂ˢ = x̂ + P λ and Pˢ = P − P Λ P.
//!
//! The subtraction loses digits where later data tell far more than earlier ones. The pass bounds
//! that loss at each row, and stops where it could show.

use super::recursion::is_steady;
use crate::estimators::kalman::filter::read_row;
use crate::estimators::kalman::system::System;
use crate::estimators::kalman::targets::Doubt;
use crate::estimators::kalman::whole_record::Smoother;
use crate::gaussian::Gains;
use crate::linalg::{Packed, Right, Start, even, fixed_or};

/// The largest factor by which the subtraction may magnify rounding.
const LARGEST_LOSS: f64 = 1e6;
/// Numbers in one chunk of the tape. Chunks grow without the copy that doubles a vector's memory.
const CHUNK: usize = 1 << 17;

/// The gains of every row of a record. Rows with frozen gains share an entry.
#[derive(Default)]
pub(crate) struct Tape {
    chunks: Vec<Vec<f64>>,
    is_new: Vec<bool>,
}

/// What the later rows say of the last row that the pass did: λ and Λ.
pub(crate) struct Handover {
    pub adjoint: Packed,
    pub information: Packed,
    /// Where smoothing leaves less than this share of a filtered variance, Λ has too few digits.
    pub least_share: f64,
}

impl Tape {
    /// The numbers held so far.
    pub fn size(&self) -> usize {
        self.chunks.len() * CHUNK
    }

    #[inline(always)]
    pub fn record<const N: usize, const M: usize>(&mut self, gains: &Gains, is_new: bool) {
        self.is_new.push(is_new);
        if !is_new {
            return;
        }
        let sizes = sizes::<N, M>(gains);
        if self.chunks.last().is_none_or(|chunk| chunk.len() + sizes.iter().sum::<usize>() > CHUNK) {
            // A short record needs only a little of its first chunk.
            self.chunks.push(Vec::with_capacity(if self.chunks.is_empty() { 0 } else { CHUNK }));
        }
        if let Some(chunk) = self.chunks.last_mut() {
            chunk.extend_from_slice(&gains.covariance.values()[..sizes[0]]);
            chunk.extend_from_slice(&gains.gain.values()[..sizes[1]]);
            chunk.extend_from_slice(&gains.coupling.values()[..sizes[2]]);
            chunk.extend_from_slice(&gains.weight.values()[..sizes[3]]);
        }
    }

    #[inline(always)]
    fn pop<const N: usize, const M: usize>(&mut self, gains: &mut Gains) {
        self.chunks.pop_if(|chunk| chunk.is_empty());
        let Some(chunk) = self.chunks.last_mut() else { return };
        let sizes = sizes::<N, M>(gains);
        let mut restore = |packed: &mut Packed, size: usize| {
            let start = chunk.len() - size;
            packed.values_mut()[..size].copy_from_slice(&chunk[start..start + size]);
            chunk.truncate(start);
        };
        restore(&mut gains.weight, sizes[3]);
        restore(&mut gains.coupling, sizes[2]);
        restore(&mut gains.gain, sizes[1]);
        restore(&mut gains.covariance, sizes[0]);
    }

    /// Smooths the filtered rows from the last one back to row `first`. If it has to stop short for want of
    /// accuracy, it gives the number of rows, at the start of the record, that it has left alone.
    #[inline(never)]
    pub fn smooth<const N: usize, const M: usize>(
        mut self,
        first: usize,
        Smoother { system, data, targets, out }: &mut Smoother,
    ) -> Result<Handover, usize> {
        let mut pass = Pass::new(system);
        let (mut needs_gains, wants_covariance) = (true, targets.wants_covariance());
        for t in (first..self.is_new.len()).rev() {
            if needs_gains {
                self.pop::<N, M>(&mut pass.gains);
                pass.is_steady = false;
            }
            if !pass.is_steady && !pass.find_variance::<N>(wants_covariance) {
                return Err(t + 1);
            }
            if !system.is_constant(data) {
                system.seek(t, data, t);
                pass.load(system);
            }
            pass.shift.assign::<N, N, 1>(Start::Zero, &pass.gains.covariance, Right::Plain(&pass.adjoint));
            targets.revise(t, &pass.shift, &pass.variance, out);
            if wants_covariance {
                let doubt = Doubt { covariance: &pass.covariance, spread: None };
                targets.revise_covariance_and_signal(t, &pass.shift, doubt, &system.now.observation, out);
            }
            if t == first {
                break;
            }

            if needs_gains {
                pass.close_loop::<N, M>();
            }
            read_row::<M>(out.innovation(), t, &mut pass.innovation);
            pass.step_back::<N, M>();
            needs_gains = self.is_new[t];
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
}

#[inline(always)]
fn sizes<const N: usize, const M: usize>(gains: &Gains) -> [usize; 4] {
    let (n, m) = (fixed_or(N, gains.gain.rows()), fixed_or(M, gains.gain.columns()));
    [n * n, n * m, even(m) * m, even(m)]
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
        self.transition = system.now.transition.transposed();
        self.observation.assign_any(
            Start::Zero,
            &self.transition,
            Right::Transposed(&system.now.observation),
        );
    }

    /// Finds the diagonal of Pˢ, or all of it, and says whether it is accurate.
    #[inline(always)]
    fn find_variance<const N: usize>(&mut self, wants_covariance: bool) -> bool {
        let (filtered, [product, _]) = (&self.gains.covariance, &mut self.squares);
        product.assign::<N, N, N>(Start::Zero, filtered, Right::Plain(&self.information));
        self.variance.set_row_products::<N>(product, filtered);
        if wants_covariance {
            self.covariance.assign_any(Start::SubtractFrom(filtered), product, Right::Symmetric(filtered));
        }
        let loss: f64 =
            filtered.diagonal::<N>().zip(self.information.diagonal::<N>()).map(|(p, l)| p * l).sum();
        if loss > self.loss {
            self.loss = loss;
        }
        let mut is_accurate = true;
        for (variance, before) in self.variance.values_mut().iter_mut().zip(filtered.diagonal::<N>()) {
            *variance = before - *variance;
            is_accurate &= before.is_finite() & (before * self.loss <= *variance * LARGEST_LOSS);
        }
        is_accurate
    }

    #[inline(always)]
    fn close_loop<const N: usize, const M: usize>(&mut self) {
        let m = fixed_or(M, self.seen.columns());
        for i in 0..m {
            self.seen.set_scaled_column::<N>(i, 1.0, &self.observation);
            for j in 0..i {
                self.seen.subtract_column::<N>(i, self.gains.coupling.values()[j * even(m) + i], j);
            }
            self.weighted.set_scaled_column::<N>(i, self.gains.weight.values()[i], &self.seen);
        }
        self.closed_loop.assign::<N, M, N>(
            Start::SubtractFrom(&self.transition),
            &self.seen,
            Right::Transposed(&self.gains.gain),
        );
    }

    #[inline(always)]
    fn step_back<const N: usize, const M: usize>(&mut self) {
        // λ ← Aᵀ λ + Zᵀ diag(s)⁻¹ e
        self.gains.decorrelate::<M>(self.innovation.values(), &mut self.residual);
        self.shift.assign::<N, N, 1>(Start::Zero, &self.closed_loop, Right::Plain(&self.adjoint));
        self.adjoint.assign::<N, M, 1>(
            Start::AddTo(&self.shift),
            &self.weighted,
            Right::Plain(&self.residual),
        );
        if self.is_steady {
            return;
        }
        // Λ ← Aᵀ Λ A + Zᵀ diag(s)⁻¹ Z
        std::mem::swap(&mut self.information, &mut self.previous_information);
        let [product, own] = &mut self.squares;
        own.assign::<N, M, N>(Start::Zero, &self.weighted, Right::Symmetric(&self.seen));
        product.assign::<N, N, N>(Start::Zero, &self.closed_loop, Right::Plain(&self.previous_information));
        self.information.assign::<N, N, N>(Start::AddTo(own), product, Right::Symmetric(&self.closed_loop));
    }
}
