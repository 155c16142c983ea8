//! The rows of the whole-record pass. As in `filter`, all else stays out of the loop: `pass` does the rest.

use super::backward::{Seen, is_accurate};
use super::pass::Pass;
use super::{MOST_SENSORS, sensors};
use crate::estimators::kalman::estimator::BLOCK;
use crate::estimators::kalman::fast::adjoint::LARGEST_LOSS;
use crate::estimators::kalman::fast::tape::{Layout, Stretch};
use crate::linalg::{Column, Pair, Part, Tile, even};

pub(super) type Kernel = fn(&mut Pass, Stretch, usize) -> usize;

/// Smooths a stretch backwards from the slot before `end`, and gives the number of rows done. It stops before one that
/// would be inaccurate. `IS_SETTLED` says that Λ has converged under the stretch's frozen gains.
#[inline(never)]
pub(super) fn run<const H: usize, const N: usize, const M: usize, const IS_SETTLED: bool>(
    pass: &mut Pass,
    Stretch { mut entries, rows, is_shared }: Stretch,
    end: usize,
) -> usize {
    let (n, m) = (Tile::<H, N>::size(pass.states), sensors::<M>(pass.channels));
    let (layout, block) = (Layout::new(2 * H, N, m), &mut pass.block[..m + 4 * H]);
    let (transition, observation) = pass.reversed.tiles::<H, N>(m);
    let (mut adjoint, mut variance, mut loss) = (*Column::of(&pass.adjoint), Column::<H>::ZERO, pass.loss);
    // A small model's squares. A larger one's stay where they are kept.
    let (is_small, mut copies) = (Tile::<H, N>::IS_SMALL, [Tile::<H, N>::ZERO; 4]);
    let kept = pass.squares.each_mut().map(Tile::of_mut);
    if is_small {
        copies[0] = *kept[0];
    }
    let [information, closed_loop, own_information, product] =
        if is_small { copies.each_mut() } else { kept };
    let (mut seen, mut residuals) = (Seen::ZERO, [0.0; MOST_SENSORS]);

    let (first, end, step) = (end - rows, end.min(BLOCK), if is_shared { 0 } else { layout.size() });
    let mut slot = end;
    while slot > first {
        let entry = layout.last_entry(entries);
        let filtered = &Tile::<H, N>::several(entry.covariance, 1)[0];
        if !IS_SETTLED || slot == end {
            // The diagonal of Pˢ = P − P Λ P
            product.set_product(None, filtered, information, n, Part::Whole);
            variance = filtered.diagonal() - product.row_products(filtered, n);
            if !is_accurate::<H, N>(
                [filtered.diagonal(), information.diagonal(), variance],
                &mut loss,
                LARGEST_LOSS,
            ) {
                break;
            }
            seen.load::<N>(observation, entry);
            seen.close_loop((transition, Column::several(entry.gain, m)), n, [closed_loop, own_information]);
        }
        slot -= 1;
        // x̂ˢ = x̂ + P λ
        let shift = filtered.times(&adjoint, n);
        (0..N).for_each(|i| {
            (block[m + i][slot], block[m + 2 * H + i][slot]) = (shift.at(i, 0), variance.at(i, 0))
        });
        // λ ← Aᵀ λ + Zᵀ diag(s)⁻¹ e
        let coupling = Pair::values(entry.coupling);
        each_sensor!(is_small, m, |j| {
            let known = if block[j][slot].is_nan() { 0.0 } else { block[j][slot] };
            residuals[j] = (0..j).fold(known, |rest, i| rest - coupling[i * even(m) + j] * residuals[i]);
        });
        adjoint = closed_loop.times(&adjoint, n) + seen.adjoint(&residuals[..m]);
        if !IS_SETTLED {
            // Λ ← Aᵀ Λ A + Zᵀ diag(s)⁻¹ Z
            product.set_product(None, closed_loop, information, n, Part::Whole);
            information.set_product(Some(own_information), product, closed_loop, n, Part::Symmetric);
            entries = &entries[..entries.len() - step];
        }
    }
    if is_small {
        *Tile::of_mut(&mut pass.squares[0]) = copies[0];
    }
    (*Column::of_mut(&mut pass.adjoint), pass.loss) = (adjoint, loss);
    end - slot
}
