//! Each fault is refused under the name of its field.

use filterlab::{Cause, Data, Error, Model, Options, Stream, estimate};
use serde_json::{Value, json};

fn changed(changes: &Value) -> String {
    let mut model = json!({ "kind": "kalman", "F": [[1, 1], [0, 1]], "H": [[1, 0]], "Q": [[1, 0], [0, 1]], "R": [[1]],
        "x0": [0, 0], "P0": [[1, 0], [0, 1]] });
    model.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    model.to_string()
}

fn refusal(changes: &Value, data: &Data) -> Error {
    Model::from_json(&changed(changes))
        .and_then(|model| estimate(&model, data, &Options::default()))
        .unwrap_err()
}

#[test]
fn a_faulty_model_names_its_field() {
    let conditional =
        |m| json!({ "kind": "conditional", "B": [[1, 0], [0, 1]], "M": m, "Ru": [[1, 0], [0, 1]] });
    let cases = [
        (json!({ "kind": "kalmann" }), "kind", Cause::Unknown),
        (json!({ "F": [[1, 1]] }), "F", Cause::Shape),
        (json!({ "F": [[1, 1], [0]] }), "F", Cause::Shape),
        (json!({ "F": [] }), "F", Cause::Shape),
        (json!({ "F": [[[1, 1], [0, 1]], [[1]]] }), "F", Cause::Shape),
        (json!({ "H": [[1, 0, 0]] }), "H", Cause::Shape),
        (json!({ "H": [[1, "0"]] }), "H", Cause::Shape),
        (json!({ "H": [[[1, 0]], [[1, 0]]] }), "H", Cause::Shape),
        (json!({ "H": vec![[1, 0]; 129] }), "H", Cause::Limit),
        (json!({ "G": [[1], [1]] }), "Q", Cause::Shape),
        (json!({ "Q": [[1, 0.5], [0.4, 1]] }), "Q", Cause::NotCovariance),
        (json!({ "Q": [[1e12, 1.1], [1.1, 1e-12]] }), "Q", Cause::NotCovariance),
        (json!({ "P0": [[0, 1e-9], [1e-9, 1]] }), "P0", Cause::NotCovariance),
        (json!({ "R": [[-1e-30]] }), "R", Cause::NotCovariance),
        (json!({ "R": 1 }), "R", Cause::Shape),
        (json!({ "R": null }), "R", Cause::Missing),
        (json!({ "x0": [0] }), "x0", Cause::Shape),
        (json!({ "lag": 1.5 }), "lag", Cause::Range),
        (json!({ "lag": 1e9 }), "lag", Cause::Range),
        (json!({ "lag": "some" }), "lag", Cause::Shape),
        (json!({ "B": [[1], [0]] }), "u", Cause::Shape),
        (conditional(json!([[1, 2], [2, 4]])), "M", Cause::Unsolvable),
        (conditional(json!([[1e-9, 0], [0, 1e9]])), "v", Cause::Shape),
    ];
    for (changes, path, cause) in cases {
        let error = refusal(&changes, &Data::new(vec![vec![1.0; 3]]));
        assert_eq!((error.path.as_str(), error.cause), (path, cause), "{changes}: {error}");
    }
}

#[test]
fn a_misspelt_field_gets_the_nearest_name() {
    for (wrong, right) in [("PO", "P0"), ("lags", "lag"), ("q", "Q")] {
        let error = refusal(&json!({ wrong: 1 }), &Data::default());
        assert!(error.path == wrong && error.to_string().contains(&format!("mean \"{right}\"")), "{error}");
    }
    assert!(!refusal(&json!({ "remarks": 1 }), &Data::default()).to_string().contains("mean"));
}

#[test]
fn faulty_data_names_its_series() {
    let (plain, driven) = (json!({}), json!({ "B": [[1], [0]] }));
    let y = || Data::new(vec![vec![1.0, 2.0]]);
    assert_eq!(
        refusal(&plain, &Data::new(vec![vec![1.0, f64::INFINITY]])).to_string(),
        "y[0] is infinite in row 1."
    );
    assert_eq!(refusal(&plain, &Data::new(vec![vec![1.0]; 2])).path, "y");
    assert_eq!(refusal(&plain, &y().with_u(vec![vec![0.0; 2]])).path, "u");
    assert_eq!(refusal(&driven, &y().with_u(vec![vec![0.0]])).path, "u");
    assert_eq!(refusal(&driven, &y().with_u(vec![vec![0.0, f64::NAN]])).path, "u");
}

#[test]
fn a_stream_survives_a_refused_sample() {
    let start = |changes| Stream::new(&Model::from_json(&changed(&changes)).unwrap(), &Options::default());
    assert_eq!(start(json!({ "lag": "all" })).err().unwrap().path, "lag");

    let mut stream = start(json!({ "R": [[[1]]] })).unwrap();
    assert_eq!(stream.step(&[f64::INFINITY], &[]).unwrap_err().path, "y");
    assert_eq!(stream.step(&[1.0], &[]).unwrap().unwrap().row, 0);
    assert_eq!(stream.step(&[1.0], &[]).unwrap_err().path, "R");
}
