//! Models that have no estimator, or too large a one, are refused by name.

use super::models::{Draw, Wiener, reference, with};
use filterlab::{Cause, Data, Error, Model, Options, estimate};
use serde_json::{Value, json};

fn attempt(json: &Value) -> Result<filterlab::Estimate, Error> {
    let model = Model::from_json(&json.to_string())?;
    estimate(&model, &Data::new(vec![vec![1.0; 5]; model.shape().y]), &Options::default())
}

#[track_caller]
fn assert_refused(json: Value, path: &str, words: &str) {
    let error = attempt(&json).err().unwrap_or_else(|| panic!("accepted: {json}"));
    assert!(error.path == path && error.text.en.contains(words), "{}: {error}", error.path);
}

fn scalar(changes: Value) -> Value {
    with(&json!({ "kind": "wiener", "F": [[0.5]], "G": [[1]], "H": [[1]], "Q": [[1]], "R": [[1]] }), changes)
}

fn channel(changes: Value) -> Value {
    with(&reference("deconvolution-non-minimum-phase"), changes)
}

#[test]
fn unobservable_models() {
    let hidden = json!({ "F": [[0.5, 0], [0, 0.9]], "G": [[1], [1]], "H": [[1, 0]] });
    assert_refused(scalar(hidden), "H", "only 1 of its 2");
    assert_refused(scalar(json!({ "H": [[0]] })), "H", "unobservable");
    let draw = &mut Draw::new(1);
    for index in 0..42 {
        let n = 2 + index % 7;
        let mut model = Wiener::random(draw, n, 1 + index % 3);
        model.f.column_mut(0).fill(0.0);
        model.h.column_mut(0).fill(0.0);
        model.f[(0, 0)] = 0.8;
        let turn = draw.matrix(n, n).qr().q();
        let turned = Wiener { f: &turn * model.f * turn.transpose(), h: model.h * turn.transpose(), ..model };
        assert_refused(turned.json(), "H", "unobservable");
    }
    let blocked = json!({ "signal": { "A": [[[1]], [[-1]]] }, "channel": { "B": [[[0]], [[1]], [[-1]]] } });
    assert_refused(channel(blocked), "channel.B", "unobservable");
    let cancelled = json!({ "method": "published", "channel": { "B": [[[0]], [[1]], [[-0.8]]] } });
    assert_refused(channel(cancelled), "method", "unobservable");
}

#[test]
fn moments_of_no_process() {
    assert_refused(scalar(json!({ "Q1": [[0.5001]] })), "Q1", "no process");
    assert_refused(scalar(json!({ "S": [[1.01]] })), "S", "no process");
    assert_refused(scalar(json!({ "S": [[0.6]], "S1": [[0.6]] })), "S1", "no process");
    assert_refused(scalar(json!({ "Q": [[0]], "S1": [[0.1]] })), "S1", "no process");
    // Singular spectra at the very edge are processes.
    for edge in [json!({ "Q1": [[0.5]] }), json!({ "S": [[1]] }), json!({ "S1": [[1]] })] {
        assert!(attempt(&scalar(edge)).unwrap().variance()[0][0].is_finite());
    }
}

#[test]
fn zeros_on_the_unit_circle() {
    assert_refused(scalar(json!({ "F": [[1]], "Q": [[0]] })), "Q", "unit circle");
    assert_refused(scalar(json!({ "F": [[1]], "Q1": [[-0.5]] })), "Q", "unit circle");
    assert_refused(scalar(json!({ "R": [[0]], "Q1": [[0.5]] })), "R", "unit circle");
    assert_refused(scalar(json!({ "H": [[1], [2]], "R": [[0, 0], [0, 0]] })), "R", "unit circle");
    // Rounding puts this zero 1e-8 inside the circle.
    assert_refused(
        scalar(json!({ "F": [[1]], "Q": [[0.6000000000000001]], "Q1": [[-0.3]] })),
        "Q",
        "unit circle",
    );
    let shared = json!({ "channel": { "B": [[[0]], [[1]], [[1]]], "R": [[[1]], [[1]]] } });
    assert_refused(channel(shared), "channel", "unit circle");
}

#[test]
fn malformed_fields() {
    assert_refused(scalar(json!({ "delay": -1 })), "delay", "out of range");
    assert_refused(scalar(json!({ "delay": 1.5 })), "delay", "whole number");
    assert_refused(scalar(json!({ "lag": "all", "method": "published" })), "lag", "whole number");
    assert_refused(scalar(json!({ "S": [[0, 0]] })), "S", "1×2");
    assert_refused(scalar(json!({ "dealy": 1 })), "dealy", "\"delay\"");
    assert_refused(channel(json!({ "signal": { "A": [[[0]], [[1]]] } })), "signal.A", "singular");
    assert_refused(channel(json!({ "signal": { "A": [[[1, 0]]] } })), "signal.A", "1×2");
    assert_refused(channel(json!({ "channel": { "B": [[[1, 0]]] } })), "channel.B", "1×2");
    assert_refused(channel(json!({ "channel": { "Q": [[-1]] } })), "channel.Q", "negative");
}

#[test]
fn overflow_and_limits() {
    assert_refused(scalar(json!({ "F": [[2]], "lag": -1000 })), "lag", "overflows");
    assert_refused(scalar(json!({ "F": [[2]], "delay": 1000 })), "delay", "overflows");
    assert_refused(scalar(json!({ "S": [[0.1]], "delay": 2001 })), "delay", "its limit is 2000");
    assert_refused(scalar(json!({ "H": [[1e200]] })), "model", "too large");
    let draw = &mut Draw::new(2);
    let error = attempt(&Wiener { delay: 0, lag: 0, ..Wiener::random(draw, 256, 100) }.json()).unwrap_err();
    assert_eq!((error.cause, error.path.as_str()), (Cause::Limit, "F"));
}

#[test]
fn poles_that_no_polynomial_can_tell_apart() {
    let unit = |scale: f64| super::models::nested(&(filterlab::Matrix::identity(8, 8) * scale));
    let walks = json!({ "kind": "wiener", "F": unit(1.0), "H": unit(1.0), "Q": unit(1e-8), "R": unit(1.0) });
    assert!((attempt(&walks).unwrap().lists[0].1[7] - 1e-4).abs() < 1e-8);
    let error = filterlab::design(&Model::from_json(&walks.to_string()).unwrap()).unwrap_err();
    assert!(error.text.en.contains("crowd"));
}

/// Whatever the numbers, the answer is a refusal, or is finite, or warns that it is not.
#[test]
fn extreme_numbers_never_panic_or_give_a_silent_nan() {
    let draw = &mut Draw::new(3);
    let extremes = [0.0, 1.0, -1.0, 5e-324, 1e-160, 1e-30, 1e30, -1e160, 1e308];
    fn scatter(json: &mut Value, draw: &mut Draw, extremes: &[f64]) {
        match json {
            Value::Array(items) => items.iter_mut().for_each(|item| scatter(item, draw, extremes)),
            Value::Object(fields) => {
                fields.values_mut().filter(|v| !v.is_number()).for_each(|v| scatter(v, draw, extremes));
            }
            Value::Number(_) if draw.count(0, 11) == 0 => {
                *json = extremes[draw.count(0, extremes.len() - 1)].into()
            }
            _ => {}
        }
    }
    let example = reference("deconvolution-published-example");
    let models = [reference("wiener-predictor"), with(&example, json!({ "method": "published" })), example];
    let mut accepted = 0;
    for mut json in models.into_iter().cycle().take(900) {
        scatter(&mut json, draw, &extremes);
        if let Ok(result) = attempt(&json) {
            // A variance is infinite by right while the data do not fix its state.
            let is_finite = result.x().iter().flatten().all(|value| value.is_finite())
                && !result.variance().iter().flatten().any(|value| value.is_nan());
            assert!(is_finite || result.warnings.iter().any(|warning| warning.code == "overflow"), "{json}");
            let _ = filterlab::design(&Model::from_json(&json.to_string()).unwrap());
            accepted += 1;
        }
    }
    assert!(accepted > 100);
}
