//! `design` and `frequencyResponse` for JavaScript.

use crate::describe::{Field, Fields};
use crate::estimators::wiener::{Design, design_with_factor};
use crate::polynomial::{Complex, Polynomial};
use crate::wasm::convert::{JsResult, read_model, read_value};
use crate::wasm::results::{set, to_js};
use crate::{Matrix, Model, Result};
use js_sys::{Float64Array, Object};
use serde::Serialize;
use std::f64::consts::PI;
use wasm_bindgen::prelude::*;

const MOST_POINTS: usize = 100_000;

#[derive(Serialize)]
struct Root {
    re: f64,
    im: f64,
}

fn roots(roots: &[Complex]) -> JsResult {
    to_js(&roots.iter().map(|root| Root { re: root.re, im: root.im }).collect::<Vec<_>>())
}

fn rows(matrix: &Matrix) -> Vec<Vec<f64>> {
    (0..matrix.nrows()).map(|i| (0..matrix.ncols()).map(|j| matrix[(i, j)]).collect()).collect()
}

fn with_factor(model: &Model, factor: Field) -> Result<Design> {
    let (fields, m) = (factor.object(&["D", "innovationCovariance"])?, model.shape().y);
    let d = Polynomial::new(&fields.required("D")?.polynomial(Some(m), Some(m))?)?;
    design_with_factor(model, &d, &fields.required("innovationCovariance")?.covariance(m)?)
}

#[wasm_bindgen]
pub fn design(model: &JsValue, options: &JsValue) -> JsResult {
    let (model, options) = (read_model(model)?, read_value(options, "options")?);
    let factor = Fields::open(&options, "options", &["factor"])?.optional("factor");
    let design = factor.map_or_else(|| crate::design(&model), |factor| with_factor(&model, factor))?;

    let result = JsValue::from(Object::new());
    let mut polynomials = vec![("A", &design.a), ("B", &design.b), ("D", &design.d), ("K", &design.k)];
    if let Some(right) = &design.right_factors {
        polynomials.extend([("rightA", &right.a), ("rightD", &right.d)]);
    }
    if let Some(fractions) = &design.fractions {
        polynomials.extend([
            ("rightK", &fractions.k),
            ("leftD", &fractions.left_d),
            ("leftK", &fractions.left_k),
        ]);
    }
    for (name, polynomial) in polynomials {
        set(&result, name, &to_js(&polynomial.coefficients().iter().map(rows).collect::<Vec<_>>())?)?;
    }
    let denominator: Vec<_> = design.denominator.coefficients().iter().map(|term| term[0]).collect();
    let variance: Vec<_> = (0..design.covariance.nrows()).map(|i| design.covariance[(i, i)]).collect();
    set(&result, "denominator", &to_js(&denominator)?)?;
    set(&result, "poles", &roots(&design.poles)?)?;
    set(&result, "innovationCovariance", &to_js(&rows(&design.innovation_covariance))?)?;
    set(&result, "variance", &to_js(&variance)?)?;
    set(&result, "covariance", &to_js(&rows(&design.covariance))?)?;
    if let Some(correlation) = &design.innovation_correlation {
        set(&result, "innovationCorrelation", &to_js(correlation)?)?;
    }
    if let Some(recursion) = &design.recursion {
        set(&result, "recursion", &to_js(recursion)?)?;
    }
    Ok(result)
}

#[wasm_bindgen(js_name = frequencyResponse)]
pub fn frequency_response(model: &JsValue, options: &JsValue) -> JsResult {
    let (model, options) = (read_model(model)?, read_value(options, "options")?);
    let fields = Fields::open(&options, "options", &["state", "channel", "points"])?;
    let index = |name, count: usize| fields.or(name, 0, |field| field.count(0..=count - 1));
    let (state, channel) = (index("state", model.shape().x)?, index("channel", model.shape().y)?);
    let points = fields.or("points", 257, |field| field.count(2..=MOST_POINTS))?;

    let cycles: Vec<_> = (0..points).map(|i| 0.5 * i as f64 / (points - 1) as f64).collect();
    let radians: Vec<_> = cycles.iter().map(|cycles| 2.0 * PI * cycles).collect();
    let design = crate::design(&model)?;
    let response = design.response(state, channel, &radians)?;
    let gain: Vec<_> = response.gains.iter().map(|gain| gain.norm_sqr().sqrt()).collect();
    let phase: Vec<_> = response.gains.iter().map(|gain| libm::atan2(gain.im, gain.re)).collect();

    let result = JsValue::from(Object::new());
    for (name, values) in [("frequency", cycles), ("gain", gain), ("phase", phase)] {
        set(&result, name, &Float64Array::from(&values[..]))?;
    }
    set(&result, "poles", &roots(&design.poles)?)?;
    if let Some(zeros) = &response.zeros {
        set(&result, "zeros", &roots(zeros)?)?;
    }
    Ok(result)
}
