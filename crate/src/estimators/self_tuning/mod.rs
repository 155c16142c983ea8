//! The `self-tuning` estimator: deconvolution through a known channel, with the signal's model and
//! both noise covariances learned from the data.
//!
//! The published method is that of Zhang Huanshui and Deng Zili, "Self-tuning optimal deconvolution
//! smoothing method for multivariable ARMA signal and its asymptotic stability". The default keeps
//! the model at the maximum of its likelihood.

mod likelihood;
mod published;
mod truth;

use super::deconvolution::Channel;
use super::learning::{Screen, add_signal_traces, published_only};
use super::wiener::warn_of_rounding;
use super::{Abilities, Estimator, Kind, Noises, Options};
use crate::describe::{Fields, Source, Value, read_lag, read_published};
use crate::output::{INNOVATION, INNOVATION_VARIANCE, VARIANCE, X};
use crate::polynomial::Polynomial;
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Lag, Matrix, Model, Result, Shape, Trace, Warning};
use likelihood::Likelihood;
use published::{Known, Published};
use truth::Truth;

/// The highest `signal.order`.
pub const MAX_ORDER: usize = 16;
/// The most parameters to learn: (2·order − 1)n² + n(n+1)/2 + m(m+1)/2, for n signals and m sensors.
pub const MAX_UNKNOWNS: usize = 128;
/// The most states: order·n + m·(the channel's degree).
pub const MAX_STATES: usize = 72;
/// The most that unknowns × (states + m)² may be. The cost of a row is in proportion to it.
pub const MAX_WORK: usize = 131_072;

/// Indices of the traces that both methods add to the common ones.
const THETA: usize = 4;
const SENSOR_VARIANCE: usize = 5;

/// A s = C ξ is seen through P y = B s + R v. Only P, B, R and the degree of A and C are known.
#[derive(Clone, Debug)]
pub struct SelfTuningModel {
    order: usize,
    /// P, B and R have the same number of coefficients.
    channel: Channel,
    lag: isize,
    /// `Some` for the published method.
    published: Option<Known>,
    /// Whether the published method keeps its stability and definiteness by force.
    guard: bool,
    gate: Option<f64>,
    truth: Truth,
    source: Source,
}

impl SelfTuningModel {
    pub(crate) fn read(value: &Value) -> Result<Self> {
        let fields = Fields::open(
            value,
            "model",
            &["kind", "signal", "channel", "lag", "method", "gate", "guard", "truth"],
        )?;
        let order = fields.required("signal")?.object(&["order"])?.required("order")?.count(1..=MAX_ORDER)?;
        let parts = fields.required("channel")?.object(&["P", "B", "R"])?;
        let channel = padded(Channel::read(&parts, None)?);
        parts.required("R")?.polynomial(None, Some(channel.sensors()))?;
        let truth = Truth::read(fields.optional("truth"), &channel)?;
        let is_published = read_published(&fields)?;
        let gate = Screen::read(&fields, is_published)?;
        let guard = fields.or("guard", true, |guard| guard.flag())?;
        let mut model = Self {
            order,
            channel,
            lag: read_lag(&fields)?,
            published: None,
            guard,
            gate,
            truth,
            source: fields.source(),
        };
        model.check_size()?;
        let is_unseen = |&signal: &usize| model.channel.b.iter().all(|b| b.column(signal).amax() == 0.0);
        if let Some(signal) = (0..model.channel.signals()).find(is_unseen) {
            return Err(refusal!(
                "channel.B",
                Unsolvable,
                "Column {signal} of {path} is zero throughout: no sensor sees that signal, so nothing can be learned of it.",
                "{path} 的第 {signal} 列全为零：没有传感器能观测到该信号，因此无法学习它。",
                signal
            ));
        }
        if is_published {
            model.published = Some(published::check(&model.channel, order, model.lag)?);
        } else if !guard {
            model.source.notes.push(published_only("guard"));
        }
        Ok(model)
    }

    /// The number of parameters, states and units of work at a given order.
    fn sizes(&self, order: usize) -> [usize; 3] {
        let (m, n) = self.channel.b[0].shape();
        let unknowns = (2 * order - 1) * n * n + n * (n + 1) / 2 + m * (m + 1) / 2;
        let states = order * n + m * (self.channel.p.len() - 1);
        [unknowns, states, unknowns.saturating_mul((states + m).saturating_pow(2))]
    }

    fn check_size(&self) -> Result<()> {
        let fits = |order| {
            self.sizes(order)
                .iter()
                .zip([MAX_UNKNOWNS, MAX_STATES, MAX_WORK])
                .all(|(size, limit)| *size <= limit)
        };
        if fits(self.order) {
            return Ok(());
        }
        let [unknowns, states, work] = self.sizes(self.order);
        Err(refusal!(
            if fits(1) { "signal.order" } else { "channel" },
            Limit,
            "{path} is too large to learn: the model has {unknowns} unknowns (limit {most_unknowns}) and {states} states (limit {most_states}), and unknowns × (states + sensors)² is {work} (limit {most_work}).",
            "{path} 过大，无法学习：模型有 {unknowns} 个未知参数（上限 {most_unknowns}）和 {states} 个状态（上限 {most_states}），未知参数数 ×（状态数 + 传感器数）² 为 {work}（上限 {most_work}）。",
            unknowns,
            states,
            work,
            most_unknowns = MAX_UNKNOWNS,
            most_states = MAX_STATES,
            most_work = MAX_WORK
        ))
    }
}

impl Kind for SelfTuningModel {
    fn shape(&self) -> Shape {
        Shape { x: self.channel.signals(), y: self.channel.sensors(), u: 0, v: 0 }
    }

    fn abilities(&self) -> Abilities {
        Abilities {
            follows_time: false,
            takes_sd: false,
            step_matrices: &[],
            states_start: false,
            is_exact_from_start: false,
            noises: Noises::Learned,
        }
    }

    fn describe(&self) -> Value {
        self.source.description.clone()
    }

    fn notes(&self) -> &[Warning] {
        &self.source.notes
    }

    fn sensors(&self, _: usize) -> Matrix {
        self.channel.as_sensors()
    }

    fn optimum(&self, lag: Lag, has_gaps: bool) -> Option<Model> {
        // A model that states no truth says nothing of where the data came from.
        self.source.description.get("truth")?;
        self.truth.known_model(&self.channel).optimum(lag, has_gaps)
    }

    fn working_memory(&self, _: Option<usize>, _: &Options) -> Result<f64> {
        Ok(Likelihood::memory(self) as f64)
    }

    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        let Shape { x, y, .. } = self.shape();
        let mut out = Estimate::new(x, y);
        out.add(Trace::empty_vectors("theta", self.order * x));
        out.add(Trace::empty_vectors("sensorVariance", y));
        let signal_trace = add_signal_traces(options, y, &mut out);
        let estimator: Box<dyn Estimator> = match &self.published {
            Some(known) => Box::new(Published::new(self, known, signal_trace, &mut out)),
            None => Box::new(Likelihood::new(self, signal_trace, &mut out)),
        };
        Ok((estimator, out))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        self.truth.simulate(self, options, noise)
    }
}

impl Channel {
    fn signals(&self) -> usize {
        self.b[0].ncols()
    }

    fn sensors(&self) -> usize {
        self.b[0].nrows()
    }
}

/// Writes a row's innovations and their variances, and warns if rounding blurs them.
fn push_innovations(out: &mut Estimate, step: usize, y: &[f64], innovations: &[(f64, f64)]) {
    out.push(INNOVATION, innovations.iter().map(|&(innovation, _)| innovation));
    out.push(INNOVATION_VARIANCE, innovations.iter().map(|&(_, variance)| variance));
    // The prediction is tested too, since one outlier is no sign of a growing signal.
    let drowns = |(y, (innovation, variance)): (&f64, &(f64, f64))| {
        y.abs().min((y - innovation).abs()) * f64::EPSILON > 1e-3 * variance.sqrt()
    };
    if y.iter().zip(innovations).any(drowns) && !out.has_warning("rounding") {
        out.warn(warn_of_rounding(step));
    }
}

/// Writes the mean and variance of each signal, and then of each noiseless measurement if those have a trace.
fn push_row(row: &[(f64, f64)], signal_trace: Option<usize>, out: &mut Estimate) {
    let (signals, sensors) = row.split_at(out.x().len());
    let parts = [Some((X, VARIANCE, signals)), signal_trace.map(|trace| (trace, trace + 1, sensors))];
    for (means, variances, values) in parts.into_iter().flatten() {
        out.push(means, values.iter().map(|&(mean, _)| mean));
        out.push(variances, values.iter().map(|&(_, variance)| variance));
    }
}

/// Gives P, B and R the degree of the highest of them.
fn padded(mut channel: Channel) -> Channel {
    let used = |terms: &[Matrix]| terms.iter().rposition(|term| term.amax() > 0.0).map_or(1, |last| last + 1);
    let length = used(&channel.p).max(used(&channel.b)).max(used(&channel.r));
    for terms in [&mut channel.p, &mut channel.b, &mut channel.r] {
        terms.resize(length, &terms[0] * 0.0);
    }
    channel
}

/// a₁, a₂, … of det(I + A₁q⁻¹ + …), from the entries of A₁, A₂, …, each row by row.
fn determinant(entries: &[f64], size: usize) -> Vec<f64> {
    let later = entries.chunks_exact(size * size).map(|entries| Matrix::from_row_slice(size, size, entries));
    let terms: Vec<_> = std::iter::once(Matrix::identity(size, size)).chain(later).collect();
    let found = Polynomial::new(&terms).and_then(|a| a.determinant()).map(|a| a.coefficients());
    let coefficient =
        |power: usize| found.as_ref().map_or(f64::NAN, |terms| terms.get(power).map_or(0.0, |a| a[0]));
    (1..=entries.len() / size).map(coefficient).collect()
}

/// The diagonal of `root · rootᵀ`.
fn variances(root: &Matrix) -> impl Iterator<Item = f64> {
    root.row_iter().map(|row| row.norm_squared())
}
