//! Maximum-likelihood fitting of `kalman` and `conditional` models.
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
mod search;

use crate::estimators::kalman::KalmanModel;
use crate::{Data, Estimate, Lag, Model, Options, Result, Warning, estimate};
use curvature::Axes;
use family::Family;
use search::Search;
use std::cell::{Cell, RefCell};

/// The most entries that one call fits.
pub const MOST_ENTRIES: usize = 200;

/// One fitted number. In a covariance it stands for its mirror image too.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name, such as `Q[0][1]` or `x0[2]`.
    pub name: String,
    /// The field of the model that holds it.
    pub field: &'static str,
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
}

/// Finds the values of the `free` entries under which the record is most likely. A name is a whole
/// matrix (`Q`) or one entry (`Q[0][0]`, `x0[1]`). Covariances stay positive semidefinite.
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
    let Model::Kalman(model) = model else {
        return Err(refusal!(
            "kind",
            Range,
            "Only kalman and conditional models can be fitted.",
            "只有 kalman 和 conditional 模型可以拟合。"
        ));
    };
    let entries = entries::read(model, free, MOST_ENTRIES)?;
    filter(model.as_ref().clone(), data)?;
    let family = Family::new(model, &entries)?;
    let start = family.lifted_start(smallest_spread(data)?);

    // No search knows its length ahead, so progress closes in on 1 at the pace of a usual one.
    let usual_count = (100 + 100 * entries.len() + 8 * entries.len().pow(2)) as f64;
    let (count, progress) = (Cell::new(0.0), RefCell::new(progress));
    let cost = |point: &[f64]| {
        count.set(count.get() + 1.0);
        progress.borrow_mut()(count.get() / libm::hypot(count.get(), usual_count));
        family
            .model(point)
            .and_then(|model| likelihood(&filter(model, data).ok()?))
            .map_or(f64::INFINITY, |it| -it)
    };
    let mut best = Search::new(&cost, start, &family.groups());
    // A variance whose best value is zero ends a hair's breadth from it.
    for (_, variance) in &family.variances {
        let mut point = best.point.clone();
        if std::mem::take(&mut point[variance.own()]).abs() < 0.05 * best.scales[variance.own()] {
            best.offer(&point, 1e-7);
        }
    }
    let fitted = family.model(&best.point).filter(|_| best.value.is_finite()).ok_or_else(|| {
        refusal!(
            "model",
            Unsolvable,
            "The search cannot start: this model overflows on the data, or rules it out altogether. Change the starting values, or give Q or R some variance.",
            "无法开始搜索：此模型在这组数据上溢出，或完全排除了这组数据。请修改初值，或为 Q 或 R 设置一定的方差。"
        )
    })?;

    let result = filter(fitted.clone(), data)?;
    let converged = best.has_settled && !is_stopped_by_rounding(&result);
    let mut warnings = result.warnings;
    let values = family.values(&best.point);
    let errors = match converged {
        true => Axes::at(&cost, &best).standard_errors(&best, &|point| family.values(point)),
        false => vec![f64::NAN; entries.len()],
    };
    let mut parameters = Vec::new();
    for ((entry, value), standard_error) in entries.iter().zip(values).zip(errors) {
        let &entries::Entry { field, row, column } = entry;
        let start = entries::get(model, field)?[(row, column)];
        parameters.push(Parameter { name: entry.name(), field, row, column, start, value, standard_error });
    }
    match converged {
        true => warnings.extend(explain_errors(&family, &best.point, &mut parameters)),
        false => warnings.insert(0, not_converged()),
    }
    progress.borrow_mut()(1.0);
    Ok(Fit {
        model: Model::Kalman(fitted.into()),
        log_likelihood: -best.value,
        parameters,
        converged,
        iterations: best.iterations,
        warnings,
    })
}

/// The likelihood is the same at any lag, so the filter alone is run.
fn filter(model: KalmanModel, data: &Data) -> Result<Estimate> {
    estimate(&Model::Kalman(KalmanModel { lag: Lag::Rows(0), ..model }.into()), data, &Options::default())
}

fn likelihood(result: &Estimate) -> Option<f64> {
    // The filter skips a measurement that the model rules out, but its likelihood is zero.
    let is_possible = result.warnings.iter().all(|warning| warning.code != "contradiction");
    result.log_likelihood().filter(|value| is_possible && value.is_finite())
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
    for parameter in parameters {
        let is_at_edge = family.variances.iter().any(|(field, variance)| {
            let is_its =
                *field == parameter.field && [parameter.row, parameter.column].contains(&variance.row);
            is_its && point[variance.own()] == 0.0
        });
        if is_at_edge {
            parameter.standard_error = f64::NAN;
            at_edge.push(parameter.name.as_str());
        } else if parameter.standard_error.is_nan() {
            undetermined.push(parameter.name.as_str());
        }
    }
    let mut warnings = Vec::new();
    if !at_edge.is_empty() {
        let text = text!(
            "The most likely covariance is zero or singular. At that edge there is no standard error for: {names}.",
            "最可能的协方差阵为零或奇异。在此边界上，以下元素没有标准误差：{names}。",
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
