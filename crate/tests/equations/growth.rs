//! The growth model, whose belief often has two peaks, against its exact filter and smoother on a grid.

use crate::support::*;
use filterlab::{Data, Estimate};
use serde_json::{Value, json};
use std::f64::consts::TAU;

const POINTS: usize = 641;
const SPACING: f64 = 0.125;

fn growth(method: Value) -> Value {
    let equations = json!({ "next": ["x/2 + 25*x/(1 + x^2) + 8*cos(1.2*t)"], "measure": ["x^2/20"], "Q": [[10]], "P0": [[5]] });
    with(&scalar(equations), method)
}

fn next(x: f64, t: usize) -> f64 {
    x / 2.0 + 25.0 * x / (1.0 + x * x) + 8.0 * (1.2 * t as f64).cos()
}

/// The record, and the truth.
fn world(rows: usize, seed: u64) -> (Data, Vec<f64>) {
    let mut draw = normal(seed);
    let (mut x, mut truth) = (5_f64.sqrt() * draw(), Vec::new());
    for t in 0..rows {
        x = next(x, t) + 10_f64.sqrt() * draw();
        truth.push(x);
    }
    (Data::new(vec![truth.iter().map(|x| x * x / 20.0 + draw()).collect()]), truth)
}

fn place(k: usize) -> f64 {
    (k as f64 - (POINTS / 2) as f64) * SPACING
}

fn density(miss: f64, variance: f64) -> f64 {
    (-0.5 * miss * miss / variance).exp() / (TAU * variance).sqrt()
}

/// The chance of each point of the grid in row `t`, from the point `from` of the row before.
fn arrivals(from: usize, t: usize) -> impl Iterator<Item = f64> {
    // Each term of a sampled Gaussian is the one before times a ratio, which itself shrinks by a fixed factor.
    let miss = place(0) - next(place(from), t);
    let (first, shrink) = (SPACING * density(miss, 10.0), (-SPACING * SPACING / 10.0).exp());
    let ratio = (-(miss + SPACING / 2.0) * SPACING / 10.0).exp();
    std::iter::successors(Some((first, ratio)), move |(chance, ratio)| Some((chance * ratio, ratio * shrink)))
        .map(|(chance, _)| chance)
}

struct Exact {
    /// For each row, the chance of each point.
    filtered: Vec<Vec<f64>>,
    smoothed: Vec<Vec<f64>>,
    log_likelihood: f64,
}

fn exact(y: &[f64]) -> Exact {
    let mut chances: Vec<_> = (0..POINTS).map(|k| SPACING * density(place(k), 5.0)).collect();
    let (mut filtered, mut predicted, mut log_likelihood) = (Vec::new(), Vec::new(), 0.0);
    for (t, y) in y.iter().enumerate() {
        let mut moved = vec![0.0; POINTS];
        for (from, chance) in chances.iter().enumerate().filter(|(_, chance)| **chance > 1e-14) {
            moved.iter_mut().zip(arrivals(from, t)).for_each(|(sum, share)| *sum += chance * share);
        }
        chances = (0..POINTS).map(|k| moved[k] * density(y - place(k).powi(2) / 20.0, 1.0)).collect();
        let total: f64 = chances.iter().sum();
        chances.iter_mut().for_each(|chance| *chance /= total);
        log_likelihood += total.ln();
        filtered.push(chances.clone());
        predicted.push(moved);
    }
    let mut smoothed = filtered.clone();
    for t in (1..y.len()).rev() {
        let gains: Vec<_> =
            smoothed[t].iter().zip(&predicted[t]).map(|(after, before)| after / (before + 1e-300)).collect();
        for (from, chance) in smoothed[t - 1].iter_mut().enumerate().filter(|(_, chance)| **chance > 1e-14) {
            *chance *= gains.iter().zip(arrivals(from, t)).map(|(gain, share)| gain * share).sum::<f64>();
        }
    }
    Exact { filtered, smoothed, log_likelihood }
}

fn means(rows: &[Vec<f64>]) -> Vec<f64> {
    rows.iter().map(|chances| chances.iter().enumerate().map(|(k, chance)| chance * place(k)).sum()).collect()
}

fn variances(rows: &[Vec<f64>]) -> Vec<f64> {
    let spread = |(chances, mean): (&Vec<f64>, f64)| {
        chances.iter().enumerate().map(|(k, p)| p * (place(k) - mean).powi(2)).sum()
    };
    rows.iter().zip(means(rows)).map(spread).collect()
}

#[test]
fn a_thousand_particles_come_within_four_percent_of_the_exact_filter_where_the_extended_one_fails() {
    let (data, truth) = world(3000, 1);
    let exact = exact(&data.y[0]);
    let error = |result: &Estimate| rms_apart(&result.x()[0], &truth);
    let [best, best_smoothed] =
        [&exact.filtered, &exact.smoothed].map(|rows| rms_apart(&means(rows), &truth));
    assert!((4.2..5.0).contains(&best), "{best}");
    for seed in 0..3 {
        let [cloud, smoother] = [json!(0), json!("all")].map(|lag| {
            run(&growth(json!({ "method": "particle", "particles": 1000, "seed": seed, "lag": lag })), &data)
        });
        println!(
            "{} against {best}, and smoothed {} against {best_smoothed}",
            error(&cloud),
            error(&smoother)
        );
        assert!(error(&cloud) < 1.04 * best && error(&smoother) < 1.15 * best_smoothed);
        assert!(!codes(&cloud).contains(&"impoverished".into()));
        let claimed = mean(cloud.variance()[0].iter().copied()).sqrt();
        assert!((claimed / error(&cloud) - 1.0).abs() < 0.06, "{claimed}");
    }
    for (method, at_least) in [("ekf", 3.0), ("ukf", 1.3)] {
        let result = run(&growth(json!({ "method": method })), &data);
        println!("{method}: {}", error(&result));
        assert!(error(&result) > at_least * best && codes(&result).contains(&"linearisation".into()));
    }
}

#[test]
fn many_particles_give_the_exact_means_variances_and_likelihood() {
    let (data, _) = world(40, 2);
    let exact = exact(&data.y[0]);
    for (lag, rows) in [(json!(0), &exact.filtered), (json!("all"), &exact.smoothed)] {
        let cloud = run(&growth(json!({ "method": "particle", "particles": 50_000, "lag": lag })), &data);
        let deviations = |variances: &[f64]| variances.iter().map(|it| it.sqrt()).collect::<Vec<_>>();
        assert!(rms_apart(&cloud.x()[0], &means(rows)) < 0.15);
        assert!(rms_apart(&deviations(&cloud.variance()[0]), &deviations(&variances(rows))) < 0.15);
        assert!((cloud.log_likelihood().unwrap() - exact.log_likelihood).abs() < 0.25);
        assert_eq!(codes(&cloud), [""; 0]);
    }
}

#[test]
fn a_seed_fixes_the_result() {
    let (data, _) = world(20, 3);
    let with_seed =
        |seed: i64| run(&growth(json!({ "method": "particle", "seed": seed })), &data).x().clone();
    assert!(with_seed(-7) == with_seed(-7) && with_seed(-7) != with_seed(8));
}

/// With a prior N(0, 1) and y = 0 seen through noise of variance r, it is N √(r (r + 2)) / (r + 1).
#[test]
fn the_effective_sample_size_is_that_of_the_weights() {
    let cloud = scalar(json!({ "Q": [[0]], "R": [[0.1]], "method": "particle", "particles": 100_000 }));
    let sizes = run(&cloud, &Data::new(vec![vec![NAN, 0.0]])).series("effectiveSampleSize").unwrap().clone();
    assert_series(&sizes, &vec![vec![1e5, 1e5 * 0.21_f64.sqrt() / 1.1]], 0.01, "the size");
}
