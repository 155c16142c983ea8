//! One row of the estimator: predict, take in the measurements, and finish the rows that are due.

use super::cause::Cause;
use super::excess::Excess;
use super::form::Form;
use super::settling::Settling;
use super::waiting::{Doubt, Waiting};
use crate::gaussian::Likelihood;
use crate::persist::Persist;
use crate::{Forecast, Matrix};
use std::f64::consts::TAU;

#[derive(Clone)]
pub(super) struct Filter {
    pub form: Form,
    pub settling: Option<Settling>,
    /// The expected measurements and state. The expected held rows are in `waiting`.
    pub mean: Cause,
    pub excess: Excess,
    /// One for each readout.
    pub waiting: Vec<Waiting>,
    likelihood: Likelihood,
    /// What the measurements that fixed diffuse causes add to the log-likelihood.
    diffuse_log_likelihood: f64,
    pub room: Vec<f64>,
}

impl Persist for Filter {
    fn save(&self, words: &mut Vec<u64>) {
        self.mean.save(words);
        self.excess.save(words);
        self.waiting[..].save(words);
        (self.likelihood, self.diffuse_log_likelihood).save(words);
        if let Some(settling) = &self.settling {
            settling.save(words);
            self.form.gains.save(words);
            self.form
                .readouts
                .iter()
                .chain([&self.form.next])
                .for_each(|readout| readout.error[..].save(words));
        }
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.mean.load(words)?;
        self.excess.load(words)?;
        self.waiting[..].load(words)?;
        self.likelihood.load(words)?;
        self.diffuse_log_likelihood.load(words)?;
        let Some(settling) = &mut self.settling else { return Some(()) };
        settling.load(words)?;
        self.form.gains.load(words)?;
        let mut readouts = self.form.readouts.iter_mut().chain([&mut self.form.next]);
        readouts.try_for_each(|readout| readout.error[..].load(words))
    }
}

impl Filter {
    /// `doubt` is what is kept of the error of `x`.
    pub fn new(form: Form, settling: Option<Settling>, doubt: Doubt) -> Self {
        let waiting = form.readouts.iter().enumerate().map(|(index, readout)| {
            let kept = if readout.names.1.is_some() { Doubt::Variances } else { Doubt::None };
            Waiting::new(readout.size(), if index == 0 { doubt } else { kept })
        });
        let mut filter = Self {
            mean: Cause::of_state(vec![0.0; form.scales.len()]),
            excess: Excess::default(),
            waiting: waiting.collect(),
            likelihood: Likelihood::new(),
            diffuse_log_likelihood: log_volume(&form.diffuse_start),
            room: Vec::new(),
            form,
            settling,
        };
        filter.excess.start(&filter.form);
        filter.excess.reserve(&filter.form);
        filter.finish_due_rows();
        filter
    }

    /// Whether the state or its doubt has left the range of numbers.
    pub fn has_overflowed(&self) -> bool {
        let causes = self.excess.finite.iter().chain(&self.excess.diffuse).chain([&self.mean]);
        !causes.flat_map(|cause| &cause.state).all(|value| value.abs() < 1e300)
    }

    /// Goes on as at row 0. The held rows learn nothing more.
    pub fn restart(&mut self) {
        for cause in self.excess.finite.iter().chain(&self.excess.diffuse) {
            self.waiting.iter_mut().zip(&cause.held).for_each(|(rows, moved)| rows.add_doubt(1.0, moved));
        }
        self.mean.state.fill(0.0);
        self.excess.start(&self.form);
    }

    /// Steps into a row, before its measurements.
    pub fn predict(&mut self) {
        for (rows, readout) in self.waiting.iter_mut().zip(&self.form.readouts) {
            if readout.horizon >= 0 {
                rows.begin(readout, &self.mean.state);
            }
        }
        self.form.advance(&mut self.mean, false, &mut self.room);
        self.excess.advance(&self.form, &mut self.room);
    }

    /// The covariance of two channels' innovations, between `predict` and `correct`.
    pub fn innovation_covariance(&self, i: usize, j: usize) -> f64 {
        let product = |cause: &Cause| cause.seen[i] * cause.seen[j];
        match self.excess.diffuse.iter().map(product).find(|&product| product != 0.0) {
            Some(product) => f64::INFINITY.copysign(product),
            None => self.form.gains.iter().chain(&self.excess.finite).map(product).sum(),
        }
    }

    /// Takes in the measurements, NaN where there is none. `probe` is a second mean, whose data are zero.
    pub fn correct(&mut self, y: &[f64], mut probe: Option<&mut Cause>) {
        let Self { form, mean, excess, waiting, likelihood, .. } = self;
        // Measuring a channel fixes the one cause that moves it.
        let mut take = |channel: usize, cause: &Cause| {
            let value = (y[channel] - mean.seen[channel]) / cause.seen[channel];
            mean.add(value, cause);
            waiting.iter_mut().zip(&cause.held).for_each(|(rows, moved)| rows.shift(value, moved));
            if let Some(probe) = &mut probe {
                probe.add(-probe.seen[channel] / cause.seen[channel], cause);
            }
            (value * cause.seen[channel], cause.seen[channel].powi(-2))
        };
        if excess.is_empty() && !y.iter().any(|value| value.is_nan()) {
            for (channel, gain) in form.gains.iter().enumerate() {
                let (residual, weight) = take(channel, gain);
                likelihood.add(residual, weight);
            }
            return;
        }
        // √Q_ε is triangular, so no channel sees the gains of those after it.
        for (channel, gain) in form.gains.iter().enumerate() {
            excess.add(gain);
            let found = if y[channel].is_nan() { None } else { excess.isolate(channel) };
            let Some((cause, is_diffuse)) = found else { continue };
            let (residual, weight) = take(channel, &cause);
            if is_diffuse {
                self.diffuse_log_likelihood -= 0.5 * libm::log(TAU) + libm::log(cause.seen[channel].abs());
            } else {
                likelihood.add(residual, weight);
            }
            excess.recycle(cause);
        }
    }

    /// Ends a row, after `correct`.
    pub fn end_row(&mut self) {
        if !self.excess.finite.is_empty() {
            self.excess.tidy(&self.form, &mut self.waiting);
        }
        if let Some(settling) = &mut self.settling {
            let gain = &self.form.gains[0];
            self.waiting.iter_mut().zip(&gain.held).for_each(|(rows, moved)| rows.add_doubt(-1.0, moved));
            settling.step(&mut self.form, &mut self.room);
        }
        self.finish_due_rows();
    }

    fn finish_due_rows(&mut self) {
        for (index, (rows, readout)) in self.waiting.iter_mut().zip(&self.form.readouts).enumerate() {
            if readout.horizon < 0 {
                rows.predict(readout, &self.mean.state, self.excess.causes());
            } else if rows.held() > readout.horizon as usize {
                rows.finish_oldest(readout, index, self.excess.causes(), &[]);
            }
        }
    }

    /// Ends a record that still owes so many `rows`, from the data that there is.
    pub fn finish(&mut self, rows: usize) {
        for (index, (waiting, readout)) in self.waiting.iter_mut().zip(&mut self.form.readouts).enumerate() {
            if readout.horizon < 0 {
                continue;
            }
            // A design's error is that of a row which has had all its innovations. These rows lack some.
            let steady = readout.error.clone();
            readout.error.fill(0.0);
            let lacking = if self.settling.is_none() { &self.form.gains[..] } else { &[] };
            let size = readout.size();
            let reach = lacking.iter().map(|gain| gain.held[index].len() / size).max().unwrap_or(0);
            for age in (0..reach.max(waiting.held())).rev() {
                if age < waiting.held() {
                    waiting.finish_oldest(readout, index, self.excess.causes(), &readout.error);
                }
                for moved in
                    lacking.iter().filter_map(|gain| gain.held[index].get(age * size..(age + 1) * size))
                {
                    readout.add_error(1.0, moved);
                }
            }
            super::weights::add_multiple(&mut readout.error, 1.0, &steady);
            readout.horizon = -1;
            waiting.predict(readout, &self.mean.state, self.excess.causes());
        }
        // Behind a late sensor, the last rows lie beyond all that it has reported.
        self.drop_held_rows();
        let gap = vec![f64::NAN; self.form.gains.len()];
        while self.waiting.iter().any(|waiting| waiting.finished.len() < rows * waiting.row_length()) {
            self.predict();
            self.correct(&gap, None);
            self.end_row();
        }
    }

    fn drop_held_rows(&mut self) {
        let causes = [&mut self.form.gains, &mut self.excess.finite, &mut self.excess.diffuse];
        causes.into_iter().flatten().for_each(|cause| cause.held.clear());
        self.settling.iter_mut().for_each(Settling::drop_held_rows);
    }

    /// Runs on through a gap of so many steps.
    pub fn forecast(mut self, steps: usize) -> Forecast {
        let (size, channels, delay) = (self.form.next.size(), self.form.gains.len(), self.form.delay);
        self.drop_held_rows();
        self.form.readouts.clear();
        self.waiting.clear();
        let (gap, mut forecast) = (vec![f64::NAN; channels], Forecast::new(size, channels));
        let mut states = Waiting::new(size, Doubt::Variances);
        let mut measurements = std::collections::VecDeque::new();
        // A late sensor's row is about an earlier state, so the states take `delay` steps more.
        for step in 0..steps + delay {
            states.predict(&self.form.next, &self.mean.state, self.excess.causes());
            self.predict();
            if step < steps {
                measurements
                    .extend((0..channels).map(|j| (self.mean.seen[j], self.innovation_covariance(j, j))));
            }
            if step >= delay {
                let row = states.finished.make_contiguous();
                forecast.push((0..size).map(|i| (row[i], row[size + i])), measurements.drain(..channels));
                states.finished.clear();
            }
            self.correct(&gap, None);
            self.end_row();
        }
        forecast
    }

    /// Of all measurements so far, with the 2π term.
    pub fn log_likelihood(&self) -> f64 {
        self.likelihood.total() + self.diffuse_log_likelihood
    }
}

/// The logarithm of the volume that the causes span. It makes the likelihood that of a flat prior on the
/// state, whichever causes stand for it.
fn log_volume(causes: &[Cause]) -> f64 {
    let Some(first) = causes.first() else { return 0.0 };
    let triangle = Matrix::from_fn(first.state.len(), causes.len(), |i, j| causes[j].state[i]).qr().r();
    triangle.diagonal().iter().map(|length| libm::log(length.abs())).sum()
}
