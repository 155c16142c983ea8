//! Two numbers in one SIMD register. No operation is fused, so all platforms round alike.

use std::ops::{Add, Div, Mul, Neg, Sub};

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
    pub fn values_mut(pairs: &mut [Self]) -> &mut [f64] {
        // SAFETY: as in `values`.
        unsafe { std::slice::from_raw_parts_mut(pairs.as_mut_ptr().cast(), 2 * pairs.len()) }
    }

    /// Appends that many zeros to a list that has room for them, and gives them. Unlike `resize`, it makes no call.
    #[inline(always)]
    pub fn append_zeros(list: &mut Vec<Self>, count: usize) -> &mut [Self] {
        let known = list.len();
        list.spare_capacity_mut()[..count].iter_mut().for_each(|pair| _ = pair.write(Self::default()));
        // SAFETY: the new pairs have just been written.
        unsafe { list.set_len(known + count) };
        &mut list[known..][..count]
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
        /// The first number of this pair, and the second of the other.
        pub fn first_and_second(a, b) = i64x2_shuffle::<0, 3>(a, b), [a[0], b[1]]
    }
    simd! {
        fn second_and_first(a, b) = i64x2_shuffle::<1, 2>(a, b), [a[1], b[0]]
    }

    #[inline(always)]
    pub fn swapped(self) -> Self {
        self.second_and_first(self)
    }

    // A mask has all bits set where a test holds, and none elsewhere.
    simd! {
        pub fn mask_at_most(a, b) = f64x2_le(a, b), [0, 1].map(|i| f64::from_bits(u64::from(a[i] <= b[i]).wrapping_neg()))
    }
    simd! {
        /// This where the mask is set, and 0 elsewhere.
        pub fn masked(a, b) = v128_and(a, b), [0, 1].map(|i| f64::from_bits(a[i].to_bits() & b[i].to_bits()))
    }

    /// Whether both halves of a mask are set.
    #[inline(always)]
    pub fn is_all_set(self) -> bool {
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        // SAFETY: both types are 16 bytes in which every bit pattern is valid.
        return std::arch::wasm32::i64x2_bitmask(unsafe {
            std::mem::transmute::<Self, std::arch::wasm32::v128>(self)
        }) == 3;
        #[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
        self.0.iter().all(|half| half.is_sign_negative())
    }

    /// 1 where this is at most `other`, and 0 elsewhere.
    #[inline(always)]
    pub fn at_most(self, other: Self) -> Self {
        Self::splat(1.0).masked(self.mask_at_most(other))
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

impl Neg for Pair {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::splat(-0.0) - self
    }
}
