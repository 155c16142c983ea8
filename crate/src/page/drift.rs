//! Turns a parameter of a nonlinear model into a state, which the filter estimates as it drifts.

use crate::describe::{Field, Value};
use crate::{Model, Result};

/// The new state starts with this share of the parameter's size as its deviation, and drifts by that
/// share in a step, or in a unit of time.
const DOUBT: f64 = 0.3;
const DRIFT: f64 = 0.01;

/// The formulas stay as they are, since the state takes over the parameter's name.
pub fn with_drifting(model: &Value, name: &str) -> Result<Value> {
    Model::read(model)?;
    let mut model = model.clone();
    let Some(Value::Object(parameters)) = model.place("parameters").filter(|it| **it != Value::Null) else {
        return Err(crate::describe::missing("parameters"));
    };
    let names: Vec<_> = parameters.iter().map(|(name, _)| &**name).collect();
    let index = Field::new(&name.into(), "parameters".into()).choice(&names)?;
    let value = Field::new(&parameters.remove(index).1, "parameters".into()).number()?;
    let size = if value == 0.0 { 1.0 } else { value.abs() };

    let mut append = |field: &str, item: Value| {
        if let (true, Some(Value::List(items))) = (model.get(field).is_some(), model.place(field)) {
            items.push(item);
        }
    };
    append("states", name.into());
    append("next", name.into());
    append("rates", "0".into());
    append("x0", Value::Number(value));
    for (field, share) in [("Q", DRIFT), ("P0", DOUBT)] {
        let Some(Value::List(rows)) = model.place(field) else { continue };
        let mut last = vec![Value::Number(0.0); rows.len()];
        last.push(Value::Number(two_digits((share * size).powi(2))));
        for row in rows.iter_mut() {
            if let Value::List(row) = row {
                row.push(Value::Number(0.0));
            }
        }
        rows.push(Value::List(last));
    }
    Model::read(&model).map(|_| model)
}

fn two_digits(value: f64) -> f64 {
    let power = libm::log10(value).floor() - 1.0;
    format!("{}e{power}", libm::round(value / libm::pow(10.0, power))).parse().unwrap_or(value)
}
