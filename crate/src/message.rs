//! Refusals and warnings, each in English and Simplified Chinese.

use serde::{Deserialize, Serialize};
use std::fmt::Display;

/// Builds a [`Text`] from two templates: `text!("{n} rows", "{n} 行", n = rows)`.
/// A message without its Chinese does not compile.
macro_rules! text {
    ($en:literal, $zh:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {{
        const { assert!(!$zh.is_ascii(), "the Chinese translation is missing") };
        $crate::Text::fill($en, $zh, &[$((stringify!($name), &text!(@value $name $($value)?))),*])
    }};
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
}

/// Builds an [`Error`]: `refusal!(path, Cause, "English", "中文", arguments)`.
/// Both templates may name the field as `{path}`.
macro_rules! refusal {
    ($path:expr, $cause:ident, $($text:tt)+) => {
        $crate::Error::new(&$path, $crate::Cause::$cause, text!($($text)+))
    };
}

/// One message in both languages.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Text {
    /// English.
    pub en: String,
    /// Simplified Chinese.
    pub zh: String,
}

impl Text {
    // Filling templates at run time keeps the wasm far smaller than two `format!` calls a message.
    #[inline(never)]
    pub(crate) fn fill(en: &str, zh: &str, arguments: &[(&str, &dyn Display)]) -> Self {
        let fill = |template: &str| {
            let mut pieces = template.split('{');
            let mut filled = pieces.next().unwrap_or_default().to_owned();
            for piece in pieces {
                let known = piece.split_once('}').and_then(|(name, rest)| {
                    let (_, value) = arguments.iter().find(|(key, _)| *key == name)?;
                    Some(format!("{value}{rest}"))
                });
                filled += &known.unwrap_or_else(|| format!("{{{piece}"));
            }
            filled
        };
        Self { en: fill(en), zh: fill(zh) }
    }
}

/// Why a call was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cause {
    /// A required field is absent.
    Missing,
    /// A field, kind or method has a name that is not known.
    Unknown,
    /// A value has the wrong type or size.
    Shape,
    /// A number is NaN or infinite.
    NotFinite,
    /// A matrix is not symmetric and positive semidefinite.
    NotCovariance,
    /// A number lies outside its range.
    Range,
    /// The call exceeds one of the [`limits`](crate::limits).
    Limit,
    /// The model is well formed, but has no estimator of the kind asked for.
    Unsolvable,
    /// A formula or a name cannot be read.
    Syntax,
}

/// Where a formula is at fault.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// Which formula of its list. A definition has none, as its path names it.
    pub index: Option<usize>,
    /// The first character at fault, counted from 0 in UTF-16 units, as editors count.
    pub start: usize,
    /// The character after the last one at fault.
    pub end: usize,
    /// The name there, if the fault is that the model does not declare it.
    pub name: Option<String>,
    /// The known name that is most like the one there, if any is near.
    pub nearest: Option<String>,
}

/// A refused call.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", text.en)]
#[non_exhaustive]
pub struct Error {
    /// The field at fault, such as `R`, `signal.A` or `y`.
    pub path: String,
    /// The class of fault.
    pub cause: Cause,
    /// What is wrong.
    pub text: Text,
    /// Where, if the field holds formulas.
    pub place: Option<Box<Place>>,
}

impl Error {
    #[inline(never)]
    pub(crate) fn new(path: &str, cause: Cause, text: Text) -> Self {
        let text = Text::fill(&text.en, &text.zh, &[("path", &path)]);
        Self { path: path.to_owned(), cause, text, place: None }
    }
}

/// The result of a call that may be refused.
pub type Result<T> = std::result::Result<T, Error>;

/// Something that the reader of a result should know.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for the kind of warning, such as `overflow` or `gap`.
    #[serde(deserialize_with = "crate::serial::name")]
    pub code: crate::serial::Name,
    /// The first row concerned, counted from 0.
    pub step: Option<usize>,
    /// What happened.
    pub text: Text,
}

impl Warning {
    pub(crate) fn new(code: &'static str, step: Option<usize>, text: Text) -> Self {
        Self { code, step, text }
    }
}

/// A name that was read back, such as a warning's code, with the lifetime of one in the source. Each is
/// kept once, and `None` ends what could only be a damaged file's endless supply.
pub(crate) fn lasting(name: &str) -> Option<&'static str> {
    static NAMES: std::sync::Mutex<Vec<&'static str>> = std::sync::Mutex::new(Vec::new());
    let mut names = NAMES.lock().ok()?;
    if !names.contains(&name) && name.len() <= 64 && names.len() < 1024 {
        names.push(String::leak(name.to_owned()));
    }
    names.iter().find(|&&known| known == name).copied()
}
