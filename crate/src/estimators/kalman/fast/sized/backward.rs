//! What one row does to the λ and Λ of `adjoint`. Both smoothers are made of this.

use super::MOST_SENSORS;
use crate::estimators::kalman::fast::tape::Entry;
use crate::estimators::kalman::system::System;
use crate::linalg::{Column, Packed, Pair, Part, Tile, even};

/// Fᵀ and (H F)ᵀ.
#[derive(Clone)]
pub(crate) struct Reversed {
    transition: Packed,
    observation: Packed,
}

impl Reversed {
    #[inline(never)]
    pub fn new(system: &System) -> Self {
        let transition = Packed::zeros(system.states, system.states);
        let mut reversed = Self { transition, observation: Packed::default() };
        reversed.load(system);
        reversed
    }

    #[inline(never)]
    pub fn load(&mut self, system: &System) {
        self.transition.set_transposed(&system.now.transition);
        self.observation.set_product(&self.transition, &system.now.observation_transposed);
    }

    #[inline(always)]
    pub(super) fn tiles<const H: usize, const N: usize>(&self, m: usize) -> (&Tile<H, N>, &[Column<H>]) {
        (Tile::of(&self.transition), Column::several(self.observation.pairs(), m))
    }
}

/// The columns of Zᵀ = (U⁻¹ H F)ᵀ, and the same over s.
pub(super) struct Seen<const H: usize> {
    plain: [Column<H>; MOST_SENSORS],
    weighted: [Column<H>; MOST_SENSORS],
    /// Room to work in.
    negated: [Column<H>; MOST_SENSORS],
}

impl<const H: usize> Seen<H> {
    pub const ZERO: Self = Self {
        plain: [Column::ZERO; MOST_SENSORS],
        weighted: [Column::ZERO; MOST_SENSORS],
        negated: [Column::ZERO; MOST_SENSORS],
    };

    /// From the columns of (H F)ᵀ.
    #[inline(always)]
    pub fn load<const N: usize>(&mut self, observation: &[Column<H>], entry: Entry) {
        let (m, coupling) = (observation.len(), Pair::values(entry.coupling));
        each_sensor!(Tile::<H, N>::IS_SMALL, m, |j| {
            let own = (0..j).fold(observation[j], |rest, i| rest - self.plain[i] * coupling[i * even(m) + j]);
            (self.plain[j], self.weighted[j], self.negated[j]) =
                (own, own * Pair::values(entry.weight)[j], -own);
        });
    }

    /// Writes Aᵀ = (F − K Z)ᵀ, and the row's own information Zᵀ diag(s)⁻¹ Z.
    #[inline(always)]
    pub fn close_loop<const N: usize>(
        &self,
        (transition, gain): (&Tile<H, N>, &[Column<H>]),
        n: usize,
        [closed_loop, information]: [&mut Tile<H, N>; 2],
    ) {
        let m = gain.len();
        closed_loop.set_outer_sum(Some(transition), &self.negated[..m], gain, n, Part::Whole);
        information.set_outer_sum(None, &self.weighted[..m], &self.plain[..m], n, Part::Symmetric);
    }

    /// Zᵀ diag(s)⁻¹ e
    #[inline(always)]
    pub fn adjoint(&self, residuals: &[f64]) -> Column<H> {
        (1..residuals.len())
            .fold(self.weighted[0] * residuals[0], |sum, j| sum + self.weighted[j] * residuals[j])
    }
}

/// Whether Pˢ = P − P Λ P has magnified rounding by at most `limit`, given the diagonals of P, Λ and Pˢ.
/// `loss` is the largest Σ Pₖₖ Λₖₖ so far, which bounds the rounding in Λ relative to P⁻¹.
#[inline(always)]
pub(super) fn is_accurate<const H: usize, const N: usize>(
    [filtered, information, smoothed]: [Column<H>; 3],
    loss: &mut f64,
    limit: f64,
) -> bool {
    let magnified = filtered.dot::<N>(&information).0[0];
    *loss = if magnified > *loss { magnified } else { *loss };
    magnified.is_finite() & (filtered * *loss).is_at_most(&(smoothed * limit))
}
