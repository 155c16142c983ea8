//! Two numbers in one SIMD register. No operation is fused, so all platforms round alike.

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
use std::arch::wasm32::{f64x2_add, f64x2_mul, f64x2_sub, v128};
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(16))]
pub struct Pair(pub [f64; 2]);

impl Pair {
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; 2])
    }
}

macro_rules! lanewise {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl $trait for Pair {
            type Output = Self;

            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: both types are 16 bytes in which every bit pattern is valid.
                unsafe {
                    let [a, b] = std::mem::transmute::<[Self; 2], [v128; 2]>([self, other]);
                    std::mem::transmute::<v128, Self>($instruction(a, b))
                }
            }

            #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self([self.0[0].$method(other.0[0]), self.0[1].$method(other.0[1])])
            }
        }
    };
}

lanewise!(Add, add, f64x2_add);
lanewise!(Sub, sub, f64x2_sub);
lanewise!(Mul, mul, f64x2_mul);
