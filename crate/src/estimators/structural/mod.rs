//! The kind `structural`: a signal written as a sum of parts, such as a level, a trend and seasons.
//!
//! `structure` reads the parts of one channel, and `blocks` turns them into a Kalman filter. `runner` runs
//! that filter on the channel's own `scale`, and `estimator` puts the channels side by side.

mod blocks;
mod description;
mod estimator;
mod fitting;
mod layout;
mod matrices;
mod model;
mod numbers;
mod runner;
mod scale;
mod simulate;
mod structure;
mod track;

pub use layout::{Layout, Named};
pub use matrices::Matrices;
pub use model::StructuralModel;
pub(crate) use track::Track;
