//! P ← M P Mᵀ + W for a large M. Most of its rows have one or two entries: they pass a state on, or turn a pair.

use super::products::{column, column_mut, combine};
use crate::linalg::{Packed, Pair};

type Row = Vec<(usize, f64)>;

pub(super) struct SparseMotion {
    /// The entries of each row of M that are not zero, with their columns.
    pub rows: Vec<Row>,
    /// Present where most states only take over the one that lies this many places further on.
    shift: Option<isize>,
    /// Without a shift, each row as two entries. A longer one points past the last column, into `sums`.
    short: Vec<[(usize, f64); 2]>,
    /// The rows that are neither shifted nor short.
    others: Vec<usize>,
    /// The pairs of W that are not zero, with their places.
    noise: Vec<(usize, Pair)>,
    /// Room to work in: a matrix times each of the other rows, and a product.
    sums: Vec<Pair>,
    moved: Vec<Pair>,
}

#[inline(always)]
fn weigh(row: &Row, values: &[f64]) -> f64 {
    row.iter().fold(0.0, |sum, &(i, weight)| sum + weight * values[i])
}

/// Entry i becomes what entry i + `by` was. Those that have no such entry stay.
#[inline(always)]
fn shift(values: &mut [f64], by: isize) {
    let distance = by.unsigned_abs();
    if by > 0 {
        values.copy_within(distance.., 0);
    } else if by < 0 {
        values.copy_within(..values.len() - distance, distance);
    }
}

impl SparseMotion {
    pub fn new(matrix: &Packed, noise: &Packed) -> Self {
        let n = matrix.columns();
        let row = |i| (0..n).map(|j| (j, matrix[(i, j)])).filter(|entry| entry.1 != 0.0).collect();
        let rows: Vec<Row> = (0..n).map(row).collect();
        let offset =
            |i: usize| if let [(j, 1.0)] = rows[i][..] { Some(j as isize - i as isize) } else { None };
        let is_usual = |by: &isize| 3 * (0..n).filter(|&i| offset(i) == Some(*by)).count() >= 2 * n;
        let shift = (0..n).filter_map(offset).find(is_usual);
        let is_other = |&i: &usize| if shift.is_some() { offset(i) != shift } else { rows[i].len() > 2 };
        let others: Vec<usize> = (0..n).filter(is_other).collect();
        let shorten = |(i, row): (usize, &Row)| match row[..] {
            [] => [(0, 0.0); 2],
            [only] => [only, (only.0, 0.0)],
            [first, second] => [first, second],
            _ => [1.0, 0.0].map(|weight| (n + others.partition_point(|&other| other < i), weight)),
        };
        Self {
            short: rows.iter().enumerate().map(shorten).collect(),
            noise: noise.pairs().iter().copied().enumerate().filter(|(_, pair)| pair.0 != [0.0; 2]).collect(),
            sums: vec![Pair::default(); others.len() * n / 2],
            moved: matrix.pairs().to_vec(),
            rows,
            shift,
            others,
        }
    }

    /// `out = M · vector`
    pub fn apply(&self, vector: &[f64], out: &mut [f64]) {
        if let Some(by) = self.shift {
            let (from, to) = (by.max(0) as usize, (-by).max(0) as usize);
            // Adding zero keeps this a loop: in wasm, a short `memory.copy` is several times slower.
            out[to..].iter_mut().zip(&vector[from..]).for_each(|(entry, value)| *entry = value + 0.0);
        } else {
            let weigh = |&(i, weight): &(usize, f64)| weight * vector.get(i).unwrap_or(&0.0);
            out.iter_mut().zip(&self.short).for_each(|(entry, [a, b])| *entry = weigh(a) + weigh(b));
        }
        self.others.iter().for_each(|&i| out[i] = weigh(&self.rows[i], vector));
    }

    pub fn spread(&mut self, square: &mut [Pair]) {
        let (mut moved, n) = (std::mem::take(&mut self.moved), self.rows.len());
        if let Some(by) = self.shift {
            // One move of all entries shifts the rows and the columns. The others are then written over it.
            self.sum_others(square);
            let (values, line) = (Pair::values_mut(square), &mut Pair::values_mut(&mut moved)[..n]);
            shift(values, by * (n as isize + 1));
            for (k, &i) in self.others.iter().enumerate() {
                self.apply(Pair::values(column(&self.sums, n / 2, k)), line);
                line.iter()
                    .enumerate()
                    .for_each(|(j, &value)| (values[i * n + j], values[j * n + i]) = (value, value));
            }
        } else {
            self.transposed_product::<false>(square, &mut moved);
            self.transposed_product::<true>(&moved, square);
        }
        self.noise.iter().for_each(|&(place, noise)| square[place] = square[place] + noise);
        self.moved = moved;
    }

    fn sum_others(&mut self, source: &[Pair]) {
        for (k, &i) in self.others.iter().enumerate() {
            combine(source, self.rows[i].iter().copied(), column_mut(&mut self.sums, self.rows.len() / 2, k));
        }
    }

    /// `out = (source · Mᵀ)ᵀ`, in blocks of 2 × 2. Of a `SYMMETRIC` result, half is computed and half mirrored.
    #[inline(never)]
    fn transposed_product<const SYMMETRIC: bool>(&mut self, source: &[Pair], out: &mut [Pair]) {
        let (n, height) = (self.short.len(), self.short.len() / 2);
        self.sum_others(source);
        for (j, &[[a, b], [c, d]]) in self.short.as_chunks().0.iter().enumerate() {
            let length = if SYMMETRIC { j + 1 } else { height };
            let term = |(k, weight): (usize, f64)| {
                let from = if k < n { &source[k * height..] } else { &self.sums[(k - n) * height..] };
                (&from[..length], Pair::splat(weight))
            };
            let (a, b, c, d) = (term(a), term(b), term(c), term(d));
            let block = |i: usize| (a.0[i] * a.1 + b.0[i] * b.1, c.0[i] * c.1 + d.0[i] * d.1);
            let (mut rest, own) = out.split_at_mut(if SYMMETRIC { j * n } else { out.len() });
            let (first, second) = own.split_at_mut(if SYMMETRIC { height } else { 0 });
            for i in 0..length - usize::from(SYMMETRIC) {
                let ((left, right), columns) = (block(i), rest.split_at_mut(n));
                (columns.0[j], columns.0[height + j], rest) =
                    (left.firsts(right), left.seconds(right), columns.1);
                if SYMMETRIC {
                    (first[i], second[i]) = (left, right);
                }
            }
            if SYMMETRIC {
                let (left, right) = block(j);
                (first[j], second[j]) = (left.firsts(right), right);
            }
        }
    }
}
