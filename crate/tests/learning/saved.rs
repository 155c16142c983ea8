//! A saved stream goes on bit for bit.

use crate::ahead::with_signal;
use crate::channels::example;
use crate::records::learners;
use crate::support::*;
use filterlab::{Horizon, Stream};
use serde_json::{Value, json};

/// Runs two streams side by side. The second is saved and resumed in each of the first rows, and now and then later.
fn assert_resumes(description: &Value, rows: usize) {
    let mut y = simulate(description, rows, 1).data.y;
    for (row, value) in
        [(0, f64::NAN), (9, 1e3), (20, f64::NAN), (50, 1e3), (51, 1e3), (52, 1e3), (60, f64::NAN)]
    {
        y[0][row] = value;
    }
    let [mut plain, mut resumed] =
        [(); 2].map(|()| Stream::new(&model(description), &with_signal()).unwrap());
    for t in 0..rows {
        if t < 64 || t % 71 == 0 {
            resumed = Stream::resume(&resumed.save()).unwrap();
        }
        let sample: Vec<f64> = y.iter().map(|channel| channel[t]).collect();
        let [a, b] =
            [&mut plain, &mut resumed].map(|stream| format!("{:?}", stream.step(&sample, &[]).unwrap()));
        assert_eq!(a, b, "row {t} of {description}");
    }
    assert_eq!(plain.save(), resumed.save());
    let [a, b] = [plain, resumed]
        .map(|stream| format!("{:?}", (stream.forecast(&Horizon::steps(3)), stream.finish())));
    assert_eq!(a, b);
}

#[test]
fn both_kinds_and_both_methods_resume() {
    learners(2).iter().for_each(|description| assert_resumes(&with(description, json!({ "gate": 3 })), 80));
    for method in ["default", "published"] {
        assert_resumes(&with(&learners(3)[0], json!({ "method": method })), 320);
        assert_resumes(&with(&learners(3)[1], json!({ "method": method, "lag": 15 })), 100);
        for lag in [-2, 0, 2] {
            let rows = if method == "default" && lag == 2 { 760 } else { 80 };
            assert_resumes(&with(&example(0.9), json!({ "method": method, "lag": lag })), rows);
        }
    }
}
