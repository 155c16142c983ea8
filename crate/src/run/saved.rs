//! A stream saved as JSON, and resumed bit for bit.

use super::Stream;
use crate::describe::{Fields, Value};
use crate::persist::{self, Persist};
use crate::{Error, Model, Options, Result};

const FORMAT: &str = "filterlab-stream";
/// A change to what any estimator saves needs a new version, and a reader for the old one.
const VERSION: usize = 1;
const OPTIONS: [&str; 5] = ["covariance", "innovationCovariance", "gain", "prediction", "signal"];

fn flags(options: &mut Options) -> [&mut bool; 5] {
    let Options { covariance, innovation_covariance, gain, prediction, signal } = options;
    [covariance, innovation_covariance, gain, prediction, signal]
}

impl Stream {
    /// The model and all that the stream has learned, as JSON for [`resume`](Self::resume).
    pub fn save(&self) -> String {
        serde_json::to_string(&self.saved()).unwrap_or_default()
    }

    /// A stream that goes on exactly as the saved one would have.
    pub fn resume(json: &str) -> Result<Self> {
        let saved = Value::from_json(json).map_err(|_| damaged())?;
        Self::from_saved(&saved)
    }

    pub(crate) fn saved(&self) -> Value {
        let mut words = Vec::new();
        self.estimator.save(&mut words);
        self.supervisor.save(&mut words);
        self.given.save(&mut words);
        self.pending.save(&mut words);
        persist::save_warnings(&self.pending.warnings, &mut words);
        words.push(self.checksum(&words));
        let state: Vec<_> = words.iter().map(|word| format!("{word:x}")).collect();
        let options = OPTIONS.into_iter().zip(flags(&mut { self.options }).map(|flag| Value::Bool(*flag)));
        Value::object([
            ("format", FORMAT.into()),
            ("version", Value::Number(VERSION as f64)),
            ("model", self.model.kind().describe()),
            ("options", Value::object(options)),
            ("state", Value::Text(state.join(" "))),
        ])
    }

    pub(crate) fn from_saved(saved: &Value) -> Result<Self> {
        if saved.get("format") != Some(&FORMAT.into()) {
            return Err(refusal!(
                "format",
                Shape,
                "This is not a saved stream: its format must be \"{FORMAT}\".",
                "这不是已保存的逐行估值器：其 format 必须是 \"{FORMAT}\"。",
                FORMAT
            ));
        }
        if matches!(saved.get("version"), Some(&Value::Number(version)) if version > VERSION as f64) {
            return Err(refusal!(
                "version",
                Range,
                "This stream was saved by a newer filterlab. This one reads up to version {VERSION}.",
                "该逐行估值器由更新版本的 filterlab 保存。当前版本最高可读取第 {VERSION} 版。",
                VERSION
            ));
        }
        let fields = Fields::open(saved, "saved", &["format", "version", "model", "options", "state"])?;
        fields.required("version")?.count(1..=VERSION)?;
        let (given, mut options) = (fields.required("options")?.object(&OPTIONS)?, Options::default());
        for (name, flag) in OPTIONS.into_iter().zip(flags(&mut options)) {
            *flag = given.or(name, false, |field| field.flag())?;
        }
        let mut stream = Self::new(&Model::read(fields.required("model")?.value)?, &options)?;
        stream.load(fields.required("state")?.value).ok_or_else(damaged)?;
        Ok(stream)
    }

    fn load(&mut self, state: &Value) -> Option<()> {
        let Value::Text(state) = state else { return None };
        let words =
            state.split(' ').map(|word| u64::from_str_radix(word, 16).ok()).collect::<Option<Vec<_>>>()?;
        let (_, mut words) = words.split_last().filter(|&(&last, words)| last == self.checksum(words))?;
        let words = &mut words;
        self.estimator.load(words)?;
        self.supervisor.load(words)?;
        self.given.load(words)?;
        self.pending.load(words)?;
        self.pending.warnings = persist::take_warnings(words)?;
        words.is_empty().then_some(())
    }

    /// Covers the model and the options too, as the state fits no others.
    fn checksum(&self, words: &[u64]) -> u64 {
        let options = flags(&mut { self.options }).map(|flag| u64::from(*flag));
        words.iter().copied().chain(options).fold(digest(&self.model.kind().describe()), mix)
    }
}

/// One step of a multiplicative hash. It finds accidents, not forgeries.
fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// JSON may reorder an object's fields, drop its nulls and lose the sign of a zero: none of them counts.
fn digest(value: &Value) -> u64 {
    let of_text = |text: &str| text.bytes().map(u64::from).fold(1, mix);
    match value {
        Value::Null => 0,
        Value::Bool(flag) => 2 + u64::from(*flag),
        Value::Number(number) => (number + 0.0).to_bits(),
        Value::Text(text) => of_text(text),
        Value::List(items) => items.iter().map(digest).fold(4, mix),
        Value::Matrices(list) => list.iter().map(|matrix| digest(&matrix.into())).fold(4, mix),
        Value::Object(entries) => {
            let given = entries.iter().filter(|(_, value)| *value != Value::Null);
            given.map(|(name, value)| mix(of_text(name), digest(value))).fold(5, u64::wrapping_add)
        }
    }
}

fn damaged() -> Error {
    refusal!(
        "state",
        Shape,
        "The saved stream is damaged, or its model or options were changed after it was saved.",
        "已保存的逐行估值器已损坏，或其模型、选项在保存后被改动过。"
    )
}
