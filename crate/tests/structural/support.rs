use filterlab::{Data, Estimate, Model, Options, estimate};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

pub fn read(description: &Value) -> Model {
    Model::from_json(&description.to_string()).unwrap()
}

pub fn with_signal(model: &Model, data: &Data) -> Estimate {
    let mut options = Options::default();
    options.signal = true;
    estimate(model, data, &options).unwrap()
}

pub fn normals(seed: u64, count: usize) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| rng.sample(rand_distr::StandardNormal)).collect()
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, about: impl std::fmt::Display) {
    assert_eq!(found.len(), expected.len(), "{about}");
    for (t, (a, b)) in found.iter().zip(expected).enumerate() {
        assert!((a - b).abs() <= tolerance * (1.0 + b.abs()), "{a} is not {b} at {t} of {about}");
    }
}
