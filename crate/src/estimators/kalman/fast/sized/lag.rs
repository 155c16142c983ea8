//! The arithmetic of `plain_lag`.
//!
//! A link is the matrix [Aᵀ | Λ | λ] of a run of rows. If λ' and Λ' are what all later rows say, then with that
//! run they say λ + Aᵀ λ' and Λ + Aᵀ Λ' A.

use super::backward::{Reversed, Seen, is_accurate};
use super::{ANY, sensors};
use crate::estimators::kalman::fast::tape::Entry;
use crate::gaussian::Belief;
use crate::linalg::{Column, Packed, Part, Tile};

/// The largest factor by which smoothing may magnify rounding.
const LARGEST_LOSS: f64 = 1e4;

/// A mean and its covariance.
type Moments<'a> = [&'a Packed; 2];

/// Each takes the number of states, and whether the matrices that it would write are there already.
#[derive(Clone, Copy)]
pub(crate) struct LagKernels {
    /// Writes the link of the row that the filter has just finished.
    pub link: fn(usize, bool, &Reversed, &Belief, &mut Packed),
    /// Writes the link of an earlier run and a later one together.
    pub join: fn(usize, bool, &Packed, &Packed, &mut Packed),
    /// Smooths a row by the link of the rows after it, and says whether the result is accurate.
    pub smooth: fn(usize, bool, Moments, &Packed, &mut f64, [&mut Packed; 2]) -> bool,
}

impl LagKernels {
    pub(super) const fn new<const H: usize, const N: usize>() -> Self {
        Self { link: link::<H, N>, join: join::<H, N>, smooth: smooth::<H, N> }
    }
}

#[inline(always)]
fn parts<const H: usize, const N: usize>(link: &Packed) -> ([&Tile<H, N>; 2], &Column<H>) {
    let (squares, column) = link.pairs().split_at(2 * H * N);
    let squares = Tile::several(squares, 2);
    ([&squares[0], &squares[1]], &Column::several(column, 1)[0])
}

#[inline(always)]
fn parts_mut<const H: usize, const N: usize>(link: &mut Packed) -> ([&mut Tile<H, N>; 2], &mut Column<H>) {
    if link.columns() == 0 {
        link.reshape(2 * H, 2 * N + 1);
    }
    let (squares, column) = link.pairs_mut().split_at_mut(2 * H * N);
    let (first, second) = Tile::several_mut(squares, 2).split_at_mut(1);
    ([&mut first[0], &mut second[0]], &mut Column::several_mut(column, 1)[0])
}

fn link<const H: usize, const N: usize>(
    n: usize,
    is_steady: bool,
    reversed: &Reversed,
    belief: &Belief,
    out: &mut Packed,
) {
    let (n, m) = (Tile::<H, N>::size(n), sensors::<ANY>(belief.gains.gain.columns()));
    let ((transition, observation), entry) = (reversed.tiles::<H, N>(m), Entry::of(&belief.gains));
    let ((squares, adjoint), mut seen) = (parts_mut::<H, N>(out), Seen::ZERO);
    seen.load::<N>(observation, entry);
    *adjoint = seen.adjoint(&belief.residual.values()[..m]);
    if !is_steady {
        seen.close_loop((transition, Column::several(entry.gain, m)), n, squares);
    }
}

fn join<const H: usize, const N: usize>(
    n: usize,
    is_steady: bool,
    earlier: &Packed,
    later: &Packed,
    out: &mut Packed,
) {
    let n = Tile::<H, N>::size(n);
    let (([map, information], adjoint), ([later_map, later_information], later_adjoint)) =
        (parts::<H, N>(earlier), parts::<H, N>(later));
    let ([joint_map, joint_information], joint_adjoint) = parts_mut::<H, N>(out);
    *joint_adjoint = *adjoint + map.times(later_adjoint, n);
    if !is_steady {
        let mut room = Tile::ZERO;
        joint_information.set_congruence(information, map, later_information, &mut room, n);
        room.set_transposed(later_map);
        joint_map.set_product(None, map, &room, n, Part::Whole);
    }
}

fn smooth<const H: usize, const N: usize>(
    n: usize,
    is_steady: bool,
    [mean, covariance]: Moments,
    chain: &Packed,
    loss: &mut f64,
    [smoothed_mean, smoothed]: [&mut Packed; 2],
) -> bool {
    let (n, filtered) = (Tile::<H, N>::size(n), Tile::<H, N>::of(covariance));
    let ([_, information], adjoint) = parts::<H, N>(chain);
    // x̂ˢ = x̂ + P λ and Pˢ = P − P Λ P
    *Column::of_mut(smoothed_mean) = *Column::of(mean) + filtered.times(adjoint, n);
    if is_steady {
        return true;
    }
    let (mut product, smoothed) = (Tile::ZERO, Tile::of_mut(smoothed));
    product.set_product(None, filtered, information, n, Part::Whole);
    product.negate();
    smoothed.set_product(Some(filtered), &product, filtered, n, Part::Symmetric);
    is_accurate::<H, N>([filtered, information, smoothed].map(Tile::diagonal), loss, LARGEST_LOSS)
}
