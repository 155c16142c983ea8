//! The statistics themselves, against values from SciPy, statsmodels and closed forms.

use crate::models::{assert_near, delayed, level, nile, noise, read, run, target, with};
use filterlab::diagnostics::{Diagnosis, DiagnosisOptions, diagnose, rms_error, sensor_error};
use filterlab::{Data, Series};
use serde_json::{Value, json};

const NAN: f64 = f64::NAN;

fn test(model: &Value, data: &Data, truth: Option<&Series>) -> Diagnosis {
    let mut options = DiagnosisOptions::default();
    options.truth = truth.cloned();
    diagnose(&read(model), data, &options).unwrap()
}

#[test]
fn bounds_are_the_quantiles_of_scipy() {
    let quantiles = [
        (1, 0.0009820691171752555, 5.023886187314888),
        (3, 0.21579528262389785, 9.348403604496148),
        (100, 74.22192747492373, 129.5611971858366),
        (10_000, 9724.718377389798, 10279.07017988759),
    ];
    for (rows, low, high) in quantiles {
        let nis = test(&noise(json!([[1]])), &Data::new(vec![vec![1.0; rows]]), None).nis;
        assert_near(nis.mean_bounds[0] * rows as f64, low, 1e-9);
        assert_near(nis.mean_bounds[1] * rows as f64, high, 1e-9);
    }
}

#[test]
fn nis_uses_the_covariance_of_the_channels_that_were_measured() {
    let data = Data::new(vec![vec![1.0, NAN, NAN], vec![2.0, 3.0, NAN]]);
    let nis = test(&noise(json!([[2, 1], [1, 3]])), &data, None).nis;
    // [1 2] [[3 −1] [−1 2]] [1 2]ᵀ ÷ 5 = 7/5
    assert_near(nis.values[0], 1.4 / 2.0, 1e-12);
    assert_near(nis.values[1], 3.0, 1e-12);
    assert!(nis.values[2].is_nan());
    assert_eq!(nis.degrees, [2.0, 1.0, 0.0]);
    assert_near(nis.upper[0], 7.377758908227871 / 2.0, 1e-9);
    assert_near(nis.upper[1], 5.023886187314888, 1e-9);
    assert_near(nis.mean, 4.4 / 3.0, 1e-12);
}

#[test]
fn whiteness_is_the_ljung_box_test_of_statsmodels() {
    let flow = &nile().y[0];
    let drift = (flow[99] - flow[0]) / 99.0;
    let changes = Data::new(vec![flow.windows(2).map(|pair| pair[1] - pair[0] - drift).collect()]);
    let mut options = DiagnosisOptions::default();
    options.lags = Some(5);
    let whiteness = diagnose(&read(&noise(json!([[7]]))), &changes, &options).unwrap().whiteness;
    assert_near(whiteness.statistic, 17.585545518570378, 1e-10);
    assert_near(whiteness.p_value, 0.0035132985528774125, 1e-8);
    assert_near(whiteness.limit, 11.070497693516351, 1e-9);
    assert!(!whiteness.passed);
}

#[test]
fn lags_that_no_two_measurements_span_are_left_out() {
    let mut data = run(&level(1.0, 1.0), 200, 1).data;
    data.y[0].iter_mut().step_by(2).for_each(|value| *value = NAN);
    let whiteness = test(&level(1.0, 1.0), &data, None).whiteness;
    assert_eq!(whiteness.degrees, 10.0);
    assert!(whiteness.bound[0][0].is_nan() && whiteness.bound[0][1] > 0.0);
}

#[test]
fn exact_directions_have_no_degree_of_freedom() {
    // One position is measured exactly, and a third sensor repeats the second.
    let sensors = json!({
        "H": [[1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 2, 0]],
        "R": [[0, 0, 0], [0, 1, 2], [0, 2, 4]],
        "G": null,
        "Q": [[0.1, 0, 0, 0], [0, 0.1, 0, 0], [0, 0, 0.1, 0], [0, 0, 0, 0.1]],
    });
    let model = with(target(), sensors);
    let world = run(&model, 2000, 1);
    let found = test(&model, &world.data, Some(&world.truth));
    let nees = found.nees.unwrap();
    assert!(found.nis.degrees.iter().all(|&degrees| degrees == 2.0));
    assert!(nees.degrees.iter().all(|&degrees| degrees == 3.0));
    assert_near(found.nis.mean, 1.0, 0.08);
    assert_near(nees.mean, 1.0, 0.1);
}

#[test]
fn an_exact_claim_that_is_wrong_is_infinitely_overconfident() {
    let world = run(&level(1.0, 1.0), 100, 1);
    let found = test(&level(1.0, 0.0), &world.data, Some(&world.truth));
    assert_eq!(found.nees.unwrap().mean, f64::INFINITY);
    assert_eq!(found.coverage.unwrap(), [0.0]);
    assert_eq!(found.verdict.code, "overconfident");
}

#[test]
fn units_do_not_matter() {
    let world = run(&target(), 300, 2);
    let plain = test(&target(), &world.data, Some(&world.truth));
    // The second axis in units a hundred million times smaller.
    let changes = json!({
        "Q": [[0.2, 0], [0, 0.1e16]], "R": [[4, 2.4e8], [2.4e8, 3e16]], "x0": [0, 1, 0, -1e8],
        "P0": [[9, 0, 0, 0], [0, 1, 0, 0], [0, 0, 9e16, 0], [0, 0, 0, 1e16]],
    });
    let (mut data, mut truth) = (world.data, world.truth);
    data.y[1..].iter_mut().chain(&mut truth[2..]).flatten().for_each(|value| *value *= 1e8);
    let scaled = test(&with(target(), changes), &data, Some(&truth));
    assert_near(scaled.nis.mean, plain.nis.mean, 1e-8);
    assert_near(scaled.whiteness.statistic, plain.whiteness.statistic, 1e-8);
    assert_near(scaled.nees.unwrap().p_value, plain.nees.unwrap().p_value, 1e-6);
}

#[test]
fn records_with_nothing_to_test_say_so() {
    for y in [vec![], vec![1.0], vec![NAN; 50]] {
        let truth = vec![vec![0.0; y.len()]];
        assert_eq!(test(&level(1.0, 1.0), &Data::new(vec![y]), Some(&truth)).verdict.code, "too-few");
    }
}

#[test]
fn an_overflow_is_the_verdict() {
    let unseen = with(level(1.0, 1.0), json!({ "F": [[1e30]], "H": [[0]], "x0": [1] }));
    assert_eq!(test(&unseen, &Data::new(vec![vec![1.0; 50]]), None).verdict.code, "diverged");
}

#[test]
fn rms_errors_skip_gaps() {
    assert_eq!(rms_error(&vec![vec![1.0, NAN, 9.0]], &vec![vec![0.0, 5.0, 2.0]]).unwrap(), [5.0]);
    let sensors = json!({ "H": [[2, 0, 0, 0], [0, 0, 1, 1]] });
    let data = Data::new(vec![vec![2.0, NAN, 14.0], vec![0.0; 3]]);
    let errors = sensor_error(&read(&with(target(), sensors)), &data, &vec![vec![0.0; 3]; 4]).unwrap();
    assert_eq!(errors[0], 5.0);
    assert!(errors[1..].iter().all(|error| error.is_nan()), "no sensor measures these alone");
    let late = Data::new(vec![data.y[0].clone()]);
    assert_eq!(sensor_error(&read(&delayed()), &late, &vec![vec![0.0; 3]; 2]).unwrap()[0], 5.0);
}

#[test]
fn bad_options_are_refused_by_name() {
    let refused = |change: fn(&mut DiagnosisOptions)| {
        let mut options = DiagnosisOptions::default();
        change(&mut options);
        diagnose(&read(&level(1.0, 1.0)), &nile(), &options).unwrap_err().path
    };
    assert_eq!(refused(|options| options.confidence = 95.0), "confidence");
    assert_eq!(refused(|options| options.confidence = NAN), "confidence");
    assert_eq!(refused(|options| options.lags = Some(0)), "lags");
    assert_eq!(refused(|options| options.from = 100), "from");
    assert_eq!(refused(|options| options.truth = Some(vec![vec![0.0; 99]])), "truth");
}
