//! The extended and unscented filters and smoothers, as textbooks print them, on a radar that looks across ±π.

use crate::support::*;
use filterlab::{Data, Matrix, Series, Vector};
use serde_json::{Value, json};
use std::f64::consts::{PI, TAU};

pub type Gaussian = (Vector, Matrix);

/// `None` draws a tangent. Otherwise it is α, β and κ.
pub type Scaling = Option<[f64; 3]>;

pub fn wrapped(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

/// The mean and covariance of g(x), and its cross covariance with x.
pub fn transform(
    g: &dyn Fn(&Vector) -> Vector,
    (x, p): &Gaussian,
    scaling: Scaling,
) -> (Vector, Matrix, Matrix) {
    let n = x.len();
    let Some([alpha, beta, kappa]) = scaling else {
        let step = |i| Vector::from_fn(n, |k, _| 1e-4 * f64::from(k == i));
        let columns: Vec<_> = (0..n).map(|i| (g(&(x + step(i))) - g(&(x - step(i)))) / 2e-4).collect();
        let slope = Matrix::from_columns(&columns);
        return (g(x), &slope * p * slope.transpose(), p * slope.transpose());
    };
    let spread = alpha * alpha * (n as f64 + kappa);
    let root = (p * spread).cholesky().unwrap().l();
    let mut points = vec![(x.clone(), 1.0 - n as f64 / spread)];
    points.extend(
        root.column_iter().flat_map(|column| [(x + column, 0.5 / spread), (x - column, 0.5 / spread)]),
    );
    let mean: Vector = points.iter().map(|(point, weight)| g(point) * *weight).sum();
    points[0].1 += 1.0 - alpha * alpha + beta;
    let moment = |left: &dyn Fn(&Vector) -> Vector| {
        points.iter().map(|(point, weight)| left(point) * (g(point) - &mean).transpose() * *weight).sum()
    };
    (mean.clone(), moment(&|point| g(point) - &mean), moment(&|point| point - x))
}

/// Takes in the measurements that are not NaN. Gives their log-likelihood.
pub fn correct(
    belief: &mut Gaussian,
    h: &dyn Fn(&Vector) -> Vector,
    y: &Vector,
    r: &Matrix,
    scaling: Scaling,
) -> f64 {
    let taken: Vec<_> = (0..y.len()).filter(|&j| !y[j].is_nan()).collect();
    if taken.is_empty() {
        return 0.0;
    }
    let (expected, spread, cross) = transform(&|x| h(x).select_rows(&taken), belief, scaling);
    let s = spread + r.select_rows(&taken).select_columns(&taken);
    let (miss, inverse) = (y.select_rows(&taken) - expected, s.clone().try_inverse().unwrap());
    let gain = cross * &inverse;
    *belief = (&belief.0 + &gain * &miss, &belief.1 - &gain * &s * gain.transpose());
    -0.5 * (miss.dot(&(inverse * &miss)) + (s * TAU).determinant().ln())
}

pub fn series(beliefs: &[Gaussian]) -> (Series, Series) {
    let states = || 0..beliefs[0].0.len();
    (
        states().map(|i| beliefs.iter().map(|(x, _)| x[i]).collect()).collect(),
        states().map(|i| beliefs.iter().map(|(_, p)| p[(i, i)]).collect()).collect(),
    )
}

fn radar() -> Value {
    json!({ "kind": "nonlinear", "states": ["x", "y", "heading"], "inputs": ["speed"],
        "next": ["x + speed*cos(heading)", "y + speed*sin(heading)", "heading + 0.2*cos(t/4)"],
        "measure": ["hypot(x, y)", "atan2(y, x)"], "wrap": [null, TAU],
        "Q": [[0.04, 0, 0], [0, 0.04, 0], [0, 0, 0.01]], "R": [[0.25, 0.005], [0.005, 0.0025]],
        "x0": [-30, 8, -1.5], "P0": [[4, 1, 0], [1, 4, 0], [0, 0, 0.1]] })
}

fn matrix(rows: &Value) -> Matrix {
    Matrix::from_fn(rows.as_array().unwrap().len(), rows.as_array().unwrap().len(), |i, j| {
        rows[i][j].as_f64().unwrap()
    })
}

fn motion(x: &Vector, speed: f64, t: usize) -> Vector {
    x + Vector::from_vec(vec![speed * x[2].cos(), speed * x[2].sin(), 0.2 * (t as f64 / 4.0).cos()])
}

/// The target stays west of the radar, where a bearing from 0 to 2π has no break.
fn sensor(x: &Vector) -> Vector {
    Vector::from_vec(vec![x[0].hypot(x[1]), x[1].atan2(x[0]).rem_euclid(TAU)])
}

fn flight(rows: usize) -> Data {
    let (mut draw, mut x) = (normal(3), Vector::from_vec(vec![-31.0, 9.0, -1.7]));
    let mut data =
        Data::new(vec![Vec::new(); 2]).with_u(vec![(0..rows).map(|t| 0.5 + 0.01 * t as f64).collect()]);
    for t in 0..rows {
        x = motion(&x, data.u[0][t], t) + Vector::from_vec(vec![0.2 * draw(), 0.2 * draw(), 0.1 * draw()]);
        data.y[0].push(if t % 4 == 2 { NAN } else { sensor(&x)[0] + 0.5 * draw() });
        data.y[1].push(if t % 6 == 2 || t == 7 { NAN } else { wrapped(sensor(&x)[1] + 0.05 * draw()) });
    }
    assert!(data.y[1].iter().any(|&it| it > 3.0) && data.y[1].iter().any(|&it| it < -3.0));
    data
}

/// Rauch, Tung and Striebel's smoother over the first `rows`, and their log-likelihood.
fn smooth(data: &Data, rows: usize, scaling: Scaling) -> (Vec<Gaussian>, f64) {
    let [q, r, p0] = ["Q", "R", "P0"].map(|name| matrix(&radar()[name]));
    let mut belief = (Vector::from_vec(vec![-30.0, 8.0, -1.5]), p0);
    let (mut beliefs, mut steps, mut log_likelihood) = (Vec::new(), Vec::new(), 0.0);
    for t in 0..rows {
        let (x, p, cross) = transform(&|x| motion(x, data.u[0][t], t), &belief, scaling);
        belief = (x, p + &q);
        steps.push((belief.clone(), cross));
        let y = Vector::from_vec(vec![data.y[0][t], data.y[1][t].rem_euclid(TAU)]);
        log_likelihood += correct(&mut belief, &sensor, &y, &r, scaling);
        beliefs.push(belief.clone());
    }
    for t in (1..rows).rev() {
        let (((x, p), cross), later) = (&steps[t], beliefs[t].clone());
        let gain = cross * p.clone().try_inverse().unwrap();
        beliefs[t - 1].0 += &gain * (later.0 - x);
        beliefs[t - 1].1 += &gain * (later.1 - p) * gain.transpose();
    }
    (beliefs, log_likelihood)
}

#[test]
fn the_filters_and_smoothers_are_the_textbooks() {
    const ROWS: usize = 40;
    let data = flight(ROWS);
    for scaling in
        [None, Some([1.0, 2.0, 0.0]), Some([0.05, 2.0, 0.0]), Some([0.7, 1.0, 2.0]), Some([1.0, 0.0, -1.0])]
    {
        let method = match scaling {
            Some([alpha, beta, kappa]) => json!({ "alpha": alpha, "beta": beta, "kappa": kappa }),
            None => json!({ "method": "ekf" }),
        };
        let records: Vec<_> = (1..=ROWS).map(|rows| smooth(&data, rows, scaling)).collect();
        for (lag, reach) in [(json!(0), 0), (json!(3), 3), (json!("all"), ROWS)] {
            let result = run(&with(&with(&radar(), method.clone()), json!({ "lag": lag })), &data);
            let beliefs: Vec<_> =
                (0..ROWS).map(|t| records[(t + reach).min(ROWS - 1)].0[t].clone()).collect();
            let ((x, variance), what) = (series(&beliefs), format!("{method} at the lag {lag}"));
            assert_series(result.x(), &x, 1e-7, &what);
            assert_series(result.variance(), &variance, 1e-7, &what);
            assert_near(result.log_likelihood().unwrap(), records[ROWS - 1].1, 1e-7, &what);
        }
    }
}

#[test]
fn particles_average_a_bearing_as_an_angle() {
    let data = flight(40);
    let cloud = run(&with(&radar(), json!({ "method": "particle", "particles": 10_000 })), &data);
    let unscented = run(&radar(), &data);
    for t in 0..40 {
        let bearing = |result: &filterlab::Estimate| result.series("signal").unwrap()[1][t];
        assert!(wrapped(bearing(&cloud) - bearing(&unscented)).abs() < 0.01, "row {t}");
        assert!(
            (cloud.innovation_variance()[1][t] / unscented.innovation_variance()[1][t] - 1.0).abs() < 0.2
        );
    }
}

#[test]
fn the_iterated_filter_finds_the_most_likely_state() {
    let sharp = scalar(
        json!({ "measure": ["exp(x)"], "Q": [[0]], "R": [[0.01]], "method": "ekf", "iterations": 50 }),
    );
    let result = run(&sharp, &Data::new(vec![vec![4.0]]));
    let cost = |x: &f64| x * x + (4.0 - x.exp()).powi(2) / 0.01;
    let best = (0..300_000).map(|k| f64::from(k) * 1e-5).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap();
    assert_near(result.x()[0][0], best, 1e-5, "the state");
    assert_near(1.0 / result.variance()[0][0], 1.0 + (2.0 * best).exp() / 0.01, 1e-4, "the information");
}
