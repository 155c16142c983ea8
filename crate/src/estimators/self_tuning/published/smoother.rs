//! The paper's smoother, from the innovation model a(q⁻¹)y⁰ = D(q⁻¹)ε and Q_v alone.
//!
//! With w(t) = a(q⁻¹)s(t+1), the equations B s = y⁰ − R v and a s = w fix s(t) as a finite sum over
//! y⁰, v and w. That is (3.13) without the channel's own states, and gives (6.3) on the example.
//! Each term is then replaced by its projection on the innovations, (3.19) to (3.22).

use super::rels::Identified;
use crate::estimators::deconvolution::Channel;
use crate::{Matrix, Result, Vector};

/// The channel as the method needs it.
#[derive(Clone, Debug)]
pub(in crate::estimators::self_tuning) struct Known {
    /// B without the zeros at either end, and the power of its first coefficient.
    b: Vec<Matrix>,
    delay: isize,
    /// R without the zeros at its end.
    pub r: Vec<Matrix>,
    /// The left inverses of their last coefficients.
    last_b_inverse: Matrix,
    pub last_r_inverse: Matrix,
}

/// The estimates of one row.
pub(super) struct Smoothed {
    pub signal: Vector,
    pub variance: Vector,
    /// (3.19), and the covariance of its error.
    pub v: Vector,
    pub v_error: Matrix,
    /// (3.20)
    pub w: Vector,
}

/// Coefficients indexed by time, from `first` on. All others are zero.
struct Sequence {
    first: isize,
    terms: Vec<Matrix>,
}

impl Sequence {
    fn get(&self, time: isize) -> Option<&Matrix> {
        self.terms.get(usize::try_from(time - self.first).ok()?)
    }

    fn iter(&self) -> impl Iterator<Item = (isize, &Matrix)> {
        (self.first..).zip(&self.terms)
    }
}

/// (MᵀM)⁻¹Mᵀ, if the columns are independent whatever their units.
fn left_inverse(matrix: &Matrix) -> Option<Matrix> {
    let normal = matrix.transpose() * matrix;
    let is_regular = crate::linalg::root(&normal).ncols() == matrix.ncols();
    Some(normal.cholesky().filter(|_| is_regular)?.inverse() * matrix.transpose())
}

impl Known {
    pub fn new(channel: &Channel) -> Result<Self> {
        let is_used = |matrix: &Matrix| matrix.iter().any(|&entry| entry != 0.0);
        let trimmed =
            |terms: &[Matrix]| terms[..terms.iter().rposition(is_used).map_or(1, |last| last + 1)].to_vec();
        let delay = channel.b.iter().position(is_used).unwrap_or(0);
        let (b, r) = (trimmed(&channel.b[delay..]), trimmed(&channel.r));
        let last_b_inverse = left_inverse(&b[b.len() - 1]).ok_or_else(|| refusal!("channel.B", Unsolvable,
"The published method needs the last coefficient of {path} to have independent columns, for (3.18). The default method does not.",
"原文方法的式 (3.18) 要求 {path} 的最后一个系数阵列满秩。默认方法没有这一要求。"))?;
        // (5.3) reads Q_v off the longest lag of the spectrum, which the signal must not reach.
        let last_r_inverse = left_inverse(&r[r.len() - 1]).filter(|_| r.len() >= b.len()).ok_or_else(|| refusal!("channel.R", Unsolvable,
"The published method needs {path} to end in an invertible coefficient, at a degree of at least {span}, to recover the sensor noise by (5.3). The default method does not.",
"原文方法要用式 (5.3) 求观测噪声方差，因此要求 {path} 的阶次不低于 {span}，且最后一个系数阵可逆。默认方法没有这一要求。", span = b.len() - 1))?;
        Ok(Self { b, delay: delay as isize, r, last_b_inverse, last_r_inverse })
    }

    /// The weights of y⁰ − R v and of w in s(0).
    fn weights(&self, a: &[f64]) -> Option<(Sequence, Sequence)> {
        let ((m, n), degree, span) = (self.b[0].shape(), a.len() - 1, self.b.len() - 1);
        // The unknowns are s(first), s(first + 1), … The equations are B s, and then a s.
        let first = -(self.delay.min(degree as isize - 1) + span as isize);
        let mut equations = Matrix::zeros(degree * m + span * n, (degree + span) * n);
        for (row, (power, b)) in (0..degree).flat_map(|row| self.b.iter().enumerate().map(move |b| (row, b)))
        {
            equations.view_mut((row * m, (row + span - power) * n), (m, n)).copy_from(b);
        }
        for (row, (power, a)) in (0..span * n).flat_map(|row| a.iter().enumerate().map(move |a| (row, a))) {
            equations[(degree * m + row, row + (degree - power) * n)] = *a;
        }
        let inverse = left_inverse(&equations)?;
        let block =
            |column: usize, width| inverse.view((-first as usize * n, column), (n, width)).into_owned();
        Some((
            Sequence {
                first: first + span as isize + self.delay,
                terms: (0..degree).map(|row| block(row * m, m)).collect(),
            },
            Sequence {
                first: first + degree as isize - 1,
                terms: (0..span).map(|row| block(degree * m + row * n, n)).collect(),
            },
        ))
    }

    /// The first `count` terms of E v(t)ε(t+i)ᵀ, from (3.16) and (3.17), and of E w(t)ε(t+i)ᵀ, from (3.18).
    fn correlations(&self, model: &Identified, count: usize) -> (Sequence, Sequence) {
        let m = self.b[0].nrows();
        let mut phi = vec![Matrix::zeros(m, m); model.d.len()];
        for (i, a) in model.a.iter().enumerate() {
            self.r.iter().enumerate().for_each(|(j, r)| phi[i + j] += r * *a);
        }
        let mut f: Vec<Matrix> = Vec::new();
        for j in 0..count + 2 * phi.len() {
            let start = phi.get(j).cloned().unwrap_or_else(|| Matrix::zeros(m, m));
            f.push(model.d[1..].iter().zip(f.iter().rev()).fold(start, |sum, (d, f)| sum - d * f));
        }
        let v = Sequence {
            first: 0,
            terms: f.iter().map(|f| &model.sensor_covariance * f.transpose()).collect(),
        };

        // Σⱼ Bⱼ r(1+j−l) = Dₗ Q_ε − Σⱼ Φⱼ Q_v F(j−l)ᵀ, solved for the last j.
        let mut w = Sequence { first: 3 + self.delay - model.a.len() as isize, terms: Vec::new() };
        for i in (w.first..).take(count) {
            let l = self.delay + self.b.len() as isize - i;
            let d = usize::try_from(l).ok().and_then(|l| model.d.get(l));
            let mut sum = d.map_or(Matrix::zeros(m, m), |d| d * &model.innovation_covariance);
            (0..).zip(&phi).filter_map(|(j, phi)| Some(phi * v.get(j - l)?)).for_each(|term| sum -= term);
            w.terms.push(self.solve_for_last(sum, &w.terms));
        }
        (v, w)
    }

    /// The next term x(i) of a sequence with Σⱼ Bⱼ x(i − last + j) = `sum`.
    fn solve_for_last(&self, sum: Matrix, earlier: &[Matrix]) -> Matrix {
        let known = self.b.iter().rev().skip(1).zip(earlier.iter().rev());
        &self.last_b_inverse * known.fold(sum, |sum, (b, x)| sum - b * x)
    }

    /// E w(t)w(t+i)ᵀ for i ≤ 0, from (3.15) times wᵀ.
    fn autocovariance(&self, model: &Identified, w: &Sequence) -> Sequence {
        let (m, n) = self.b[0].shape();
        let mut gamma = Sequence { first: 2 - model.a.len() as isize, terms: Vec::new() };
        for i in gamma.first..=0 {
            let latest = self.delay + self.b.len() as isize - i;
            let terms = (0..).zip(&model.d).filter_map(|(l, d)| Some(d * w.get(latest - l)?.transpose()));
            let sum = terms.fold(Matrix::zeros(m, n), |sum, term| sum + term);
            gamma.terms.push(self.solve_for_last(sum, &gamma.terms));
        }
        gamma
    }

    /// The estimates of row 0 from the rows up to `lag`. `past(i)` gives y⁰ and ε of row `lag − i`.
    pub(super) fn smooth<'a>(
        &self,
        model: &Identified,
        lag: isize,
        past: impl Fn(usize) -> (&'a Vector, &'a Vector),
    ) -> Option<Smoothed> {
        let ((m, n), degree) = (self.b[0].shape(), model.a.len() - 1);
        let (on_z, on_w) = self.weights(&model.a)?;
        let mut on_v = Sequence {
            first: on_z.first + 1 - self.r.len() as isize,
            terms: vec![Matrix::zeros(n, m); degree + self.r.len() - 1],
        };
        for (i, weight) in on_z.terms.iter().enumerate() {
            self.r.iter().rev().enumerate().for_each(|(j, r)| on_v.terms[i + j] -= weight * r);
        }

        let (earliest, last) = (-(self.r.len() as isize), on_z.first + degree as isize - 1);
        let (v, w) = self.correlations(model, (lag.max(last) + self.delay) as usize + 2 * model.d.len());
        let gamma = self.autocovariance(model, &w);
        // The variance of the part of s(0) that is made of v and w, and its covariance with each ε.
        let mut error = Matrix::zeros(n, n);
        on_v.terms.iter().for_each(|weight| error += weight * &model.sensor_covariance * weight.transpose());
        for ((i, left), (j, right)) in
            on_w.iter().flat_map(|left| on_w.iter().map(move |right| (left, right)))
        {
            if let Some(gamma) = gamma.get(-(i - j).abs()) {
                error += left * if j <= i { gamma.clone() } else { gamma.transpose() } * right.transpose();
            }
        }
        let covariance_with = |time: isize| {
            let parts = on_v.iter().map(|term| (term, &v)).chain(on_w.iter().map(|term| (term, &w)));
            let terms = parts.filter_map(|((at, weight), noise)| Some(weight * noise.get(time - at)?));
            terms.fold(Matrix::zeros(n, m), |sum, term| sum + term)
        };

        let precision = model.innovation_covariance.clone().cholesky()?.inverse();
        let mut estimate = Vector::zeros(n);
        for time in earliest..=lag {
            let covariance = covariance_with(time);
            let gain = &covariance * &precision;
            estimate += &gain * past((lag - time) as usize).1;
            error -= gain * covariance.transpose();
        }
        let (forecasts, responses) = forecast(model, (last - lag).max(0) as usize, &past);
        for (time, weight) in on_z.iter() {
            let ahead = usize::try_from(time - lag - 1);
            estimate +=
                weight * ahead.map_or_else(|_| past((lag - time) as usize).0, |ahead| &forecasts[ahead]);
        }
        for time in lag + 1..=last {
            let terms = on_z.iter().filter_map(|(at, weight)| Some(weight * responses.get(at - time)?));
            let unseen = terms.fold(Matrix::zeros(n, m), |sum, term| sum + term);
            error +=
                (&unseen * &model.innovation_covariance + covariance_with(time) * 2.0) * unseen.transpose();
        }
        let project = |noise: &Sequence, size: usize| {
            let (mut estimate, mut explained) = (Vector::zeros(size), Matrix::zeros(size, size));
            for (time, covariance) in noise.iter().take_while(|&(time, _)| time <= lag) {
                let gain = covariance * &precision;
                estimate += &gain * past((lag - time) as usize).1;
                explained += gain * covariance.transpose();
            }
            (estimate, explained)
        };
        let ((v, explained), (w, _)) = (project(&v, m), project(&w, n));
        Some(Smoothed {
            signal: estimate,
            variance: error.diagonal(),
            v,
            v_error: &model.sensor_covariance - explained,
            w,
        })
    }
}

/// (3.22): the next `count` values of y⁰, and the response of y⁰ to one innovation.
fn forecast<'a>(
    model: &Identified,
    count: usize,
    past: &impl Fn(usize) -> (&'a Vector, &'a Vector),
) -> (Vec<Vector>, Sequence) {
    let m = model.d[0].nrows();
    let (mut values, mut terms): (Vec<Vector>, Vec<Matrix>) = (Vec::new(), Vec::new());
    for ahead in 0..count {
        let mut value = Vector::zeros(m);
        model.d.iter().skip(ahead + 1).enumerate().for_each(|(i, d)| value += d * past(i).1);
        for (i, a) in model.a[1..].iter().enumerate() {
            value -= if i < ahead { &values[ahead - 1 - i] } else { past(i - ahead).0 } * *a;
        }
        values.push(value);
        let start = model.d.get(ahead).cloned().unwrap_or_else(|| Matrix::zeros(m, m));
        terms.push(model.a[1..].iter().zip(terms.iter().rev()).fold(start, |sum, (a, term)| sum - term * *a));
    }
    (values, Sequence { first: 0, terms })
}
