//! A Gaussian belief about a state, and the steps that every filter takes on it.
//!
//! [`textbook`] is the Kalman filter as a book prints it: read that first. The rest of this module is
//! the same filter in a form that keeps its digits, and the estimators are built from it. Nothing here
//! knows a model: each step takes the matrices of that step alone.

mod belief;
mod diffuse;
mod gains;
mod gate;
mod lagged;
mod likelihood;
mod link;
mod mixture;
mod sensors;
mod spread;
mod square_root;
mod start;
pub mod textbook;
mod transition;
mod window;

pub(crate) use belief::Belief;
pub(crate) use gains::{Gains, Measured, has};
pub(crate) use gate::{Gate, Judgement, widening};
pub(crate) use lagged::{FilteredRow, Lagged, LaggedRow};
pub(crate) use likelihood::Likelihood;
pub(crate) use link::{Link, Map};
pub(crate) use mixture::{Blend, blend, mixture};
pub(crate) use sensors::{set_deviations, turns};
pub(crate) use spread::Spread;
pub(crate) use square_root::{Motion, Sensor, SquareRoot};
pub(crate) use start::{Clock, automatic_start, lasting_modes, start_beside};
pub(crate) use transition::Transition;
pub(crate) use window::{Join, Window};
