//! One signal behind a long kernel B. Its state is too long for a design, so the gains are found row by row.
//!
//! y = B u + P⁻¹R v, with u = P⁻¹s. A small core makes s, u and the noise, and the rest of the state is
//! the past of u.

use super::parts::polynomial;
use super::{DeconvolutionModel, in_series};
use crate::estimators::wiener::running::{Cause, Form, Gain, Plan, Readout, Settling, Weights};
use crate::estimators::wiener::{horizon, start_causes, without_dust};
use crate::polynomial::{Polynomial, Realisation, Wide};
use crate::simulate::{Noise, Simulation};
use crate::{Data, Matrix, Result, limits, linalg};

/// The multiplications that gaps may take in a row, on average.
const ALLOWANCE: f64 = 5e4;
/// The search for the steady variance stops after this many rows times taps.
const STEADY_WORK: usize = 500_000_000;

/// The model, with its noises as causes that have not yet been taken in.
struct Line {
    form: Form,
    noises: Vec<Cause>,
}

impl DeconvolutionModel {
    /// Whether the kernel is beyond a design.
    pub(super) fn has_long_kernel(&self) -> bool {
        self.channel.b.len() > limits::DEGREE + 1
    }

    pub(super) fn check_long_kernel(&self) -> Result<()> {
        if polynomial(&self.channel.p).is_stable()? {
            return Ok(());
        }
        Err(refusal!(
            "channel.P",
            Unsolvable,
            "With more than {taps} coefficients in channel.B, channel.P must be stable. Move its lasting poles into signal.A.",
            "当 channel.B 的系数超过 {taps} 个时，channel.P 必须稳定。请把其中不衰减的极点移到 signal.A 中。",
            taps = limits::DEGREE + 1
        ))
    }

    /// The readouts are `x`, and `signal` if it is asked for.
    fn line(&self, lag: isize, has_signal: bool) -> Line {
        let (p, one, none) =
            (polynomial(&self.channel.p), Polynomial::scalar(&[1.0]), self.channel.r[0].clone() * 0.0);
        let (inner, target) = in_series(&self.signal_system(), &p, &one, &polynomial(&[none]));
        let colour = Realisation::of_fraction(&p, &polynomial(&self.channel.r));
        let (own, sources, kernel) = (inner.f.rows(), self.signal.q.nrows(), &self.channel.b);
        let core = own + colour.f.rows();
        let size = core + kernel.len() - 1;

        // Each row here weighs [the core; the noises of variance 1].
        let root = Wide::from(&linalg::root(&self.noise_covariance().rounded()));
        let row = |from_core: Wide, from_noise: &Wide| from_core.beside(&(from_noise * &root)).rounded();
        let of_signal = |state: &Wide| state.beside(&Wide::zeros(state.rows(), colour.f.rows()));
        let after_sources = |noise: &Wide| Wide::zeros(noise.rows(), sources).beside(noise);
        let motion =
            row(without_dust(&inner.f.then_diagonally(&colour.f)), &inner.g.above(&after_sources(&colour.g)));
        let s = row(of_signal(&target.block(0..1, 0..own)), &target.block(0..1, own..target.columns()));
        let u = row(of_signal(&inner.h), &inner.j);
        let clean = &u * kernel[0][0];
        let y = &clean + row(Wide::zeros(1, own).beside(&colour.h), &after_sources(&colour.j));

        let weights = |rows: &Matrix, i: usize, taps: &[Matrix]| {
            let all: Vec<_> = (0..core).map(|j| rows[(i, j)]).chain(taps.iter().map(|tap| tap[0])).collect();
            Weights::new(&all)
        };
        let readout = |names, row: &Matrix, taps: &[Matrix]| Readout {
            names,
            weights: vec![weights(row, 0, taps)],
            error: vec![row.columns_range(core..).norm_squared()],
            scales: Vec::new(),
            horizon: lag,
            first_row: -1 - lag.min(-1),
        };
        let x = readout(("x", Some("variance")), &s, &[]);
        let signal = has_signal.then(|| readout(("signal", Some("signalVariance")), &clean, &kernel[1..]));
        let noise = |j: usize| Cause {
            seen: vec![y[j]],
            state: motion
                .column(j)
                .iter()
                .copied()
                .chain([u[j]])
                .chain(std::iter::repeat(0.0))
                .take(size)
                .collect(),
            held: [s[j], clean[j]]
                .into_iter()
                .take(1 + usize::from(has_signal))
                .map(|now| vec![now])
                .collect(),
        };
        let drive = motion.columns_range(core..);
        let [start, diffuse_start] =
            start_causes(&motion.columns(0, core).into(), &(drive * drive.transpose()), size);
        let form = Form {
            motion: (0..core).map(|i| weights(&motion, i, &[])).chain([weights(&u, 0, &[])]).collect(),
            line_width: 1,
            scales: vec![0.0; size],
            sensor: vec![weights(&y, 0, &kernel[1..])],
            gains: Vec::new(),
            next: Readout { horizon: -1, first_row: 0, ..x.clone() },
            readouts: [x].into_iter().chain(signal).collect(),
            start,
            diffuse_start,
            delay: 0,
            lag,
            allowance: ALLOWANCE,
        };
        Line { form, noises: (core..motion.ncols()).map(noise).collect() }
    }

    fn settling(&self, lag: isize, has_signal: bool) -> Result<(Form, Settling)> {
        let Line { mut form, mut noises } = self.line(lag, has_signal);
        form.find_scales(&noises);
        let unit = form.scales[form.motion.len() - 1];
        let largest_tap = self.channel.b.iter().map(|tap| tap[0].abs()).fold(0.0, f64::max);
        let mut readouts = std::mem::take(&mut form.readouts);
        for (readout, scale) in readouts.iter_mut().zip([unit, unit * largest_tap]) {
            readout.scales = vec![scale];
            form.further(readout, readout.first_row as usize, &noises);
        }
        if lag < 0 {
            noises.iter_mut().flat_map(|noise| &mut noise.held).for_each(Vec::clear);
        }
        let held = vec![Vec::new(); readouts.len()];
        form.gains = vec![Cause { seen: vec![0.0], state: vec![0.0; form.scales.len()], held }];
        form.readouts = readouts;

        let settling = Settling::new(&mut form, noises);
        match form.gains[0].seen[0] {
            deviation if deviation > 0.0 && deviation < 1e140 && form.readouts[0].error[0].is_finite() => {
                Ok((form, settling))
            }
            _ => Err(refusal!(
                "signal",
                Range,
                "Through this kernel the measurements have no variance at all, or one that overflows. Give the signal or the channel some noise, and the signal no pole outside the unit circle.",
                "经过此卷积核后，测量值的方差为零或发生溢出。请给信号或信道加入噪声，并使信号没有单位圆外的极点。"
            )),
        }
    }

    pub(super) fn long_plan(&self, has_signal: bool) -> Result<Plan> {
        let lag = horizon(self.lag, 0);
        let (form, settling) = self.settling(lag.min(0), false)?;
        let steady = settling.steady_variance(form, lag, STEADY_WORK / self.channel.b.len());
        let (form, settling) = self.settling(lag, has_signal)?;
        Ok(Plan { form, gain: Gain::Settling(settling), steady_variance: vec![steady] })
    }

    pub(super) fn long_log_likelihood(&self, data: &Data) -> Option<f64> {
        let (form, settling) = self.settling(-1, false).ok()?;
        let plan = Plan { form, gain: Gain::Settling(settling), steady_variance: Vec::new() };
        let (mut estimator, mut out) = plan.start(&Default::default(), &Default::default());
        estimator.advance(data, 0..data.rows(), &mut out).ok()?;
        out.log_likelihood().filter(|total| !total.is_nan())
    }

    /// From rest, as a short kernel is simulated.
    pub(super) fn simulate_long(&self, steps: usize, noise: &mut Noise) -> Result<Simulation> {
        limits::check_memory("steps", 2.0 * steps as f64)?;
        let (Line { form, noises }, room) = (self.line(0, false), &mut Vec::new());
        let mut now = Cause { held: vec![Vec::new()], ..Cause::of_state(vec![0.0; form.scales.len()]) };
        let (mut truth, mut y) = (Vec::with_capacity(steps), Vec::with_capacity(steps));
        for _ in 0..steps {
            form.advance(&mut now, false, room);
            noises.iter().for_each(|cause| now.add(noise.normal(), cause));
            truth.push(now.held[0][0]);
            y.push(now.seen[0]);
        }
        Ok(Simulation::new(vec![truth], Data::new(vec![y])))
    }
}
