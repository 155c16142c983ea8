//! Which compiled kernels serve a model. One source is compiled for each number of states up to eight,
//! and takes the sensors one at a time. Beyond that, loops cost little beside the arithmetic.

use super::{sized_filter, sized_smoother};
use crate::linalg::ANY;

pub(super) const MOST_SENSORS: usize = 6;

#[derive(Clone, Copy)]
pub(crate) struct Kernels {
    pub filter: sized_filter::Kernel,
    pub(in crate::estimators::kalman) smoother: sized_smoother::Kernel,
}

impl Kernels {
    pub fn of(states: usize, sensors: usize) -> Option<Self> {
        // The page's partial modules must be small, and run only short records.
        if !crate::kinds::COMPLETE {
            return None;
        }
        macro_rules! sized {
            ($($states:literal, $sensors:pat => $filter:expr, $smoother:expr;)*) => {
                match (states, sensors) {
                    $(($states, $sensors) => Some(Self {
                        filter: sized_filter::run::<{ usize::div_ceil($states, 2) }, $states, { $filter }>,
                        smoother: sized_smoother::run::<{ usize::div_ceil($states, 2) }, $states, { $smoother }>,
                    }),)*
                    _ => None,
                }
            };
        }
        // In the smallest models even the loop over the sensors shows, so there it is unrolled too.
        sized! {
            1, 1 => 1, 1;
            1, 2 => 2, ANY;
            2, 1 => 1, 1;
            2, 2 => 2, 2;
            3, 1 => 1, ANY;
            4, 2 => 2, ANY;
            1, 1..=MOST_SENSORS => ANY, ANY;
            2, 1..=MOST_SENSORS => ANY, ANY;
            3, 1..=MOST_SENSORS => ANY, ANY;
            4, 1..=MOST_SENSORS => ANY, ANY;
            5, 1..=MOST_SENSORS => ANY, ANY;
            6, 1..=MOST_SENSORS => ANY, ANY;
            7, 1..=MOST_SENSORS => ANY, ANY;
            8, 1..=MOST_SENSORS => ANY, ANY;
        }
    }
}
