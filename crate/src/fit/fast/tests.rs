//! Values and slopes against the textbook filter, and against the estimators where a start is diffuse.

use super::{Linear, Starts, Tangent};
use crate::fit::{Form, Tunable, fittable};
use crate::gaussian::textbook::Gaussian;
use crate::{Data, Matrix, Model, Options, Vector, estimate};
use serde_json::{Value, json};

fn read(model: &Value) -> Model {
    Model::from_json(&model.to_string()).unwrap()
}

/// Values with no pattern, from −1 to 1.
fn scatter(seed: usize, count: usize) -> Vec<f64> {
    (0..count).map(|t| libm::sin(((t + 7 * seed + 3) as f64).powi(2) * 0.731)).collect()
}

/// The gaps leave stretches that are long enough for the gains to settle.
fn record(sensors: usize, inputs: usize, rows: usize) -> Data {
    let mut y: Vec<_> = (0..sensors).map(|j| scatter(j, rows)).collect();
    y.iter_mut().for_each(|channel| channel[rows / 2] = f64::NAN);
    y[0][1] = f64::NAN;
    y[sensors - 1][rows / 2..rows * 3 / 4].fill(f64::NAN);
    Data::new(y).with_u((0..inputs).map(|j| scatter(20 + j, rows)).collect())
}

fn by_textbook(model: &Model, data: &Data) -> f64 {
    let model = model.kind().linear().unwrap();
    let [f, b, g, q, r] = [&model.f, &model.b, &model.g, &model.q, &model.r].map(|field| field.at(0));
    let (mut state, mut total) = (Gaussian { x: model.x0.clone(), p: model.start_spread().0 }, 0.0);
    for t in 0..data.rows() {
        let u = Vector::from_iterator(data.u.len(), data.u.iter().map(|input| input[t]));
        state = state.predict(f, &(b * u), &(g * q * g.transpose()));
        let seen: Vec<usize> = (0..data.y.len()).filter(|&j| !data.y[j][t].is_nan()).collect();
        if !seen.is_empty() {
            let y = Vector::from_iterator(seen.len(), seen.iter().map(|&j| data.y[j][t]));
            let (h, r) = (model.h.at(t).select_rows(&seen), r.select_rows(&seen).select_columns(&seen));
            let (miss, s) = (&y - &h * &state.x, &h * &state.p * h.transpose() + &r);
            let spread = (&s * std::f64::consts::TAU).determinant();
            total -= 0.5 * (spread.ln() + miss.dot(&(s.try_inverse().unwrap() * &miss)));
            state = state.correct(&y, &h, &r).unwrap();
        }
    }
    total
}

fn by_estimator(model: &Model, data: &Data) -> f64 {
    estimate(model, data, &Options::default()).unwrap().log_likelihood().unwrap()
}

/// Holds the value, and the slope in each entry that is not zero, of every tunable but those `held`.
#[track_caller]
fn check(model: Value, data: &Data, held: &[&str], oracle: fn(&Model, &Data) -> f64) {
    let (model, starts) = (read(&model), &mut Starts::default());
    let kind = fittable(&model).unwrap();
    let mut part = |changed: &[Tunable]| kind.linear_parts_with(changed, starts).unwrap().remove(0);
    let (centre, record) = (part(&[]), kind.linear_records(data).unwrap().remove(0));
    let (found, expected) = (centre.log_likelihood(&record, None).unwrap(), oracle(&model, data));
    assert!((found - expected).abs() < 1e-8, "{found} is not {expected}");

    let (mut names, mut near, mut rises) = (Vec::new(), Vec::new(), Vec::new());
    for tunable in kind.tunables().iter().filter(|it| it.form != Form::PerRow && !held.contains(&&*it.name)) {
        let (power, term) = tunable.terms.iter().enumerate().next_back().unwrap();
        for (i, j) in (0..term.len()).map(|place| (place % term.nrows(), place / term.nrows())) {
            let moved = |step: f64| {
                let mut terms = tunable.terms.clone();
                terms[power][(i, j)] *= 1.0 + step;
                if tunable.form == Form::Covariance {
                    terms[0][(j, i)] = terms[0][(i, j)];
                }
                [Tunable { terms, ..tunable.clone() }]
            };
            if term[(i, j)] != 0.0 {
                let sides = [1e-5, -1e-5].map(moved);
                names.push((tunable.name.clone(), i, j));
                let [above, below] =
                    sides.each_ref().map(|side| oracle(&kind.with_values(side).unwrap(), data));
                rises.push(above - below);
                near.extend(sides.iter().map(|side| part(side)));
            }
        }
    }
    let near: Vec<Option<&Linear>> = near.iter().map(Some).collect();
    let mut tangent = Tangent::default();
    let gains = tangent.gains(&centre, &near, &record).unwrap();
    assert!(tangent.log_likelihood(&centre, &record).is_none_or(|again| again == found));
    assert_eq!(tangent.gains(&centre, &near, &record).as_ref(), Some(&gains));
    assert!(!names.is_empty());
    for ((name, gains), rise) in names.iter().zip(gains.chunks(2)).zip(rises) {
        let (found, expected) = ((gains[0] - gains[1]) / 2e-5, rise / 2e-5);
        assert!(
            (found - expected).abs() < 2e-6 * (1.0 + expected.abs()),
            "{name:?}: {found} is not {expected}"
        );
    }
}

fn rows_of(matrix: Matrix) -> Value {
    matrix.row_iter().map(|row| row.iter().copied().collect::<Value>()).collect()
}

/// A model whose every entry counts.
fn dense(n: usize, m: usize) -> Value {
    let any = |seed, rows, columns| Matrix::from_vec(rows, columns, scatter(seed, rows * columns));
    let covariance = |seed, n| any(seed, n, n) * any(seed, n, n).transpose() + Matrix::identity(n, n);
    json!({
        "kind": "kalman", "F": rows_of(any(1, n, n) * (0.7 / (n as f64).sqrt())), "B": rows_of(any(2, n, 2)),
        "G": rows_of(any(3, n, 2)), "H": rows_of(any(4, m, n)), "Q": rows_of(covariance(5, 2)),
        "R": rows_of(Matrix::from_diagonal(&covariance(6, m).diagonal())),
        "x0": scatter(7, n), "P0": rows_of(covariance(8, n)),
    })
}

#[test]
fn every_slope_is_the_textbook_filter_s() {
    for (n, m) in [(1, 1), (2, 3), (3, 2), (5, 1)] {
        check(dense(n, m), &record(m, 2, 200), &[], by_textbook);
    }
}

#[test]
fn so_it_is_with_tied_sensors_a_stationary_start_or_a_sensor_for_each_row() {
    let (mut model, data) = (dense(3, 2), record(2, 2, 160));
    model["R"] = json!([[2, 0.9], [0.9, 1]]);
    check(model.clone(), &data, &[], by_textbook);
    model.as_object_mut().unwrap().retain(|name, _| name != "x0" && name != "P0");
    check(model.clone(), &data, &[], by_textbook);
    model["H"] = (0..160).map(|t| json!([[1, t / 50, 0], [0.5, 0, if t < 9 { t } else { 1 }]])).collect();
    check(model, &data, &[], by_textbook);
}

#[test]
fn so_it_is_with_many_states_whether_they_are_mixed_or_passed_on() {
    let (mut model, data) = (dense(9, 2), record(2, 2, 30));
    let fixed = ["P0", "G", "B"];
    check(model.clone(), &data, &fixed, by_textbook);
    let lags = Matrix::from_fn(9, 9, |i, j| if i == 0 { 0.1 } else { f64::from(i == j + 1) });
    let leads = Matrix::from_fn(9, 9, |i, j| if i > 6 && j < 3 { 0.2 } else { f64::from(i + 2 == j) });
    for motion in [lags.transpose(), lags, leads, Matrix::identity(9, 9)] {
        model["F"] = rows_of(motion);
        check(model.clone(), &data, &fixed, by_textbook);
    }
}

#[test]
fn a_vague_start_costs_no_digits() {
    let mut model = json!({ "kind": "kalman", "F": [[1, 1], [0, 1]], "H": [[1, 0]], "Q": [[0.1, 0], [0, 0.01]], "R": [[1]] });
    check(model.clone(), &record(1, 0, 200), &["F"], by_estimator);
    (model["x0"], model["P0"]) = (json!([50, 3]), json!([[1e14, 0], [0, 1e12]]));
    check(model, &record(1, 0, 200), &[], by_estimator);
}

#[test]
fn nor_does_a_mode_that_barely_decays_beside_a_diffuse_one() {
    let model = json!({
        "kind": "kalman", "F": [[1, 0, 0], [0, 0.999, 1], [0, 0, 0.999]], "H": [[1, 0, 0], [1, 1, 0]],
        "Q": rows_of(Matrix::identity(3, 3)), "R": [[1, 0], [0, 1]],
    });
    check(model, &record(2, 0, 20), &["F"], by_estimator);
}

#[test]
fn parts_have_the_estimator_s_slopes() {
    let mut data = record(1, 1, 150);
    let model = json!({
        "kind": "structural", "level": { "sd": 0.2 }, "trend": { "sd": 0.05, "damping": 0.9 },
        "seasons": [{ "period": 12.5, "harmonics": 3, "sd": 0.02 }], "cycle": { "period": 5, "damping": 0.8, "sd": 0.3 },
        "regression": [{ "sd": 0.1 }], "noise": { "sd": 0.5, "scale": 1.5 }, "log": { "floor": -2 },
        "outliers": [{ "row": 5, "value": data.y[0][5] }],
    });
    data.sd = vec![(0..150).map(|t| if t % 3 == 0 { f64::NAN } else { 0.5 + f64::from(t % 2) }).collect()];
    check(model, &data, &[], by_estimator);
    // The sensor is exact, and the moving average has a root on each side of the circle.
    let arma = json!({ "kind": "structural", "arma": { "ar": [0.5, -0.3], "ma": [2.2, 0.9], "sd": 1 }, "noise": { "sd": 0 } });
    check(arma, &record(1, 0, 300), &[], by_estimator);
}

#[test]
fn polynomial_models_have_the_estimator_s_slopes() {
    let wiener = json!({ "kind": "wiener", "F": [[0.8]], "H": [[1]], "Q": [[1]], "R": [[2]], "S": [[0.5]] });
    check(wiener, &record(1, 0, 100), &[], by_estimator);
    let mut deconvolution = json!({
        "kind": "deconvolution", "signal": { "A": [[[1]], [[-1]]], "C": [[[1]], [[0.4]]], "Q": [[1]] },
        "channel": { "P": [[[1]], [[-0.5]]], "B": [[[1]], [[0.3]]], "R": [[[1]], [[0.2]]], "Q": [[0.5]] },
    });
    check(deconvolution.clone(), &record(1, 0, 100), &["signal.A"], by_estimator);
    for first in [1, 2] {
        deconvolution["signal"]["A"] = json!([[[first]], [[-0.7]]]);
        check(deconvolution.clone(), &record(1, 0, 60), &[], by_estimator);
    }
}

#[test]
fn a_neighbour_with_other_states_gets_no_gain() {
    let part = |last: f64| {
        let model = read(&json!({
            "kind": "deconvolution", "signal": { "A": [[[1]], [[-0.5]], [[0.1]], [[last]]], "C": [[[1]]], "Q": [[1]] },
            "channel": { "P": [[[1]]], "B": [[[1]]], "R": [[[1]]], "Q": [[1]] },
        }));
        let kind = fittable(&model).unwrap();
        let (parts, records) =
            (kind.linear_parts(&mut Starts::default()), kind.linear_records(&record(1, 0, 40)));
        (parts.unwrap().remove(0), records.unwrap().remove(0))
    };
    // A last coefficient of zero takes a state away, which the padding to pairs hides.
    let ((centre, record), (longer, _)) = (part(0.0), part(1e-6));
    assert!(Tangent::default().gains(&centre, &[Some(&longer)], &record).unwrap()[0].is_nan());
}

#[test]
fn what_the_plain_form_cannot_do_is_left_to_the_estimator() {
    let twins = |r: f64| json!({ "kind": "kalman", "F": [[0.5]], "H": [[1], [1]], "Q": [[1]], "R": [[r, 0], [0, r]] });
    let unseen = json!({ "kind": "kalman", "F": [[1, 0], [0, 1]], "H": [[1, 1], [2, 2]], "Q": [[1, 0], [0, 1]], "R": [[1, 0], [0, 1]] });
    for model in [twins(0.0), twins(1e-12), unseen].iter().map(read) {
        let kind = fittable(&model).unwrap();
        let (parts, records) =
            (kind.linear_parts(&mut Starts::default()), kind.linear_records(&record(2, 0, 40)));
        assert_eq!(parts.unwrap()[0].log_likelihood(&records.unwrap()[0], None), None);
    }
}
