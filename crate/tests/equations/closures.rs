//! A model of closures is the same as its formulas.

use crate::support::*;
use filterlab::typed::{Closures, Method, Moment};
use filterlab::{Data, Lag, Model, SimulationOptions, estimate, fit::fit, simulate};
use serde_json::{Value, json};

fn motion(x: &[f64], at: Moment, out: &mut [f64]) {
    out.copy_from_slice(&[0.5 * x[1], -0.6 * x[0].sin() - 0.3 * x[1] + at.u[0] + at.t.cos()]);
}

fn sensor(x: &[f64], _: Moment, y: &mut [f64]) {
    y[0] = x[0] + x[1].atan();
}

fn twins(field: &str, method: Method, settings: Value) -> (Model, Model) {
    let closures =
        if field == "next" { Closures::next(motion, sensor) } else { Closures::rates(motion, sensor) };
    let spread = [[0.1, 0.0], [0.0, 0.1]];
    let closures =
        closures.inputs(1).method(method).lag(Lag::Rows(2)).gate(4.0).build(spread, 0.2, [0.5, 0.0], spread);
    let formulas = json!({ "kind": "nonlinear", "states": ["a", "b"], "inputs": ["u"], "lag": 2, "gate": 4,
        field: ["0.5*b", "-0.6*sin(a) - 0.3*b + u + cos(t)"], "measure": ["a + atan(b)"],
        "Q": spread, "R": [[0.2]], "x0": [0.5, 0], "P0": spread });
    (closures.unwrap().into(), model(&with(&formulas, settings)))
}

fn record(model: &Model) -> Data {
    simulate(model, &SimulationOptions::new(50, 1)).unwrap().data
}

#[test]
fn closures_simulate_and_estimate_as_formulas_do() {
    for field in ["next", "rates"] {
        for (method, settings) in [
            (Method::Extended { iterations: 1 }, json!({ "method": "ekf" })),
            (Method::Unscented { alpha: 0.5, beta: 2.0, kappa: 1.0 }, json!({ "alpha": 0.5, "kappa": 1 })),
            (
                Method::Particle { particles: 50, seed: 3 },
                json!({ "method": "particle", "particles": 50, "seed": 3 }),
            ),
        ] {
            let (closures, formulas) = twins(field, method, settings);
            let (data, what) = (record(&formulas), format!("{method:?} with {field}"));
            assert_series(&record(&closures).y, &data.y, 1e-6, &what);
            let [found, expected] =
                [closures, formulas].map(|it| estimate(&it, &data, &all_outputs()).unwrap());
            assert_same(&found, &expected, 1e-6, &what);
        }
    }
}

#[test]
fn their_noises_are_fitted_behind_a_gate() {
    let (closures, formulas) = twins("next", Method::Extended { iterations: 1 }, json!({ "method": "ekf" }));
    let mut data = record(&formulas);
    data.y[0][20] += 25.0;
    let [found, expected] =
        [closures, formulas].map(|it| fit(&it, &data, &["R"]).unwrap().parameters[0].value);
    assert_near(found, expected, 1e-4, "R");
    assert!(found < 0.5, "{found}");
}
