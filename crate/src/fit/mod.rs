//! Maximum-likelihood fitting of any kind of model that has a likelihood.
//!
//! ```
//! use filterlab::{Model, SimulationOptions, fit::fit, simulate};
//!
//! let level = |q: f64| {
//!     Model::from_json(&format!(
//!         r#"{{ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": [[{q}]], "R": [[1]], "x0": [0], "P0": [[1]] }}"#
//!     ))
//! };
//! let run = simulate(&level(4.0)?, &SimulationOptions::new(500, 1))?;
//! let found = fit(&level(0.001)?, &run.data, &["Q"])?;
//! let q = &found.parameters[0];
//! assert!(found.converged && (q.value - 4.0).abs() < 3.0 * q.standard_error);
//! # Ok::<(), filterlab::Error>(())
//! ```

mod coordinates;
mod curvature;
mod entries;
mod family;
mod fittable;
mod search;

use crate::describe::Value;
use crate::{Data, Error, Estimate, Model, Options, Result, Warning, estimate};
use curvature::Axes;
use family::Family;
pub(crate) use fittable::{Bounds, Fittable, Form, Tunable};
use search::Search;
use std::cell::{Cell, RefCell};

/// The most entries that one call fits.
pub const MOST_ENTRIES: usize = 200;

/// One fitted number. In a covariance it stands for its mirror image too.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name, such as `Q[0][1]`, `x0[2]`, `signal.A[1][0][0]` or `sigma`.
    pub name: String,
    /// The field of the model that holds it, or `parameters` for a number with a name of its own.
    pub field: &'static str,
    /// In a polynomial, the power whose coefficient holds it; otherwise 0.
    pub power: usize,
    /// Its row there.
    pub row: usize,
    /// Its column there; 0 in `x0`.
    pub column: usize,
    /// Its value before the fit.
    pub start: f64,
    /// Its most likely value.
    pub value: f64,
    /// From the observed information. NaN, with a warning, where that does not give one.
    pub standard_error: f64,
}

/// The most likely model found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The given model, with the fitted entries.
    pub model: Model,
    /// The log-likelihood of the record under it.
    pub log_likelihood: f64,
    /// The fitted entries, in the order of `free`.
    pub parameters: Vec<Parameter>,
    /// Whether the search ended at a maximum.
    pub converged: bool,
    /// The steps that the optimiser took.
    pub iterations: usize,
    /// What the reader should know.
    pub warnings: Vec<Warning>,
    /// The fitted fields, for the bindings to write into the caller's own description.
    #[cfg_attr(not(target_arch = "wasm32"), allow(dead_code))]
    pub(crate) changed: Vec<Tunable>,
}

/// The names that are usually fitted in this model: for most kinds, the sizes of its noises.
pub fn usual_free(model: &Model) -> Result<Vec<String>> {
    Ok(entries::usual(&fittable(model)?.tunables()))
}

/// Finds the values of the `free` entries under which the record is most likely. A name is a whole
/// matrix (`Q`, `signal.Q`), one entry (`Q[0][0]`, `x0[1]`, `signal.A[1][0][0]`) or a named parameter.
/// Covariances stay positive semidefinite.
pub fn fit(model: &Model, data: &Data, free: &[&str]) -> Result<Fit> {
    fit_with_progress(model, data, free, &mut |_| {})
}

/// Like [`fit`], calling `progress` now and then with a guess at the fraction done.
pub fn fit_with_progress(
    model: &Model,
    data: &Data,
    free: &[&str],
    progress: &mut dyn FnMut(f64),
) -> Result<Fit> {
    let tunables = fittable(model)?.tunables();
    let family = Family::new(&tunables, entries::read(&tunables, free, MOST_ENTRIES)?);
    let entries = &family.entries;
    let plain = without(model, fittable(model)?.estimator_fields())?;
    let searched = fittable(&plain)?;
    filter(&plain, data)?.log_likelihood().ok_or_else(no_likelihood)?;
    let start = family.lifted_start(smallest_spread(data)?);

    // No search knows its length ahead, so progress closes in on 1 at the pace of a usual one.
    let usual_count = (100 + 100 * entries.len() + 8 * entries.len().pow(2)) as f64;
    let (count, progress) = (Cell::new(0.0), RefCell::new(progress));
    let cost = |point: &[f64]| {
        count.set(count.get() + 1.0);
        progress.borrow_mut()(count.get() / libm::hypot(count.get(), usual_count));
        let trial = family.at(point).and_then(|changed| searched.with_values(&changed));
        trial.and_then(|model| likelihood(&model, data)).map_or(f64::INFINITY, |it| -it)
    };
    let mut best = Search::new(&cost, start, &family.groups());
    // An entry whose best value is at its edge, as a variance of zero is, ends a hair's breadth from it.
    for (index, edge) in family.edges(&best.point) {
        let mut point = best.point.clone();
        if (std::mem::replace(&mut point[index], edge) - edge).abs() < 0.05 * best.scales[index] {
            best.offer(&point, 1e-7);
        }
    }
    let found = family.at(&best.point).filter(|_| best.value.is_finite()).and_then(|changed| {
        Some((model.kind().fittable()?.with_values(&changed)?, searched.with_values(&changed)?, changed))
    });
    let (fitted, plain_fitted, changed) = found.ok_or_else(|| {
        refusal!(
            "model",
            Unsolvable,
            "The search cannot start: this model overflows on the data, or rules it out altogether. Change the starting values, or give Q or R some variance.",
            "无法开始搜索：此模型在这组数据上溢出，或完全排除了这组数据。请修改初值，或为 Q 或 R 设置一定的方差。"
        )
    })?;

    let result = filter(&plain_fitted, data)?;
    let converged = best.has_settled && !is_stopped_by_rounding(&result);
    let mut warnings = result.warnings;
    let values = family.values(&best.point);
    let errors = match converged {
        true => Axes::at(&cost, &best).standard_errors(&best, &|point| family.values(point)),
        false => vec![f64::NAN; entries.len()],
    };
    let mut parameters = Vec::new();
    for ((entry, value), standard_error) in entries.iter().zip(values).zip(errors) {
        let &entries::Entry { tunable, power, row, column } = entry;
        let (name, start) = (entry.name(&family.tunables), entry.value(&family.tunables));
        let field = family.tunables[tunable].field;
        parameters.push(Parameter { name, field, power, row, column, start, value, standard_error });
    }
    match converged {
        true => warnings.extend(explain_errors(&family, &best.point, &mut parameters)),
        false => warnings.insert(0, not_converged()),
    }
    progress.borrow_mut()(1.0);
    Ok(Fit {
        model: fitted,
        changed,
        log_likelihood: -best.value,
        parameters,
        converged,
        iterations: best.iterations,
        warnings,
    })
}

fn fittable(model: &Model) -> Result<&dyn Fittable> {
    model.kind().fittable().ok_or_else(no_likelihood)
}

fn no_likelihood() -> Error {
    refusal!(
        "kind",
        Range,
        "This kind of model cannot be fitted: it has no likelihood, or it learns its own parameters as it runs.",
        "此类模型无法拟合：它没有似然函数，或者会在运行中自行学习参数。"
    )
}

/// The model with some optional fields left out.
fn without(model: &Model, fields: &[&str]) -> Result<Model> {
    let Value::Object(mut entries) = model.kind().describe() else { return Ok(model.clone()) };
    entries.retain(|(name, _)| !fields.contains(&name.as_str()));
    Model::read(&Value::Object(entries))
}

fn filter(model: &Model, data: &Data) -> Result<Estimate> {
    estimate(model, data, &Options::default())
}

fn likelihood(model: &Model, data: &Data) -> Option<f64> {
    let by_filter = || {
        let result = filter(model, data).ok()?;
        // The filter skips a measurement that the model rules out, but its likelihood is zero.
        result.log_likelihood().filter(|_| !result.has_warning("contradiction"))
    };
    model.kind().fittable()?.quick_likelihood(data).or_else(by_filter).filter(|value| value.is_finite())
}

/// Where the model can follow the data exactly, the likelihood rises until rounding or underflow stops it.
fn is_stopped_by_rounding(result: &Estimate) -> bool {
    result.warnings.iter().any(|warning| warning.code == "rounding")
        || result.innovation_variance().iter().flatten().any(|&variance| 0.0 < variance && variance < 1e-280)
}

/// The smallest range of any channel that varies, as a clue to the units. Refuses a record with no measurement.
fn smallest_spread(data: &Data) -> Result<f64> {
    if data.y.iter().flatten().all(|value| value.is_nan()) {
        return Err(refusal!(
            "y",
            Missing,
            "y has no measurements, so there is nothing to fit to.",
            "y 中没有测量值，无法拟合。"
        ));
    }
    let spread = |channel: &Vec<f64>| {
        channel.iter().copied().fold(f64::NAN, f64::max) - channel.iter().copied().fold(f64::NAN, f64::min)
    };
    Ok(data.y.iter().map(spread).filter(|&spread| spread > 0.0).reduce(f64::min).unwrap_or(1.0))
}

fn not_converged() -> Warning {
    let text = text!(
        "The search did not converge, so these are only the best values that it met. The likelihood may have no maximum: fit fewer entries, or use more data.",
        "搜索未收敛，这些只是它遇到的最佳数值。似然函数可能没有最大值：请减少拟合的元素，或使用更多数据。"
    );
    Warning::new("not-converged", None, text)
}

/// Withdraws the standard errors that do not hold, and says why each one that is missing is.
fn explain_errors(family: &Family, point: &[f64], parameters: &mut [Parameter]) -> Vec<Warning> {
    let (mut at_edge, mut undetermined) = (Vec::new(), Vec::new());
    for (parameter, entry) in parameters.iter_mut().zip(&family.entries) {
        if family.is_at_edge(entry, point) {
            parameter.standard_error = f64::NAN;
            at_edge.push(parameter.name.as_str());
        } else if parameter.standard_error.is_nan() {
            undetermined.push(parameter.name.as_str());
        }
    }
    let mut warnings = Vec::new();
    if !at_edge.is_empty() {
        let text = text!(
            "The most likely value is at an edge: a variance of zero, a singular covariance, or the end of a range. There is no standard error for: {names}.",
            "最可能的值位于边界上：方差为零、协方差阵奇异，或到达取值范围的端点。以下元素没有标准误差：{names}。",
            names = at_edge.join(", ")
        );
        warnings.push(Warning::new("boundary", None, text));
    }
    if !undetermined.is_empty() {
        let text = text!(
            "Other values fit the data just as well for: {names}. Keep some of them fixed.",
            "以下元素取其他值时同样符合数据：{names}。请固定其中的一部分。",
            names = undetermined.join(", ")
        );
        warnings.push(Warning::new("undetermined", None, text));
    }
    warnings
}
