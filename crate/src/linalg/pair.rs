//! Two numbers in one SIMD register. No operation is fused, so all platforms round alike.

use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(16))]
pub struct Pair(pub [f64; 2]);

/// Defines a method of two pairs twice: by wasm's instructions, and lane by lane for other targets.
macro_rules! simd {
    ($(#[$doc:meta])* $visibility:vis fn $name:ident($a:ident, $b:ident) = $wasm:expr, $lanes:expr) => {
        $(#[$doc])*
        #[inline(always)]
        $visibility fn $name(self, other: Self) -> Self {
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            // SAFETY: both types are 16 bytes in which every bit pattern is valid.
            unsafe {
                use std::arch::wasm32::*;
                let [$a, $b] = std::mem::transmute::<[Self; 2], [v128; 2]>([self, other]);
                std::mem::transmute::<v128, Self>($wasm)
            }
            #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
            {
                let ($a, $b) = (self.0, other.0);
                Self($lanes)
            }
        }
    };
}

impl Pair {
    /// The numbers of these pairs, in order.
    #[inline(always)]
    pub fn values(pairs: &[Self]) -> &[f64] {
        // SAFETY: a pair is exactly two f64.
        unsafe { std::slice::from_raw_parts(pairs.as_ptr().cast(), 2 * pairs.len()) }
    }

    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; 2])
    }

    simd! {
        /// The first number of each pair.
        pub fn firsts(a, b) = i64x2_shuffle::<0, 2>(a, b), [a[0], b[0]]
    }
    simd! {
        /// The second number of each pair.
        pub fn seconds(a, b) = i64x2_shuffle::<1, 3>(a, b), [a[1], b[1]]
    }
    simd! {
        /// 1 where this is at most `other`, and 0 elsewhere.
        pub fn at_most(a, b) = v128_and(f64x2_le(a, b), f64x2_splat(1.0)), [0, 1].map(|i| f64::from(a[i] <= b[i]))
    }
}

impl Add for Pair {
    type Output = Self;
    simd!(fn add(a, b) = f64x2_add(a, b), [a[0] + b[0], a[1] + b[1]]);
}

impl Sub for Pair {
    type Output = Self;
    simd!(fn sub(a, b) = f64x2_sub(a, b), [a[0] - b[0], a[1] - b[1]]);
}

impl Mul for Pair {
    type Output = Self;
    simd!(fn mul(a, b) = f64x2_mul(a, b), [a[0] * b[0], a[1] * b[1]]);
}

impl Div for Pair {
    type Output = Self;
    simd!(fn div(a, b) = f64x2_div(a, b), [a[0] / b[0], a[1] / b[1]]);
}
