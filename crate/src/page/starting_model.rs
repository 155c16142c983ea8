//! A first model for a user's file: each channel gets a rough one, which is fitted, and all are then joined.

use crate::describe::{Fields, Value};
use crate::diagnostics::chi_squared;
use crate::{Matrix, Result, Series, limits};

/// With fewer measurements, the rough variances stand unfitted.
const FEWEST_TO_FIT: usize = 6;
/// A variance that is fitted as zero is kept at this share of the data's mean squared change, where a
/// logarithmic slider can still reach it.
const FLOOR: f64 = 1e-9;

/// A model of one channel on the scale of its values.
pub struct Rough {
    pub model: Value,
    /// The entries to fit. There are none if the channel has too few different values.
    pub free: Vec<String>,
    /// The least variance that [`join`] leaves it.
    pub floor: f64,
}

/// A level that wanders and is measured with noise, and with `has_slope` a slope that wanders too.
///
/// It has the automatic start. With `times` it runs in continuous time, and with none in even steps.
pub fn rough(values: &[f64], times: &[f64], has_slope: bool) -> Rough {
    let measured: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    let change = mean_square(measured.windows(2).map(|pair| pair[1] - pair[0]));
    // A constant channel takes a hundredth of its value as its scale, and one of zeros takes 1.
    let scales = [change, 1e-4 * mean_square(measured.iter().copied())];
    let scale = scales.into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0);
    let (is_timed, step) = (!times.is_empty(), median_interval(times).unwrap_or(1.0));
    // Over a step, a noise of density Q adds Q·step to a level's variance, and about Q·step³ through a slope.
    let densities = [scale / step, scale / step.powi(3)];

    // A level's mean squared change is Q + 2R, which Q = R shares out in thirds.
    let states = 1 + usize::from(has_slope);
    let matrices = [
        Matrix::from_fn(states, states, |i, j| f64::from(i < j || (i == j && !is_timed))),
        Matrix::identity(1, states),
        diagonal(&[densities[0] / 3.0, densities[1] / 300.0][..states]),
        diagonal(&[scale / 3.0]),
    ];
    let can_fit = change > 0.0 && measured.len() >= FEWEST_TO_FIT;
    let free = ["R", "Q[0][0]", "Q[1][1]"][..=states].iter().filter(|_| can_fit);
    Rough {
        model: describe(&matrices, is_timed),
        free: free.map(|&name| name.into()).collect(),
        floor: FLOOR * densities[..states].iter().copied().fold(scale, f64::min),
    }
}

/// One model of all channels, from each channel's own and its floor. The channels stay independent.
pub fn join(channels: &[(&Value, f64)]) -> Result<Value> {
    limits::check("y", channels.len(), limits::CHANNELS)?;
    let is_timed = channels.iter().any(|(model, _)| model.get("A").is_some());
    let names = matrix_names(is_timed);
    let mut matrices = names.map(|_| Matrix::zeros(0, 0));
    for &(model, floor) in channels {
        let fields = Fields::open(model, "model", &[&names[..], &["kind"]].concat())?;
        for (name, joined) in names.into_iter().zip(&mut matrices) {
            let mut block = fields.required(name)?.matrix(None, None)?;
            if matches!(name, "Q" | "R") {
                block.set_diagonal(&block.map_diagonal(|variance| rounded(variance.max(floor))));
            }
            let corner = joined.shape();
            joined.resize_mut(corner.0 + block.nrows(), corner.1 + block.ncols(), 0.0);
            joined.view_mut(corner, block.shape()).copy_from(&block);
        }
    }
    Ok(describe(&matrices, is_timed))
}

/// Whether each channel's innovations are within about a factor of two of the size that the model expects.
///
/// A squared innovation over its variance is χ² with one degree of freedom. Medians are compared, so
/// that neither the start nor a few outliers decide.
pub fn suits_data(innovation: &Series, variance: &Series) -> bool {
    let expected = chi_squared::quantile(0.5, 1.0);
    innovation.iter().zip(variance).all(|(innovation, variance)| {
        let squares = innovation.iter().zip(variance).map(|(value, variance)| value * value / variance);
        let mut squares: Vec<f64> = squares.filter(|square| square.is_finite()).collect();
        squares.sort_by(f64::total_cmp);
        squares.get(squares.len() / 2).is_some_and(|median| (0.25..4.0).contains(&(median / expected)))
    })
}

fn matrix_names(is_timed: bool) -> [&'static str; 4] {
    [if is_timed { "A" } else { "F" }, "H", "Q", "R"]
}

fn describe(matrices: &[Matrix; 4], is_timed: bool) -> Value {
    let mut fields = vec![("kind", if is_timed { "continuous" } else { "kalman" }.into())];
    fields.extend(matrix_names(is_timed).into_iter().zip(matrices.iter().map(Value::from)));
    Value::object(fields)
}

/// Of the intervals above zero.
fn median_interval(times: &[f64]) -> Option<f64> {
    let mut intervals: Vec<f64> =
        times.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0).collect();
    intervals.sort_by(f64::total_cmp);
    intervals.get(intervals.len() / 2).copied()
}

fn diagonal(entries: &[f64]) -> Matrix {
    Matrix::from_fn(entries.len(), entries.len(), |i, j| if i == j { entries[i] } else { 0.0 })
}

/// Zero if there are no values.
fn mean_square(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len().max(1);
    values.map(|value| value * value).sum::<f64>() / count as f64
}

/// To four significant digits, as the editor shows it.
fn rounded(value: f64) -> f64 {
    let decimals = 3.0 - libm::log10(value).floor();
    // A positive power of ten is exact, where a negative one is not.
    let power = libm::pow(10.0, decimals.abs());
    let near = if decimals > 0.0 { (value * power).round() / power } else { (value / power).round() * power };
    if near.is_finite() { near } else { value }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joined_channels_keep_their_own_scales_and_stay_independent() {
        // The first moves by 3 at every step, and the second by 30 across a gap.
        let level = rough(&[0.0, 3.0, 0.0, 3.0, 0.0, 3.0], &[], false);
        let trend = rough(&[10.0, f64::NAN, 40.0], &[], true);
        assert_eq!((level.free.join(" "), trend.free.len()), ("R Q[0][0]".into(), 0));
        let expected = r#"{
            "kind": "kalman",
            "F": [[1, 0, 0], [0, 1, 1], [0, 0, 1]],
            "H": [[1, 0, 0], [0, 1, 0]],
            "Q": [[3, 0, 0], [0, 300, 0], [0, 0, 7]],
            "R": [[3, 0], [0, 300]]
        }"#;
        let joined = join(&[(&level.model, level.floor), (&trend.model, 7.0)]).unwrap();
        let expected = Value::from_json(expected).unwrap();
        for name in ["kind", "F", "H", "Q", "R", "x0", "P0"] {
            assert_eq!(joined.get(name), expected.get(name), "{name}");
        }
    }

    #[test]
    fn variances_are_rounded_to_four_digits() {
        assert_eq!([15098.7, 0.00123449, 1e-320].map(rounded), [15100.0, 0.001234, 1e-320]);
    }

    #[test]
    fn innovations_suit_a_variance_within_a_factor_of_four() {
        // Half of a standard normal's values are smaller than 0.6745.
        let innovation = vec![vec![0.1, -0.6745, f64::NAN, 90.0]];
        let suits = |variance| suits_data(&innovation, &vec![vec![variance; 4]]);
        assert_eq!([0.24, 0.26, 3.9, 4.1].map(suits), [false, true, true, false]);
    }
}
