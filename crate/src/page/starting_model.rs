//! A first model for a user's file: each channel gets a rough one, which is fitted, and all are then joined.

use crate::describe::{Fields, Value};
use crate::diagnostics::chi_squared;
use crate::{Matrix, Result, Series, limits};

/// With fewer measurements, the rough variances stand unfitted.
const FEWEST_TO_FIT: usize = 6;
/// How much wider than the data's own spread the prior is, in variance.
const VAGUE: f64 = 100.0;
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
pub fn rough(values: &[f64], has_slope: bool) -> Rough {
    let measured: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
    let first = measured.first().copied().unwrap_or(0.0);
    let change = mean_square(measured.windows(2).map(|pair| pair[1] - pair[0]));
    // A constant channel takes a hundredth of its value as its scale, and one of zeros takes 1.
    let scales = [change, 1e-4 * mean_square(measured.iter().copied())];
    let scale = scales.into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0);
    let prior = rounded(VAGUE * (scale + mean_square(measured.iter().map(|value| value - first))));

    // A level's mean squared change is Q + 2R, which Q = R shares out in thirds.
    let states = 1 + usize::from(has_slope);
    let matrices = [
        Matrix::from_fn(states, states, |i, j| f64::from(i <= j)),
        Matrix::identity(1, states),
        diagonal(&[scale / 3.0, scale / 300.0][..states]),
        diagonal(&[scale / 3.0]),
        diagonal(&[prior; 2][..states]),
    ];
    let can_fit = change > 0.0 && measured.len() >= FEWEST_TO_FIT;
    let free = ["R", "Q[0][0]", "Q[1][1]"][..=states].iter().filter(|_| can_fit);
    Rough {
        model: describe(&matrices, &[first, 0.0][..states]),
        free: free.map(|&name| name.into()).collect(),
        floor: FLOOR * scale,
    }
}

/// One model of all channels, from each channel's own and its floor. The channels stay independent.
pub fn join(channels: &[(&Value, f64)]) -> Result<Value> {
    limits::check("y", channels.len(), limits::CHANNELS)?;
    let mut matrices = MATRICES.map(|_| Matrix::zeros(0, 0));
    let mut x0 = Vec::new();
    for &(model, floor) in channels {
        let fields = Fields::open(model, "model", &[&MATRICES[..], &["kind", "x0"]].concat())?;
        x0.extend(&fields.required("x0")?.vector(None)?);
        for (name, joined) in MATRICES.into_iter().zip(&mut matrices) {
            let mut block = fields.required(name)?.matrix(None, None)?;
            if matches!(name, "Q" | "R") {
                block.set_diagonal(&block.map_diagonal(|variance| rounded(variance.max(floor))));
            }
            let corner = joined.shape();
            joined.resize_mut(corner.0 + block.nrows(), corner.1 + block.ncols(), 0.0);
            joined.view_mut(corner, block.shape()).copy_from(&block);
        }
    }
    Ok(describe(&matrices, &x0))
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

const MATRICES: [&str; 5] = ["F", "H", "Q", "R", "P0"];

fn describe([f, h, q, r, p0]: &[Matrix; 5], x0: &[f64]) -> Value {
    Value::object([
        ("kind", "kalman".into()),
        ("F", f.into()),
        ("H", h.into()),
        ("Q", q.into()),
        ("R", r.into()),
        ("x0", x0.into()),
        ("P0", p0.into()),
    ])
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
        let level = rough(&[0.0, 3.0, 0.0, 3.0, 0.0, 3.0], false);
        let trend = rough(&[10.0, f64::NAN, 40.0], true);
        assert_eq!((level.free.join(" "), trend.free.len()), ("R Q[0][0]".into(), 0));
        let expected = r#"{
            "kind": "kalman",
            "F": [[1, 0, 0], [0, 1, 1], [0, 0, 1]],
            "H": [[1, 0, 0], [0, 1, 0]],
            "Q": [[3, 0, 0], [0, 300, 0], [0, 0, 7]],
            "R": [[3, 0], [0, 300]],
            "x0": [0, 10, 0],
            "P0": [[1350, 0, 0], [0, 135000, 0], [0, 0, 135000]]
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
