//! Runs any kind of model over data: a whole record, or a stream, with a forecast after either.

pub(crate) mod data;
mod forecast;
mod many;
mod misfit;
mod record;
mod saved;
mod stream;
mod supervisor;
mod timeline;

pub use forecast::Horizon;
pub use many::estimate_many;
#[cfg(all(target_arch = "wasm32", feature = "bindings"))]
pub(crate) use many::in_record;
#[cfg(all(target_arch = "wasm32", feature = "bindings"))]
pub(crate) use record::{Extras, run_record};
pub(crate) use record::{check_record, estimate_what_it_can, forecast_alone};
pub use record::{estimate, estimate_with_progress, forecast};
pub use stream::{Row, RowView, Sample, Stream};
pub(crate) use supervisor::warn_of_overflow;
pub(crate) use timeline::check_times;
