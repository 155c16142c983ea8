//! What can go wrong with a model's equations, in words that name the equation and the row.

use super::{Method, NonlinearModel, Part};
use crate::gaussian::Clock;
use crate::{Estimate, Warning, limits};

/// A formula is quoted up to this many characters.
const QUOTED: usize = 60;

impl NonlinearModel {
    /// Such as `next[1] = sqrt(level)`.
    pub(super) fn name(&self, part: Part, output: usize) -> String {
        let field = match (part, self.setup.clock) {
            (Part::Sensor, _) => "measure",
            (Part::Motion, Clock::Steps) => "next",
            (Part::Motion, Clock::Continuous) => "rates",
        };
        let Some(formula) = self.function(part).text(output) else { return format!("{field}[{output}]") };
        let end = formula.char_indices().nth(QUOTED).map_or(formula.len(), |(end, _)| end);
        format!("{field}[{output}] = {}{}", &formula[..end], if end < formula.len() { "…" } else { "" })
    }

    /// An output or its slope had a `value` that is not finite.
    #[cold]
    pub(super) fn warn_of_undefined(
        &self,
        part: Part,
        output: usize,
        value: f64,
        step: usize,
        out: &mut Estimate,
    ) {
        let code = if value.is_nan() { "domain" } else { "diverged" };
        if out.has_warning(code) {
            return;
        }
        let equation = self.name(part, output);
        let text = match value.is_nan() {
            true => text!(
                "In row {step}, {equation} has no value: a number left a function's domain, as in the root or logarithm of a negative number. The equation was skipped there, so results from that row on may be wrong. Keep the number in range, with max or abs.",
                "第 {step} 行中 {equation} 没有值：某个数超出了函数的定义域，例如对负数开方或取对数。该处已跳过此方程，因此从该行起的结果可能有误。请用 max 或 abs 把该数限制在定义域内。",
                step,
                equation
            ),
            false => text!(
                "In row {step}, {equation} or its slope grows without bound: the state diverges, or meets a pole such as a division by zero. Results from that row on may be wrong.",
                "第 {step} 行中 {equation} 或其斜率趋于无穷：状态发散，或遇到了除以零之类的奇点。从该行起的结果可能有误。",
                step,
                equation
            ),
        };
        out.warn(Warning::new(code, Some(step), text));
    }

    #[cold]
    pub(super) fn warn_of_inexact(&self, state: usize, step: usize, out: &mut Estimate) {
        let text = text!(
            "On the way into row {step}, {equation} could not be integrated accurately in {limit} steps, so results from that row on may be wrong. It diverges, switches to and fro, or is very fast beside the interval. Add rows with no measurement in between, or smooth a sign into a tanh.",
            "在到第 {step} 行的区间内，{equation} 无法在 {limit} 步之内精确积分，因此从该行起的结果可能有误。它可能发散、来回切换，或相对于时间间隔变化过快。请在中间插入无测量值的行，或用 tanh 代替 sign。",
            step,
            equation = self.name(Part::Motion, state),
            limit = limits::INTEGRATION_STEPS
        );
        out.warn(Warning::new("integration", Some(step), text));
    }

    #[cold]
    pub(super) fn warn_of_bend(&self, part: Part, output: usize, step: usize, out: &mut Estimate) {
        let text = text!(
            "In row {step}, {equation} bends so much across the belief that no straight line stands for it. The band may be too narrow there, and later. Give a narrower P0 if the row is early, or compare with the method {better}.",
            "第 {step} 行中，{equation} 在当前分布范围内弯曲过大，无法用直线代替。该处及其后的误差带可能过窄。若发生在开头几行，请给出更窄的 P0；也可与 {better} 方法作比较。",
            step,
            equation = self.name(part, output),
            better =
                if matches!(self.method, Method::Extended { .. }) { "ukf / particle" } else { "particle" }
        );
        out.warn(Warning::new("linearisation", Some(step), text));
    }
}

#[cold]
pub(super) fn warn_of_negative_weight(step: usize, out: &mut Estimate) {
    let text = text!(
        "In row {step}, the negative weight of the central sigma point left no valid covariance, so it was raised. Choose alpha² · kappa + states · beta of at least 0, as the defaults have.",
        "第 {step} 行中，中心 sigma 点的负权重使协方差阵不再有效，因此已将其调高。请使 alpha² · kappa + 状态数 · beta 不小于 0，默认值即满足此条件。",
        step
    );
    out.warn(Warning::new("sigma-weight", Some(step), text));
}
