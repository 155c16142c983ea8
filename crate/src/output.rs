//! The result of an estimator: named series, named numbers and warnings.

use crate::persist::{self, Persist};
use crate::serial::Name;
use crate::{Series, Warning};
use serde::{Deserialize, Serialize};

/// Indices of the traces that every result has.
pub(crate) const X: usize = 0;
pub(crate) const VARIANCE: usize = 1;
pub(crate) const INNOVATION: usize = 2;
pub(crate) const INNOVATION_VARIANCE: usize = 3;

/// A named series whose rows are vectors or matrices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trace {
    /// The name that the series has in a JavaScript result.
    #[serde(deserialize_with = "crate::serial::name")]
    pub name: Name,
    /// For matrices, their number of columns: entry (i, j) is channel `i * columns + j`.
    pub columns: Option<usize>,
    /// The values.
    #[serde(with = "crate::serial")]
    pub series: Series,
}

impl Trace {
    pub(crate) fn vectors(name: &'static str, series: Series) -> Self {
        Self { name, columns: None, series }
    }

    pub(crate) fn empty_vectors(name: &'static str, size: usize) -> Self {
        Self::vectors(name, vec![Vec::new(); size])
    }

    pub(crate) fn empty_matrices(name: &'static str, rows: usize, columns: usize) -> Self {
        Self { columns: Some(columns), ..Self::empty_vectors(name, rows * columns) }
    }
}

/// What an estimator found. Row `t` of each trace is about row `t` of the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Estimate {
    /// `x`, `variance`, `innovation` and `innovationVariance`, then those of the model's kind.
    pub traces: Vec<Trace>,
    /// Numbers about the whole record, such as `logLikelihood`.
    #[serde(with = "crate::serial")]
    pub numbers: Vec<(Name, f64)>,
    /// Lists of numbers about the whole record, such as `steadyVariance`.
    #[serde(with = "crate::serial")]
    pub lists: Vec<(Name, Vec<f64>)>,
    /// At most one warning of each code.
    pub warnings: Vec<Warning>,
    /// What follows the last row, from [`forecast`](crate::forecast).
    pub forecast: Option<Forecast>,
    /// Before this row an infinite variance is no overflow, but marks a state that the data do not yet
    /// fix. An estimator that starts diffuse moves it on for as long as it writes such rows.
    pub(crate) unfixed_rows: usize,
}

/// Predictions past the last row, from all rows up to it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Forecast {
    /// The predicted state.
    #[serde(with = "crate::serial")]
    pub x: Series,
    /// The diagonal of its error covariance.
    #[serde(with = "crate::serial")]
    pub variance: Series,
    /// The predicted measurements.
    #[serde(with = "crate::serial")]
    pub y: Series,
    /// The variance of their errors, the sensor's noise included.
    #[serde(with = "crate::serial")]
    pub y_variance: Series,
    /// The time of each row, if the data had times.
    pub time: Vec<f64>,
    /// What the forecast had to assume.
    pub warnings: Vec<Warning>,
}

impl Forecast {
    /// A forecast with no rows.
    pub(crate) fn new(states: usize, channels: usize) -> Self {
        let [x, variance, y, y_variance] =
            [states, states, channels, channels].map(|size| vec![Vec::new(); size]);
        Self { x, variance, y, y_variance, ..Self::default() }
    }

    /// Says which fields or series, if any, it had to keep as they were in the last row.
    pub(crate) fn warn_of_held(&mut self, names: &[&str]) {
        if !names.is_empty() {
            let text = text!(
                "The forecast takes {names} to stay as in the last row, and its band holds only if that is so. Inputs that are known ahead can be given with the forecast.",
                "预报假定 {names} 保持最后一行的值，其误差带仅在此假定成立时有效。事先已知的输入可以随预报一并给出。",
                names = names.join(", ")
            );
            self.warnings.push(Warning::new("forecast-held", None, text));
        }
    }

    /// Appends a row, from the mean and variance of each state and of each measurement.
    pub(crate) fn push(
        &mut self,
        x: impl IntoIterator<Item = (f64, f64)>,
        y: impl IntoIterator<Item = (f64, f64)>,
    ) {
        let states = self.x.iter_mut().zip(&mut self.variance).zip(x);
        for ((means, variances), (mean, variance)) in
            states.chain(self.y.iter_mut().zip(&mut self.y_variance).zip(y))
        {
            means.push(mean);
            variances.push(variance);
        }
    }
}

/// The waiting rows and the numbers of a stream. Its estimator sets up their names again.
impl Persist for Estimate {
    fn save(&self, words: &mut Vec<u64>) {
        self.traces.iter().for_each(|trace| trace.series[..].save(words));
        self.numbers.iter().map(|&(name, number)| (name.to_owned(), number)).collect::<Vec<_>>().save(words);
        self.lists
            .iter()
            .map(|(name, list)| (name.to_string(), list.clone()))
            .collect::<Vec<_>>()
            .save(words);
        self.unfixed_rows.save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        fn named<T: Persist + Default>(words: &mut &[u64]) -> Option<Vec<(&'static str, T)>> {
            let entries: Vec<(String, T)> = persist::take(words)?;
            entries.into_iter().map(|(name, value)| Some((crate::message::lasting(&name)?, value))).collect()
        }
        self.channels_mut().try_for_each(|channel| channel.load(words))?;
        (self.numbers, self.lists) = (named(words)?, named(words)?);
        self.unfixed_rows.load(words)
    }
}

impl Estimate {
    /// An empty result with the four common traces.
    pub(crate) fn new(states: usize, channels: usize) -> Self {
        let traces = vec![
            Trace::empty_vectors("x", states),
            Trace::empty_vectors("variance", states),
            Trace::empty_vectors("innovation", channels),
            Trace::empty_vectors("innovationVariance", channels),
        ];
        Self { traces, ..Self::blank() }
    }

    /// One with no traces, to gather warnings in.
    pub(crate) fn blank() -> Self {
        let (traces, numbers, lists, warnings) = Default::default();
        Self { traces, numbers, lists, warnings, forecast: None, unfixed_rows: 0 }
    }

    /// Adds a trace and returns its index.
    pub(crate) fn add(&mut self, trace: Trace) -> usize {
        self.traces.push(trace);
        self.traces.len() - 1
    }

    /// Appends the next row of one trace; a matrix goes in row by row. Traces need not keep pace
    /// with each other: a smoother's `x` runs behind its `innovation`.
    #[inline]
    pub(crate) fn push(&mut self, trace: usize, values: impl IntoIterator<Item = f64>) {
        for (channel, value) in self.traces[trace].series.iter_mut().zip(values) {
            channel.push(value);
        }
    }

    pub(crate) fn channels_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.traces.iter_mut().flat_map(|trace| &mut trace.series)
    }

    pub(crate) fn set_number(&mut self, name: &'static str, value: f64) {
        match self.numbers.iter_mut().find(|(key, _)| std::ptr::eq(*key, name) || *key == name) {
            Some((_, known)) => *known = value,
            None => self.numbers.push((name, value)),
        }
    }

    /// Keeps the first warning of each code, so that a stream's memory stays bounded.
    pub(crate) fn warn(&mut self, warning: Warning) {
        if !self.has_warning(warning.code) {
            self.warnings.push(warning);
        }
    }

    /// Lets a warning that recurs skip the building of its text.
    pub(crate) fn has_warning(&self, code: &str) -> bool {
        self.warnings.iter().any(|known| known.code == code)
    }

    /// The estimate.
    pub fn x(&self) -> &Series {
        &self.traces[X].series
    }

    /// The diagonal of the error covariance.
    pub fn variance(&self) -> &Series {
        &self.traces[VARIANCE].series
    }

    /// Each measurement less its one-step prediction; NaN where nothing was measured.
    pub fn innovation(&self) -> &Series {
        &self.traces[INNOVATION].series
    }

    /// The diagonal of the innovation's covariance.
    pub fn innovation_variance(&self) -> &Series {
        &self.traces[INNOVATION_VARIANCE].series
    }

    /// The trace of that name.
    pub fn series(&self, name: &str) -> Option<&Series> {
        self.traces.iter().find(|trace| trace.name == name).map(|trace| &trace.series)
    }

    /// The number of that name.
    pub fn number(&self, name: &str) -> Option<f64> {
        self.numbers.iter().find(|(key, _)| *key == name).map(|&(_, value)| value)
    }

    /// The log-likelihood of the record, 2π term included, where the model defines one.
    pub fn log_likelihood(&self) -> Option<f64> {
        self.number("logLikelihood")
    }
}
