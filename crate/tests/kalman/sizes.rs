//! The kernels of every size, and the fixed lag's changes of form, against the textbook recursions.

use crate::oracles::{Gaussian, textbook_filter, textbook_smoother};
use crate::problem::{Problem, assert_close, assert_same, at, model, normal, run, seeded, with};
use crate::streams::streamed;
use filterlab::{Data, Estimate, Matrix, Options, StepMatrices, estimate};
use serde_json::json;

#[track_caller]
fn assert_rows(result: &Estimate, expected: &[Gaussian], what: &str) {
    for (t, (x, p)) in expected.iter().enumerate() {
        let what = format!("{what}, row {t}");
        assert_close(at(result, "x", t).as_slice(), x.as_slice(), 1e-10, &what);
        assert_close(at(result, "variance", t).as_slice(), p.diagonal().as_slice(), 1e-10, &what);
        if result.series("covariance").is_some() {
            assert_close(at(result, "covariance", t).as_slice(), p.as_slice(), 1e-10, &what);
        }
    }
}

/// A well-conditioned model, whose gaps stop for long enough to let the gains freeze.
fn regular(states: usize, sensors: usize) -> Problem {
    let mut problem = Problem::with_sizes((8 * states + sensors) as u64, (states, Some(sensors)), 230, 0.0);
    let identity = |size| Matrix::identity(size, size);
    (problem.g, problem.q, problem.r) =
        (identity(states), 0.3 * identity(states), &problem.r + identity(sensors));
    problem.f.iter_mut().for_each(|f| *f *= 0.8);
    if problem.input_sensor.take().is_some() {
        problem.data.u = std::mem::take(&mut problem.data.v);
    }
    for (j, channel) in problem.data.y.iter_mut().enumerate() {
        (0..230)
            .filter(|t| !(40..200).contains(t) && (t % 11 == 0 || (t + j) % 7 == 0))
            .for_each(|t| channel[t] = f64::NAN);
    }
    problem
}

#[test]
fn every_size_matches_the_textbook_whatever_the_outputs() {
    for (states, sensors) in (1..=17).flat_map(|states| (1..=7).map(move |sensors| (states, sensors))) {
        let problem = regular(states, sensors);
        let (filtered, last) = (textbook_filter(&problem), problem.data.rows() - 1);
        let lagged =
            (0..=last).map(|t| textbook_smoother(&problem, &filtered, t, last.min(t + 3)).swap_remove(0));
        let smoothed =
            [(json!(3), lagged.collect()), (json!("all"), textbook_smoother(&problem, &filtered, 0, last))];
        for (lag, expected) in smoothed.into_iter().chain([(json!(0), filtered)]) {
            let what = format!("{states} × {sensors}, lag {lag}");
            let bare =
                estimate(&model(&problem.json(lag.clone())), &problem.data, &Options::default()).unwrap();
            let full = problem.estimate(lag.clone());
            assert_rows(&bare, &expected, &what);
            assert_rows(&full, &expected, &what);
            assert_same(&full, &bare, 0.0);
        }
    }
}

/// Each disturbance is too ill conditioned for the plain form, which must hand over in the middle of its window.
#[test]
fn a_fixed_lag_stays_right_as_it_leaves_the_plain_form_and_returns() {
    const ROWS: usize = 160;
    let rng = &mut seeded(5);
    let mut y: Vec<Vec<f64>> = (0..2).map(|_| (0..ROWS).map(|_| normal(rng)).collect()).collect();
    y.iter_mut().for_each(|channel| channel[100..125].fill(f64::NAN));
    y[1].iter_mut().step_by(5).for_each(|value| *value = f64::NAN);
    // A sensor that is nearly exact for one row, also near the end, and one that is exact.
    let sd =
        |rows: &[usize], sd: f64| (0..ROWS).map(|t| if rows.contains(&t) { sd } else { f64::NAN }).collect();
    let description = json!({
        "kind": "kalman", "F": [[1.3, 0.5, 0], [0, 0.9, 0.3], [0, 0, 0.5]], "H": [[1, 0, 0], [0.5, 0, 1]],
        "Q": [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "R": [[1, 0.3], [0.3, 2]],
    });
    for (precise, exact) in [(&[30, 33, 70][..], &[][..]), (&[ROWS - 1], &[]), (&[], &[51])] {
        let data = Data::new(y.clone()).with_sd(vec![sd(precise, 1e-7), sd(exact, 0.0)]);
        for lag in [1, 4, 12] {
            let lagging = with(&description, json!({ "lag": lag }));
            let found = run(&lagging, &data);
            assert_same(&streamed(&lagging, &data, |_| StepMatrices::default()), &found, 0.0);
            for t in 2..ROWS {
                // The whole-record smoother of the rows so far is another algorithm for the same numbers.
                let first_rows = |series: &[Vec<f64>]| {
                    series.iter().map(|it| it[..ROWS.min(t + lag + 1)].to_vec()).collect()
                };
                let so_far = Data::new(first_rows(&data.y)).with_sd(first_rows(&data.sd));
                let expected = run(&with(&description, json!({ "lag": "all" })), &so_far);
                for name in ["x", "covariance", "signal", "signalVariance"] {
                    let what = format!("{name}, lag {lag}, row {t}");
                    assert_close(
                        at(&found, name, t).as_slice(),
                        at(&expected, name, t).as_slice(),
                        1e-8,
                        &what,
                    );
                }
            }
        }
    }
}
