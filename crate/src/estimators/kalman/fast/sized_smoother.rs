//! The pass of `adjoint` for `N` states, which fill `H` pairs, and `M` sensors or any number.

use super::adjoint::{Handover, LARGEST_LOSS};
use super::recursion::is_steady;
use super::sizes::MOST_SENSORS;
use super::tape::Tape;
use crate::estimators::kalman::estimator::BLOCK;
use crate::estimators::kalman::system::System;
use crate::estimators::kalman::targets::Doubt;
use crate::estimators::kalman::whole_record::Smoother;
use crate::linalg::{Column, Packed, Pair, Right, Start, Tile, even, fixed_or};

pub(crate) type Kernel = fn(&Tape, usize, &mut Smoother) -> Result<Handover, usize>;

/// What the pass keeps in memory, named as in `adjoint`.
#[derive(Default)]
struct Room {
    transition: Packed,
    observation: Packed,
    closed_loop: Packed,
    seen: Packed,
    information: Packed,
    previous_information: Packed,
    product: Packed,
    /// For the rows of one block: the innovations, and then the shift and the variance of each state.
    block: Vec<[f64; BLOCK]>,
}

impl Room {
    #[inline(never)]
    fn new(system: &System) -> Self {
        let (n, m) = (system.states, system.channels);
        let mut room = Self { block: vec![[0.0; BLOCK]; m + 2 * n], ..Self::default() };
        for square in [
            &mut room.transition,
            &mut room.closed_loop,
            &mut room.information,
            &mut room.previous_information,
            &mut room.product,
        ] {
            square.reshape(n, n);
        }
        room.seen.reshape(n, m);
        room.load(system);
        room
    }

    #[inline(never)]
    fn load(&mut self, system: &System) {
        self.transition.set_transposed(&system.now.transition);
        self.observation.set_product(&self.transition, &system.now.observation_transposed);
    }

    /// Revises the traces of row `t` that need all of Pˢ = P − P Λ P.
    #[inline(never)]
    fn revise_covariance(&self, t: usize, filtered: &[Pair], shift: &Packed, smoother: &mut Smoother) {
        let n = self.information.rows();
        let [mut before, mut covariance] = [(); 2].map(|()| Packed::zeros(n, n));
        before.values_mut().copy_from_slice(Pair::values(filtered));
        covariance.assign_any(
            Start::SubtractFrom(&before),
            &before.times(&self.information),
            Right::Symmetric(&before),
        );
        let doubt = Doubt { covariance: &covariance, spread: None };
        smoother.targets.revise_covariance_and_signal(
            t,
            shift,
            doubt,
            &smoother.system.now.observation,
            smoother.out,
        );
    }
}

/// Smooths the rows from the last one back to row `first`, as `adjoint::run` does.
#[inline(never)]
pub(super) fn run<const H: usize, const N: usize, const M: usize>(
    tape: &Tape,
    first: usize,
    smoother: &mut Smoother,
) -> Result<Handover, usize> {
    let m = fixed_or(M, smoother.system.channels).min(MOST_SENSORS);
    let (mut room, mut entries) = (Room::new(smoother.system), tape.backwards((2 * H, m)));
    let (wants_covariance, varies) =
        (smoother.targets.wants_covariance(), !smoother.system.is_constant(smoother.data));
    let (mut adjoint, mut variance, mut loss) = (Column::<H>::ZERO, Column::<H>::ZERO, 1.0);
    let (mut entry, mut needs_gains, mut is_settled) = ([&[][..]; 4], true, false);
    let mut column = Packed::zeros(2 * H, 1);

    let mut end = tape.is_new.len();
    while end > first {
        let from = end.saturating_sub(BLOCK).max(first);
        for (slots, channel) in room.block.iter_mut().zip(smoother.out.innovation()) {
            slots[..end - from].copy_from_slice(&channel[from..end]);
        }
        let mut rows_left = from;
        for t in (from..end).rev() {
            if needs_gains {
                (entry, is_settled) = (entries.next().ok_or(end)?, false);
            }
            let (filtered, gain) =
                (&Tile::<H, N>::several(entry[0], 1)[0], Column::<H>::several(entry[1], m));
            let (coupling, weight) = (&Pair::values(entry[2])[..even(m) * m], &Pair::values(entry[3])[..m]);
            if !is_settled {
                // The diagonal of Pˢ = P − P Λ P
                let information = Tile::<H, N>::of(&room.information);
                let mut explained = Column::ZERO;
                for j in 0..N {
                    explained =
                        explained + filtered.times(|k| information.at(k, j)).times_each(filtered.column(j));
                }
                let magnified: f64 = (0..N).map(|i| filtered.at(i, i) * information.at(i, i)).sum();
                loss = if magnified > loss { magnified } else { loss };
                variance = filtered.diagonal() - explained;
                let is_accurate = |i: usize| filtered.at(i, i) * loss <= variance.at(i, 0) * LARGEST_LOSS;
                if !(0..N).fold(magnified.is_finite(), |so_far, i| so_far & is_accurate(i)) {
                    rows_left = t + 1;
                    break;
                }
            }
            if varies {
                smoother.system.seek(t, smoother.data, t);
                room.load(smoother.system);
            }
            // x̂ˢ = x̂ + P λ
            let (shift, slot) = (filtered.times(|k| adjoint.at(k, 0)), (t - from).min(BLOCK - 1));
            if wants_covariance {
                *Column::of_mut(&mut column) = shift;
                room.revise_covariance(t, entry[0], &column, smoother);
            }
            let block = &mut room.block[..m + 4 * H];
            (0..N).for_each(|i| {
                (block[m + i][slot], block[m + 2 * H + i][slot]) = (shift.at(i, 0), variance.at(i, 0))
            });
            if t == first {
                break;
            }

            // Zᵀ = (U⁻¹ H F)ᵀ and Aᵀ = (F − K Z)ᵀ
            let (seen, closed_loop) =
                (Column::<H>::several_mut(&mut room.seen, m), Tile::<H, N>::of_mut(&mut room.closed_loop));
            if needs_gains {
                let (observation, transition) =
                    (Column::several(room.observation.pairs(), m), Tile::<H, N>::of(&room.transition));
                for j in 0..m {
                    seen[j] =
                        (0..j).fold(observation[j], |rest, i| rest - seen[i] * coupling[i * even(m) + j]);
                }
                for k in 0..N {
                    closed_loop.set_column(
                        k,
                        (0..m).fold(transition.column(k), |rest, j| rest - seen[j] * gain[j].at(k, 0)),
                    );
                }
            }
            // λ ← Aᵀ λ + Zᵀ diag(s)⁻¹ e
            let mut residuals = [0.0; MOST_SENSORS];
            adjoint = closed_loop.times(|k| adjoint.at(k, 0));
            for j in 0..m {
                let innovation = block[j][slot];
                let value =
                    f64::from_bits(innovation.to_bits() & u64::from(!innovation.is_nan()).wrapping_neg());
                residuals[j] = (0..j).fold(value, |rest, i| rest - coupling[i * even(m) + j] * residuals[i]);
                adjoint = adjoint + seen[j] * (weight[j] * residuals[j]);
            }
            needs_gains = tape.is_new[t];
            if !is_settled {
                // Λ ← Aᵀ Λ A + Zᵀ diag(s)⁻¹ Z
                room.information.swap_entries(&mut room.previous_information);
                let (before, product) =
                    (Tile::<H, N>::of(&room.previous_information), Tile::of_mut(&mut room.product));
                let information = Tile::<H, N>::of_mut(&mut room.information);
                product.set_product(closed_loop, |k, j| before.at(k, j));
                information.set_upper(&Tile::ZERO, product, closed_loop);
                (0..m).for_each(|j| information.subtract_upper(None, &(seen[j] * -weight[j]), &seen[j]));
                information.mirror();
                is_settled = !needs_gains
                    && t.is_multiple_of(8)
                    && is_steady(&room.information, &room.previous_information);
            }
        }
        smoother.targets.revise_block(rows_left..end, rows_left - from, &room.block[m..], smoother.out);
        if rows_left > from {
            return Err(rows_left);
        }
        end = from;
    }
    *Column::of_mut(&mut column) = adjoint;
    Ok(Handover { adjoint: column, information: room.information, least_share: loss / LARGEST_LOSS })
}
