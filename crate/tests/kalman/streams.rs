//! A stream against the record, for each thing that a sample can bring.

use crate::problem::{
    Problem, all_outputs, assert_close, assert_same, model, normal, rows_of, run, seeded, with,
};
use filterlab::{Data, Estimate, Horizon, Matrix, Options, Sample, StepMatrices, Stream, forecast};
use rand::RngExt;
use serde_json::{Value, json};

/// Feeds the record to a stream that is saved and resumed every few rows, and that forecasts in between.
pub fn streamed(description: &Value, data: &Data, matrices: impl Fn(usize) -> StepMatrices) -> Estimate {
    let (mut stream, mut rows) = (Stream::new(&model(description), &all_outputs()).unwrap(), Vec::new());
    for t in 0..data.rows() {
        let [y, u, v, sd] = [&data.y, &data.u, &data.v, &data.sd]
            .map(|series| series.iter().map(|channel| channel[t]).collect::<Vec<_>>());
        let matrices = matrices(t);
        let mut sample = Sample::new(&y).with_u(&u).with_v(&v).with_sd(&sd).with_matrices(&matrices);
        sample.time = data.time.get(t).copied();
        rows.extend(stream.push(sample).unwrap().map(|row| row.to_row()));
        if t % 13 == 1 {
            stream.forecast(&Horizon::steps(2)).unwrap();
            stream = Stream::resume(&stream.save()).unwrap();
        }
    }
    let ahead = Stream::resume(&stream.save()).unwrap().forecast(&Horizon::steps(3)).unwrap();
    let (rest, mut result) = stream.finish();
    for row in rows.iter().chain(&rest) {
        let channels = result.traces.iter_mut().flat_map(|trace| &mut trace.series);
        channels
            .zip(row.traces.iter().flat_map(|trace| &trace.series))
            .for_each(|(channel, value)| channel.extend(value));
    }
    result.forecast = Some(ahead);
    result
}

#[test]
fn a_resumed_stream_equals_the_record_bit_for_bit_with_every_feature() {
    let rng = &mut seeded(2);
    let path = |t: usize| 350.0 + t as f64 + if t > 150 { 90.0 } else { 0.0 };
    let mut y: Vec<Vec<f64>> =
        (0..2).map(|_| (0..260).map(|t| (path(t) + normal(rng)) % 360.0).collect()).collect();
    (y[0][1], y[1][0], y[0][40], y[1][41]) = (f64::NAN, f64::NAN, 200.0, f64::NAN);
    let sd = y
        .iter()
        .map(|_| (0..260).map(|t| if t < 30 { rng.random_range(1.0..3.0) } else { f64::NAN }).collect())
        .collect();
    let data = Data::new(y)
        .with_sd(sd)
        .with_time((0..260).map(|t| 1.7e9 + f64::from(t) + 0.5 * f64::from(t < 20 && t % 3 == 0)).collect());
    let sensors = json!({ "H": [[1, 0], [1, 0]], "R": [[1, 0.2], [0.2, 1]], "G": [[0], [1]], "Q": [[0.5]], "gate": 5, "wrap": [360, 360] });
    for motion in [
        json!({ "kind": "kalman", "F": [[1, 1], [0, 1]] }),
        json!({ "kind": "continuous", "A": [[0, 1], [0, 0]] }),
    ] {
        for lag in [-3, 0, 1, 5] {
            let description = with(&with(&sensors, motion.clone()), json!({ "lag": lag }));
            let mut record =
                forecast(&model(&description), &data, &all_outputs(), &Horizon::steps(3)).unwrap();
            let mut stream = streamed(&description, &data, |_| StepMatrices::default());
            assert_same(&stream, &record, 0.0);
            [&mut stream, &mut record]
                .into_iter()
                .for_each(|result| result.warnings.sort_by_key(|warning| warning.code));
            assert_eq!((stream.forecast, stream.warnings), (record.forecast, record.warnings));
        }
    }
}

#[test]
fn a_resumed_stream_equals_the_record_for_random_models() {
    for seed in 0..40 {
        let problem = Problem::with_states(seed, [1, 2, 4, 5, 15][seed as usize % 5], 120, 0.01);
        let description = problem.json(json!(seed as isize % 7 - 2));
        assert_same(
            &streamed(&description, &problem.data, |_| StepMatrices::default()),
            &run(&description, &problem.data),
            0.0,
        );
    }
}

#[test]
fn a_samples_matrices_hold_for_that_step_alone() {
    let problems = (0..).map(|seed| Problem::with_states(seed, [2, 4, 9][seed as usize % 3], 100, 0.02));
    for (index, mut problem) in
        problems.filter(|problem| problem.f.len() == 1 && problem.b.ncols() > 0).take(18).enumerate()
    {
        problem.f[0] = problem.f[0].map_with_location(|i, j, entry| entry * f64::from(i == j));
        let own = [&problem.f[0], &problem.b, &problem.g, &problem.h[0], &problem.q, &problem.r];
        let (name, own) = (["F", "B", "G", "H", "Q", "R"][index % 6], own[index % 6]);
        let other = own * 0.5 + Matrix::from_element(own.nrows(), own.ncols(), 0.05);
        let is_replaced = |t: usize| [0, 7, 8, 90].contains(&t);
        let matrices = |t: usize| {
            let mut given = StepMatrices::default();
            let StepMatrices { f, b, g, h, q, r, .. } = &mut given;
            *[f, b, g, h, q, r][index % 6] = is_replaced(t).then(|| other.clone());
            given
        };
        let description = problem.json(json!(index as isize % 5 - 2));
        let list: Value = (0..100).map(|t| rows_of(if is_replaced(t) { &other } else { own })).collect();
        assert_same(
            &streamed(&description, &problem.data, matrices),
            &run(&with(&description, json!({ name: list })), &problem.data),
            1e-9,
        );
    }
}

#[test]
fn a_refused_sample_leaves_the_stream_as_it_was() {
    let walk = model(&json!({ "kind": "continuous", "A": [[0]], "Q": [[1]], "H": [[1]], "R": [[1]] }));
    let mut stream = Stream::new(&walk, &Options::default()).unwrap();
    stream.push(Sample::new(&[1.0]).at(10.0)).unwrap();
    let (before, sample, mut negative) = (stream.save(), Sample::new(&[4.0]), StepMatrices::default());
    negative.r = Some(Matrix::from_element(1, 1, -1.0));
    let faulty = [
        (sample.at(9.0), "time"),
        (sample, "time"),
        (sample.at(11.0).with_sd(&[-1.0]), "sd"),
        (sample.at(11.0).with_matrices(&negative), "R"),
    ];
    for (sample, path) in faulty {
        assert_eq!(stream.push(sample).unwrap_err().path, path);
        assert_eq!(stream.save(), before);
    }
    assert_close(stream.push(sample.at(11.0)).unwrap().unwrap().x, &[3.0], 1e-15, "x");
}

#[test]
fn a_saved_stream_that_was_changed_is_refused() {
    let level = model(&json!({ "kind": "kalman", "F": [[1]], "Q": [[1]], "H": [[1]], "R": [[1]] }));
    let saved: Value =
        serde_json::from_str(&Stream::new(&level, &Options::default()).unwrap().save()).unwrap();
    let state = saved["state"].as_str().unwrap();
    let changes = [
        (json!({ "format": "other" }), "format"),
        (json!({ "version": 2 }), "version"),
        (json!({ "state": state[2..] }), "state"),
        (json!({ "state": state.replacen('0', "1", 1) }), "state"),
        (json!({ "options": { "gain": true } }), "state"),
        (json!({ "model": with(&saved["model"], json!({ "lag": 1 })) }), "state"),
    ];
    for (change, path) in changes {
        assert_eq!(Stream::resume(&with(&saved, change).to_string()).err().unwrap().path, path);
    }
}

/// With no optional outputs a stream's rows take a shortcut, and leave it for whatever needs a warning.
#[test]
fn a_bare_stream_has_the_rows_numbers_and_warnings_of_the_record() {
    let level = json!({ "kind": "kalman", "F": [[1]], "H": [[1], [1]], "Q": [[1]], "R": [[1, 0], [0, 1]] });
    let stated = json!({ "x0": [0], "P0": [[1]] });
    type Change = fn(usize, f64) -> f64;
    let cases: [(Value, Change, Option<&str>); 8] = [
        (json!({}), |_, y| y, None),
        (json!({ "wrap": [360, 360] }), |t, y| y + 360.0 * (t % 3) as f64, None),
        (stated.clone(), |_, y| y + 11.0, Some("start")),
        (stated, |t, y| if t > 70 { 4.0 * y } else { y }, Some("misfit")),
        (json!({}), |t, y| if t == 50 { 1e200 } else { y }, Some("likelihood-overflow")),
        (json!({}), |_, y| y + 1e15, Some("rounding")),
        (json!({ "F": [[1e10]] }), |t, y| if t > 20 { f64::NAN } else { y }, Some("overflow")),
        (json!({ "R": [[0, 0], [0, 1]] }), |_, y| y, None),
    ];
    for (changes, change, code) in cases {
        let (description, rng) = (with(&level, changes), &mut seeded(4));
        let mut draw = |t: usize| if t % 7 == 3 { f64::NAN } else { change(t, normal(rng)) };
        let data = Data::new((0..2).map(|_| (0..131).map(&mut draw).collect()).collect());
        let mut record = filterlab::estimate(&model(&description), &data, &Options::default()).unwrap();
        let mut stream = Stream::new(&model(&description), &Options::default()).unwrap();
        for t in 0..data.rows() {
            let row = stream.step(&[data.y[0][t], data.y[1][t]], &[]).unwrap().unwrap();
            for trace in &record.traces {
                let expected: Vec<_> = trace.series.iter().map(|channel| channel[t]).collect();
                assert_eq!(format!("{:?}", row.get(trace.name).unwrap()), format!("{expected:?}"));
            }
        }
        let mut summary = stream.summary().clone();
        assert_eq!(format!("{:?}", summary.numbers), format!("{:?}", record.numbers));
        assert!(code.is_none_or(|code| record.warnings.iter().any(|it| it.code == code)), "{code:?}");
        // A record looks for rounding only at the ends of its blocks, and so can miss a single huge value.
        for result in [&mut summary, &mut record] {
            result.warnings.retain(|it| code != Some("likelihood-overflow") || Some(it.code) == code);
            result.warnings.sort_by_key(|warning| warning.code);
        }
        assert_eq!(summary.warnings, record.warnings, "{description}");
    }
}
