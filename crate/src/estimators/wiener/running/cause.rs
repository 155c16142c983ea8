//! One independent unknown, by what it moves.

use super::weights::{CANCELLED, add_multiple};

/// How far one unit of an unknown moves everything that the estimator holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cause {
    /// This row's measurements.
    pub seen: Vec<f64>,
    /// The predictor's state.
    pub state: Vec<f64>,
    /// For each readout, the rows that a smoother still holds, the newest first. Older ones are not moved.
    pub held: Vec<Vec<f64>>,
}

persist!(Cause: seen, state, held);

impl Cause {
    pub fn of_state(state: Vec<f64>) -> Self {
        Self { state, ..Self::default() }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Vec<f64>> {
        [&self.seen, &self.state].into_iter().chain(&self.held)
    }

    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        [&mut self.seen, &mut self.state].into_iter().chain(&mut self.held)
    }

    /// The count of its numbers.
    pub fn size(&self) -> usize {
        self.parts().map(Vec::len).sum()
    }

    /// Becomes `factor · other`, in the memory that it has.
    pub fn set(&mut self, factor: f64, other: &Self) {
        self.held.resize_with(other.held.len(), Vec::new);
        for (part, terms) in self.parts_mut().zip(other.parts()) {
            part.clear();
            part.extend(terms.iter().map(|term| factor * term));
        }
    }

    /// Adds zeros until every part is at least as long as that of `other`.
    pub fn reach_as_far_as(&mut self, other: &Self) {
        for (part, others) in self.held.iter_mut().zip(&other.held) {
            if part.len() < others.len() {
                part.resize(others.len(), 0.0);
            }
        }
    }

    /// `self += factor · other`
    pub fn add(&mut self, factor: f64, other: &Self) {
        self.reach_as_far_as(other);
        self.parts_mut().zip(other.parts()).for_each(|(part, terms)| add_multiple(part, factor, terms));
    }

    /// Like `add`, but exactly zero where the terms cancel. Whether the data fix a state turns on such zeros.
    pub fn add_cleanly(&mut self, factor: f64, other: &Self) {
        self.reach_as_far_as(other);
        for (part, terms) in self.parts_mut().zip(other.parts()) {
            for (entry, term) in part.iter_mut().zip(terms) {
                let sum = *entry + factor * term;
                *entry = if sum.abs() <= CANCELLED * entry.abs() { 0.0 } else { sum };
            }
        }
    }
}
