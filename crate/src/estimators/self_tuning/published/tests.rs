//! Given the true innovation model, the (3.18) route must agree with the direct computation.

use super::rels::Identified;
use super::smoother::Smoothed;
use super::{Past, ahead};
use crate::estimators::wiener::design;
use crate::{Matrix, Model, Options, SimulationOptions, Vector, estimate, simulate};
use serde_json::{Value, json};

/// Runs both on one record, and gives the error variances.
fn compare(signal: Value, channel: Value, a: &[f64], noise: f64, lag: isize) -> Vector {
    let read = |description: Value| Model::from_json(&description.to_string()).unwrap();
    let blind = json!({
        "kind": "self-tuning", "signal": { "order": 1 }, "channel": channel, "method": "published",
    });
    let Model::SelfTuning(blind) = read(blind) else { unreachable!() };
    let (p, m) = (&blind.channel.p, blind.channel.sensors());
    let mut channel = channel;
    channel["Q"] = (0..m).map(|i| (0..m).map(|j| noise * f64::from(i == j)).collect::<Value>()).collect();
    let known = read(json!({
        "kind": "deconvolution", "signal": signal, "channel": channel, "lag": lag, "method": "published",
    }));
    let (designed, route) = (design(&known).unwrap(), blind.published.as_ref().unwrap());
    let mut d = designed.d.coefficients();
    d.resize(a.len() + route.r.len() - 1, Matrix::zeros(m, m));
    let model = Identified {
        a: a.to_vec(),
        d,
        innovation_covariance: designed.innovation_covariance,
        sensor_covariance: Matrix::identity(m, m) * noise,
    };

    let data = simulate(&known, &SimulationOptions::new(500, 1)).unwrap().data;
    let direct = estimate(&known, &data, &Options::default()).unwrap();
    let row = |series: &[Vec<f64>], t: usize| Vector::from_fn(m, |channel, _| series[channel][t]);
    let past: Vec<_> = (450..=480)
        .rev()
        .map(|t| {
            let filtered = (0..p.len()).fold(Vector::zeros(m), |sum, k| sum + &p[k] * row(&data.y, t - k));
            (filtered, row(direct.innovation(), t))
        })
        .collect();
    let Smoothed { signal: x, variance, .. } =
        route.smooth(&model, lag, |i| (&past[i].0, &past[i].1)).unwrap();
    let t = (480 - lag) as usize;
    assert!((x - row(direct.x(), t)).amax() < 1e-6, "estimate at lag {lag}");
    assert!((&variance - row(direct.variance(), t)).amax() < 1e-6, "variance at lag {lag}");
    if lag < 0 {
        let with_y = |(i, (filtered, innovation))| Past { y: row(&data.y, 480 - i), filtered, innovation };
        let past = past.into_iter().enumerate().map(with_y).collect();
        let (x, variance) = ahead::signals(route, &model, &past).unwrap().nth((-lag - 1) as usize).unwrap();
        assert!((x - row(direct.x(), t)).amax() < 1e-6, "forecast at lag {lag}");
        assert!((variance - row(direct.variance(), t)).amax() < 1e-6, "its variance at lag {lag}");
        let (y, _) = ahead::measurements(&model, p, &past).next().unwrap();
        assert!((y + row(direct.innovation(), 481) - row(&data.y, 481)).amax() < 1e-6);
    }
    variance
}

#[test]
fn agrees_on_the_papers_example() {
    let (zero, one) = (json!([[0, 0], [0, 0]]), json!([[1, 0], [0, 1]]));
    let signal =
        json!({ "A": [one, [[-1.02, 0], [1, -0.5]]], "C": [zero, [[1, 0.8], [0.1, 0.5]]], "Q": one });
    let channel = json!({
        "P": [one, zero, [[0.8, 0], [0, 1]]], "B": [zero, one, one], "R": [one, zero, [[0.5, 0], [0, 0.5]]],
    });
    let [.., variance] =
        [-5, -2, 0, 6, 2].map(|lag| compare(signal.clone(), channel.clone(), &[1.0, -1.52, 0.51], 0.25, lag));
    assert!((variance[0] - 0.172012).abs() < 1e-6 && (variance[1] - 0.190702).abs() < 1e-6);
}

#[test]
fn agrees_whatever_the_delay_of_the_channel() {
    let signal = json!({ "A": [[[1]], [[-0.8]]], "C": [[[0]], [[1]]], "Q": [[1]] });
    for b in [json!([[[1]], [[2]]]), json!([[[0]], [[2]]]), json!([[[0]], [[0]], [[0]], [[1]], [[0.5]]])] {
        for lag in [-3, 0, 1, 5] {
            let channel = json!({ "P": [[[1]], [[-0.5]]], "B": b, "R": [[[2]], [[0.3]]] });
            compare(signal.clone(), channel, &[1.0, -0.8], 0.2, lag);
        }
    }
}
