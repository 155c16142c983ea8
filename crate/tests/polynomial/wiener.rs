//! Wiener estimates converge to those of the Kalman filter on the augmented state.

use super::models::{Draw, Wiener, nested};
use super::oracle::{agrees, assert_near, read, run};
use filterlab::Matrix;
use filterlab::design;

/// Checks `count` random models of up to 8 states and 3 outputs, after `change`.
fn check(seed: u64, count: usize, change: impl Fn(Wiener, &mut Draw) -> Wiener) {
    let draw = &mut Draw::new(seed);
    let settled = (0..count).filter(|index| {
        let model = Wiener::random(draw, 8 - index % 7, 1 + index % 3);
        let model = change(model, draw);
        agrees(&model.json(), &model.oracle(), draw)
    });
    assert!(settled.count() * 3 >= count * 2);
}

#[test]
fn random_models() {
    check(1, 84, |model, _| model);
    check(2, 21, |model, _| model.uncorrelated());
}

#[test]
fn singular_dynamics() {
    check(3, 21, |mut model, _| {
        model.f.column_mut(0).fill(0.0);
        model
    });
    // Singular only to rounding, and in no special direction.
    check(4, 21, |model, draw| {
        let u = draw.matrix(model.f.nrows(), 1).normalize();
        Wiener { f: &model.f - &model.f * &u * u.transpose(), ..model }
    });
    check(5, 21, |model, _| {
        let n = model.f.nrows();
        Wiener { f: Matrix::from_fn(n, n, |i, j| f64::from(j == i + 1)), ..model }
    });
}

#[test]
fn chains_of_integrators() {
    check(6, 21, |model, draw| {
        let (n, (r, m)) = (draw.count(1, 4), (model.g.ncols(), model.h.nrows()));
        let f = Matrix::from_fn(n, n, |i, j| f64::from(j == i || j == i + 1));
        Wiener { f, g: draw.matrix(n, r), h: draw.matrix(m, n), ..model }
    });
}

#[test]
fn modes_that_no_noise_drives() {
    for (seed, mode, turned) in [(7, 0.7, false), (8, 0.7, true), (9, 1.2, false)] {
        check(seed, 21, |mut model, draw| {
            model.f.row_mut(0).fill(0.0);
            model.g.row_mut(0).fill(0.0);
            model.f[(0, 0)] = mode;
            let n = model.f.nrows();
            let turn = if turned { draw.matrix(n, n).qr().q() } else { Matrix::identity(n, n) };
            Wiener { f: &turn * model.f * turn.transpose(), g: &turn * model.g, ..model }
        });
    }
}

#[test]
fn modes_that_look_alike() {
    for spacing in [0.1, 0.01, 0.002] {
        check(10, 21, |model, _| {
            let n = model.f.nrows();
            let f = Matrix::from_fn(n, n, |i, j| if i == j { 0.1 + spacing * i as f64 } else { 0.0 });
            Wiener { f, ..model }
        });
    }
}

#[test]
fn many_states_behind_one_output() {
    let draw = &mut Draw::new(20);
    for states in [20, 35, 50] {
        let model = Wiener { f: draw.dynamics(states, 0.7), ..Wiener::random(draw, states, 1) };
        assert!(agrees(&model.json(), &model.oracle(), draw));
    }
}

#[test]
fn repeated_and_nearly_parallel_sensors() {
    for angle in [0.0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-7, 1e-6, 1e-4] {
        check(11, 12, |mut model, _| {
            let (first, last) = (model.h.row(0).into_owned(), model.h.nrows() - 1);
            let repeated = first * 0.3 + model.h.row(last) * angle;
            model.h.set_row(last, &repeated);
            model
        });
    }
}

#[test]
fn an_exact_sensor() {
    check(12, 21, |mut model, _| {
        model.own.row_mut(0).fill(0.0);
        model.leak.row_mut(0).fill(0.0);
        model
    });
}

#[test]
fn long_delays() {
    check(13, 3, |model, _| Wiener { delay: 12, lag: 14, leak: &model.leak * 0.2, ..model });
    check(14, 3, |model, _| Wiener { delay: 12, lag: -2, leak: &model.leak * 0.2, ..model });
}

#[test]
fn lags_of_a_thousand() {
    check(15, 3, |model, _| Wiener { lag: 1000, ..model });
    check(16, 3, |model, _| Wiener { lag: -1000, ..model });
}

#[test]
fn an_uncorrelated_delay_only_shifts_the_lag() {
    let draw = &mut Draw::new(17);
    let model = Wiener { f: draw.dynamics(8, 0.99), ..Wiener::random(draw, 8, 3) }.uncorrelated();
    let y = draw.series(3, 10_100);
    let prompt = run(&Wiener { delay: 0, lag: -5, ..model.clone() }.json(), &y);
    let late = run(&Wiener { delay: 10_000, lag: 9995, ..model }.json(), &y);
    for i in 0..8 {
        assert_near(late.x()[i][50], prompt.x()[i][10_050], 1e-10, &i);
        assert_near(late.variance()[i][50], prompt.variance()[i][10_050], 1e-10, &i);
    }
}

#[test]
fn units_do_not_matter() {
    let draw = &mut Draw::new(18);
    for index in 0..42 {
        let (n, m) = (8 - index % 7, 1 + index % 3);
        let model = Wiener::random(draw, n, m);
        let (x, y, w) = (draw.units(n), draw.units(m), draw.units(model.g.ncols()));
        let inverse = |units: &Matrix| units.map(|unit| if unit == 0.0 { 0.0 } else { 1.0 / unit });
        let scaled = Wiener {
            f: &x * &model.f * inverse(&x),
            g: &x * &model.g * inverse(&w),
            h: &y * &model.h * inverse(&x),
            now: &w * &model.now,
            echo: &w * &model.echo,
            leak: &y * &model.leak,
            own: &y * &model.own,
            ..model.clone()
        };
        let data = draw.matrix(m, 40) * 30.0;
        let (plain, other) = (run(&model.json(), &nested(&data)), run(&scaled.json(), &nested(&(y * data))));
        for (i, unit) in x.diagonal().iter().enumerate() {
            for row in [0, 20, 39] {
                // A state that the data do not yet fix has no estimate to compare.
                if plain.variance()[i][row].is_infinite() {
                    assert!(row == 0 && other.variance()[i][row].is_infinite());
                    continue;
                }
                assert_near(other.x()[i][row] / unit, plain.x()[i][row], 1e-8, &index);
                assert_near(other.variance()[i][row] / unit / unit, plain.variance()[i][row], 1e-8, &index);
            }
        }
    }
}

#[test]
fn slow_filters_match_the_closed_form() {
    for q in [1e-4_f64, 1e-8, 1e-12] {
        let walk = serde_json::json!({ "kind": "wiener", "F": [[1]], "H": [[1]], "Q": [[q]], "R": [[1]], "lag": -1 });
        let expected = (q + (q * q + 4.0 * q).sqrt()) / 2.0;
        assert_near(design(&read(&walk)).unwrap().covariance[0] / expected, 1.0, 1e-12, &q);
    }
}

/// Such filters take thousands of rows to settle, and their polynomials lose a digit or two a state.
#[test]
fn finely_sampled_models() {
    let draw = &mut Draw::new(21);
    for (n, m, step) in [(8, 1, 0.01), (8, 2, 0.005), (12, 1, 0.05)] {
        for is_correlated in [false, true] {
            let model = Wiener::random(draw, n, m);
            let rates = draw.dynamics(n, 1.0) - Matrix::identity(n, n) * 2.0;
            let model = Wiener {
                f: Matrix::identity(n, n) + rates * step,
                g: model.g * step,
                delay: 1,
                lag: 3,
                ..model
            };
            let model = if is_correlated { model } else { model.uncorrelated() };
            let rows = (50.0 / step) as usize;
            let y = draw.series(m, rows);
            let (result, (mean, variance)) =
                (run(&model.json(), &y), model.oracle().estimate(&y, rows - 4, rows));
            for i in 0..n {
                assert_near(result.x()[i][rows - 4] / step, mean[i] / step, 1e-7, &n);
                assert_near(result.variance()[i][rows - 4] / variance[i], 1.0, 1e-7, &n);
            }
            assert_near(result.series("w").unwrap()[0][rows - 4], mean[n], 1e-7, &n);
        }
    }
}

#[test]
fn a_hundred_states() {
    let draw = &mut Draw::new(19);
    for m in [2, 32] {
        let model = Wiener { delay: 0, lag: 0, f: draw.dynamics(100, 0.7), ..Wiener::random(draw, 100, m) };
        let y = draw.series(m, 120);
        let (result, (mean, variance)) = (run(&model.json(), &y), model.oracle().estimate(&y, 119, 120));
        for i in 0..100 {
            assert_near(result.x()[i][119], mean[i], 1e-7, &i);
            assert_near(result.variance()[i][119], variance[i], 1e-7, &i);
        }
    }
}
