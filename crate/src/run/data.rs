//! Records of measurements, and their check against a model.

use crate::{Matrix, Result, limits};
use serde::{Deserialize, Serialize};

/// Channels of equal length: `series[channel][row]`. NaN means "not measured".
pub type Series = Vec<Vec<f64>>;

/// A record to estimate from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Data {
    /// Measurements.
    #[serde(with = "crate::serial")]
    pub y: Series,
    /// Known inputs, for a `kalman` model with `B`.
    #[serde(with = "crate::serial", default, skip_serializing_if = "Vec::is_empty")]
    pub u: Series,
    /// Measured inputs, for a `conditional` model.
    #[serde(with = "crate::serial", default, skip_serializing_if = "Vec::is_empty")]
    pub v: Series,
    /// The time of each row, never falling, or empty.
    #[serde(with = "crate::serial", default, skip_serializing_if = "Vec::is_empty")]
    pub time: Vec<f64>,
    /// Each measurement's own standard deviation, or empty. Where it is not NaN, it replaces that of R.
    #[serde(with = "crate::serial", default, skip_serializing_if = "Vec::is_empty")]
    pub sd: Series,
    /// Only a stream's sample has these.
    #[serde(skip)]
    pub(crate) matrices: Option<Box<StepMatrices>>,
}

/// Matrices that replace a model's for one step of a stream.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StepMatrices {
    /// The transition F.
    pub f: Option<Matrix>,
    /// The input gain B.
    pub b: Option<Matrix>,
    /// The noise gain G.
    pub g: Option<Matrix>,
    /// The sensors H.
    pub h: Option<Matrix>,
    /// The process noise Q.
    pub q: Option<Matrix>,
    /// The sensor noise R.
    pub r: Option<Matrix>,
}

impl StepMatrices {
    pub(crate) const NAMES: [&'static str; 6] = ["F", "B", "G", "H", "Q", "R"];

    /// Those that are given, with their names.
    pub(crate) fn named(&self) -> impl Iterator<Item = (&'static str, &Matrix)> {
        let all = [&self.f, &self.b, &self.g, &self.h, &self.q, &self.r];
        Self::NAMES.into_iter().zip(all).filter_map(|(name, matrix)| Some((name, matrix.as_ref()?)))
    }
}

/// The sizes that a model fixes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Shape {
    /// Channels of the estimate.
    pub x: usize,
    /// Channels of measurements.
    pub y: usize,
    /// Channels of known inputs.
    pub u: usize,
    /// Channels of measured inputs.
    pub v: usize,
}

impl Data {
    /// A record of measurements, with no inputs.
    pub fn new(y: Series) -> Self {
        Self { y, ..Self::default() }
    }

    /// The same record with known inputs.
    pub fn with_u(self, u: Series) -> Self {
        Self { u, ..self }
    }

    /// The same record with measured inputs.
    pub fn with_v(self, v: Series) -> Self {
        Self { v, ..self }
    }

    /// The same record with the time of each row.
    pub fn with_time(self, time: Vec<f64>) -> Self {
        Self { time, ..self }
    }

    /// The same record with each measurement's own standard deviation.
    pub fn with_sd(self, sd: Series) -> Self {
        Self { sd, ..self }
    }

    /// Some of its rows, as a record of their own.
    pub(crate) fn slice(&self, rows: std::ops::Range<usize>) -> Self {
        let cut = |values: &Vec<f64>| values.get(rows.clone()).unwrap_or_default().to_vec();
        let [y, u, v, sd] =
            [&self.y, &self.u, &self.v, &self.sd].map(|series| series.iter().map(cut).collect());
        Self { y, u, v, sd, time: cut(&self.time), ..Self::default() }
    }

    /// The numbers in one row.
    pub(crate) fn channels(&self) -> usize {
        self.y.len() + self.u.len() + self.v.len() + self.sd.len() + usize::from(!self.time.is_empty())
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.y.first().map_or(0, Vec::len)
    }

    /// Checks the record against a model. Messages number its rows from `first_row`.
    pub(crate) fn check(&self, shape: Shape, first_row: usize) -> Result<()> {
        limits::check("y", self.rows(), limits::ROWS)?;
        check_series("y", &self.y, shape.y, self.rows(), first_row)?;
        // A record may hold both kinds of input, to serve both kinds of model. An input given to a
        // model that takes none is refused, as B was probably forgotten.
        if shape.v == 0 {
            check_inputs("u", &self.u, shape.u, self.rows(), first_row)?;
        }
        if shape.u == 0 {
            check_inputs("v", &self.v, shape.v, self.rows(), first_row)?;
        }
        Ok(())
    }

    pub(crate) fn check_sd(&self, first_row: usize) -> Result<()> {
        if self.sd.is_empty() {
            Ok(())
        } else {
            check_deviations(&self.sd, self.y.len(), self.rows(), first_row)
        }
    }

    /// The input series that a model of this shape reads.
    pub(crate) fn input(&self, shape: Shape) -> &Series {
        if shape.v > 0 { &self.v } else { &self.u }
    }
}

/// Checks the series `sd`.
pub(crate) fn check_deviations(sd: &Series, channels: usize, rows: usize, first_row: usize) -> Result<()> {
    check_series("sd", sd, channels, rows, first_row)?;
    match find(sd, |deviation| deviation < 0.0 || (deviation * deviation).is_infinite()) {
        None => Ok(()),
        Some((channel, row)) => Err(refusal!(
            "sd",
            Range,
            "sd[{channel}] is negative or too large to square in row {row}. Where a standard deviation is not known, leave a gap, and that of R is used.",
            "sd[{channel}] 在第 {row} 行为负数或大到无法平方。标准差未知时请留作缺测，此时将使用 R 中的值。",
            channel,
            row = first_row + row
        )),
    }
}

/// Checks a series that drives the state, and so can have no gap.
pub(crate) fn check_inputs(
    path: &str,
    series: &Series,
    channels: usize,
    rows: usize,
    first_row: usize,
) -> Result<()> {
    check_series(path, series, channels, rows, first_row)?;
    match find(series, f64::is_nan) {
        None => Ok(()),
        Some((channel, row)) => Err(refusal!(
            path,
            NotFinite,
            "{path}[{channel}] has a gap in row {row}. An input drives the state, so every row needs one.",
            "{path}[{channel}] 在第 {row} 行缺测。输入驱动状态，因此每一行都必须有值。",
            channel,
            row = first_row + row
        )),
    }
}

pub(crate) fn check_series(
    path: &str,
    series: &Series,
    channels: usize,
    rows: usize,
    first_row: usize,
) -> Result<()> {
    if series.len() != channels {
        return Err(refusal!(
            path,
            Shape,
            "{path} has {found} channel(s), but the model takes {channels}. A series is a list of channels: {path}[channel][row].",
            "{path} 有 {found} 个通道，但模型需要 {channels} 个。序列是通道的列表：{path}[通道][行]。",
            found = series.len(),
            channels
        ));
    }
    if let Some(channel) = series.iter().position(|values| values.len() != rows) {
        return Err(refusal!(
            path,
            Shape,
            "{path}[{channel}] has {found} rows, but the record has {rows}.",
            "{path}[{channel}] 有 {found} 行，但记录有 {rows} 行。",
            channel,
            found = series[channel].len(),
            rows
        ));
    }
    match find(series, f64::is_infinite) {
        None => Ok(()),
        Some((channel, row)) => Err(refusal!(
            path,
            NotFinite,
            "{path}[{channel}] is infinite in row {row}.",
            "{path}[{channel}] 在第 {row} 行为无穷大。",
            channel,
            row = first_row + row
        )),
    }
}

/// Whether a measurement is so large that its rounding is no longer small beside an innovation of that variance.
#[inline(always)]
pub(crate) fn rounding_rivals_noise(measurement: f64, variance: f64) -> bool {
    (100.0 * f64::EPSILON * measurement).powi(2) > variance
}

/// The channel and row of the earliest value that is not finite.
pub(crate) fn find_overflow(series: &Series) -> Option<(usize, usize)> {
    if series.iter().all(|values| has_finite_sum(values)) {
        None
    } else {
        find(series, |value| !value.is_finite())
    }
}

/// The same for variances, which may be infinite in the first `unfixed` rows.
pub(crate) fn find_variance_overflow(series: &Series, unfixed: usize) -> Option<(usize, usize)> {
    let hits = series.iter().enumerate().filter_map(|(channel, values)| {
        let (early, late) = values.split_at(unfixed.min(values.len()));
        let among_late = || late.iter().position(|value| !value.is_finite()).map(|row| early.len() + row);
        let row = early.iter().position(|value| value.is_nan());
        Some((channel, row.or_else(|| if has_finite_sum(late) { None } else { among_late() })?))
    });
    hits.min_by_key(|&(_, row)| row)
}

/// A sum is finite only if all its terms are, and eight separate sums vectorise.
fn has_finite_sum(values: &[f64]) -> bool {
    let (chunks, rest) = values.as_chunks::<8>();
    let sums = chunks.iter().fold([0.0; 8], |sums, chunk| std::array::from_fn(|i| sums[i] + chunk[i]));
    sums.iter().chain(rest).sum::<f64>().is_finite()
}

/// The channel and row of the earliest value that satisfies `wanted`.
fn find(series: &Series, wanted: impl Fn(f64) -> bool) -> Option<(usize, usize)> {
    let hits = series.iter().enumerate().filter_map(|(channel, values)| {
        // Counting has no early exit, so it vectorises; the search runs only after a hit.
        let any = values.iter().map(|&value| u64::from(wanted(value))).sum::<u64>() > 0;
        let row = any.then(|| values.iter().position(|&value| wanted(value)))??;
        Some((channel, row))
    });
    hits.min_by_key(|&(_, row)| row)
}
