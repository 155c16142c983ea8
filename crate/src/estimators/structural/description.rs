//! Reads the description of a `structural` model: its channels, and what they share.

use super::model::{Channel, Outlier, StructuralModel};
use super::numbers::{Numbers, objects, positive};
use super::scale::Scale;
use super::structure::{self, Structure};
use super::track::Track;
use crate::describe::{Fields, Value, read_gate, read_lag_or_all, read_time_unit, read_wrap};
use crate::gaussian::Clock;
use crate::{Result, limits};

const SHARED_FIELDS: [&str; 9] =
    ["kind", "channels", "continuous", "timeUnit", "track", "outliers", "gate", "wrap", "lag"];
/// The most structures that a channel's forecast may be averaged with.
const MOST_BLENDED: usize = 16;

impl StructuralModel {
    pub(crate) fn read(value: &Value) -> Result<Self> {
        let own = [&structure::FIELDS[..], &["axes", "blend"]].concat();
        let fields = Fields::open(value, "model", &[&own[..], &SHARED_FIELDS].concat())?;
        let mut numbers = Numbers::new(read_clock(&fields)?);
        let mut channels = Vec::new();
        if fields.optional("channels").is_none() {
            let axes = if fields.optional("track").is_some() { 2 } else { 1 };
            channels = read_axes(&fields, axes, &mut numbers)?;
        } else if let Some(stray) = own.iter().find_map(|name| fields.optional(name)) {
            return Err(refusal!(
                stray.path,
                Shape,
                "With channels, each channel has parts of its own. Move {path} into them.",
                "给出 channels 时，每个通道各有自己的成分。请把 {path} 移到各通道中。"
            ));
        } else {
            fields.required("channels")?.items().map(drop)?;
            for entry in objects(&fields, "channels", &own)? {
                channels.extend(read_axes(&entry, 1, &mut numbers)?);
                limits::check("channels", channels.len(), limits::CHANNELS)?;
            }
        }

        for (period, channel) in read_wrap(&fields, channels.len())?.into_iter().zip(&mut channels) {
            channel.wrap = period;
        }
        let track = fields.or("track", None, |track| Track::read(&track, channels.len()).map(Some))?;
        for (index, channel) in channels.iter_mut().enumerate() {
            channel.settle_scale(
                track.and_then(|track| Some((track, track.channels.iter().position(|&at| at == index)?))),
            )?;
        }
        for outlier in objects(&fields, "outliers", &["row", "value", "channel"])? {
            let channel = outlier.or("channel", 0, |index| index.count(0..=channels.len() - 1))?;
            let row = outlier.required("row")?.count(0..=limits::ROWS)?;
            channels[channel].outliers.push(Outlier { row, value: outlier.required("value")?.number()? });
        }
        channels.iter_mut().for_each(|channel| channel.outliers.sort_by_key(|outlier| outlier.row));

        let model = Self {
            lag: read_lag_or_all(&fields)?,
            gate: read_gate(&fields)?,
            time_unit: read_time_unit(&fields)?,
            clock: numbers.clock,
            tunables: numbers.tunables,
            source: fields.source(),
            channels,
            track,
        };
        model.check_inputs()?;
        Ok(model)
    }

    fn check_inputs(&self) -> Result<()> {
        let inputs = self.inputs();
        let mut counts = self.channels.iter().flat_map(Channel::structures).map(Structure::inputs);
        if counts.all(|count| count == 0 || count == inputs) {
            return Ok(());
        }
        Err(refusal!(
            "regression",
            Shape,
            "Every regression needs one entry for each channel of u, and so {inputs} of them.",
            "每个 regression 都必须为 u 的每个通道各给出一项，即 {inputs} 项。",
            inputs
        ))
    }
}

fn read_clock(fields: &Fields) -> Result<Clock> {
    let has_unit = fields.optional("timeUnit").is_some();
    Ok(if fields.or("continuous", has_unit, |flag| flag.flag())? { Clock::Continuous } else { Clock::Steps })
}

/// One structure, for as many channels as it has `axes`.
fn read_axes(fields: &Fields, usual_axes: usize, numbers: &mut Numbers) -> Result<Vec<Channel>> {
    let (clock, structure) = (numbers.clock, Structure::read(fields, numbers)?);
    let others = objects(fields, "blend", &[&structure::FIELDS[..], &["weight"]].concat())?;
    limits::check(&fields.path("blend"), others.len(), MOST_BLENDED)?;
    let mut blend = Vec::new();
    for other in others {
        // They leave the likelihood alone, so their numbers are not listed for a fit.
        blend.push((
            positive(&other.required("weight")?)?,
            Structure::read(&other, &mut Numbers::new(clock))?,
        ));
    }
    if blend.iter().map(|(weight, _)| weight).sum::<f64>() > 1.0 + 1e-12 {
        return Err(refusal!(
            fields.path("blend"),
            Range,
            "The weights in {path} add up to more than 1. What they leave of 1 is the weight of the model's own parts.",
            "{path} 中的权重之和大于 1。1 减去它们之和，才是模型自身成分的权重。"
        ));
    }
    let channel = Channel { structure, blend, wrap: None, outliers: Vec::new() };
    for structure in channel.structures() {
        limits::check(&fields.path("seasons"), structure.states(clock), limits::STATES)?;
    }
    Ok(vec![channel; fields.or("axes", usual_axes, |axes| axes.count(1..=limits::CHANNELS))?])
}

impl Channel {
    /// Puts an axis of a track in metres, and refuses a logarithm of it, or of an angle.
    fn settle_scale(&mut self, axis: Option<(Track, usize)>) -> Result<()> {
        if (self.wrap.is_some() || axis.is_some()) && self.structures().any(|one| one.scale != Scale::Plain) {
            return Err(refusal!(
                "log",
                Unsolvable,
                "An angle, a latitude or a longitude cannot be put on a log scale.",
                "角度、纬度和经度不能使用对数尺度。"
            ));
        }
        if let Some((track, axis)) = axis {
            // A longitude jumps by 360° at the date line.
            self.wrap = self.wrap.or((axis == 1).then_some(360.0)).map(|turn| turn * track.per_degree(axis));
            self.structure.scale = track.scale(axis);
            self.blend.iter_mut().for_each(|(_, other)| other.scale = track.scale(axis));
        }
        Ok(())
    }
}
