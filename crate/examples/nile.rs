//! Smooths the Nile's yearly flow with a local-level model: `cargo run --example nile`.

use filterlab::{Data, Model, Options, estimate};

/// Public domain. G. W. Cobb, "The problem of the Nile", Biometrika 65 (1978).
const NILE: &str = include_str!("../../web/src/presets/nile.csv");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rows: Vec<(&str, &str)> = NILE.lines().skip(1).filter_map(|line| line.split_once(',')).collect();
    let flow = rows.iter().map(|(_, volume)| volume.parse()).collect::<Result<_, _>>()?;

    let model = Model::from_json(
        r#"{ "kind": "kalman", "F": [[1]], "H": [[1]], "Q": [[1469]], "R": [[15099]],
             "x0": [0], "P0": [[1e7]], "lag": "all" }"#,
    )?;
    let result = estimate(&model, &Data::new(vec![flow]), &Options::default())?;

    println!("year  flow  level");
    for (t, (year, volume)) in rows.iter().enumerate() {
        println!("{year}  {volume:>4}  {:>4.0} ± {:.0}", result.x()[0][t], result.variance()[0][t].sqrt());
    }
    Ok(())
}
