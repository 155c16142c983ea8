//! What a fit says of its entries, and its warnings.

use super::Parameter;
use super::entries::Entry;
use super::family::Family;
use crate::Warning;

pub(super) fn list_parameters(family: &Family, point: &[f64], errors: Vec<f64>) -> Vec<Parameter> {
    let describe = |((entry, value), standard_error): ((&Entry, f64), f64)| {
        let &Entry { tunable, power, row, column } = entry;
        let (name, start) = (entry.name(&family.tunables), entry.value(&family.tunables));
        let field = family.tunables[tunable].field;
        Parameter { name, field, power, row, column, start, value, standard_error }
    };
    family.entries.iter().zip(family.values(point)).zip(errors).map(describe).collect()
}

pub(super) fn lasting_mode() -> Warning {
    let text = text!(
        "The fitted model has a mode that does not decay, so that mode starts diffuse. Its log-likelihood cannot be compared with that of a model in which the mode decays.",
        "拟合得到的模型有一个不衰减的模态，该模态采用扩散初值。其对数似然不能与该模态衰减的模型相比较。"
    );
    Warning::new("not-stationary", None, text)
}

pub(super) fn not_converged() -> Warning {
    let text = text!(
        "The search did not converge, so these are only the best values that it met. The likelihood may have no maximum: fit fewer entries, or use more data.",
        "搜索未收敛，这些只是它遇到的最佳数值。似然函数可能没有最大值：请减少拟合的元素，或使用更多数据。"
    );
    Warning::new("not-converged", None, text)
}

/// Withdraws the standard errors that do not hold, and says why each one that is missing is.
pub(super) fn explain_errors(family: &Family, point: &[f64], parameters: &mut [Parameter]) -> Vec<Warning> {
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
