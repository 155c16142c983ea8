//! The first rows, for as long as the start is too vague for the plain form.
//!
//! The start is written x = x₀ + A δ, with δ unknown. The filter runs as if δ were zero, and carries the columns
//! of A along with its mean. Least squares on their innovations gives δ (de Jong, "The diffuse Kalman filter").
//! Once δ is known well, its estimate and its doubt join the filter's own.

use super::gains::{Gains, MOST_CANCELLED, Sensor};
use super::linear::{COVARIANCE, INPUT, Linear, MEAN, Matrices};
use super::products::{add_multiple, column_mut, combine};
use super::record::Record;
use super::sizes::Many;
use crate::Matrix;
use crate::gaussian::Likelihood;
use crate::linalg::{self, Packed, Pair};

/// With less than this share of its own, a column of the least squares counts as a sum of the others.
const DEPENDENT: f64 = 1e-13;
/// δ is known well when its doubt is at most this many times the variance of an innovation.
const KNOWN: f64 = 300.0;

/// How the opening is run. Neighbouring points must agree in it, for their results to compare.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// Whether a finite P0 goes into δ too, and δ must be known better.
    pub is_careful: bool,
    /// The rows that it takes, if that has been decided.
    pub rows: Option<usize>,
}

/// A model whose mean and covariance are those after the opening.
pub(super) struct Opened {
    pub matrices: Matrices,
    pub rows: usize,
    pub log_likelihood: f64,
    /// That of each sensor, whose rounding the covariance still carries.
    pub largest_terms: Vec<f64>,
}

/// Takes at most `end` rows. `None` if they do not fix the diffuse states, or if too many digits would be lost.
pub(super) fn open(model: Linear, record: &Record, end: usize, plan: Plan) -> Option<Opened> {
    let Linear { mut matrices, diffuse } = record.origin.moved(model)?;
    let (n, vague) = (matrices[MEAN].rows(), diffuse.ncols());
    let mut finite = Matrix::zeros(n, 0);
    if plan.is_careful {
        finite = linalg::root(&matrices[COVARIANCE].to_matrix());
        matrices[COVARIANCE].reset(n);
    }
    let count = vague + finite.ncols();
    if count == 0 {
        return Some(Opened { matrices, rows: 0, log_likelihood: 0.0, largest_terms: Vec::new() });
    }

    // Each state has a column here: its row of A, and then its mean.
    let height = (count + 1).div_ceil(2);
    let (mut means, mut moved) = (Packed::zeros(count + 1, n), Packed::zeros(count + 1, n));
    for i in 0..n {
        (0..vague).filter(|_| i < diffuse.nrows()).for_each(|c| means[(c, i)] = diffuse[(i, c)]);
        (vague..count).for_each(|c| means[(c, i)] = finite[(i, c - vague)]);
        means[(count, i)] = matrices[MEAN][(i, 0)];
    }
    let (mut filter, mut squares) = (Gains::<Many>::new(&matrices, record), LeastSquares::new(count));
    squares.pivots[vague..].fill(1.0);
    let (mut likelihood, mut log_volume) = (Likelihood::new(), 0.0);
    let (mut misses, mut largest_weights) = (Packed::zeros(count + 1, 1), vec![0.0; record.sensors]);
    let (end, mut measured, mut next_test) = (plan.rows.unwrap_or(end), 0, count);
    for t in 0..end {
        filter.renew(record, t, false)?;
        for (i, row) in filter.motion.rows.iter().enumerate() {
            combine(means.pairs(), row.iter().copied(), column_mut(moved.pairs_mut(), height, i));
        }
        std::mem::swap(&mut means, &mut moved);
        for (j, input) in
            record.inputs[t * matrices[INPUT].columns()..][..matrices[INPUT].columns()].iter().enumerate()
        {
            (0..n).for_each(|i| means[(count, i)] += matrices[INPUT][(i, j)] * input);
        }
        if t == 0 {
            // The likelihood is that of a flat prior on row 0, whichever columns stand for it.
            let mut span = LeastSquares::new(vague);
            for i in 0..n {
                misses.copy_block((0, 0), &means, (0, i));
                span.add(&mut misses, 1.0);
            }
            log_volume = 0.5 * span.log_determinant()?;
        }
        for (j, &y) in record.row(t).iter().enumerate().filter(|(_, y)| !y.is_nan()) {
            // These are the innovations with their signs turned.
            let sensor = &filter.sensors[j];
            combine(means.pairs(), sensor.entries(), misses.pairs_mut());
            misses[(count, 0)] -= y;
            for (i, &gain) in Pair::values(&sensor.gain).iter().enumerate().filter(|(_, gain)| **gain != 0.0)
            {
                add_multiple(column_mut(means.pairs_mut(), height, i), -gain, misses.pairs());
            }
            let weight = sensor.weight;
            largest_weights[j] = weight.max(largest_weights[j]);
            // A filter that is far too sure at first need not be stable, and A would then grow.
            (weight * MOST_CANCELLED > largest_weights[j]).then_some(())?;
            likelihood.add(0.0, weight);
            squares.add(&mut misses, weight);
            measured += 1;
        }
        let is_last = t + 1 == end;
        if !is_last && (plan.rows.is_some() || measured < next_test) {
            continue;
        }
        next_test = measured + 1 + measured / 4;
        let Some(log_determinant) = squares.log_determinant() else { continue };
        let (mean, root) = squares.solve(&means);
        let is_known = |(sensor, weight): (&Sensor<Many>, &f64)| {
            let doubt: f64 =
                sensor.entries().map(|(i, entry)| entry * entry * root.row_norm_squared(i)).sum();
            doubt * weight <= if plan.is_careful { 1.0 } else { KNOWN }
        };
        if is_last || filter.sensors.iter().zip(&largest_weights).all(is_known) {
            matrices[MEAN] = mean;
            matrices[COVARIANCE].set_gram(&root);
            add_multiple(matrices[COVARIANCE].pairs_mut(), 1.0, &filter.covariance);
            let log_likelihood = likelihood.total() - 0.5 * (squares.left + log_determinant) + log_volume;
            let largest_terms = filter.sensors.iter().map(|sensor| sensor.largest_terms).collect();
            return Some(Opened { matrices, rows: t + 1, log_likelihood, largest_terms });
        }
    }
    None
}

/// Minimises Σ w (aᵀ δ + b)² row by row, by Gentleman's rotations without square roots.
struct LeastSquares {
    /// Σ w a aᵀ = Uᵀ diag(`pivots`) U. Column c has row c of U, right of its unit diagonal, and then the share of b.
    pivots: Vec<f64>,
    upper: Packed,
    /// The diagonal of Σ w a aᵀ.
    sizes: Vec<f64>,
    /// The least sum.
    left: f64,
}

impl LeastSquares {
    fn new(count: usize) -> Self {
        Self {
            pivots: vec![0.0; count],
            upper: Packed::zeros(count + 1, count),
            sizes: vec![0.0; count],
            left: 0.0,
        }
    }

    /// `row` has a and then b, and is used up.
    fn add(&mut self, row: &mut Packed, mut weight: f64) {
        let height = self.upper.rows() / 2;
        self.sizes.iter_mut().zip(row.values()).for_each(|(size, entry)| *size += weight * entry * entry);
        for (c, pivot) in self.pivots.iter_mut().enumerate() {
            let entry = row[(c, 0)];
            let gained = weight * entry * entry;
            if gained < f64::MIN_POSITIVE {
                continue;
            }
            let inverse = 1.0 / (*pivot + gained);
            let (kept, taken) = (*pivot * inverse, weight * entry * inverse);
            (*pivot, weight) = (*pivot + gained, weight * kept);
            let [entry, kept, taken] = [entry, kept, taken].map(Pair::splat);
            // An entry on the diagonal may come along in the first pair. Nothing reads it again.
            let first = c.div_ceil(2);
            for (known, new) in column_mut(self.upper.pairs_mut(), height, c)[first..]
                .iter_mut()
                .zip(&mut row.pairs_mut()[first..])
            {
                (*known, *new) = (kept * *known + taken * *new, *new - entry * *known);
            }
        }
        self.left += weight * row[(self.pivots.len(), 0)].powi(2);
    }

    /// `None` while the rows leave some direction of δ open.
    fn log_determinant(&self) -> Option<f64> {
        let log = |(&pivot, size): (&f64, &f64)| (pivot > DEPENDENT * size).then(|| libm::log(pivot));
        self.pivots.iter().zip(&self.sizes).map(log).sum()
    }

    /// The mean of the state at the best δ, and a root of what the doubt about δ adds to its covariance.
    fn solve(&self, means: &Packed) -> (Packed, Packed) {
        let (count, n) = (self.pivots.len(), means.columns());
        let mut solved = Packed::zeros(n, count + 1);
        for c in 0..=count {
            (0..n).for_each(|i| solved[(i, c)] = means[(c, i)]);
            (0..c).for_each(|b| solved.subtract_column(c, self.upper[(c, b)], b));
        }
        let mut mean = Packed::zeros(n, 1);
        mean.copy_block((0, 0), &solved, (0, count));
        solved.set_columns(count);
        for (c, pivot) in self.pivots.iter().enumerate() {
            let scale = 1.0 / pivot.sqrt();
            solved.column_mut(c).iter_mut().for_each(|entry| *entry *= scale);
        }
        (mean, solved)
    }
}
