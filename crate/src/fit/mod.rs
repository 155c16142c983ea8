//! Maximum-likelihood fitting of any kind of model that has a likelihood.
//!
//! ```
//! use filterlab::{Model, SimulationOptions, fit::fit, simulate};
//!
//! let level = |q: f64| {
//!     Model::from_json(&format!(
//!         r#"{{ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": [[{q}]], "R": [[1]] }}"#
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
mod ending;
mod entries;
mod family;
mod fast;
mod fittable;
mod likelihood;
mod maximum;
mod outliers;
mod report;
mod search;
mod slopes;
mod stated_start;

use crate::describe::Value;
use crate::{Data, Error, Estimate, Model, Options, Result, Warning, estimate};
use ending::Ending;
use family::Family;
pub(crate) use fast::{Linear, Record, Starts};
pub(crate) use fittable::{Bounds, Fittable, Form, Tunable, linear_parts_of};
use likelihood::{Likelihood, Stretch};
use report::{explain_errors, lasting_mode, list_parameters, not_converged};
use std::borrow::Cow;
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
    fittable(model)?.check_searchable()?;
    let tunables = fittable(model)?.tunables();
    let family = Family::new(&tunables, entries::read(&tunables, free, MOST_ENTRIES)?);
    let mut filtering = model.clone();
    for field in fittable(model)?.estimator_fields() {
        filtering = with_field(&filtering, field, Value::Null)?;
    }
    let ungated = with_field(&filtering, "gate", Value::Null)?;
    crate::run::check_record(&ungated, data)?;
    let start = family.lifted_start(smallest_spread(data)?);

    // No search knows its length ahead, so progress closes in on 1 at the pace of a usual one.
    let usual_count = (100 + 100 * start.len() + 8 * start.len().pow(2)) as f64;
    let (count, progress) = (Cell::new(0.0), RefCell::new(progress));
    let tick = &|| {
        count.set(count.get() + 1.0);
        progress.borrow_mut()(count.get() / libm::hypot(count.get(), usual_count));
    };
    let whole =
        || Likelihood::new(&family, Stretch::new(&family, ungated.clone(), Cow::Borrowed(data)), tick);
    let (likelihood, gate) = (whole(), model.gate());
    let is_fast = likelihood.is_fast();
    if !is_fast {
        filter(&ungated, data)?.log_likelihood().ok_or_else(no_likelihood)?;
    }
    let mut ending = Ending::of(likelihood, &start, &filtering, data, gate);
    // The estimator has the last word. Where it disagrees with the quicker route, it searches by itself too.
    if is_fast && !ending.as_ref().is_ok_and(Ending::is_confirmed) {
        filter(&ungated, data)?;
        let again = Ending::of(whole().without_fast(), &start, &filtering, data, gate);
        if !ending.as_ref().is_ok_and(|ending| again.as_ref().is_ok_and(|again| ending.beats(again))) {
            ending = again;
        }
    }
    let converged = ending.as_ref().is_ok_and(Ending::has_converged);
    let Ending { maximum, axes, unclean, result, .. } = ending?;
    let (best, point) = (&maximum.best, &maximum.best.point[..]);
    let changed = family.at(point).ok_or_else(cannot_start)?;
    let errors = match axes.filter(|_| converged) {
        Some(axes) => axes.standard_errors(best, &|point| family.values(point)),
        None => vec![f64::NAN; start.len()],
    };
    let mut parameters = list_parameters(&family, point, errors);

    let mut warnings = Vec::new();
    // A gate shields the fit from a wrong start, and leaves a jump in the first rows to show for it.
    if gate.is_none() || result.has_warning("jump") {
        warnings.extend(stated_start::contradiction(&family, &ungated, data, point));
    }
    warnings.extend((!converged).then(not_converged));
    warnings.extend(unclean);
    warnings.extend(maximum.has_lasting_mode.then(lasting_mode));
    for warning in model.warnings().iter().chain(&result.warnings) {
        if warnings.iter().all(|known| known.code != warning.code) {
            warnings.push(warning.clone());
        }
    }
    if converged {
        warnings.extend(explain_errors(&family, point, &mut parameters));
    }
    progress.borrow_mut()(1.0);
    Ok(Fit {
        model: family.model(model, point).ok_or_else(cannot_start)?,
        log_likelihood: result.log_likelihood().unwrap_or(-best.value),
        parameters,
        converged,
        iterations: best.iterations,
        warnings,
        changed,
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

fn cannot_start() -> Error {
    refusal!(
        "model",
        Unsolvable,
        "The search cannot start: this model overflows on the data, or rules it out altogether. Change the starting values, or give Q or R some variance.",
        "无法开始搜索：此模型在这组数据上溢出，或完全排除了这组数据。请修改初值，或为 Q 或 R 设置一定的方差。"
    )
}

/// The model with another value for one optional field. Null leaves it out.
fn with_field(model: &Model, field: &str, value: Value) -> Result<Model> {
    let mut description = model.kind().describe();
    match description.place(field).filter(|place| **place != value) {
        Some(place) => *place = value,
        None => return Ok(model.clone()),
    }
    fittable(model)?.with_settings(&description)
}

fn filter(model: &Model, data: &Data) -> Result<Estimate> {
    estimate(model, data, &Options::default())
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
