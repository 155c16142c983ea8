//! The operations that formulas are made of. All go through `libm`, so every platform rounds alike.

use crate::linalg::Pair;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    /// The product of the chain rule, in which zero times anything is zero. So a speed of
    /// sqrt(a² + b²) has a slope at rest.
    Chain,
    Less,
    AtMost,
    Equal,
    Atan2,
    Hypot,
    Min,
    Max,
    Mod,
    If,
    Clamp,
    Negate,
    Sqrt,
    Cbrt,
    Abs,
    Sign,
    Floor,
    Ceil,
    Round,
    Exp,
    Log,
    Log2,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

use Operation::*;

#[rustfmt::skip]
pub(super) const FUNCTIONS: [(&str, Operation); 32] = [
    ("sin", Sin), ("cos", Cos), ("tan", Tan), ("asin", Asin), ("acos", Acos), ("atan", Atan), ("atan2", Atan2),
    ("sinh", Sinh), ("cosh", Cosh), ("tanh", Tanh), ("asinh", Asinh), ("acosh", Acosh), ("atanh", Atanh),
    ("exp", Exp), ("log", Log), ("ln", Log), ("log2", Log2), ("log10", Log10),
    ("sqrt", Sqrt), ("cbrt", Cbrt), ("pow", Power), ("hypot", Hypot),
    ("abs", Abs), ("sign", Sign), ("floor", Floor), ("ceil", Ceil), ("round", Round), ("mod", Mod),
    ("min", Min), ("max", Max), ("clamp", Clamp), ("if", If),
];

#[inline(always)]
pub(super) fn chain(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

impl Operation {
    pub fn arity(self) -> usize {
        match self {
            If | Clamp => 3,
            Add | Subtract | Multiply | Divide | Power | Chain | Less | AtMost | Equal => 2,
            Atan2 | Hypot | Min | Max | Mod => 2,
            _ => 1,
        }
    }

    /// Whether it takes any further arguments, one after another.
    pub fn folds(self) -> bool {
        matches!(self, Min | Max | Hypot)
    }

    /// Whether an angle that is worked out with it can jump by a turn, as atan2 does at ±π.
    pub fn can_jump(self) -> bool {
        matches!(self, Atan2 | Atan | Mod | If | Less | AtMost | Equal | Sign | Floor | Ceil | Round)
    }

    /// A NaN passes through comparisons too, so that none hides a value that has left a function's domain.
    pub fn apply(self, a: f64, b: f64, c: f64) -> f64 {
        match self {
            Less | AtMost | Equal | Min | Max | Power if a.is_nan() || b.is_nan() => f64::NAN,
            If | Sign if a.is_nan() => a,
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide => a / b,
            Power => libm::pow(a, b),
            Chain => chain(a, b),
            Less => f64::from(a < b),
            AtMost => f64::from(a <= b),
            Equal => f64::from(a == b),
            Atan2 => libm::atan2(a, b),
            Hypot if (a * a + b * b).is_normal() => (a * a + b * b).sqrt(),
            Hypot => libm::hypot(a, b),
            Min if b < a => b,
            Max if b > a => b,
            Min | Max => a,
            Mod => a - b * libm::floor(a / b),
            If if a != 0.0 => b,
            If => c,
            Clamp => Min.apply(Max.apply(a, b, 0.0), c, 0.0),
            Negate => -a,
            Sqrt => a.sqrt(),
            Cbrt => libm::cbrt(a),
            Abs => a.abs(),
            Sign => f64::from(a > 0.0) - f64::from(a < 0.0),
            Floor => libm::floor(a),
            Ceil => libm::ceil(a),
            Round => libm::round(a),
            Exp => libm::exp(a),
            Log => libm::log(a),
            Log2 => libm::log2(a),
            Log10 => libm::log10(a),
            Sin => libm::sin(a),
            Cos => libm::cos(a),
            Tan => libm::tan(a),
            Asin => libm::asin(a),
            Acos => libm::acos(a),
            Atan => libm::atan(a),
            Sinh => libm::sinh(a),
            Cosh => libm::cosh(a),
            Tanh => libm::tanh(a),
            Asinh => libm::asinh(a),
            Acosh => libm::acosh(a),
            Atanh => libm::atanh(a),
        }
    }

    /// [`apply`](Self::apply) for `count` points, in lists that are padded to whole pairs. Arithmetic takes a
    /// pair at a time.
    #[inline(always)]
    pub fn apply_to_block(self, count: usize, out: &mut [f64], [a, b, c]: [&[f64]; 3]) {
        let pairs = out.as_chunks_mut::<2>().0.iter_mut().zip(a.as_chunks().0).zip(b.as_chunks().0);
        match self {
            Add => pairs.for_each(|((out, &a), &b)| *out = (Pair(a) + Pair(b)).0),
            Subtract => pairs.for_each(|((out, &a), &b)| *out = (Pair(a) - Pair(b)).0),
            Multiply => pairs.for_each(|((out, &a), &b)| *out = (Pair(a) * Pair(b)).0),
            Divide => pairs.for_each(|((out, &a), &b)| *out = (Pair(a) / Pair(b)).0),
            Sqrt => pairs.for_each(|((out, a), _)| *out = a.map(f64::sqrt)),
            Negate => pairs.for_each(|((out, a), _)| *out = [-a[0], -a[1]]),
            _ => (0..count).for_each(|i| out[i] = self.apply(a[i], b[i], c[i])),
        }
    }
}
