//! Kernels that are too long for a design.

use super::every_row::{agrees_throughout, everything};
use super::models::{Deconvolution, Draw, scalars, with};
use super::oracle::{assert_near, read, run};
use filterlab::{Matrix, SimulationOptions, Vector, design, simulate};
use serde_json::{Value, json};

pub fn blurred(pole: f64, kernel: &[f64], lag: Value) -> Value {
    let (a, one) = (scalars(&[1.0, -pole]), scalars(&[1.0]));
    let model = Deconvolution { a, c: one.clone(), p: one.clone(), b: scalars(kernel), r: one, lag: 0 };
    with(&model.json(), json!({ "lag": lag, "channel": { "Q": [[0.01]] } }))
}

pub fn ringing(taps: usize) -> Vec<f64> {
    (0..taps).map(|i| i as f64).map(|i| 0.2 * (-3.0 * i / taps as f64).exp() * (0.2 * i).cos()).collect()
}

#[test]
fn every_row_is_that_of_conditioning_the_whole_record() {
    let mut echo = vec![0.0; 90];
    (echo[0], echo[89]) = (1.0, 0.7);
    let kernels = [(0.9, ringing(700)), (0.0, echo), (0.9995, vec![1.0 / 70.0; 70])];
    for (pole, kernel) in kernels {
        let (rows, taps) = (330, kernel.len());
        let mut y = simulate(&read(&blurred(pole, &kernel, json!(0))), &SimulationOptions::new(rows, 1))
            .unwrap()
            .data
            .y;
        [0, 7, 8, 9, 150, 328].into_iter().for_each(|t| y[0][t] = f64::NAN);
        // The covariances of s with itself, of s(t) with y(t + k), and of y with itself.
        let own = |k: isize| f64::powi(pole, k.abs() as i32) / (1.0 - pole * pole);
        let span = (rows + taps) as isize;
        let table: Vec<f64> =
            (-span..span).map(|k| kernel.iter().zip(0..).map(|(tap, i)| tap * own(k - i)).sum()).collect();
        let cross = |k: isize| table[(k + span) as usize];
        let seen: Vec<f64> = (0..rows as isize)
            .map(|k| kernel.iter().zip(0..).map(|(tap, i)| tap * cross(k + i)).sum())
            .collect();
        let measured: Vec<_> = (0..rows).filter(|&t| !y[0][t].is_nan()).collect();
        let count = measured.len();
        let covariance = Matrix::from_fn(count, count, |i, j| {
            seen[measured[i].abs_diff(measured[j])] + 0.01 * f64::from(i == j)
        });
        let root = covariance.cholesky().unwrap().unpack();
        let white = root.solve_lower_triangular(&Vector::from_fn(count, |i, _| y[0][measured[i]])).unwrap();
        let with_signal = Matrix::from_fn(count, rows, |i, t| cross(measured[i] as isize - t as isize));
        let weights = root.solve_lower_triangular(&with_signal).unwrap();
        let likelihood = -0.5 * (white.norm_squared() + count as f64 * std::f64::consts::TAU.ln())
            - root.diagonal().iter().map(|entry| entry.ln()).sum::<f64>();

        for lag in [json!(-3), json!(0), json!(40), json!("all")] {
            let result = run(&blurred(pole, &kernel, lag.clone()), &y);
            assert!(result.warnings.is_empty(), "{:?}", result.warnings);
            assert_near(result.log_likelihood().unwrap(), likelihood, 1e-8, &lag);
            for t in 0..rows {
                let known =
                    measured.partition_point(|&row| row as i64 <= t as i64 + lag.as_i64().unwrap_or(999));
                let (weights, context) =
                    (weights.view((0, t), (known, 1)), format!("row {t}, lag {lag}, pole {pole}"));
                assert_near(result.x()[0][t], weights.dot(&white.rows(0, known)), 1e-7, &context);
                assert_near(result.variance()[0][t], own(0) - weights.norm_squared(), 1e-7, &context);
            }
        }
    }
}

#[test]
fn a_trend_with_an_offset_through_a_channel_with_poles_and_coloured_noise() {
    let draw = &mut Draw::new(2);
    let model = Deconvolution {
        a: scalars(&[1.0, -1.5, 0.5]),
        c: scalars(&[0.0, 1.0, 0.4]),
        p: scalars(&[1.0, -0.3]),
        b: scalars(&ringing(67)),
        r: scalars(&[1.0, 0.5]),
        lag: 0,
    };
    let mut y = draw.series(1, 60);
    y[0].iter_mut().enumerate().for_each(|(t, y)| *y = if t % 7 == 0 { f64::NAN } else { *y + 5e4 });
    for lag in [json!(-2), json!(3), json!("all")] {
        agrees_throughout(&with(&model.json(), json!({ "lag": lag })), &model.oracle(), &["x"], &y);
    }
}

#[test]
fn zeros_after_a_short_kernel_change_nothing() {
    let mut y = Draw::new(3).series(1, 900);
    y[0][700..705].fill(f64::NAN);
    for (pole, lag) in [(0.8, json!(-5)), (1.0, json!(0)), (0.8, json!(9)), (1.0, json!("all"))] {
        let mut kernel = ringing(20);
        let designed = everything(&blurred(pole, &kernel, lag.clone()), &y);
        kernel.resize(80, 0.0);
        let long = everything(&blurred(pole, &kernel, lag.clone()), &y);
        assert_near(long.lists[0].1[0], designed.lists[0].1[0], 1e-7, &lag);
        for name in ["x", "variance", "signal", "signalVariance"] {
            let [found, expected] = [&long, &designed].map(|result| &result.series(name).unwrap()[0]);
            (0..900).for_each(|t| {
                assert_near(found[t], expected[t], 1e-7, &format!("{name} in row {t}, lag {lag}"))
            });
        }
    }
}

#[test]
fn what_a_long_kernel_cannot_do_is_said() {
    let json = blurred(0.9, &ringing(100), json!(0));
    assert_eq!(design(&read(&json)).unwrap_err().path, "channel.B");
    let refused = |changes| filterlab::Model::from_json(&with(&json, changes).to_string()).unwrap_err().path;
    assert_eq!(refused(json!({ "method": "published" })), "channel.B");
    assert_eq!(refused(json!({ "channel": { "P": [[[1]], [[-1]]] } })), "channel.P");

    // A thrice integrated signal strays by 1e7 times the noise over the kernel.
    let steep = with(
        &blurred(0.0, &[1.0; 600], json!(0)),
        json!({ "signal": { "A": [[[1]], [[-3]], [[3]], [[-1]]] } }),
    );
    assert!(run(&steep, &[vec![0.0; 50]]).warnings.iter().any(|warning| warning.code == "rounding"));
}
