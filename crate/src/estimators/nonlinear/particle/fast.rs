//! Loops over particles, written so that they vectorise. They exist only for speed.

/// Σ term(a, b), in eight separate sums.
#[inline(always)]
fn total(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        (0..8).for_each(|lane| sums[lane] += term(a[lane], b[lane]));
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b))).sum()
}

pub fn sum(values: &[f64]) -> f64 {
    total(values, values, |value, _| value)
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    total(a, b, |a, b| a * b)
}

/// eˣ to within 1e-13, for x up to 0. Below −700 it is 0.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    // Adding this rounds to a whole number k, and leaves it in the lowest bits. Then eˣ = 2ᵏ eʳ.
    const ROUNDER: f64 = 6_755_399_441_055_744.0;
    let shifted = x * std::f64::consts::LOG2_E + ROUNDER;
    let r = x - (shifted - ROUNDER) * std::f64::consts::LN_2;
    let factorials =
        [39_916_800.0, 3_628_800.0, 362_880.0, 40_320.0, 5040.0, 720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0];
    let series = factorials.into_iter().fold(0.0, |sum, factorial: f64| sum * r + 1.0 / factorial);
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    if x > -700.0 { series * power } else { 0.0 }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_exponential_agrees_with_the_library() {
        for x in (0..69_000).map(|step| -0.010_137 * f64::from(step)) {
            assert!((super::exp(x) / libm::exp(x) - 1.0).abs() < 1e-13, "{x}");
        }
        assert_eq!([super::exp(-701.0), super::exp(f64::NEG_INFINITY), super::exp(0.0)], [0.0, 0.0, 1.0]);
    }
}
