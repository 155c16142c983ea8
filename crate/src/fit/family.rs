//! The models that differ from the start in their free entries, each at one point of the search.

use super::coordinates::{Block, Variance};
use super::entries::Entry;
use super::{Bounds, Tunable};
use crate::Model;
use std::f64::consts::{FRAC_PI_2, PI};

pub(super) struct Family {
    /// The tunables that have a free entry, as they were given.
    pub tunables: Vec<Tunable>,
    /// The free entries, which point into `tunables`.
    pub entries: Vec<Entry>,
    /// Each matrix that has a free entry, with its tunable and its power there.
    blocks: Vec<(usize, usize, Block)>,
    /// The point of the model as it was given.
    pub start: Vec<f64>,
    /// The free variances, each with its tunable.
    pub variances: Vec<(usize, Variance)>,
    /// The numbers that lie between two ends: the tunable and the coordinate of each.
    bounded: Vec<(usize, usize)>,
    /// The tunable of each coordinate.
    owners: Vec<usize>,
}

impl Family {
    pub fn new(all: &[Tunable], mut entries: Vec<Entry>) -> Self {
        let mut tunables: Vec<Tunable> = Vec::new();
        for entry in &mut entries {
            let own = &all[entry.tunable];
            entry.tunable = tunables.iter().position(|known| known.name == own.name).unwrap_or_else(|| {
                tunables.push(own.clone());
                tunables.len() - 1
            });
        }
        let (mut blocks, mut start, mut variances, mut bounded) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut owners = Vec::new();
        for &Entry { tunable, power, .. } in &entries {
            if blocks.iter().any(|&(known, term, _)| (known, term) == (tunable, power)) {
                continue;
            }
            let own = entries.iter().filter(|entry| (entry.tunable, entry.power) == (tunable, power));
            let Tunable { terms, form, .. } = &tunables[tunable];
            let block = Block::new(terms[power].clone(), *form, own.map(|entry| (entry.row, entry.column)));
            if let Bounds::Between(..) = block.bounds {
                bounded.push((tunable, start.len()));
            }
            variances.extend(block.encode(&mut start).into_iter().map(|variance| (tunable, variance)));
            owners.resize(start.len(), tunable);
            blocks.push((tunable, power, block));
        }
        Self { tunables, entries, blocks, start, variances, bounded, owners }
    }

    /// The tunables at a point, if they have values there.
    pub fn at(&self, point: &[f64]) -> Option<Vec<Tunable>> {
        let (mut coordinates, mut tunables) = (point.iter().copied(), self.tunables.clone());
        for (tunable, power, block) in &self.blocks {
            tunables[*tunable].terms[*power] = block
                .decode(&mut coordinates)
                .filter(|matrix| matrix.iter().all(|entry| entry.is_finite()))?;
        }
        Some(tunables)
    }

    /// A model with the values of a point, if it can take them.
    pub fn model(&self, model: &Model, point: &[f64]) -> Option<Model> {
        model.kind().fittable()?.with_values(&self.at(point)?)
    }

    /// The coordinates that decide which modes decay.
    pub fn mode_coordinates(&self) -> Vec<usize> {
        (0..self.owners.len()).filter(|&index| self.tunables[self.owners[index]].sets_modes).collect()
    }

    /// The coordinates that are angles.
    pub fn angles(&self) -> Vec<usize> {
        self.bounded.iter().map(|&(_, index)| index).collect()
    }

    /// A point with the deviation of every free noise multiplied by `factor`. The start's doubt is no noise.
    pub fn with_noise_times(&self, factor: f64, point: &[f64]) -> Vec<f64> {
        let mut point = point.to_vec();
        for (_, variance) in self.variances.iter().filter(|(it, _)| self.tunables[*it].path != "P0") {
            point[variance.coordinates.clone()].iter_mut().for_each(|coordinate| *coordinate *= factor);
        }
        point
    }

    /// The values of the free entries at a point; NaN if they have none.
    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        let tunables = self.at(point);
        let value = |entry: &Entry| tunables.as_ref().map_or(f64::NAN, |tunables| entry.value(tunables));
        self.entries.iter().map(value).collect()
    }

    /// For each coordinate whose entry has an edge, the nearest place at which it reaches one.
    pub fn edges(&self, point: &[f64]) -> Vec<(usize, f64)> {
        let zeros = self.variances.iter().map(|(_, variance)| (variance.own(), 0.0));
        zeros.chain(self.bounded.iter().map(|&(_, index)| (index, nearest_crest(point[index])))).collect()
    }

    /// Whether an entry belongs to a variance that has no part of its own, or is at an end of its range.
    pub fn is_at_edge(&self, entry: &Entry, point: &[f64]) -> bool {
        let is_singular = |(tunable, variance): &(usize, Variance)| {
            let is_its = *tunable == entry.tunable && [entry.row, entry.column].contains(&variance.row);
            is_its && point[variance.own()] == 0.0
        };
        let is_at_end = |&(tunable, index): &(usize, usize)| {
            tunable == entry.tunable && point[index] == nearest_crest(point[index])
        };
        self.variances.iter().any(is_singular) || self.bounded.iter().any(is_at_end)
    }

    /// The start, with each variance given a part of its own: no factor moves a zero.
    /// `deviation` is the size to use where the variance itself offers none.
    pub fn lifted_start(&self, deviation: f64) -> Vec<f64> {
        let mut point = self.start.clone();
        for (_, variance) in &self.variances {
            let size =
                point[variance.coordinates.clone()].iter().fold(0.0, |size, entry| entry.abs().max(size));
            if point[variance.own()] == 0.0 {
                point[variance.own()] = 1e-3 * if size > 0.0 { size } else { deviation };
            }
        }
        point
    }

    /// Sets of coordinates that scale variances together: all of them, each matrix, each row, and
    /// each row's own part.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let of = |wanted: Option<usize>| {
            let chosen =
                self.variances.iter().filter(|(tunable, _)| wanted.is_none_or(|wanted| wanted == *tunable));
            chosen.flat_map(|(_, variance)| variance.coordinates.clone()).collect()
        };
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut add = |group: Vec<usize>| {
            if !group.is_empty() && !groups.contains(&group) {
                groups.push(group);
            }
        };
        add(of(None));
        for tunable in 0..self.tunables.len() {
            add(of(Some(tunable)));
        }
        for (_, variance) in &self.variances {
            add(variance.coordinates.clone().collect());
            add(vec![variance.own()]);
        }
        groups
    }
}

/// The nearest angle whose sine is ±1.
fn nearest_crest(angle: f64) -> f64 {
    FRAC_PI_2 + PI * libm::floor(angle / PI)
}
