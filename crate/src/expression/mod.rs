//! Formulas that users type. They are read, differentiated and evaluated here, and never run as code.
//!
//! `syntax` reads one formula. `scope` gives its names their meanings and enters it in a `graph`, which
//! also finds exact derivatives. A `program` is the part of that graph which some outputs need.

mod graph;
mod operation;
mod program;
mod scope;
pub(crate) mod syntax;
mod tokens;

pub(crate) use program::Program;
#[cfg(all(target_arch = "wasm32", feature = "bindings"))]
pub(crate) use scope::is_built_in;
pub(crate) use scope::{Compiled, Scope};

use crate::{Cause, Error, Place, Text};
use std::ops::Range;

/// A fault in one formula, before it is known which field holds that.
pub(crate) struct Mistake {
    cause: Cause,
    text: Text,
    place: Box<Place>,
}

impl Mistake {
    fn new(span: &Range<usize>, cause: Cause, text: Text) -> Self {
        let place = Place { index: None, start: span.start, end: span.end, name: None, nearest: None };
        Self { cause, text, place: Box::new(place) }
    }

    /// Adds the known name that is most like the one at fault.
    fn with_hint(mut self, name: &str, known: &[&str]) -> Self {
        if let Some(nearest) = crate::describe::nearest(name, known) {
            let hint = text!(" Did you mean \"{nearest}\"?", "是否想写“{nearest}”？", nearest);
            self.text.en += &hint.en;
            self.text.zh += &hint.zh;
            self.place.nearest = Some(nearest.to_owned());
        }
        self
    }

    /// The refusal of the field `path`, or of its item `index`.
    pub fn in_field(mut self, path: &str, index: Option<usize>) -> Error {
        let label = index.map_or(path.to_owned(), |index| format!("{path}[{index}]"));
        let character = self.place.start + 1;
        let mut text =
            text!("{label}, character {character}: ", "{label} 的第 {character} 个字符：", label, character);
        text.en += &self.text.en;
        text.zh += &self.text.zh;
        self.place.index = index;
        Error { place: Some(self.place), ..Error::new(path, self.cause, text) }
    }
}
