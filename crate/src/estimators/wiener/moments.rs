//! The moments (3) of a quasi-white process noise w and a white sensor noise v.

use crate::describe::Fields;
use crate::polynomial::{Budget, Method, Spectrum, Wide};
use crate::{Cause, Error, Matrix, Result, linalg};

#[derive(Clone, Debug)]
pub(super) struct Moments {
    q: Wide,
    r: Wide,
    q1: Wide,
    s: Wide,
    s1: Wide,
}

fn no_process(path: &str) -> Error {
    refusal!(
        path,
        NotCovariance,
        "These moments describe no process: {path} asks for more correlation than the variances Q and R leave room for, so the noise would have negative power at some frequency. Make {path} smaller. For a single w, Q1 can be at most Q/2 in size.",
        "这些矩不对应任何随机过程：{path} 要求的相关性超出了方差 Q 和 R 所能容纳的范围，噪声在某些频率上的功率将为负。请减小 {path}。对单个 w，Q1 的绝对值至多为 Q/2。"
    )
}

impl Moments {
    pub fn read(fields: &Fields, noises: usize, outputs: usize) -> Result<Self> {
        let covariance = |name, size| Ok(Wide::from(&fields.required(name)?.covariance(size)?));
        let moment = |name, columns| {
            let zero = Wide::zeros(noises, columns);
            fields.or(name, zero, |field| Ok(Wide::from(&field.matrix(Some(noises), Some(columns))?)))
        };
        Ok(Self {
            q: covariance("Q", noises)?,
            r: covariance("R", outputs)?,
            q1: moment("Q1", noises)?,
            s: moment("S", outputs)?,
            s1: moment("S1", outputs)?,
        })
    }

    pub fn process_noises(&self) -> usize {
        self.q.rows()
    }

    /// Whether v is correlated with w.
    pub fn ties_sensor_noise(&self) -> bool {
        !(self.s.is_zero() && self.s1.is_zero())
    }

    /// The spectrum of [w(t); v(t + delay)]. Moving v takes the delay out of the system, and leaves
    /// no trace of it unless the two noises are correlated.
    pub fn spectrum(&self, delay: usize) -> Spectrum {
        let mut spectrum = Spectrum::white(self.q.then_diagonally(&self.r));
        let (size, v, delay) = (spectrum.size(), self.q.rows(), delay as isize);
        for (lag, column, moment) in [(-1, 0, &self.q1), (delay, v, &self.s), (delay - 1, v, &self.s1)] {
            let mut placed = Wide::zeros(size, size);
            placed.set_block(0, column, moment);
            spectrum.add_pair(lag, &placed);
        }
        spectrum
    }

    /// [w; v] as e(t) + E e(t−1): a root of the covariance of the white e, and E unless it is zero.
    /// Refuses moments that no process has.
    pub fn moving_average(&self) -> Result<(Matrix, Option<Matrix>)> {
        let spectrum = self.spectrum(0);
        let covariance = spectrum.covariance().rounded();
        if !linalg::is_semidefinite(&covariance) {
            return Err(no_process("S"));
        }
        if spectrum.memory() == 0 {
            return Ok((linalg::root(&covariance), None));
        }
        if let Some((root, echo)) = factor_semidefinite(&spectrum)? {
            return Ok((root, Some(echo)));
        }
        let mut process_noise = Spectrum::white(self.q.clone());
        process_noise.add_pair(-1, &self.q1);
        let blames_q1 = self.s1.is_zero() || factor_semidefinite(&process_noise)?.is_none();
        Err(no_process(if blames_q1 { "Q1" } else { "S1" }))
    }
}

/// Factorises a spectrum of degree 1 that may be singular, by raising its variances by no more than
/// the slack that any covariance is allowed.
fn factor_semidefinite(spectrum: &Spectrum) -> Result<Option<(Matrix, Matrix)>> {
    let (size, variances) = (spectrum.size(), spectrum.covariance().diagonal());
    let silent = |i: usize| variances[i] == 0.0;
    let bound = |i, j| if silent(i) || silent(j) { 0.0 } else { f64::INFINITY };
    if !spectrum.moments.iter().all(|(_, moment)| moment.is_within(&bound)) {
        return Ok(None);
    }
    let mut budget = Budget::new();
    for slack in [1e-13, linalg::COVARIANCE_SLACK] {
        let mut raised = spectrum.clone();
        for (i, variance) in variances.iter().enumerate() {
            raised.moments[0].1[(i, i)] += if silent(i) { 1.0 } else { slack * variance }.into();
        }
        match raised.factor_within(Method::Doubling, "Q1", &mut budget) {
            Ok(factor) => {
                let Some(root) = factor.covariance.cholesky() else { continue };
                let root =
                    Wide::from_fn(size, size, &|i, j| if silent(i) { 0.0.into() } else { root[(i, j)] });
                return Ok(Some((root.rounded(), factor.d.term(1).rounded())));
            }
            Err(error) if error.cause == Cause::Limit => return Err(error),
            Err(_) => {}
        }
    }
    Ok(None)
}
