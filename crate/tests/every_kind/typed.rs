//! The typed builders and results, and serde, against the descriptions in JSON.

use crate::examples::{all_outputs, descriptions, model, record};
use filterlab::nalgebra::{Matrix1x2, Matrix2, Vector2};
use filterlab::typed::*;
use filterlab::{Data, Estimate, Lag, Model, estimate};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// JSON gives back what went in, gaps and infinite variances included.
fn through_json<T: Serialize + DeserializeOwned>(value: &T) -> T {
    let text = serde_json::to_string(value).unwrap();
    let back: T = serde_json::from_str(&text).unwrap();
    assert_eq!(serde_json::to_value(&back).unwrap(), serde_json::to_value(value).unwrap());
    back
}

/// Builds a typed model, and gives it with its typed result on its own record.
macro_rules! built {
    ($builder:expr) => {{
        let typed = through_json(&$builder.build().unwrap());
        let result = typed.estimate_with(&record(&typed, 40), &all_outputs()).unwrap();
        (Model::from(typed), serde_json::to_value(through_json(&result)).unwrap())
    }};
}

/// In the order of the examples.
fn built_examples() -> Vec<(Model, Value)> {
    let late = || Channel::blur(&[0.0, 1.0]);
    let level = |q: f64| Kalman::builder(1.0, 1.0, q, 4.0).build().unwrap();
    vec![
        built!(
            Kalman::builder(Matrix2::new(1.0, 1.0, 0.0, 1.0), Matrix1x2::new(1.0, 0.0), 0.1, 4.0)
                .noise_gain(Vector2::new(0.5, 1.0))
        ),
        built!(Kalman::builder(0.9, 1.0, 1.0, 4.0).input(1.0).start([0.0], 9.0).lag(Lag::Rows(-2))),
        built!(Kalman::builder(1.0, 1.0, 9.0, 4.0).gate(4.0).wrap(&[Some(360.0)]).lag(Lag::Rows(3))),
        built!(Conditional::builder(0.9, 1.0, 1.0, 4.0).input(1.0).input_sensor(2.0, 1.0).lag(Lag::Rows(1))),
        built!(
            Continuous::builder([[0.0, 1.0], [0.0, -0.2]], [[1.0, 0.0]], 0.5, 4.0).noise_gain([[0.0], [1.0]])
        ),
        built!(
            Structural::builder(
                Parts::with_noise(1.0).level(0.3).damped_trend(0.1, 0.9).season(7.0, 2, 0.05)
            )
            .lag(Lag::Rows(2))
        ),
        built!(Structural::builder(Parts::with_noise(4.0).velocity(0.5)).track(47.0, 14.0).continuous()),
        built!(Wiener::builder(0.9, 1.0, 1.0, 2.0).q1(0.3).delay(1).lag(Lag::Rows(2))),
        built!(Wiener::builder(0.9, 1.0, 1.0, 2.0).published()),
        built!(
            Deconvolution::builder(Signal::new(&[1.0, -0.8], &[1.0], 1.0), Channel::blur(&[0.4, 0.6]), 0.5)
                .lag(Lag::Rows(2))
        ),
        built!(SelfTuning::builder(1, late()).lag(Lag::Rows(1))),
        built!(SelfTuning::builder(1, late()).published(true)),
        built!(Adaptive::builder(2)),
        built!(Adaptive::builder(2).published(true)),
        built!(
            Nonlinear::builder(&["x"], &["x + 0.1*sin(x)"])
                .next(&["kept + sin(push)"])
                .inputs(&["push"])
                .parameter("a", 0.9)
                .definition("kept", "a*x")
                .noises(1.0, 4.0)
                .start([0.0], 9.0)
                .gate(4.0)
                .lag(Lag::Rows(2))
        ),
        built!(
            Nonlinear::builder(&["angle", "rate"], &["angle"])
                .rates(&["rate", "-sin(angle) - 0.5*rate"])
                .noises([[0.0, 0.0], [0.0, 0.05]], 0.1)
                .start([1.0, 0.0], Matrix2::identity() * 0.1)
                .method(Method::Extended { iterations: 3 })
                .lag(Lag::Rows(-2))
        ),
        built!(
            Nonlinear::builder(&["x"], &["x"])
                .next(&["0.9*x"])
                .noises(1.0, 4.0)
                .start([0.0], 9.0)
                .method(Method::Particle { particles: 1000, seed: 7 })
                .lag(Lag::Rows(2))
        ),
        built!(Switching::builder(&[&level(0.1), &level(9.0)], [[0.9, 0.1], [0.2, 0.8]], [0.5, 0.5])),
    ]
}

#[test]
fn a_typed_result_holds_all_that_the_description_gives() {
    let built = built_examples();
    assert_eq!(built.len(), descriptions().len());
    for ((typed_model, typed), description) in built.into_iter().zip(descriptions()) {
        let data = record(&model(&description), 40);
        let found =
            estimate(&through_json(&model(&description)), &through_json(&data), &all_outputs()).unwrap();
        let plain = serde_json::to_value(through_json::<Estimate>(&found)).unwrap();
        assert_eq!(
            serde_json::to_value(estimate(&typed_model, &data, &all_outputs()).unwrap()).unwrap(),
            plain,
            "{description}"
        );
        for trace in plain["traces"].as_array().unwrap() {
            let (field, series) = (&typed[trace["name"].as_str().unwrap()], &trace["series"]);
            match trace["columns"].as_u64() {
                None => assert_eq!(field, series, "{} of {description}", trace["name"]),
                Some(columns) => assert_eq!(
                    field[39][0][columns as usize - 1],
                    series[columns as usize - 1][39],
                    "{} of {description}",
                    trace["name"]
                ),
            }
        }
        for pair in ["numbers", "lists"].iter().flat_map(|part| plain[part].as_array().unwrap()) {
            assert_eq!(typed[pair[0].as_str().unwrap()], pair[1], "{} of {description}", pair[0]);
        }
        assert_eq!(typed["warnings"], plain["warnings"]);
    }
}

#[test]
fn a_builder_and_serde_refuse_what_a_description_would() {
    assert_eq!(Kalman::builder(1.0, 1.0, -1.0, 1.0).build().unwrap_err().path, "Q");
    assert_eq!(Kalman::builder(1.0, [[1.0, 0.0]], 1.0, 1.0).build().unwrap_err().path, "H");
    assert_eq!(Conditional::builder(1.0, 1.0, 1.0, 1.0).input(1.0).build().unwrap_err().path, "M");
    let other_kind = serde_json::from_value::<Kalman>(json!({ "kind": "adaptive", "order": 1 }));
    assert!(other_kind.unwrap_err().to_string().contains("kalman"));
    assert!(
        serde_json::from_value::<Data>(json!({ "y": [[1, null]], "lag": 2 }))
            .unwrap_err()
            .to_string()
            .contains("lag")
    );
}

#[test]
fn a_builder_takes_a_matrix_a_row_and_a_unit_of_time() {
    let level = Kalman::builder(1.0, 1.0, 0.0, PerRow(vec![1.0, 3.0])).diffuse_start().build().unwrap();
    assert!((level.estimate(&Data::new(vec![vec![0.0, 8.0]])).unwrap().x[0][1] - 2.0).abs() < 1e-14);
    let hourly = Continuous::builder(0.0, 1.0, 1.0, 1.0).time_unit(TimeUnit::Hour).build().unwrap();
    assert_eq!(hourly.seconds_per_time_unit(), 3600.0);
}

#[test]
fn a_wiener_builder_takes_a_gate_and_an_angle() {
    let compass = Wiener::builder(1.0, 1.0, 1.0, 1.0).gate(4.0).wrap(&[Some(360.0)]).build().unwrap();
    let result = compass.estimate(&Data::new(vec![vec![359.0, 2.0, 90.0]])).unwrap();
    // After the first reading the variance is 1, so the second has the gain 2/3.
    assert!((result.x[0][2] - 361.0).abs() < 1e-9);
    assert_eq!(result.rejected.unwrap()[0], [0.0, 0.0, 1.0]);
}
