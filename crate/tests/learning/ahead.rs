//! Forecasts, and the option `signal`.

use crate::channels::example;
use crate::records::*;
use crate::support::*;
use filterlab::{Data, Estimate, Horizon, Options, Series};
use serde_json::{Value, json};

pub fn with_signal() -> Options {
    let mut options = Options::default();
    options.signal = true;
    options
}

fn forecast(description: &Value, y: &Series, steps: usize) -> Estimate {
    filterlab::forecast(&model(description), &Data::new(y.clone()), &with_signal(), &Horizon::steps(steps))
        .unwrap()
}

#[test]
fn a_forecast_is_the_estimate_of_rows_that_are_gaps() {
    let small = simulate(&learners(2)[0], 150, 1).data.y;
    let published = with(&learners(2)[0], json!({ "method": "published" }));
    let smoother = with(&example(0.9), json!({ "lag": 3 }));
    let cases = [
        (&learners(2)[0], small.clone()),
        (&published, small),
        (&smoother, simulate(&smoother, 150, 1).data.y),
    ];
    for (description, mut y) in cases {
        let ahead = forecast(description, &y, 20).forecast.unwrap();
        y.iter_mut().for_each(|channel| channel.resize(170, f64::NAN));
        let bridged = estimate(description, &y);
        for (found, expected, tolerance) in [
            (&ahead.x, bridged.x(), 1e-9),
            (&ahead.variance, bridged.variance(), 1e-5),
            (&ahead.y_variance, bridged.innovation_variance(), 1e-5),
        ] {
            for (found, expected) in found.iter().zip(expected) {
                assert!(
                    found.iter().zip(&expected[150..]).all(|(a, b)| agree(*a, *b, tolerance)),
                    "{description}"
                );
            }
        }
    }
}

#[test]
fn the_band_of_a_forecast_holds() {
    for description in learners(2) {
        for theta in [[1.2, -0.5], [1.0, 0.0]] {
            let (mut states, mut measurements) = (Tally::default(), Tally::default());
            for seed in 0..60 {
                let (x, y) = autoregression(theta, 180, seed);
                let raised = vec![y[..150].iter().map(|y| y + 500.0).collect()];
                let ahead = forecast(&description, &raised, 30).forecast.unwrap();
                for k in 0..30 {
                    states.add(ahead.x[0][k] - 500.0 - x[150 + k], ahead.variance[0][k]);
                    measurements.add(ahead.y[0][k] - 500.0 - y[150 + k], ahead.y_variance[0][k]);
                }
            }
            let coverages = [states.coverage(), measurements.coverage()];
            println!("{theta:?} {coverages:?}");
            assert!(
                coverages.iter().all(|share| (0.88..0.99).contains(share)),
                "{description} {theta:?}: {coverages:?}"
            );
        }
    }
}

#[test]
fn a_forecast_from_nothing_or_far_ahead_is_no_nan() {
    let y = vec![autoregression([1.0, 0.0], 12, 1).1];
    for description in learners(2) {
        assert_eq!(forecast(&description, &vec![vec![3.0]], 1).forecast.unwrap().variance, [[f64::INFINITY]]);
        let far = forecast(&description, &y, 3000).forecast.unwrap();
        assert!(far.x[0].iter().zip(&far.variance[0]).all(|(x, variance)| x.is_finite() && *variance > 0.0));
        let published = forecast(&with(&description, json!({ "method": "published" })), &y, 5);
        assert!(codes(&published).contains(&"rough-forecast"));
    }
}

#[test]
fn the_signal_is_what_the_sensor_would_read_without_noise() {
    let s = autoregression([0.8, 0.0], 3000, 1).0;
    let clean: Vec<f64> = (0..3000_usize).map(|t| 2.0 * s[t.saturating_sub(1)]).collect();
    let mut normal = normals(2);
    let y = vec![clean.iter().map(|clean| clean + 2.0 * normal()).collect()];
    for method in ["default", "published"] {
        let mut errors = Vec::new();
        for lag in [-2, 0, 3] {
            let description = with(&behind(&[1.0], &[0.0, 2.0], 1), json!({ "method": method, "lag": lag }));
            let (result, mut tally) = (forecast(&description, &y, 0), Tally::default());
            let [signal, variance] =
                ["signal", "signalVariance"].map(|name| &result.series(name).unwrap()[0]);
            (1000..3000).for_each(|t| tally.add(signal[t] - clean[t], variance[t]));
            assert!((0.92..0.98).contains(&tally.coverage()), "{description}: {}", tally.coverage());
            assert_eq!(result.x(), estimate(&description, &y).x());
            errors.push(tally.mean_square());
        }
        assert!(errors[0] > errors[1] && errors[1] > errors[2] && errors[1] < 2.6, "{errors:?}");
        let direct =
            forecast(&with(&learners(1)[0], json!({ "method": method })), &vec![y[0][..50].to_vec()], 0);
        assert_eq!(
            [direct.series("signal"), direct.series("signalVariance")],
            [Some(direct.x()), Some(direct.variance())]
        );
    }
}
