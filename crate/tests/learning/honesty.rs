//! The default methods' bands hold on ordinary records, or a warning says that they may not.

use crate::channels::example;
use crate::records::*;
use crate::support::*;
use serde_json::{Value, json};

type Upset = fn(&mut [f64], &mut [f64]);

const COEFFICIENTS: [[f64; 2]; 3] = [[1.2, -0.5], [1.6, -0.8], [-0.9, -0.6]];

/// Rows 300 to 600 of four records for each pair of coefficients.
fn late_rows(description: &Value, upset: Upset) -> Tally {
    let mut tally = Tally::default();
    for (seed, theta) in (0..12).zip(COEFFICIENTS.iter().cycle()) {
        let (mut x, mut y) = autoregression(*theta, 600, seed);
        upset(&mut x, &mut y);
        tally.add_rows(&estimate(description, &vec![y]), &x, 300..600);
    }
    tally
}

fn raise(x: &mut [f64], y: &mut [f64]) {
    x.iter_mut().chain(y).for_each(|value| *value += 1e4);
}

#[test]
fn offsets_odd_first_values_outliers_and_a_spare_order_cost_nothing() {
    let upsets: [(&str, usize, Upset); 8] = [
        ("a mean of 1e4", 2, raise),
        ("a first value of 1e-9", 2, |_, y| y[0] = 1e-9),
        ("both", 2, |x, y| {
            raise(x, y);
            y[0] = 1e-9;
        }),
        ("a first change of 1e-9", 2, |_, y| y[1] = y[0] + 1e-9),
        ("an outlier in row 60", 2, |_, y| y[60] += 150.0),
        ("an outlier in row 7", 2, |_, y| y[7] -= 150.0),
        ("two outliers together", 2, |_, y| y[60..62].fill(150.0)),
        ("order 4", 4, |_, _| {}),
    ];
    for kind in 0..2 {
        let clean = late_rows(&learners(2)[kind], |_, _| {});
        assert!((0.92..0.98).contains(&clean.coverage()), "{kind}: {}", clean.coverage());
        for (name, order, upset) in upsets {
            let tally = late_rows(&learners(order)[kind], upset);
            let (coverage, excess) = (tally.coverage(), tally.mean_square() / clean.mean_square());
            println!("{kind}, {name}: {coverage:.3} {excess:.3}");
            assert!((0.92..0.98).contains(&coverage) && excess < 1.05, "{kind}, {name}: {coverage} {excess}");
        }
    }
}

#[test]
fn the_band_holds_through_regular_and_random_gaps() {
    let upsets: [Upset; 3] = [
        |_, y| y.iter_mut().step_by(3).for_each(|value| *value = f64::NAN),
        |_, y| y.chunks_mut(50).for_each(|rows| rows[30..].fill(f64::NAN)),
        |_, y| {
            let mut normal = normals(y[0].to_bits());
            y.iter_mut().filter(|_| normal() > 0.5).for_each(|value| *value = f64::NAN);
        },
    ];
    for description in learners(2) {
        let coverages = upsets.map(|upset| late_rows(&description, upset).coverage());
        assert!(coverages.iter().all(|share| (0.92..0.98).contains(share)), "{description}: {coverages:?}");
    }
}

#[test]
fn the_band_holds_in_the_first_rows() {
    for description in learners(2) {
        let mut tallies: [Tally; 3] = Default::default();
        for (seed, theta) in (0..90).zip(COEFFICIENTS.iter().cycle()) {
            let (x, y) = autoregression(*theta, 50, seed);
            let result = estimate(&description, &vec![y]);
            assert!(result.variance()[0][0].is_infinite() && result.variance()[0][1].is_finite());
            tallies
                .iter_mut()
                .zip([1..5, 5..20, 20..50])
                .for_each(|(tally, rows)| tally.add_rows(&result, &x, rows));
        }
        let coverages = tallies.map(|tally| tally.coverage());
        assert!(coverages.iter().all(|share| (0.9..0.99).contains(share)), "{description}: {coverages:?}");
    }
}

/// Adding `offsets` to the sensors moves `x` and `mean` by `shifts`, and nothing else.
fn assert_only_moves(description: &Value, y: &[Vec<f64>], offsets: &[f64], shifts: &[f64]) {
    let raised = y.iter().zip(offsets).map(|(values, offset)| values.iter().map(|y| y + offset).collect());
    let (plain, moved) = (estimate(description, &y.to_vec()), estimate(description, &raised.collect()));
    for (before, after) in plain.traces.iter().zip(&moved.traces) {
        for (channel, (a, b)) in before.series.iter().zip(&after.series).enumerate() {
            let shift = if matches!(before.name, "x" | "mean") { shifts[channel] } else { 0.0 };
            let odd = (0..a.len()).find(|&t| !agree(a[t], b[t] - shift, 1e-6));
            assert_eq!(odd.map(|t| (t, a[t], b[t] - shift)), None, "{}, {description}", before.name);
        }
    }
    assert_eq!(plain.warnings, moved.warnings);
}

#[test]
fn a_constant_moves_the_estimate_and_nothing_else() {
    let (_, mut y) = autoregression([1.2, -0.5], 700, 1);
    y[90..99].fill(f64::NAN);
    let y = [y];
    learners(2).iter().for_each(|description| assert_only_moves(description, &y, &[1e4], &[1e4]));
    // The signal moves by P(1) / B(1) times the constant, and not at all if either is zero.
    assert_only_moves(&behind(&[1.0, -0.5], &[0.0, 1.0, 3.0], 1), &y, &[-800.0], &[-100.0]);
    assert_only_moves(&behind(&[1.0, -1.0], &[1.0], 1), &y, &[1e4], &[0.0]);
    assert_only_moves(&behind(&[1.0], &[1.0, -1.0], 1), &y, &[1e4], &[0.0]);
    assert_only_moves(
        &example(0.9),
        &simulate(&example(0.9), 200, 1).data.y,
        &[100.0, -30.0],
        &[90.0, -30.0],
    );
}

#[test]
fn the_mean_is_learned_behind_any_channel_that_passes_it() {
    for (p, b) in [([1.0, -0.5], [0.01, 0.02]), ([1.0, -1.0], [1.0, 0.5]), ([1.0, 0.0], [1.0, -0.7])] {
        let (mut tally, description) = (Tally::default(), with(&behind(&p, &b, 2), json!({ "lag": 2 })));
        let (mut told, mut known) =
            (Tally::default(), with(&description, json!({ "kind": "deconvolution" })));
        known["signal"] = json!({ "A": [[[1]], [[-1.2]], [[0.5]]], "C": [[[1]]], "Q": [[1]] });
        known["channel"]["Q"] = json!([[b[0] * b[0]]]);
        for seed in 0..6 {
            let (mut normal, mut y) = (normals(100 + seed), vec![0.0]);
            let s: Vec<f64> = autoregression([1.2, -0.5], 650, seed).0.iter().map(|s| s + 50.0).collect();
            (1..650).for_each(|t| y.push(-p[1] * y[t - 1] + b[0] * (s[t] + normal()) + b[1] * s[t - 1]));
            let result = estimate(&description, &vec![y[50..].to_vec()]);
            let mut level = 0.0;
            for value in &mut y[1..] {
                level = -p[1] * level + 50.0 * (b[0] + b[1]);
                *value -= level;
            }
            let centred: Vec<f64> = s.iter().map(|s| s - 50.0).collect();
            told.add_rows(&estimate(&known, &vec![y]), &centred, 350..650);
            tally.add_rows(&result, &s[50..], 300..600);
            assert!((result.series("mean").unwrap()[0][599] - 50.0).abs() < 0.6, "{description}");
            assert!(!codes(&result).contains(&"no-mean"));
        }
        assert!((0.92..0.98).contains(&tally.coverage()), "{description}: {}", tally.coverage());
        // A pole beside the zero of B would double the error of the smoother that is told the model.
        assert!(tally.mean_square() < 1.25 * told.mean_square(), "{description}: {}", tally.mean_square());
    }
    let y = vec![autoregression([0.5, 0.0], 50, 1).1];
    assert!(codes(&estimate(&behind(&[1.0], &[1.0, -1.0], 1), &y)).contains(&"no-mean"));
}

#[test]
fn says_when_the_data_cannot_tell_signal_from_noise() {
    for description in learners(2) {
        for seed in 0..4 {
            for rows in [100, 400] {
                let white = estimate(&description, &vec![autoregression([0.0, 0.0], rows, seed).1]);
                assert!(codes(&white).contains(&"ambiguous"), "{description}, {seed}");
            }
            let coloured = estimate(&description, &vec![autoregression([1.6, -0.8], 400, seed).1]);
            assert_eq!(codes(&coloured), [""; 0], "{description}, {seed}");
        }
    }
    let spare = estimate(&learners(4)[1], &vec![autoregression([1.6, -0.8], 400, 1).1]);
    assert_eq!(codes(&spare), ["lower-order"]);
}

#[test]
fn an_outlier_is_ignored_and_a_true_jump_is_followed() {
    for description in learners(2) {
        let (mut x, mut y) = autoregression([1.2, -0.5], 500, 1);
        y[200] += 150.0;
        x[400..].iter_mut().chain(&mut y[400..]).for_each(|value| *value += 150.0);
        let result = estimate(&description, &vec![y]);
        let worst =
            |rows: std::ops::Range<usize>| rows.map(|t| (result.x()[0][t] - x[t]).abs()).fold(0.0, f64::max);
        assert!(
            worst(195..215) < 8.0 && worst(410..500) < 8.0,
            "{description}: {} {}",
            worst(195..215),
            worst(410..500)
        );
        assert_eq!(warning_step(&result, "misfit"), Some(200));
    }
}

#[test]
fn a_sensor_that_joins_late_leaves_its_signal_unfixed_until_then() {
    let mut run = simulate(&example(0.9), 1300, 1);
    run.data.y[1][..700].fill(f64::NAN);
    let result = estimate(&example(0.9), &run.data.y);
    assert!(result.variance()[0][600].is_finite() && result.variance()[1][600].is_infinite());
    assert!(!codes(&result).contains(&"overflow"));
    assert!(mean_square(&result.x()[1], &run.truth[1], 1000..1290) < 0.3);
}

#[test]
fn a_gate_makes_gaps_of_spikes_and_gives_way_to_a_jump() {
    for plain in learners(2) {
        let gated = with(&plain, json!({ "gate": 4.5 }));
        let (mut x, mut y) = autoregression([1.2, -0.5], 500, 2);
        let (spikes, mut with_gaps) = ([100, 101, 102, 250], y.clone());
        spikes.into_iter().for_each(|t| (y[t], with_gaps[t]) = (y[t] + 40.0, f64::NAN));
        x[400..].iter_mut().chain(&mut y[400..]).for_each(|value| *value += 80.0);
        let (result, expected) = (estimate(&gated, &vec![y.clone()]), estimate(&plain, &vec![with_gaps]));
        let rejected = &result.series("rejected").unwrap()[0];
        assert_eq!((0..400).filter(|&t| rejected[t] == 1.0).collect::<Vec<_>>(), spikes);
        assert!(mean_square(&result.x()[0], &expected.x()[0], 0..400) < 1e-3);
        assert_eq!(warning_step(&result, "jump"), Some(400));
        assert!(mean_square(&result.x()[0], &x, 410..500) < 2.0, "{plain}");
        assert_stream_equals_batch(&gated, &vec![y]);
        assert_eq!(refused_path(&with(&gated, json!({ "method": "published" }))), "gate");
    }
}
