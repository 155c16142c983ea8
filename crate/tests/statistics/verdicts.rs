//! The tests accept a matched filter at about their stated rate, and name what is wrong with a mistuned one.

use crate::models::{assert_near, cart, delayed, echo, level, noise, read, target, with};
use filterlab::diagnostics::{Diagnosis, DiagnosisOptions, diagnose};
use filterlab::{Faults, SimulationOptions, simulate};
use serde_json::{Value, json};

fn trials(
    count: u64,
    world: &Value,
    belief: &Value,
    fault: fn(&mut Faults),
    knows_truth: bool,
) -> Vec<Diagnosis> {
    let (world, belief) = (read(world), read(belief));
    let trial = |seed| {
        let mut simulation = SimulationOptions::new(300, seed);
        fault(&mut simulation.faults);
        let run = simulate(&world, &simulation).unwrap();
        let mut options = DiagnosisOptions::default();
        options.truth = knows_truth.then_some(run.truth);
        diagnose(&belief, &run.data, &options).unwrap()
    };
    (0..count).map(trial).collect()
}

fn share(trials: &[Diagnosis], measure: impl Fn(&Diagnosis) -> f64) -> f64 {
    trials.iter().map(measure).sum::<f64>() / trials.len() as f64
}

/// Of 400 trials at 95%, the share that passes has a standard deviation of 0.011.
#[track_caller]
fn assert_accepted(model: &Value, fault: fn(&mut Faults)) {
    let trials = trials(400, model, model, fault, true);
    let nees = |trial: &Diagnosis| trial.nees.clone().unwrap();
    assert_near(share(&trials, |trial| trial.nis.passed.into()), 0.95, 0.04);
    assert_near(share(&trials, |trial| nees(trial).passed.into()), 0.95, 0.04);
    assert_near(share(&trials, |trial| trial.whiteness.passed.into()), 0.95, 0.04);
    assert_near(share(&trials, |trial| (trial.verdict.code == "consistent").into()), 0.95, 0.04);
    assert_near(share(&trials, |trial| trial.nis.inside), 0.95, 0.005);
    assert_near(share(&trials, |trial| nees(trial).inside), 0.95, 0.005);
    assert_near(share(&trials, |trial| trial.innovation_coverage[0]), 0.95, 0.005);
    assert_near(share(&trials, |trial| trial.coverage.as_ref().unwrap()[0]), 0.95, 0.005);
}

#[test]
fn a_matched_scalar_filter_passes() {
    assert_accepted(&level(1.0, 1.0), |_| {});
}

#[test]
fn a_matched_filter_with_slow_errors_passes() {
    assert_accepted(&level(0.01, 1.0), |_| {});
}

#[test]
fn the_error_of_a_constant_counts_as_the_few_independent_values_that_it_is() {
    let trials = trials(400, &level(0.0, 1.0), &level(0.0, 1.0), |_| {}, true);
    // The error of a running mean correlates by √(s ÷ t) between rows s < t. The squares of these sum
    // to half the number of all pairs, so the record has 2 degrees of freedom, whose upper bound is this.
    assert_near(trials[0].nees.as_ref().unwrap().mean_bounds[1], 7.3778 / 2.0, 0.01);
    assert_near(share(&trials, |trial| (trial.verdict.code == "consistent").into()), 0.95, 0.04);
}

#[test]
fn a_matched_filter_with_gaps_passes() {
    assert_accepted(&target(), |faults| faults.dropout_rate = 0.3);
}

#[test]
fn a_matched_smoother_passes() {
    assert_accepted(&with(level(0.3, 1.0), json!({ "lag": "all" })), |_| {});
}

#[test]
fn a_matched_conditional_filter_passes() {
    assert_accepted(&cart(), |_| {});
}

#[test]
fn matched_polynomial_designs_pass() {
    assert_accepted(&delayed(), |_| {});
    assert_accepted(&echo(0.5), |_| {});
}

#[track_caller]
fn assert_flagged(code: &str, world: Value, belief: Value, fault: fn(&mut Faults), knows_truth: bool) {
    let codes: Vec<_> =
        trials(40, &world, &belief, fault, knows_truth).iter().map(|trial| trial.verdict.code).collect();
    assert!(codes.iter().filter(|&&found| found == code).count() >= 32, "{codes:?}");
}

#[test]
fn noise_of_the_wrong_size_is_flagged_without_the_truth() {
    assert_flagged("overconfident", level(1.0, 1.0), level(0.5, 0.5), |_| {}, false);
    assert_flagged("overconfident", level(1.0, 1.0), level(0.01, 1.0), |_| {}, false);
    assert_flagged("overconfident", echo(2.0), echo(0.5), |_| {}, false);
    assert_flagged("underconfident", level(1.0, 1.0), level(1.0, 4.0), |_| {}, false);
}

#[test]
fn a_wrong_balance_is_flagged_when_the_size_is_right() {
    // For a gain K, the world's innovations have the variance (Q + 2KR) ÷ K(2 − K). The belief's
    // is S, with R = (1 − K) S and Q = K² S.
    let belief = |k: f64| {
        let s = (0.5 + 2.0 * k) / (k * (2.0 - k));
        level(k * k * s, (1.0 - k) * s)
    };
    assert_flagged("sluggish", level(0.5, 1.0), belief(0.2), |_| {}, false);
    assert_flagged("nervous", level(0.5, 1.0), belief(0.95), |_| {}, false);
}

#[test]
fn one_sensor_trusted_too_much_shows_beside_one_trusted_too_little() {
    let sensors = |first: f64, second: f64| noise(json!([[first, 0], [0, second]]));
    assert_flagged("overconfident", sensors(1.6, 0.4), sensors(1.0, 1.0), |_| {}, false);
}

#[test]
fn faults_are_named() {
    assert_flagged("outliers", level(1.0, 1.0), level(1.0, 1.0), |faults| faults.outlier_rate = 0.02, false);
    let stable = with(level(0.1, 1.0), json!({ "F": [[0.2]] }));
    assert_flagged("biased", stable.clone(), stable, |faults| faults.bias = 0.3, false);
    // A level that wanders takes a bias in, so only the truth can show it.
    assert_flagged("hidden-error", level(1.0, 1.0), level(1.0, 1.0), |faults| faults.bias = 1.0, true);
    assert_flagged("consistent", level(1.0, 1.0), level(1.0, 1.0), |faults| faults.bias = 1.0, false);
}

#[test]
fn the_sentence_gives_the_cause_in_both_languages() {
    let text = trials(1, &level(1.0, 1.0), &level(0.1, 0.1), |_| {}, false).remove(0).verdict.text;
    assert_eq!(text.en, "The filter is overconfident: Q or R is too small.");
    assert_eq!(text.zh, "滤波器过于自信：Q 或 R 偏小。");
}
