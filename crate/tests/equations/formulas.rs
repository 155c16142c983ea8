//! What formulas mean, their derivatives, and their mistakes.

use crate::support::*;
use filterlab::{Cause, Data, Options, estimate, limits};
use serde_json::{Value, json};
use std::f64::consts::{E, PI};

/// A sensor's value and slope at `x`, read from one step of the extended filter with P = R = 1.
fn tangent(formula: &str, x: f64, fields: Value) -> (f64, f64) {
    let description = scalar(json!({ "measure": [formula], "x0": [x], "Q": [[0]], "method": "ekf" }));
    let mut options = Options::default();
    options.gain = true;
    let result =
        estimate(&model(&with(&description, fields)), &Data::new(vec![vec![0.0]]), &options).unwrap();
    (-result.innovation()[0][0], result.series("gain").unwrap()[0][0] * result.innovation_variance()[0][0])
}

type Meaning = (&'static str, fn(f64) -> f64);

#[rustfmt::skip]
const MEANINGS: &[Meaning] = &[
    ("sin(x)*cos(2*x) + tan(x)", |x| x.sin() * (2.0 * x).cos() + x.tan()),
    ("asin(x) - 2*acos(x) + atan(3*x)", |x| x.asin() - 2.0 * x.acos() + (3.0 * x).atan()),
    ("sinh(x)/cosh(2*x) + tanh(x)", |x| x.sinh() / (2.0 * x).cosh() + x.tanh()),
    ("asinh(x) + acosh(x + 2) + atanh(x)", |x| x.asinh() + (x + 2.0).acosh() + x.atanh()),
    ("exp(-x) + log(x) + ln(x)^2 + log2(x) + log10(x)", |x| (-x).exp() + x.ln() + x.ln().powi(2) + x.log2() + x.log10()),
    ("sqrt(x) + cbrt(-x) + pow(x, 1.7) + 2^x + x^x", |x| x.sqrt() - x.cbrt() + x.powf(1.7) + x.exp2() + x.powf(x)),
    ("atan2(x, x^2 - 1) + hypot(x, 2, 3*x)", |x| x.atan2(x * x - 1.0) + (10.0 * x * x + 4.0).sqrt()),
    ("abs(0.5 - x) + sign(0.5 - x)*x", |x| (0.5 - x).abs() + (0.5 - x).signum() * x),
    ("min(x, 0.5, 1 - x^2) + max(2*x, 1)", |x| x.min(0.5).min(1.0 - x * x) + (2.0 * x).max(1.0)),
    ("clamp(x, 0.3, 0.7) + clamp(0.5, x, 2) + clamp(0.5, 0, x)", |x| x.clamp(0.3, 0.7) + x.max(0.5) + x.min(0.5)),
    ("floor(3*x) + ceil(3*x)*x + round(3*x)", |x| (3.0 * x).floor() + (3.0 * x).ceil() * x + (3.0 * x).round()),
    ("mod(-7*x, 2) + 3 % x", |x| (-7.0 * x).rem_euclid(2.0) + 3.0 % x),
    ("x > 0.5 ? x^2 : x < 0.3 ? -x : 4*x", |x| if x > 0.5 { x * x } else if x < 0.3 { -x } else { 4.0 * x }),
    ("if(x >= 0.3 && !(x > 0.5) || x == 9, x, sqrt(x))", |x| if (0.3..=0.5).contains(&x) { x } else { x.sqrt() }),
    ("x < 0.5 ? sqrt(0.5 - x) : log(x - 0.5)", |x| if x < 0.5 { (0.5 - x).sqrt() } else { (x - 0.5).ln() }),
    ("(x != 2)*x + (x <= 0.5)", |x| x + f64::from(x <= 0.5)),
    ("-x^2 + 2^-x + 2^3^x", |x| -(x * x) + (-x).exp2() + 3_f64.powf(x).exp2()),
    ("(x - 3)^3 + (x - 3)^5 + (x - 3)^-2", |x| (x - 3.0).powi(3) + (x - 3.0).powi(5) + (x - 3.0).powi(-2)),
    ("1 - x - 2 - -x/2/x*3 + x**2", |x| 0.5 - x + x * x),
    ("x/2 + 25x/(1 + x²) + 8 cos(1.2 x)", |x| x / 2.0 + 25.0 * x / (1.0 + x * x) + 8.0 * (1.2 * x).cos()),
    ("1.5e-1x + .5 + 2e + 2π − pi×（x ÷ 2）", |x| 0.15 * x + 0.5 + 2.0 * E + 2.0 * PI - PI * x / 2.0),
];

#[test]
fn formulas_have_the_values_and_slopes_of_the_same_functions_in_rust() {
    for (formula, function) in MEANINGS {
        for x in [0.21, 0.44, 0.83] {
            let (value, slope) = tangent(formula, x, json!({}));
            assert_near(value, function(x), 1e-13, formula);
            assert_near(slope, (function(x + 1e-6) - function(x - 1e-6)) / 2e-6, 1e-7, formula);
        }
    }
}

#[test]
fn a_block_of_particles_gets_the_same_values() {
    for (formula, function) in MEANINGS {
        let cloud = json!({ "measure": [formula], "x0": [0.44], "Q": [[0]], "P0": [[0]], "method": "particle", "particles": 301 });
        let result = run(&scalar(cloud), &Data::new(vec![vec![0.0]]));
        assert_near(-result.innovation()[0][0], function(0.44), 1e-12, formula);
    }
}

#[test]
fn names_may_be_in_any_script_and_definitions_in_any_order() {
    let names = json!({ "states": ["θ"], "next": ["θ"], "parameters": { "摆长": 2, "e": 5, "ω_0": 3 },
        "definitions": { "a高度": "摆长*b", "b": "1 - cos(θ)" } });
    let (value, slope) = tangent("a高度*e + ω_0", 0.7, names);
    assert_near(value, 10.0 * (1.0 - 0.7_f64.cos()) + 3.0, 1e-14, "the value");
    assert_near(slope, 10.0 * 0.7_f64.sin(), 1e-14, "the slope");
}

#[test]
fn a_drag_has_a_slope_at_rest() {
    assert_eq!(tangent("2*x + x*sqrt(x^2)", 0.0, json!({})).0, 0.0);
    assert_near(tangent("2*x + x*sqrt(x^2)", 0.0, json!({})).1, 2.0, 1e-15, "the slope");
}

#[test]
fn a_mistake_is_placed_at_its_characters_with_the_nearest_name() {
    for (formula, at_fault, start, nearest) in [
        ("x + 2*lenght", "lenght", 6, Some("length")),
        ("sqr(x)", "sqr", 0, Some("sqrt")),
        ("x*sin", "sin", 2, Some("sin()")),
        ("摆长 + 摆常", "摆常", 5, Some("摆长")),
        ("x + quaternion", "quaternion", 4, None),
        ("x + z", "z", 4, None),
        ("X + 1", "X", 0, Some("x")),
        ("2*(x + 1", "(", 2, None),
        ("x + 1)", ")", 5, None),
        ("x + * 2", "*", 4, None),
        ("x +", "", 3, None),
        ("", "", 0, None),
        ("x length", "length", 2, None),
        ("1/2x", "x", 3, None),
        ("0 < x < 1", "<", 6, None),
        ("x = 1", "=", 2, None),
        ("atan2(x)", "atan2", 0, None),
        ("x > 0 ? 1", "", 9, None),
        ("1.2.3 + x", "1.2.3", 0, None),
        ("1e999", "1e999", 0, None),
        ("𝑥 + x; 1", ";", 6, None),
    ] {
        let fields = json!({ "measure": ["x", formula], "parameters": { "length": 1, "摆长": 1 } });
        let error = refusal(&scalar(fields));
        let (place, units) = (error.place.as_ref().unwrap(), formula.encode_utf16().collect::<Vec<_>>());
        let marked = String::from_utf16(&units[place.start..place.end]).unwrap();
        assert_eq!((&*error.path, place.index), ("measure", Some(1)), "{formula}");
        assert_eq!(
            (&*marked, place.start, place.nearest.as_deref()),
            (at_fault, start, nearest),
            "{formula}"
        );
        assert!(error.text.en.starts_with(&format!("measure[1], character {}: ", start + 1)), "{error}");
    }
}

#[test]
fn a_faulty_model_is_refused_under_its_field() {
    let many: serde_json::Map<_, _> = (0..=limits::NAMES).map(|i| (format!("p{i}"), json!(1))).collect();
    for (fields, path, cause) in [
        (json!({ "next": null }), "next", Cause::Missing),
        (json!({ "rates": ["0"] }), "rates", Cause::Shape),
        (json!({ "next": ["x", "x"] }), "next", Cause::Shape),
        (json!({ "measure": [[1]] }), "measure", Cause::Shape),
        (json!({ "states": ["2x"] }), "states", Cause::Syntax),
        (json!({ "inputs": ["t"] }), "inputs", Cause::Range),
        (json!({ "parameters": { "x": 1 } }), "parameters.x", Cause::Range),
        (json!({ "parameters": { "a": "1" } }), "parameters.a", Cause::Shape),
        (json!({ "parameters": many }), "parameters", Cause::Limit),
        (json!({ "definitions": { "a": "b", "b": "1 + a" } }), "definitions.b", Cause::Unsolvable),
        (json!({ "definitions": { "a": "y" } }), "definitions.a", Cause::Unknown),
        (json!({ "P0": null }), "P0", Cause::Missing),
        (json!({ "P0": "diffuse" }), "P0", Cause::Missing),
        (json!({ "method": "pf" }), "method", Cause::Unknown),
        (json!({ "kappa": -1 }), "kappa", Cause::Range),
        (json!({ "method": "particle", "R": [[0]] }), "R", Cause::Unsolvable),
    ] {
        let error = refusal(&scalar(fields));
        assert_eq!((&*error.path, error.cause), (path, cause), "{error}");
    }
}

#[test]
fn formulas_are_taken_up_to_the_limits_and_no_further() {
    let nested = |depth: usize| format!("{}x{}", "(".repeat(depth - 1), ")".repeat(depth - 1));
    let long = |length: usize| format!("{:length$}", vec!["x"; 1000].join("+"));
    assert_eq!(tangent(&nested(limits::FORMULA_DEPTH), 0.5, json!({})).0, 0.5);
    assert_eq!(tangent(&long(limits::FORMULA_LENGTH), 0.5, json!({})).0, 500.0);
    for formula in
        [nested(limits::FORMULA_DEPTH + 1), long(limits::FORMULA_LENGTH + 1), "-".repeat(1999) + "x"]
    {
        assert_eq!(refusal(&scalar(json!({ "next": [formula] }))).cause, Cause::Limit);
    }
}

/// Written out, the last definition would have 2²⁰⁰ terms.
#[test]
fn a_definition_is_worked_out_once_however_often_it_is_used() {
    let mut definitions = json!({ "d0": "x" });
    (1..=200).for_each(|i| definitions[format!("d{i}")] = format!("(d{0} + d{0})/2", i - 1).into());
    let (value, slope) = tangent("d200", 0.5, json!({ "definitions": definitions }));
    assert_eq!(value, 0.5);
    assert_near(slope, 1.0, 1e-14, "the slope");
}
