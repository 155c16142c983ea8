//! The kernels against nalgebra, natively and with wasm's SIMD.

use super::*;
use crate::Matrix;
use crate::simulate::Noise;
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

#[cfg(target_arch = "wasm32")]
wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

fn random(noise: &mut Noise, rows: usize, columns: usize) -> (Matrix, Packed) {
    let matrix = Matrix::from_fn(rows, columns, |_, _| noise.normal());
    let packed = Packed::padded(&matrix, rows, columns);
    (matrix, packed)
}

fn assert_holds(packed: &Packed, expected: &Matrix) {
    let found = packed.to_matrix().view((0, 0), expected.shape()).into_owned();
    assert!((&found - expected).amax() < 1e-12, "{found} is not {expected}");
}

#[test]
fn products_of_every_tile_shape_match_nalgebra() {
    let noise = &mut Noise::new(1);
    for rows in 1..=17 {
        for (inner, columns) in [(1, 1), (2, 5), (7, 2), (4, 3)] {
            let (a, left) = random(noise, rows, inner);
            let (b, right) = random(noise, inner, columns);
            let (c, start) = random(noise, rows, columns);
            let mut out = Packed::zeros(rows, columns);
            out.assign_any(Start::AddTo(&start), &left, Right::Plain(&right));
            assert_holds(&out, &(&c + &a * &b));
            out.assign_any(Start::SubtractFrom(&start), &left, Right::Transposed(&right.transposed()));
            assert_holds(&out, &(&c - &a * &b));
            let mut gram = Packed::default();
            gram.set_gram(&left);
            assert_holds(&gram, &(&a * a.transpose()));
        }
    }
}

#[test]
fn tiles_match_nalgebra() {
    fn check<const H: usize, const N: usize>(noise: &mut Noise, n: usize) {
        let mut square = || {
            let matrix = random(noise, n, n).0;
            (*Tile::<H, N>::of(&Packed::padded(&matrix, 2 * H, N)), matrix)
        };
        let ((left, a), (right, b), (start, c)) = (square(), square(), square());
        let assert_is = |tile: &Tile<H, N>, expected: Matrix| {
            let mut packed = Packed::zeros(2 * H, N);
            *Tile::of_mut(&mut packed) = *tile;
            assert_holds(&packed, &expected.resize(2 * H, N, 0.0));
        };
        let [mut out, mut gram] = [Tile::ZERO; 2];
        out.set_product(Some(&start), &left, &right, n, Part::Whole);
        assert_is(&out, &c + &a * b.transpose());
        gram.set_product(None, &left, &left, n, Part::Symmetric);
        assert_is(&gram, &a * a.transpose());
        out.set_transposed(&left);
        out.negate();
        assert_is(&out, -a.transpose());
        for count in 1..=n {
            let (columns, some) = (Column::several(right.pairs(), count), b.columns(0, count));
            out.set_outer_sum(Some(&gram), columns, columns, n, Part::Symmetric);
            assert_is(&out, &a * a.transpose() + some * some.transpose());
        }

        let dot = start.row_products(&right, n).dot::<N>(&left.times(&right.diagonal(), n));
        let expected = (&c * b.transpose()).diagonal().dot(&(&a * b.diagonal()));
        assert!(dot.0.iter().all(|half| (half - expected).abs() < 1e-11));
    }
    let noise = &mut Noise::new(2);
    let small = [check::<1, 1>, check::<1, 2>, check::<2, 3>, check::<2, 4>];
    let large =
        [check::<3, 6>, check::<4, 8>, check::<5, 10>, check::<6, 12>, check::<7, 14>, check::<8, 16>];
    for (n, check) in (1..).zip(small.into_iter().chain(large.into_iter().flat_map(|check| [check; 2]))) {
        check(noise, n);
    }
}

#[test]
fn sparse_products_match_nalgebra() {
    let noise = &mut Noise::new(6);
    for size in (4..=26).step_by(2) {
        let (dense, packed) = random(noise, size, size);
        assert!(Sparse::of(&packed, size).is_none());
        let a =
            dense.map_with_location(|i, j, value| if (3 * i + j) % 5 == 0 && i != 1 { value } else { 0.0 });
        let sparse = Sparse::of(&Packed::from(&a), size).unwrap();
        let (middle, start) = (&dense + dense.transpose(), dense.component_mul(&dense.transpose()));
        let (mut scratch, mut out) = (Packed::zeros(size, size), Packed::zeros(size, size));
        sparse.transposed_times(&packed, &mut out);
        assert_holds(&out, &(&dense * a.transpose()));
        sparse.congruence(&Packed::from(&start), &Packed::from(&middle), &mut scratch, &mut out);
        assert_holds(&out, &(start + &a * middle * a.transpose()));
    }
}

#[test]
fn reflections_give_the_cholesky_factor() {
    let noise = &mut Noise::new(3);
    for rows in 1..=17 {
        let (a, mut packed) = random(noise, rows, rows + 3);
        Reflector::default().compact(&mut packed);
        assert_eq!(packed.columns(), rows);
        let factor = (&a * a.transpose()).cholesky().unwrap().unpack();
        assert_holds(&packed, &factor);
    }
}

#[test]
fn a_root_finds_the_rank_whatever_the_units() {
    let (mut factor, _) = random(&mut Noise::new(4), 5, 3);
    factor.row_mut(1).scale_mut(1e9);
    factor.row_mut(3).scale_mut(1e-9);
    let covariance = &factor * factor.transpose();
    let found = root(&covariance);
    assert_eq!(found.ncols(), 3);
    assert!((&found * found.transpose()).component_div(&covariance).add_scalar(-1.0).amax() < 1e-10);
    assert!(!is_semidefinite(&Matrix::from_row_slice(2, 2, &[1e18, 1.001, 1.001, 1e-18])));
}
