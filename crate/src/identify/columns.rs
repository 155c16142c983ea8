//! Recognises what the channels are: angles, and a latitude with its longitude.

use super::sample::{extent, median, quantile};
use crate::Series;
use crate::estimators::structural::Track;
use std::f64::consts::TAU;

const LATITUDE: [&str; 3] = ["lat", "latitude", "纬度"];
const LONGITUDE: [&str; 5] = ["lon", "lng", "long", "longitude", "经度"];
const ANGLE: [&str; 14] = [
    "heading",
    "bearing",
    "yaw",
    "azimuth",
    "course",
    "direction",
    "dir",
    "angle",
    "phase",
    "roll",
    "航向",
    "方向",
    "风向",
    "角",
];

/// Whether one of the words is in a name such as `gpsLat`, `wind_dir (deg)` or `航向角`.
fn is_called(name: &str, words: &[&str]) -> bool {
    let (mut spaced, mut was_lower) = (String::new(), false);
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && was_lower {
            spaced.push(' ');
        }
        spaced.push(if letter.is_ascii_alphabetic() { letter.to_ascii_lowercase() } else { ' ' });
        was_lower = letter.is_ascii_lowercase();
    }
    words.iter().any(|word| {
        if word.is_ascii() { spaced.split(' ').any(|own| own == *word) } else { name.contains(word) }
    })
}

pub(super) fn measured(channel: &[f64]) -> impl Iterator<Item = f64> + Clone {
    channel.iter().copied().filter(|value| !value.is_nan())
}

/// Numbers alone cannot tell a position from two other quantities, so this goes by the names.
pub(super) fn find_track(y: &Series, names: &[String]) -> Option<Track> {
    let find = |words: &[&str], limit: f64| {
        let is_degrees = |j: usize| quantile(measured(&y[j]).map(f64::abs), 0.95) <= limit;
        (0..names.len()).find(|&j| is_called(&names[j], words) && is_degrees(j))
    };
    let channels = [find(&LATITUDE, 90.0)?, find(&LONGITUDE, 360.0)?];
    let latitude = median(measured(&y[channels[0]])).clamp(-Track::HIGHEST_ORIGIN, Track::HIGHEST_ORIGIN);
    // The median of the first few keeps the track on the side of the date line where it began.
    let mut first: Vec<f64> = measured(&y[channels[1]]).take(5).collect();
    first.sort_by(f64::total_cmp);
    let origin = [latitude, first[first.len() / 2].clamp(-360.0, 360.0)];
    (channels[0] != channels[1]).then_some(Track { channels, origin })
}

fn shortest_way(change: f64, turn: f64) -> f64 {
    change - turn * libm::round(change / turn)
}

/// The period of a channel that jumps by a whole turn, and is smooth once those jumps are taken out.
pub(super) fn find_turn(channel: &[f64], name: &str) -> Option<f64> {
    let values: Vec<f64> = measured(channel).collect();
    let changes = || values.windows(2).map(|pair| pair[1] - pair[0]);
    let is_named = is_called(name, &ANGLE);
    [360.0, TAU].into_iter().find(|&turn| {
        let jumps = || changes().filter(|change| change.abs() > 0.5 * turn);
        let (low, high) = extent(values.iter().copied());
        let body = quantile(values.iter().copied(), 0.99) - quantile(values.iter().copied(), 0.01);
        let fills_a_turn = high - low > 0.7 * turn && body < 1.001 * turn;
        let usual = quantile(changes().map(|change| shortest_way(change, turn).abs()), 0.75);
        // Spikes also jump far, but not by a turn: it is enough that some of the jumps close.
        let closed = quantile(jumps().map(|change| (change.abs() - turn).abs()), 0.2);
        fills_a_turn
            && if is_named { closed < 0.4 * turn } else { usual < turn / 12.0 && closed <= 3.0 * usual }
    })
}

/// Adds whole turns so that the angle runs on. It follows the median of three, which no lone spike can turn.
pub(super) fn unwrap(values: &mut [f64], turn: f64) {
    for i in 1..values.len() {
        let reference = if i < 3 { values[i - 1] } else { median(values[i - 3..i].iter().copied()) };
        values[i] = reference + shortest_way(values[i] - reference, turn);
    }
}
