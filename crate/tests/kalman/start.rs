//! The automatic start, against generalised least squares on the whole record.

use crate::problem::{assert_close, at, codes, normal, rows_of, run, seeded, with};
use filterlab::{Data, Matrix, Vector};
use rand::RngExt;
use serde_json::{Value, json};

/// A model that is built from its modes, so that its start is known without finding them.
struct Case {
    f: Matrix,
    h: Matrix,
    q: Matrix,
    r: Matrix,
    diffuse: Matrix,
    stationary: Matrix,
}

fn block_diagonal(blocks: &[Matrix]) -> Matrix {
    let size = blocks.iter().map(Matrix::nrows).sum();
    let mut all = Matrix::zeros(size, size);
    blocks.iter().fold(0, |first, block| {
        all.view_mut((first, first), block.shape()).copy_from(block);
        first + block.nrows()
    });
    all
}

fn square(entries: &[f64]) -> Matrix {
    Matrix::from_row_slice(entries.len().isqrt(), entries.len().isqrt(), entries)
}

fn random_case(seed: u64) -> Case {
    let rng = &mut seeded(seed);
    let (sin, cos) = std::f64::consts::FRAC_PI_2.sin_cos();
    let lasting = match seed % 7 {
        0 => square(&[]),
        1 => square(&[1.0]),
        2 => square(&[1.0, 1.0, 0.0, 1.0]),
        3 => square(&[1.0, 1.0, 0.5, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0]),
        4 => square(&[cos, sin, -sin, cos]),
        5 => square(&[-1.0, -1.0, -1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
        _ => square(&[1.1, 0.0, 0.0, 1.0]),
    };
    let (k, s, m) =
        (lasting.nrows(), rng.random_range(usize::from(lasting.is_empty())..3), rng.random_range(1..=2));
    let mut random = |rows, columns| Matrix::from_fn(rows, columns, |_, _| rng.random_range(-1.0..1.0));
    let (n, decaying) = (k + s, random(s, s) * 0.45);
    // Half of the cases hide their modes in other coordinates.
    let modes = Matrix::identity(n, n) + random(n, n) * if seed.is_multiple_of(2) { 0.3 } else { 0.0 };
    let (inverse, root, sensor) = (modes.clone().try_inverse().unwrap(), random(n, n), random(m, m + 1));
    let noise = &root * root.transpose();
    // vec P = (I − F ⊗ F)⁻¹ vec Q
    let own_noise = Vector::from_iterator(s * s, noise.view((k, k), (s, s)).iter().copied());
    let settled =
        (Matrix::identity(s * s, s * s) - decaying.kronecker(&decaying)).try_inverse().unwrap() * own_noise;
    let stationary = block_diagonal(&[Matrix::zeros(k, k), square(settled.as_slice())]);
    Case {
        f: &modes * block_diagonal(&[lasting, decaying]) * inverse,
        h: random(m, n),
        q: (&modes * noise * modes.transpose()).symmetric_part(),
        r: &sensor * sensor.transpose(),
        diffuse: modes.columns(0, k).into(),
        stationary: &modes * stationary * modes.transpose(),
    }
}

impl Case {
    fn json(&self) -> Value {
        json!({ "kind": "kalman", "F": rows_of(&self.f), "H": rows_of(&self.h), "Q": rows_of(&self.q), "R": rows_of(&self.r) })
    }

    /// The mean and variance of [x; H x] in row `t`, from the measurements before row `seen`.
    fn least_squares(&self, y: &[Vec<f64>], t: usize, seen: usize) -> Vec<(f64, f64)> {
        let (n, rows) = (self.f.nrows(), y[0].len());
        let power = |k: usize| (0..k).fold(Matrix::identity(n, n), |product, _| &self.f * product);
        let own = |row: usize| {
            (0..=row).fold(self.stationary.clone(), |p, _| &self.f * p * self.f.transpose() + &self.q)
        };
        let between = |a: usize, b: usize| {
            if a >= b { power(a - b) * own(b) } else { own(a) * power(b - a).transpose() }
        };
        let used: Vec<_> = (0..seen.min(rows))
            .flat_map(|row| (0..y.len()).map(move |j| (row, j)))
            .filter(|&(row, j)| !y[j][row].is_nan())
            .collect();
        let (count, k) = (used.len(), self.diffuse.ncols());
        let spread = Matrix::from_fn(count, count, |a, b| {
            let ((ta, ja), (tb, jb)) = (used[a], used[b]);
            (self.h.row(ja) * between(ta, tb)).dot(&self.h.row(jb)) + f64::from(ta == tb) * self.r[(ja, jb)]
        });
        let design = Matrix::from_fn(count, k, |a, c| {
            (self.h.row(used[a].1) * power(used[a].0 + 1) * &self.diffuse)[c]
        });
        let (weight, values) =
            (spread.try_inverse().unwrap(), Vector::from_fn(count, |a, _| y[used[a].1][used[a].0]));
        let information = design.transpose() * &weight * &design;
        let doubt = if k == 0 {
            information.clone()
        } else {
            information.clone().pseudo_inverse(1e-12 * information.amax()).unwrap()
        };
        let fitted = &doubt * design.transpose() * &weight * &values;

        let identity = Matrix::identity(n, n);
        let targets = identity.row_iter().chain(self.h.row_iter());
        let estimate = |target: filterlab::nalgebra::RowDVector<f64>| {
            let cross =
                Vector::from_fn(count, |a, _| (&target * between(t, used[a].0)).dot(&self.h.row(used[a].1)));
            let direct = (&target * power(t + 1) * &self.diffuse).transpose();
            let rest = &direct - design.transpose() * &weight * &cross;
            if (&direct - &information * &doubt * &direct).norm() > 1e-6 {
                return (f64::NAN, f64::INFINITY);
            }
            let variance = (&target * own(t)).dot(&target) - cross.dot(&(&weight * &cross))
                + rest.dot(&(&doubt * &rest));
            (cross.dot(&(&weight * &values)) + rest.dot(&fitted), variance)
        };
        targets.map(|row| estimate(row.into())).collect()
    }

    fn check(&self, description: &Value, y: &[Vec<f64>], what: &str) {
        for lag in [-2, 0, 1, 3, 99_isize] {
            let result = run(
                &with(description, json!({ "lag": if lag == 99 { json!("all") } else { json!(lag) } })),
                &Data::new(y.to_vec()),
            );
            assert!(!codes(&result).contains(&"overflow"), "{what}");
            for t in 0..y[0].len() {
                let both = |state, signal| {
                    [at(&result, state, t).as_slice(), at(&result, signal, t).as_slice()].concat()
                };
                let found = both("x", "signal").into_iter().zip(both("variance", "signalVariance"));
                for ((x, variance), expected) in
                    found.zip(self.least_squares(y, t, (t + 1).saturating_add_signed(lag)))
                {
                    let x = if variance.is_finite() { x } else { f64::NAN };
                    assert_close(
                        &[x, variance],
                        &[expected.0, expected.1],
                        1e-5,
                        &format!("{what}, lag {lag}, row {t}"),
                    );
                }
            }
        }
    }
}

fn gappy(seed: u64, channels: usize, rows: usize) -> Vec<Vec<f64>> {
    let rng = &mut seeded(!seed);
    (0..channels)
        .map(|_| (0..rows).map(|_| if rng.random_bool(0.3) { f64::NAN } else { normal(rng) }).collect())
        .collect()
}

#[test]
fn the_automatic_start_is_exact_in_every_row_and_at_every_lag() {
    for seed in 0..42 {
        let case = random_case(seed);
        case.check(&case.json(), &gappy(seed, case.h.nrows(), 8), &format!("seed {seed}"));
    }
}

#[test]
fn a_diffuse_start_knows_nothing_even_of_states_that_decay_or_drop_out() {
    // The second state is the first, one row late. The third is never seen.
    let f = square(&[0.5, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.9]);
    let chain = square(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    for (seed, f) in (0..8).zip([f, chain].iter().cycle()) {
        let (h, identity) =
            (Matrix::from_row_slice(1, 3, &[1.0, f64::from(seed > 3), 0.0]), Matrix::identity(3, 3));
        let case = Case {
            f: f.clone(),
            h,
            q: identity.clone(),
            r: square(&[1.0]),
            stationary: &identity * 0.0,
            diffuse: identity,
        };
        case.check(
            &with(&case.json(), json!({ "P0": "diffuse" })),
            &gappy(seed, 1, 6),
            &format!("seed {seed}"),
        );
    }
}

/// With a flat prior, the likelihood of a random walk measured exactly is that of its steps.
#[test]
fn the_diffuse_likelihood_is_that_of_the_differences() {
    let walk = json!({ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": [[4]], "R": [[0]] });
    let found = run(&walk, &Data::new(vec![vec![9e6, 9e6 + 2.0, 9e6 - 2.0]])).log_likelihood().unwrap();
    assert_close(
        &[found],
        &[-1.5 * std::f64::consts::TAU.ln() - 4_f64.ln() - 0.5 * (1.0 + 4.0)],
        1e-12,
        "logLikelihood",
    );
}

#[test]
fn repeated_unit_roots_are_diffuse_and_a_root_just_inside_is_not() {
    let arima = |first_row: &[f64]| {
        let n = first_row.len();
        let f = Matrix::from_fn(n, n, |i, j| if i == 0 { first_row[j] } else { f64::from(i == j + 1) });
        let g = Matrix::identity(n, 1);
        let model = json!({ "kind": "kalman", "F": rows_of(&f), "G": rows_of(&g), "H": rows_of(&g.transpose()), "Q": [[1]], "R": [[1]] });
        let result = run(&model, &Data::new(vec![vec![0.0; 30]]));
        result.innovation_variance()[0].iter().filter(|variance| variance.is_infinite()).count()
    };
    assert_eq!(arima(&[4.0, -6.0, 4.0, -1.0]), 4);
    // (1 − q⁻¹)³ (1 − 0.5 q⁻¹), (1 − 0.9999 q⁻¹) (1 − 0.5 q⁻¹), and (1 − q⁻¹) (1 − q⁻¹²)
    assert_eq!(arima(&[3.5, -4.5, 2.5, -0.5]), 3);
    assert_eq!(arima(&[1.4999, -0.49995]), 0);
    assert_eq!(arima(&[[1.0].as_slice(), &[0.0; 10], &[1.0, -1.0]].concat()), 13);
}

#[test]
fn an_offset_and_the_units_change_nothing() {
    let trend = |unit: f64| {
        json!({ "kind": "kalman", "F": [[1, 1.0 / unit, 0], [0, 1, 0], [0, 0, 0.8]], "H": [[1, 0, unit]], "lag": "all",
            "Q": [[0.1, 0, 0], [0, 0.01 * unit * unit, 0], [0, 0, 1.0 / (unit * unit)]], "R": [[1]] })
    };
    let y = gappy(1, 1, 400);
    let plain = run(&trend(1.0), &Data::new(y.clone()));
    for unit in [1e-9, 1e9] {
        let moved = run(&trend(unit), &Data::new(vec![y[0].iter().map(|y| y + 9e6).collect()]));
        let level: Vec<_> = moved.x()[0].iter().map(|x| x - 9e6).collect();
        assert_close(&level, &plain.x()[0], 1e-7, "level");
        assert_close(&moved.variance()[0], &plain.variance()[0], 1e-9, "variance");
        assert!(moved.warnings.is_empty());
    }
}

#[test]
fn a_start_that_the_data_contradict_is_named() {
    let level =
        json!({ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": [[1]], "R": [[1]], "x0": [0], "P0": [[1e7]] });
    let result = run(&level, &Data::new(vec![vec![f64::NAN, 9e6, 9e6]]));
    assert_eq!((codes(&result), result.warnings[0].step), (vec!["start"], Some(1)));
    assert!(result.warnings[0].text.en.contains("x0"));
    assert!(run(&level, &Data::new(vec![vec![9e3, 9e3]])).warnings.is_empty());
}
