//! The whole-record smoother. It revises the filter's rows in place.
//!
//! It runs the covariance half of the filter again, this time keeping each row's link to the row
//! before, and then follows the links back from the last row. `fast::adjoint` does most rows sooner.

use super::fast::{CONVERGED, Handover, Recursion, Tape, adjoint};
use super::filter::read_row;
use super::system::System;
use super::targets::{Doubt, Targets};
use crate::gaussian::{Map, Spread};
use crate::linalg::{self, Packed, Reflector, Right, Start};
use crate::{Data, Estimate};
use std::ops::Range;
use std::rc::Rc;

/// The numbers that either pass may hold about past rows: 512 MB. Beyond it the tape is dropped,
/// and the links are followed block by block.
pub(super) const BUDGET: usize = 64_000_000;

fn numbers_per_row(states: usize, channels: usize) -> usize {
    4 * states * states + (states + channels + 1) * (channels + 1) + 32
}

pub(super) fn working_memory(states: usize, channels: usize, rows: usize) -> f64 {
    let (per_row, budget) = (numbers_per_row(states, channels) as f64, BUDGET as f64);
    let all = per_row * rows as f64;
    // Each block also keeps a copy of the recursion at its start.
    all.min(budget) + (all / budget).ceil() * 6.0 * per_row
}

/// What the filter leaves for the smoother, beside its result.
#[derive(Default)]
pub(super) struct Notes {
    /// Its gains, unless they outgrew the budget.
    pub tape: Option<Tape>,
    /// The rows in which the gate followed a jump, with the noise that it added.
    pub widenings: Vec<(usize, Vec<f64>)>,
    /// The number of rows that began with a diffuse state.
    pub diffuse_rows: usize,
}

pub(super) struct Smoother<'a> {
    pub system: &'a mut System,
    pub data: &'a Data,
    pub targets: &'a mut Targets,
    pub out: &'a mut Estimate,
}

/// A row's filtered error in terms of its causes, and the causes of the row before in terms of those.
/// Rows with frozen gains share their maps.
struct Step {
    maps: Rc<(Map, Map)>,
    offset: Packed,
}

/// The mean and spread of a row's causes, given the whole record.
type Causes = (Packed, Spread);

impl Smoother<'_> {
    pub fn run(mut self, mut notes: Notes) {
        let (rows, last_diffuse) = (self.data.rows(), notes.diffuse_rows.saturating_sub(1));
        let stop = notes.tape.take().map_or(Err(rows), |tape| adjoint::run(&tape, last_diffuse, &mut self));
        let block = BUDGET / numbers_per_row(self.system.states, self.system.channels);
        let rows_left = match stop {
            Ok(handover) if last_diffuse > 0 && !self.finish_start(&handover, block, &notes) => last_diffuse,
            Ok(_) => 0,
            Err(rows_left) => rows_left,
        };
        if rows_left > 0 {
            self.follow_links(rows, rows_left, block, &notes, &|_| None);
        }
    }

    /// The fast pass cannot cross the rows of a diffuse start. This takes over for those alone, unless
    /// what it is handed is too inaccurate.
    fn finish_start(&mut self, handover: &Handover, block: usize, notes: &Notes) -> bool {
        let causes = |last: &Spread| {
            // With x = x̂ + L z, the mean of z is Lᵀ λ, and its covariance is I − Lᵀ Λ L.
            let (n, transposed) = (last.root.rows(), last.root.transposed());
            let mut covariance = Packed::zeros(n, n);
            let explained = transposed.times(&handover.information);
            covariance.assign_any(
                Start::SubtractFrom(&Packed::identity(n)),
                &explained,
                Right::Symmetric(&transposed),
            );
            let (covariance, no_diffuse) = (covariance.to_matrix(), crate::Matrix::zeros(n, 0));
            let is_accurate = linalg::is_semidefinite(
                &(&covariance - crate::Matrix::identity(n, n) * handover.least_share),
            );
            is_accurate
                .then(|| (transposed.times(&handover.adjoint), Spread::new(&covariance, &no_diffuse, n)))
        };
        self.follow_links(notes.diffuse_rows, notes.diffuse_rows - 1, block, notes, &causes)
    }

    /// Follows the links of the first `rows` rows back, `block` at a time, and revises the first `rows_left`.
    /// Short of the record's end, `handed_over` must give the causes of the last of them, or nothing is done.
    fn follow_links(
        &mut self,
        rows: usize,
        rows_left: usize,
        block: usize,
        notes: &Notes,
        handed_over: &dyn Fn(&Spread) -> Option<Causes>,
    ) -> bool {
        *self.system = System::new(&self.system.model);
        let mut starts = vec![Recursion::new(self.system, true)];
        let blocks: Vec<_> = (0..rows).step_by(block).map(|from| from..rows.min(from + block)).collect();
        let mut steps = Vec::new();
        for rows in &blocks {
            let mut recursion = starts[starts.len() - 1].clone();
            steps.clear();
            self.find_steps(&mut recursion, rows.clone(), notes, &mut steps);
            starts.push(recursion);
        }
        let Some(end) = starts.pop() else { return false };
        let mut causes = Causes::default();
        if rows == self.data.rows() {
            causes.1.set_to_causes_of(end.belief.spread());
            causes.0.reshape(causes.1.root.rows(), 1);
        } else if let Some(given) = handed_over(end.belief.spread()) {
            causes = given;
        } else {
            return false;
        }

        for (rows, mut recursion) in blocks.into_iter().zip(starts).rev() {
            if steps.is_empty() {
                self.find_steps(&mut recursion, rows.clone(), notes, &mut steps);
            }
            self.revise_block(rows, rows_left, &steps, &mut causes);
            steps.clear();
        }
        true
    }

    fn revise_block(
        &mut self,
        rows: Range<usize>,
        rows_left: usize,
        steps: &[Step],
        (mean, spread): &mut Causes,
    ) {
        let (n, mut reflector) = (self.system.states, Reflector::default());
        let (mut error, mut earlier) = (Spread::default(), Spread::default());
        let [mut shift, mut covariance, mut h] = [(); 3].map(|()| Packed::default());
        let mut variance = Packed::zeros(n, 1);
        let mut settled: Option<&Rc<(Map, Map)>> = None;
        for (t, Step { maps, offset }) in rows.zip(steps).rev() {
            let (to_error, to_earlier) = &**maps;
            if !settled.is_some_and(|settled| Rc::ptr_eq(settled, maps)) {
                to_error.carry(spread, &mut error);
                error.write_covariance(&mut covariance);
                (0..n).for_each(|i| variance[(i, 0)] = covariance[(i, i)]);
                to_earlier.carry(spread, &mut earlier);
                reflector.compact(&mut earlier.root);
                settled =
                    (Rc::strong_count(maps) > 1 && is_same_root(&earlier.root, &spread.root)).then_some(maps);
                std::mem::swap(spread, &mut earlier);
            }
            if t < rows_left {
                shift.set_product(&to_error.matrix, mean);
                self.targets.revise(t, &shift, &variance, self.out);
                if self.targets.wants_covariance() {
                    h.set_padded(self.system.model.h.at(t), self.system.channels);
                    for (&i, input) in self.system.model.composition.regressors.iter().zip(&self.data.u) {
                        h[(0, i)] = input[t];
                    }
                    let doubt = Doubt { covariance: &covariance, spread: Some(&error) };
                    self.targets.revise_covariance_and_signal(t, &shift, doubt, &h, self.out);
                }
            }
            *mean = offset.plus_product(&to_earlier.matrix, mean);
        }
    }

    /// Runs the recursion over `rows`, as the filter did, and appends their steps.
    fn find_steps(
        &mut self,
        recursion: &mut Recursion,
        rows: Range<usize>,
        notes: &Notes,
        steps: &mut Vec<Step>,
    ) {
        let mut innovation = Packed::zeros(self.system.channels, 1);
        // Whether a row's matrices are new is judged against those of the row before.
        if let Some(before) = rows.start.checked_sub(1) {
            self.seek(before, notes);
        }
        for t in rows {
            if self.seek(t, notes) {
                recursion.unsettle(self.system);
            }
            let measured = read_row(self.out.innovation(), t, &mut innovation);
            let is_new = recursion.step(self.system, measured);
            let belief = &mut recursion.belief;
            let maps = steps.last().filter(|_| !is_new).map(|step| step.maps.clone()).unwrap_or_else(|| {
                let mut to_error = Map::default();
                to_error.set_to_error(belief.spread());
                Rc::new((to_error, belief.doubt.backward.clone()))
            });
            belief.gains.decorrelate(innovation.values(), &mut belief.residual);
            steps.push(Step { maps, offset: belief.doubt.backward_gain.times(&belief.residual) });
        }
    }

    /// Loads the matrices that the filter had in row `t`, and says whether they are new.
    fn seek(&mut self, t: usize, notes: &Notes) -> bool {
        let changed = self.system.seek(t, self.data, t);
        let widening = notes.widenings.binary_search_by_key(&t, |&(row, _)| row).ok();
        widening.inspect(|&index| self.system.widen(&notes.widenings[index].1));
        changed.dynamics || changed.sensors || widening.is_some()
    }
}

fn is_same_root(now: &Packed, before: &Packed) -> bool {
    now.columns() == before.columns() && now.is_near(before, |_, j| CONVERGED * now[(j, j)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Lag, Model, Options, SimulationOptions, estimate, simulate};

    /// Records that need several blocks are too large for a test, so this one shrinks the blocks.
    #[test]
    fn blocks_of_links_agree_with_the_adjoint_pass() {
        let model = |lag| {
            let fields = r#""kind": "kalman", "F": [[1, 1], [0, 0.8]], "H": [[1, 0]], "Q": [[1, 0], [0, 1]],
                "R": [[2]], "x0": [0, 0], "P0": [[1, 0], [0, 1]]"#;
            Model::from_json(&format!(r#"{{ {fields}, "lag": {lag} }}"#)).unwrap()
        };
        let (filter, options) = (model("0"), Options::default());
        let mut run = SimulationOptions::new(1000, 1);
        run.faults.dropout_rate = 0.005;
        let data = simulate(&filter, &run).unwrap().data;
        let expected = estimate(&model("\"all\""), &data, &options).unwrap();

        let mut found = estimate(&filter, &data, &options).unwrap();
        let Model::Kalman(mut kalman) = filter else { unreachable!() };
        kalman.lag = Lag::All;
        let (system, targets) = (&mut System::new(&kalman), &mut Targets::new(&kalman, &options).0);
        let mut smoother = Smoother { system, data: &data, targets, out: &mut found };
        smoother.follow_links(1000, 1000, 300, &Notes::default(), &|_| None);
        let values = |result: &Estimate| [result.x().concat(), result.variance().concat()].concat();
        assert!(values(&found).iter().zip(values(&expected)).all(|(a, b)| (a - b).abs() < 1e-10));
    }
}
