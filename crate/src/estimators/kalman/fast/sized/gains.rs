//! A row's gains, from its P⁻ and one sensor at a time.
//!
//! Each row's P waits for the last one's, so a small model's speed depends on the length of that chain. A scalar on
//! it therefore fills both halves of a pair, ready to multiply a column.

use super::MOST_SENSORS;
use crate::estimators::kalman::system::Matrices;
use crate::gaussian::Gains;
use crate::linalg::{Column, Pair, Tile, even};

/// A number for each two sensors, column by column. Only the lower triangle counts.
type Triangle = [[f64; MOST_SENSORS]; MOST_SENSORS];

/// For each set of measured channels, 1 for those that are in it. Looking it up is quicker than converting a bit.
static PRESENCE: [[f64; MOST_SENSORS]; 1 << MOST_SENSORS] = {
    let (mut table, mut index) = ([[0.0; MOST_SENSORS]; 1 << MOST_SENSORS], 0);
    while index < MOST_SENSORS << MOST_SENSORS {
        let (measured, channel) = (index / MOST_SENSORS, index % MOST_SENSORS);
        table[measured][channel] = (measured >> channel & 1) as f64;
        index += 1;
    }
    table
};

/// The rows of H, and R.
pub(super) struct Sensors<const H: usize> {
    pub h: [Column<H>; MOST_SENSORS],
    r: Triangle,
}

impl<const H: usize> Sensors<H> {
    #[inline(always)]
    pub fn of(now: &Matrices, m: usize) -> Self {
        let mut sensors = Self { h: [Column::ZERO; MOST_SENSORS], r: Triangle::default() };
        let (h, r) =
            (Column::several(now.observation_transposed.pairs(), m), &now.sensor.values()[..even(m) * m]);
        for j in 0..m {
            sensors.h[j] = h[j];
            (0..j + 1).for_each(|i| sensors.r[i][j] = r[i * even(m) + j]);
        }
        sensors
    }
}

/// What [`Gains`] holds beside P, in a form that can stay in registers.
pub(super) struct Found<const H: usize> {
    pub s: Triangle,
    pub gain: [Column<H>; MOST_SENSORS],
    pub coupling: Triangle,
    pub weights: [Pair; MOST_SENSORS],
    /// The columns of P⁻ Hᵀ, less what the channels before explain, and those of −K.
    pub cross: [Column<H>; MOST_SENSORS],
    pub losses: [Column<H>; MOST_SENSORS],
    /// The present channel's row of S, less what the channels before each entry explain.
    rests: [Pair; MOST_SENSORS],
}

impl<const H: usize> Found<H> {
    pub const ZERO: Self = Self {
        s: [[0.0; MOST_SENSORS]; MOST_SENSORS],
        gain: [Column::ZERO; MOST_SENSORS],
        coupling: [[0.0; MOST_SENSORS]; MOST_SENSORS],
        weights: [Pair([0.0; 2]); MOST_SENSORS],
        cross: [Column::ZERO; MOST_SENSORS],
        losses: [Column::ZERO; MOST_SENSORS],
        rests: [Pair([0.0; 2]); MOST_SENSORS],
    };

    /// Finds them for `n` states and `m` sensors, and gives the diagonal that P will have.
    #[inline(always)]
    pub fn find<const N: usize>(
        &mut self,
        Sensors { h, r }: &Sensors<H>,
        predicted: &Tile<H, N>,
        (n, m): (usize, usize),
        measured: u32,
    ) -> Column<H> {
        let Self { s, gain, coupling, weights, cross, losses, rests } = self;
        each_sensor!(Tile::<H, N>::IS_SMALL, m, |j| {
            // Column j of P⁻ Hᵀ, and row j of S = H P⁻ Hᵀ + R.
            let whole = predicted.times(&h[j], n);
            // With one state the factors commute, so only one product has to wait for P⁻.
            let (scale, vector) = if N == 1 { (h[j].at(0, 0), &predicted.diagonal()) } else { (1.0, &whole) };
            let variance = Pair::splat(r[j][j]) + (h[j] * scale).dot::<N>(vector);
            let mut own_variance = variance;
            for i in 0..j {
                let shared = Pair::splat(r[i][j]) + (h[i] * scale).dot::<N>(vector);
                rests[i] = (0..i).fold(shared, |rest, k| rest - Pair::splat(coupling[k][i]) * rests[k]);
                let share = rests[i] * weights[i];
                (s[i][j], coupling[i][j]) = (shared.0[0], share.0[0]);
                own_variance = own_variance - share * rests[i];
            }
            let own = (0..j).fold(whole, |rest, i| rest - cross[i] * coupling[i][j]);
            // K = P⁻ Hᵀ S⁻¹, with the weight 0 for a channel that was not measured.
            weights[j] = Pair::splat(PRESENCE[measured as usize % PRESENCE.len()][j]) / own_variance;
            (s[j][j], gain[j], cross[j]) = (variance.0[0], own * weights[j], own);
            losses[j] = -gain[j];
        });
        (0..m).fold(predicted.diagonal(), |rest, j| rest + losses[j] * cross[j])
    }

    /// Takes what the mean needs.
    #[inline(always)]
    pub fn load(gains: &Gains, m: usize) -> Self {
        let mut found = Self::ZERO;
        let [s, coupling] =
            [&gains.innovation_covariance, &gains.coupling].map(|it| &it.values()[..even(m) * m]);
        let (gain, weight) = (Column::several(gains.gain.pairs(), m), &gains.weight.values()[..m]);
        for j in 0..m {
            (found.s[j][j], found.gain[j], found.weights[j]) =
                (s[j * even(m) + j], gain[j], Pair::splat(weight[j]));
            (0..j).for_each(|i| found.coupling[i][j] = coupling[i * even(m) + j]);
        }
        found
    }

    #[inline(always)]
    pub fn store(&self, gains: &mut Gains, m: usize) {
        let s = &mut gains.innovation_covariance.values_mut()[..even(m) * m];
        (0..m).for_each(|j| (0..j + 1).for_each(|i| s[i * even(m) + j] = self.s[i][j]));
        self.write([&mut gains.gain, &mut gains.coupling, &mut gains.weight].map(|part| part.pairs_mut()), m);
    }

    /// Writes an entry of the tape.
    #[inline(always)]
    pub fn write_entry<const N: usize>(&self, covariance: &Tile<H, N>, m: usize, room: &mut [Pair]) {
        let (square, rest) = room.split_at_mut(H * N);
        let (gain, rest) = rest.split_at_mut(H * m);
        let (coupling, weight) = rest.split_at_mut(m.div_ceil(2) * (m - 1));
        Tile::several_mut(square, 1)[0] = *covariance;
        self.write([gain, coupling, weight], m);
    }

    #[inline(always)]
    fn write(&self, [gain, coupling, weight]: [&mut [Pair]; 3], m: usize) {
        let (gain, weight) = (Column::several_mut(gain, m), &mut Pair::values_mut(weight)[..m]);
        let coupling = &mut Pair::values_mut(coupling)[..even(m) * (m - 1)];
        for j in 0..m {
            (gain[j], weight[j]) = (self.gain[j], self.weights[j].0[0]);
            (0..j).for_each(|i| coupling[i * even(m) + j] = self.coupling[i][j]);
        }
    }
}
