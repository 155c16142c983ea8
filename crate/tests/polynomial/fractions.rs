//! The factorisations (9) and (18) are identities of polynomials, and (17) is the estimator that runs.

use super::models::{Deconvolution, Draw, Wiener, reference, with};
use super::oracle::{assert_near, read, run};
use filterlab::polynomial::Polynomial;
use filterlab::{Vector, design};
use serde_json::{Value, json};

fn assert_equal(left: Polynomial, right: Polynomial, json: &Value) {
    let largest = |of: &Polynomial| of.coefficients().iter().map(|term| term.amax()).fold(0.0, f64::max);
    assert_near(largest(&left.minus(&right).unwrap()) / (1.0 + largest(&left)), 0.0, 1e-9, json);
}

fn check(json: &Value, draw: &mut Draw) {
    let found = design(&read(json)).unwrap();
    let (right, fractions) = found.right_factors.zip(found.fractions).unwrap_or_else(|| panic!("{json}"));
    // D⁻¹A = Ã D̃⁻¹, and D̄⁻¹K̄ = K D̃⁻¹.
    assert_equal(found.a.times(&right.d).unwrap(), found.d.times(&right.a).unwrap(), json);
    assert_equal(
        fractions.left_d.times(&fractions.k).unwrap(),
        fractions.left_k.times(&right.d).unwrap(),
        json,
    );
    assert!(right.d.is_stable().unwrap() && fractions.left_d.is_stable().unwrap(), "{json}");

    let lag = json["lag"].as_i64().unwrap() as isize;
    let y = draw.series(found.d.shape().0, 120);
    let result = run(&with(json, json!({ "method": "published" })), &y);
    let filtered = |polynomial: &Polynomial, series: &[Vec<f64>], row: usize| {
        let terms = polynomial.coefficients().into_iter().enumerate();
        terms
            .map(|(age, term)| term * Vector::from_fn(series.len(), |i, _| series[i][row - age]))
            .reduce(|a, b| a + b)
            .unwrap()
    };
    let left = filtered(&fractions.left_d, result.x(), 80);
    let right = filtered(&fractions.left_k, &y, 80_usize.saturating_add_signed(lag));
    left.iter().zip(&right).for_each(|(&left, &right)| assert_near(left, right, 1e-7, json));
}

#[test]
fn random_models() {
    let draw = &mut Draw::new(1);
    for index in 0..40 {
        check(&Wiener::random(draw, 1 + index % 5, 1 + index % 3).json(), draw);
    }
    for index in 0..10 {
        let model = Deconvolution {
            a: draw.monic(1 + index % 2, 1, 0.4),
            ..Deconvolution::random(draw, 1 + index % 2, 2)
        };
        check(&with(&model.json(), json!({ "method": "published" })), draw);
    }
}

#[test]
fn one_output_has_the_polynomials_of_equation_20() {
    let found = design(&read(&reference("wiener-published-example"))).unwrap();
    let (right, fractions) = (found.right_factors.unwrap(), found.fractions.unwrap());
    assert_eq!((&right.a, &right.d), (&found.a, &found.d));
    assert_equal(fractions.k, found.k, &json!("K"));
    // Coprime: each of the filter's two poles stands once, where D times the identity has them twice.
    assert_equal(fractions.left_d.determinant().unwrap(), found.d, &json!("det"));
}
