//! The toolkit against values of the polynomials at points, found with plain matrices.

use super::models::{Draw, scalars};
use filterlab::nalgebra::DMatrix;
use filterlab::polynomial::{Complex, Method, Polynomial, Spectrum, left_coprime};
use filterlab::{Cause, Matrix};

/// The value at q⁻¹ = `x`.
fn at(polynomial: &Polynomial, x: f64) -> Matrix {
    polynomial.coefficients().iter().zip(0..).map(|(term, power)| term * x.powi(power)).sum()
}

fn random(draw: &mut Draw, rows: usize, columns: usize, degree: usize) -> Polynomial {
    Polynomial::new(&draw.polynomial(rows, columns, degree)).unwrap()
}

#[track_caller]
fn assert_same(found: &Matrix, expected: &Matrix) {
    assert!((found - expected).amax() <= 1e-9 * (1.0 + expected.amax()), "{found}{expected}");
}

#[test]
fn arithmetic_determinant_and_adjugate() {
    let draw = &mut Draw::new(1);
    for size in 1..=5 {
        let (a, b, scalar) =
            (random(draw, size, size, 3), random(draw, size, size, 2), random(draw, 1, 1, 2));
        let (x, y) = (at(&a, 0.7), at(&b, 0.7));
        assert_same(&at(&a.plus(&b).unwrap(), 0.7), &(&x + &y));
        assert_same(&at(&a.minus(&b).unwrap(), 0.7), &(&x - &y));
        assert_same(&at(&a.times(&b.transposed()).unwrap(), 0.7), &(&x * y.transpose()));
        assert_same(&at(&scalar.times(&a).unwrap(), 0.7), &(&x * at(&scalar, 0.7)[0]));
        assert_same(&at(&a.determinant().unwrap(), 0.7), &scalars(&[x.determinant()])[0]);
        assert_same(&at(&a.adjugate().unwrap(), 0.7), &(x.clone().try_inverse().unwrap() * x.determinant()));
        let series = Polynomial::new(&a.series(&b, 12).unwrap()).unwrap();
        assert_same(&(at(&a, 1e-4) * at(&series, 1e-4)), &at(&b, 1e-4));
    }
}

#[test]
fn misuse_is_refused() {
    let draw = &mut Draw::new(2);
    let (wide, square) = (random(draw, 2, 3, 1), random(draw, 2, 2, 1));
    let refused = [wide.plus(&square), wide.times(&square), wide.determinant(), Polynomial::new(&[])];
    assert!(refused.into_iter().all(|result| result.unwrap_err().cause == Cause::Shape));
    assert_eq!(Polynomial::new(&scalars(&[f64::NAN])).unwrap_err().cause, Cause::NotFinite);
    let delay = Polynomial::scalar(&[0.0, 1.0]);
    assert_eq!(delay.series(&delay, 3).unwrap_err().cause, Cause::Unsolvable);
    assert!(!delay.is_stable().unwrap());
}

#[test]
fn roots_are_the_eigenvalues() {
    let draw = &mut Draw::new(3);
    for size in (1..=8).cycle().take(40) {
        let radius = draw.number(0.8, 1.2);
        let f = draw.dynamics(size, radius);
        let polynomial = Polynomial::new(&[Matrix::identity(size, size), -&f]).unwrap();
        let roots = polynomial.roots().unwrap();
        assert_eq!(roots.len(), size);
        for eigenvalue in f.complex_eigenvalues().iter() {
            assert!(roots.iter().any(|root| (root - eigenvalue).l1_norm() < 1e-9));
        }
        assert_eq!(polynomial.is_stable().unwrap(), radius < 1.0);
    }
}

#[test]
fn repeated_roots_and_roots_on_a_circle() {
    let fourfold = Polynomial::scalar(&[1.0, -2.0, 1.5, -0.5, 0.0625]).roots().unwrap();
    assert!(fourfold.len() == 4 && fourfold.iter().all(|root| (root - 0.5).l1_norm() < 1e-6));
    let mut echo = vec![0.0; 101];
    (echo[0], echo[100]) = (1.0, -1.0);
    let echo = Polynomial::scalar(&echo);
    let roots = echo.roots().unwrap();
    assert!(roots.len() == 100 && roots.iter().all(|root| (root.powu(100) - 1.0).l1_norm() < 1e-12));
    assert!(roots.iter().sum::<Complex>().l1_norm() < 1e-12);
    assert!(!echo.is_stable().unwrap());
}

/// A fraction is coprime exactly if det A has no more roots than the minimal model has states.
#[test]
fn the_fraction_is_coprime_in_any_units() {
    let draw = &mut Draw::new(4);
    for index in 0..63 {
        let (minimal, m, r) = (1 + index % 7, 1 + index % 3, 1 + index / 21);
        let n = minimal + 2;
        // State 0 is not driven and state 1 is not seen, and a rotation hides which they are.
        let (mut f, mut g, mut h) = (draw.dynamics(n, 1.1), draw.matrix(n, r), draw.matrix(m, n));
        f.row_mut(0).fill(0.0);
        f.column_mut(1).fill(0.0);
        (f[(0, 0)], f[(1, 1)]) = (0.6, -0.5);
        g.row_mut(0).fill(0.0);
        h.column_mut(1).fill(0.0);
        let transfer = &h * (Matrix::identity(n, n) - &f * 0.3).try_inverse().unwrap() * &g * 0.3;

        let (states, outputs, inputs) = (draw.units(n), draw.units(m), draw.units(r));
        let inverse = |units: &Matrix| Matrix::from_diagonal(&units.diagonal().map(|unit| 1.0 / unit));
        let turn = draw.matrix(n, n).qr().q();
        let (to, from) = (&states * &turn, turn.transpose() * inverse(&states));
        let fraction = left_coprime(&(&to * f * &from), &(to * g * &inputs), &(&outputs * h * from)).unwrap();
        let a = inverse(&outputs) * at(&fraction.denominator, 0.3) * &outputs;
        assert_same(&(inverse(&outputs) * at(&fraction.numerator, 0.3) * inverse(&inputs)), &(a * transfer));
        assert_eq!(fraction.denominator.determinant().unwrap().degree(), minimal, "{index}");
    }
}

#[test]
fn every_method_finds_a_stable_factor_of_the_spectrum() {
    let draw = &mut Draw::new(5);
    for index in 0..24 {
        let (m, degree) = (1 + index % 3, index % 5);
        let filter = random(draw, m, m + 1, degree);
        let spectrum = Spectrum::new(&[Matrix::identity(m + 1, m + 1)]).unwrap().filtered(&filter).unwrap();
        for method in [Method::Automatic, Method::GeversWouters, Method::Schur, Method::Doubling] {
            let factor = spectrum.factor(method).unwrap();
            let d = factor.polynomial();
            assert!(d.is_stable().unwrap());
            assert_eq!(d.coefficients()[0], Matrix::identity(m, m));
            for x in [0.6, -1.3] {
                let found = at(d, x) * factor.covariance() * at(d, 1.0 / x).transpose();
                assert_same(&found, &(at(&filter, x) * at(&filter, 1.0 / x).transpose()));
            }
            let power = |response: DMatrix<Complex>, weight: Matrix| {
                (&response * weight.map(Complex::from) * response.map(|z| z.conj()).transpose())
                    .map(|z| z.im + z.re)
            };
            let unit = Matrix::identity(m + 1, m + 1);
            assert_same(&power(d.response(0.9), factor.covariance()), &power(filter.response(0.9), unit));
        }
    }
}

#[test]
fn doubling_agrees_with_gevers_wouters_where_that_crawls() {
    let of_zero =
        |zero: f64| Spectrum::new(&scalars(&[1.0])).unwrap().filtered(&Polynomial::scalar(&[1.0, -zero]));
    let spectrum = of_zero(0.999).unwrap();
    let [slow, fast] =
        [Method::GeversWouters, Method::Doubling].map(|method| spectrum.factor(method).unwrap());
    assert!(slow.iterations() > 10_000 && fast.iterations() < 20);
    assert_eq!(slow.polynomial().coefficients(), scalars(&[1.0, -0.999]));
    assert_eq!(fast.polynomial().coefficients(), scalars(&[1.0, -0.999]));

    assert_eq!(of_zero(1.0).unwrap().factor(Method::Automatic).unwrap_err().cause, Cause::Unsolvable);
    let negative = Spectrum::new(&scalars(&[1.0, 0.6])).unwrap();
    for method in [Method::GeversWouters, Method::Schur, Method::Doubling] {
        assert_eq!(negative.factor(method).unwrap_err().cause, Cause::Unsolvable);
    }
}
