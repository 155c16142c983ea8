//! The one estimation problem that `wiener` and `deconvolution` models both pose.

use crate::Error;
use crate::polynomial::{Polynomial, Realisation, Spectrum, Wide};

/// The kind of model that a problem came from.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Wiener {
        process_noises: usize,
    },
    Deconvolution {
        process_noises: usize,
    },
    /// Deconvolution on the paper's own model, which may prescribe A.
    Published {
        denominator: Option<Polynomial>,
    },
}

/// Estimate z(t) = C x(t) + E n(t), where a system driven by the moving average n puts out
/// y(t + delay). Inside the design, y and ε are numbered by the system's time and not by the row.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(super) system: Realisation,
    pub(super) noise: Spectrum,
    /// C
    pub(super) from_state: Wide,
    /// E
    pub(super) from_noise: Wide,
    pub(super) origin: Origin,
    pub(super) delay: usize,
    pub(super) lag: isize,
}

impl Problem {
    /// `target` is [C, E].
    pub fn new(
        system: Realisation,
        target: &Wide,
        noise: Spectrum,
        origin: Origin,
        delay: usize,
        lag: isize,
    ) -> Self {
        let part = |columns| target.block(0..target.rows(), columns);
        let (from_state, from_noise) = (part(0..system.f.rows()), part(system.f.rows()..target.columns()));
        Self { system, noise, from_state, from_noise, origin, delay, lag }
    }

    /// Adds to the target the outputs less their noise, which `colour` makes of the last noises.
    pub fn with_clean_outputs(self, colour: &Realisation) -> Self {
        let Realisation { f, g, h, j } = self.system;
        // White noise needs no states.
        let added = if colour.g.is_zero() { 0 } else { colour.f.rows() };
        let of_last = |part: &Wide| Wide::zeros(part.rows(), g.columns() - part.columns()).beside(part);
        let padded = |part: &Wide| part.beside(&Wide::zeros(part.rows(), added));
        Self {
            from_state: padded(&self.from_state).above(&h.beside(&-&colour.h.block(0..h.rows(), 0..added))),
            from_noise: self.from_noise.above(&(&j - &of_last(&colour.j))),
            system: Realisation {
                f: f.then_diagonally(&colour.f.block(0..added, 0..added)),
                g: g.above(&of_last(&colour.g.block(0..added, 0..colour.g.columns()))),
                h: padded(&h),
                j,
            },
            ..self
        }
    }

    /// The lag in the system's time: z(t) is estimated from ε up to t + horizon.
    pub(super) fn horizon(&self) -> isize {
        self.lag - self.delay as isize
    }

    /// The field to name when the model is too large to design for.
    pub(super) fn size_path(&self) -> &'static str {
        match self.origin {
            Origin::Wiener { .. } if self.noise.memory() > 1 => "delay",
            Origin::Wiener { .. } => "F",
            _ => "channel",
        }
    }

    /// The field to name when the estimate reaches too far in time.
    pub(super) fn reach_path(&self) -> &'static str {
        if self.delay > self.lag.unsigned_abs() { "delay" } else { "lag" }
    }

    /// The size of each output: its largest response to one standard deviation of a noise.
    pub(super) fn output_sizes(&self) -> Vec<f64> {
        let (gains, noises) = (self.system.path_gains(), self.noise.covariance().deviations());
        let largest =
            |i| noises.iter().enumerate().map(|(j, noise)| gains[(i, j)] * noise).fold(0.0, f64::max);
        (0..gains.nrows()).map(largest).map(|size| if size > 0.0 { size } else { 1.0 }).collect()
    }

    pub(super) fn unobservable(&self, seen: usize) -> Error {
        match self.origin {
            Origin::Wiener { .. } => refusal!(
                "H",
                Unsolvable,
                "The model is unobservable: the sensors reveal only {seen} of its {states} state directions, however long they watch. Measure another state in H, or remove the states that never reach a sensor.",
                "模型不可观测：无论观测多久，传感器只能反映 {states} 个状态方向中的 {seen} 个。请在 H 中增加对其他状态的测量，或删去不影响任何传感器的状态。",
                seen,
                states = self.system.f.rows()
            ),
            Origin::Deconvolution { .. } => refusal!(
                "channel.B",
                Unsolvable,
                "The signal is unobservable: the channel blocks a part of it that never dies away, so the error would grow without bound. Change channel.B so that it passes this part, or make the signal stationary.",
                "信号不可观测：信道阻断了信号中不会衰减的部分，误差将无限增长。请修改 channel.B 使该部分能够通过，或改用平稳信号。"
            ),
            Origin::Published { .. } => refusal!(
                "method",
                Unsolvable,
                "The published method's state model is unobservable here: it needs as many outputs as signals, and a channel that passes every mode of every signal. The default method asks for less.",
                "原文方法的状态模型在此不可观测：它要求输出个数不少于信号个数，且信道能通过每个信号的每个模态。默认方法的要求更宽松。"
            ),
        }
    }

    pub(super) fn barely_observable(&self) -> Error {
        refusal!(
            if let Origin::Wiener { .. } = self.origin { "H" } else { "channel.B" },
            Unsolvable,
            "The model is so nearly unobservable that the polynomial design loses its accuracy: some states look almost alike to the sensors. Add a sensor, merge those states, or use a kalman model.",
            "模型过于接近不可观测，多项式设计无法保证精度：某些状态在传感器看来几乎相同。请增加传感器、合并这些状态，或改用 kalman 模型。"
        )
    }

    pub(super) fn too_steep(&self, degree: usize) -> Error {
        refusal!(
            if let Origin::Wiener { .. } = self.origin { "F" } else { "channel" },
            Unsolvable,
            "The measurements' spectrum, of degree {degree}, is too near zero at some frequency to be factorised. Either it has a zero on the unit circle, because noise is lacking there, or too many alike states lie behind one sensor. Add noise or sensors, or use a kalman model.",
            "测量值的谱（{degree} 阶）在某个频率上过于接近零，无法分解。可能是该频率上缺少噪声，谱在单位圆上有零点；也可能是一个传感器对应的相近状态过多。请增加噪声或传感器，或改用 kalman 模型。",
            degree
        )
    }

    pub(super) fn zero_on_circle(&self) -> Error {
        match self.origin {
            Origin::Wiener { .. } => refusal!(
                // With noise in every sensor, the process noise is the likelier cause.
                if self.system.j.spread(self.noise.covariance()).cholesky().is_some() { "Q" } else { "R" },
                Unsolvable,
                "The measurements' spectrum has a zero on the unit circle: at some frequency they hold nothing new, so the filter would never forget its start. Usually a state that never decays gets no noise, or a sensor has none. Add some to Q or R.",
                "测量值的谱在单位圆上有零点：在某个频率上测量值不含任何新信息，滤波器将永远无法忘记初值。常见原因是某个不衰减的状态没有系统噪声，或某个传感器没有观测噪声。请增大 Q 或 R。"
            ),
            Origin::Deconvolution { .. } => refusal!(
                "channel",
                Unsolvable,
                "The measurements' spectrum has a zero on the unit circle: at some frequency neither the signal nor the noise gets through, so the filter would never forget its start. Look for a zero that B or C shares with R or A on the circle, or a variance of zero.",
                "测量值的谱在单位圆上有零点：在某个频率上信号和噪声都无法通过，滤波器将永远无法忘记初值。请检查 B 或 C 是否与 R 或 A 在单位圆上有公共零点，或是否有方差为零。"
            ),
            Origin::Published { .. } => refusal!(
                "method",
                Unsolvable,
                "The published method's spectrum has a zero on the unit circle, so its filter would never forget its start. It gives every signal the poles of all the others, and fails if one of them lies on the circle. Try the default method.",
                "原文方法的谱在单位圆上有零点，其滤波器将永远无法忘记初值。该方法把所有信号的极点加到每个信号上，只要有一个极点位于单位圆上就会失败。请尝试默认方法。"
            ),
        }
    }
}
