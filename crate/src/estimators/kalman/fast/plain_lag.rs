//! The fixed-lag smoother in the plain form: the λ and Λ of `adjoint`, chained over a window of rows.
//!
//! It serves while every row of the window is well conditioned. It keeps those rows' matrices, so that when one is
//! not, the square root can go through the window again and take over.

use super::sized::{LagKernels, Reversed};
use crate::estimators::kalman::filter::{KalmanFilter, Renewed};
use crate::estimators::kalman::system::System;
use crate::gaussian::{FilteredRow, Join, Lagged, Measured, Motion, Sensor, Window};
use crate::linalg::{Cholesky, Packed};

/// The most entries of covariances in a window. The estimator's stated memory is that of the square root alone, so
/// what this adds must be slight.
const MOST_ENTRIES: usize = 1 << 18;

#[derive(Clone, Default)]
struct Row {
    mean: Packed,
    covariance: Packed,
    /// NaN where a channel was not used.
    innovation: Packed,
    /// F, G Q Gᵀ, H and R.
    matrices: [Packed; 4],
}

persist!(Row: mean, covariance, innovation, matrices);

struct Joiner {
    kernels: LagKernels,
    states: usize,
}

impl Join for Joiner {
    type Link = Packed;

    fn join(&mut self, earlier: &Packed, later: &Packed, keeps_maps: bool, out: &mut Packed) {
        (self.kernels.join)(self.states, keeps_maps, earlier, later, out);
    }

    fn copy(link: &Packed, _: bool, out: &mut Packed) {
        out.copy_from(link);
    }
}

pub(crate) struct PlainLag {
    lag: usize,
    window: Window<Joiner>,
    /// A ring of the latest `lag + 1` rows, and the number of rows taken.
    rows: Vec<Row>,
    taken: usize,
    /// The number of latest rows that have the same matrices.
    alike: usize,
    /// The smoothed row, and the loss of digits so far.
    pub mean: Packed,
    pub covariance: Packed,
    loss: f64,
    /// Of the last row's matrices, once it is known.
    reversed: Option<Reversed>,
    kernels: LagKernels,
    states: usize,
}

persist!(PlainLag: window, rows, taken, alike, covariance, loss);

impl PlainLag {
    /// `None` if there are no kernels for this size, or the window is too large.
    pub fn new(lag: usize, system: &System) -> Option<Self> {
        let (kernels, states, n) = (system.kernels()?.lag, system.true_states, system.states);
        (lag * n.max(system.channels).pow(2) <= MOST_ENTRIES).then(|| Self {
            lag,
            window: Window::new(lag, Joiner { kernels, states }),
            rows: Vec::new(),
            taken: 0,
            alike: 0,
            mean: Packed::zeros(n, 1),
            covariance: Packed::zeros(n, n),
            loss: 1.0,
            reversed: None,
            kernels,
            states,
        })
    }

    /// Whether the window is full.
    pub fn is_ready(&self) -> bool {
        self.taken > self.lag
    }

    /// Takes the row that the filter has just finished. Once the window is full it smooths the oldest row, and
    /// gives false if the result is inaccurate.
    pub fn take(&mut self, filter: &KalmanFilter, renewed: Renewed) -> bool {
        let (belief, system, newest) = (&filter.recursion.belief, &filter.system, self.taken);
        let has_new_matrices = renewed.dynamics || renewed.sensors;
        (self.taken, self.alike) = (newest + 1, if has_new_matrices { 1 } else { self.alike + 1 });
        if newest <= self.lag {
            self.rows.push(Row::default());
        }
        let row = &mut self.rows[newest % (self.lag + 1)];
        row.mean.copy_from(&belief.mean);
        row.covariance.copy_from(&belief.gains.covariance);
        row.innovation.copy_from(&filter.innovation);
        if self.alike <= self.lag + 1 {
            let matrices =
                [&system.now.transition, &system.now.process, &system.now.observation, &system.now.sensor];
            row.matrices.iter_mut().zip(matrices).for_each(|(kept, matrix)| kept.copy_from(matrix));
        }
        if newest == 0 {
            return true;
        }

        let reversed = self.reversed.get_or_insert_with(|| Reversed::new(system));
        if has_new_matrices {
            reversed.load(system);
        }
        self.window.push(renewed.gains, |link, is_steady| {
            (self.kernels.link)(self.states, is_steady, reversed, belief, link)
        });
        let Some(oldest) = newest.checked_sub(self.lag) else { return true };
        let oldest = &self.rows[oldest % (self.lag + 1)];
        let (filtered, smoothed) =
            ([&oldest.mean, &oldest.covariance], [&mut self.mean, &mut self.covariance]);
        let (chain, is_steady) = (self.window.chain(), self.window.is_steady());
        (self.kernels.smooth)(self.states, is_steady, filtered, chain, &mut self.loss, smoothed)
    }

    /// The mean and covariance of each row that is still waiting at the end, unless one of them is inaccurate.
    pub fn last_rows(&mut self) -> Option<Vec<[Packed; 2]>> {
        let mut found = Vec::new();
        let mut waiting = (self.taken - self.lag..self.taken).map(|row| &self.rows[row % (self.lag + 1)]);
        for (chain, Row { mean, covariance, .. }) in self.window.last_chains().zip(&mut waiting) {
            let mut smoothed = [mean.clone(), covariance.clone()];
            let (loss, out) = (&mut self.loss, smoothed.each_mut());
            (self.kernels.smooth)(self.states, false, [mean, covariance], chain, loss, out).then_some(())?;
            found.push(smoothed);
        }
        found.extend(waiting.map(|last| [last.mean.clone(), last.covariance.clone()]));
        Some(found)
    }

    /// Goes through a full window again on the square root, up to the filter's last row but for taking that one.
    /// The filter is left as if it had been on the square root all along.
    pub fn retrace(self, filter: &mut KalmanFilter) -> Lagged {
        let mut cholesky = Cholesky::default();
        let mut root = |covariance: &Packed| {
            let mut root = Packed::default();
            cholesky.root(covariance, &mut root);
            root
        };
        filter.recursion.stay_on_square_root();
        let belief = &mut filter.recursion.belief;
        let mut lagged = Lagged::new(self.lag as isize, &belief.mean, belief.spread());
        for (age, row) in
            (0..=self.lag).rev().map(|age| (age, &self.rows[(self.taken - 1 - age) % (self.lag + 1)]))
        {
            let ([transition, process, observation, noise], doubt) = (&row.matrices, &mut belief.doubt);
            let channels = row.innovation.values()[..filter.system.channels].iter().enumerate();
            let measured = channels.fold(0, |bits, (j, value)| bits | Measured::from(!value.is_nan()) << j);
            if age == self.lag {
                doubt.spread.root = root(&row.covariance);
                doubt.spread.root.set_columns(row.covariance.columns());
            } else if age > 0 {
                doubt.predict(Motion { transition, noise_root: &root(process) });
                doubt.correct(
                    Sensor { observation, noise_root: &root(noise), noise },
                    measured,
                    &mut belief.gains,
                );
            } else {
                // The last row may be ill conditioned, so it takes the model's own roots.
                doubt.predict(filter.system.motion());
                doubt.correct(filter.system.sensor(), measured, &mut belief.gains);
            }
            belief.gains.decorrelate(row.innovation.values(), &mut belief.residual);
            if age > 0 {
                let (spread, map) = (belief.spread(), &belief.doubt.backward);
                let offset = &belief.doubt.backward_gain.times(&belief.residual);
                lagged.take(FilteredRow {
                    mean: &row.mean,
                    spread,
                    is_new_spread: true,
                    map,
                    offset,
                    is_new_map: true,
                });
            }
        }
        lagged
    }
}
