//! The measurements that a search works on. They are free of units: times count usual intervals, and
//! values count the data's range from its median.

use std::ops::Range;

/// A record with more measurements than this is judged on three stretches of it.
pub(super) const MOST_ROWS: usize = 6000;
const EARLY_STRETCH: usize = 1000;

/// Measurements of one channel, with no gaps between them: `time` says how far apart they are.
#[derive(Clone, Debug, Default)]
pub(super) struct Stretch {
    pub channel: usize,
    /// Where the record has each of them.
    pub rows: Vec<usize>,
    pub time: Vec<f64>,
    pub y: Vec<f64>,
    /// Each one's noise variance, as a multiple of the usual one.
    pub noise: Vec<f64>,
    pub inputs: Vec<Vec<f64>>,
}

/// Stretches that share one structure, but not its states. The first is the longest.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub stretches: Vec<Stretch>,
    pub is_continuous: bool,
    /// The step that the values were rounded to, or 0.
    pub resolution: f64,
}

/// The scale ln(y − floor) / width, on which the values span 1 again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LogScale {
    pub floor: f64,
    pub width: f64,
}

impl Stretch {
    pub fn len(&self) -> usize {
        self.y.len()
    }

    pub fn span(&self) -> f64 {
        self.time[self.len() - 1] - self.time[0]
    }

    pub fn keeping(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let kept: Vec<usize> = (0..self.len()).filter(|&i| is_kept(i)).collect();
        let pick = |values: &Vec<f64>| kept.iter().map(|&i| values[i]).collect();
        Self {
            channel: self.channel,
            rows: kept.iter().map(|&i| self.rows[i]).collect(),
            time: pick(&self.time),
            y: pick(&self.y),
            noise: pick(&self.noise),
            inputs: self.inputs.iter().map(pick).collect(),
        }
    }
}

impl Sample {
    pub fn len(&self) -> usize {
        self.stretches.iter().map(Stretch::len).sum()
    }

    pub fn longest(&self) -> &Stretch {
        &self.stretches[0]
    }

    pub fn map(&self, change: impl FnMut(&Stretch) -> Stretch) -> Self {
        Self { stretches: self.stretches.iter().map(change).collect(), ..*self }
    }

    /// The lowest and the highest value.
    pub fn extent(&self) -> (f64, f64) {
        extent(self.stretches.iter().flat_map(|stretch| &stretch.y).copied())
    }

    /// The same values on a scale, less those that it has no place for.
    pub fn on_scale(&self, scale: Option<LogScale>) -> Self {
        let Some(LogScale { floor, width }) = scale else { return self.clone() };
        let logarithms = |stretch: &Stretch| {
            let mut above = stretch.keeping(|i| stretch.y[i] > floor);
            let first = above.y[0] - floor;
            above.y.iter_mut().for_each(|y| *y = libm::log((*y - floor) / first) / width);
            above
        };
        Self { resolution: 0.0, ..self.map(logarithms) }
    }
}

/// Which of so many measurements to look at: all, or the end, the start and the middle.
pub(super) fn stretches_of(count: usize) -> Vec<Range<usize>> {
    if count <= MOST_ROWS {
        return std::iter::once(0..count).collect();
    }
    let late = count - (MOST_ROWS - 2 * EARLY_STRETCH);
    let middle = (late / 2).max(EARLY_STRETCH);
    vec![late..count, 0..EARLY_STRETCH, middle..middle + EARLY_STRETCH]
}

/// The lowest and the highest of the values that are not NaN.
pub(super) fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), y| (low.min(y), high.max(y)))
}

/// The value that this `share` of them lie below. NaN if there are none.
pub(super) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return f64::NAN };
    let place = share * last as f64;
    let (_, &mut below, above) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
    let next = above.iter().copied().reduce(f64::min).unwrap_or(below);
    below + (next - below) * place.fract()
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

pub(super) fn variance(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64
}

/// The step of which all differences between the values are multiples, or 0 if there is none.
pub(super) fn resolution(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let gaps: Vec<f64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 1e-9).collect();
    let step = extent(gaps.iter().copied()).0;
    let changes = values.windows(2).filter(|pair| pair[0] != pair[1]).count();
    let is_multiple = |gap: &f64| (gap / step - libm::round(gap / step)).abs() < 0.05 || *gap > 20.0 * step;
    // Values that never repeat show no rounding, and neither do a few lone changes.
    let repeats = gaps.len() + 1 < values.len();
    if repeats && changes >= 5 && !gaps.is_empty() && gaps.iter().all(is_multiple) { step } else { 0.0 }
}
