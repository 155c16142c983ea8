//! Reads the numbers of a description, and lists those that `fit` may change. Their names are their paths.

use crate::Result;
use crate::describe::{Field, Fields};
use crate::fit::{Bounds, Tunable};
use crate::gaussian::Clock;
use std::f64::consts::LN_2;

/// The largest deviation whose square, summed over many rows, is still finite.
pub(super) const LARGEST_SD: f64 = 1e150;
/// A fit keeps a damping below this. At 1 the start turns diffuse, and the likelihood jumps.
const MOST_DAMPING: f64 = 0.9999;

pub(super) struct Numbers {
    pub clock: Clock,
    pub tunables: Vec<Tunable>,
}

impl Numbers {
    pub fn new(clock: Clock) -> Self {
        Self { clock, tunables: Vec::new() }
    }

    pub fn list(&mut self, path: &str, value: f64, bounds: Bounds, is_usual: bool) -> f64 {
        self.tunables.push(Tunable { is_usual, ..Tunable::number(path, path, value, bounds) });
        value
    }

    /// A part's `sd`. Left out it is 0, and is fitted only when it is named.
    pub fn sd(&mut self, part: &Fields) -> Result<f64> {
        let given = part.or("sd", None, |sd| deviation(&sd).map(Some))?;
        Ok(self.list(&part.path("sd"), given.unwrap_or(0.0), Bounds::Variance, given.is_some()))
    }

    /// The logarithm of the share of a part that is left after one step or unit of time, from its `damping`
    /// or its `halfLife`. It is 0 where neither is given.
    pub fn decay(&mut self, part: &Fields) -> Result<f64> {
        match (part.optional("damping"), part.optional("halfLife")) {
            (Some(damping), Some(_)) => Err(refusal!(
                damping.path,
                Shape,
                "{path} and halfLife say the same thing in two ways. Give only one.",
                "{path} 与 halfLife 是同一件事的两种写法，请只给出其一。"
            )),
            (Some(damping), None) => {
                positive(&damping)?;
                let value = damping.number_in(0.0..=1.0)?;
                let bounds = Bounds::Between(value.min(1e-3), MOST_DAMPING.max(value));
                Ok(libm::log(self.list(&damping.path, value, bounds, value < 1.0)))
            }
            (None, Some(life)) => Ok(-LN_2 / self.list(&life.path, positive(&life)?, Bounds::Positive, true)),
            (None, None) => Ok(0.0),
        }
    }

    /// A part's `period`. Rows cannot show one shorter than two of them.
    pub fn period(&mut self, part: &Fields, is_usual: bool) -> Result<f64> {
        let field = part.required("period")?;
        let period = match self.clock {
            Clock::Steps => field.number_in(2.0..=f64::INFINITY)?,
            Clock::Continuous => positive(&field)?,
        };
        Ok(self.list(&field.path, period, Bounds::Positive, is_usual))
    }

    /// A list of coefficients, which may be empty or left out.
    pub fn coefficients(&mut self, part: &Fields, name: &str) -> Result<Vec<f64>> {
        let read = |(index, item): (usize, Field)| {
            Ok(self.list(&format!("{}[{index}]", item.path), item.number()?, Bounds::Free, true))
        };
        items(part, name)?.into_iter().enumerate().map(read).collect()
    }
}

pub(super) fn deviation(field: &Field) -> Result<f64> {
    field.number_in(0.0..=f64::INFINITY)?;
    field.number_in(0.0..=LARGEST_SD)
}

pub(super) fn positive(field: &Field) -> Result<f64> {
    Some(field.number()?)
        .filter(|&number| number >= f64::MIN_POSITIVE)
        .ok_or_else(|| refusal!(field.path, Range, "{path} must be above 0.", "{path} 必须大于 0。"))
}

/// The items of a list that may be empty or left out.
fn items<'a>(fields: &Fields<'a>, name: &str) -> Result<Vec<Field<'a>>> {
    let is_empty = |list: &Field| *list.value == crate::describe::Value::List(Vec::new());
    let Some(list) = fields.optional(name).filter(|list| !is_empty(list)) else { return Ok(Vec::new()) };
    Ok(list.items()?.collect())
}

/// The objects of such a list, each under a path with its index: `seasons[1]`.
pub(super) fn objects<'a>(fields: &Fields<'a>, name: &str, names: &[&str]) -> Result<Vec<Fields<'a>>> {
    let open = |(index, mut item): (usize, Field<'a>)| {
        item.path += &format!("[{index}]");
        item.object(names)
    };
    items(fields, name)?.into_iter().enumerate().map(open).collect()
}
