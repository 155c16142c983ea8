//! `identify` on awkward records. `tests/unit/identify.test.ts` holds it to the best smoother on usual ones.

use crate::support::{assert_close, normals, with_signal};
use filterlab::Data;
use filterlab::identify::{Identification, IdentifyOptions, identify, identify_with_progress};

/// What was found, its signal and that signal's deviation.
fn smoothed(data: &Data) -> (Identification, Vec<f64>, Vec<f64>) {
    let found = identify(data, &IdentifyOptions::default()).unwrap();
    let result = with_signal(&found.model, data);
    let [signal, variance] =
        ["signal", "signalVariance"].map(|name| result.series(name).cloned().unwrap().remove(0));
    (found, signal, variance.into_iter().map(f64::sqrt).collect())
}

fn of(y: Vec<f64>) -> (Identification, Vec<f64>, Vec<f64>) {
    smoothed(&Data::new(vec![y]))
}

fn codes(found: &Identification) -> Vec<&str> {
    found.warnings.iter().map(|warning| warning.code).collect()
}

fn walk(seed: u64, rows: usize, sd: f64) -> Vec<f64> {
    let mut level = 0.0;
    let step = |step: f64| {
        level += sd * step;
        level
    };
    normals(seed, rows).into_iter().map(step).collect()
}

fn noisy(truth: &[f64], sd: f64) -> Vec<f64> {
    truth.iter().zip(normals(99, truth.len())).map(|(value, noise)| value + sd * noise).collect()
}

fn error(signal: &[f64], truth: &[f64]) -> f64 {
    (signal.iter().zip(truth).map(|(a, b)| (a - b).powi(2)).sum::<f64>() / truth.len() as f64).sqrt()
}

#[test]
fn the_answer_does_not_depend_on_units_or_offset() {
    let season = |t: usize| [3.0, -1.0, 0.0, 2.0, -4.0, 0.5, -0.5][t % 7];
    let truth: Vec<f64> = walk(1, 140, 0.3).iter().enumerate().map(|(t, level)| level + season(t)).collect();
    let mut adding = noisy(&truth, 0.5);
    let multiplying = adding.iter().map(|value| (0.2 * value).exp()).collect();
    adding[50] += 30.0;
    for y in [adding, multiplying] {
        let (plain, signal, sd) = of(y.clone());
        assert_eq!(plain.findings[0].periods, [7.0]);
        for (unit, offset, tick) in [(1e-9, 0.0, 1e-3), (1e12, -3e15, 86_400.0), (1.0, 5e6, 1.0)] {
            let time = (0..y.len()).map(|t| 1e3 * tick + tick * t as f64).collect();
            let data = Data::new(vec![y.iter().map(|value| offset + unit * value).collect()]).with_time(time);
            let (found, own, own_sd) = smoothed(&data);
            assert_eq!(found.findings[0].candidates[0].name, plain.findings[0].candidates[0].name);
            assert_close(
                &own.iter().map(|value| (value - offset) / unit).collect::<Vec<_>>(),
                &signal,
                1e-5,
                unit,
            );
            assert_close(&own_sd.iter().map(|sd| sd / unit).collect::<Vec<_>>(), &sd, 1e-5, unit);
        }
    }
}

#[test]
fn a_constant_and_three_rows_get_an_answer_and_a_warning() {
    let (found, signal, sd) = of(vec![7.5; 40]);
    assert_eq!((codes(&found), signal, sd), (vec!["constant"], vec![7.5; 40], vec![0.0; 40]));
    let (found, signal, sd) = of(vec![1.0, 2.0, 4.0]);
    assert_eq!(codes(&found), ["few-rows"]);
    assert!(
        signal.iter().all(|value| (1.0..4.0).contains(value)) && sd.iter().all(|sd| (0.3..3.0).contains(sd))
    );
}

#[test]
fn pure_noise_is_mostly_taken_for_its_mean() {
    let is_mean = |&seed: &u64| {
        let y = normals(seed, 150);
        let mean = y.iter().sum::<f64>() / 150.0;
        let (_, signal, _) = of(y);
        assert!(error(&signal, &[0.0; 150]) < 0.4, "seed {seed}");
        error(&signal, &[mean; 150]) < 1e-9
    };
    assert!((0..20).filter(is_mean).count() >= 16);
}

#[test]
fn data_with_no_sensor_noise_are_said_to_have_none() {
    let (found, _, sd) = of(walk(2, 300, 1.0));
    assert_eq!(codes(&found), ["no-noise"]);
    assert!(found.summary.en.contains("no sensor noise") && sd.iter().all(|&sd| sd > 0.05));
    let (found, ..) = of((0..60).map(|t| 2.0 * f64::from(t)).collect());
    assert!(codes(&found) == ["no-noise"] && found.summary.en.contains("a straight line"));
    assert!(codes(&of(noisy(&walk(2, 300, 1.0), 2.0)).0).is_empty());
}

#[test]
fn coarse_readings_keep_their_rounding_in_the_band() {
    let (found, ..) =
        of(noisy(&walk(3, 600, 0.05), 0.03).iter().map(|value| (2.0 * value).round() / 2.0).collect());
    assert_eq!(codes(&found), ["coarse"]);
    // Rounding to steps of 0.5 has the deviation 0.5 / √12.
    assert!(found.summary.en.contains("0.14"), "{}", found.summary.en);
}

#[test]
fn spikes_bursts_and_dropouts_are_left_out_wherever_they_lie() {
    type Spoil = fn(f64) -> f64;
    let truth = walk(4, 400, 0.1);
    let cases: [(Vec<usize>, Spoil); 5] = [
        (vec![0, 1, 399], |value| value + 20.0),
        (vec![77], |_| 9.9e37),
        ((100..106).collect(), |value| value - 15.0),
        ((200..215).collect(), |_| -127.0),
        (
            (0..400).zip(normals(9, 400)).filter_map(|(t, draw)| (draw > 1.5).then_some(t)).collect(),
            |value| value + 8.0,
        ),
    ];
    for (rows, spoil) in cases {
        let mut y = noisy(&truth, 0.5);
        rows.iter().for_each(|&t| y[t] = spoil(y[t]));
        let (found, signal, _) = of(y);
        assert_eq!(found.findings[0].outliers, rows);
        // The steady smoother of this level has the error (q r)^¼ / √2 = 0.16.
        assert!(error(&signal, &truth) < 0.2, "{rows:?}");
    }
}

#[test]
fn a_lasting_step_is_no_outlier() {
    let truth: Vec<f64> = (0..200).map(|t| if t < 120 { 0.0 } else { 20.0 }).collect();
    let (found, signal, _) = of(noisy(&truth, 1.0));
    assert!(found.findings[0].outliers.is_empty() && (signal[125] - 20.0).abs() < 3.0);
}

#[test]
fn an_angle_in_radians_is_followed_across_its_seam() {
    let truth: Vec<f64> = walk(5, 300, 0.08).iter().map(|angle| angle + 3.0).collect();
    let (_, signal, _) = of(noisy(&truth, 0.1).iter().map(|angle| angle.sin().atan2(angle.cos())).collect());
    let misses: Vec<f64> = signal.iter().zip(&truth).map(|(a, b)| 2.0 * ((a - b) / 2.0).sin()).collect();
    assert!(error(&misses, &[0.0; 300]) < 0.075);
}

#[test]
fn an_input_becomes_a_regression() {
    let u = normals(6, 200);
    let truth: Vec<f64> = walk(7, 200, 0.1).iter().zip(&u).map(|(level, u)| level + 3.0 * u).collect();
    let (_, signal, _) = smoothed(&Data::new(vec![noisy(&truth, 0.5)]).with_u(vec![u]));
    assert!(error(&signal, &truth) < 0.2);
}

#[test]
fn a_long_record_is_sampled_and_its_other_outliers_meet_a_gate() {
    let truth = walk(8, 30_000, 0.1);
    let mut y = noisy(&truth, 0.5);
    y[5000] = 500.0;
    let (data, mut reports) = (Data::new(vec![y]), Vec::new());
    let found =
        identify_with_progress(&data, &IdentifyOptions::default(), &mut |done| reports.push(done)).unwrap();
    assert!(reports.is_sorted() && reports.len() > 3 && reports.last() == Some(&1.0));
    assert!(error(&with_signal(&found.model, &data).series("signal").unwrap()[0], &truth) < 0.17);
}
