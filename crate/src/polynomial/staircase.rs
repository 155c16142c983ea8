//! The observability staircase: which rows of H, HF, HF², … are independent, and how the others
//! depend on them. Each new row is orthogonalised before F is applied again, so no rank decision
//! sees the condition number of the observability matrix.

use super::wide::add_multiple;
use super::{Double, Polynomial, Wide};

/// A row of n entries in scaled states, then its recipe: the weights, m at a time, with which the
/// rows of H, HF, … add up to it.
type Row = Vec<Double>;

pub(crate) struct Staircase {
    /// Each state is scaled by how strongly it reaches an output, which takes its unit out.
    weights: Vec<f64>,
    /// F in scaled states.
    f: Wide,
    outputs: usize,
    /// Orthonormal, and spanning all that the outputs show.
    basis: Vec<Row>,
    /// One for each output: recipes that add up to zero.
    relations: Vec<Row>,
}

/// For each state, the largest product along a path through F to an output, given `direct` for
/// paths of no length. Unlike a sum it has no cancellation, and it follows a change of units exactly.
pub(super) fn strongest_paths(f: &Wide, mut direct: Vec<f64>) -> Vec<f64> {
    let n = f.rows();
    let size = |i: usize, j: usize| f[(i, j)].value().abs();
    // Going round a loop must not pay.
    let growth =
        (0..n * n).map(|at| (size(at / n, at % n) * size(at % n, at / n)).sqrt()).fold(1.0, f64::max);
    for _ in 1..n {
        let onward = |j: usize| (0..n).map(|i| direct[i] * size(i, j) / growth).fold(direct[j], f64::max);
        let next: Vec<_> = (0..n).map(onward).collect();
        if next == direct {
            break;
        }
        direct = next;
    }
    direct
}

impl Staircase {
    /// `sizes` are those of the outputs, in their units. Combinations of states in the rows of
    /// `known` count as zero. A row is dependent if less than `tolerance` of it is new.
    pub fn new(f: &Wide, h: &Wide, sizes: &[f64], known: Option<&Wide>, tolerance: f64) -> Self {
        let (n, m) = (f.rows(), h.rows());
        let strength =
            |i: usize, j: usize| if sizes[i] > 0.0 { h[(i, j)].value().abs() / sizes[i] } else { 0.0 };
        let paths =
            strongest_paths(f, (0..n).map(|j| (0..m).map(|i| strength(i, j)).fold(0.0, f64::max)).collect());
        let weights: Vec<_> = paths.iter().map(|&path| if path > 0.0 { path } else { 1.0 }).collect();
        let f = Wide::from_fn(n, n, &|i, j| f[(i, j)] * weights[i].into() / weights[j].into());
        let largest = (0..n * n).filter(|at| paths[at / n] > 0.0).map(|at| f[(at / n, at % n)].value().abs());
        let gain = largest.fold(0.0, f64::max);
        let mut stairs = Self { weights, f, outputs: m, basis: Vec::new(), relations: Vec::new() };

        let known = known.map_or(Vec::new(), |known| stairs.unit_rows(known));
        stairs.absorb(known, 0.0);
        let mut level = stairs.unit_rows(&h.beside(&Wide::identity(m)));
        let mut floor = tolerance;
        while !level.is_empty() {
            let first = stairs.basis.len();
            let dependent = stairs.absorb(level, floor);
            stairs.relations.extend(dependent);
            level = stairs.basis[first..].iter().map(|row| stairs.advanced(row)).collect();
            floor = tolerance * gain;
        }
        stairs
    }

    fn dot(&self, a: &Row, b: &Row) -> Double {
        (0..self.weights.len()).fold(Double::ZERO, |sum, j| sum + a[j] * b[j])
    }

    fn normalised(&self, row: Row) -> Row {
        let square = self.dot(&row, &row);
        let scale = if square.is_zero() { Double::ONE } else { Double::ONE / square.sqrt() };
        row.iter().map(|&entry| entry * scale).collect()
    }

    fn unit_rows(&self, rows: &Wide) -> Vec<Row> {
        let weight = |j: usize| Double::from(self.weights.get(j).copied().unwrap_or(1.0));
        let scaled = Wide::from_fn(rows.rows(), rows.columns(), &|i, j| rows[(i, j)] / weight(j));
        (0..rows.rows()).map(|i| self.normalised(scaled.row(i).to_vec())).collect()
    }

    /// The row times F, with its recipe moved up one power.
    fn advanced(&self, row: &Row) -> Row {
        let n = self.weights.len();
        let mut next = vec![Double::ZERO; n + self.outputs];
        (0..n).for_each(|i| add_multiple(&mut next, row[i], self.f.row(i)));
        next.extend(&row[n..]);
        next
    }

    /// Moves rows into the basis, the most novel first. Gives those with at most `floor` that is new.
    fn absorb(&mut self, mut rows: Vec<Row>, floor: f64) -> Vec<Row> {
        let mut removed = 0;
        loop {
            for row in &mut rows {
                for unit in &self.basis[removed..] {
                    let overlap = self.dot(row, unit);
                    add_multiple(row, -overlap, unit);
                }
            }
            removed = self.basis.len();
            let novelty = |i: usize| (i, self.dot(&rows[i], &rows[i]).value().sqrt());
            match (0..rows.len()).map(novelty).max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((i, size)) if size > floor && removed < self.weights.len() => {
                    let mut row = rows.swap_remove(i);
                    // A second pass restores the orthogonality that cancellation cost.
                    for unit in &self.basis {
                        let overlap = self.dot(&row, unit);
                        add_multiple(&mut row, -overlap, unit);
                    }
                    self.basis.push(self.normalised(row));
                }
                _ => return rows,
            }
        }
    }

    /// The dimension of what the outputs show.
    pub fn rank(&self) -> usize {
        self.basis.len()
    }

    /// A, with A₀ = I and the least degree in its determinant, for which A(q⁻¹) H (qI − F)⁻¹ is a
    /// polynomial. Its list of coefficients is as long as that polynomial's, even if it ends in zeros.
    pub fn denominator(&self) -> Option<Polynomial> {
        let (n, m) = (self.weights.len(), self.outputs);
        let levels = |row: &Row| (row.len() - n) / m;
        let a = Polynomial::from_fn(self.relations.iter().map(levels).max()?, &|power| {
            Wide::from_fn(m, m, &|i, j| {
                let row = &self.relations[i];
                levels(row).checked_sub(power + 1).map_or(Double::ZERO, |level| row[n + level * m + j])
            })
        });
        let inverse = a.terms[0].inverse()?;
        let mut a = a.map(&|term| &inverse * term);
        a.terms[0] = Wide::identity(m);
        Some(a)
    }

    /// The blocks Ωᵢ of a left inverse of the observability matrix: Σ Ωᵢ HFⁱ is the identity, or
    /// else a projection along the hidden modes.
    pub fn left_inverse(&self) -> Polynomial {
        let (n, m, rank) = (self.weights.len(), self.outputs, self.rank());
        let states = Wide::from_fn(n, rank, &|j, i| self.basis[i][j] / self.weights[j].into());
        Polynomial::from_fn(self.basis.last().map_or(1, |row| (row.len() - n) / m), &|level| {
            let entry =
                |i: usize, j: usize| self.basis[i].get(n + level * m + j).copied().unwrap_or_default();
            &states * &Wide::from_fn(rank, m, &entry)
        })
    }

    /// The directions of the state that no output shows, as rows, and F among them.
    pub fn hidden(&self) -> (Wide, Wide) {
        let (n, rank) = (self.weights.len(), self.rank());
        let basis = self.basis.iter().map(|row| row[..n].to_vec()).collect();
        let mut whole =
            Self { weights: self.weights.clone(), f: self.f.clone(), basis, relations: Vec::new(), ..*self };
        if rank < n {
            whole.absorb(self.unit_rows(&Wide::identity(n)), 0.0);
        }
        let scaled = Wide::from_fn(whole.rank() - rank, n, &|i, j| whole.basis[rank + i][j]);
        let directions = Wide::from_fn(scaled.rows(), n, &|i, j| scaled[(i, j)] / self.weights[j].into());
        (directions, scaled.spread(&self.f))
    }
}
