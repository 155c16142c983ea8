//! Runs the Kalman filter of one structure on one channel, with the data put on the structure's scale.

use super::scale::Scale;
use super::structure::Structure;
use crate::estimators::kalman::KalmanModel;
use crate::estimators::{Ahead, Estimator, Kind, Options};
use crate::persist::Persist;
use crate::{Data, Estimate, Forecast, Result};
use std::ops::Range;

pub(super) struct Runner {
    estimator: Box<dyn Estimator>,
    /// The filter's rows that have not been passed on yet.
    pub out: Estimate,
    pub scale: Scale,
    sd_factor: f64,
    /// The channel as the filter sees it, row for row with the record.
    data: Data,
}

impl Persist for Runner {
    fn save(&self, words: &mut Vec<u64>) {
        self.estimator.save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.estimator.load(words)
    }
}

impl Runner {
    pub fn new(structure: &Structure, filter: &KalmanModel, options: &Options) -> Result<Self> {
        let (estimator, out) = filter.start(options)?;
        let data = Data::new(vec![Vec::new()]).with_u(vec![Vec::new(); structure.inputs()]);
        Ok(Self { estimator, out, scale: structure.scale, sd_factor: structure.sd_factor, data })
    }

    /// Takes `rows` of that channel of the data, but for those that `is_left_out`.
    pub fn advance(
        &mut self,
        data: &Data,
        channel: usize,
        rows: Range<usize>,
        is_left_out: &dyn Fn(usize) -> bool,
    ) -> Result<()> {
        self.copy_rows(data, channel, rows.clone(), is_left_out);
        self.estimator.advance(&self.data, rows, &mut self.out)
    }

    /// Takes the whole record, and gives its log-likelihood in the data's units. No row of the result is kept.
    pub fn log_likelihood(mut self, data: &Data, channel: usize, is_left_out: &dyn Fn(usize) -> bool) -> f64 {
        self.copy_rows(data, channel, 0..data.rows(), is_left_out);
        let used = data.y[channel].iter().zip(&self.data.y[0]).filter(|(_, own)| !own.is_nan());
        let log_slopes: f64 = used.map(|(&y, _)| self.scale.log_slope(y)).sum();
        let piece = self.rows_per_report();
        for from in (0..data.rows()).step_by(piece) {
            let taken = self.estimator.advance_for_likelihood(
                &self.data,
                from..data.rows().min(from + piece),
                &mut self.out,
            );
            if taken.is_err() || self.out.has_warning("contradiction") {
                return f64::NEG_INFINITY;
            }
            self.out.channels_mut().for_each(Vec::clear);
        }
        self.out.log_likelihood().map_or(f64::NEG_INFINITY, |total| total + log_slopes)
    }

    fn copy_rows(
        &mut self,
        data: &Data,
        channel: usize,
        rows: Range<usize>,
        is_left_out: &dyn Fn(usize) -> bool,
    ) {
        let (own, y, scale) = (&mut self.data, &data.y[channel], self.scale);
        let fill = |target: &mut Vec<f64>, value: &dyn Fn(usize) -> f64| {
            target.resize(data.rows(), f64::NAN);
            rows.clone().for_each(|t| target[t] = value(t));
        };
        fill(&mut own.y[0], &|t| if is_left_out(t) { f64::NAN } else { scale.apply(y[t]) });
        own.u.iter_mut().zip(&data.u).for_each(|(target, input)| fill(target, &|t| input[t]));
        if data.time.len() == data.rows() {
            fill(&mut own.time, &|t| data.time[t]);
        }
        own.sd.resize(usize::from(!data.sd.is_empty()), Vec::new());
        if let Some(sd) = data.sd.get(channel) {
            fill(&mut own.sd[0], &|t| self.sd_factor * scale.apply_to_sd(y[t], sd[t]));
        }
    }

    pub fn finish(&mut self) {
        self.estimator.finish(&self.data, &mut self.out);
    }

    /// Its `y` is in the data's units.
    pub fn forecast(&self, ahead: &Ahead) -> Option<Forecast> {
        let mut forecast = self.estimator.forecast(ahead)?;
        self.scale.undo_all(&mut forecast.y[0], &mut forecast.y_variance[0]);
        Some(forecast)
    }

    pub fn rows_per_report(&self) -> usize {
        self.estimator.rows_per_report()
    }
}
