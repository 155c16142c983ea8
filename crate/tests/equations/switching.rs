//! Interacting multiple models against Bayes's rule, and against the textbook's recursion.

use crate::support::*;
use crate::textbook::{Gaussian, correct, series, transform};
use filterlab::{Data, Horizon, Matrix, SimulationOptions, Vector, forecast, simulate};
use serde_json::{Value, json};

fn level(q: f64, r: f64) -> Value {
    json!({ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": [[q]], "R": [[r]], "x0": [0], "P0": [[4]] })
}

fn pair(models: [Value; 2]) -> Value {
    json!({ "kind": "switching", "models": models, "transition": [[0.95, 0.05], [0.2, 0.8]], "probabilities": [0.7, 0.3] })
}

fn wander(rows: usize) -> Data {
    let (mut draw, mut x) = (normal(4), 0.0);
    let measure = |t: usize| {
        x += draw() * if t % 20 < 12 { 0.1 } else { 1.5 };
        if t % 7 == 5 { NAN } else { x + draw() }
    };
    Data::new(vec![(0..rows).map(measure).collect()])
}

fn merge(beliefs: &[Gaussian], weights: &[f64]) -> Gaussian {
    let parts = || beliefs.iter().zip(weights);
    let mean: Vector = parts().map(|((x, _), &weight)| x * weight).sum();
    let spread = parts().map(|((x, p), &weight)| (p + (x - &mean) * (x - &mean).transpose()) * weight).sum();
    (mean, spread)
}

#[test]
fn linear_extended_and_unscented_models_interact_as_in_the_textbook() {
    type Function = fn(f64) -> f64;
    let members: [(Function, Function, f64, f64, _); 3] = [
        (|x| x, |x| x, 0.01, 1.0, None),
        (|x| x - 0.3 * x.sin(), |x| x, 2.0, 1.5, None),
        (|x| 0.9 * x, |x| x + x.atan(), 0.5, 3.0, Some([1.0, 2.0, 0.0])),
    ];
    let transition = [[0.9, 0.1, 0.0], [0.05, 0.8, 0.15], [0.3, 0.1, 0.6]];
    let description = json!({ "kind": "switching", "transition": transition, "probabilities": [0.5, 0.2, 0.3], "models": [
        level(0.01, 1.0),
        scalar(json!({ "next": ["x - 0.3*sin(x)"], "Q": [[2]], "R": [[1.5]], "x0": [1], "P0": [[4]], "method": "ekf" })),
        scalar(json!({ "next": ["0.9*x"], "measure": ["x + atan(x)"], "Q": [[0.5]], "R": [[3]], "x0": [2], "P0": [[4]] })),
    ] });
    let (data, one) = (wander(60), |value| Matrix::from_element(1, 1, value));
    let mut beliefs = [0.0, 1.0, 2.0].map(|x| (Vector::from_element(1, x), one(4.0)));
    let (mut chances, mut log_likelihood) = ([0.5, 0.2, 0.3], 0.0);
    let (mut merged, mut probability) = (Vec::new(), vec![Vec::new(); 3]);
    for &y in &data.y[0] {
        let (before, earlier) = (beliefs.clone(), chances);
        for (j, &(f, h, q, r, scaling)) in members.iter().enumerate() {
            let arriving = [0, 1, 2].map(|i| earlier[i] * transition[i][j]);
            let total: f64 = arriving.iter().sum();
            let (x, p, _) =
                transform(&|x| x.map(f), &merge(&before, &arriving.map(|it| it / total)), scaling);
            beliefs[j] = (x, p + one(q));
            chances[j] = total
                * correct(&mut beliefs[j], &|x| x.map(h), &Vector::from_element(1, y), &one(r), scaling)
                    .exp();
        }
        let total: f64 = chances.iter().sum();
        (chances, log_likelihood) = (chances.map(|it| it / total), log_likelihood + total.ln());
        probability.iter_mut().zip(chances).for_each(|(channel, chance)| channel.push(chance));
        merged.push(merge(&beliefs, &chances));
    }
    let (result, (x, variance)) = (run(&description, &data), series(&merged));
    assert_series(result.x(), &x, 1e-7, "x");
    assert_series(result.variance(), &variance, 1e-7, "variance");
    assert_series(result.series("probability").unwrap(), &probability, 1e-7, "probability");
    assert_near(result.log_likelihood().unwrap(), log_likelihood, 1e-7, "the likelihood");
}

#[test]
fn models_that_never_switch_are_weighed_by_bayes_rule() {
    let (data, members) = (wander(30), [level(0.5, 1.0), level(1.0, 0.7)]);
    let [a, b] = members.each_ref().map(|member| run(member, &data));
    let result = run(&with(&pair(members), json!({ "transition": [[1, 0], [0, 1]] })), &data);
    let [first, second] = [0.7 * a.log_likelihood().unwrap().exp(), 0.3 * b.log_likelihood().unwrap().exp()];
    let share = first / (first + second);
    assert_near(result.series("probability").unwrap()[0][29], share, 1e-10, "the probability");
    assert_near(result.x()[0][29], share * a.x()[0][29] + (1.0 - share) * b.x()[0][29], 1e-10, "the state");
    assert_near(result.log_likelihood().unwrap(), (first + second).ln(), 1e-10, "the likelihood");
}

#[test]
fn equal_models_are_that_model_with_its_times_deviations_gate_and_forecast() {
    let mut data =
        wander(50).with_time((0..50).map(|t| f64::from(t).powf(1.2)).collect()).with_sd(vec![vec![1.5; 50]]);
    data.y[0][10] += 40.0;
    let track = json!({ "kind": "continuous", "A": [[0, 1], [0, 0]], "H": [[1, 0]], "Q": [[0.3, 0], [0, 0.1]], "R": [[1]], "gate": 4 });
    let stated = with(&track, json!({ "x0": [0, 0], "P0": [[4, 0], [0, 1]] }));
    let ahead = |it: &Value| forecast(&model(it), &data, &all_outputs(), &Horizon::steps(3)).unwrap();
    for lag in [json!({ "lag": 0 }), json!({ "lag": -2 })] {
        let found = ahead(&with(&pair([stated.clone(), stated.clone()]), lag.clone()));
        assert_same(&found, &ahead(&with(&stated, lag)), 1e-9, "two equal models");
        assert_eq!(found.series("rejected").unwrap()[0][10], 1.0);
    }
    let (found, expected) = (ahead(&pair([track.clone(), track.clone()])), ahead(&track));
    assert_eq!(found.variance()[1][0], f64::INFINITY);
    assert_series(
        &vec![found.x()[1][1..].into()],
        &vec![expected.x()[1][1..].into()],
        1e-9,
        "the automatic start",
    );
    assert_near(found.log_likelihood().unwrap(), expected.log_likelihood().unwrap(), 1e-9, "its likelihood");
}

/// The errors of a mixture are not normal, so it is their mean square that is promised, and not a share in a band.
#[test]
fn the_variance_is_the_mean_squared_error_between_sparse_measurements() {
    let (description, mut draw) = (model(&pair([level(0.01, 1.0), level(4.0, 1.0)])), normal(10));
    let (mut squares, mut claimed) = ([0.0; 25], [0.0; 25]);
    for _ in 0..8000 {
        // A normal draw is above 0.524, 1.645 and −0.842 with the chances 0.3, 0.05 and 0.8.
        let (mut x, mut is_restless, mut truth) = (2.0 * draw(), draw() > 0.524, Vec::new());
        for _ in 0..25 {
            is_restless = draw() > if is_restless { -0.842 } else { 1.645 };
            x += draw() * if is_restless { 2.0 } else { 0.1 };
            truth.push(x);
        }
        let y = (0..25).map(|t| if t % 10 == 0 { truth[t] + draw() } else { NAN }).collect();
        let result = filterlab::estimate(&description, &Data::new(vec![y]), &Default::default()).unwrap();
        for t in 0..25 {
            squares[t] += (result.x()[0][t] - truth[t]).powi(2);
            claimed[t] += result.variance()[0][t];
        }
    }
    assert!((0..25).all(|t| (squares[t] / claimed[t] - 1.0).abs() < 0.1), "{squares:?} against {claimed:?}");
}

#[test]
fn a_gate_lets_through_what_any_model_expects() {
    let gated = with(&pair([level(0.01, 0.1), level(25.0, 0.1)]), json!({ "gate": 4 }));
    let result = run(&gated, &Data::new(vec![vec![0.0, 0.1, 0.0, 8.0, 8.1, 80.0, 8.0]]));
    assert_eq!(result.series("rejected").unwrap()[0], [0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    assert!(result.series("probability").unwrap()[1][3] > 0.99);
}

#[test]
fn a_simulation_follows_the_chain_and_the_model_in_charge() {
    let run =
        simulate(&model(&pair([level(0.01, 1.0), level(4.0, 1.0)])), &SimulationOptions::new(20_000, 1))
            .unwrap();
    let (restless, x) = (&run.traces[0].series[1], &run.truth[0]);
    let rows = |was: f64| (1..20_000).filter(move |&t| restless[t - 1] == was);
    assert!((mean(rows(0.0).map(|t| restless[t])) - 0.05).abs() < 0.006);
    assert!((mean(rows(1.0).map(|t| restless[t])) - 0.8).abs() < 0.02);
    let steps = (1..20_000).filter(|&t| restless[t] == 1.0).map(|t| (x[t] - x[t - 1]).powi(2));
    assert!((mean(steps) - 4.0).abs() < 0.3);
}

#[test]
fn a_fault_is_refused_under_its_own_model() {
    let second = |member: Value| pair([level(1.0, 1.0), member]);
    let changed = |fields| with(&second(level(2.0, 1.0)), fields);
    for (description, path) in [
        (second(level(-1.0, 1.0)), "models.1.Q"),
        (second(scalar(json!({ "next": ["y"] }))), "models.1.next"),
        (second(scalar(json!({ "method": "particle" }))), "models.1.kind"),
        (second(scalar(json!({ "next": null, "rates": ["0"] }))), "models.1"),
        (second(scalar(json!({ "measure": ["x", "x"], "R": [[1, 0], [0, 1]] }))), "models.1"),
        (second(changed(json!({}))), "models.1.kind"),
        (with(&second(scalar(json!({ "gate": 3 }))), json!({ "gate": 4 })), "gate"),
        (changed(json!({ "transition": [[0.9, 0.2], [0.1, 0.8]] })), "transition"),
        (changed(json!({ "probabilities": [1.5, -0.5] })), "probabilities"),
        (changed(json!({ "models": [] })), "models"),
        (changed(json!({ "lag": 1 })), "lag"),
    ] {
        assert_eq!(refusal(&description).path, path, "{description}");
    }
}
