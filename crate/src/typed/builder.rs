//! Gathers the fields of a model.

use crate::describe::Value;
use crate::{Error, Model, Result};
use std::marker::PhantomData;

/// A model of the kind `K`, not yet checked. Each kind's `builder` takes the fields that it must have.
#[derive(Clone, Debug)]
#[must_use = "call `build` to get the model"]
pub struct Builder<K> {
    fields: Vec<(&'static str, Value)>,
    kind: PhantomData<K>,
}

impl<K> Builder<K> {
    pub(super) fn new(kind: &str) -> Self {
        Self { fields: vec![("kind", kind.into())], kind: PhantomData }
    }

    pub(super) fn with(mut self, name: &'static str, value: Value) -> Self {
        self.fields.retain(|(known, _)| *known != name);
        self.fields.push((name, value));
        self
    }

    /// Sets one entry of a field whose names are the user's own.
    pub(super) fn with_entry(self, field: &'static str, name: &str, value: Value) -> Self {
        let mut entries = match self.fields.iter().find(|(known, _)| *known == field) {
            Some((_, Value::Object(entries))) => entries.clone(),
            _ => Vec::new(),
        };
        entries.retain(|(known, _)| known != name);
        entries.push((name.to_owned(), value));
        self.with(field, Value::Object(entries))
    }

    pub(super) fn with_number(self, name: &'static str, number: f64) -> Self {
        self.with(name, Value::Number(number))
    }

    /// Checks the fields. A refusal names the one at fault as the description in JSON does: `Q`, `signal.A`.
    pub fn build(self) -> Result<K>
    where
        K: TryFrom<Model, Error = Error>,
    {
        Model::read(&Value::object(self.fields))?.try_into()
    }
}
