//! Deconvolution converges to the Kalman filter on the histories of signal and noise.

use super::models::{Deconvolution, Draw, scalars, with};
use super::oracle::{agrees, read};
use filterlab::Matrix;
use filterlab::polynomial::Polynomial;
use serde_json::json;

#[test]
fn random_models() {
    let draw = &mut Draw::new(1);
    let count = 90;
    let settled = (0..count).filter(|index| {
        let model = Deconvolution::random(draw, 1 + index % 3, 1 + index / 3 % 3);
        agrees(&model.json(), &model.oracle(), draw)
    });
    assert!(settled.count() >= 70);
}

#[test]
fn the_published_method_is_optimal_for_a_stationary_signal() {
    let draw = &mut Draw::new(2);
    let count = 60;
    let settled = (0..count).filter(|index| {
        let n = 1 + index % 2;
        let model = Deconvolution::random(draw, n, n + index / 2 % 2);
        Polynomial::new(&model.a).unwrap().is_stable().unwrap()
            && agrees(&with(&model.json(), json!({ "method": "published" })), &model.oracle(), draw)
    });
    assert!(settled.count() >= 40);
}

#[test]
fn modes_that_the_channel_hides() {
    let draw = &mut Draw::new(3);
    let cancelled = Deconvolution {
        a: scalars(&[1.0, -1.3, 0.4]),
        c: scalars(&[0.0, 1.0]),
        p: scalars(&[1.0, 0.3]),
        b: scalars(&[0.0, 1.0, -0.8]),
        r: scalars(&[1.0]),
        lag: 3,
    };
    let two = Matrix::identity(2, 2);
    let summed = Deconvolution {
        a: vec![two.clone(), &two * -0.8],
        c: vec![draw.matrix(2, 2), draw.matrix(2, 2)],
        b: vec![Matrix::from_element(1, 2, 1.0)],
        ..cancelled.clone()
    };
    let unseen = Deconvolution { b: scalars(&[0.0]), ..cancelled.clone() };
    for model in [cancelled, summed, unseen] {
        for lag in [-2, 0, 5] {
            let model = Deconvolution { lag, ..model.clone() };
            assert!(agrees(&model.json(), &model.oracle(), draw));
        }
    }
}

#[test]
fn a_random_walk_through_a_long_blur_at_long_lags() {
    let draw = &mut Draw::new(4);
    let blur: Vec<_> = (0..16).map(|i| 0.8_f64.powi(i)).collect();
    let (a, c, one) = (scalars(&[1.0, -1.0]), scalars(&[0.0, 1.0]), scalars(&[1.0]));
    for lag in [-1000, 1000] {
        let model = Deconvolution {
            a: a.clone(),
            c: c.clone(),
            p: one.clone(),
            b: scalars(&blur),
            r: one.clone(),
            lag,
        };
        assert!(agrees(&model.json(), &model.oracle(), draw));
    }
}

#[test]
fn an_equation_may_be_multiplied_through() {
    let draw = &mut Draw::new(5);
    let model = Deconvolution::random(draw, 2, 2);
    let factor = draw.matrix(2, 2);
    let [a, c, p, b, r] = [&model.a, &model.c, &model.p, &model.b, &model.r]
        .map(|polynomial| polynomial.iter().map(|term| &factor * term).collect());
    let multiplied = Deconvolution { a, c, p, b, r, lag: model.lag }.json();
    assert_eq!(read(&multiplied).shape().x, 2);
    assert!(agrees(&multiplied, &model.oracle(), draw));
}
