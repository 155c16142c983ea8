//! Simulation, streams, gaps and the start of a record.

use super::kernel::{blurred, ringing};
use super::models::{Draw, Wiener, reference, with};
use super::oracle::{assert_near, read, run};
use filterlab::{Horizon, Options, SimulationOptions, Stream, simulate};
use serde_json::{Value, json};

fn examples() -> Vec<Value> {
    let names = [
        "wiener-published-example",
        "wiener-delay-smoother",
        "wiener-predictor",
        "deconvolution-non-minimum-phase",
    ];
    names.map(reference).into()
}

fn published(json: &Value) -> Value {
    with(json, json!({ "method": "published" }))
}

fn codes(result: &filterlab::Estimate) -> Vec<&'static str> {
    result.warnings.iter().map(|warning| warning.code).collect()
}

fn mean_product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / b.len() as f64
}

#[test]
fn the_stated_variance_is_the_error_made() {
    let draw = &mut Draw::new(1);
    let mut singular =
        Wiener { f: draw.dynamics(3, 0.8), g: draw.matrix(3, 2), ..Wiener::random(draw, 3, 2) };
    (singular.now, singular.leak) = (draw.matrix(2, 1), draw.matrix(2, 1));
    singular.echo = -&singular.now;
    for json in examples().into_iter().chain([singular.json()]) {
        let world = simulate(&read(&json), &SimulationOptions::new(100_000, 1)).unwrap();
        let result = run(&json, &world.data.y);
        assert!(world.warnings.is_empty() && result.warnings.is_empty());
        for (i, truth) in world.truth.iter().enumerate() {
            let errors: Vec<_> = truth.iter().zip(&result.x()[i]).map(|(a, b)| a - b).collect();
            assert_near(mean_product(&errors, &errors) / result.variance()[i][100], 1.0, 0.02, &json);
        }
    }
}

#[test]
fn simulated_noises_have_the_moments() {
    let json = reference("wiener-published-example");
    let world = simulate(&read(&json), &SimulationOptions::new(200_000, 2)).unwrap();
    let (w, v) = (&world.traces[0].series[0], &world.traces[1].series[0]);
    let moments = [
        (w, w, 0, 1.088),
        (w, w, 1, 0.48),
        (w, v, 0, 0.24),
        (w, v, 1, 0.4),
        (v, v, 0, 1.4),
        (v, w, 1, 0.0),
        (v, v, 1, 0.0),
    ];
    for (a, b, lag, expected) in moments {
        assert_near(mean_product(a, &b[lag..]), expected, 0.01, &expected);
    }
}

#[test]
fn a_stream_gives_the_rows_of_the_batch_though_it_is_saved_and_resumed() {
    let draw = &mut Draw::new(3);
    let mut models: Vec<_> = examples().into_iter().flat_map(|json| [published(&json), json]).collect();
    let gated = with(&reference("record-wiener-offset"), json!({ "gate": 3, "wrap": [360] }));
    models.extend([gated, blurred(1.0, &ringing(85), json!(-2))]);
    for json in models.into_iter().flat_map(|json| [with(&json, json!({ "lag": 50 })), json]) {
        for rows in [1, 30, 700] {
            let model = read(&json);
            let mut y = draw.series(model.shape().y, rows);
            (y[0][0], y[0][rows / 2]) = (100.0, f64::NAN);
            let mut stream = Stream::new(&model, &Options::default()).unwrap();
            let sample = |t: usize| y.iter().map(|channel| channel[t]).collect::<Vec<_>>();
            let mut streamed = Vec::new();
            for t in 0..rows {
                if [0, 1, 20, 351, 600].contains(&t) {
                    stream.forecast(&Horizon::steps(2)).unwrap();
                    stream = Stream::resume(&stream.save()).unwrap();
                }
                streamed.extend(stream.step(&sample(t), &[]).unwrap());
            }
            streamed.extend(stream.finish().0);
            assert_eq!(streamed.len(), rows);
            for trace in run(&json, &y).traces {
                for (i, channel) in trace.series.iter().enumerate() {
                    let found = streamed.iter().map(|row| row.get(trace.name).unwrap()[i].to_bits());
                    assert!(found.eq(channel.iter().map(|value| value.to_bits())), "{}", trace.name);
                }
            }
        }
    }
}

#[test]
fn the_published_filter_bridges_a_gap_and_forgets_it() {
    for json in examples().iter().map(published) {
        let whole = simulate(&read(&json), &SimulationOptions::new(400, 4)).unwrap().data.y;
        let mut y = whole.clone();
        y[0][50..60].fill(f64::NAN);
        y.iter_mut().for_each(|channel| channel[70] = f64::NAN);
        let (clean, bridged) = (run(&json, &whole), run(&json, &y));
        assert_eq!((codes(&clean), codes(&bridged)), (vec!["transient"], vec!["transient", "gap"]));
        assert_eq!(bridged.warnings[1].step, Some(50));
        assert!(bridged.log_likelihood().is_none());
        assert!(bridged.x().iter().flatten().all(|value| value.is_finite()));
        assert!(bridged.innovation()[0][55].is_nan());
        assert_near(bridged.x()[0][390], clean.x()[0][390], 1e-9, &json);
        assert!(
            run(&json, &vec![vec![f64::NAN; 9]; y.len()]).x().iter().flatten().all(|&value| value == 0.0)
        );
    }
}

#[test]
fn the_published_filter_warns_of_gaps_that_make_it_unstable() {
    let json = published(&reference("record-wiener-sparse-rows"));
    for (period, is_unstable) in [(2, false), (10, true)] {
        let y = (0..400).map(|t| if t % period == 0 { f64::from(t % 3) } else { f64::NAN }).collect();
        let result = run(&json, &[y]);
        assert_eq!(result.x()[0][390].abs() > 1e6, is_unstable);
        assert_eq!(codes(&result).contains(&"unstable"), is_unstable);
    }
    let mut y = vec![0.0; 9000];
    [100..8000, 8002..8004, 8500..8600].into_iter().for_each(|gap| y[gap].fill(f64::NAN));
    assert!(!codes(&run(&json, &[y])).contains(&"unstable"));
}

#[test]
fn the_default_meets_the_published_filter() {
    for json in examples() {
        let mut y = simulate(&read(&json), &SimulationOptions::new(600, 4)).unwrap().data.y;
        y[0][300] = f64::NAN;
        let (best, steady) = (run(&json, &y), run(&published(&json), &y));
        for row in [280, 599] {
            assert_eq!(best.variance()[0][row], steady.variance()[0][row]);
            assert_near(best.x()[0][row], steady.x()[0][row], 1e-12, &json);
        }
    }
}

#[test]
fn the_row_of_a_first_gap_is_still_optimal() {
    let draw = &mut Draw::new(5);
    let model = Wiener { lag: 0, f: draw.dynamics(3, 0.7), ..Wiener::random(draw, 3, 3) }.uncorrelated();
    let mut y = draw.series(3, 200);
    // The filter is linear in the missing value, so the optimum is the estimate at its expectation.
    let full = filterlab::design(&read(&model.json())).unwrap().innovation_covariance;
    let json = published(&model.json());
    let innovation = run(&json, &y).innovation().iter().map(|channel| channel[199]).collect::<Vec<_>>();
    let weights = full.view((0, 1), (1, 2)) * full.view((1, 1), (2, 2)).try_inverse().unwrap();
    y[0][199] += weights[0] * innovation[1] + weights[1] * innovation[2] - innovation[0];
    let filled = run(&json, &y);
    y[0][199] = f64::NAN;
    assert_near(run(&json, &y).x()[0][199], filled.x()[0][199], 1e-12, &"the last row");
}

#[test]
fn an_overflow_in_a_gap_does_not_outlast_it() {
    let json = json!({ "kind": "wiener", "F": [[3]], "H": [[1]], "Q": [[1]], "R": [[1]] });
    let mut y = vec![1.0; 1000];
    y[10..900].fill(f64::NAN);
    for json in [published(&json), json] {
        let result = run(&json, &[y.clone()]);
        assert!(codes(&result).contains(&"overflow"));
        assert!(result.x()[0][900..].iter().all(|value| value.is_finite()));
    }
}

#[test]
fn a_record_far_from_zero_has_no_transient() {
    let tracker = json!({ "kind": "wiener", "F": [[1, 1], [0, 1]], "G": [[0.5], [1]], "H": [[1, 0]], "Q": [[0.01]], "R": [[9]] });
    let late = with(&tracker, json!({ "lag": 4, "delay": 2 }));
    for json in [published(&tracker), published(&late), tracker.clone(), late] {
        let result = run(&json, &[vec![5e6; 50]]);
        assert!(result.x()[0].iter().all(|position| (position - 5e6).abs() < 3.0), "{:?}", result.x());
    }
    // A predictor must not see the sample of its own row.
    assert_eq!(run(&with(&tracker, json!({ "lag": -1 })), &[vec![5e6; 2]]).x()[0][0], 0.0);
}

#[test]
fn noise_that_drowns_in_rounding_is_reported() {
    let json = reference("deconvolution-published-example");
    let world = simulate(&read(&json), &SimulationOptions::new(2000, 6)).unwrap();
    for warnings in [&world.warnings, &run(&json, &world.data.y).warnings] {
        assert_eq!(warnings[0].code, "rounding");
        assert!((1200..1600).contains(&warnings[0].step.unwrap()));
    }
}
