//! How the recursions hold their state. A few states are dense and stay in registers. With more, the zeros of
//! F and H are skipped.

use super::products::{add_multiple, column, column_mut, dot, entry, multiply, subtract_outer};
use super::sparse::SparseMotion;
use crate::linalg::{Packed, Pair};

pub(super) trait Pairs: Clone + AsRef<[Pair]> + AsMut<[Pair]> {}

impl<T: Clone + AsRef<[Pair]> + AsMut<[Pair]>> Pairs for T {}

pub(super) trait Size {
    type Vector: Pairs;
    type Square: Pairs;
    /// A matrix M and a symmetric one, W.
    type Motion;

    fn vector(pairs: &[Pair]) -> Self::Vector;
    fn square(matrix: &Packed) -> Self::Square;
    fn motion(matrix: &Packed, noise: &Packed) -> Self::Motion;

    /// A vector or a square, to be read at places that vary. Of a few states it is a copy, so that the original can
    /// stay in registers.
    fn spilled(pairs: &impl Pairs) -> impl AsRef<[Pair]>;

    /// `out = M · vector`
    fn apply(motion: &Self::Motion, vector: &[Pair], out: &mut Self::Vector);

    /// P ← M P Mᵀ + W, exactly symmetric.
    fn spread(motion: &mut Self::Motion, square: &mut Self::Square);

    /// The entries of a vector, at least those at the `places`. It is zero elsewhere.
    fn entries(vector: &Self::Vector, places: &[usize]) -> impl Iterator<Item = (usize, f64)>;

    /// The product of such a vector with another.
    fn weigh(vector: &Self::Vector, places: &[usize], other: &Self::Vector) -> f64;

    /// `square −= h gᵀ + g hᵀ`, for such a vector h.
    fn subtract_both_ways(square: &mut Self::Square, h: &Self::Vector, places: &[usize], g: &Self::Vector);
}

/// Calls a function with the [`Size`] that suits so many states.
macro_rules! sized {
    ($states:expr, $function:ident $arguments:tt) => {
        match $states {
            2 => $function::<super::sizes::Few<1, 2>> $arguments,
            4 => $function::<super::sizes::Few<2, 8>> $arguments,
            6 => $function::<super::sizes::Few<3, 18>> $arguments,
            _ => $function::<super::sizes::Many> $arguments,
        }
    };
}
pub(super) use sized;

/// `HEIGHT` pairs of states, whose square has `AREA` pairs.
pub(super) struct Few<const HEIGHT: usize, const AREA: usize>;

impl<const HEIGHT: usize, const AREA: usize> Size for Few<HEIGHT, AREA> {
    type Vector = [Pair; HEIGHT];
    type Square = [Pair; AREA];
    /// M, its transpose, and W.
    type Motion = [[Pair; AREA]; 3];

    #[inline(always)]
    fn vector(pairs: &[Pair]) -> Self::Vector {
        std::array::from_fn(|i| pairs[i])
    }

    #[inline(always)]
    fn square(matrix: &Packed) -> Self::Square {
        std::array::from_fn(|i| matrix.pairs()[i])
    }

    #[inline(always)]
    fn motion(matrix: &Packed, noise: &Packed) -> Self::Motion {
        let matrix = Self::square(matrix);
        [matrix, Self::transposed(&matrix), Self::square(noise)]
    }

    #[inline(always)]
    fn spilled(pairs: &impl Pairs) -> impl AsRef<[Pair]> {
        // A plain copy would be optimised away.
        let mut copy = pairs.clone();
        copy.as_mut().iter_mut().for_each(|pair| *pair = *pair + Pair::default());
        copy
    }

    #[inline(always)]
    fn apply([matrix, ..]: &Self::Motion, vector: &[Pair], out: &mut Self::Vector) {
        multiply(matrix, &vector[..HEIGHT], out);
    }

    #[inline(always)]
    fn spread([matrix, transposed, noise]: &mut Self::Motion, square: &mut Self::Square) {
        let mut moved = [Pair::default(); AREA];
        for j in 0..2 * HEIGHT {
            multiply(square, column(transposed, HEIGHT, j), column_mut(&mut moved, HEIGHT, j));
        }
        for j in 0..2 * HEIGHT {
            multiply(matrix, column(&moved, HEIGHT, j), column_mut(square, HEIGHT, j));
        }
        let mirrored = Self::transposed(square);
        for (i, entry) in square.iter_mut().enumerate() {
            *entry = (*entry + mirrored[i]) * Pair::splat(0.5) + noise[i];
        }
    }

    #[inline(always)]
    fn entries(vector: &Self::Vector, _: &[usize]) -> impl Iterator<Item = (usize, f64)> {
        (0..2 * HEIGHT).map(|i| (i, entry(vector, i)))
    }

    #[inline(always)]
    fn weigh(vector: &Self::Vector, _: &[usize], other: &Self::Vector) -> f64 {
        dot(vector, other)
    }

    #[inline(always)]
    fn subtract_both_ways(square: &mut Self::Square, h: &Self::Vector, _: &[usize], g: &Self::Vector) {
        subtract_outer(square, h, g);
        subtract_outer(square, g, h);
    }
}

impl<const HEIGHT: usize, const AREA: usize> Few<HEIGHT, AREA> {
    #[inline(always)]
    fn transposed(square: &[Pair; AREA]) -> [Pair; AREA] {
        let mut out = *square;
        for j in 0..HEIGHT {
            for i in 0..HEIGHT {
                let (left, right) = (square[2 * i * HEIGHT + j], square[(2 * i + 1) * HEIGHT + j]);
                (out[2 * j * HEIGHT + i], out[(2 * j + 1) * HEIGHT + i]) =
                    (left.firsts(right), left.seconds(right));
            }
        }
        out
    }
}

pub(super) struct Many;

impl Size for Many {
    type Vector = Vec<Pair>;
    type Square = Vec<Pair>;
    type Motion = SparseMotion;

    fn vector(pairs: &[Pair]) -> Vec<Pair> {
        pairs.to_vec()
    }

    fn square(matrix: &Packed) -> Vec<Pair> {
        matrix.pairs().to_vec()
    }

    fn motion(matrix: &Packed, noise: &Packed) -> SparseMotion {
        SparseMotion::new(matrix, noise)
    }

    #[inline(always)]
    fn spilled(pairs: &impl Pairs) -> impl AsRef<[Pair]> {
        pairs
    }

    fn apply(motion: &SparseMotion, vector: &[Pair], out: &mut Vec<Pair>) {
        motion.apply(Pair::values(vector), Pair::values_mut(out));
    }

    fn spread(motion: &mut SparseMotion, square: &mut Vec<Pair>) {
        motion.spread(square);
    }

    #[inline(always)]
    fn entries(vector: &Vec<Pair>, places: &[usize]) -> impl Iterator<Item = (usize, f64)> {
        places.iter().map(|&i| (i, Pair::values(vector)[i]))
    }

    #[inline(always)]
    fn weigh(vector: &Vec<Pair>, places: &[usize], other: &Vec<Pair>) -> f64 {
        Self::entries(vector, places).fold(0.0, |sum, (i, weight)| sum + weight * Pair::values(other)[i])
    }

    fn subtract_both_ways(square: &mut Vec<Pair>, h: &Vec<Pair>, places: &[usize], g: &Vec<Pair>) {
        for (i, weight) in Self::entries(h, places) {
            add_multiple(column_mut(square, g.len(), i), -weight, g);
            let row = square[i / 2..].iter_mut().step_by(g.len());
            let lanes = Pair(if i % 2 == 0 { [weight, 0.0] } else { [0.0, weight] });
            row.zip(Pair::values(g)).for_each(|(pair, &value)| *pair = *pair - lanes * Pair::splat(value));
        }
    }
}
