//! What a kind of model declares so that it can be fitted.

use super::{Linear, Record, Starts};
use crate::describe::Value;
use crate::estimators::Kind;
use crate::{Data, Matrix, Model, Result};
use std::ops::Range;

/// A kind whose results have a `logLikelihood`. Only `tunables` must be written: the other methods
/// work through the description, and a kind replaces them to be quicker.
pub(crate) trait Fittable: Kind {
    /// Everything that `free` may name, at its present value.
    fn tunables(&self) -> Vec<Tunable>;

    /// Refuses a model of this kind whose likelihood cannot be searched.
    fn check_searchable(&self) -> Result<()> {
        Ok(())
    }

    /// Reads a description that differs from this model's only in its `gate` or its estimator's fields.
    fn with_settings(&self, description: &Value) -> Result<Model> {
        Model::read(description)
    }

    /// This model with new values for some of its tunables, unless it cannot take them.
    fn with_values(&self, changed: &[Tunable]) -> Option<Model> {
        let mut description = self.describe();
        for tunable in changed {
            *description.place(&tunable.path)? = tunable.described();
        }
        Model::read(&description).ok()
    }

    /// The log-likelihood of checked data, if the kind has a quicker route to it than `estimate`.
    /// It is −∞ where the model rules the data out, or overflows.
    fn quick_likelihood(&self, _data: &Data) -> Option<f64> {
        None
    }

    /// Independent linear models whose log-likelihoods add up to this one's. With them a fit is many times quicker.
    fn linear_parts(&self, _starts: &mut Starts) -> Option<Vec<Linear>> {
        None
    }

    /// Those of this model with new values for some of its tunables.
    fn linear_parts_with(&self, changed: &[Tunable], starts: &mut Starts) -> Option<Vec<Linear>> {
        linear_parts_of(self.with_values(changed), starts)
    }

    /// Checked data, as each of those parts takes them.
    fn linear_records(&self, _data: &Data) -> Option<Vec<Record>> {
        None
    }

    /// This model for some `rows` of its record, as a record of their own. Unless they are the first rows,
    /// nothing is known of the state before them: they follow a jump. `None` if the kind cannot start so.
    fn restarted(&self, rows: Range<usize>) -> Option<Model> {
        (rows.start == 0 || !self.abilities().states_start).then(|| self.with_values(&[]))?
    }

    /// Optional fields that choose the estimator and leave the likelihood as it is. The search drops them.
    fn estimator_fields(&self) -> &'static [&'static str] {
        &["lag"]
    }
}

pub(crate) fn linear_parts_of(model: Option<Model>, starts: &mut Starts) -> Option<Vec<Linear>> {
    model?.kind().fittable()?.linear_parts(starts)
}

/// The values that a named number may take.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(dead_code, reason = "only kinds with named parameters make these")]
pub(crate) enum Bounds {
    /// Zero or more. The search finds its order of magnitude from any start.
    Variance,
    /// Above zero, and searched by its logarithm.
    Positive,
    /// Between two finite ends, both included.
    Between(f64, f64),
    Free,
}

/// How a tunable is written, and what its values must satisfy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Number(Bounds),
    Vector,
    Matrix,
    Covariance,
    /// Its bare name frees the coefficients from this power on. An earlier one only sets a scale.
    Polynomial {
        first_free: usize,
    },
    /// A list with one matrix a row. It cannot be fitted, and the refusal says why.
    PerRow,
}

/// A part of a model that `fit` may change.
#[derive(Clone, Debug)]
pub(crate) struct Tunable {
    /// What `free` calls it.
    pub name: String,
    /// Where the description holds it, such as `signal.Q`, `parameters.sigma` or `parts[1].variance`.
    pub path: String,
    /// What [`Parameter::field`](super::Parameter::field) says of it.
    pub field: &'static str,
    pub form: Form,
    /// One matrix, or one for each power of a polynomial. A vector is a column, and a number is 1×1.
    pub terms: Vec<Matrix>,
    /// Whether it is fitted when `free` is left out.
    pub is_usual: bool,
    /// Whether its value decides which modes decay, and so which of them start diffuse.
    pub sets_modes: bool,
}

impl Tunable {
    /// A vector, matrix or polynomial, which is called by its path.
    pub fn new(path: &'static str, form: Form, terms: Vec<Matrix>) -> Self {
        Self {
            name: path.into(),
            path: path.into(),
            field: path,
            form,
            terms,
            is_usual: false,
            sets_modes: false,
        }
    }

    /// A named number.
    #[allow(dead_code, reason = "only kinds with named parameters make these")]
    pub fn number(name: &str, path: &str, value: f64, bounds: Bounds) -> Self {
        let unnamed = Self::new("parameters", Form::Number(bounds), vec![Matrix::from_element(1, 1, value)]);
        Self { name: name.into(), path: path.into(), ..unnamed }
    }

    /// A matrix or polynomial as a valid description has it, or `None` if it is left out there.
    pub fn read(description: &Value, path: &'static str, form: Form) -> Option<Self> {
        let value = path.split('.').try_fold(description, Value::get)?;
        let field = crate::describe::Field::new(value, path.into());
        let terms: Result<_> = match form {
            Form::Polynomial { .. } => {
                field.items().and_then(|terms| terms.map(|term| term.matrix(None, None)).collect())
            }
            _ => field.matrix(None, None).map(|matrix| vec![matrix]),
        };
        Some(Self::new(path, form, terms.ok()?))
    }

    /// The same, to be fitted when `free` is left out.
    pub fn usual(self) -> Self {
        Self { is_usual: true, ..self }
    }

    /// The same, with [`sets_modes`](Self::sets_modes) if it is one of `paths`.
    pub fn setting_modes_if(self, paths: &[&str]) -> Self {
        Self { sets_modes: paths.contains(&self.path.as_str()), ..self }
    }

    /// The value of a number.
    pub fn value(&self) -> f64 {
        self.terms[0][(0, 0)]
    }

    /// Its value as a description has it.
    pub fn described(&self) -> Value {
        match self.form {
            Form::Number(_) => Value::Number(self.value()),
            Form::Vector => self.terms[0].as_slice().into(),
            Form::Matrix | Form::Covariance => (&self.terms[0]).into(),
            Form::Polynomial { .. } | Form::PerRow => {
                Value::List(self.terms.iter().map(Value::from).collect())
            }
        }
    }
}
