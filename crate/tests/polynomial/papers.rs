//! The papers' examples and equations, as corrected and as printed.

use super::models::{Deconvolution, Draw, Wiener, reference, scalars, with};
use super::oracle::{assert_near, read, run};
use filterlab::estimators::wiener::{design, design_with_factor};
use filterlab::polynomial::Polynomial;
use filterlab::{Matrix, Vector};
use serde_json::json;

/// Entry by entry, column by column, to the six decimals that the figures have.
#[track_caller]
fn assert_figures(found: &[Matrix], expected: &[f64]) {
    let found: Vec<_> = found.iter().flatten().copied().collect();
    assert_eq!(found.len(), expected.len(), "{found:?}");
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1.1e-6), "{found:?}");
}

fn diagonal(matrix: &Matrix) -> [Matrix; 1] {
    [Matrix::from_column_slice(matrix.nrows(), 1, matrix.diagonal().as_slice())]
}

#[test]
fn the_wiener_example_from_its_model() {
    let designed = design(&read(&reference("wiener-published-example"))).unwrap();
    assert_figures(&designed.a.coefficients(), &[1.0, -0.65]);
    assert_figures(&designed.b.coefficients(), &[0.0, 0.3, 0.535]);
    assert_figures(&designed.d.coefficients(), &[1.0, -0.169149, 0.087864]);
    assert_figures(&[designed.innovation_covariance], &[2.338164]);
    assert_figures(&designed.k.coefficients(), &[0.591208, 0.231676, 0.164231, 0.220559, 0.0, 0.087864]);
    assert_figures(&diagonal(&designed.covariance), &[0.929098, 0.249584]);
}

#[test]
fn the_printed_d_gives_the_printed_k_and_a_worse_filter() {
    let model = read(&reference("wiener-published-example"));
    let d = Polynomial::scalar(&[1.0, -0.090265, 0.125053]);
    let printed = design_with_factor(&model, &d, &scalars(&[2.310222])[0]).unwrap();
    assert_figures(&printed.k.coefficients(), &[0.698451, 0.202364, 0.215706, 0.294258, 0.0, 0.125053]);
    // These three were measured on four million simulated steps.
    assert_near(printed.covariance[(0, 0)], 0.966, 1e-3, &"first variance");
    assert_near(printed.covariance[(1, 1)], 0.257, 1e-3, &"second variance");
    assert_near(printed.innovation_correlation.unwrap()[0][0], -0.074, 2e-3, &"correlation");
}

#[test]
fn the_right_factor_gives_the_design_back() {
    let draw = &mut Draw::new(1);
    for index in 0..12 {
        let model = read(&Wiener::random(draw, 1 + index % 4, 1 + index % 3).json());
        let best = design(&model).unwrap();
        let again = design_with_factor(&model, &best.d, &best.innovation_covariance).unwrap();
        assert!((&again.covariance - &best.covariance).amax() < 1e-7 * best.covariance.amax());
        assert!(again.k.minus(&best.k).unwrap().coefficients().iter().all(|term| term.amax() < 1e-7));
        assert!(again.innovation_correlation.unwrap().concat().iter().all(|value| value.abs() < 1e-9));
    }
}

#[test]
fn the_deconvolution_example_by_both_methods() {
    let example = reference("deconvolution-published-example");
    assert_figures(&diagonal(&design(&read(&example)).unwrap().covariance), &[0.171317, 0.190430]);

    let published = design(&read(&with(&example, json!({ "method": "published" })))).unwrap();
    let (d, covariance) = (published.d.coefficients(), published.innovation_covariance);
    assert_figures(&diagonal(&published.covariance), &[0.172012, 0.190702]);
    assert_figures(&published.a.coefficients()[1..2], &[-1.52, 0.0, 0.0, -1.52]);
    assert_figures(&d[4..], &[0.020839, -0.010120, -0.010120, 0.068902]);
    // (5.3), with R₂ = 0.5 I and a₂ = 0.51.
    assert_figures(&[&d[4] * &covariance / 0.5 / 0.51], &[0.25, 0.0, 0.0, 0.25]);
    assert_figures(&[covariance], &[3.294091, 0.483797, 0.483797, 0.996277]);
}

/// (3.18) as corrected: Σⱼ Bⱼ r(1+j−l) = Dₗ Q_ε − Σⱼ Φⱼ Q_v Fⱼ₋ₗᵀ, with r(i) = E w(t) ε(t+i)ᵀ.
#[test]
fn the_corrected_recursion_for_the_signal_noise_holds() {
    let example = with(&reference("deconvolution-published-example"), json!({ "method": "published" }));
    let part = |json: &serde_json::Value| {
        let terms: Vec<Vec<Vec<f64>>> = serde_json::from_value(json.clone()).unwrap();
        Polynomial::new(
            &terms.iter().map(|rows| Matrix::from_fn(2, 2, |i, j| rows[i][j])).collect::<Vec<_>>(),
        )
        .unwrap()
    };
    let (signal, channel, designed) =
        (&example["signal"], &example["channel"], design(&read(&example)).unwrap());
    let c = part(&signal["A"]).adjugate().unwrap().times(&part(&signal["C"])).unwrap();
    let phi = part(&signal["A"]).determinant().unwrap().times(&part(&channel["R"])).unwrap();
    let b = part(&channel["B"]);
    let from_xi = designed.d.series(&b.times(&c).unwrap(), 20).unwrap();
    let from_v = designed.d.series(&phi, 20).unwrap();
    let term = |terms: &[Matrix], i: isize| terms.get(i as usize).cloned().unwrap_or(Matrix::zeros(2, 2));
    let sum = |polynomial: &Polynomial, right: &dyn Fn(isize) -> Matrix| -> Matrix {
        polynomial.coefficients().iter().zip(0..).map(|(left, j)| left * right(j)).sum()
    };
    // Directly, from w(t) = C ξ(t+1) and ε = D⁻¹(B C ξ + Φ v), where Q_ξ = I and Q_v = I/4.
    let r = |i: isize| sum(&c, &|j| term(&from_xi, i + j - 1).transpose());
    for l in -8..6 {
        let known = term(&designed.d.coefficients(), l) * &designed.innovation_covariance;
        let right = known - sum(&phi, &|j| term(&from_v, j - l).transpose() * 0.25);
        assert!((sum(&b, &|j| r(1 + j - l)) - right).amax() < 1e-12, "{l}");
    }
}

/// (19) and (20), word for word, once the start has died away: det D · x̂(t | t+N) = K y(t+N).
#[test]
fn the_estimates_obey_the_designed_difference_equation() {
    let draw = &mut Draw::new(2);
    for index in 0..60 {
        let m = 1 + index % 3;
        let json = match index % 2 {
            0 => Wiener::random(draw, 1 + index % 8, m).json(),
            _ => Deconvolution::random(draw, 1 + index / 6 % 3, m).json(),
        };
        let (designed, lag) = (design(&read(&json)).unwrap(), json["lag"].as_i64().unwrap() as isize);
        let slowest = designed.poles.first().map_or(0.0, |pole| pole.norm_sqr().sqrt());
        let row = (-25.0 / slowest.max(0.7).ln()) as usize;
        let y = draw.series(m, row + 20);
        let result = run(&json, &y);
        let at = |series: &[Vec<f64>], row: usize| Vector::from_fn(series.len(), |i, _| series[i][row]);
        let (denominator, k) = (designed.denominator.coefficients(), designed.k.coefficients());
        let left: Vector = denominator.iter().enumerate().map(|(i, d)| at(result.x(), row - i) * d[0]).sum();
        let right: Vector =
            k.iter().enumerate().map(|(i, k)| k * at(&y, row.saturating_add_signed(lag) - i)).sum();
        assert!((left - &right).amax() < 1e-9 * (1.0 + right.amax()), "{json}");
    }
}

#[test]
fn the_frequency_response_is_what_a_sine_wave_meets() {
    let json = reference("wiener-delay-smoother");
    let response = design(&read(&json)).unwrap().response(2, 1, &[0.7]).unwrap();
    let wave = (0..400).map(|t| (0.7 * t as f64).cos()).collect();
    let result = run(&json, &[vec![0.0; 400], wave]);
    for row in [300, 301] {
        let (gain, angle) = (response.gains[0], 0.7 * row as f64);
        assert_near(result.x()[2][row], gain.re * angle.cos() - gain.im * angle.sin(), 1e-9, &row);
    }
    // The example's first state has K = 0.591208 + 0.164231 q⁻¹.
    let example = design(&read(&reference("wiener-published-example"))).unwrap();
    let zeros = example.response(0, 0, &[]).unwrap().zeros.unwrap();
    assert_eq!(zeros.len(), 1);
    assert_near(zeros[0].re, -0.164231 / 0.591208, 1e-5, &"zero");
}
