//! The macros that give a kind its typed model and its typed result.

use crate::{Estimate, Matrix, Model, Result, Series};

/// Declares a checked model of one kind, whose estimator gives `$result`.
macro_rules! typed_model {
    ($(#[$doc:meta])* $name:ident = $kind:literal -> $result:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
        #[serde(try_from = "crate::Model")]
        pub struct $name(crate::Model);

        impl $name {
            const KIND: &str = $kind;

            /// Runs the estimator over a whole record.
            pub fn estimate(&self, data: &crate::Data) -> crate::Result<$result> {
                self.estimate_with(data, &crate::Options::default())
            }

            /// The same, with the outputs that the options add.
            pub fn estimate_with(&self, data: &crate::Data, options: &crate::Options) -> crate::Result<$result> {
                crate::estimate(&self.0, data, options).map($result::new)
            }

            /// Predicts what follows a record.
            pub fn forecast(&self, data: &crate::Data, horizon: &crate::Horizon) -> crate::Result<crate::Forecast> {
                crate::run::forecast_alone(&self.0, data, horizon)
            }

            /// The same estimator, one sample at a time.
            pub fn stream(&self) -> crate::Result<crate::Stream> {
                crate::Stream::new(&self.0, &crate::Options::default())
            }
        }

        impl std::ops::Deref for $name {
            type Target = crate::Model;

            fn deref(&self) -> &crate::Model {
                &self.0
            }
        }

        impl From<$name> for crate::Model {
            fn from(model: $name) -> Self {
                model.0
            }
        }

        /// Refuses a model of another kind.
        impl TryFrom<crate::Model> for $name {
            type Error = crate::Error;

            fn try_from(model: crate::Model) -> crate::Result<Self> {
                super::declare::expect_kind(&model, $kind).map(|()| Self(model))
            }
        }
    };
}

/// Gives a builder those of the methods `lag`, `gate` and `wrap` that its kind takes.
macro_rules! shared_settings {
    (lag) => {
        /// Makes it a smoother or a predictor.
        pub fn lag(self, lag: crate::Lag) -> Self {
            self.with("lag", lag.into())
        }
    };
    (gate) => {
        /// Leaves out a measurement that lies more than so many deviations from its prediction. A kind that
        /// learns its model takes this with its default method only.
        pub fn gate(self, deviations: f64) -> Self {
            self.with_number("gate", deviations)
        }
    };
    (wrap) => {
        /// For each channel, its period if it is an angle.
        pub fn wrap(self, periods: &[Option<f64>]) -> Self {
            self.with("wrap", periods.into())
        }
    };
    ($first:tt, $($rest:tt),+) => {
        shared_settings!($first);
        shared_settings!($($rest),+);
    };
}

/// Declares a result with the common fields and these, each taken from the part of that name.
macro_rules! typed_result {
    ($(#[$doc:meta])* $name:ident { $($own:tt)* }) => {
        typed_result! {
            @all $(#[$doc])* $name {
                /// The estimate: `x[state][row]`.
                x: crate::Series = "x",
                /// The diagonal of its error covariance. It is infinite while the data do not fix a state.
                variance: crate::Series = "variance",
                /// Each measurement less its one-step prediction; NaN at a gap.
                innovation: crate::Series = "innovation",
                /// The diagonal of the innovation's covariance.
                innovation_variance: crate::Series = "innovationVariance",
                /// With `Options::signal`: what each sensor would read without its noise.
                signal: Option<crate::Series> = "signal",
                /// The variance of its error.
                signal_variance: Option<crate::Series> = "signalVariance",
                /// With a gate: 1 where a measurement was left out, and 0 elsewhere.
                rejected: Option<crate::Series> = "rejected",
                $($own)*
            }
        }
    };
    (@all $(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty = $key:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub struct $name {
            $(
                $(#[$field_doc])*
                #[serde(rename = $key, with = "crate::serial", default)]
                pub $field: $type,
            )*
            /// What the reader should know.
            pub warnings: Vec<crate::Warning>,
        }

        impl $name {
            fn new(mut found: crate::Estimate) -> Self {
                Self { $($field: super::declare::Part::take(&mut found, $key),)* warnings: found.warnings }
            }
        }
    };
}

pub(super) fn expect_kind(model: &Model, kind: &str) -> Result<()> {
    if model.kind().describe().get("kind") == Some(&kind.into()) {
        return Ok(());
    }
    Err(refusal!(
        "kind",
        Range,
        "This type holds only models of the kind {kind}.",
        "此类型只能容纳 {kind} 类的模型。",
        kind
    ))
}

/// A field of a typed result. An `Option` is for what only some models or options give.
pub(super) trait Part {
    fn take(found: &mut Estimate, name: &str) -> Self;
}

impl Part for Option<Series> {
    fn take(found: &mut Estimate, name: &str) -> Self {
        found
            .traces
            .iter_mut()
            .find(|trace| trace.name == name)
            .map(|trace| std::mem::take(&mut trace.series))
    }
}

/// One matrix a row.
impl Part for Option<Vec<Matrix>> {
    fn take(found: &mut Estimate, name: &str) -> Self {
        let trace = found.traces.iter().find(|trace| trace.name == name)?;
        let (entries, columns) = (&trace.series, trace.columns?);
        let at =
            |t: usize| Matrix::from_fn(entries.len() / columns, columns, |i, j| entries[i * columns + j][t]);
        Some((0..entries.first()?.len()).map(at).collect())
    }
}

impl Part for Option<f64> {
    fn take(found: &mut Estimate, name: &str) -> Self {
        found.number(name)
    }
}

impl Part for Option<Vec<f64>> {
    fn take(found: &mut Estimate, name: &str) -> Self {
        found.lists.iter().find(|(key, _)| *key == name).map(|(_, list)| list.clone())
    }
}

/// What every result of a kind has. `tests/every_kind/typed.rs` holds each kind to that.
macro_rules! always {
    ($($type:ty),*) => {$(
        impl Part for $type {
            fn take(found: &mut Estimate, name: &str) -> Self {
                <Option<$type> as Part>::take(found, name).unwrap_or_default()
            }
        }
    )*};
}

always!(Series, Vec<Matrix>, f64, Vec<f64>);
