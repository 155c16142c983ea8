//! Every output against conditioning the whole record at once, and against the textbook recursions.

use crate::problem::{Problem, assert_close, at};
use filterlab::gaussian::textbook;
use filterlab::{Matrix, Vector};
use serde_json::json;
use std::f64::consts::TAU;

/// The joint Gaussian of [x; u; y] in every row.
#[derive(Clone)]
struct Joint {
    mean: Vector,
    covariance: Matrix,
}

impl Joint {
    fn prior(problem: &Problem) -> Self {
        let ((n, p), m, rows) = (problem.b.shape(), problem.r.nrows(), problem.data.rows());
        let (size, l) = (n + p + m, problem.q.nrows());
        // Each quantity is a linear map of the independent x₀ and, for each row, [w; u; v].
        let sources = n + rows * (l + p + m);
        let (mut mean, mut covariance) = (Vector::zeros(sources), Matrix::zeros(sources, sources));
        let mut next = 0;
        let mut source = |its_mean: &Vector, its_covariance: &Matrix| {
            let (first, count) = (next, its_mean.len());
            next += count;
            mean.rows_mut(first, count).copy_from(its_mean);
            covariance.view_mut((first, first), (count, count)).copy_from(its_covariance);
            Matrix::from_fn(count, sources, |i, j| f64::from(j == first + i))
        };
        let mut map = Matrix::zeros(rows * size, sources);
        let mut x = source(&problem.x0, &problem.p0);
        for t in 0..rows {
            let (input, input_covariance) = problem.input(t);
            let u = source(&input, &input_covariance);
            x = &problem.f[t % problem.f.len()] * x
                + &problem.b * &u
                + &problem.g * source(&Vector::zeros(l), &problem.q);
            let y = &problem.h[t % problem.h.len()] * &x + source(&Vector::zeros(m), &problem.r);
            map.rows_mut(t * size, n).copy_from(&x);
            map.rows_mut(t * size + n, p).copy_from(&u);
            map.rows_mut(t * size + n + p, m).copy_from(&y);
        }
        Self { mean: &map * mean, covariance: &map * covariance * map.transpose() }
    }

    /// Gives the value's log-density.
    fn observe(&mut self, index: usize, value: f64) -> f64 {
        let cross = self.covariance.column(index).into_owned();
        let (innovation, variance) = (value - self.mean[index], cross[index]);
        self.mean += innovation / variance * &cross;
        self.covariance -= &cross * cross.transpose() / variance;
        -0.5 * ((TAU * variance).ln() + innovation * innovation / variance)
    }

    fn part(&self, first: usize, size: usize) -> (Vector, Matrix) {
        (self.mean.rows(first, size).into(), self.covariance.view((first, first), (size, size)).into())
    }
}

#[test]
fn every_output_matches_joint_conditioning() {
    const ROWS: usize = 11;
    for seed in 0..120 {
        let problem = Problem::random(seed, ROWS, 0.25);
        let ((n, p), m) = (problem.b.shape(), problem.r.nrows());
        let size = n + p + m;
        // Entry k has seen k rows.
        let (mut known, mut likelihood) = (vec![Joint::prior(&problem)], 0.0);
        for t in 0..ROWS {
            let mut joint = known[t].clone();
            for j in (0..m).filter(|&j| !problem.data.y[j][t].is_nan()) {
                likelihood += joint.observe(t * size + n + p + j, problem.data.y[j][t]);
            }
            known.push(joint);
        }

        for lag in [-20, -3, -1, 0, 1, 4, 20, 99_isize] {
            let result = problem.estimate(if lag == 99 { json!("all") } else { json!(lag) });
            assert_close(&[result.log_likelihood().unwrap()], &[likelihood], 1e-7, "logLikelihood");
            for t in 0..ROWS {
                let check = |name: &str, expected: &[f64]| {
                    assert_close(
                        at(&result, name, t).as_slice(),
                        expected,
                        1e-7,
                        &format!("{name}, seed {seed}, lag {lag}, row {t}"),
                    );
                };
                let check_part = |mean: &str, variance: &str, part: (Vector, Matrix)| {
                    check(mean, part.0.as_slice());
                    check(variance, part.1.diagonal().as_slice());
                };
                let seen = &known[(t + 1).saturating_add_signed(lag).min(ROWS)];
                check_part("x", "variance", seen.part(t * size, n));
                check("covariance", seen.part(t * size, n).1.as_slice());

                let ((predicted, p_predicted), (y, s)) =
                    (known[t].part(t * size, n), known[t].part(t * size + n + p, m));
                check("predicted", predicted.as_slice());
                check("predictedCovariance", p_predicted.as_slice());
                check("innovationCovariance", s.as_slice());
                let innovation = Vector::from_fn(m, |j, _| problem.data.y[j][t] - y[j]);
                let step =
                    at(&result, "gain", t) * innovation.map(|value| if value.is_nan() { 0.0 } else { value });
                assert_close(
                    (predicted + step).as_slice(),
                    known[t + 1].part(t * size, n).0.as_slice(),
                    1e-7,
                    "gain",
                );
                check_part("innovation", "innovationVariance", (innovation, s));

                if problem.input_sensor.is_some() {
                    check_part("u", "uVariance", known[t + 1].part(t * size + n, p));
                    if lag > 0 {
                        check_part("uSmoothed", "uSmoothedVariance", seen.part(t * size + n, p));
                    }
                }
            }
        }
        assert!(problem.estimate(json!(0)).warnings.is_empty());
    }
}

pub type Gaussian = (Vector, Matrix);

fn predict(problem: &Problem, (x, p): &Gaussian, t: usize) -> Gaussian {
    let (f, b, g, (u, d)) = (&problem.f[t % problem.f.len()], &problem.b, &problem.g, problem.input(t));
    let noise = b * d * b.transpose() + g * &problem.q * g.transpose();
    let predicted = textbook::Gaussian { x: x.clone(), p: p.clone() }.predict(f, &(b * u), &noise);
    (predicted.x, predicted.p)
}

/// The five equations of `gaussian::textbook`, on the measured channels.
pub fn textbook_filter(problem: &Problem) -> Vec<Gaussian> {
    let mut now = (problem.x0.clone(), problem.p0.clone());
    let step = |t: usize| {
        let (x, p) = predict(problem, &now, t);
        let measured: Vec<_> = (0..problem.r.nrows()).filter(|&j| !problem.data.y[j][t].is_nan()).collect();
        let h = problem.h[t % problem.h.len()].select_rows(&measured);
        let r = problem.r.select_rows(&measured).select_columns(&measured);
        let y = Vector::from_fn(measured.len(), |j, _| problem.data.y[measured[j]][t]);
        let after = textbook::Gaussian { x, p }.correct(&y, &h, &r).unwrap();
        // Over a long record, rounding would build up in the part that is not symmetric.
        now = (after.x, after.p.symmetric_part());
        now.clone()
    };
    (0..problem.data.rows()).map(step).collect()
}

/// Rauch, Tung and Striebel's smoother, from row `last` back to row `first`.
pub fn textbook_smoother(
    problem: &Problem,
    filtered: &[Gaussian],
    first: usize,
    last: usize,
) -> Vec<Gaussian> {
    let mut rows = vec![filtered[last].clone()];
    for t in (first..last).rev() {
        let ((x, p), (later_x, later_p)) = (&filtered[t], &rows[rows.len() - 1]);
        let (predicted_x, predicted_p) = predict(problem, &filtered[t], t + 1);
        let j =
            p * problem.f[(t + 1) % problem.f.len()].transpose() * predicted_p.clone().try_inverse().unwrap();
        rows.push((x + &j * (later_x - predicted_x), p + &j * (later_p - predicted_p) * j.transpose()));
    }
    rows.reverse();
    rows
}

/// Rare gaps let the gains freeze and thaw, and the record outlasts a plain stretch.
#[test]
fn long_records_match_the_textbook_recursions() {
    const ROWS: usize = 1300;
    let is_regular = |problem: &Problem| problem.g.ncols() >= problem.g.nrows();
    let problems = (0..).map(|seed| Problem::random(seed, ROWS, 0.004)).filter(is_regular);
    for (index, problem) in problems.take(24).enumerate() {
        let filtered = textbook_filter(&problem);
        let smoothed = textbook_smoother(&problem, &filtered, 0, ROWS - 1);
        let results = [json!(0), json!("all"), json!(6), json!(-5)].map(|lag| problem.estimate(lag));
        for t in 5..ROWS {
            let lagged = textbook_smoother(&problem, &filtered, t, (t + 6).min(ROWS - 1)).swap_remove(0);
            let ahead = (t - 4..=t).fold(filtered[t - 5].clone(), |now, row| predict(&problem, &now, row));
            for (result, (x, p)) in results.iter().zip([&filtered[t], &smoothed[t], &lagged, &ahead]) {
                let what = format!("problem {index}, row {t}");
                assert_close(at(result, "x", t).as_slice(), x.as_slice(), 1e-8, &what);
                assert_close(at(result, "variance", t).as_slice(), p.diagonal().as_slice(), 1e-8, &what);
            }
        }
    }
}

/// Matrices that are mostly zeros have products of their own.
#[test]
fn large_models_match_the_textbook_filter() {
    for (seed, states) in (0..90).zip([8, 14, 15, 16, 17].into_iter().cycle()) {
        let mut problem = Problem::with_states(seed, states, 120, 0.1);
        if seed % 2 == 1 {
            for matrix in problem.f.iter_mut().chain(&mut problem.h) {
                *matrix =
                    matrix.map_with_location(|i, j, value| if (i + 2 * j) % 3 == 0 { value } else { 0.0 });
            }
        }
        let result = problem.estimate(json!(0));
        for (t, (x, p)) in textbook_filter(&problem).iter().enumerate() {
            assert_close(at(&result, "x", t).as_slice(), x.as_slice(), 1e-8, "x");
            assert_close(at(&result, "covariance", t).as_slice(), p.as_slice(), 1e-8, "covariance");
        }
    }
}
