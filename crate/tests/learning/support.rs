//! What the tests of both kinds share.

use filterlab::{Data, Estimate, Model, Options, Series, Simulation, SimulationOptions, Stream};
use serde_json::Value;
use std::ops::Range;

pub fn model(description: &Value) -> Model {
    Model::from_json(&description.to_string()).unwrap()
}

/// The description with more fields.
pub fn with(description: &Value, fields: Value) -> Value {
    let mut all = description.as_object().unwrap().clone();
    all.extend(fields.as_object().unwrap().clone());
    all.into()
}

pub fn simulate(description: &Value, steps: usize, seed: u64) -> Simulation {
    filterlab::simulate(&model(description), &SimulationOptions::new(steps, seed)).unwrap()
}

pub fn estimate(description: &Value, y: &Series) -> Estimate {
    filterlab::estimate(&model(description), &Data::new(y.clone()), &Options::default()).unwrap()
}

pub fn codes(result: &Estimate) -> Vec<&'static str> {
    result.warnings.iter().map(|warning| warning.code).collect()
}

pub fn refused_path(description: &Value) -> String {
    Model::from_json(&description.to_string()).unwrap_err().path
}

pub fn true_trace<'a>(run: &'a Simulation, name: &str) -> &'a Series {
    &run.traces.iter().find(|trace| trace.name == name).unwrap().series
}

pub fn mean_square(a: &[f64], b: &[f64], rows: Range<usize>) -> f64 {
    rows.clone().map(|t| (a[t] - b[t]).powi(2)).sum::<f64>() / rows.len() as f64
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn warning_step(result: &Estimate, code: &str) -> Option<usize> {
    result.warnings.iter().find(|warning| warning.code == code)?.step
}

/// The first row before which every channel has had a dozen values, counted from its first change.
fn first_informed_row(y: &Series) -> usize {
    let of_channel = |values: &Vec<f64>| {
        let measured = values.iter().enumerate().filter(|(_, value)| !value.is_nan());
        let first = measured.clone().next()?.1;
        measured.skip_while(|(_, value)| *value == first).nth(12).map(|(row, _)| row)
    };
    y.iter().map(|values| of_channel(values).unwrap_or(values.len())).max().unwrap()
}

/// Every trace has a row for each of `y`, and is finite. The exceptions are the innovation of a gap,
/// and the variance of an error while the data have not yet shown their size.
pub fn assert_sound(result: &Estimate, y: &Series) {
    let informed = first_informed_row(y);
    for trace in &result.traces {
        for (channel, values) in trace.series.iter().enumerate() {
            assert_eq!(values.len(), y[0].len(), "{}", trace.name);
            let leading = values.iter().take_while(|&&value| value == f64::INFINITY).count();
            let unfixed = match trace.name {
                "variance" if warning_step(result, "no-scale").is_some() => informed.max(leading),
                "variance" | "innovationVariance" => informed,
                _ => 0,
            };
            for (t, value) in
                values.iter().enumerate().filter(|&(t, &value)| t >= unfixed || value != f64::INFINITY)
            {
                let is_gap = trace.name == "innovation" && y[channel][t].is_nan();
                assert_eq!(value.is_finite(), !is_gap, "{}[{channel}][{t}] = {value}", trace.name);
                assert!(!trace.name.ends_with("ariance") || *value >= 0.0, "{}[{t}] = {value}", trace.name);
            }
        }
    }
}

pub fn agree(a: f64, b: f64, tolerance: f64) -> bool {
    a == b || (a - b).abs() <= tolerance * (1.0 + a.abs().min(b.abs())) || (a.is_nan() && b.is_nan())
}

/// Multiplying the data by a factor multiplies each trace by the power of it that its unit has.
pub fn assert_ignores_units(description: &Value, y: &Series, tolerance: f64) {
    let plain = estimate(description, y);
    for factor in [1e3, 1e-3, 1e80, -1e-80] {
        let scaled = y.iter().map(|channel| channel.iter().map(|value| value * factor).collect()).collect();
        for (expected, found) in plain.traces.iter().zip(&estimate(description, &scaled).traces) {
            let power = match expected.name {
                "x" | "innovation" | "mean" => 1,
                "variance" | "innovationVariance" | "processVariance" | "sensorVariance" => 2,
                _ => 0,
            };
            for (a, b) in expected.series.iter().flatten().zip(found.series.iter().flatten()) {
                let b = b / f64::powi(factor, power);
                assert!(agree(*a, b, tolerance), "{} × {factor}: {a} against {b}", expected.name);
            }
        }
    }
}

/// Cutting the record short leaves alone the estimate of every row that is `lag` or more before the cut.
pub fn assert_causal(description: &Value, y: &Series, lag: isize, cuts: &[usize]) {
    let whole = estimate(description, y);
    for &cut in cuts {
        let part = estimate(description, &y.iter().map(|channel| channel[..cut].to_vec()).collect());
        for (long, short) in whole.traces.iter().zip(&part.traces) {
            let rows = cut
                - if matches!(long.name, "x" | "variance" | "v" | "w") {
                    lag.clamp(0, cut as isize) as usize
                } else {
                    0
                };
            for (long_channel, short_channel) in long.series.iter().zip(&short.series) {
                assert_eq!(
                    bits(&long_channel[..rows]),
                    bits(&short_channel[..rows]),
                    "{} cut at {cut}",
                    long.name
                );
            }
        }
    }
}

pub fn assert_stream_equals_batch(description: &Value, y: &Series) {
    let mut stream = Stream::new(&model(description), &Options::default()).unwrap();
    let sample = |t: usize| y.iter().map(|channel| channel[t]).collect::<Vec<_>>();
    let mut rows: Vec<_> = (0..y[0].len()).filter_map(|t| stream.step(&sample(t), &[]).unwrap()).collect();
    let (rest, summary) = stream.finish();
    rows.extend(rest);
    let batch = estimate(description, y);
    for trace in &batch.traces {
        for (channel, values) in trace.series.iter().enumerate() {
            let streamed: Vec<f64> = rows.iter().map(|row| row.get(trace.name).unwrap()[channel]).collect();
            assert_eq!(bits(&streamed), bits(values), "{}", trace.name);
        }
    }
    assert_eq!((summary.warnings, summary.numbers), (batch.warnings, batch.numbers));
}

pub fn bits(values: &[f64]) -> Vec<Option<u64>> {
    values.iter().map(|value| (!value.is_nan()).then(|| value.to_bits())).collect()
}

/// Records that no model of either kind describes, with a name for each.
pub fn awkward_records(noise: &[f64]) -> Vec<(&'static str, Vec<f64>)> {
    let record = |value: &dyn Fn(usize) -> f64| (0..noise.len()).map(value).collect::<Vec<_>>();
    let half = noise.len() / 2;
    vec![
        ("one row", vec![3.0]),
        ("no rows", vec![]),
        ("zeros", record(&|_| 0.0)),
        ("all missing", record(&|_| f64::NAN)),
        ("constant", record(&|_| 7.0)),
        ("ramp", record(&|t| t as f64)),
        ("alternating", record(&|t| if t % 2 == 0 { 1.0 } else { -1.0 })),
        ("one value, then gaps", record(&|t| if t == 0 { 1.0 } else { f64::NAN })),
        ("one value, then zeros", record(&|t| f64::from(t == 0))),
        ("doubling, then gaps", record(&|t| if t < 20 { f64::powi(2.0, t as i32) } else { f64::NAN })),
        ("late start", record(&|t| if t < half { f64::NAN } else { noise[t] })),
        ("silence, then noise", record(&|t| if t < half { 1e-9 } else { noise[t] })),
        ("huge offset", record(&|t| 1e9 + noise[t])),
        ("huge outlier", record(&|t| if t == half { 1e12 } else { noise[t] })),
        ("tiny first value", record(&|t| if t == 0 { 1e-200 } else { noise[t] })),
    ]
}
