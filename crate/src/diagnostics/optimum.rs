//! The best that any estimator can do on a simulated run.

use crate::{Faults, Lag, Model};

/// The estimator with the least error on a run that `world` made with these `faults`: one that is
/// told all that the world's model holds. `None` where no optimal one is known.
pub fn optimum(world: &Model, lag: Lag, faults: &Faults) -> Option<Model> {
    let shape = world.shape();
    let misleads_sensors = faults.outlier_rate != 0.0 || faults.bias != 0.0;
    let misleads_inputs =
        shape.u + shape.v > 0 && (faults.actuator_gain != 1.0 || faults.actuator_offset != 0.0);
    // Such faults make the model untrue, whereas dropouts only leave gaps.
    if misleads_sensors || misleads_inputs {
        return None;
    }
    world.kind().optimum(lag, faults.dropout_rate != 0.0)
}
