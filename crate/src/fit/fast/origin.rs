//! Counts a level from its first measurement, where that is far from zero.
//!
//! A position of millions of metres that is read to a centimetre leaves rounding in every innovation, and the
//! likelihood then trembles from one point to the next. Moving the origin changes nothing else.

use super::linear::{Linear, MEAN, MOTION, SENSORS};
use super::record::Record;

/// Data are far from zero if they lie this many times their range from it.
const FAR: f64 = 16.0;

/// A state that F keeps as it is, and that moves no other.
struct Level {
    state: usize,
    /// Its column of H.
    seen: Vec<f64>,
    origin: f64,
}

#[derive(Default)]
pub(super) struct Origin(Vec<Level>);

/// The column of H of a state, if that state is a level.
fn as_level(model: &Linear, state: usize) -> Option<Vec<f64>> {
    let (motion, sensors) = (&model.matrices[MOTION], &model.matrices[SENSORS]);
    let is_level = state < motion.columns() && is_unit(motion.column(state), state);
    is_level.then(|| (0..sensors.columns()).map(|j| sensors[(state, j)]).collect())
}

fn is_unit(column: &[f64], state: usize) -> bool {
    column.iter().enumerate().all(|(i, &entry)| entry == f64::from(i == state))
}

impl Origin {
    /// The model of the moved data. `None` unless it has the levels that they were moved for.
    pub fn moved(&self, mut model: Linear) -> Option<Linear> {
        for &Level { state, ref seen, origin } in &self.0 {
            as_level(&model, state).filter(|own| own == seen)?;
            let columns = model.diffuse.as_slice().chunks(model.diffuse.nrows().max(1));
            // The mean of a diffuse state means nothing.
            let is_diffuse = columns.into_iter().any(|column| is_unit(column, state));
            let mean = &mut model.matrices[MEAN][(state, 0)];
            *mean = if is_diffuse { 0.0 } else { *mean - origin };
        }
        Some(model)
    }
}

impl Record {
    /// Moves the origin of each level that two models of the search have in common.
    pub fn centre(&mut self, model: &Linear, other: &Linear) {
        for state in 0..model.matrices[MOTION].rows() {
            let is_regressor = self.regressors.iter().any(|regressor| regressor.state == state);
            let seen = as_level(model, state).filter(|seen| as_level(other, state).as_ref() == Some(seen));
            let Some(seen) = seen.filter(|_| !is_regressor) else { continue };
            let Some(origin) = (0..self.sensors)
                .find_map(|j| Some(self.far_value(j)? / seen[j]).filter(|it| it.is_finite()))
            else {
                continue;
            };
            self.y.iter_mut().zip(seen.iter().cycle()).for_each(|(y, h)| *y -= h * origin);
            self.origin.0.push(Level { state, seen, origin });
        }
    }

    /// A sensor's first value, if all are far from zero.
    fn far_value(&self, sensor: usize) -> Option<f64> {
        let mut values = self.y.iter().skip(sensor).step_by(self.sensors).filter(|y| !y.is_nan());
        let first = *values.next()?;
        values.all(|y| FAR * (y - first).abs() < first.abs()).then_some(first)
    }
}
