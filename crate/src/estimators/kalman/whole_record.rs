//! The whole-record smoother. It revises the filter's rows in place, and needs only their innovations.

use super::adjoint::Tape;
use super::filter::read_row;
use super::link::Link;
use super::recursion::{CONVERGED, Recursion};
use super::system::{System, triangular};
use super::targets::Targets;
use crate::Estimate;
use crate::linalg::{ANY, Packed};
use std::ops::Range;
use std::rc::Rc;

/// The numbers that either pass may hold about past rows: 512 MB. Beyond it the tape is dropped,
/// and the factored pass works block by block.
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

pub(super) fn smooth(tape: Option<Tape>, system: &mut System, targets: &Targets, out: &mut Estimate) {
    let rows_left = match (tape, system.states, system.channels) {
        (Some(tape), 4, 2) => tape.smooth::<4, 2>(system, targets, out),
        (Some(tape), ..) => tape.smooth::<ANY, ANY>(system, targets, out),
        (None, ..) => out.innovation()[0].len(),
    };
    if rows_left > 0 {
        let block = BUDGET / numbers_per_row(system.states, system.channels);
        smooth_factored(system, rows_left, block, targets, out);
    }
}

/// Revises the first `rows_left` rows by the factored form's links, holding `block` of them at once.
fn smooth_factored(
    system: &mut System,
    rows_left: usize,
    block: usize,
    targets: &Targets,
    out: &mut Estimate,
) {
    let rows = out.innovation()[0].len();
    let blocks: Vec<_> = (0..rows).step_by(block).map(|from| from..rows.min(from + block)).collect();
    let mut starts = vec![Recursion::new(system, true)];
    for rows in &blocks[..blocks.len() - 1] {
        let mut recursion = starts[starts.len() - 1].clone();
        links(system, &mut recursion, rows.clone(), out);
        starts.push(recursion);
    }

    // The mean of z, where x = x̂ + L z, and a root of its covariance, given the whole record.
    let n = system.states;
    let (mut mean, mut spread) = (Packed::zeros(n, 1), Packed::identity(n));
    let (mut variance, mut covariance) = (Packed::zeros(n, 1), Packed::default());
    for (rows, mut recursion) in blocks.into_iter().zip(starts).rev() {
        let mut steady_root: Option<Rc<Packed>> = None;
        for (t, (root, link)) in rows.clone().zip(links(system, &mut recursion, rows, out)).rev() {
            if !steady_root.as_ref().is_some_and(|steady| Rc::ptr_eq(steady, &root)) {
                covariance = root.times(&spread).gram();
                (0..n).for_each(|i| variance[(i, 0)] = covariance[(i, i)]);
                let next = triangular(link.map.spread(&spread));
                let is_frozen = Rc::strong_count(&root) > 1;
                steady_root = (is_frozen && is_same_root(&next, &spread)).then(|| root.clone());
                spread = next;
            }
            if t < rows_left {
                targets.revise(t, &root.times(&mean), &variance, &covariance, out);
            }
            mean = link.apply(&mean);
        }
    }
}

fn is_same_root(now: &Packed, before: &Packed) -> bool {
    now.columns() == before.columns() && now.is_near(before, |_, j| CONVERGED * now[(j, j)])
}

/// Runs the recursion over `rows`, and gives each row's L with its link to the row before.
fn links(
    system: &mut System,
    recursion: &mut Recursion,
    rows: Range<usize>,
    out: &Estimate,
) -> Vec<(Rc<Packed>, Link)> {
    let (mut innovation, mut residual) =
        (Packed::zeros(system.channels, 1), Packed::zeros(system.channels, 1));
    let mut links: Vec<(Rc<Packed>, Link)> = Vec::with_capacity(rows.len());
    for t in rows {
        system.seek(t);
        let is_new =
            recursion.step::<ANY, ANY>(system, read_row::<ANY>(out.innovation(), t, &mut innovation));
        let (root, map) = match links.last() {
            Some((root, link)) if !is_new => (root.clone(), link.map.clone()),
            _ => (recursion.root().into(), recursion.factored.backward_map(system).into()),
        };
        recursion.gains.decorrelate::<ANY>(innovation.values(), &mut residual);
        links.push((root, Link { map, offset: recursion.factored.backward_gain.times(&residual) }));
    }
    links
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
        let Model::Kalman(kalman) = &filter else { unreachable!() };
        let (targets, _) = Targets::new(filter.shape(), Lag::All, &options);
        smooth_factored(&mut System::new(kalman), 1000, 300, &targets, &mut found);
        let values = |result: &Estimate| [result.x().concat(), result.variance().concat()].concat();
        assert!(values(&found).iter().zip(values(&expected)).all(|(a, b)| (a - b).abs() < 1e-10));
    }
}
