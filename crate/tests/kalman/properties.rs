//! What must hold for every model.

use crate::problem::{Problem, all_outputs, assert_close, at, model};
use filterlab::{Matrix, Options, Stream, Vector, estimate};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

const ROWS: usize = 90;

fn problems() -> impl Strategy<Value = (u64, f64)> {
    (any::<u64>(), prop_oneof![Just(0.0), Just(0.2)])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_stream_gives_the_batch_result_bit_for_bit((seed, gaps) in problems(), lag in -4..8_i32) {
        let problem = Problem::random(seed, ROWS, gaps);
        let (batch, data) = (problem.estimate(json!(lag)), &problem.data);
        let mut stream = Stream::new(&model(&problem.json(json!(lag))), &all_outputs()).unwrap();
        let mut rows = Vec::new();
        for t in 0..ROWS {
            let y: Vec<_> = data.y.iter().map(|channel| channel[t]).collect();
            let input: Vec<_> = data.u.iter().chain(&data.v).map(|channel| channel[t]).collect();
            rows.extend(stream.step(&y, &input).unwrap());
            prop_assert_eq!(rows.len(), (t + 1).saturating_sub(lag.max(0) as usize));
        }
        let (rest, summary) = stream.finish();
        rows.extend(rest);
        prop_assert_eq!(rows.len(), ROWS);
        prop_assert_eq!(summary.log_likelihood(), batch.log_likelihood());
        for row in &rows {
            for trace in &batch.traces {
                let expected: Vec<_> = trace.series.iter().map(|channel| channel[row.row]).collect();
                assert_close(&row.get(trace.name).unwrap(), &expected, 0.0, trace.name);
            }
        }
    }

    #[test]
    fn covariances_are_covariances_and_shrink_with_the_lag((seed, gaps) in problems()) {
        let problem = Problem::random(seed, ROWS, gaps);
        let results = [json!(-2), json!(0), json!(1), json!(5), json!("all")].map(|lag| problem.estimate(lag));
        for t in 0..ROWS {
            let covariances = results.each_ref().map(|result| at(result, "covariance", t));
            let slack = 1e-11 * covariances[0].amax();
            for (result, p) in results.iter().zip(&covariances) {
                prop_assert_eq!(p, &p.transpose());
                prop_assert!(p.symmetric_eigenvalues().min() >= -slack);
                prop_assert!(at(result, "variance", t).min() >= 0.0);
            }
            for pair in covariances.windows(2) {
                prop_assert!((&pair[0] - &pair[1]).symmetric_eigenvalues().min() >= -slack);
            }
        }
    }

    #[test]
    fn units_change_nothing((seed, gaps) in problems(), powers in prop::collection::vec(-8.0..8.0_f64, 10)) {
        let problem = Problem::random(seed, ROWS, gaps);
        let scale = |from: usize, size| Vector::from_fn(size, |i, _| 10_f64.powf(powers[from + i]));
        let (states, sensors) = (scale(0, problem.x0.len()), scale(7, problem.r.nrows()));
        let [d, inverse, e] = [&states, &states.map(f64::recip), &sensors].map(Matrix::from_diagonal);
        let mut scaled = Problem {
            f: problem.f.iter().map(|f| &d * f * &inverse).collect(),
            h: problem.h.iter().map(|h| &e * h * &inverse).collect(),
            b: &d * &problem.b,
            g: &d * &problem.g,
            r: &e * &problem.r * &e,
            x0: &d * &problem.x0,
            p0: &d * &problem.p0 * &d,
            ..problem.clone()
        };
        for (channel, factor) in scaled.data.y.iter_mut().zip(&sensors) {
            channel.iter_mut().for_each(|value| *value *= factor);
        }
        for lag in [json!(-2), json!(0), json!(3), json!("all")] {
            let (plain, scaled) = (problem.estimate(lag.clone()), scaled.estimate(lag));
            for t in 0..ROWS {
                assert_close((&inverse * at(&scaled, "x", t)).as_slice(), at(&plain, "x", t).as_slice(), 1e-8, "x");
                let variance = &inverse * &inverse * at(&scaled, "variance", t);
                assert_close(variance.as_slice(), at(&plain, "variance", t).as_slice(), 1e-8, "variance");
            }
        }
    }
}

/// Optional outputs take a small model out of the registers, and through the general step.
#[test]
fn optional_outputs_change_no_bit_of_the_rest() {
    let is_small = |problem: &Problem| {
        let inputs = problem.input_sensor.as_ref().map_or(0, |(m, _)| m.nrows());
        matches!((problem.x0.len() + inputs, problem.r.nrows()), (1 | 2, 1) | (3 | 4, 2))
    };
    let seeds = (0..).filter(|&seed| is_small(&Problem::random(seed, 2, 0.0)));
    for (seed, gaps) in seeds.zip([0.005, 0.2].into_iter().cycle()).take(24) {
        let problem = Problem::random(seed, 1200, gaps);
        for lag in [json!(0), json!("all")] {
            let bare =
                estimate(&model(&problem.json(lag.clone())), &problem.data, &Options::default()).unwrap();
            let full = problem.estimate(lag);
            assert_eq!(bare.log_likelihood(), full.log_likelihood());
            for trace in &bare.traces {
                assert_close(
                    &trace.series.concat(),
                    &full.series(trace.name).unwrap().concat(),
                    0.0,
                    trace.name,
                );
            }
        }
    }
}

#[test]
fn an_exact_input_sensor_gives_the_kalman_filter_on_the_same_record() {
    let problems = (0..).map(|seed| Problem::random(seed, ROWS, 0.1));
    for mut kalman in problems.filter(|problem| !problem.data.u.is_empty()).take(8) {
        let inputs = kalman.b.ncols();
        kalman.data.v = kalman.data.u.iter().map(|u| u.iter().map(|u| 2.0 * u).collect()).collect();
        let input_sensor = Some((2.0 * Matrix::identity(inputs, inputs), Matrix::zeros(inputs, inputs)));
        let conditional = Problem { input_sensor, ..kalman.clone() }.estimate(json!(0));
        assert_close(&conditional.x().concat(), &kalman.estimate(json!(0)).x().concat(), 1e-9, "x");
    }
}
