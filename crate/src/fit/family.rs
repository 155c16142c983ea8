//! The models that differ from the start in their free entries, each at one point of the search.

use super::coordinates::{Block, Variance};
use super::entries::{self, Entry};
use crate::estimators::kalman::KalmanModel;
use crate::{Matrix, Result};

pub(super) struct Family<'a> {
    model: &'a KalmanModel,
    entries: &'a [Entry],
    blocks: Vec<(&'static str, Block)>,
    /// The point of the model as it was given.
    pub start: Vec<f64>,
    pub variances: Vec<(&'static str, Variance)>,
}

impl<'a> Family<'a> {
    pub fn new(model: &'a KalmanModel, entries: &'a [Entry]) -> Result<Self> {
        let mut family =
            Self { model, entries, blocks: Vec::new(), start: Vec::new(), variances: Vec::new() };
        for &Entry { field, .. } in entries {
            if family.blocks.iter().any(|(name, _)| *name == field) {
                continue;
            }
            let places =
                entries.iter().filter(|entry| entry.field == field).map(|entry| (entry.row, entry.column));
            let block = Block::new(entries::get(model, field)?, entries::is_covariance(field), places);
            family
                .variances
                .extend(block.encode(&mut family.start).into_iter().map(|variance| (field, variance)));
            family.blocks.push((field, block));
        }
        Ok(family)
    }

    fn matrices(&self, point: &[f64]) -> Option<Vec<(&'static str, Matrix)>> {
        let mut coordinates = point.iter().copied();
        let mut matrices = Vec::new();
        for (field, block) in &self.blocks {
            let matrix =
                block.decode(&mut coordinates).filter(|matrix| matrix.iter().all(|entry| entry.is_finite()));
            matrices.push((*field, matrix?));
        }
        Some(matrices)
    }

    /// The model at a point, if there is one.
    pub fn model(&self, point: &[f64]) -> Option<KalmanModel> {
        let mut model = self.model.clone();
        for (field, matrix) in self.matrices(point)? {
            entries::set(&mut model, field, matrix)?;
        }
        Some(model)
    }

    /// The values of the free entries at a point; NaN if it has no model.
    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        let matrices = self.matrices(point).unwrap_or_default();
        let value = |entry: &Entry| {
            let found = matrices.iter().find(|(field, _)| *field == entry.field);
            found.map_or(f64::NAN, |(_, matrix)| matrix[(entry.row, entry.column)])
        };
        self.entries.iter().map(value).collect()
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
        let of = |wanted: Option<&str>| {
            let chosen =
                self.variances.iter().filter(|(field, _)| wanted.is_none_or(|wanted| wanted == *field));
            chosen.flat_map(|(_, variance)| variance.coordinates.clone()).collect()
        };
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut add = |group: Vec<usize>| {
            if !group.is_empty() && !groups.contains(&group) {
                groups.push(group);
            }
        };
        add(of(None));
        for (field, _) in &self.blocks {
            add(of(Some(field)));
        }
        for (_, variance) in &self.variances {
            add(variance.coordinates.clone().collect());
            add(vec![variance.own()]);
        }
        groups
    }
}
