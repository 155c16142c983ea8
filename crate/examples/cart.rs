//! Tracks a cart from its positions, one at a time: `cargo run --example cart`.

use filterlab::Sample;
use filterlab::nalgebra::{Matrix1x2, Matrix2};
use filterlab::typed::Kalman;

fn main() -> filterlab::Result<()> {
    let f = Matrix2::new(1.0, 1.0, 0.0, 1.0);
    let h = Matrix1x2::new(1.0, 0.0);
    let q = Matrix2::new(0.0025, 0.005, 0.005, 0.01);
    let mut filter = Kalman::builder(f, h, q, 4.0).build()?.stream()?;

    for position in [0.3, 2.9, 3.4, f64::NAN, 8.8, 9.5] {
        if let Some(row) = filter.push(Sample::new(&[position]))? {
            println!("velocity {:.2} ± {:.2}", row.x[1], row.variance[1].sqrt());
        }
    }
    Ok(())
}
