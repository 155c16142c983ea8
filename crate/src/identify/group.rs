//! Channels that get one structure together: a single channel, or the two of a track.

use super::candidate::{Knob, Swing, Trend};
use super::columns::{measured, unwrap};
use super::fitting::Fitted;
use super::sample::{self, Sample, Stretch, extent, median, quantile, resolution, stretches_of};
use super::timing::Timing;
use crate::describe::Value;
use crate::estimators::structural::Track;
use crate::{Data, Result};
use std::f64::consts::LN_2;

/// The ranges of values whose variances an f64 can hold.
const USABLE_RANGE: std::ops::RangeInclusive<f64> = 1e-120..=1e120;
/// How far from the bulk of the values the search lets one lie, in widths of that bulk.
const FARTHEST: f64 = 1e4;
const FEWEST_MEASUREMENTS: usize = 3;

pub(super) struct Group {
    pub channels: Vec<usize>,
    pub track: Option<Track>,
    /// The period of an angle.
    pub turn: Option<f64>,
    pub sample: Sample,
    /// A value is `centre + range ·` that of the sample. A track's are in metres. `range` is 0 for a constant.
    pub centre: f64,
    pub range: f64,
    /// The median of the data's own `sd`, if they have any.
    pub usual_sd: Option<f64>,
    /// The usual interval in the model's unit of time, which is a row unless it is continuous.
    pub interval: f64,
    /// The record has more measurements than the sample.
    pub is_partial: bool,
}

impl Group {
    pub fn new(data: &Data, timing: &Timing, is_continuous: bool, role: Role) -> Result<Self> {
        let (channels, track, turn) = match role {
            Role::Track(track) => (track.channels.to_vec(), Some(track), None),
            Role::Single { channel, turn } => (vec![channel], None, turn),
        };
        let own_sds = channels.iter().filter_map(|&j| data.sd.get(j)).flat_map(|sd| measured(sd));
        let usual_sd = Some(median(own_sds.filter(|&sd| sd > 0.0))).filter(|sd| !sd.is_nan());
        let (mut stretches, mut is_partial) = (Vec::new(), false);
        for (axis, &channel) in channels.iter().enumerate() {
            let rows = measured_rows(data, channel)?;
            is_partial |= rows.len() > sample::MOST_ROWS;
            for part in stretches_of(rows.len()) {
                let mut stretch = stretch(data, channel, &rows[part], usual_sd);
                if is_continuous {
                    let first = data.time[stretch.rows[0]];
                    stretch.time =
                        stretch.rows.iter().map(|&t| (data.time[t] - first) / timing.interval).collect();
                }
                if let Some(turn) = turn.or((axis == 1).then_some(360.0)) {
                    unwrap(&mut stretch.y, turn);
                }
                if let Some(track) = track {
                    stretch
                        .y
                        .iter_mut()
                        .for_each(|y| *y = (*y - track.origin[axis]) * track.per_degree(axis));
                }
                rein_in(&mut stretch.y);
                stretches.push(stretch);
            }
        }

        let mut sample = Sample { stretches, is_continuous, resolution: 0.0 };
        let (centre, (low, high)) = (median(sample.longest().y.iter().copied()), sample.extent());
        let range = high - low;
        if range != 0.0 && !USABLE_RANGE.contains(&range) {
            return Err(refusal!(
                "y",
                Range,
                "The values of y[{channel}] span too much or too little for their variance to be computed. Give them in other units.",
                "y[{channel}] 的取值范围过大或过小，无法计算其方差。请换用其他单位。",
                channel = channels[0]
            ));
        }
        let values = sample.stretches.iter_mut().flat_map(|stretch| &mut stretch.y);
        values.for_each(|y| *y = if range > 0.0 { (*y - centre) / range } else { 0.0 });
        sample.resolution = resolution(&sample.longest().y);
        let interval = if is_continuous { timing.interval } else { 1.0 };
        Ok(Self { channels, track, turn, sample, centre, range, usual_sd, interval, is_partial })
    }

    /// What 1 on a fit's scale is on the model's.
    fn unit(&self, fitted: &Fitted) -> f64 {
        fitted.candidate.scale.map_or(self.range, |scale| scale.width)
    }

    /// The floor of a fit's log scale, in the data's units.
    pub fn floor(&self, fitted: &Fitted) -> Option<f64> {
        fitted.candidate.scale.map(|scale| self.centre + self.range * scale.floor)
    }

    /// The deviation of the error that rounding alone makes, on a fit's scale.
    fn rounding(&self, fitted: &Fitted) -> f64 {
        if fitted.candidate.scale.is_none() { self.sample.resolution / 12f64.sqrt() } else { 0.0 }
    }

    /// The step that the values were rounded to, if the fit found less noise than that makes.
    pub fn coarse_step(&self, fitted: &Fitted) -> Option<f64> {
        (fitted.noise.sqrt() < 0.8 * self.rounding(fitted)).then_some(self.range * self.sample.resolution)
    }

    /// The deviation of the sensor's noise on the model's scale.
    pub fn noise_sd(&self, fitted: &Fitted) -> f64 {
        self.unit(fitted) * fitted.noise.sqrt().max(self.rounding(fitted))
    }

    /// The fields of a `structural` model that say what a fit says.
    pub fn describe(&self, fitted: &Fitted) -> Vec<(&'static str, Value)> {
        let (candidate, values, dt) = (&fitted.candidate, fitted.candidate.values(), self.interval);
        let number = |name, value: f64| (name, Value::Number(value));
        // The state that is `order` rates above the level is counted per unit of time as often.
        let sd = |knob: Knob, order: i32| {
            let per_interval = self.unit(fitted) * (fitted.noise * values[knob as usize]).sqrt();
            number("sd", per_interval / dt.sqrt() / dt.powi(order))
        };
        let fading = |knob: Knob| match self.sample.is_continuous {
            true => number("halfLife", LN_2 * values[knob as usize] * dt),
            false => number("damping", libm::exp(-1.0 / values[knob as usize])),
        };
        let stepping = |knob: Knob, order| (values[knob as usize] > 0.0).then(|| sd(knob, order));

        let mut fields = Vec::new();
        let start = self.track.is_none().then(|| {
            number(
                "start",
                self.floor(fitted).map_or(self.centre, |floor| libm::log((self.centre - floor).max(1e-300))),
            )
        });
        let level: Vec<_> = stepping(Knob::Level, 0).into_iter().chain(start).collect();
        fields.extend(
            (!level.is_empty() || candidate.trend.states() == 1).then(|| ("level", Value::object(level))),
        );
        if candidate.trend.states() > 1 {
            let damping = (candidate.trend == Trend::Damped).then(|| fading(Knob::SlopeMemory));
            let name = if self.track.is_some() { "velocity" } else { "trend" };
            fields.push((name, Value::object(stepping(Knob::Slope, 1).into_iter().chain(damping))));
        }
        fields.extend(stepping(Knob::Acceleration, 2).map(|sd| ("acceleration", Value::object([sd]))));
        let seasons = candidate.seasons.iter().map(|season| {
            let sizes: Vec<f64> = season.sizes.iter().map(|size| size * self.unit(fitted)).collect();
            let shape = [number("period", season.period * dt), number("harmonics", sizes.len() as f64)];
            Value::object(
                shape.into_iter().chain(stepping(Knob::Season, 0)).chain([("size", sizes[..].into())]),
            )
        });
        fields.extend((seasons.len() > 0).then(|| ("seasons", Value::List(seasons.collect()))));
        fields.extend(candidate.swing.map(|swing| {
            let period =
                (swing == Swing::Cycle).then(|| number("period", values[Knob::CyclePeriod as usize] * dt));
            let part =
                Value::object(period.into_iter().chain([fading(Knob::SwingMemory), sd(Knob::Swing, 0)]));
            (if swing == Swing::Cycle { "cycle" } else { "wander" }, part)
        }));
        let inputs = self.sample.longest().inputs.len();
        fields.extend((inputs > 0).then(|| ("regression", Value::List(vec![Value::object([]); inputs]))));

        let noise = self.noise_sd(fitted);
        let scale = self.usual_sd.filter(|_| noise > 0.0).map(|usual| number("scale", noise / usual));
        fields.push(("noise", Value::object(std::iter::once(number("sd", noise)).chain(scale))));
        fields.extend(self.floor(fitted).map(|floor| ("log", Value::object([number("floor", floor)]))));
        fields
    }
}

/// What some channels were recognised as.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Track(Track),
    Single { channel: usize, turn: Option<f64> },
}

pub(super) fn measured_rows(data: &Data, channel: usize) -> Result<Vec<usize>> {
    let rows: Vec<usize> = (0..data.rows()).filter(|&t| !data.y[channel][t].is_nan()).collect();
    if rows.len() >= FEWEST_MEASUREMENTS {
        return Ok(rows);
    }
    Err(refusal!(
        "y",
        Missing,
        "y[{channel}] has {count} measurement(s). Finding a model takes at least 3, and a good one some dozens.",
        "y[{channel}] 只有 {count} 个测量值。寻找模型至少需要 3 个，要找到好的模型则需要几十个。",
        channel,
        count = rows.len()
    ))
}

/// An instrument's code for an overload, such as 9.9e37, would leave the other values no digits. Brought nearer,
/// it is still an outlier.
fn rein_in(values: &mut [f64]) {
    let [low, high] = [0.1, 0.9].map(|share| quantile(values.iter().copied(), share));
    let reach = FARTHEST * (high - low);
    if reach > 0.0 {
        values.iter_mut().for_each(|value| *value = value.clamp(low - reach, high + reach));
    }
}

/// Those rows in the data's own units, with their numbers for times.
fn stretch(data: &Data, channel: usize, rows: &[usize], usual_sd: Option<f64>) -> Stretch {
    let noise = |&t: &usize| {
        let ratio = usual_sd.map(|usual| data.sd[channel][t] / usual).filter(|ratio| !ratio.is_nan());
        ratio.map_or(1.0, |ratio| ratio.clamp(1e-4, 1e8).powi(2))
    };
    let input = |input: &Vec<f64>| {
        let (low, high) = extent(rows.iter().map(|&t| input[t]));
        rows.iter().map(|&t| if high > low { (input[t] - low) / (high - low) - 0.5 } else { 0.0 }).collect()
    };
    Stretch {
        channel,
        rows: rows.to_vec(),
        time: rows.iter().map(|&t| t as f64).collect(),
        y: rows.iter().map(|&t| data.y[channel][t]).collect(),
        noise: rows.iter().map(noise).collect(),
        inputs: data.u.iter().map(input).collect(),
    }
}
