//! The rows of one readout that have been begun, and not yet given out.

use super::cause::Cause;
use super::form::Readout;
use super::weights::{Weights, add_multiple};
use std::collections::VecDeque;

/// How much of the error covariance is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    None,
    Variances,
    Covariance,
}

#[derive(Clone)]
pub(super) struct Waiting {
    pub size: usize,
    pub doubt: Doubt,
    /// The rows that later data will still change, the newest first. Their doubts leave out the
    /// causes that are still followed.
    means: VecDeque<f64>,
    doubts: VecDeque<f64>,
    /// The finished rows, the oldest first: each is its mean, and then its doubt.
    pub finished: VecDeque<f64>,
    /// The number of rows that have been finished, those before row 0 included.
    count: usize,
    /// The row being finished, and what a cause moves in it.
    row: Vec<f64>,
    moved: Vec<f64>,
}

persist!(Waiting: means, doubts, finished, count);

/// The causes that are still followed: those of variance 1, and the diffuse ones.
pub(super) type Causes<'a> = (&'a [Cause], &'a [Cause]);

impl Doubt {
    /// The pairs of components whose covariance is kept.
    pub fn entries(self, size: usize) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        (0..self.width(size))
            .map(move |at| if self == Self::Covariance { (at / size, at % size) } else { (at, at) })
    }

    pub fn width(self, size: usize) -> usize {
        match self {
            Self::None => 0,
            Self::Variances => size,
            Self::Covariance => size * size,
        }
    }

    /// Adds what a cause does to the doubt of one row.
    pub fn add(self, doubts: &mut [f64], moved: &[f64], is_diffuse: bool) {
        for (doubt, (i, j)) in doubts.iter_mut().zip(self.entries(moved.len())) {
            if !is_diffuse {
                *doubt += moved[i] * moved[j];
            } else if moved[i] != 0.0 && moved[j] != 0.0 {
                *doubt = f64::INFINITY.copysign(moved[i] * moved[j]);
            }
        }
    }
}

impl Waiting {
    pub fn new(size: usize, doubt: Doubt) -> Self {
        let [means, doubts, finished] = Default::default();
        Self { size, doubt, means, doubts, finished, count: 0, row: Vec::new(), moved: Vec::new() }
    }

    /// The numbers in one finished row.
    pub fn row_length(&self) -> usize {
        self.size + self.doubt.width(self.size)
    }

    /// The number of rows that later data will still change.
    pub fn held(&self) -> usize {
        self.means.len() / self.size
    }

    /// Begins a row at its prediction from the predictor's `state`.
    pub fn begin(&mut self, readout: &Readout, state: &[f64]) {
        readout.weights.iter().rev().for_each(|weights| self.means.push_front(weights.dot(state)));
        for (i, j) in self.doubt.entries(self.size).rev() {
            self.doubts.push_front(readout.error[i * self.size + j]);
        }
    }

    /// Moves the held rows by `factor · moved`.
    #[inline]
    pub fn shift(&mut self, factor: f64, moved: &[f64]) {
        let (newer, older) = self.means.as_mut_slices();
        add_multiple(newer, factor, moved);
        add_multiple(older, factor, moved.get(newer.len()..).unwrap_or_default());
    }

    /// Adds `sign` times the variance of a cause to the held rows.
    pub fn add_doubt(&mut self, sign: f64, moved: &[f64]) {
        if self.doubt.width(self.size) == self.size {
            let (newer, older) = self.doubts.as_mut_slices();
            let rest = moved.get(newer.len()..).unwrap_or_default();
            for (doubts, moved) in [(newer, moved), (older, rest)] {
                doubts.iter_mut().zip(moved).for_each(|(doubt, moved)| *doubt += sign * moved * moved);
            }
        } else if self.doubt == Doubt::Covariance {
            let products = moved
                .chunks_exact(self.size)
                .flat_map(|row| self.doubt.entries(self.size).map(|(i, j)| row[i] * row[j]));
            self.doubts.iter_mut().zip(products).for_each(|(doubt, product)| *doubt += sign * product);
        }
    }

    /// Finishes the oldest held row of the readout with that index. `extra` is a further covariance, or empty.
    pub fn finish_oldest(&mut self, readout: &Readout, index: usize, causes: Causes, extra: &[f64]) {
        let (size, from) = (self.size, self.means.len() - self.size);
        self.row.clear();
        self.row.extend(self.means.drain(from..));
        self.row.extend(self.doubts.drain(self.doubts.len() - self.doubt.width(size)..));
        if !extra.is_empty() {
            let entries = self.row[size..].iter_mut().zip(self.doubt.entries(size));
            entries.for_each(|(doubt, (i, j))| *doubt += extra[i * size + j]);
        }
        for (causes, is_diffuse) in [(causes.0, false), (causes.1, true)] {
            for moved in causes.iter().filter_map(|cause| cause.held[index].get(from..from + size)) {
                self.doubt.add(&mut self.row[size..], moved, is_diffuse);
            }
        }
        self.file(readout.first_row);
    }

    /// Finishes a row that is a prediction from the predictor's `state`.
    pub fn predict(&mut self, readout: &Readout, state: &[f64], causes: Causes) {
        let size = self.size;
        self.row.clear();
        self.row.extend(readout.weights.iter().map(|weights| weights.dot(state)));
        self.row.extend(self.doubt.entries(size).map(|(i, j)| readout.error[i * size + j]));
        if self.doubt != Doubt::None {
            for (causes, is_diffuse) in [(causes.0, false), (causes.1, true)] {
                let times = if is_diffuse { Weights::clean_dot } else { Weights::dot };
                for cause in causes {
                    self.moved.clear();
                    self.moved.extend(readout.weights.iter().map(|weights| times(weights, &cause.state)));
                    self.doubt.add(&mut self.row[size..], &self.moved, is_diffuse);
                }
            }
        }
        self.file(readout.first_row);
    }

    /// Rows before row 0 are dropped. A predictor's first rows have no data yet, and are all alike.
    fn file(&mut self, first_row: isize) {
        // What is known exactly comes out as rounding of either sign.
        for (doubt, (i, j)) in self.row[self.size..].iter_mut().zip(self.doubt.entries(self.size)) {
            if i == j && *doubt < 0.0 {
                *doubt = 0.0;
            }
        }
        let row = self.count as isize + first_row;
        let copies = if self.count == 0 { row + 1 } else { isize::from(row >= 0) };
        (0..copies).for_each(|_| self.finished.extend(&self.row));
        self.count += 1;
    }
}
