//! A cost and its slopes, in the coordinates that a descent takes.

use basin::{CostFunction, Gradient};
use std::cell::{Cell, RefCell};
use std::convert::Infallible;

/// The step of a central difference, in standard errors.
const DERIVATIVE_STEP: f64 = 2e-3;
const FORWARD_STEP: f64 = 1e-4;
/// The forward step for [`Cost::rises`], in which the rounding of the record's many rows plays no part.
const TANGENT_STEP: f64 = 2e-6;

pub(super) trait Cost {
    /// Infinite where the model is not valid.
    fn at(&self, point: &[f64]) -> f64 {
        self.before_rises(point, false)
    }

    /// The same, where rises from that point may be asked for next.
    fn before_rises(&self, point: &[f64], expects_rises: bool) -> f64;

    /// The rise from `point` to each of the points `near` it, if that can be had without their costs. It is right
    /// to the first order, so it serves differences. NaN for a point that needs its own cost.
    fn rises(&self, point: &[f64], near: &[Vec<f64>]) -> Option<Vec<f64>>;
}

/// How slopes are found. A search moves down this list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slopes {
    /// From [`Cost::rises`] to one side.
    Quick,
    /// From rises to both sides, which bear more rounding.
    Fine,
    /// From costs alone. These also feel an edge of the valid models.
    Numerical,
}

/// A cost in other coordinates: the steps along some `axes` from an `origin`.
pub(super) struct Turned<'a> {
    pub cost: &'a dyn Cost,
    pub origin: &'a [f64],
    pub axes: &'a [Vec<f64>],
}

impl Turned<'_> {
    pub fn point(&self, steps: &[f64]) -> Vec<f64> {
        let entry = |i: usize| self.axes.iter().zip(steps).map(|(axis, step)| step * axis[i]).sum::<f64>();
        self.origin.iter().enumerate().map(|(i, origin)| origin + entry(i)).collect()
    }
}

impl Cost for Turned<'_> {
    fn before_rises(&self, steps: &[f64], expects_rises: bool) -> f64 {
        self.cost.before_rises(&self.point(steps), expects_rises)
    }

    fn rises(&self, steps: &[f64], near: &[Vec<f64>]) -> Option<Vec<f64>> {
        self.cost.rises(&self.point(steps), &near.iter().map(|steps| self.point(steps)).collect::<Vec<_>>())
    }
}

/// The cost of the `moving` coordinates around `origin`, in units of `scales`.
#[derive(Clone, Copy)]
pub(super) struct Scaled<'a> {
    pub cost: &'a dyn Cost,
    pub origin: &'a [f64],
    pub scales: &'a [f64],
    pub moving: &'a [usize],
    /// The last offset whose cost was asked for, and that cost.
    pub last: &'a RefCell<(Vec<f64>, f64)>,
    pub is_steep: &'a Cell<bool>,
    pub slopes: Slopes,
    pub has_rises: &'a Cell<bool>,
}

impl Scaled<'_> {
    pub fn point(&self, offset: &[f64]) -> Vec<f64> {
        let mut point = self.origin.to_vec();
        for (&index, offset) in self.moving.iter().zip(offset) {
            point[index] += self.scales[index] * offset;
        }
        point
    }

    fn at(&self, offset: &[f64]) -> f64 {
        self.cost.at(&self.point(offset))
    }

    /// The slopes from [`Cost::rises`]; NaN where it gives none.
    fn exact_slopes(&self, offset: &[f64]) -> Option<Vec<f64>> {
        let steps: &[f64] = match self.slopes {
            Slopes::Quick => &[TANGENT_STEP],
            Slopes::Fine => &[DERIVATIVE_STEP, -DERIVATIVE_STEP],
            Slopes::Numerical => return None,
        };
        if !self.remembered(offset).is_finite() {
            return Some(vec![0.0; offset.len()]);
        }
        let (point, mut near) = (self.point(offset), Vec::new());
        for &index in self.moving {
            for step in steps {
                let mut moved = point.clone();
                moved[index] += step * self.scales[index];
                near.push(moved);
            }
        }
        let rises = self.cost.rises(&point, &near)?;
        let slope = |((&index, rises), near): ((&usize, &[f64]), &[Vec<f64>])| {
            // Rounding may have changed so short a step.
            let width = near[0][index] - near.get(1).unwrap_or(&point)[index];
            (rises[0] - rises.get(1).unwrap_or(&0.0)) / (width / self.scales[index])
        };
        Some(
            self.moving
                .iter()
                .zip(rises.chunks(steps.len()))
                .zip(near.chunks(steps.len()))
                .map(slope)
                .collect(),
        )
    }

    fn remembered(&self, offset: &[f64]) -> f64 {
        if self.last.borrow().0 != offset {
            let cost = self.cost.before_rises(&self.point(offset), self.slopes != Slopes::Numerical);
            self.last.replace((offset.to_vec(), cost));
        }
        self.last.borrow().1
    }
}

impl CostFunction for Scaled<'_> {
    type Param = Vec<f64>;
    type Output = f64;
    type Error = Infallible;

    fn cost(&self, offset: &Vec<f64>) -> Result<f64, Infallible> {
        Ok(self.remembered(offset))
    }
}

impl Gradient for Scaled<'_> {
    type Gradient = Vec<f64>;

    fn gradient(&self, offset: &Vec<f64>) -> Result<Vec<f64>, Infallible> {
        let (mut trial, exact) = (offset.clone(), self.exact_slopes(offset));
        self.has_rises.set(exact.is_some());
        let slope = |index: usize| {
            if let Some(slope) = exact.as_ref().map(|slopes| slopes[index]).filter(|slope| slope.is_finite())
            {
                return slope;
            }
            if self.is_steep.get() {
                trial[index] += FORWARD_STEP;
                let slope = (self.at(&trial) - self.remembered(offset)) / FORWARD_STEP;
                trial[index] = offset[index];
                if slope.is_finite() {
                    return slope;
                }
            }
            let [above, below] = [DERIVATIVE_STEP, -DERIVATIVE_STEP].map(|step| {
                trial[index] = offset[index] + step;
                self.at(&trial)
            });
            trial[index] = offset[index];
            // At the edge of the valid models, only a slope that leads back inside counts.
            match (above.is_finite(), below.is_finite()) {
                (true, true) => (above - below) / (2.0 * DERIVATIVE_STEP),
                (true, false) => ((above - self.remembered(offset)) / DERIVATIVE_STEP).min(0.0),
                (false, true) => ((self.remembered(offset) - below) / DERIVATIVE_STEP).max(0.0),
                (false, false) => 0.0,
            }
        };
        Ok((0..offset.len()).map(slope).collect())
    }
}
