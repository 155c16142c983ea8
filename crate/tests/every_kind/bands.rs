//! The 95% band holds the truth in 95% of the rows, whatever the offset, the units and the gaps.

use crate::examples::{assert_has_every_kind, model};
use crate::worlds::{self, Draw, World};
use filterlab::{Options, estimate};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
enum Gaps {
    None,
    /// Only one row in so many is measured.
    AllBut(usize),
    /// One row in so many is lost.
    Every(usize),
    Random(f64),
}

fn draw(seed: u64, rows: usize, unit: f64, offset: f64) -> Draw {
    Draw { rng: Xoshiro256PlusPlus::seed_from_u64(seed), rows, unit, offset: offset * unit }
}

/// The share of the `counted` rows in which the band holds the truth, among those whose band is finite.
fn coverage(world: &World, (unit, offset, gaps): (f64, f64, Gaps), runs: u64, counted: Range<usize>) -> f64 {
    let (mut inside, mut finite) = (0.0, 0.0);
    for seed in 0..runs {
        let draw = &mut draw(seed, counted.end, unit, offset);
        let (description, mut data, truth) = (world.draw)(draw);
        for (t, y) in data.y[0].iter_mut().enumerate() {
            let is_lost = match gaps {
                Gaps::None => false,
                Gaps::AllBut(rows) => t % rows != 0,
                Gaps::Every(rows) => t % rows == 1,
                Gaps::Random(share) => draw.rng.random_bool(share),
            };
            *y = if is_lost { f64::NAN } else { *y };
        }
        let result = estimate(&model(&description), &data, &Options::default()).unwrap();
        assert!(world.learns || result.warnings.is_empty(), "{description}: {:?}", result.warnings);
        for t in counted.clone().filter(|&t| result.variance()[0][t] != f64::INFINITY) {
            inside += f64::from((result.x()[0][t] - truth[t]).abs() <= 1.96 * result.variance()[0][t].sqrt());
            finite += 1.0;
        }
    }
    // A band must not escape the count by being infinite.
    assert!(finite > 0.4 * (runs as usize * counted.len()) as f64);
    inside / finite
}

#[test]
fn every_band_is_honest_in_the_first_rows_and_later() {
    let worlds = worlds::all();
    let descriptions: Vec<_> = worlds.iter().map(|world| (world.draw)(&mut draw(0, 2, 1.0, 0.0)).0).collect();
    assert_has_every_kind(&descriptions);
    let mut faults = Vec::new();
    for (world, description) in worlds.iter().zip(descriptions) {
        // No learner can find a motion of order two from every tenth row.
        let regular = if world.learns { Gaps::Every(4) } else { Gaps::AllBut(10) };
        for conditions in [
            (1.0, 0.0, Gaps::None),
            (1e-7, 1e6, Gaps::None),
            (1e7, -1e4, regular),
            (1.0, 9e6, Gaps::Random(0.3)),
        ] {
            // A learner has no scale yet in its first rows, so its band may err on the wide side there.
            let stretches = match world.learns {
                true => [(60, 0..25, 0.9..1.0), (5, 300..700, 0.92..0.98)],
                false => [(250, 0..25, 0.93..0.97), (60, 25..200, 0.93..0.97)],
            };
            for (runs, counted, honest) in stretches {
                let share = coverage(world, conditions, runs, counted.clone());
                if !honest.contains(&share) {
                    faults.push(format!(
                        "{} covers {share:.3} in rows {counted:?} with {conditions:?}",
                        description["kind"]
                    ));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
