//! Puts the groups' structures together as one model, with a gate that leaves out just their outliers.

use super::blend;
use super::group::Group;
use super::outliers;
use super::sample::MOST_ROWS;
use super::search::Outcome;
use super::timing::Timing;
use crate::describe::Value;
use crate::{Data, Lag, Model, Options, Result, estimate};

/// A channel and a row.
type Place = (usize, usize);

/// The gate of a record that was only sampled. No normal noise reaches it in a million rows.
const WIDE_GATE: f64 = 6.0;

pub(super) struct Assembly<'a> {
    pub data: &'a Data,
    pub timing: Timing,
    pub groups: Vec<(Group, Outcome)>,
    pub gate: Option<f64>,
    /// The outliers that the gate would miss.
    pub listed: Vec<Place>,
}

/// The measurements of a group that its search left out.
pub(super) fn outliers_of(group: &Group, outcome: &Outcome) -> Vec<Place> {
    let mut places = Vec::new();
    for (all, kept) in group.sample.stretches.iter().zip(&outcome.kept.stretches) {
        places.extend(
            all.rows
                .iter()
                .filter(|row| kept.rows.binary_search(row).is_err())
                .map(|&row| (all.channel, row)),
        );
    }
    places.sort_unstable();
    places
}

impl Assembly<'_> {
    /// The model of every group's chosen structure, with its blend. `swap` names a group, and the place in
    /// its ranking of another structure to use alone.
    pub fn model(&self, swap: Option<(usize, usize)>) -> Result<Model> {
        let own = |index: usize| {
            let (group, Outcome { ranked, .. }) = &self.groups[index];
            if let Some((_, place)) = swap.filter(|&(swapped, _)| swapped == index) {
                return group.describe(&ranked[place]);
            }
            let others =
                ranked.iter().zip(blend::weights(group, ranked)).skip(1).filter(|&(_, weight)| weight > 0.0);
            let blend: Vec<Value> = others
                .map(|(other, weight)| {
                    Value::object([vec![("weight", Value::Number(weight))], group.describe(other)].concat())
                })
                .collect();
            let mut fields = group.describe(&ranked[0]);
            fields.extend((!blend.is_empty()).then_some(("blend", Value::List(blend))));
            fields
        };
        Model::read(&self.description(&own, Lag::All))
    }

    fn description(&self, own: &dyn Fn(usize) -> Vec<(&'static str, Value)>, lag: Lag) -> Value {
        let whole = |number: usize| Value::Number(number as f64);
        let mut fields = vec![("kind", "structural".into())];
        let channels = 0..self.data.y.len();
        let group_of =
            |j: usize| self.groups.iter().position(|(group, _)| group.channels.contains(&j)).unwrap_or(0);
        match self.groups.len() {
            1 => fields.extend(own(0)),
            _ => fields.push((
                "channels",
                Value::List(channels.clone().map(|j| Value::object(own(group_of(j)))).collect()),
            )),
        }
        if self.groups[0].0.sample.is_continuous {
            fields.push(
                self.timing
                    .unit
                    .map_or(("continuous", Value::Bool(true)), |(name, _)| ("timeUnit", name.into())),
            );
        }
        if let Some(track) = self.groups.iter().find_map(|(group, _)| group.track) {
            let places = ["latitude", "longitude"].into_iter().zip(track.channels.map(whole));
            let moved = places.filter(|_| track.channels != [0, 1]);
            fields.push((
                "track",
                Value::object(std::iter::once(("origin", track.origin[..].into())).chain(moved)),
            ));
        }
        if self.groups.iter().any(|(group, _)| group.turn.is_some()) {
            let turn = |j: usize| self.groups[group_of(j)].0.turn.map_or(Value::Null, Value::Number);
            fields.push(("wrap", Value::List(channels.map(turn).collect())));
        }
        fields.extend(self.gate.map(|gate| ("gate", Value::Number(gate))));
        let outlier = |&(channel, row): &Place| {
            let place = [("row", whole(row)), ("value", Value::Number(self.data.y[channel][row]))];
            Value::object(place.into_iter().chain((channel > 0).then(|| ("channel", whole(channel)))))
        };
        fields.extend(
            (!self.listed.is_empty())
                .then(|| ("outliers", Value::List(self.listed.iter().map(outlier).collect()))),
        );
        fields.push(("lag", lag.into()));
        Value::object(fields)
    }

    fn filter(&self, data: &Data) -> Result<crate::Estimate> {
        let own = |index: usize| self.groups[index].0.describe(&self.groups[index].1.ranked[0]);
        estimate(&Model::read(&self.description(&own, Lag::Rows(0)))?, data, &Options::default())
    }

    /// A gate sees only the rows before, so it is blind while the filter starts, and takes a true jump for
    /// outliers. This sets it wider than any miss of a sound measurement, and lists what it then lets through.
    pub fn set_gate(&mut self) -> Result<()> {
        let all: Vec<Place> =
            self.groups.iter().flat_map(|(group, outcome)| outliers_of(group, outcome)).collect();
        let is_partial = self.groups.iter().any(|(group, _)| group.is_partial);
        if all.is_empty() && !is_partial {
            return Ok(());
        }
        let judged =
            |group: &Group| group.sample.stretches.iter().flat_map(|it| it.rows.last()).copied().min();
        let rows = self.groups.iter().filter_map(|(group, _)| judged(group)).max().map_or(0, |last| last + 1);
        let data = first_rows(self.data, if is_partial { rows } else { self.data.rows() });
        let in_reach: Vec<Place> = all.iter().copied().filter(|&(_, row)| row < data.rows()).collect();

        self.listed.clone_from(&in_reach);
        // Only under a gate is a value below a log scale's floor an outlier, and no refusal.
        self.gate = Some(f64::MAX);
        let sound = self.filter(&data)?;
        let misses = sound.innovation().iter().flatten().zip(sound.innovation_variance().iter().flatten());
        let largest = misses
            .map(|(miss, variance)| miss.abs() / variance.sqrt())
            .filter(|it| it.is_finite())
            .fold(0.0, f64::max);
        let least = if is_partial { WIDE_GATE } else { outliers::limit(data.rows().min(MOST_ROWS)) };
        self.gate = Some(libm::ceil(2.0 * least.max(1.05 * largest)) / 2.0);

        self.listed.clear();
        for _ in 0..3 {
            let result = self.filter(&data)?;
            let missed: Vec<Place> =
                in_reach.iter().copied().filter(|&(j, row)| !result.innovation()[j][row].is_nan()).collect();
            if missed.is_empty() {
                return Ok(());
            }
            self.listed.extend(missed);
            self.listed.sort_unstable();
        }
        self.listed = in_reach;
        Ok(())
    }
}

fn first_rows(data: &Data, rows: usize) -> Data {
    let cut = |series: &crate::Series| series.iter().map(|channel| channel[..rows].to_vec()).collect();
    let time = data.time.get(..rows).unwrap_or_default().to_vec();
    Data::new(cut(&data.y)).with_u(cut(&data.u)).with_sd(cut(&data.sd)).with_time(time)
}
