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
    fn check<const H: usize, const N: usize>(noise: &mut Noise) {
        let ((a, left), (b, right)) = (random(noise, N, N), random(noise, N, 1));
        let (tile, column) = (Tile::<H, N>::of(&left), Column::<H>::of(&right));
        let [mut product, mut symmetric] = [(); 2].map(|()| Packed::zeros(N, N));
        Tile::of_mut(&mut product).set_product(tile, |k, j| tile.at(k, j));
        assert_holds(&product, &(&a * &a));
        let out = Tile::of_mut(&mut symmetric);
        out.set_upper(&Tile::ZERO, tile, tile);
        out.subtract_upper(None, column, column);
        out.mirror();
        assert_holds(&symmetric, &(&a * a.transpose() - &b * b.transpose()));
        assert!((column.dot::<N>(&tile.diagonal()) - b.dot(&a.diagonal())).abs() < 1e-13);
    }
    let noise = &mut Noise::new(2);
    [check::<1, 1>, check::<1, 2>, check::<2, 3>, check::<3, 5>, check::<4, 8>]
        .iter()
        .for_each(|check| check(noise));
}

#[test]
fn products_of_sixteen_rows_match_nalgebra() {
    let noise = &mut Noise::new(5);
    for (rows, inner) in [15, 16].into_iter().flat_map(|rows| (1..=17).map(move |inner| (rows, inner))) {
        let (a, left) = random(noise, rows, inner);
        for columns in [1, 2, 3, 6, 15, 16] {
            let ((b, right), (c, start)) = (random(noise, columns, inner), random(noise, rows, columns));
            let (mut out, right) = (Packed::zeros(rows, columns), Right::Transposed(&right));
            out.assign_padded::<16>(Start::Zero, &left, right, (inner, columns));
            assert_holds(&out, &(&a * b.transpose()));
            out.assign_padded::<16>(Start::SubtractFrom(&start), &left, right, (inner, columns));
            assert_holds(&out, &(&c - &a * b.transpose()));

            let ((d, start), mut dots) = (random(noise, inner, columns), Packed::zeros(inner, columns));
            dots.assign_dots::<16, ANY>(Start::SubtractFrom(&start), &left, &Packed::from(&c));
            assert_holds(&dots, &(d - a.transpose() * c));
        }
        let (mut square, identity) = (Packed::zeros(16, 16), Matrix::identity(rows, rows));
        let start = Packed::padded(&identity, 16, 16);
        square.assign_padded::<16>(Start::AddTo(&start), &left, Right::Symmetric(&left), (inner, rows));
        assert_holds(&square, &(identity + &a * a.transpose()).resize(16, 16, 0.0));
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
