//! On linear equations, every method is the Kalman filter.

use crate::support::*;
use filterlab::{Data, Estimate, Horizon, Matrix, Sample, Series, Stream, forecast};
use serde_json::{Value, json};

const ROWS: usize = 60;

/// The same three states and two sensors as matrices, and as formulas. A bend far out of reach keeps the filters
/// from seeing that these are linear, and leaving out their sigma points.
fn twins(is_continuous: bool) -> (Value, Value) {
    let noises = json!({ "Q": [[0.3, 0.1, 0], [0.1, 0.2, 0], [0, 0, 0.1]], "R": [[1, 0.4], [0.4, 2]],
        "x0": [1, 0, -1], "P0": [[2, 0.5, 0], [0.5, 1, 0], [0, 0, 1]] });
    let (matrix, formulas) = match is_continuous {
        false => (
            json!([[0.9, 0.3, 0], [-0.2, 0.8, 0.1], [0, 0, 0.7]]),
            ["0.9a + 0.3b", "-0.2a + 0.8b + 0.1c + u/2", "0.7*max(c, -1e9)"],
        ),
        true => (
            json!([[-0.1, 1, 0], [-2, -0.4, 0.5], [0, 0, -0.3]]),
            ["b - 0.1a", "-2a - 0.4b + 0.5c + u/2", "-0.3*max(c, -1e9)"],
        ),
    };
    let (kind, letter, field) =
        if is_continuous { ("continuous", "A", "rates") } else { ("kalman", "F", "next") };
    (
        with(
            &noises,
            json!({ "kind": kind, letter: matrix, "B": [[0], [0.5], [0]], "H": [[1, 0, 0], [0, 1, 2]] }),
        ),
        with(
            &noises,
            json!({ "kind": "nonlinear", "states": ["a", "b", "c"], "inputs": ["u"], field: formulas, "measure": ["min(a, 1e9)", "b + 2c"] }),
        ),
    )
}

/// With gaps, deviations of their own, and in continuous time some rows at the same instant.
fn record(is_continuous: bool) -> Data {
    let mut draw = normal(1);
    let mut series =
        |value: &dyn Fn(usize, f64) -> f64| (0..ROWS).map(|t| value(t, draw())).collect::<Vec<_>>();
    let y = [5, 7]
        .map(|every| series(&|t, noise| if t % every == 3 || (20..24).contains(&t) { NAN } else { noise }));
    let sd = [2, 3].map(|every| series(&|t, noise| if t % every == 0 { 0.8 + noise.abs() } else { NAN }));
    let data = Data::new(y.into()).with_sd(sd.into()).with_u(vec![series(&|_, noise| noise)]);
    let mut now = 5.0;
    let time = series(&|t, noise| if t % 9 == 4 { 0.0 } else { noise.abs() }).into_iter().map(|interval| {
        now += interval;
        now
    });
    if is_continuous { data.with_time(time.collect()) } else { data }
}

fn ahead(description: &Value, data: &Data) -> Estimate {
    let horizon = Horizon::steps(3).with_inputs(vec![vec![1.0, -2.0, 0.5]]);
    forecast(&model(description), data, &all_outputs(), &horizon).unwrap()
}

fn gaussian_methods() -> [Value; 5] {
    [
        json!({ "method": "ekf" }),
        json!({ "method": "ekf", "iterations": 5 }),
        json!({}),
        json!({ "alpha": 0.01 }),
        json!({ "beta": 0, "kappa": -1 }),
    ]
}

#[test]
fn the_gaussian_methods_agree_with_the_matrices_at_every_lag() {
    for is_continuous in [false, true] {
        let ((matrices, formulas), data) = (twins(is_continuous), record(is_continuous));
        for lag in [json!(-3), json!(0), json!(1), json!(4), json!("all")].map(|lag| json!({ "lag": lag })) {
            let expected = ahead(&with(&matrices, lag.clone()), &data);
            for method in gaussian_methods() {
                let description = with(&with(&formulas, method), lag.clone());
                let (found, tolerance) =
                    (ahead(&description, &data), if is_continuous { 1e-6 } else { 1e-9 });
                assert_same(&found, &expected, tolerance, &description.to_string());
                assert_eq!(codes(&found), codes(&expected), "{description}");
            }
        }
    }
}

/// Up to four states have a quick way of their own, which must give way where it would lose digits.
#[test]
fn so_they_do_at_every_size_and_with_a_sharp_sensor_on_a_vague_start() {
    let mut draw = normal(9);
    for (n, m) in [(1, 1), (1, 3), (2, 1), (3, 4), (4, 2), (4, 3), (5, 2), (8, 3)] {
        let mut random = |rows, columns| Matrix::from_fn(rows, columns, |_, _| draw());
        let (f, h, g, v) =
            (random(n, n) * (0.8 / (n as f64).sqrt()), random(m, n), random(n, n), random(m, m + 1));
        let y = random(m, 30).map(|it| if it > 0.8 { NAN } else { it });
        let rows = |it: &Matrix| it.row_iter().map(|row| row.iter().copied().collect()).collect::<Series>();
        let formulas = |it: &Matrix| {
            let terms = |row: &Vec<f64>| {
                row.iter().enumerate().map(|(i, factor)| format!("{factor}*x{i}")).collect::<Vec<_>>()
            };
            rows(it).iter().map(|row| format!("min({}, 1e99)", terms(row).join(" + "))).collect::<Vec<_>>()
        };
        for (vague, sharp) in [(1.0, 1.0), (1e6, 1e-8)] {
            let shared = json!({ "Q": rows(&(&g * g.transpose())), "R": rows(&(&v * v.transpose() * sharp)),
                "x0": vec![0; n], "P0": rows(&(Matrix::identity(n, n) * vague)) });
            let run = |fields| run(&with(&shared, fields), &Data::new(rows(&y)));
            let expected = run(json!({ "kind": "kalman", "F": rows(&f), "H": rows(&h) }));
            for method in ["ekf", "ukf"] {
                let states: Vec<_> = (0..n).map(|i| format!("x{i}")).collect();
                let found = run(
                    json!({ "kind": "nonlinear", "states": states, "next": formulas(&f), "measure": formulas(&h), "method": method }),
                );
                assert_same(&found, &expected, 1e-7, &format!("{method} at {n} × {m}"));
                let mut variances = found.variance().concat().into_iter().zip(expected.variance().concat());
                assert!(variances.all(|(found, expected)| (found / expected - 1.0).abs() < 1e-7));
            }
        }
    }
}

#[test]
fn so_they_do_with_singular_noises() {
    let singular = json!({ "Q": [[1, 1, 0], [1, 1, 0], [0, 0, 0]], "R": [[0, 0], [0, 2]],
        "P0": [[0, 0, 0], [0, 1, 0], [0, 0, 0]], "lag": "all" });
    let ((matrices, formulas), data) = (twins(false), record(false).with_sd(Vec::new()));
    let expected = ahead(&with(&matrices, singular.clone()), &data);
    for method in gaussian_methods() {
        let description = with(&with(&formulas, method), singular.clone());
        assert_same(&ahead(&description, &data), &expected, 1e-7, &description.to_string());
    }
}

/// Each mean is held to a share of its deviation, and each variance to the same share of itself.
fn assert_within_sampling_error(found: &Estimate, expected: &Estimate, share: f64, what: &str) {
    let all = |it: &Estimate| {
        let [signal, doubt] = ["signal", "signalVariance"].map(|name| &it.series(name).unwrap()[..]);
        let ahead = it.forecast.as_ref().unwrap();
        let means = [&it.x()[..], signal, &ahead.x, &ahead.y].concat().concat();
        (means, [&it.variance()[..], doubt, &ahead.variance, &ahead.y_variance].concat().concat())
    };
    let ((means, variances), (exact_means, exact_variances)) = (all(found), all(expected));
    let rms = |error: &dyn Fn(usize) -> f64| mean((0..means.len()).map(|i| error(i).powi(2))).sqrt();
    let errors = [
        rms(&|i| (means[i] - exact_means[i]) / exact_variances[i].sqrt()),
        rms(&|i| variances[i] / exact_variances[i] - 1.0),
    ];
    assert!(errors.iter().all(|&error| error < share), "{what}: {errors:?}");
}

#[test]
fn the_particle_filter_and_smoother_agree_to_within_their_sampling_error() {
    for (is_continuous, particles) in [(false, 20_000), (true, 4000)] {
        let ((matrices, formulas), data) = (twins(is_continuous), record(is_continuous));
        for lag in [json!(-2), json!(0), json!(3), json!("all")] {
            let expected = ahead(&with(&matrices, json!({ "lag": lag })), &data);
            let cloud = with(&formulas, json!({ "lag": lag, "method": "particle", "particles": particles }));
            let (found, error) = (ahead(&cloud, &data), f64::from(particles).sqrt().recip());
            // Weighing and resampling make the error a few times that of independent draws.
            assert_within_sampling_error(&found, &expected, 6.0 * error, &cloud.to_string());
            let miss = found.log_likelihood().unwrap() - expected.log_likelihood().unwrap();
            assert!(miss.abs() < 4.0 * error * (ROWS as f64).sqrt(), "{miss}");
            assert_eq!(codes(&found), codes(&expected));
        }
    }
}

#[test]
fn every_method_gates_and_wraps_as_the_matrices_do() {
    // A heading that turns through north, with two spikes and then a true jump.
    let mut draw = normal(2);
    let turned = |t: usize| 340.0 + 1.5 * t as f64 + [0.0, 70.0][usize::from(t == 9 || t == 17 || t >= 40)];
    let data = Data::new(vec![(0..ROWS).map(|t| (turned(t) + 2.0 * draw()).rem_euclid(360.0)).collect()]);
    let shared = json!({ "Q": [[4]], "R": [[4]], "x0": [340], "P0": [[9]], "gate": 4, "wrap": [360] });
    let expected = run(&with(&shared, json!({ "kind": "kalman", "F": [[1]], "H": [[1]] })), &data);
    let shared = with(&shared, json!({ "measure": ["min(x, 1e9)"] }));
    assert!(codes(&expected) == ["jump"] && expected.series("rejected").unwrap()[0][9] == 1.0);
    for method in gaussian_methods().into_iter().take(4) {
        let found = run(&with(&scalar(shared.clone()), method.clone()), &data);
        assert_same(&found, &expected, 1e-8, &method.to_string());
        assert_eq!(codes(&found), ["jump"]);
    }
    let cloud = run(&with(&scalar(shared), json!({ "method": "particle", "particles": 5000 })), &data);
    assert_eq!(cloud.series("rejected"), expected.series("rejected"));
    assert!(
        rms_apart(&cloud.x()[0], &expected.x()[0]) < 0.3 && codes(&cloud) == ["jump"],
        "{:?}",
        cloud.warnings
    );
}

#[test]
fn a_heading_of_which_nothing_is_known_settles_on_one_turn() {
    let data = Data::new(vec![vec![178.0, -179.0, 179.0, -177.0]]);
    let shared = json!({ "Q": [[1]], "R": [[9]], "x0": [0], "P0": [[90_000]], "wrap": [360] });
    let expected = run(&with(&shared, json!({ "kind": "kalman", "F": [[1]], "H": [[1]] })), &data);
    let shared = with(&shared, json!({ "measure": ["min(x, 1e9)"] }));
    for (method, tolerance) in
        [(json!({}), 1e-9), (json!({ "method": "particle", "particles": 200_000 }), 0.05)]
    {
        let found = run(&with(&scalar(shared.clone()), method), &data);
        assert!(rms_apart(&found.x()[0], &expected.x()[0]) < 5.0 * tolerance && codes(&found).is_empty());
        assert_series(found.variance(), expected.variance(), tolerance, "the variance");
    }
}

#[test]
fn a_stream_in_continuous_time_resumes_bit_for_bit_with_every_method() {
    let ((_, formulas), data) = (twins(true), record(true));
    for method in ["ekf", "ukf", "particle"] {
        for lag in [-2, 0, 3] {
            let bent =
                json!({ "method": method, "lag": lag, "gate": 3, "measure": ["a + sin(t*b)/9", "b + 2c"] });
            let description =
                with(&with(&formulas, bent), json!({ "particles": (method == "particle").then_some(100) }));
            let mut stream = Stream::new(&model(&description), &all_outputs()).unwrap();
            let mut rows = Vec::new();
            for t in 0..ROWS {
                let [y, u, sd] =
                    [&data.y, &data.u, &data.sd].map(|it| it.iter().map(|it| it[t]).collect::<Vec<_>>());
                let sample = Sample::new(&y).with_u(&u).with_sd(&sd).at(data.time[t]);
                rows.extend(stream.push(sample).unwrap().map(|row| row.to_row()));
                stream = Stream::resume(&stream.save()).unwrap();
            }
            rows.extend(stream.finish().0);
            let whole = run(&description, &data);
            for name in ["x", "variance", "signal"] {
                let found: Vec<_> = rows.iter().map(|row| row.get(name).unwrap()[0]).collect();
                assert_eq!(found, whole.series(name).unwrap()[0], "{name} of {description}");
            }
        }
    }
}
