//! Seeded random models with their data.

use filterlab::{Data, Estimate, Matrix, Model, Options, SimulationOptions, Vector, estimate, simulate};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

#[derive(Clone)]
pub struct Problem {
    /// One matrix, or one a row.
    pub f: Vec<Matrix>,
    pub h: Vec<Matrix>,
    pub b: Matrix,
    pub g: Matrix,
    pub q: Matrix,
    pub r: Matrix,
    pub x0: Vector,
    pub p0: Matrix,
    /// M and Ru of a conditional model.
    pub input_sensor: Option<(Matrix, Matrix)>,
    pub data: Data,
}

pub fn rows_of(matrix: &Matrix) -> Value {
    matrix.row_iter().map(|row| row.iter().copied().collect::<Value>()).collect()
}

pub fn model(json: &Value) -> Model {
    Model::from_json(&json.to_string()).unwrap()
}

pub fn all_outputs() -> Options {
    let mut options = Options::default();
    (options.covariance, options.gain, options.prediction) = (true, true, true);
    options.signal = true;
    options
}

impl Problem {
    /// The seed also decides the sizes, the ranks, the kind, and whether F and H vary.
    pub fn random(seed: u64, rows: usize, dropout_rate: f64) -> Self {
        Self::with_states(seed, 1 + (seed % 7) as usize, rows, dropout_rate)
    }

    pub fn with_states(seed: u64, n: usize, rows: usize, dropout_rate: f64) -> Self {
        Self::with_sizes(seed, (n, None), rows, dropout_rate)
    }

    /// With that many states, and that many sensors or up to three.
    pub fn with_sizes(
        seed: u64,
        (n, sensors): (usize, Option<usize>),
        rows: usize,
        dropout_rate: f64,
    ) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (m, inputs) = (sensors.unwrap_or(rng.random_range(1..=3)), rng.random_range(0..=2));
        let noises = rng.random_range(1..=n + 1);
        let lists = if rng.random_bool(0.25) { rows } else { 1 };
        let is_conditional = inputs > 0 && rng.random_bool(0.5);
        let prior_rank = rng.random_range(0..=n + 2);
        // Exact sensors are allowed only as far as fresh noise keeps the innovations regular.
        let sensor_rank = if noises >= m && n >= m && rng.random_bool(0.3) { m - 1 } else { m + 2 };

        let mut matrix = |rows, columns| Matrix::from_fn(rows, columns, |_, _| rng.random_range(-1.0..1.0));
        let gram = |root: Matrix| &root * root.transpose();
        let stable = |f: Matrix| 0.95 / f.singular_values().max() * f;
        let mut problem = Self {
            f: (0..lists).map(|_| stable(matrix(n, n))).collect(),
            h: (0..lists).map(|_| matrix(m, n)).collect(),
            b: matrix(n, inputs),
            g: matrix(n, noises),
            q: gram(matrix(noises, noises + 2)),
            r: gram(matrix(m, sensor_rank)),
            x0: matrix(n, 1).column(0).into(),
            p0: gram(matrix(n, prior_rank)),
            input_sensor: is_conditional.then(|| {
                (
                    matrix(inputs, inputs) + 2.5 * Matrix::identity(inputs, inputs),
                    gram(matrix(inputs, inputs + 1)),
                )
            }),
            data: Data::default(),
        };
        let mut options = SimulationOptions::new(rows, seed);
        options.faults.dropout_rate = dropout_rate;
        problem.data = simulate(&model(&problem.json(json!(0))), &options).unwrap().data;
        problem
    }

    pub fn json(&self, lag: Value) -> Value {
        let varying = |list: &[Matrix]| {
            if list.len() == 1 { rows_of(&list[0]) } else { list.iter().map(rows_of).collect() }
        };
        let mut json = json!({
            "kind": "kalman", "F": varying(&self.f), "H": varying(&self.h), "G": rows_of(&self.g),
            "Q": rows_of(&self.q), "R": rows_of(&self.r), "x0": self.x0.as_slice(), "P0": rows_of(&self.p0), "lag": lag,
        });
        if self.b.ncols() > 0 {
            json["B"] = rows_of(&self.b);
        }
        if let Some((m, ru)) = &self.input_sensor {
            (json["kind"], json["M"], json["Ru"]) = (json!("conditional"), rows_of(m), rows_of(ru));
        }
        json
    }

    pub fn estimate(&self, lag: Value) -> Estimate {
        estimate(&model(&self.json(lag)), &self.data, &all_outputs()).unwrap()
    }

    /// The input of row `t`, as far as it is known, and its covariance.
    pub fn input(&self, t: usize) -> (Vector, Matrix) {
        let p = self.b.ncols();
        let Some((m, ru)) = &self.input_sensor else {
            return (Vector::from_fn(p, |i, _| self.data.u[i][t]), Matrix::zeros(p, p));
        };
        let inverse = m.clone().try_inverse().unwrap();
        (&inverse * Vector::from_fn(p, |i, _| self.data.v[i][t]), &inverse * ru * inverse.transpose())
    }
}

/// Row `t` of a trace, as a column or a matrix.
pub fn at(result: &Estimate, name: &str, t: usize) -> Matrix {
    let trace = result.traces.iter().find(|trace| trace.name == name).unwrap();
    let columns = trace.columns.unwrap_or(1);
    Matrix::from_row_iterator(
        trace.series.len() / columns,
        columns,
        trace.series.iter().map(|channel| channel[t]),
    )
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    for (found, expected) in found.iter().zip(expected) {
        let is_close = found == expected || ((found - expected) / (1.0 + expected.abs())).abs() <= tolerance;
        assert!(is_close || (found.is_nan() && expected.is_nan()), "{what}: {found} is not {expected}");
    }
}

pub fn with(description: &Value, changes: Value) -> Value {
    let mut changed = description.clone();
    changed.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    changed
}

pub fn run(description: &Value, data: &Data) -> Estimate {
    estimate(&model(description), data, &all_outputs()).unwrap()
}

pub fn codes(result: &Estimate) -> Vec<&str> {
    result.warnings.iter().map(|warning| warning.code).collect()
}

pub fn normal(rng: &mut Xoshiro256PlusPlus) -> f64 {
    rng.sample(rand_distr::StandardNormal)
}

pub fn seeded(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// Both results have the same traces, to within the tolerance.
#[track_caller]
pub fn assert_same(found: &Estimate, expected: &Estimate, tolerance: f64) {
    for trace in &expected.traces {
        assert_close(
            &found.series(trace.name).unwrap().concat(),
            &trace.series.concat(),
            tolerance,
            trace.name,
        );
    }
    assert_close(
        &[found.log_likelihood().unwrap()],
        &[expected.log_likelihood().unwrap()],
        tolerance,
        "logLikelihood",
    );
}
