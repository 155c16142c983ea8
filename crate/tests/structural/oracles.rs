//! Structural models against statsmodels, and against matrices and distances worked by hand.

use crate::support::{assert_close, normals, read, with_signal};
use filterlab::fit::fit;
use filterlab::{Data, Horizon, Model, Options, forecast};
use serde_json::{Value, json};

fn frozen() -> Value {
    serde_json::from_str(include_str!("../../../tests/fixtures/structural/statsmodels.json")).unwrap()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|value| value.as_f64().unwrap_or(f64::NAN)).collect()
}

#[test]
fn parts_forecasts_and_likelihoods_are_those_of_statsmodels() {
    let frozen = frozen();
    let (y, u) = (numbers(&frozen["y"]), numbers(&frozen["u"]));
    for case in frozen["cases"].as_array().unwrap() {
        let (about, model) = (&case["model"], read(&case["model"]));
        let inputs = |values: &[f64]| vec![values.to_vec(); model.shape().u];
        let first = |rows: usize| Data::new(vec![y[..rows].to_vec()]).with_u(inputs(&u[..rows]));
        let horizon = Horizon::steps(3).with_inputs(inputs(&u[y.len()..]));
        let result = forecast(&model, &first(y.len()), &Options::default(), &horizon).unwrap();
        for trace in ["parts", "partsVariance"] {
            let expected: Vec<f64> = case[trace].as_array().unwrap().iter().flat_map(numbers).collect();
            assert_close(&result.series(trace).unwrap().concat(), &expected, 1e-6, about);
        }
        let later =
            result.log_likelihood().unwrap() - with_signal(&model, &first(12)).log_likelihood().unwrap();
        assert_close(&[later], &[case["laterLogLikelihood"].as_f64().unwrap()], 1e-7, about);

        let (mut mean, mut variance) = (numbers(&case["forecast"]), numbers(&case["forecastVariance"]));
        if about["log"] == true {
            // The log-normal's own variance, and the square of the distance from its median to its mean.
            for (m, v) in mean.iter_mut().zip(&mut variance) {
                let (median, average) = (m.exp(), (*m + *v / 2.0).exp());
                (*m, *v) = (median, average.powi(2) * v.exp_m1() + (average - median).powi(2));
            }
        }
        let ahead = result.forecast.unwrap();
        assert_close(&ahead.y[0], &mean, 1e-7, about);
        assert_close(&ahead.y_variance[0], &variance, 1e-7, about);
    }
}

#[test]
fn named_parameters_and_their_errors_are_those_of_statsmodels() {
    let frozen = frozen();
    let case = &frozen["fitted"];
    let names: Vec<&str> = case["names"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
    let found = fit(&read(&case["model"]), &Data::new(vec![numbers(&frozen["y"])]), &names).unwrap();
    let (values, errors): (Vec<_>, Vec<_>) =
        found.parameters.iter().map(|it| (it.value, it.standard_error)).unzip();
    assert_close(&values, &numbers(&case["values"]), 1e-4, "the values");
    assert_close(&errors, &numbers(&case["standardErrors"]), 1e-3, "their errors");
}

#[test]
fn a_fit_on_a_log_scale_leaves_out_the_listed_outliers() {
    let model = json!({ "kind": "structural", "level": {}, "noise": { "sd": 1 }, "log": true, "outliers": [{ "row": 2, "value": 1000 }] });
    let y = vec![1f64.exp(), 3f64.exp(), 1000.0, 5f64.exp()];
    // The logarithms 1, 3 and 5 have the sample deviation 2.
    let found = fit(&read(&model), &Data::new(vec![y]), &["noise.sd"]).unwrap();
    assert_close(&[found.parameters[0].value], &[2.0], 1e-4, "noise.sd");
}

#[test]
fn parts_are_the_matrices_that_a_textbook_gives_them() {
    let time: Vec<f64> = (0..40).map(|t| f64::from(t) + 0.4 * f64::from(t).sin()).collect();
    let turn = std::f64::consts::TAU / 9.0;
    let pairs = [
        (
            json!({ "acceleration": { "sd": 0.5 } }),
            json!({ "kind": "kalman", "F": [[1, 1, 0.5], [0, 1, 1], [0, 0, 1]], "G": [[0], [0], [1]], "H": [[1, 0, 0]], "Q": [[0.25]] }),
        ),
        (
            json!({ "trend": { "sd": 0.5, "halfLife": 1 } }),
            json!({ "kind": "kalman", "F": [[1, 1], [0, 0.5]], "G": [[0], [1]], "H": [[1, 0]], "Q": [[0.25]] }),
        ),
        // The states are z(t) and e(t), which is not the form that the part takes.
        (
            json!({ "arma": { "ar": [0.6], "ma": [0.4], "sd": 3 } }),
            json!({ "kind": "kalman", "F": [[0.6, 0.4], [0, 0]], "G": [[1], [1]], "H": [[1, 0]], "Q": [[9]] }),
        ),
        (
            json!({ "velocity": { "sd": 0.5 }, "seasons": [{ "period": 9, "harmonics": 1 }], "continuous": true }),
            json!({ "kind": "continuous", "A": [[0, 1, 0, 0], [0, 0, 0, 0], [0, 0, 0, turn], [0, 0, -turn, 0]],
                "G": [[0], [1], [0], [0]], "H": [[1, 0, 1, 0]], "Q": [[0.25]] }),
        ),
    ];
    for (mut parts, mut matrices) in pairs {
        (parts["kind"], parts["noise"], parts["lag"]) =
            (json!("structural"), json!({ "sd": 2 }), json!("all"));
        (matrices["R"], matrices["lag"]) = (json!([[4]]), json!("all"));
        let data = Data::new(vec![normals(1, 40)]).with_time(time.clone());
        let [found, expected] = [&parts, &matrices].map(|model| with_signal(&read(model), &data));
        for trace in ["signal", "signalVariance"] {
            assert_close(&found.series(trace).unwrap()[0], &expected.series(trace).unwrap()[0], 1e-8, &parts);
        }
    }
}

#[test]
fn the_matrices_of_a_model_give_its_states() {
    let model = read(
        &json!({ "kind": "structural", "lag": "all", "outliers": [{ "row": 5, "value": 900, "channel": 1 }], "channels": [
        { "level": { "sd": 1 }, "regression": [{ "sd": 0.1 }], "noise": { "sd": 2 } },
        { "trend": { "sd": 0.01 }, "seasons": [{ "period": 4 }], "noise": { "sd": 0.1 }, "log": { "floor": -9 } },
    ] }),
    );
    let mut data = Data::new(vec![normals(1, 30), normals(2, 30)]).with_u(vec![normals(3, 30)]);
    data.y[1][5] = 900.0;
    let Model::Structural(structural) = &model else { panic!("another kind") };
    let matrices = structural.to_matrices(Some(&data)).unwrap();
    let (own, plain) = (with_signal(&model, &data), with_signal(&matrices.model, &matrices.data.unwrap()));
    assert_close(&own.x().concat(), &plain.x().concat(), 1e-8, "x");
    assert_close(&own.variance().concat(), &plain.variance().concat(), 1e-8, "variance");
    assert_eq!(matrices.warnings.iter().map(|warning| warning.code).collect::<Vec<_>>(), ["own-scale"]);
    assert_eq!(structural.layout().states.len(), own.x().len());
}

#[test]
fn a_track_crosses_the_date_line_at_its_speed_and_heading() {
    // At 60° north, a degree is 111,412 m of latitude and 55,800 m of longitude. This goes 3 m/s south and 4 east.
    let time: Vec<f64> = (0..20).map(|t| f64::from(2 * t)).collect();
    let latitude = time.iter().map(|t| 60.0 - 3.0 * t / 111_412.0).collect();
    let longitude = time.iter().map(|t| (359.999 + 4.0 * t / 55_800.0) % 360.0 - 180.0).collect();
    let model = json!({ "kind": "structural", "track": { "origin": [60, 179.999] }, "velocity": {}, "noise": { "sd": 5 }, "timeUnit": "second", "lag": "all" });
    let result = with_signal(&read(&model), &Data::new(vec![latitude, longitude]).with_time(time));
    assert_close(&result.series("speed").unwrap()[0], &[5.0; 20], 1e-4, "speed");
    assert_close(&result.series("heading").unwrap()[0], &[126.87; 20], 1e-4, "heading");
    // The slope of a straight line through these times has the variance 5² / Σ (t − t̄)².
    assert_close(&result.series("speedVariance").unwrap()[0], &[25.0 / 2660.0; 20], 1e-6, "its variance");
}

#[test]
fn a_blend_forecasts_the_weighted_mean_and_allows_for_the_disagreement() {
    let model = json!({ "kind": "structural", "level": {}, "noise": { "sd": 1 }, "blend": [{ "weight": 0.25, "trend": {}, "noise": { "sd": 1 } }] });
    let data = Data::new(vec![vec![0.0, 2.0]]);
    let ahead =
        forecast(&read(&model), &data, &Options::default(), &Horizon::steps(1)).unwrap().forecast.unwrap();
    // The mean says 1 with the variance 1.5, and the line says 4 with the variance 6.
    let variance = 0.75 * 1.5 + 0.25 * 6.0 + 0.75 * 0.25 * 9.0;
    assert_close(&[ahead.y[0][0], ahead.y_variance[0][0]], &[1.75, variance], 1e-12, "the blend");
}
