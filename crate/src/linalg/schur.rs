//! The Schur form A = Z T Zᴴ, with T triangular and Z unitary, and the invariant subspaces that it gives.
//!
//! nalgebra's cannot reorder its eigenvalues, and has no exceptional shift for the cyclic matrix of a
//! season. This one also takes each group of mutually coupled states on its own, so that a triangular
//! matrix, such as a trend's, has its eigenvalues exactly.

use crate::Matrix;
use std::ops::Range;

pub type Complex = nalgebra::Complex<f64>;

/// QR steps for one eigenvalue. Every tenth takes an odd shift, to break a cycle.
const MOST_STEPS: usize = 300;
/// Beside the 1 of its anchor, a smaller entry of a basis vector is rounding.
const ROUNDING: f64 = 1e-13;

pub struct Schur {
    /// T and Z, row by row, for the states in `order` and divided by `units`.
    t: Vec<Vec<Complex>>,
    z: Vec<Vec<Complex>>,
    order: Vec<usize>,
    units: Vec<f64>,
    /// Each group of mutually coupled states, with the size of its entries.
    blocks: Vec<(Range<usize>, f64)>,
}

fn length(z: Complex) -> f64 {
    libm::hypot(z.re, z.im)
}

impl Schur {
    pub fn new(matrix: &Matrix) -> Self {
        let (n, (order, groups)) = (matrix.nrows(), coupled_groups(matrix));
        let square = |entry: &dyn Fn(usize, usize) -> f64| {
            (0..n).map(|i| (0..n).map(|j| entry(i, j).into()).collect()).collect()
        };
        let (t, z) = (square(&|i, j| matrix[(order[i], order[j])]), square(&|i, j| f64::from(i == j)));
        let mut schur = Self { t, z, order, units: vec![1.0; n], blocks: Vec::new() };
        groups.iter().for_each(|block| schur.balance(block));
        for block in groups {
            let entries = schur.t[block.clone()].iter().flat_map(|row| &row[block.clone()]);
            let size = entries.map(|entry| entry.re.abs()).fold(0.0, f64::max);
            schur.triangularise(&block, size);
            schur.blocks.push((block, size));
        }
        schur
    }

    /// The eigenvalues of each group of mutually coupled states, and the size of its entries.
    pub fn blocks(&self) -> impl Iterator<Item = (Vec<Complex>, f64)> {
        self.blocks.iter().map(|(block, size)| (block.clone().map(|i| self.t[i][i]).collect(), *size))
    }

    /// A real basis of the modes whose eigenvalues are `chosen`, in the order of [`blocks`](Self::blocks).
    /// Each column is 1 in its own anchor, a state, and 0 in the others' anchors.
    pub fn invariant_subspace(mut self, chosen: Vec<bool>) -> (Vec<usize>, Matrix) {
        let (n, mut count) = (self.order.len(), 0);
        if !chosen.contains(&false) {
            return ((0..n).collect(), Matrix::identity(n, n));
        }
        for place in (0..n).filter(|&place| chosen[place]) {
            for i in (count..place).rev() {
                // The eigenvector of the lower eigenvalue becomes the upper direction.
                self.rotate(i, self.t[i][i + 1], self.t[i + 1][i + 1] - self.t[i][i]);
                self.t[i + 1][i] = 0.0.into();
            }
            count += 1;
        }
        // Gauss–Jordan elimination leaves the one basis of that form, which is real as the subspace is.
        let mut anchors = Vec::new();
        for k in 0..count {
            let anchor =
                (0..n).max_by(|&a, &b| length(self.z[a][k]).total_cmp(&length(self.z[b][k]))).unwrap_or(0);
            let pivots = self.z[anchor].clone();
            for row in &mut self.z {
                let share = row[k] / pivots[k];
                (0..count).for_each(|j| row[j] -= share * pivots[j]);
                row[k] = share;
            }
            anchors.push(anchor);
        }
        let mut basis = Matrix::zeros(n, count);
        for (k, &anchor) in anchors.iter().enumerate() {
            for i in (0..n).filter(|&i| self.z[i][k].re.abs() > ROUNDING) {
                basis[(self.order[i], k)] = self.z[i][k].re * self.units[i] / self.units[anchor];
            }
        }
        (anchors.iter().map(|&anchor| self.order[anchor]).collect(), basis)
    }

    /// Changes the units of the states, by powers of two, until each row is about as large as its column.
    fn balance(&mut self, block: &Range<usize>) {
        for _ in 0..64 {
            let mut is_balanced = true;
            for i in block.clone() {
                let others = || block.clone().filter(|&j| j != i);
                let row: f64 = others().map(|j| self.t[i][j].re.abs()).sum();
                let column: f64 = others().map(|j| self.t[j][i].re.abs()).sum();
                let factor = libm::exp2((0.5 * libm::log2(row / column)).trunc());
                if factor.is_normal() && factor != 1.0 {
                    self.t[i].iter_mut().for_each(|entry| *entry /= factor);
                    self.t.iter_mut().for_each(|row| row[i] *= factor);
                    self.units[i] *= factor;
                    is_balanced = false;
                }
            }
            if is_balanced {
                break;
            }
        }
    }

    /// Turns the plane of directions `i` and `i + 1` so that the vector (a, b) lies along the first.
    fn rotate(&mut self, i: usize, a: Complex, b: Complex) {
        if b == 0.0.into() {
            return;
        }
        let norm = libm::hypot(length(a), length(b));
        let (c, s) = (a / norm, b / norm);
        let (upper, lower) = self.t.split_at_mut(i + 1);
        for (x, y) in upper[i].iter_mut().zip(&mut lower[0]) {
            (*x, *y) = (c.conj() * *x + s.conj() * *y, c * *y - s * *x);
        }
        for row in self.t.iter_mut().chain(&mut self.z) {
            (row[i], row[i + 1]) = (row[i] * c + row[i + 1] * s, row[i + 1] * c.conj() - row[i] * s.conj());
        }
    }

    /// Clears the entry below `t[i][j]`.
    fn clear_below(&mut self, i: usize, j: usize) {
        self.rotate(i, self.t[i][j], self.t[i + 1][j]);
        self.t[i + 1][j] = 0.0.into();
    }

    /// Hessenberg form, and then the shifted QR algorithm.
    fn triangularise(&mut self, block: &Range<usize>, size: f64) {
        for j in block.clone() {
            (j + 1..block.end - 1).rev().for_each(|i| self.clear_below(i, j));
        }
        for last in (block.start + 1..block.end).rev() {
            for step in 1..=MOST_STEPS {
                let is_coupled = |&i: &usize| length(self.t[i][i - 1]) > f64::EPSILON * size;
                let Some(first) = (block.start + 1..=last).rev().take_while(is_coupled).last().map(|i| i - 1)
                else {
                    break;
                };
                if first > block.start {
                    self.t[first][first - 1] = 0.0.into();
                }
                let odd = if step % 10 == 0 {
                    Complex::new(0.6, 0.5) * length(self.t[last][last - 1])
                } else {
                    0.0.into()
                };
                self.rotate(first, self.t[first][first] - self.shift(last) - odd, self.t[first + 1][first]);
                (first + 1..last).for_each(|i| self.clear_below(i, i - 1));
            }
            self.t[last][last - 1] = 0.0.into();
        }
    }

    /// Wilkinson's shift: of the eigenvalues of the 2 × 2 corner that ends at `last`, the nearer to its last entry.
    fn shift(&self, last: usize) -> Complex {
        let (corner, half) = (self.t[last][last], (self.t[last - 1][last - 1] - self.t[last][last]) / 2.0);
        let square = half * half + self.t[last - 1][last] * self.t[last][last - 1];
        let (radius, angle) = (length(square).sqrt(), libm::atan2(square.im, square.re) / 2.0);
        let root = Complex::new(radius * libm::cos(angle), radius * libm::sin(angle));
        corner + if length(half + root) < length(half - root) { half + root } else { half - root }
    }
}

/// An order of the states that makes the matrix block upper triangular, and the blocks in that order.
fn coupled_groups(matrix: &Matrix) -> (Vec<usize>, Vec<Range<usize>>) {
    let n = matrix.nrows();
    let depends: Vec<Vec<bool>> =
        (0..n).map(|i| sources(n, |j| j == i, |i, j| matrix[(i, j)] != 0.0)).collect();
    let (mut order, mut groups, mut left) = (Vec::new(), Vec::new(), (0..n).collect::<Vec<_>>());
    // A state that depends on the most has none left that depend on it, outside its own group.
    while let Some(&next) = left.iter().rev().max_by_key(|&&i| depends[i].iter().filter(|&&on| on).count()) {
        let start = order.len();
        order.extend(left.extract_if(.., |&mut j| depends[next][j] && depends[j][next]));
        groups.push(start..order.len());
    }
    (order, groups)
}

/// Marks the states that are `chosen`, and all that move one of them, however many steps later.
/// `is_moved_by(i, j)` says whether state j moves state i in one step.
pub fn sources(
    states: usize,
    chosen: impl Fn(usize) -> bool,
    is_moved_by: impl Fn(usize, usize) -> bool,
) -> Vec<bool> {
    let mut marks: Vec<bool> = (0..states).map(chosen).collect();
    let mut waiting: Vec<usize> = (0..states).filter(|&i| marks[i]).collect();
    while let Some(i) = waiting.pop() {
        waiting.extend((0..states).filter(|&j| is_moved_by(i, j) && !std::mem::replace(&mut marks[j], true)));
    }
    marks
}
