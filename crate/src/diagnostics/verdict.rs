//! One plain sentence on what the tests found.

use super::Whiteness;
use super::checks::Checks;
use crate::estimators::Noises;
use crate::{Model, Text};

/// Gaussian values have a kurtosis of 3. Above this, a few of them carry the variance.
const HEAVY_TAILS: f64 = 6.0;

/// What the tests found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// A stable name for the finding, such as `consistent` or `overconfident`.
    pub code: &'static str,
    /// The finding and its likely cause.
    pub text: Text,
}

impl Verdict {
    pub(super) fn new(code: &'static str, text: Text) -> Self {
        Self { code, text }
    }

    pub(super) fn diverged(step: usize) -> Self {
        let text = text!(
            "The estimate diverged at step {step}, so its errors cannot be tested.",
            "估计在第 {step} 步发散，无法检验其误差。",
            step
        );
        Self::new("diverged", text)
    }

    fn biased() -> Self {
        let text = text!(
            "The innovations lean to one side: look for a sensor bias, a drift or an input that the model lacks.",
            "新息偏向一侧：请检查传感器偏置、漂移或模型中缺少的输入。"
        );
        Self::new("biased", text)
    }

    /// The verdict on errors whose mean square is `ratio` times the claimed one.
    pub(super) fn of_size(model: &Model, ratio: f64) -> Self {
        let cause = match (model.kind().abilities().noises, ratio < 1.0) {
            (Noises::Learned, _) => text!(
                "it has not yet learned the noise, or its model does not fit",
                "它尚未学到噪声统计，或模型不合适"
            ),
            (Noises::Stated(q, r), false) => text!("{q} or {r} is too small", "{q} 或 {r} 偏小", q, r),
            (Noises::Stated(q, r), true) => text!("{q} or {r} is too large", "{q} 或 {r} 偏大", q, r),
        };
        let (en, zh) = (cause.en, cause.zh);
        if ratio < 1.0 {
            let text = text!("The filter is too cautious: {en}.", "滤波器过于保守：{zh}。", en, zh);
            Self::new("underconfident", text)
        } else {
            let text = text!("The filter is overconfident: {en}.", "滤波器过于自信：{zh}。", en, zh);
            Self::new("overconfident", text)
        }
    }
}

impl Verdict {
    /// The most telling of the faults that the checks found.
    pub(super) fn of_checks(model: &Model, checks: &Checks, whiteness: &Whiteness) -> Self {
        if checks.all.is_empty() {
            let text =
                text!("There are too few measurements to judge the filter.", "测量值太少，无法评判滤波器。");
            return Self::new("too-few", text);
        }
        let (offset, tails) = (checks.failed("offset"), checks.failed("tails"));
        let size = checks.failed("size").or(checks.failed("sensor-size"));
        // An offset makes the innovations too large as well, and outliers can make them any size.
        if offset.is_some_and(|offset| checks.has_right_spread(offset)) {
            Self::biased()
        } else if tails.is_some_and(|tails| tails.value > HEAVY_TAILS) {
            Self::outliers()
        } else if let Some(size) = size {
            Self::of_size(model, size.value)
        } else if offset.is_some() {
            Self::biased()
        } else if checks.failed("whiteness").is_some() {
            Self::correlated(whiteness)
        } else if tails.is_some() {
            Self::outliers()
        } else if let Some(errors) = checks.failed("error-size") {
            if errors.value < 1.0 { Self::of_size(model, errors.value) } else { Self::hidden() }
        } else {
            let text = text!(
                "The filter is consistent: its innovations are white, and as large as it expects.",
                "滤波器通过了一致性检验：新息为白噪声，大小也与它的预期相符。"
            );
            Self::new("consistent", text)
        }
    }

    fn outliers() -> Self {
        let text = text!(
            "A few measurements lie much further from their predictions than the rest: look for outliers, a sudden change or a wrong start.",
            "少数测量值偏离预测值的程度远大于其余测量值：请检查野值、突变或错误的初值。"
        );
        Self::new("outliers", text)
    }

    fn correlated(whiteness: &Whiteness) -> Self {
        // The correlation between neighbouring rows that lies furthest out, in units of its bound.
        let channels = whiteness.autocorrelation.iter().zip(&whiteness.bound);
        let scaled = channels.filter_map(|(correlation, bound)| Some(correlation.first()? / bound.first()?));
        let first = scaled.fold(0.0, |far, value| if value.abs() > f64::abs(far) { value } else { far });
        if first > 1.0 {
            let text = text!(
                "The filter reacts too slowly, as its innovations run in streaks: it trusts its model too much and the sensor too little.",
                "滤波器反应太慢，新息连续同号：它过于相信模型，而不够相信传感器。"
            );
            Self::new("sluggish", text)
        } else if first < -1.0 {
            let text = text!(
                "The filter chases the noise, as its innovations alternate in sign: it trusts the sensor too much and its model too little.",
                "滤波器在追逐噪声，新息正负交替：它过于相信传感器，而不够相信模型。"
            );
            Self::new("nervous", text)
        } else {
            let text = text!(
                "The innovations are not white: the data have a pattern that the model lacks.",
                "新息不是白噪声：数据中有模型未能描述的规律。"
            );
            Self::new("correlated", text)
        }
    }

    fn hidden() -> Self {
        let text = text!(
            "The innovations look right, yet the true error is larger than the filter claims: a sensor bias or a wrong model can hide in this way.",
            "新息看似正常，但真实误差大于滤波器给出的值：传感器偏置或模型错误可能就这样被掩盖。"
        );
        Self::new("hidden-error", text)
    }
}
