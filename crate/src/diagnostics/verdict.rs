//! One plain sentence on what the tests found.

use super::whiten::Normalised;
use super::{Consistency, Whiteness, chi_squared, mean};
use crate::estimators::Noises;
use crate::{Model, Text};

/// Fewer innovations than this show too little to judge by.
const FEWEST: f64 = 10.0;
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

/// The tests of one record.
pub(super) struct Evidence<'a> {
    pub model: &'a Model,
    pub innovations: &'a Normalised,
    pub nis: &'a Consistency,
    pub nees: Option<&'a Consistency>,
    pub whiteness: &'a Whiteness,
}

/// The moments of one channel's normalised innovations.
struct Moments {
    count: f64,
    mean: f64,
    power: f64,
    kurtosis: f64,
    /// The correlation of neighbouring rows, about the mean.
    streak: f64,
}

impl Moments {
    fn of(values: &[f64]) -> Option<Self> {
        let moment = |order: i32| mean(&mut values.iter().map(|value| value.powi(order)));
        let ((centre, count), (power, _)) = (moment(1), moment(2));
        let mut neighbours = values.windows(2).map(|pair| (pair[0] - centre) * (pair[1] - centre));
        let streak = mean(&mut neighbours).0 / (power - centre * centre);
        let streak = if streak > 0.0 { streak.min(0.99) } else { 0.0 };
        (count > 0.0).then(|| Self {
            count,
            mean: centre,
            power,
            kurtosis: moment(4).0 / (power * power),
            streak,
        })
    }

    /// Whether the mean is further from zero than chance allows. Streaks widen what it allows.
    fn is_offset(&self, alarm: f64) -> bool {
        let independent = self.count * (1.0 - self.streak) / (1.0 + self.streak);
        let statistic = self.mean * self.mean / self.power * independent;
        statistic > 0.0 && 1.0 - chi_squared::below(statistic, 1.0) < alarm
    }

    /// Whether the values would be of the right size without their mean.
    fn has_right_spread(&self, alarm: f64) -> bool {
        chi_squared::two_sided((self.power - self.mean * self.mean) * self.count, self.count) >= alarm
    }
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

impl Evidence<'_> {
    /// The first fault found. The tests share the rate of false alarms, so that a matched filter
    /// passes all of them together with about the probability `confidence`.
    pub fn verdict(&self, confidence: f64) -> Verdict {
        let channels: Vec<Moments> =
            self.innovations.marginal.iter().filter_map(|channel| Moments::of(channel)).collect();
        if channels.iter().map(|channel| channel.count).sum::<f64>() < FEWEST {
            let text =
                text!("There are too few measurements to judge the filter.", "测量值太少，无法评判滤波器。");
            return Verdict::new("too-few", text);
        }
        let tests = 3.0 + f64::from(channels.len() > 1) + f64::from(self.nees.is_some());
        let alarm = (1.0 - confidence) / tests;
        let channel_alarm = alarm / channels.len() as f64;
        let offset = channels.iter().find(|channel| channel.is_offset(channel_alarm));
        // An offset makes the innovations too large as well, and is then the more telling fault.
        if offset.is_some_and(|channel| channel.has_right_spread(channel_alarm)) {
            return Verdict::biased();
        }
        self.size(&channels, alarm, channel_alarm)
            .or_else(|| offset.map(|_| Verdict::biased()))
            .or_else(|| self.correlation(alarm))
            .or_else(|| self.hidden(alarm))
            .unwrap_or_else(|| {
                let text = text!(
                    "The filter is consistent: its innovations are white, and as large as it expects.",
                    "滤波器通过了一致性检验：新息为白噪声，大小也与它的预期相符。"
                );
                Verdict::new("consistent", text)
            })
    }

    fn size(&self, channels: &[Moments], alarm: f64, channel_alarm: f64) -> Option<Verdict> {
        let ratio = if self.nis.p_value < alarm {
            self.nis.mean
        } else {
            // One sensor may be trusted too much and another too little, with a mean that passes.
            let fails = |c: &&Moments| chi_squared::two_sided(c.power * c.count, c.count) < channel_alarm;
            channels.iter().filter(fails).map(|channel| channel.power).reduce(f64::max)?
        };
        if ratio > 1.0 && channels.iter().any(|channel| channel.power > 1.0 && channel.kurtosis > HEAVY_TAILS)
        {
            let text = text!(
                "A few measurements lie far outside what the filter expects: look for outliers, a sudden change or a wrong start.",
                "少数测量值远远超出滤波器的预期：请检查野值、突变或错误的初值。"
            );
            return Some(Verdict::new("outliers", text));
        }
        Some(Verdict::of_size(self.model, ratio))
    }

    /// The correlation between neighbouring rows that lies furthest out, in units of its bound.
    fn first_correlation(&self) -> f64 {
        let channels = self.whiteness.autocorrelation.iter().zip(&self.whiteness.bound);
        let scaled = channels.filter_map(|(correlation, bound)| Some(correlation.first()? / bound.first()?));
        scaled.fold(0.0, |far, value| if value.abs() > f64::abs(far) { value } else { far })
    }

    fn correlation(&self, alarm: f64) -> Option<Verdict> {
        (self.whiteness.p_value < alarm).then(|| {
            if self.first_correlation() > 1.0 {
                let text = text!(
                    "The filter reacts too slowly, as its innovations run in streaks: it trusts its model too much and the sensor too little.",
                    "滤波器反应太慢，新息连续同号：它过于相信模型，而不够相信传感器。"
                );
                Verdict::new("sluggish", text)
            } else if self.first_correlation() < -1.0 {
                let text = text!(
                    "The filter chases the noise, as its innovations alternate in sign: it trusts the sensor too much and its model too little.",
                    "滤波器在追逐噪声，新息正负交替：它过于相信传感器，而不够相信模型。"
                );
                Verdict::new("nervous", text)
            } else {
                let text = text!(
                    "The innovations are not white: the data have a pattern that the model lacks.",
                    "新息不是白噪声：数据中有模型未能描述的规律。"
                );
                Verdict::new("correlated", text)
            }
        })
    }

    fn hidden(&self, alarm: f64) -> Option<Verdict> {
        let nees = self.nees.filter(|nees| nees.p_value < alarm)?;
        if nees.mean < 1.0 {
            return Some(Verdict::of_size(self.model, nees.mean));
        }
        let text = text!(
            "The innovations look right, yet the true error is larger than the filter claims: a sensor bias or a wrong model can hide in this way.",
            "新息看似正常，但真实误差大于滤波器给出的值：传感器偏置或模型错误可能就这样被掩盖。"
        );
        Some(Verdict::new("hidden-error", text))
    }
}
