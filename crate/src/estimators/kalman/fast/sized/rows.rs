//! Takes the rows of a block through the filter's kernels, in runs of new gains and of frozen ones.

use super::Kernels;
use super::filter::Run;
use crate::Data;
use crate::estimators::kalman::estimator::BLOCK;
use crate::estimators::kalman::fast::recursion::Recursion;
use crate::estimators::kalman::fast::tape::{Layout, Tape};
use crate::estimators::kalman::system::System;
use crate::gaussian::Measured;
use std::ops::Range;

/// Rows of data that all have the matrices that are loaded.
pub(crate) struct Rows<'a> {
    pub data: &'a Data,
    pub rows: Range<usize>,
    /// Gets x̂, diag P, ν and diag S, from `first_slot` on.
    pub block: &'a mut [[f64; BLOCK]],
    pub first_slot: usize,
    pub tape: Option<&'a mut Tape>,
}

impl Kernels {
    /// Finds the gains of one row with these channels, unless it needs the square root.
    pub fn find_gains(&self, recursion: &mut Recursion, system: &System, measured: Measured) -> bool {
        let (block, products) = (&mut [], &mut Vec::new());
        let run = Run { block, slots: 0..1, measured: measured as u32, tape: None, products };
        let done = (self.with_new_gains)(recursion, system, run);
        recursion.count_plain_rows(done);
        done > 0
    }

    /// Gives the number of rows done. It stops before one that needs the square root.
    pub fn filter(&self, recursion: &mut Recursion, system: &System, mut work: Rows) -> usize {
        work.stage(system);
        let Rows { rows, block, first_slot, mut tape, .. } = work;
        let (mut slot, end) = (first_slot, first_slot + rows.len());
        let mut products = std::mem::take(&mut recursion.products);
        products.reserve(rows.len() * system.channels);
        while slot < end {
            if recursion.schedule.is_frozen {
                let run = Run { block, slots: slot..end, measured: 0, tape: None, products: &mut products };
                let done = (self.with_frozen_gains)(recursion, system, run);
                tape.iter_mut().for_each(|tape| tape.count(done, true));
                slot += done;
            }
            let count = (end - slot).min(recursion.schedule.plain_rows_left);
            if count == 0 {
                break;
            }
            let room = tape.as_mut().map(|tape| tape.room(count, Layout::of(system)));
            let run =
                Run { block, slots: slot..slot + count, measured: 0, tape: room, products: &mut products };
            let done = (self.with_new_gains)(recursion, system, run);
            tape.iter_mut().for_each(|tape| tape.count(done, false));
            recursion.count_plain_rows(done);
            if done == 0 {
                break;
            }
            slot += done;
        }
        recursion.belief.likelihood.catch_up(&mut products);
        recursion.products = products;
        slot - first_slot
    }
}

impl Rows<'_> {
    /// Puts y, its measured channels and B u into the block, where the kernels find them.
    fn stage(&mut self, system: &System) {
        let (rows, slots) = (&self.rows, self.first_slot..self.first_slot + self.rows.len());
        let (entries, rest) = self.block[2 * system.states..].split_at_mut(system.channels);
        for (j, (entry, channel)) in entries.iter_mut().zip(&self.data.y).enumerate() {
            let (places, known) =
                (entry[slots.clone()].iter_mut().zip(&mut rest[0][slots.clone()]), (1 << j) - 1);
            for ((place, bits), &y) in places.zip(&channel[rows.clone()]) {
                (*place, *bits) =
                    (y, f64::from_bits(bits.to_bits() & known | if y.is_nan() { 0 } else { known + 1 }));
            }
        }
        // Inputs that are regressors enter H, and have no column in B.
        for (k, input) in self.data.input(system.shape).iter().take(system.now.input.columns()).enumerate() {
            for (entry, &b) in self.block.iter_mut().zip(system.now.input.column(k)) {
                for (drive, &u) in entry[slots.clone()].iter_mut().zip(&input[rows.clone()]) {
                    *drive = if k == 0 { b * u } else { *drive + b * u };
                }
            }
        }
    }
}
