//! Fields that several kinds of model share.

use super::{Field, Fields, Value};
use crate::{Result, limits};

/// Which data the estimate of row t may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lag {
    /// The rows up to t + N: a filter at 0, a smoother above, a predictor below.
    Rows(isize),
    /// The whole record.
    All,
}

impl From<Lag> for Value {
    fn from(lag: Lag) -> Self {
        match lag {
            Lag::Rows(rows) => Self::Number(rows as f64),
            Lag::All => "all".into(),
        }
    }
}

/// Reads the optional field `lag` of a kind that cannot use the whole record.
pub(crate) fn read_lag(fields: &Fields) -> Result<isize> {
    match read_lag_or_all(fields)? {
        Lag::Rows(rows) => Ok(rows),
        Lag::All => Err(refusal!(
            "lag",
            Shape,
            "lag must be a whole number: this kind of model cannot take \"all\".",
            "lag 必须是整数：此类模型不能使用 \"all\"。"
        )),
    }
}

/// Reads the optional field `lag`.
pub(crate) fn read_lag_or_all(fields: &Fields) -> Result<Lag> {
    let limit = limits::LAG as i64;
    fields.or("lag", Lag::Rows(0), |lag| match lag.value {
        Value::Text(text) if text == "all" => Ok(Lag::All),
        Value::Text(_) => Err(refusal!(
            "lag",
            Shape,
            "lag must be a whole number, or \"all\" for the whole record.",
            "lag 必须是整数，或表示完整记录的 \"all\"。"
        )),
        _ => Ok(Lag::Rows(lag.integer(-limit..=limit)? as isize)),
    })
}

/// Refuses the lag "all" in a stream.
pub(crate) fn no_whole_record() -> crate::Error {
    refusal!(
        "lag",
        Range,
        "lag \"all\" needs the whole record, which a stream does not keep. Give a number of rows, or call estimate.",
        "lag 为 \"all\" 时需要完整记录，而逐行处理不保存记录。请给出行数，或调用 estimate。"
    )
}

/// Reads the optional field `method`: whether the paper's own algorithm is asked for.
pub(crate) fn read_published(fields: &Fields) -> Result<bool> {
    fields.or("method", false, |method| Ok(method.choice(&["default", "published"])? == 1))
}

/// Reads the optional field `gate`.
pub(crate) fn read_gate(fields: &Fields) -> Result<Option<f64>> {
    fields.or("gate", None, |gate| gate.number_in(1.0..=f64::INFINITY).map(Some))
}

/// Reads the optional field `wrap`: a period or nothing for each channel. It is empty with no angle at all.
pub(crate) fn read_wrap(fields: &Fields, channels: usize) -> Result<Vec<Option<f64>>> {
    let period = |item: Field| match item.value {
        Value::Null => Some(None),
        &Value::Number(period) if period > 0.0 && period.is_finite() => Some(Some(period)),
        _ => None,
    };
    let Some(wrap) = fields.optional("wrap") else { return Ok(Vec::new()) };
    match wrap.items().ok().and_then(|items| items.map(period).collect::<Option<Vec<_>>>()) {
        Some(periods) if periods.len() == channels => {
            Ok(if periods.iter().any(Option::is_some) { periods } else { Vec::new() })
        }
        _ => Err(refusal!(
            "wrap",
            Shape,
            "wrap must have one entry for each of the {channels} channel(s): the period of an angle, above 0, or null. An example is [360, null].",
            "wrap 必须为 {channels} 个通道各给出一项：角度的周期（大于 0）或 null，例如 [360, null]。",
            channels
        )),
    }
}

/// A year is 365.25 days, and a month is a twelfth of that.
const TIME_UNITS: [(&str, f64); 8] = [
    ("second", 1.0),
    ("millisecond", 1e-3),
    ("minute", 60.0),
    ("hour", 3600.0),
    ("day", 86_400.0),
    ("week", 604_800.0),
    ("month", 2_629_800.0),
    ("year", 31_557_600.0),
];

/// Reads the optional field `timeUnit`: its name, and its length in seconds.
pub(crate) fn read_time_unit(fields: &Fields) -> Result<(&'static str, f64)> {
    fields
        .or("timeUnit", TIME_UNITS[0], |unit| Ok(TIME_UNITS[unit.choice(&TIME_UNITS.map(|(name, _)| name))?]))
}
