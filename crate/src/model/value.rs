//! A model's description before validation.

use crate::Result;

/// Like JSON, but its numbers may be NaN or infinite, so that a refusal can name them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    List(Vec<Value>),
    Object(Vec<(String, Value)>),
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

    /// The field of that name, unless it is null.
    pub fn get(&self, name: &str) -> Option<&Self> {
        let Self::Object(entries) = self else { return None };
        entries.iter().find(|(key, value)| key == name && *value != Self::Null).map(|(_, value)| value)
    }

    /// How many lists enclose the first number: 1 for a vector, 2 for a matrix.
    pub fn depth(&self) -> usize {
        match self {
            Self::List(items) => 1 + items.first().map_or(0, Self::depth),
            _ => 0,
        }
    }
}
