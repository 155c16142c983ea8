//! Finds the rows in which a stated start still dominates the prediction.
//!
//! A vague P0 says "not known", and not that the state was drawn that widely. The innovations of those
//! rows are far smaller than claimed, through no fault of the filter.

use crate::describe::Value;
use crate::{Data, Estimate, Model, Options, estimate};

/// P0 is made larger by this share, to see how much of each innovation's variance follows it.
const PROBE: f64 = 0.1;
/// A row is dominated if more than this share does.
const DOMINANT: f64 = 0.1;
/// An innovation with a larger square shows that the start is wrong, so its row stays.
const CONTRADICTS: f64 = 25.0;

/// For each row, whether the tests should leave it out. `found` is the model's estimate.
pub(super) fn dominated_rows(model: &Model, data: &Data, found: &Estimate) -> Vec<bool> {
    let mut rows = vec![false; data.rows()];
    let probe = with_wider_start(model).and_then(|model| estimate(&model, data, &Options::default()).ok());
    let Some(probe) = probe else { return rows };
    let (mut contradicting, states) = (Vec::new(), model.shape().x);
    for (channel, innovations) in found.innovation().iter().enumerate() {
        let (own, wider) = (&found.innovation_variance()[channel], &probe.innovation_variance()[channel]);
        let mut calm = 0;
        for row in (0..rows.len()).filter(|&row| !innovations[row].is_nan()) {
            let is_dominated = wider[row] > own[row] * (1.0 + PROBE * DOMINANT);
            rows[row] |= is_dominated;
            if is_dominated && innovations[row].powi(2) > CONTRADICTS * own[row] {
                contradicting.push(row);
            }
            // A sensor that has gone without the start for a measurement a state will not meet it again.
            calm = if is_dominated { 0 } else { calm + 1 };
            if calm > states {
                break;
            }
        }
    }
    // Rows with no measurement that lead up to such a row rest on the start as well.
    for row in (1..rows.len()).rev() {
        rows[row - 1] |= rows[row] && found.innovation().iter().all(|channel| channel[row - 1].is_nan());
    }
    contradicting.into_iter().for_each(|row| rows[row] = false);
    rows
}

fn with_wider_start(model: &Model) -> Option<Model> {
    fn widen(value: &mut Value) {
        match value {
            Value::Number(number) => *number *= 1.0 + PROBE,
            Value::List(items) => items.iter_mut().for_each(widen),
            _ => {}
        }
    }
    let mut description = model.kind().abilities().states_start.then(|| model.kind().describe())?;
    widen(description.place("P0")?);
    // The innovations are the same at any lag.
    *description.place("lag")? = Value::Null;
    Model::read(&description).ok()
}
