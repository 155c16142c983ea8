//! Says in plain words what was chosen for a group, and why.

use super::assemble::outliers_of;
use super::blend;
use super::candidate::{Candidate, Knob, Season, Swing, Trend};
use super::fitting::Fitted;
use super::group::Group;
use super::search::{FEWEST_TO_COMPARE, Outcome};
use super::seasons::can_show;
use super::timing::Timing;
use crate::{Text, Warning};

/// Under this many measurements, the noise's size is too unsure for the band to be taken at its word.
const FEW_MEASUREMENTS: usize = 20;

pub(super) struct Report<'a> {
    pub group: &'a Group,
    pub outcome: &'a Outcome,
    pub timing: &'a Timing,
    /// The period that the caller gave, in usual intervals.
    pub given: Option<f64>,
    /// What to call the group's channels.
    pub subject: String,
}

/// A number to so many significant digits.
fn rounded(number: f64, digits: usize) -> String {
    let number: f64 = format!("{number:.*e}", digits - 1).parse().unwrap_or(number);
    if number == 0.0 || (1e-4..1e9).contains(&number.abs()) {
        format!("{number}")
    } else {
        format!("{number:e}")
    }
}

pub(super) fn joined(texts: &[Text], en: &str, zh: &str) -> Text {
    let join = |of: fn(&Text) -> &str, glue: &str| texts.iter().map(of).collect::<Vec<_>>().join(glue);
    Text { en: join(|text| &text.en, en), zh: join(|text| &text.zh, zh) }
}

impl Report<'_> {
    fn chosen(&self) -> &Fitted {
        &self.outcome.ranked[0]
    }

    fn is_constant(&self) -> bool {
        self.group.range == 0.0
    }

    fn trend_name(&self, trend: Trend) -> Text {
        match (trend, self.group.track.is_some()) {
            (Trend::Smooth, true) => text!("motion at a nearly constant velocity", "近似匀速的运动"),
            (Trend::Curved, true) => text!("motion at a nearly constant acceleration", "近似匀加速的运动"),
            (Trend::Damped, true) => text!("motion whose velocity fades", "速度逐渐衰减的运动"),
            (Trend::Local, true) => text!("motion with jitter in the position", "位置带抖动的运动"),
            (Trend::Constant, _) => text!("a constant level", "恒定的水平"),
            (Trend::Line, _) => text!("a straight line", "一条直线"),
            (Trend::Level, _) => text!("a level that moves at random", "随机游走的水平"),
            (Trend::Drift, _) => text!("a moving level with a steady slope", "带固定斜率的游走水平"),
            (Trend::Damped, _) => text!("a trend whose slope fades", "斜率逐渐衰减的趋势"),
            (Trend::Smooth, _) => text!("a smooth trend", "平滑的趋势"),
            (Trend::Local, _) => text!("a trend whose level and slope both move", "水平和斜率都在变化的趋势"),
            (Trend::Curved, _) => text!("a smoothly curving trend", "平滑弯曲的趋势"),
        }
    }

    /// A length of so many usual intervals.
    fn length(&self, intervals: f64) -> Text {
        match (self.timing.is_on_grid, self.timing.unit) {
            (true, _) => text!("{rows} rows", "{rows} 行", rows = rounded(intervals, 4)),
            (false, unit) => {
                let time =
                    rounded(intervals * self.timing.interval * unit.map_or(1.0, |(_, seconds)| seconds), 4);
                if unit.is_some() {
                    text!("{time} seconds", "{time} 秒", time)
                } else {
                    text!("{time} units of time", "{time} 个时间单位", time)
                }
            }
        }
    }

    fn season_name(&self, season: &Season) -> Text {
        if let Some(Text { en, zh }) = self.timing.calendar_name(season.period) {
            return text!("{en} pattern", "{zh}重复的规律", en, zh);
        }
        let Text { en, zh } = self.length(season.period);
        text!("a pattern that repeats every {en}", "每 {zh}重复的规律", en, zh)
    }

    pub fn name(&self, candidate: &Candidate) -> Text {
        let mut parts = vec![self.trend_name(candidate.trend)];
        for Text { en, zh } in candidate.seasons.iter().map(|season| self.season_name(season)) {
            parts.push(match candidate.has_drift {
                true => text!("{en} (slowly changing)", "{zh}（形状缓慢变化）", en, zh),
                false => Text { en, zh },
            });
        }
        parts.extend(candidate.swing.map(|swing| match swing {
            Swing::Wander => text!("swings that die away", "会消退的短期起伏"),
            Swing::Cycle => {
                let Text { en, zh } = self.length(
                    rounded(candidate.values()[Knob::CyclePeriod as usize], 2).parse().unwrap_or(0.0),
                );
                text!("an irregular cycle of about {en}", "周期约 {zh}的不规则循环", en, zh)
            }
        }));
        if !self.group.sample.longest().inputs.is_empty() {
            parts.push(text!("the effect of the inputs", "输入的作用"));
        }
        let Text { en, zh } = joined(&parts, ", plus ", "，加上");
        if candidate.scale.is_some() {
            text!("{en}, on a log scale", "{zh}，采用对数尺度", en, zh)
        } else {
            Text { en, zh }
        }
    }

    fn noise(&self) -> Text {
        let sd = self.group.noise_sd(self.chosen());
        match (self.group.floor(self.chosen()), self.group.track) {
            (Some(floor), _) => {
                let [sd, centre] =
                    [rounded(sd * (self.group.centre - floor).abs(), 2), rounded(self.group.centre, 3)];
                text!("{sd} at a value of {centre}", "{sd}（数值为 {centre} 时）", sd, centre)
            }
            (None, Some(_)) => text!("{sd} m", "{sd} 米", sd = rounded(sd, 2)),
            (None, None) => Text { en: rounded(sd, 2), zh: rounded(sd, 2) },
        }
    }

    pub fn summary(&self) -> Text {
        let (Text { en, zh }, subject) = (self.name(&self.chosen().candidate), &self.subject);
        if self.is_constant() {
            return text!(
                "{subject}: the same value in every row.",
                "{subject}：每一行的值都相同。",
                subject
            );
        }
        let choice = text!("{subject}: {en}.", "{subject}：{zh}。", subject, en, zh);
        let Text { en, zh } = self.noise();
        let noise = match self.outcome.shows_no_noise || self.chosen().is_exact() {
            true => text!("The data show no sensor noise.", "数据未显示出传感器噪声。"),
            false => {
                text!("The noise has a standard deviation of about {en}.", "噪声的标准差约为 {zh}。", en, zh)
            }
        };
        joined(&[choice, noise], " ", "")
    }

    pub fn reasons(&self) -> Vec<Text> {
        if self.is_constant() {
            return Vec::new();
        }
        let mut reasons = self.about_the_data();
        reasons.extend(self.about_seasons());
        reasons.extend(self.about_outliers());
        if self.chosen().candidate.scale.is_some() {
            reasons.push(text!(
                "The swings grow with the level, so the parts multiply: they are added on a log scale.",
                "波动随水平增大而增大，说明各成分是相乘的关系，因此在对数尺度上相加。"
            ));
        } else if self.chosen().candidate.knobs().is_empty()
            && self.chosen().candidate.trend == Trend::Constant
            && self.chosen().candidate.seasons.is_empty()
            && self.group.sample.longest().inputs.is_empty()
        {
            reasons.push(text!(
                "No row says anything about the next: this looks like pure noise, and the best estimate is its mean.",
                "任何一行都无助于预测下一行：数据看起来是纯噪声，最好的估计就是其均值。"
            ));
        }
        reasons.extend(self.about_rivals());
        reasons
    }

    fn about_the_data(&self) -> Vec<Text> {
        let (group, mut reasons) = (self.group, Vec::new());
        if group.track.is_some() {
            reasons.push(text!(
                "These are a latitude and a longitude. They are filtered as metres north and east, and given back in degrees, with the speed and the heading.",
                "这两列是纬度和经度。滤波时换算为向北和向东的米数，结果以度给出，并附带速度和航向。"
            ));
        }
        reasons.extend(group.turn.map(|turn| {
            text!(
                "The values jump by a whole turn of {turn}, so they are taken for an angle.",
                "数值会跳变一整圈（{turn}），因此按角度处理。",
                turn = rounded(turn, 4)
            )
        }));
        if !self.timing.is_even {
            reasons.push(text!(
                "The rows are not evenly spaced, so the model follows their times.",
                "各行的间隔不相等，因此模型按实际时间推进。"
            ));
        }
        reasons.extend(group.usual_sd.map(|usual| {
            text!(
                "Each measurement counts by its stated accuracy. The noise is about {factor} times what that states.",
                "每个测量值按其标称精度加权。实际噪声约为标称值的 {factor} 倍。",
                factor = rounded(group.noise_sd(self.chosen()) / usual, 2)
            )
        }));
        if group.is_partial {
            reasons.push(text!(
                "The record is long, so the model was found on {count} measurements from its start, middle and end.",
                "记录很长，因此模型是根据其开头、中间和末尾的 {count} 个测量值确定的。",
                count = group.sample.len()
            ));
        }
        reasons
    }

    fn about_seasons(&self) -> Vec<Text> {
        let seasons = &self.chosen().candidate.seasons;
        let mut reasons = Vec::new();
        for season in seasons {
            let (Text { en, zh }, waves) =
                (self.length(season.period), season.sizes.iter().filter(|&&size| size > 0.0).count());
            reasons.push(match (Some(season.period) == self.given, season.is_searched) {
                (true, _) => text!("The data do repeat at the given period of {en}. The shape takes {waves} wave(s).", "数据确实以给定的周期（{zh}）重复，其形状由 {waves} 个谐波构成。", en, zh, waves),
                (_, false) => text!("The dates suggest a period of {en}, and the data bear it out. The shape takes {waves} wave(s).", "日期提示周期为 {zh}，数据也证实了这一点，其形状由 {waves} 个谐波构成。", en, zh, waves),
                (_, true) => text!("A period of {en} stands out in the data. The shape takes {waves} wave(s).", "数据中有明显的 {zh}周期，其形状由 {waves} 个谐波构成。", en, zh, waves),
            });
        }
        reasons
    }

    fn about_outliers(&self) -> Option<Text> {
        let count = outliers_of(self.group, self.outcome).len();
        (count > 0).then(|| {
            text!(
                "{count} measurement(s) lie far from what the rows on both sides say. They are left out as outliers.",
                "有 {count} 个测量值与前后各行相差甚远，已作为野值剔除。",
                count
            )
        })
    }

    fn about_rivals(&self) -> Vec<Text> {
        let ranked = &self.outcome.ranked;
        let Some(second) = ranked.get(1) else { return Vec::new() };
        let (Text { en, zh }, count) = (self.name(&second.candidate), ranked.len());
        let mut reasons = vec![text!(
            "Of {count} structures, this one predicts each row best from those before it, after a charge for each fitted number.",
            "在 {count} 种结构中，扣除每个拟合参数的代价后，此结构根据先前各行预测下一行的效果最好。",
            count
        )];
        reasons.push(match ranked[0].merit() - second.merit() < 2.0 {
            true => text!(
                "The data can hardly tell it from the next: {en}.",
                "数据很难把它与次优的结构区分开：{zh}。",
                en,
                zh
            ),
            false => text!("It is clearly ahead of the next: {en}.", "它明显优于次优的结构：{zh}。", en, zh),
        });
        let weights = blend::weights(self.group, ranked);
        let blended = weights.iter().filter(|&&weight| weight > 0.0).count();
        reasons.extend((blended > 1).then(|| {
            text!(
                "The forecast averages {blended} structures, and its band allows for their disagreement.",
                "预报取 {blended} 种结构的加权平均，其误差带已计入它们之间的分歧。",
                blended
            )
        }));
        reasons.extend(weights.iter().any(|&weight| weight > 2.0 * weights[0]).then(|| {
            text!(
                "The record is too short to show that its latest slope will last, so the forecast leans on more cautious trends.",
                "记录太短，不足以表明最近的斜率会持续下去，因此预报更倚重较为保守的趋势。"
            )
        }));
        reasons
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let (subject, count, Text { en, zh }) =
            (&self.subject, self.group.sample.longest().len(), self.noise());
        let mut found = Vec::new();
        if self.is_constant() {
            found.push(("constant", text!(
                "{subject} never changes, so there is no noise to measure. The estimate is that value, and its band of zero says nothing about the sensor, which may be stuck or too coarse.",
                "{subject} 始终不变，无从测定噪声。估计值就是该值；误差带为零，但这并不说明传感器准确，它可能已卡死或分辨率过低。",
                subject
            )));
        } else if self.chosen().is_exact() {
            found.push(("no-noise", text!(
                "{subject} shows no sensor noise: it follows the model to its last digits, as computed values do. The band shows rounding alone, and says nothing about a sensor.",
                "{subject} 未显示出传感器噪声：它与模型吻合到最后几位，像是计算得出的值。误差带只反映舍入，与传感器的精度无关。",
                subject
            )));
        } else if let Some(step) =
            self.group.coarse_step(self.chosen()).filter(|_| !self.outcome.shows_no_noise)
        {
            found.push(("coarse", text!(
                "{subject} is rounded to steps of {step}, which is coarser than its noise. Such an error lasts for many rows and does not average out, so the band may be too narrow.",
                "{subject} 的读数按 {step} 的步长取整，比其噪声还粗。这种误差会持续许多行，无法靠平均消除，因此误差带可能过窄。",
                subject, step = rounded(step, 2)
            )));
        } else if self.outcome.shows_no_noise {
            found.push(("no-noise", text!(
                "{subject} shows no sensor noise: a perfect sensor explains the data as well. So the estimate stays close to the readings. Its band assumes a noise of {en}, which the data allow but do not show, and misses any error that changes slowly, as that of smoothed readings does.",
                "{subject} 未显示出传感器噪声：假定传感器毫无误差，同样能解释数据，因此估计值紧贴读数。误差带假定噪声为 {zh}，数据容许但并未证实这一数值；缓慢变化的误差（如读数已被平滑过）也不在其中。",
                subject, en, zh
            )));
        }
        if count < FEWEST_TO_COMPARE && !self.is_constant() {
            found.push(("few-rows", text!(
                "{subject} has only {count} measurements, too few to tell signal from noise. They are taken to be of one size, so the estimate and its band are a guess.",
                "{subject} 只有 {count} 个测量值，不足以区分信号和噪声。这里假定两者大小相同，因此估计值及其误差带只是猜测。",
                subject, count
            )));
        } else if count < FEW_MEASUREMENTS && !self.is_constant() {
            found.push(("few-rows", text!(
                "{subject} has only {count} measurements, so the structure is uncertain, and the band may be too narrow.",
                "{subject} 只有 {count} 个测量值，结构并不确定，误差带可能过窄。",
                subject, count
            )));
        }
        found.extend(self.unused_period().map(|text| ("unused-period", text)));
        found.into_iter().map(|(code, text)| Warning::new(code, None, text)).collect()
    }

    fn unused_period(&self) -> Option<Text> {
        let is_used =
            |period: f64| self.chosen().candidate.seasons.iter().any(|season| season.period == period);
        let period = self.given.filter(|&period| period >= 2.0 && !is_used(period) && !self.is_constant())?;
        let (subject, Text { en, zh }) = (&self.subject, self.length(period));
        Some(if can_show(&self.group.sample, period, 1.5) {
            text!(
                "{subject} shows no pattern that repeats every {en}, so the model has none.",
                "{subject} 未显示出每 {zh}重复的规律，因此模型中没有这一项。",
                subject,
                en,
                zh
            )
        } else {
            text!(
                "{subject} is too short to show a pattern that repeats every {en}, so the model has none.",
                "{subject} 太短，无法显示每 {zh}重复的规律，因此模型中没有这一项。",
                subject,
                en,
                zh
            )
        })
    }
}
