//! What the two kinds that learn their model, `adaptive` and `self-tuning`, have in common.

mod gauge;
mod runaway;
mod screen;

pub(super) use gauge::{Gauge, OPENING};
pub(super) use runaway::RunawayWatch;
pub(super) use screen::Screen;

use super::Options;
use crate::{Estimate, Trace, Warning};

/// From this many measured rows on, a doubt that remains is warned of at once. A shorter record is
/// judged at its end.
pub(super) const SETTLING_ROWS: usize = 300;

/// An innovation has a finite variance once this many values have gone before it. With the noise's
/// size unknown it follows Student's t, whose variance needs three degrees of freedom.
pub(super) const FEWEST_TO_PREDICT: usize = 4;

/// Until a sensor has had this many values, its predictions are too poor to call one an outlier.
/// Its [`Gauge`] finds the spikes among them.
pub(super) const FEWEST_TO_JUDGE: usize = 16;

/// Adds `signal` and then `signalVariance`, if they are asked for. Gives the index of the first.
pub(super) fn add_signal_traces(options: &Options, sensors: usize, out: &mut Estimate) -> Option<usize> {
    options.signal.then(|| {
        let first = out.add(Trace::empty_vectors("signal", sensors));
        out.add(Trace::empty_vectors("signalVariance", sensors));
        first
    })
}

/// Warns of first rows that no measurement bears on.
pub(super) fn no_scale() -> Warning {
    let text = text!(
        "The first rows have no data to learn from. Their estimate is given as 0 and means nothing, and its variance is infinite.",
        "最初几行没有可供学习的数据。这些行的估计值记为 0，没有意义，其方差为无穷大。"
    );
    Warning::new("no-scale", Some(0), text)
}

/// Warns that the sensor's share of the noise is still an open question.
pub(super) fn ambiguous(step: usize) -> Warning {
    let text = text!(
        "By row {step} the data cannot tell the signal from the sensor's noise: very different splits fit about equally well. The signal is nearly white, or the record is short. The estimate and its variance rest on a guess at that split. If you know the sensor's noise, use a kind of model that states it.",
        "到第 {step} 行，数据仍无法区分信号与观测噪声：差别很大的几种划分拟合得几乎一样好。原因是信号接近白噪声，或记录太短。估计值及其方差依赖于对这一划分的猜测。若已知观测噪声，请改用可以给定它的模型类型。",
        step
    );
    Warning::new("ambiguous", Some(step), text)
}

/// Goes with every forecast of a published method.
pub(super) fn rough_forecast() -> Warning {
    let text = text!(
        "The published method does not count all the error of what it has learned, so the forecast's variance is only a rough guide. The default method counts it.",
        "原文方法没有完整计入所学参数的误差，因此预报的方差只能作粗略参考。默认方法计入了这一误差。"
    );
    Warning::new("rough-forecast", None, text)
}

pub(super) fn warn_of_overflow(step: usize, out: &mut Estimate) {
    if !out.has_warning("overflow") {
        let text = text!(
            "At step {step} a result is too large for a floating-point number, and the largest one stands in for it. Divide the data by a power of ten.",
            "第 {step} 步的结果超出浮点数范围，已用最大的浮点数代替。请把数据除以 10 的若干次幂。",
            step
        );
        out.warn(Warning::new("overflow", Some(step), text));
    }
}

/// Warns that the default method was given values that only the published one reads.
pub(super) fn published_only(names: &str) -> Warning {
    let text = text!(
        "Only the published method reads {names}. The result is that without it.",
        "只有原文方法会读取 {names}，因此结果未考虑它。",
        names
    );
    Warning::new("unused-field", None, text)
}
