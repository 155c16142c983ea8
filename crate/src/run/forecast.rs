//! Turns the request for a forecast into steps of an estimator.

use super::data::{Series, check_inputs, find_overflow};
use super::supervisor::Supervisor;
use super::timeline::check_times;
use crate::estimators::{Ahead, Estimator};
use crate::{Forecast, Result, Text, Warning, limits};

/// How far a time may lie from a whole step, in steps, in a model with even steps.
const OFF_GRID: f64 = 0.25;

/// What to forecast.
#[derive(Clone, Debug, PartialEq)]
pub struct Horizon {
    reach: Reach,
    inputs: Series,
}

#[derive(Clone, Debug, PartialEq)]
enum Reach {
    Steps(usize),
    Times(Vec<f64>),
}

impl Horizon {
    /// That many steps past the last row. In continuous time, a step is the data's usual interval.
    pub fn steps(count: usize) -> Self {
        Self { reach: Reach::Steps(count), inputs: Series::new() }
    }

    /// These times, none of them before the last row's. The data must have times too.
    pub fn times(times: Vec<f64>) -> Self {
        Self { reach: Reach::Times(times), inputs: Series::new() }
    }

    /// The same with the inputs to come, a row for each row of the forecast. Without them a model with
    /// inputs holds the last one, and warns.
    pub fn with_inputs(self, inputs: Series) -> Self {
        Self { inputs, ..self }
    }
}

pub(super) fn impossible() -> Text {
    text!("This kind of model cannot forecast.", "此类模型无法作预报。")
}

/// `None` if the kind cannot forecast.
pub(super) fn run(
    estimator: &dyn Estimator,
    past: &Supervisor,
    horizon: &Horizon,
) -> Result<Option<Forecast>> {
    let rows = match &horizon.reach {
        Reach::Steps(count) => *count,
        Reach::Times(times) => times.len(),
    };
    check_size(past, rows)?;
    if !horizon.inputs.is_empty() {
        check_inputs("forecastInputs", &horizon.inputs, past.shape.u + past.shape.v, rows, 0)?;
    }
    let (last, usual) = (past.timeline.last, past.timeline.usual_interval());
    let needs = |known: Option<f64>| {
        known.ok_or_else(|| {
            refusal!(
                "forecast",
                Missing,
                "To place this forecast in time, the data need time, with at least two different values.",
                "要确定此预报的时间，数据中必须有 time，且至少有两个不同的值。"
            )
        })
    };
    let ahead = |intervals: &[f64]| estimator.forecast(&Ahead { intervals, inputs: &horizon.inputs });
    let (found, time) = match &horizon.reach {
        Reach::Steps(_) => {
            let interval = if past.abilities.follows_time { needs(usual)? } else { 1.0 };
            let times =
                last.zip(usual).map(|(last, usual)| (1..=rows).map(|k| last + k as f64 * usual).collect());
            (ahead(&vec![interval; rows]), times.unwrap_or_default())
        }
        Reach::Times(times) => {
            let last = needs(last)?;
            check_times("forecast", times, rows, Some(last), 0)?;
            let found = if past.abilities.follows_time {
                let before = std::iter::once(&last).chain(times);
                ahead(&times.iter().zip(before).map(|(time, before)| time - before).collect::<Vec<_>>())
            } else {
                at_steps(estimator, past, &whole_steps(times, last, needs(usual)?)?, &horizon.inputs)?
            };
            (found, times.clone())
        }
    };
    Ok(found.map(|forecast| warned_of_overflow(Forecast { time, ..forecast })))
}

fn check_size(past: &Supervisor, rows: usize) -> Result<()> {
    limits::check("forecast", rows, limits::FORECAST)?;
    limits::check_memory("forecast", rows as f64 * (4 * (past.shape.x + past.shape.y)) as f64)
}

/// How many steps each time lies after the last row.
fn whole_steps(times: &[f64], last: f64, interval: f64) -> Result<Vec<usize>> {
    let whole = |&time: &f64| {
        let steps = (time - last) / interval;
        if steps.round() >= 1.0 && (steps - steps.round()).abs() <= OFF_GRID {
            return Ok(steps.round() as usize);
        }
        Err(refusal!(
            "forecast",
            Range,
            "This kind of model moves in steps of {interval}, and the time {time} is no whole number of them after the last row, at {last}. The kind continuous can forecast at any time.",
            "此类模型的步长为 {interval}，而时间 {time} 与最后一行（{last}）之间不是整数步。continuous 类型可以在任意时刻作预报。",
            interval,
            time,
            last
        ))
    };
    times.iter().map(whole).collect()
}

/// Forecasts every step up to the last of `steps`, and keeps those. An input holds up to its own step.
fn at_steps(
    estimator: &dyn Estimator,
    past: &Supervisor,
    steps: &[usize],
    inputs: &Series,
) -> Result<Option<Forecast>> {
    let count = steps.last().copied().unwrap_or(0);
    check_size(past, count)?;
    let held =
        |input: &Vec<f64>| (1..=count).map(|k| input[steps.partition_point(|&step| step < k)]).collect();
    let ahead = Ahead { intervals: &vec![1.0; count], inputs: &inputs.iter().map(held).collect::<Series>() };
    Ok(estimator.forecast(&ahead).map(|mut all| {
        for channel in [&mut all.x, &mut all.variance, &mut all.y, &mut all.y_variance].into_iter().flatten()
        {
            *channel = steps.iter().map(|step| channel[step - 1]).collect();
        }
        all
    }))
}

fn warned_of_overflow(mut forecast: Forecast) -> Forecast {
    let has_nan = forecast.variance.iter().flatten().any(|variance| variance.is_nan());
    if has_nan || find_overflow(&forecast.x).is_some() {
        let text = text!(
            "The forecast overflowed, as the model diverges. Its rows that are not finite mean nothing.",
            "模型发散，预报发生溢出。其中非有限值所在的行没有意义。"
        );
        forecast.warnings.push(Warning::new("forecast-overflow", None, text));
    }
    forecast
}
