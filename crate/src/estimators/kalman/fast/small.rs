//! The plain form and the filter's step for the smallest constant models, kept in registers.
//!
//! At these sizes a step through memory spends most of its time waiting on its own stores. The
//! arithmetic is that of `plain` and `filter`, bit for bit, and any other row is left to them.

use super::adjoint::Tape;
use super::plain::Band;
use super::recursion::is_steady;
use crate::Data;
use crate::estimators::kalman::estimator::BLOCK;
use crate::estimators::kalman::filter::KalmanFilter;
use crate::gaussian::{Gains, Measured};
use crate::linalg::Tile;
use std::array::from_fn;
use std::ops::Range;

pub(crate) struct SmallRun<'a> {
    pub filter: &'a mut KalmanFilter,
    pub tape: Option<&'a mut Tape>,
    pub block: &'a mut [[f64; BLOCK]],
}

/// [`Gains`] for `N = 2 H` states and `M ≤ 2` channels.
#[derive(Clone, Copy)]
struct SmallGains<const H: usize, const N: usize, const M: usize> {
    covariance: Tile<H, N>,
    innovation_covariance: Tile<1, M>,
    gain: Tile<H, M>,
    coupling: Tile<1, M>,
    weight: Tile<1, 1>,
}

impl<const H: usize, const N: usize, const M: usize> SmallGains<H, N, M> {
    #[inline(always)]
    fn load(gains: &Gains) -> Self {
        Self {
            covariance: Tile::load(&gains.covariance),
            innovation_covariance: Tile::load(&gains.innovation_covariance),
            gain: Tile::load(&gains.gain),
            coupling: Tile::load(&gains.coupling),
            weight: Tile::load(&gains.weight),
        }
    }

    #[inline(always)]
    fn store(&self, gains: &mut Gains) {
        self.covariance.store(&mut gains.covariance);
        self.innovation_covariance.store(&mut gains.innovation_covariance);
        self.gain.store(&mut gains.gain);
        self.coupling.store(&mut gains.coupling);
        self.weight.store(&mut gains.weight);
    }
}

impl SmallRun<'_> {
    /// Takes as many of `rows` as it can, into the block from `slot` on, and gives their number.
    pub fn advance(self, data: &Data, rows: Range<usize>, slot: usize) -> usize {
        match (self.filter.system.states, self.filter.system.channels) {
            (2, 1) => self.advance_sized::<1, 2, 1>(data, rows, slot),
            (4, 2) => self.advance_sized::<2, 4, 2>(data, rows, slot),
            _ => 0,
        }
    }

    #[inline(never)]
    fn advance_sized<const H: usize, const N: usize, const M: usize>(
        mut self,
        data: &Data,
        rows: Range<usize>,
        first_slot: usize,
    ) -> usize {
        let filter = self.filter;
        let block = &mut self.block[..2 * (N + M)];
        let channels: [&[f64]; M] = from_fn(|j| &data.y[j][rows.clone()]);
        let bands: [Band; N] = from_fn(|i| filter.recursion.plain.band(&filter.system, i));
        let (f, h) = (
            Tile::<H, N>::load(&filter.system.now.transition),
            Tile::<1, N>::load(&filter.system.now.observation),
        );
        let mut state = Tile::<H, 1>::load(&filter.recursion.belief.mean);
        let (mut schedule, mut likelihood) = (filter.recursion.schedule, filter.recursion.belief.likelihood);

        let mut done = 0;
        for slot in (first_slot..BLOCK).take(rows.len()) {
            let y = channels.map(|channel| channel[done]);
            let present = y.map(|value| !value.is_nan());
            let measured = Measured::from((0..M).map(|j| u8::from(present[j]) << j).sum::<u8>());
            let is_new = !schedule.keeps_gains(measured);
            if is_new {
                let (gains, in_band) = next_gains::<H, N, M>(filter, &bands, present);
                if schedule.plain_rows_left == 0 || !in_band {
                    break;
                }
                schedule.count_plain_row();
                let (recursion, is_due) = (&mut filter.recursion, schedule.count_row(measured));
                if is_due {
                    Tile::<H, N>::load(&recursion.belief.gains.covariance)
                        .store(&mut recursion.plain.previous);
                }
                gains.store(&mut recursion.belief.gains);
                schedule.is_frozen =
                    is_due && is_steady(&recursion.belief.gains.covariance, &recursion.plain.previous);
            }
            if filter.system.now.input.columns() > 0 {
                filter.read_input(data, rows.start + done);
            }
            let gains = SmallGains::<H, N, M>::load(&filter.recursion.belief.gains);

            let predicted = Tile::load(&filter.drive) + f.times::<1>(|k, _| state.at(k, 0));
            let expected = h.times::<1>(|k, _| predicted.at(k, 0));
            let mut residual = [0.0; M];
            for j in 0..M {
                // A gap is cleared by a mask, as a branch would be mispredicted. Its gain is zero.
                let value = f64::from_bits(y[j].to_bits() & u64::from(present[j]).wrapping_neg());
                residual[j] = (0..j)
                    .fold(value - expected.at(j, 0), |rest, i| rest - gains.coupling.at(j, i) * residual[i]);
                likelihood.add(residual[j], gains.weight.at(j, 0));
                block[2 * N + j][slot] = y[j] - expected.at(j, 0);
                block[2 * N + M + j][slot] = gains.innovation_covariance.at(j, j);
            }
            state = predicted + gains.gain.times::<1>(|j, _| residual[j]);
            for i in 0..N {
                (block[i][slot], block[N + i][slot]) = (state.at(i, 0), gains.covariance.at(i, i));
            }
            if let Some(tape) = &mut self.tape {
                tape.record::<N, M>(&filter.recursion.belief.gains, is_new);
            }
            done += 1;
        }

        state.store(&mut filter.recursion.belief.mean);
        (filter.recursion.schedule, filter.recursion.belief.likelihood) = (schedule, likelihood);
        filter.rows += done;
        done
    }
}

/// One row of the plain form, and whether it stayed within the bands.
#[inline(always)]
fn next_gains<const H: usize, const N: usize, const M: usize>(
    filter: &KalmanFilter,
    bands: &[Band; N],
    present: [bool; M],
) -> (SmallGains<H, N, M>, bool) {
    let system = &filter.system;
    let (f, h) = (Tile::<H, N>::load(&system.now.transition), Tile::<1, N>::load(&system.now.observation));
    let mut gains = SmallGains::<H, N, M>::load(&filter.recursion.belief.gains);

    // P⁻ = F P Fᵀ + G Q Gᵀ
    let moved = f.times::<N>(|k, j| gains.covariance.at(k, j));
    let predicted = (Tile::load(&system.now.process) + moved.times::<N>(|k, j| f.at(j, k))).symmetric();
    // S = H P⁻ Hᵀ + R
    let mut cross = predicted.times::<M>(|k, j| h.at(j, k));
    gains.innovation_covariance = Tile::load(&system.now.sensor) + h.times::<M>(|k, j| cross.at(k, j));

    let (mut remainder, mut weights) = (gains.innovation_covariance, [0.0; 2]);
    for j in 0..M {
        weights[j] = f64::from(present[j]) / remainder.at(j, j);
        gains.gain.set_column(j, cross.column(j) * weights[j]);
        gains.coupling.set_column(j, remainder.column(j) * weights[j]);
        for i in j + 1..M {
            let factor = gains.coupling.at(i, j);
            cross.set_column(i, cross.column(i) - cross.column(j) * factor);
            remainder.set_column(i, remainder.column(i) - remainder.column(j) * factor);
        }
    }
    gains.weight = Tile::from_fn(|j, _| weights[j]);

    // P = P⁻ − K diag(s) Kᵀ
    gains.covariance = (predicted - gains.gain.times::<N>(|j, i| cross.at(i, j))).symmetric();
    let in_band =
        (0..N).fold(true, |so_far, i| so_far & bands[i].holds(predicted.at(i, i), gains.covariance.at(i, i)));
    (gains, in_band)
}
