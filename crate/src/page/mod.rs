//! Mathematics that only the lab's panels need. It is no part of the crate's public API.

pub mod program;
pub mod starting_model;
