//! The filter's rows in the plain form.
//!
//! It is the algorithm of `plain`, with the sizes known to the compiler. The mean's arithmetic is that of
//! `KalmanFilter::step` bit for bit, so a row is the same whichever of the two takes it.
//!
//! A small model's row is some hundred instructions, so all else stays out of these loops: they make no call, and keep
//! their values in local variables. `rows` does the rest.

use super::gains::{Found, Sensors};
use super::{MOST_SENSORS, sensors};
use crate::estimators::kalman::estimator::BLOCK;
use crate::estimators::kalman::fast::recursion::{CONVERGENCE_PERIOD, Recursion};
use crate::estimators::kalman::fast::tape::Layout;
use crate::estimators::kalman::system::System;
use crate::gaussian::Likelihood;
use crate::linalg::{Column, Pair, Part, Tile};
use std::ops::Range;

pub(super) type Kernel = fn(&mut Recursion, &System, Run) -> usize;

/// Rows that all have the matrices that are loaded.
pub(super) struct Run<'a> {
    /// Has B u in the place of x̂ if there are inputs, y in that of ν, and the bits of the measured channels
    /// in that of S. It gets x̂, diag P, ν and diag S.
    pub block: &'a mut [[f64; BLOCK]],
    pub slots: Range<usize>,
    /// With no block, only the gains of one row are found, for these channels.
    pub measured: u32,
    /// Has room for the rows' entries, if a smoother wants them.
    pub tape: Option<&'a mut Vec<Pair>>,
    /// Gets the products of weights that [`Likelihood::add_later`] sets aside.
    pub products: &'a mut Vec<[f64; 2]>,
}

/// Takes rows with gains of their own, and gives their number. It stops before a row that needs the square root,
/// and after one that is due for a test of convergence, for which it leaves P of the row before.
#[inline(never)]
pub(super) fn with_new_gains<const H: usize, const N: usize, const M: usize>(
    Recursion { belief, plain, schedule, .. }: &mut Recursion,
    system: &System,
    Run { block, slots, measured: given, mut tape, products }: Run,
) -> usize {
    let (is_small, now, gains) = (Tile::<H, N>::IS_SMALL, &system.now, &mut belief.gains);
    let (n, m) = (Tile::<H, N>::size(system.true_states), sensors::<M>(system.channels));
    let (f, q) = (Tile::<H, N>::of(&now.transition), Tile::<H, N>::of(&now.process));
    let copies = if is_small { [*f, *q] } else { [Tile::ZERO; 2] };
    let [f, q] = if is_small { copies.each_ref() } else { [f, q] };
    let (sensors, sparse) =
        (Sensors::<H>::of(now, m), system.sparse_transition.as_ref().filter(|_| !is_small));
    let (floor, ceiling) = plain.bands::<H>(system);
    let (mut block, has_inputs) = (block.get_mut(..4 * H + 2 * m), now.input.columns() > 0);

    // A small model's P, F P and P⁻. A larger one's stay where they are kept.
    let mut squares =
        [if is_small { *Tile::of(&gains.covariance) } else { Tile::ZERO }, Tile::ZERO, Tile::ZERO];
    let (mut mean, mut likelihood, mut found) = (*Column::of(&belief.mean), belief.likelihood, Found::ZERO);
    let (mut last_measured, mut unchanged_rows) = (schedule.measured as u32, schedule.unchanged_rows);
    let (mut slot, end) = (slots.start, slots.end.min(BLOCK));
    while slot < end {
        if let Some(f) = sparse {
            f.congruence(&now.process, &gains.covariance, &mut plain.scratch, &mut plain.predicted);
        }
        let [covariance, product, predicted] = match is_small {
            true => squares.each_mut(),
            false => [&mut gains.covariance, &mut plain.scratch, &mut plain.predicted].map(Tile::of_mut),
        };
        if sparse.is_none() {
            // P⁻ = F P Fᵀ + G Q Gᵀ
            predicted.set_congruence(q, f, covariance, product, n);
        }
        let measured = block.as_ref().map_or(given, |block| block[4 * H + m][slot].to_bits() as u32);
        let variances = found.find(&sensors, predicted, (n, m), measured);
        if !(predicted.diagonal().is_at_most(&ceiling) & floor.is_at_most(&variances)) {
            break;
        }
        unchanged_rows = if measured == last_measured { unchanged_rows + 1 } else { 1 };
        last_measured = measured;
        let is_due = unchanged_rows.is_multiple_of(CONVERGENCE_PERIOD);
        if is_due {
            *Tile::of_mut(&mut plain.previous) = *covariance;
        }
        // P = P⁻ − K H P⁻
        covariance.set_outer_sum(Some(predicted), &found.losses[..m], &found.cross[..m], n, Part::Symmetric);

        let Some(block) = &mut block else {
            if is_small {
                *Tile::of_mut(&mut plain.predicted) = squares[2];
            }
            found.store(gains, m);
            slot += 1;
            break;
        };
        let row = Row { f, h: &sensors.h, found: &found, sizes: (n, m), has_inputs };
        mean = row.take((mean, variances), measured, block, slot, &mut likelihood, products);
        if let Some(tape) = &mut tape {
            found.write_entry(covariance, m, Pair::append_zeros(tape, Layout::new(2 * H, N, m).size()));
        }
        slot += 1;
        if is_due || slot == end {
            found.store(gains, m);
            break;
        }
    }
    if is_small {
        *Tile::of_mut(&mut gains.covariance) = squares[0];
    }
    (*Column::of_mut(&mut belief.mean), belief.likelihood) = (mean, likelihood);
    if slot > slots.start {
        (schedule.measured, schedule.unchanged_rows) = (last_measured.into(), unchanged_rows);
    }
    slot - slots.start
}

/// Takes rows with the gains as they stand, for as long as the same channels are measured. Gives their number.
#[inline(never)]
pub(super) fn with_frozen_gains<const H: usize, const N: usize, const M: usize>(
    Recursion { belief, schedule, .. }: &mut Recursion,
    system: &System,
    Run { block, slots, products, .. }: Run,
) -> usize {
    let (n, m) = (Tile::<H, N>::size(system.true_states), sensors::<M>(system.channels));
    let (f, sensors) = (Tile::<H, N>::of(&system.now.transition), Sensors::<H>::of(&system.now, m));
    let (found, variances) =
        (Found::load(&belief.gains, m), Tile::<H, N>::of(&belief.gains.covariance).diagonal());
    let row =
        Row { f, h: &sensors.h, found: &found, sizes: (n, m), has_inputs: system.now.input.columns() > 0 };
    let (mut mean, mut likelihood, block) =
        (*Column::of(&belief.mean), belief.likelihood, &mut block[..4 * H + 2 * m]);
    let (mut slot, end, measured) = (slots.start, slots.end.min(BLOCK), schedule.measured as u32);
    while slot < end && block[4 * H + m][slot].to_bits() as u32 == measured {
        mean = row.take((mean, variances), measured, block, slot, &mut likelihood, products);
        slot += 1;
    }
    (*Column::of_mut(&mut belief.mean), belief.likelihood) = (mean, likelihood);
    slot - slots.start
}

/// What the mean's half of a row needs.
struct Row<'a, const H: usize, const N: usize> {
    f: &'a Tile<H, N>,
    h: &'a [Column<H>; MOST_SENSORS],
    found: &'a Found<H>,
    sizes: (usize, usize),
    has_inputs: bool,
}

impl<const H: usize, const N: usize> Row<'_, H, N> {
    /// Fills in a slot of the block, and gives its x̂.
    #[inline(always)]
    fn take(
        &self,
        (mean, variances): (Column<H>, Column<H>),
        measured: u32,
        block: &mut [[f64; BLOCK]],
        slot: usize,
        likelihood: &mut Likelihood,
        products: &mut Vec<[f64; 2]>,
    ) -> Column<H> {
        let ((n, m), found) = (self.sizes, self.found);
        // x̂⁻ = F x̂ + B u
        let mut ahead = self.f.times(&mean, n);
        if self.has_inputs {
            ahead = Column::from_entries(N, |i| block[i][slot]) + ahead;
        }
        // x̂ = x̂⁻ + K e, where the residuals e are the innovations ν = y − H x̂⁻ made independent
        let mut residuals = [0.0; MOST_SENSORS];
        each_sensor!(Tile::<H, N>::IS_SMALL, m, |j| {
            let (y, terms) = (block[4 * H + j][slot], self.h[j] * ahead);
            let innovation = y - (1..n).fold(terms.at(0, 0), |sum, k| sum + terms.at(k, 0));
            (block[4 * H + j][slot], block[4 * H + m + j][slot]) = (innovation, found.s[j][j]);
            if measured >> j & 1 == 1 {
                residuals[j] = (0..j).fold(innovation, |rest, i| rest - found.coupling[i][j] * residuals[i]);
                likelihood.add_later(residuals[j], found.weights[j].0[0], products);
            }
        });
        let step = (1..m).fold(found.gain[0] * residuals[0], |sum, j| sum + found.gain[j] * residuals[j]);
        let mean = ahead + step;
        (0..N).for_each(|i| (block[i][slot], block[2 * H + i][slot]) = (mean.at(i, 0), variances.at(i, 0)));
        mean
    }
}
