//! Serde for numbers that JSON has no words for. As in the package, a gap is `null`. An infinite
//! variance is the text `"Infinity"`.

use crate::Matrix;
use crate::describe::Value;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Anything that is made of such numbers.
pub(crate) trait Numbers: Sized {
    fn to_value(&self) -> Value;
    fn from_value(value: &Value) -> Option<Self>;
}

pub(crate) fn serialize<S: Serializer>(numbers: &impl Numbers, serializer: S) -> Result<S::Ok, S::Error> {
    numbers.to_value().serialize(serializer)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>, T: Numbers>(deserializer: D) -> Result<T, D::Error> {
    T::from_value(&Value::deserialize(deserializer)?)
        .ok_or_else(|| D::Error::custom("expected numbers, or null for a gap, in lists of the right depth"))
}

/// The name of a trace or the code of a warning. The alias keeps serde from borrowing it.
pub(crate) type Name = &'static str;

pub(crate) fn name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Name, D::Error> {
    crate::message::lasting(&String::deserialize(deserializer)?)
        .ok_or_else(|| D::Error::custom("not a known name"))
}

impl Numbers for f64 {
    fn to_value(&self) -> Value {
        match *self {
            Self::INFINITY => "Infinity".into(),
            Self::NEG_INFINITY => "-Infinity".into(),
            gap if gap.is_nan() => Value::Null,
            number => Value::Number(number),
        }
    }

    fn from_value(value: &Value) -> Option<Self> {
        match value {
            Value::Null => Some(Self::NAN),
            Value::Number(number) => Some(*number),
            Value::Text(text) if text == "Infinity" => Some(Self::INFINITY),
            Value::Text(text) if text == "-Infinity" => Some(Self::NEG_INFINITY),
            _ => None,
        }
    }
}

impl<T: Numbers> Numbers for Vec<T> {
    fn to_value(&self) -> Value {
        Value::List(self.iter().map(T::to_value).collect())
    }

    fn from_value(value: &Value) -> Option<Self> {
        let Value::List(items) = value else { return None };
        items.iter().map(T::from_value).collect()
    }
}

impl<T: Numbers> Numbers for Option<T> {
    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::Null, T::to_value)
    }

    fn from_value(value: &Value) -> Option<Self> {
        if *value == Value::Null { Some(None) } else { T::from_value(value).map(Some) }
    }
}

impl<T: Numbers> Numbers for (Name, T) {
    fn to_value(&self) -> Value {
        Value::List(vec![self.0.into(), self.1.to_value()])
    }

    fn from_value(value: &Value) -> Option<Self> {
        let Value::List(pair) = value else { return None };
        let [Value::Text(name), numbers] = &pair[..] else { return None };
        Some((crate::message::lasting(name)?, T::from_value(numbers)?))
    }
}

impl Numbers for Matrix {
    fn to_value(&self) -> Value {
        Value::List(self.row_iter().map(|row| Value::List(row.iter().map(f64::to_value).collect())).collect())
    }

    fn from_value(value: &Value) -> Option<Self> {
        let rows = Vec::<Vec<f64>>::from_value(value)?;
        let columns = rows.first().map_or(0, Vec::len);
        rows.iter()
            .all(|row| row.len() == columns)
            .then(|| Self::from_fn(rows.len(), columns, |i, j| rows[i][j]))
    }
}
