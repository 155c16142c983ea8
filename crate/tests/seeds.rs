//! A seed gives the same bits natively and in a browser: those that the wasm module of version 0.1.0 gave.

use filterlab::{Model, SimulationOptions, simulate};
use serde_json::Value;
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

#[cfg(target_arch = "wasm32")]
wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

/// A checksum that a change in any one bit alters. A gap counts as zero, since NaN has many forms.
fn digest(values: impl Iterator<Item = f64>) -> u32 {
    let bits = values.map(|value| if value.is_nan() { 0 } else { value.to_bits() });
    let words = bits.flat_map(|bits| [bits as u32, (bits >> 32) as u32]);
    words.fold(0x811c_9dc5, |sum: u32, word| (sum.rotate_left(5) ^ word).wrapping_mul(0x0100_0193))
}

#[test]
fn millions_of_draws_have_the_released_bits() {
    let runs: Vec<Value> =
        serde_json::from_str(include_str!("../../tests/fixtures/seeded-runs.json")).unwrap();
    let differs = |run: &&Value| {
        let [steps, seed, released] = ["steps", "seed", "digest"].map(|name| run[name].as_u64().unwrap());
        let model = Model::from_json(&run["model"].to_string()).unwrap();
        let drawn = simulate(&model, &SimulationOptions::new(steps as usize, seed)).unwrap();
        u64::from(digest(drawn.truth.iter().chain(&drawn.data.y).flatten().copied())) != released
    };
    let different: Vec<_> = runs.iter().filter(differs).map(|run| run["name"].as_str().unwrap()).collect();
    assert!(different.is_empty(), "{different:?}");
}
