//! A model's description before validation.

use crate::{Matrix, Result};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Like JSON, but its numbers may be NaN or infinite, so that a refusal can name them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Value {
    #[default]
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    List(Vec<Value>),
    Object(Vec<(String, Value)>),
    /// A list of matrices of one size, with finite entries: the short form of what would be millions of values.
    #[cfg_attr(not(all(target_arch = "wasm32", feature = "bindings")), expect(dead_code))]
    Matrices(std::sync::Arc<[Matrix]>),
}

impl Value {
    pub fn from_json(json: &str) -> Result<Self> {
        let parsed = serde_json::from_str(json.trim_start_matches('\u{feff}')).map_err(|error| {
            refusal!(
                "model",
                Shape,
                "The model is not valid JSON: {error}.",
                "模型不是有效的 JSON：{error}。",
                error
            )
        })?;
        Ok(Self::convert(parsed))
    }

    fn convert(json: serde_json::Value) -> Self {
        use serde_json::Value as Json;
        match json {
            Json::Null => Self::Null,
            Json::Bool(flag) => Self::Bool(flag),
            Json::Number(number) => Self::Number(number.as_f64().unwrap_or(f64::NAN)),
            Json::String(text) => Self::Text(text),
            Json::Array(items) => Self::List(items.into_iter().map(Self::convert).collect()),
            Json::Object(entries) => {
                Self::Object(entries.into_iter().map(|(key, value)| (key, Self::convert(value))).collect())
            }
        }
    }

    pub fn object<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::Object(fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }

    /// The field of that name, unless it is null.
    pub fn get(&self, name: &str) -> Option<&Self> {
        let Self::Object(entries) = self else { return None };
        entries.iter().find(|(key, value)| key == name && *value != Self::Null).map(|(_, value)| value)
    }

    /// The place that a path such as `signal.Q` or `parts[1].variance` names. A missing field is added.
    pub fn place(&mut self, path: &str) -> Option<&mut Self> {
        path.split(['.', '[', ']']).filter(|step| !step.is_empty()).try_fold(self, |value, step| {
            if *value == Self::Null {
                *value = Self::Object(Vec::new());
            }
            match value {
                Self::List(items) => items.get_mut(step.parse::<usize>().ok()?),
                Self::Object(entries) => {
                    let index = entries.iter().position(|(key, _)| key == step).unwrap_or_else(|| {
                        entries.push((step.to_owned(), Self::Null));
                        entries.len() - 1
                    });
                    Some(&mut entries[index].1)
                }
                _ => None,
            }
        })
    }

    /// The matrix that this is, if it is one, of at most `most` rows and columns and with finite entries.
    pub fn as_matrix(&self, most: usize) -> Option<Matrix> {
        let Self::List(rows) = self else { return None };
        let Self::List(first) = rows.first()? else { return None };
        let mut matrix = (!first.is_empty() && rows.len().max(first.len()) <= most)
            .then(|| Matrix::zeros(rows.len(), first.len()))?;
        for (i, row) in rows.iter().enumerate() {
            let Self::List(row) = row else { return None };
            (row.len() == first.len()).then_some(())?;
            for (j, entry) in row.iter().enumerate() {
                let &Self::Number(number) = entry else { return None };
                matrix[(i, j)] = number.is_finite().then_some(number)?;
            }
        }
        Some(matrix)
    }

    /// How many lists enclose the first number: 1 for a vector, 2 for a matrix.
    pub fn depth(&self) -> usize {
        match self {
            Self::List(items) => 1 + items.first().map_or(0, Self::depth),
            Self::Matrices(_) => 3,
            _ => 0,
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<&[f64]> for Value {
    fn from(numbers: &[f64]) -> Self {
        Self::List(numbers.iter().copied().map(Self::Number).collect())
    }
}

impl From<&[Option<f64>]> for Value {
    fn from(numbers: &[Option<f64>]) -> Self {
        Self::List(numbers.iter().map(|number| number.map_or(Self::Null, Self::Number)).collect())
    }
}

impl From<&Matrix> for Value {
    fn from(matrix: &Matrix) -> Self {
        let row = |i| Self::List((0..matrix.ncols()).map(|j| Self::Number(matrix[(i, j)])).collect());
        Self::List((0..matrix.nrows()).map(row).collect())
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(flag) => serializer.serialize_bool(*flag),
            Self::Number(number) => serializer.serialize_f64(*number),
            Self::Text(text) => serializer.serialize_str(text),
            Self::List(items) => serializer.collect_seq(items),
            Self::Matrices(list) => serializer.collect_seq(list.iter().map(Self::from)),
            Self::Object(entries) => {
                let given = entries.iter().filter(|(_, value)| *value != Self::Null);
                serializer.collect_map(given.map(|(name, value)| (name, value)))
            }
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        serde_json::Value::deserialize(deserializer).map(Self::convert)
    }
}
