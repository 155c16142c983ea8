//! Runs an estimator over a whole record.

use super::forecast::{self as ahead, Horizon};
use super::supervisor::{Supervisor, warn_of_overflow, warn_of_unserved};
use crate::{Cause, Data, Error, Estimate, Forecast, Model, Options, Result, Trace, limits};

/// Runs the model's estimator over a whole record.
pub fn estimate(model: &Model, data: &Data, options: &Options) -> Result<Estimate> {
    estimate_with_progress(model, data, options, &mut |_| {})
}

/// Like [`estimate`], calling `progress` now and then with the fraction done.
pub fn estimate_with_progress(
    model: &Model,
    data: &Data,
    options: &Options,
    progress: &mut dyn FnMut(f64),
) -> Result<Estimate> {
    run_record(model, data, options, progress, Extras::default())
}

/// Like [`estimate`], and adds a [`Forecast`](crate::Forecast) of what follows the last row.
pub fn forecast(model: &Model, data: &Data, options: &Options, horizon: &Horizon) -> Result<Estimate> {
    run_record(model, data, options, &mut |_| {}, Extras { horizon: Some(horizon), ..Extras::default() })
}

/// The forecast of [`forecast`], with all the warnings that bear on it.
pub(crate) fn forecast_alone(model: &Model, data: &Data, horizon: &Horizon) -> Result<Forecast> {
    let Estimate { forecast, warnings, .. } = forecast(model, data, &Options::default(), horizon)?;
    Ok(Forecast {
        warnings,
        ..forecast.ok_or_else(|| Error::new("forecast", Cause::Unsolvable, ahead::impossible()))?
    })
}

/// For the crate's own use of optional outputs, whose absence is no news to the user.
pub(crate) fn estimate_what_it_can(
    model: &Model,
    data: &Data,
    options: &Options,
    progress: &mut dyn FnMut(f64),
) -> Result<Estimate> {
    run_record(model, data, options, progress, Extras { options_are_wishes: true, ..Extras::default() })
}

type TakeRows<'a> = &'a mut dyn FnMut(&[Trace]);

#[derive(Default)]
pub(crate) struct Extras<'a> {
    pub horizon: Option<&'a Horizon>,
    /// Gets the rows as they become final, and the result keeps none: the pieces stay in the cache,
    /// and a long result is not held twice.
    pub take: Option<TakeRows<'a>>,
    pub options_are_wishes: bool,
}

pub(crate) fn run_record(
    model: &Model,
    data: &Data,
    options: &Options,
    progress: &mut dyn FnMut(f64),
    Extras { horizon, mut take, options_are_wishes }: Extras,
) -> Result<Estimate> {
    let (kind, rows) = (model.kind(), data.rows());
    let mut supervisor = Supervisor::new(kind);
    supervisor.check(data)?;
    let working = kind.working_memory(Some(rows), options)?;
    limits::check_memory("y", working)?;
    let (mut estimator, mut out) = kind.start(options)?;
    kind.notes().iter().for_each(|note| out.warn(note.clone()));
    if !options_are_wishes {
        warn_of_unserved(options, &mut out);
    }

    let outputs: usize = out.traces.iter().map(|trace| trace.series.len()).sum();
    limits::check_memory("y", working + (data.channels() + outputs) as f64 * rows as f64)?;
    let is_piecewise = take.is_some() && !estimator.revises_rows();
    if !is_piecewise {
        out.channels_mut().for_each(|channel| channel.reserve_exact(rows));
    }

    let mut taken = 0;
    let mut hand_over = |out: &mut Estimate| {
        warn_of_overflow(out, taken);
        if let Some(take) = &mut take {
            take(&out.traces);
            taken += out.x()[0].len();
            out.channels_mut().for_each(Vec::clear);
        }
    };
    let stride = estimator.rows_per_report().max(1);
    for from in (0..rows).step_by(stride) {
        let to = rows.min(from + stride);
        supervisor.advance(&mut *estimator, data, from..to, &mut out)?;
        if is_piecewise {
            hand_over(&mut out);
        }
        progress(to as f64 / rows as f64);
    }
    if let Some(horizon) = horizon {
        let found = ahead::run(&*estimator, &supervisor, horizon)?;
        match &found {
            Some(forecast) => forecast.warnings.iter().for_each(|warning| out.warn(warning.clone())),
            None => out.warn(crate::Warning::new("no-forecast", None, ahead::impossible())),
        }
        out.forecast = found;
    }
    estimator.finish(data, &mut out);
    hand_over(&mut out);
    Ok(out)
}

/// Refuses what [`estimate`] would refuse before its first row.
pub(crate) fn check_record(model: &Model, data: &Data) -> Result<()> {
    Supervisor::new(model.kind()).check(data)?;
    limits::check_memory("y", model.kind().working_memory(Some(data.rows()), &Options::default())?)
}
