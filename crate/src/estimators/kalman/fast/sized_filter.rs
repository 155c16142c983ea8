//! The plain form and the filter's step for `N` states, which fill `H` pairs, and `M` sensors or any number.
//!
//! It is the algorithm of `plain`, with the sizes known to the compiler. The mean's arithmetic is that of
//! `KalmanFilter::step` bit for bit, so a row is the same whichever of the two takes it.

use super::plain::Band;
use super::recursion::{Recursion, is_steady};
use super::sizes::MOST_SENSORS;
use super::tape::Tape;
use crate::Series;
use crate::estimators::kalman::estimator::BLOCK;
use crate::estimators::kalman::system::System;
use crate::gaussian::{Gains, Measured};
use crate::linalg::{Column, Packed, Tile, even, fixed_or};
use std::array::from_fn;
use std::ops::Range;

pub(crate) type Kernel = fn(&mut Recursion, &System, Work) -> usize;

pub(crate) enum Work<'a> {
    /// The gains of one row with these channels.
    Gains(Measured),
    /// Whole rows, for as long as the matrices stay as they are.
    Rows(Rows<'a>),
}

pub(crate) struct Rows<'a> {
    pub y: &'a Series,
    pub inputs: &'a Series,
    pub rows: Range<usize>,
    /// Gets x̂, diag P, ν and diag S, from `first_slot` on.
    pub block: &'a mut [[f64; BLOCK]],
    pub first_slot: usize,
    pub tape: Option<&'a mut Tape>,
}

/// Gives the number of rows done. It stops before one that needs the square root.
#[inline(never)]
pub(super) fn run<const H: usize, const N: usize, const M: usize>(
    recursion: &mut Recursion,
    system: &System,
    work: Work,
) -> usize {
    let m = fixed_or(M, system.channels).min(MOST_SENSORS);
    let Recursion { belief, plain, .. } = recursion;
    let (now, gains) = (&system.now, &mut belief.gains);
    let model = Matrices::<H, N> {
        f: Tile::of(&now.transition),
        q: Tile::of(&now.process),
        h: Column::several(now.observation_transposed.pairs(), m),
        r: &now.sensor.values()[..even(m) * m],
        bands: from_fn(|i| plain.band(system, i)),
    };
    let (given, mut whole) = match work {
        Work::Gains(measured) => (measured as u32, None),
        Work::Rows(rows) => (0, Some(rows)),
    };
    let count = whole.as_ref().map_or(1, |work| work.rows.len().min(BLOCK - work.first_slot));
    let mut y: [&[f64]; MOST_SENSORS] = [&[]; MOST_SENSORS];
    if let Some(work) = &whole {
        (0..m).for_each(|j| y[j] = &work.y[j][work.rows.start..][..count]);
    }
    let (mut mean, mut schedule, mut likelihood) =
        (*Column::<H>::of(&belief.mean), recursion.schedule, belief.likelihood);

    let mut done = 0;
    while done < count {
        let measured = match whole {
            Some(_) => (0..m).fold(0, |bits, j| bits | u32::from(!y[j][done].is_nan()) << j),
            None => given,
        };
        let is_new = !schedule.keeps_gains(measured.into());
        if is_new {
            let (predicted, corrected) =
                (Tile::of_mut(&mut plain.predicted), Tile::of_mut(&mut plain.previous));
            let cross = Column::several_mut(&mut plain.cross, m);
            if schedule.plain_rows_left == 0
                || !model.find_gains(measured, gains, predicted, corrected, cross)
            {
                break;
            }
            gains.covariance.swap_entries(&mut plain.previous);
            schedule.count_plain_row();
            schedule.is_frozen =
                schedule.count_row(measured.into()) && is_steady(&gains.covariance, &plain.previous);
        }
        if let Some(work) = &mut whole {
            let (slot, block) = ((work.first_slot + done).min(BLOCK - 1), &mut work.block[..4 * H + 2 * m]);
            let (gain, weight) = (Column::<H>::several(gains.gain.pairs(), m), &gains.weight.values()[..m]);
            let (coupling, s) = (
                &gains.coupling.values()[..even(m) * m],
                &gains.innovation_covariance.values()[..even(m) * m],
            );

            // x̂⁻ = F x̂ + B u
            let mut predicted = model.f.times(|k| mean.at(k, 0));
            if !work.inputs.is_empty() {
                predicted = drive(&now.input, work.inputs, work.rows.start + done) + predicted;
            }
            // x̂ = x̂⁻ + K e, where the residuals e are the innovations ν = y − H x̂⁻ made independent
            let (mut residuals, mut step) = ([0.0; MOST_SENSORS], Column::ZERO);
            for j in 0..m {
                let h = &model.h[j];
                let expected = (1..N)
                    .fold(h.at(0, 0) * predicted.at(0, 0), |sum, k| sum + h.at(k, 0) * predicted.at(k, 0));
                // A gap is cleared by a mask, as a branch would be mispredicted. Its gain is zero.
                let value =
                    f64::from_bits(y[j][done].to_bits() & u64::from(measured >> j & 1).wrapping_neg());
                let residual =
                    (0..j).fold(value - expected, |rest, i| rest - coupling[i * even(m) + j] * residuals[i]);
                residuals[j] = residual;
                step = if j == 0 { gain[j] * residual } else { step + gain[j] * residual };
                likelihood.add(residual, weight[j]);
                (block[4 * H + j][slot], block[4 * H + m + j][slot]) =
                    (y[j][done] - expected, s[j * (even(m) + 1)]);
            }
            mean = predicted + step;
            let covariance = Tile::<H, N>::of(&gains.covariance);
            (0..N).for_each(|i| {
                (block[i][slot], block[2 * H + i][slot]) = (mean.at(i, 0), covariance.at(i, i))
            });
            if let Some(tape) = &mut work.tape {
                tape.record(gains, (2 * H, m), is_new);
            }
        }
        done += 1;
    }
    *Column::of_mut(&mut belief.mean) = mean;
    (recursion.schedule, belief.likelihood) = (schedule, likelihood);
    done
}

/// B u
#[inline(never)]
fn drive<const H: usize>(gain: &Packed, inputs: &Series, t: usize) -> Column<H> {
    let terms = Column::several(gain.pairs(), inputs.len()).iter().zip(inputs);
    terms.fold(Column::ZERO, |sum, (&column, input)| sum + column * input[t])
}

struct Matrices<'a, const H: usize, const N: usize> {
    f: &'a Tile<H, N>,
    q: &'a Tile<H, N>,
    /// The rows of H.
    h: &'a [Column<H>],
    r: &'a [f64],
    bands: [Band; N],
}

impl<const H: usize, const N: usize> Matrices<'_, H, N> {
    /// Writes P⁻, the new P and all other gains, and says whether the variances stayed within their bands.
    #[inline(always)]
    fn find_gains(
        &self,
        measured: u32,
        gains: &mut Gains,
        predicted: &mut Tile<H, N>,
        corrected: &mut Tile<H, N>,
        cross: &mut [Column<H>],
    ) -> bool {
        let (m, stride, before) = (self.h.len(), even(self.h.len()), Tile::<H, N>::of(&gains.covariance));
        let (gain, weight) = (Column::several_mut(&mut gains.gain, m), &mut gains.weight.values_mut()[..m]);
        let coupling = &mut gains.coupling.values_mut()[..stride * m];
        let s = &mut gains.innovation_covariance.values_mut()[..stride * m];

        // P⁻ = F P Fᵀ + G Q Gᵀ
        corrected.set_product(self.f, |k, j| before.at(k, j));
        predicted.set_upper(self.q, corrected, self.f);
        predicted.mirror();

        for j in 0..m {
            // Column j of P⁻ Hᵀ, and row j of S = H P⁻ Hᵀ + R, less what the channels before j explain.
            let whole = predicted.times(|k| self.h[j].at(k, 0));
            let (mut own, mut rests) = (whole, [0.0; MOST_SENSORS]);
            let variance = self.r[j * stride + j] + self.h[j].dot::<N>(&whole);
            let mut own_variance = variance;
            for i in 0..j {
                let shared = self.r[i * stride + j] + self.h[i].dot::<N>(&whole);
                rests[i] = (0..i).fold(shared, |rest, k| rest - coupling[k * stride + i] * rests[k]);
                let share = rests[i] * weight[i];
                (s[i * stride + j], coupling[i * stride + j]) = (shared, share);
                own_variance -= share * rests[i];
                own = own - cross[i] * share;
            }
            // K = P⁻ Hᵀ S⁻¹, with the weight 0 for a channel that was not measured.
            let inverse =
                f64::from_bits((1.0 / own_variance).to_bits() & u64::from(measured >> j & 1).wrapping_neg());
            (s[j * stride + j], weight[j], cross[j], gain[j]) = (variance, inverse, own, own * inverse);
            // P = P⁻ − K H P⁻
            if j == 0 {
                corrected.subtract_upper(Some(predicted), &gain[j], &own);
            } else {
                corrected.subtract_upper(None, &gain[j], &own);
            }
        }
        corrected.mirror();
        (0..N).fold(true, |so_far, i| so_far & self.bands[i].holds(predicted.at(i, i), corrected.at(i, i)))
    }
}
