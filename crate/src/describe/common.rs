//! Fields that several kinds of model share.

use super::{Fields, Value};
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

/// Reads the optional field `method`: whether the paper's own algorithm is asked for.
pub(crate) fn read_published(fields: &Fields) -> Result<bool> {
    fields.or("method", false, |method| Ok(method.choice(&["default", "published"])? == 1))
}
