//! The fast forms, compiled for every size up to 16 states and 6 sensors.
//!
//! One source serves them all. Its parameters are the `H` pairs that a column of states fills, the `N` columns of a
//! square, and `M` sensors or any number. Up to four states, all three are exact and every loop is written out. Beyond
//! that, loops cost little beside the arithmetic, and only `H` is.

/// Runs the body for each sensor. The compiler would not write so long a loop out by itself.
macro_rules! each_sensor {
    ($is_written_out:expr, $count:expr, |$j:ident| $body:block) => {
        if $is_written_out {
            each_sensor!(@ $count, $j, $body, 0 1 2 3 4 5);
        } else {
            for $j in 0..$count $body
        }
    };
    (@ $count:expr, $j:ident, $body:block, $($index:literal)*) => {$(
        let $j: usize = $index;
        if $j < $count $body
    )*};
}

mod backward;
mod filter;
mod gains;
mod lag;
mod pass;
mod rows;
mod smoother;

pub(super) use backward::Reversed;
pub(super) use lag::LagKernels;
pub(crate) use rows::Rows;

use crate::linalg::{ANY, fixed_or};

const MOST_SENSORS: usize = 6;

/// The number of sensors, in a form that tells the compiler all that follows from `M`.
#[inline(always)]
fn sensors<const M: usize>(actual: usize) -> usize {
    fixed_or(M, actual).clamp(1, MOST_SENSORS)
}

pub(crate) struct Kernels {
    with_new_gains: filter::Kernel,
    with_frozen_gains: filter::Kernel,
    smooth: smoother::Kernel,
    smooth_settled: smoother::Kernel,
    pub(super) lag: LagKernels,
    /// `N`
    pub(super) columns: usize,
}

impl Kernels {
    pub fn of(states: usize, sensors: usize) -> Option<&'static Self> {
        static SMALL: [[Kernels; MOST_SENSORS]; 4] = [
            Kernels::small::<1, 1>(),
            Kernels::small::<1, 2>(),
            Kernels::small::<2, 3>(),
            Kernels::small::<2, 4>(),
        ];
        static LARGE: [Kernels; 6] = [
            Kernels::new::<3, 6, ANY>(),
            Kernels::new::<4, 8, ANY>(),
            Kernels::new::<5, 10, ANY>(),
            Kernels::new::<6, 12, ANY>(),
            Kernels::new::<7, 14, ANY>(),
            Kernels::new::<8, 16, ANY>(),
        ];
        if !crate::kinds::COMPLETE || !(1..=MOST_SENSORS).contains(&sensors) {
            return None;
        }
        match states.checked_sub(SMALL.len() + 1) {
            None => Some(&SMALL[states.checked_sub(1)?][sensors - 1]),
            Some(beyond) => LARGE.get(beyond / 2),
        }
    }

    const fn small<const H: usize, const N: usize>() -> [Self; MOST_SENSORS] {
        [
            Self::new::<H, N, 1>(),
            Self::new::<H, N, 2>(),
            Self::new::<H, N, 3>(),
            Self::new::<H, N, 4>(),
            Self::new::<H, N, 5>(),
            Self::new::<H, N, 6>(),
        ]
    }

    const fn new<const H: usize, const N: usize, const M: usize>() -> Self {
        Self {
            with_new_gains: filter::with_new_gains::<H, N, M>,
            with_frozen_gains: filter::with_frozen_gains::<H, N, M>,
            smooth: smoother::run::<H, N, M, false>,
            smooth_settled: smoother::run::<H, N, M, true>,
            lag: LagKernels::new::<H, N>(),
            columns: N,
        }
    }
}
