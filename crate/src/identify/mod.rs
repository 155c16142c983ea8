//! Finds a `structural` model for a record that comes with none.
//!
//! ```
//! use filterlab::identify::{IdentifyOptions, identify};
//! use filterlab::{Data, Model, SimulationOptions, simulate};
//!
//! let world = Model::from_json(
//!     r#"{ "kind": "structural", "level": { "sd": 0.1 }, "seasons": [{ "period": 7, "size": 3 }], "noise": { "sd": 1 } }"#,
//! )?;
//! let data: Data = simulate(&world, &SimulationOptions::new(200, 1))?.data;
//! let found = identify(&data, &IdentifyOptions::default())?;
//! assert_eq!(found.findings[0].periods, [7.0]);
//! # Ok::<(), filterlab::Error>(())
//! ```
//!
//! `columns` and `timing` recognise what the data are, and `group` frees them of their units. `search` then
//! settles the `seasons` and the `outliers`, and ranks the structures by the score of `fitting`. `blend`
//! weighs them for the forecast, `assemble` writes the model, and `words` explains it.

mod assemble;
mod blend;
mod candidate;
mod columns;
mod fitting;
mod group;
mod likelihood;
mod motion;
mod outliers;
mod sample;
mod search;
mod seasons;
mod spectrum;
mod timing;
mod whiten;
mod words;

use crate::describe::{Fields, Value, read_time_unit};
use crate::run::check_times;
use crate::{Data, Model, Result, Shape, Text, Warning, limits};
use assemble::Assembly;
use group::{Group, Role};
use search::{Outcome, Setting};
use timing::Timing;
use words::Report;

/// Each input is a state of every structure that is tried.
const MOST_INPUTS: usize = 32;

/// What the caller knows of the data.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct IdentifyOptions {
    /// A period to try, in rows, or in the unit of time where the rows lie on no grid. 1 means no season.
    pub period: Option<f64>,
    /// The name of each channel. They show a latitude and a longitude, and appear in the explanation.
    pub names: Vec<String>,
    /// The unit of the data's `time`, such as `second` or `day`. It makes days, weeks and years known.
    pub time_unit: Option<String>,
}

/// A model for a record, and how it was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Identification {
    /// A `structural` model that smooths the whole record.
    pub model: Model,
    /// What it is, in a sentence or two for each finding.
    pub summary: Text,
    /// One for each channel, but for a latitude and a longitude, which share one.
    pub findings: Vec<Finding>,
    /// What the reader should know before trusting the band.
    pub warnings: Vec<Warning>,
}

/// What was found for one channel, or for a track.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The channels of `y` that it is about. Those of a track are the latitude and then the longitude.
    pub channels: Vec<usize>,
    /// What was chosen.
    pub summary: Text,
    /// Why, a point an entry.
    pub reasons: Vec<Text>,
    /// The periods of its seasons, as the model counts them.
    pub periods: Vec<f64>,
    /// The rows with an outlier, among those that the search looked at.
    pub outliers: Vec<usize>,
    /// The chosen structure, and then the runners-up.
    pub candidates: Vec<Contender>,
}

/// A structure that was tried.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contender {
    /// What it is.
    pub name: Text,
    /// How far it is behind the chosen one, in log-likelihood after the charge for its parameters. Under 2
    /// is a tie.
    pub behind: f64,
    /// Its share of the forecast.
    pub weight: f64,
    /// The whole model, with this structure alone for these channels.
    pub model: Model,
}

/// Finds the structure that explains each channel best, with its seasons, outliers and noise. A `u` in the
/// data becomes a regression, and an `sd` weighs the measurements.
pub fn identify(data: &Data, options: &IdentifyOptions) -> Result<Identification> {
    identify_with_progress(data, options, &mut |_| {})
}

/// Like [`identify`], calling `progress` now and then with the fraction done.
pub fn identify_with_progress(
    data: &Data,
    options: &IdentifyOptions,
    progress: &mut dyn FnMut(f64),
) -> Result<Identification> {
    check(data, options)?;
    let unit = options.time_unit.as_deref().map(|name| {
        read_time_unit(&Fields::open(&Value::object([("timeUnit", name.into())]), "options", &["timeUnit"])?)
    });
    let timing = Timing::new(&data.time, unit.transpose()?);
    let given = options.period.map(|period| if period == 1.0 { period } else { timing.given(period) });
    let roles = roles(data, &options.names);
    // A track follows even times too, so that its speed is per second and not per row.
    let is_timed = data.time.first() < data.time.last();
    let is_continuous =
        !timing.is_even || (is_timed && roles.iter().any(|role| matches!(role, Role::Track(_))));

    let mut groups = Vec::new();
    for (index, &role) in roles.iter().enumerate() {
        let group = Group::new(data, &timing, is_continuous, role)?;
        let hints = seasons::Hints { given, calendar: timing.calendar() };
        let outcome = search_group(data, &group, hints, &mut |done| {
            progress((index as f64 + done) / roles.len() as f64)
        });
        groups.push((group, outcome));
    }
    let mut assembly = Assembly { data, timing, groups, gate: None, listed: Vec::new() };
    assembly.set_gate()?;
    let found = report(&assembly, given, &options.names)?;
    progress(1.0);
    Ok(found)
}

fn check(data: &Data, options: &IdentifyOptions) -> Result<()> {
    limits::check("y", data.y.len(), limits::CHANNELS)?;
    limits::check("u", data.u.len(), MOST_INPUTS)?;
    data.check(Shape { x: 0, y: data.y.len().max(1), u: data.u.len(), v: 0 }, 0)?;
    data.check_sd(0)?;
    if !data.time.is_empty() {
        check_times("time", &data.time, data.rows(), None, 0)?;
    }
    (0..data.y.len()).try_for_each(|channel| group::measured_rows(data, channel).map(drop))?;
    if options.period.is_some_and(|period| !(period > 0.0 && period.is_finite())) {
        return Err(refusal!(
            "period",
            Range,
            "period must be a number of rows above 0, such as 12 for months. 1 means that there is no season.",
            "period 必须是大于 0 的行数，例如月度数据为 12。1 表示没有季节项。"
        ));
    }
    if !options.names.is_empty() && options.names.len() != data.y.len() {
        return Err(refusal!(
            "names",
            Shape,
            "names must have one name for each of the {count} channel(s) of y.",
            "names 必须为 y 的 {count} 个通道各给出一个名称。",
            count = data.y.len()
        ));
    }
    Ok(())
}

fn roles(data: &Data, names: &[String]) -> Vec<Role> {
    let track = columns::find_track(&data.y, names);
    let role = |channel: usize| match track.filter(|track| track.channels.contains(&channel)) {
        Some(track) => (channel == track.channels[0]).then_some(Role::Track(track)),
        None => {
            let turn = columns::find_turn(&data.y[channel], names.get(channel).map_or("", String::as_str));
            Some(Role::Single { channel, turn })
        }
    };
    (0..data.y.len()).filter_map(role).collect()
}

fn search_group(data: &Data, group: &Group, hints: seasons::Hints, progress: &mut dyn FnMut(f64)) -> Outcome {
    if group.range == 0.0 {
        return search::constant(&group.sample);
    }
    let is_track = group.track.is_some();
    let may_take_logs = !is_track && group.turn.is_none() && group.usual_sd.is_none();
    let mut setting = Setting { hints, is_track, may_take_logs, is_partial: group.is_partial };
    let outcome = search::run(&group.sample, &setting, progress);
    // The rows that were not looked at may go below the floor of a log scale, and not only in spikes.
    let floor = outcome.ranked.iter().filter_map(|fitted| group.floor(fitted)).fold(f64::MIN, f64::max);
    if group.is_partial && sample::quantile(columns::measured(&data.y[group.channels[0]]), 0.001) <= floor {
        setting.may_take_logs = false;
        return search::run(&group.sample, &setting, &mut |_| {});
    }
    outcome
}

fn report(assembly: &Assembly, given: Option<f64>, names: &[String]) -> Result<Identification> {
    let (mut findings, mut warnings) = (Vec::new(), Vec::new());
    for (index, (group, outcome)) in assembly.groups.iter().enumerate() {
        let name = |&j: &usize| names.get(j).cloned().unwrap_or_else(|| format!("y[{j}]"));
        let subject = group.channels.iter().map(name).collect::<Vec<_>>().join(", ");
        let report = Report { group, outcome, timing: &assembly.timing, given, subject };
        let (ranked, mut candidates) = (&outcome.ranked, Vec::new());
        for (place, (fitted, weight)) in ranked.iter().zip(blend::weights(group, ranked)).enumerate() {
            let (name, behind) = (report.name(&fitted.candidate), ranked[0].merit() - fitted.merit());
            candidates.push(Contender { name, behind, weight, model: assembly.model(Some((index, place)))? });
        }
        let mut outliers: Vec<usize> =
            assemble::outliers_of(group, outcome).into_iter().map(|(_, row)| row).collect();
        outliers.sort_unstable();
        outliers.dedup();
        warnings.extend(report.warnings());
        findings.push(Finding {
            channels: group.channels.clone(),
            summary: report.summary(),
            reasons: report.reasons(),
            periods: ranked[0]
                .candidate
                .seasons
                .iter()
                .map(|season| season.period * group.interval)
                .collect(),
            outliers,
            candidates,
        });
    }
    let summaries: Vec<Text> = findings.iter().map(|finding| finding.summary.clone()).collect();
    Ok(Identification {
        model: assembly.model(None)?,
        summary: words::joined(&summaries, " ", ""),
        findings,
        warnings,
    })
}
