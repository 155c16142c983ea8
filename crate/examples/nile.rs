//! Smooths the Nile's yearly flow with a level that wanders: `cargo run --example nile`.

use filterlab::typed::Kalman;
use filterlab::{Data, Lag};

/// Public domain. G. W. Cobb, "The problem of the Nile", Biometrika 65 (1978).
const NILE: &str = include_str!("../../web/src/presets/nile.csv");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rows: Vec<(&str, &str)> = NILE.lines().skip(1).filter_map(|line| line.split_once(',')).collect();
    let flow = rows.iter().map(|(_, volume)| volume.parse()).collect::<Result<_, _>>()?;

    let (f, h, q, r) = (1.0, 1.0, 1469.0, 15099.0);
    let level = Kalman::builder(f, h, q, r).lag(Lag::All).build()?.estimate(&Data::new(vec![flow]))?;

    println!("year  flow  level");
    for (t, (year, volume)) in rows.iter().enumerate() {
        println!("{year}  {volume:>4}  {:>4.0} ± {:.0}", level.x[0][t], level.variance[0][t].sqrt());
    }
    Ok(())
}
