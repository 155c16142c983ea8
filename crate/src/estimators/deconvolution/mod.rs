//! Deconvolution of an ARMA signal, after Zhang Huanshui and Deng Zili, "Self-tuning optimal
//! deconvolution smoothing method for multivariable ARMA signal and its asymptotic stability".
//! Equation numbers are theirs. Both methods pose a problem for the [`wiener`] design,
//! but for a long `kernel`.

mod fitting;
mod kernel;
mod parts;

use super::wiener::{self, Origin, Plan, Planned, Problem, World, fixed_lag, horizon};
use super::{Abilities, Estimator, Kind, Noises, Options};
use crate::describe::{Fields, Source, Value, read_lag_or_all, read_published};
use crate::polynomial::{Budget, Polynomial, Realisation, Spectrum, Wide};
use crate::simulate::{Noise, Simulation, SimulationOptions};
use crate::{Estimate, Lag, Matrix, Model, Result, Shape, Warning, limits, linalg};
use parts::polynomial;
pub(crate) use parts::{Channel, Signal};
use std::sync::Arc;

/// The signal A s = C ξ, seen through the channel P y = B s + R v.
#[derive(Clone, Debug)]
pub struct DeconvolutionModel {
    signal: Signal,
    channel: Channel,
    /// cov v
    channel_q: Matrix,
    lag: Lag,
    published: bool,
    /// Without the option `signal`, and with it.
    planned: [Planned; 2],
    source: Source,
}

impl DeconvolutionModel {
    pub(crate) fn new(
        signal: Signal,
        channel: Channel,
        channel_q: Matrix,
        lag: isize,
        published: bool,
    ) -> Self {
        Self {
            signal,
            channel,
            channel_q,
            lag: Lag::Rows(lag),
            published,
            planned: Default::default(),
            source: Source::default(),
        }
    }

    pub(crate) fn read(value: &Value) -> Result<Self> {
        let fields = Fields::open(value, "model", &["kind", "signal", "channel", "lag", "method"])?;
        let signal = Signal::read(fields.required("signal")?, None)?;
        let channel_fields = fields.required("channel")?.object(&["P", "B", "R", "Q"])?;
        let channel = Channel::read_with_kernel(&channel_fields, signal.a[0].nrows())?;
        let channel_q = channel_fields.required("Q")?.covariance(channel.r[0].ncols())?;
        let (lag, published) = (read_lag_or_all(&fields)?, read_published(&fields)?);
        let model =
            Self { source: fields.source(), lag, ..Self::new(signal, channel, channel_q, 0, published) };
        if published {
            fixed_lag(lag)?;
            model.check_designable()?;
        } else if model.has_long_kernel() {
            model.check_long_kernel()?;
        }
        Ok(model)
    }

    fn check_designable(&self) -> Result<()> {
        if !self.has_long_kernel() {
            return Ok(());
        }
        Err(refusal!(
            "channel.B",
            Limit,
            "channel.B has {taps} coefficients. A polynomial design, which the published method and an exported program also need, takes at most {limit}. The default method's estimate takes this kernel.",
            "channel.B 有 {taps} 个系数。多项式设计（原文方法和导出的程序也需要它）最多接受 {limit} 个。默认方法的估计可以使用此卷积核。",
            taps = self.channel.b.len(),
            limit = limits::DEGREE + 1
        ))
    }

    fn in_series(&self, signal: &Realisation) -> (Realisation, Wide) {
        let [p, b, r] = [&self.channel.p, &self.channel.b, &self.channel.r].map(|part| polynomial(part));
        in_series(signal, &p, &b, &r)
    }

    fn world(&self) -> World {
        let (system, target) = self.in_series(&self.signal_system());
        let root = linalg::root(&self.noise_covariance().rounded());
        World { system, target, delay: 0, root, echo: None, process_noises: None }
    }

    fn plan(&self, has_signal: bool) -> Result<Arc<Plan>> {
        self.planned[usize::from(has_signal)].get(&|| {
            if self.has_long_kernel() {
                return self.long_plan(has_signal);
            }
            let design = |problem: &Problem| Plan::design(problem, self.shape().x, self.published);
            if !has_signal {
                return design(&self.problem()?);
            }
            // Where the noise never dies away in the channel, nothing tells it from the signal's part.
            let colour = Realisation::of_fraction(&polynomial(&self.channel.p), &polynomial(&self.channel.r));
            design(&self.problem()?.with_clean_outputs(&colour))
                .or_else(|_| Ok(Plan::clone(&*self.plan(false)?)))
        })
    }

    fn signal_system(&self) -> Realisation {
        Realisation::of_fraction(&polynomial(&self.signal.a), &polynomial(&self.signal.c))
    }

    /// cov [ξ; v]
    fn noise_covariance(&self) -> Wide {
        Wide::from(&self.signal.q).then_diagonally(&(&self.channel_q).into())
    }

    fn problem(&self) -> Result<Problem> {
        self.check_designable()?;
        // With no poles in the signal, the paper's model is the default one.
        if self.published && polynomial(&self.signal.a).degree() > 0 {
            return self.published_problem();
        }
        let (system, target) = self.in_series(&self.signal_system());
        let origin = Origin::Deconvolution { process_noises: self.signal.q.nrows() };
        Ok(Problem::new(
            system,
            &target,
            Spectrum::white(self.noise_covariance()),
            origin,
            0,
            horizon(self.lag, 0),
        ))
    }

    /// (3.1) to (3.11): every signal gets the scalar denominator a = det A, and the coloured noise
    /// w(t) = adj A · C ξ(t+1).
    fn published_problem(&self) -> Result<Problem> {
        let (Shape { x: n, y: m, .. }, budget) = (self.shape(), &mut Budget::new());
        limits::check("signal.A", n * n * (self.signal.a.len() - 1), limits::STATES)?;
        let (a, adjugate) = polynomial(&self.signal.a).determinant_and_adjugate(budget)?;
        let one_step = Polynomial::scalar(&[0.0, 1.0]).times_identity(n);
        let (system, target) = self.in_series(&Realisation::of_fraction(&a.times_identity(n), &one_step));

        let colour = adjugate.product(&polynomial(&self.signal.c));
        let (count, white) = (colour.terms.len(), self.noise_covariance());
        budget.spend("signal.C", &[count, count, white.rows(), white.rows(), white.rows() + n])?;
        let unchanged = |i| Wide::identity(self.channel_q.nrows()).scaled(f64::from(i == 0).into());
        let filter = Polynomial::from_fn(count, &|i| colour.term(i).then_diagonally(&unchanged(i)));
        let noise = Spectrum::white(white).through(&filter);

        // With more outputs than signals, aP would hold an unstable pole more often than the state
        // model does, and the two would contradict each other. The state model's own A is used then.
        let denominator = (m <= n || a.is_stable()?).then(|| {
            let mut denominator = a.times_identity(m).product(&polynomial(&self.channel.p));
            let degree = a.degree().max(1) + self.channel.degree();
            denominator.terms.resize(degree + 1, Wide::zeros(m, m));
            denominator
        });
        Ok(Problem::new(system, &target, noise, Origin::Published { denominator }, 0, horizon(self.lag, 0)))
    }
}

/// The signal's system and the channel's in series, (3.7) and (3.8), and s from their state and noise.
fn in_series(signal: &Realisation, p: &Polynomial, b: &Polynomial, r: &Polynomial) -> (Realisation, Wide) {
    let inputs = Polynomial::from_fn(b.terms.len().max(r.terms.len()), &|i| b.term(i).beside(&r.term(i)));
    let channel = Realisation::of_fraction(p, &inputs);
    let (states, noises) = (channel.f.rows(), r.shape().1);
    // The channel's inputs [s; v], from the signal's state and from the two noises.
    let from_state = signal.h.above(&Wide::zeros(noises, signal.f.rows()));
    let from_noise = signal.j.then_diagonally(&Wide::identity(noises));
    let padded = |left: &Wide, width| left.beside(&Wide::zeros(left.rows(), width));
    let system = Realisation {
        f: padded(&signal.f, states).above(&(&channel.g * &from_state).beside(&channel.f)),
        g: padded(&signal.g, noises).above(&(&channel.g * &from_noise)),
        h: (&channel.j * &from_state).beside(&channel.h),
        j: &channel.j * &from_noise,
    };
    (system, padded(&signal.h, states).beside(&padded(&signal.j, noises)))
}

impl Kind for DeconvolutionModel {
    fn shape(&self) -> Shape {
        Shape { x: self.signal.a[0].nrows(), y: self.channel.p[0].nrows(), ..Shape::default() }
    }

    fn abilities(&self) -> Abilities {
        Abilities {
            follows_time: false,
            takes_sd: false,
            step_matrices: &[],
            states_start: false,
            is_exact_from_start: !self.published,
            noises: Noises::Stated("signal.Q", "channel.Q"),
        }
    }

    fn describe(&self) -> Value {
        self.source.description.clone()
    }

    fn notes(&self) -> &[Warning] {
        &self.source.notes
    }

    fn fittable(&self) -> Option<&dyn crate::fit::Fittable> {
        crate::kinds::COMPLETE.then_some(self)
    }

    fn sensors(&self, _: usize) -> Matrix {
        self.channel.as_sensors()
    }

    fn polynomial_problem(&self) -> Option<Result<Problem>> {
        Some(fixed_lag(self.lag).and_then(|_| self.problem()))
    }

    fn innovations_form(&self) -> Option<Result<Arc<Plan>>> {
        Some(self.check_designable().and_then(|()| self.plan(false)))
    }

    fn optimum(&self, lag: Lag, _: bool) -> Option<Model> {
        let best = Self { lag, published: false, planned: Default::default(), ..self.clone() };
        Some(Model::Deconvolution(Box::new(best)))
    }

    fn working_memory(&self, rows: Option<usize>, options: &Options) -> Result<f64> {
        wiener::working_memory(&*self.plan(options.signal)?, self.lag, rows, options)
    }

    fn start(&self, options: &Options) -> Result<(Box<dyn Estimator>, Estimate)> {
        Ok(Plan::clone(&*self.plan(options.signal)?).start(&Default::default(), options))
    }

    fn simulate(&self, options: &SimulationOptions, noise: &mut Noise) -> Result<Simulation> {
        if self.has_long_kernel() {
            return self.simulate_long(options.steps, noise);
        }
        self.world().simulate(options.steps, noise)
    }
}
