//! Records for every kind, drawn here from each one's own equations and not by `simulate`.

use filterlab::Data;
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

/// Draws one record. Its numbers are `unit` times those of the plain world, plus `offset`.
pub struct Draw {
    pub rng: Xoshiro256PlusPlus,
    pub rows: usize,
    pub unit: f64,
    pub offset: f64,
}

/// A model, its data, and the true values of its first state.
pub type Record = (Value, Data, Vec<f64>);

pub struct World {
    pub draw: fn(&mut Draw) -> Record,
    /// A learner's band is an estimate itself, and its rows cost far more.
    pub learns: bool,
}

pub fn all() -> Vec<World> {
    let told: &[fn(&mut Draw) -> Record] =
        &[kalman, conditional, continuous, structural, nonlinear, switching, wiener, deconvolution];
    let learning: &[fn(&mut Draw) -> Record] = &[adaptive, self_tuning];
    [(told, false), (learning, true)]
        .into_iter()
        .flat_map(|(draws, learns)| draws.iter().map(move |&draw| World { draw, learns }))
        .collect()
}

impl Draw {
    fn noise(&mut self) -> f64 {
        self.unit * self.rng.sample::<f64, _>(rand_distr::StandardNormal)
    }

    /// A variance in the record's units, as a matrix.
    fn variance(&self, variance: f64) -> Value {
        json!([[variance * self.unit * self.unit]])
    }

    fn measure(&mut self, values: impl IntoIterator<Item = f64>) -> Data {
        Data::new(vec![values.into_iter().map(|value| value + self.noise()).collect()])
    }

    /// The positions of a cart that is pushed with a deviation of 0.3 in each step.
    fn cart(&mut self, rows: usize) -> Vec<f64> {
        let (mut position, mut velocity) = (self.offset, 5.0 * self.unit);
        let step = |_| {
            let push = 0.3 * self.noise();
            (position, velocity) = (position + velocity + 0.5 * push, velocity + push);
            position
        };
        (0..rows).map(step).collect()
    }

    /// An autoregression of order two around the offset, long under way.
    fn autoregression(&mut self) -> Vec<f64> {
        let (mut past, rows) = ([0.0; 2], self.rows);
        let step = |_| {
            past = [1.5 * past[0] - 0.7 * past[1] + self.noise(), past[0]];
            self.offset + past[0]
        };
        (0..rows + 100).map(step).collect::<Vec<_>>().split_off(100)
    }
}

fn kalman(draw: &mut Draw) -> Record {
    let model = json!({ "kind": "kalman", "F": [[1, 1], [0, 1]], "G": [[0.5], [1]], "H": [[1, 0]], "Q": draw.variance(0.09), "R": draw.variance(1.0), "lag": 2 });
    let truth = draw.cart(draw.rows);
    (model, draw.measure(truth.clone()), truth)
}

fn conditional(draw: &mut Draw) -> Record {
    let model = json!({ "kind": "conditional", "F": [[1]], "B": [[1]], "H": [[1]], "M": [[2]], "Q": draw.variance(0.25), "R": draw.variance(1.0), "Ru": draw.variance(1.0) });
    let (mut level, mut truth, mut reported) = (draw.offset, Vec::new(), Vec::new());
    for t in 0..draw.rows {
        let input = 3.0 * draw.unit * (t as f64).sin();
        level += input + 0.5 * draw.noise();
        truth.push(level);
        reported.push(2.0 * input + draw.noise());
    }
    (model, draw.measure(truth.clone()).with_v(vec![reported]), truth)
}

fn continuous(draw: &mut Draw) -> Record {
    let model = json!({ "kind": "continuous", "A": [[0, 1], [0, 0]], "G": [[0], [1]], "H": [[1, 0]], "Q": draw.variance(1.0), "R": draw.variance(1.0), "lag": "all" });
    let (mut position, mut velocity, mut time) = (draw.offset, 0.0, 1.7e9);
    let [mut truth, mut times, mut y, mut sd] = [(); 4].map(|()| Vec::new());
    for _ in 0..draw.rows {
        let (interval, accuracy): (f64, f64) =
            (draw.rng.random_range(0.0..2.0), draw.rng.random_range(0.5..5.0));
        // The position gains half of the velocity's step, and a part of its own with the variance t³/12.
        let push = interval.sqrt() * draw.noise();
        position += (velocity + 0.5 * push) * interval + (interval.powi(3) / 12.0).sqrt() * draw.noise();
        (velocity, time) = (velocity + push, time + interval);
        truth.push(position);
        times.push(time);
        y.push(position + accuracy * draw.noise());
        sd.push(accuracy * draw.unit);
    }
    (model, Data::new(vec![y]).with_time(times).with_sd(vec![sd]), truth)
}

fn structural(draw: &mut Draw) -> Record {
    let model = json!({ "kind": "structural", "level": { "sd": 0.3 * draw.unit }, "noise": { "sd": draw.unit }, "lag": "all",
        "seasons": [{ "period": 7, "harmonics": 1 }], "wander": { "damping": 0.6, "sd": 0.8 * draw.unit } });
    let (mut level, mut wander, mut truth, mut signal) = (draw.offset, draw.noise(), Vec::new(), Vec::new());
    for t in 0..draw.rows {
        (level, wander) = (level + 0.3 * draw.noise(), 0.6 * wander + 0.8 * draw.noise());
        truth.push(level);
        signal.push(level + wander + 5.0 * draw.unit * (1.0 + std::f64::consts::TAU * t as f64 / 7.0).sin());
    }
    (model, draw.measure(signal), truth)
}

/// A ball in a row of dips, seen through a sensor that is not quite linear.
fn nonlinear(draw: &mut Draw) -> Record {
    let model = json!({ "kind": "nonlinear", "states": ["x"], "parameters": { "unit": draw.unit, "offset": draw.offset },
        "definitions": { "wave": "unit*sin((x - offset)/(8*unit))" }, "next": ["x - 2*wave"], "measure": ["x + 3*wave"],
        "Q": draw.variance(1.0), "R": draw.variance(1.0), "x0": [draw.offset], "P0": draw.variance(4.0), "lag": 2 });
    let (unit, offset) = (draw.unit, draw.offset);
    let wave = |x: f64| unit * ((x - offset) / (8.0 * unit)).sin();
    let (mut x, mut truth) = (offset + 2.0 * draw.noise(), Vec::new());
    for _ in 0..draw.rows {
        x += draw.noise() - 2.0 * wave(x);
        truth.push(x);
    }
    (model, draw.measure(truth.iter().map(|&x| x + 3.0 * wave(x))), truth)
}

/// A level that is calm and restless by turns. The two are close enough for the errors to be nearly normal.
fn switching(draw: &mut Draw) -> Record {
    let level = |q| json!({ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": draw.variance(q), "R": draw.variance(1.0) });
    let model = json!({ "kind": "switching", "models": [level(1.0), level(4.0)],
        "transition": [[0.95, 0.05], [0.05, 0.95]], "probabilities": [0.5, 0.5] });
    let (mut x, mut is_calm, mut truth) = (draw.offset, draw.rng.random_bool(0.5), Vec::new());
    for _ in 0..draw.rows {
        is_calm ^= draw.rng.random_bool(0.05);
        x += draw.noise() * if is_calm { 1.0 } else { 2.0 };
        truth.push(x);
    }
    (model, draw.measure(truth.clone()), truth)
}

fn wiener(draw: &mut Draw) -> Record {
    let model = json!({ "kind": "wiener", "F": [[1, 1], [0, 1]], "G": [[0.5], [1]], "H": [[1, 0]], "Q": draw.variance(0.09), "R": draw.variance(1.0), "delay": 2, "lag": 1 });
    let path = draw.cart(draw.rows + 2);
    (model, draw.measure(path[..draw.rows].to_vec()), path[2..].to_vec())
}

fn deconvolution(draw: &mut Draw) -> Record {
    let model = json!({ "kind": "deconvolution", "lag": 2,
        "signal": { "A": [[[1]], [[-2]], [[1]]], "C": [[[0.5]], [[0.5]]], "Q": draw.variance(0.09) },
        "channel": { "P": [[[1]]], "B": [[[0.3]], [[0.7]]], "R": [[[1]]], "Q": draw.variance(1.0) } });
    let path = draw.cart(draw.rows + 1);
    (model, draw.measure(path.windows(2).map(|pair| 0.3 * pair[1] + 0.7 * pair[0])), path[1..].to_vec())
}

fn adaptive(draw: &mut Draw) -> Record {
    let truth = draw.autoregression();
    (json!({ "kind": "adaptive", "order": 2 }), draw.measure(truth.clone()), truth)
}

fn self_tuning(draw: &mut Draw) -> Record {
    let model = json!({ "kind": "self-tuning", "signal": { "order": 2 }, "channel": { "P": [[[1]]], "B": [[[1]]], "R": [[[1]]] } });
    let truth = draw.autoregression();
    (model, draw.measure(truth.clone()), truth)
}
