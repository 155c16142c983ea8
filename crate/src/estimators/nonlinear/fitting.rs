//! What `fit` may change in a nonlinear model: its parameters, its noises and its start.

use super::{Method, NonlinearModel};
use crate::describe::{Source, Value};
use crate::fit::{Bounds, Fittable, Form, Tunable};
use crate::{Data, Matrix, Model, Options, Result, Vector};

impl Fittable for NonlinearModel {
    fn tunables(&self) -> Vec<Tunable> {
        let mean = Matrix::from_column_slice(self.x0.len(), 1, self.x0.as_slice());
        let mut tunables = vec![
            Tunable::new("Q", Form::Covariance, vec![self.q.clone()]).usual(),
            Tunable::new("R", Form::Covariance, vec![self.r.clone()]).usual(),
            Tunable::new("x0", Form::Vector, vec![mean]),
            Tunable::new("P0", Form::Covariance, vec![self.p0.clone()]),
        ];
        let Some(Value::Object(parameters)) = self.source.description.get("parameters") else {
            return tunables;
        };
        for (name, value) in parameters {
            let (&Value::Number(value), path) = (value, format!("parameters.{name}")) else { continue };
            // A resistance R must not be taken for the matrix R.
            let name = if tunables[..4].iter().any(|matrix| matrix.name == *name) { &path } else { name };
            tunables.push(Tunable::number(name, &path, value, Bounds::Free));
        }
        tunables
    }

    fn check_searchable(&self) -> Result<()> {
        let Method::Particle { .. } = self.method else { return Ok(()) };
        Err(refusal!(
            "method",
            Unsolvable,
            "A particle filter's likelihood jumps at random as the parameters change, so no search can climb it. Fit with the method ukf or ekf, and then change back.",
            "粒子滤波器的似然值随参数变化而随机跳动，无法据此搜索。请先用 ukf 或 ekf 方法拟合，再改回粒子滤波。"
        ))
    }

    fn with_values(&self, changed: &[Tunable]) -> Option<Model> {
        let (mut model, mut description) = (self.clone(), self.source.description.clone());
        for tunable in changed {
            *description.place(&tunable.path)? = tunable.described();
            let matrix = &tunable.terms[0];
            match tunable.field {
                "Q" => model.q.clone_from(matrix),
                "R" => model.r.clone_from(matrix),
                "P0" => model.p0.clone_from(matrix),
                "x0" => model.x0 = Vector::from_column_slice(matrix.as_slice()),
                _ => {}
            }
        }
        // Parameters are compiled into the formulas. Closures have none, and cannot be read again.
        if changed.iter().any(|tunable| tunable.field == "parameters") {
            return Model::read(&description).ok();
        }
        model.source = Source { description, notes: self.source.notes.clone() }.into();
        Some(Model::Nonlinear(model.into()))
    }

    fn quick_likelihood(&self, data: &Data) -> Option<f64> {
        Some(likelihood_of_all(&Model::Nonlinear(self.clone().into()), data))
    }

    fn with_settings(&self, description: &Value) -> Result<Model> {
        Ok(Model::Nonlinear(self.with_same_functions(description)?.into()))
    }
}

/// A filter skips a measurement for which its model has no value. The search must not gain by that.
pub(crate) fn likelihood_of_all(model: &Model, data: &Data) -> f64 {
    let Ok(result) = crate::estimate(model, data, &Options::default()) else { return f64::NEG_INFINITY };
    let gaps = |series: &[Vec<f64>]| series.iter().flatten().filter(|value| value.is_nan()).count() as f64;
    let rejected: f64 = result.series("rejected").into_iter().flatten().flatten().sum();
    let is_whole = gaps(result.innovation()) == gaps(&data.y) + rejected;
    let is_sound = !["contradiction", "diverged", "integration"].iter().any(|code| result.has_warning(code));
    result
        .log_likelihood()
        .filter(|value| is_whole && is_sound && value.is_finite())
        .unwrap_or(f64::NEG_INFINITY)
}
