//! Checks the matrices that a stream's sample brings for its own step.

use super::KalmanModel;
use crate::describe::{Fields, Value};
use crate::estimators::Kind;
use crate::{Estimate, Result, StepMatrices};

/// Those of `given` that the model can use, checked and mended as its own were.
pub(super) fn checked(given: &StepMatrices, model: &KalmanModel, out: &mut Estimate) -> Result<StepMatrices> {
    let (shape, usable) = (model.shape(), model.abilities().step_matrices);
    let value = Value::object(
        given.named().filter(|(name, _)| usable.contains(name)).map(|(name, matrix)| (name, matrix.into())),
    );
    let fields = Fields::open(&value, "sample", usable)?;
    let matrix =
        |name, rows, columns| fields.or(name, None, |field| field.matrix(Some(rows), columns).map(Some));
    let covariance = |name, size| fields.or(name, None, |field| field.covariance(size).map(Some));
    // G may have other columns than the model's only if a Q comes with it.
    let own_noises = model.g.at(0).ncols();
    let g = matrix("G", shape.x, given.q.is_none().then_some(own_noises))?;
    let matrices = StepMatrices {
        f: matrix("F", shape.x, Some(shape.x))?,
        b: matrix("B", shape.x, Some(shape.u + shape.v))?,
        h: matrix("H", shape.y, Some(shape.x))?,
        q: covariance("Q", g.as_ref().map_or(own_noises, |g| g.ncols()))?,
        r: covariance("R", shape.y)?,
        g,
    };
    fields.notes().into_iter().for_each(|note| out.warn(note));
    Ok(matrices)
}
