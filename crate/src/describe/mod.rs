//! Reads the description of a model, refusing each fault under its field's path. It knows no kind.

mod common;
mod covariance;
mod fields;
mod names;
mod value;

pub use common::Lag;
pub(crate) use common::{
    no_whole_record, read_gate, read_lag, read_lag_or_all, read_published, read_time_unit, read_wrap,
};
pub(crate) use covariance::CovarianceCheck;
pub(crate) use fields::{Field, Fields, Source};
pub(crate) use names::{missing, nearest};
pub(crate) use value::Value;
