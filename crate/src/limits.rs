//! The largest problems that are accepted. Each is checked before anything is allocated for it.

use crate::Result;

/// States of a model, and columns of a noise gain or an input matrix.
pub const STATES: usize = 256;
/// Measured channels.
pub const CHANNELS: usize = 128;
/// Size of a lag or a delay, in rows.
pub const LAG: usize = 10_000;
/// Rows of a record.
pub const ROWS: usize = 20_000_000;
/// Steps of a forecast.
pub const FORECAST: usize = 1_000_000;
/// Degree of a polynomial.
pub const DEGREE: usize = 64;
/// Coefficients of `channel.B`, with one signal and one sensor.
pub const TAPS: usize = 10_000;
/// Numbers in the description of one model, time-varying matrices included.
pub const MODEL_VALUES: usize = 20_000_000;
/// Levels of nesting in the description of a model.
pub const DEPTH: usize = 12;
/// Characters in one formula.
pub const FORMULA_LENGTH: usize = 2000;
/// Levels of nesting in one formula.
pub const FORMULA_DEPTH: usize = 64;
/// Parameters of one model, and its definitions.
pub const NAMES: usize = 256;
/// Operations in all the formulas of one model and in their derivatives.
pub const OPERATIONS: usize = 100_000;
/// Steps that integrating `rates` takes from one row to the next.
pub const INTEGRATION_STEPS: usize = 10_000;
/// Particles of a particle filter.
pub const PARTICLES: usize = 1_000_000;
/// Models that a `switching` model chooses among.
pub const MODELS: usize = 32;
/// Working memory of one call, in bytes. WebAssembly addresses 4 GiB.
pub const MEMORY: f64 = 3e9;

/// Refuses a `count` above `limit`.
pub(crate) fn check(path: &str, count: usize, limit: usize) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(refusal!(
        path,
        Limit,
        "{path} is too large: its size is {count}, and the limit is {limit}.",
        "{path} 过大：其大小为 {count}，上限为 {limit}。",
        count,
        limit
    ))
}

/// Refuses a call that would hold more than [`MEMORY`] in `numbers` values of 8 bytes.
pub(crate) fn check_memory(path: &str, numbers: f64) -> Result<()> {
    if numbers * 8.0 <= MEMORY {
        return Ok(());
    }
    Err(refusal!(
        path,
        Limit,
        "This call needs {needed} MB of memory, and the limit is {limit} MB. Use fewer rows, a shorter lag or fewer outputs, or stream the data.",
        "此调用需要 {needed} MB 内存，上限为 {limit} MB。请减少行数、滞后或输出项，或改用逐行处理。",
        needed = (numbers * 8e-6).ceil() as u64,
        limit = (MEMORY / 1e6) as u64
    ))
}
