//! Finds a stated start that the data contradict, where the fit has hidden that.
//!
//! A first measurement far from `x0` is best explained by a huge noise, under which it no longer looks
//! far. But the later rows then show that the noise is nowhere near that size.

use super::family::Family;
use super::filter;
use crate::{Data, Model, Warning};

/// One of the first innovations with more deviations than this contradicts the start.
const MOST_DEVIATIONS: f64 = 5.0;
/// The least share of its fitted deviation that a noise keeps, where no later row shows its size.
const LEAST_SHARE: f64 = 1e-15;

/// `model` has no gate, and `point` is its fit.
pub(super) fn contradiction(family: &Family, model: &Model, data: &Data, point: &[f64]) -> Option<Warning> {
    model.kind().abilities().states_start.then_some(())?;
    let run = |point: &[f64]| filter(&family.model(model, point)?, data).ok();
    let (fitted, shape) = (run(point)?, model.shape());
    // It takes as many measurements as there are states to outweigh the start.
    let first = shape.x.div_ceil(shape.y);
    (0..shape.y).find_map(|channel| {
        let rows: Vec<usize> = (0..data.rows()).filter(|&row| !data.y[channel][row].is_nan()).collect();
        let of = |series: &[f64]| rows.iter().map(|&row| series[row]).collect::<Vec<_>>();
        let (innovations, variances) =
            (of(&fitted.innovation()[channel]), of(&fitted.innovation_variance()[channel]));
        // Either is at least as large as a good filter's innovations.
        let changes =
            [&of(&data.y[channel])[..], innovations.get(first..).unwrap_or_default()].map(mean_square_change);
        let shown = changes.into_iter().flatten().reduce(f64::min).unwrap_or(0.0);
        let share = (shown / variances.last()?).sqrt().clamp(LEAST_SHARE, 1.0);
        let shrunk = if share < 1.0 { run(&family.with_noise_times(share, point)) } else { None };
        let result = shrunk.as_ref().unwrap_or(&fitted);
        rows.iter().take(first).find_map(|&row| {
            let variance = result.innovation_variance()[channel][row].max(shown);
            let is_far = result.innovation()[channel][row].abs() > MOST_DEVIATIONS * variance.sqrt();
            is_far.then(|| warning(row, channel))
        })
    })
}

/// The mean square of the steps from value to value, raised where they are too few to show it surely.
fn mean_square_change(values: &[f64]) -> Option<f64> {
    let count = values.len().checked_sub(1).filter(|&count| count > 0)? as f64;
    let sum: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum();
    Some(sum / count * (1.0 + 30.0 / (count * count)))
}

fn warning(step: usize, channel: usize) -> Warning {
    let text = text!(
        "The data contradict the start: in row {step}, y[{channel}] lies far from what x0 and P0 predict. The fit has to explain that by the model's other numbers, so do not trust them. Correct x0, widen P0, or in a linear model leave out x0 and P0 for the automatic start, and fit again.",
        "数据与初值矛盾：第 {step} 行的 y[{channel}] 与 x0、P0 的预测相差甚远。拟合只能用模型的其他数值来解释这一偏差，因此这些数值不可信。请修正 x0、增大 P0，或在线性模型中省略 x0 和 P0 以使用自动初值，然后重新拟合。",
        step,
        channel
    );
    Warning::new("start", Some(step), text)
}
