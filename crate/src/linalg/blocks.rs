//! Changing a packed matrix's size, and copying parts of it. All reuse the memory that it has.

use super::pair::Pair;
use super::{Packed, Right, Start};
use crate::persist::{self, Persist};

impl Packed {
    /// Becomes a matrix of zeros of that size.
    pub fn reshape(&mut self, rows: usize, columns: usize) {
        self.height = rows.div_ceil(2);
        self.reset(columns);
    }

    /// Sets every entry to zero, and the number of columns to `columns`.
    pub fn reset(&mut self, columns: usize) {
        self.pairs.clear();
        self.set_columns(columns);
    }

    /// Drops the columns from `columns` on, or adds zeros up to there.
    pub fn set_columns(&mut self, columns: usize) {
        self.columns = columns;
        self.pairs.resize(self.height * columns, Pair::default());
    }

    pub fn remove_column(&mut self, j: usize) {
        self.pairs.copy_within((j + 1) * self.height.., j * self.height);
        self.set_columns(self.columns - 1);
    }

    pub fn copy_from(&mut self, other: &Self) {
        (self.height, self.columns) = (other.height, other.columns);
        self.pairs.clone_from(&other.pairs);
    }

    /// Becomes `left · right`.
    pub fn set_product(&mut self, left: &Self, right: &Self) {
        self.height = left.height;
        self.set_columns(right.columns);
        self.assign_any(Start::Zero, left, Right::Plain(right));
    }

    /// Becomes `root · rootᵀ`.
    pub fn set_gram(&mut self, root: &Self) {
        self.height = root.height;
        self.set_columns(root.rows());
        self.assign_any(Start::Zero, root, Right::Symmetric(root));
    }

    /// Copies as much as fits of `source`, from its entry `from` on, to the entries from `to` on.
    /// Both rows must be even.
    pub fn copy_block(&mut self, to: (usize, usize), source: &Self, from: (usize, usize)) {
        debug_assert!(to.0.is_multiple_of(2) && from.0.is_multiple_of(2));
        if self.pairs.is_empty() || source.pairs.is_empty() {
            return;
        }
        let targets = self.pairs.chunks_exact_mut(self.height).skip(to.1);
        for (target, column) in targets.zip(source.pairs.chunks_exact(source.height).skip(from.1)) {
            for (entry, &value) in target[to.0 / 2..].iter_mut().zip(&column[from.0 / 2..]) {
                // Adding zero keeps this a loop: in wasm, a short `memory.copy` is several times slower.
                *entry = value + Pair::default();
            }
        }
    }

    /// Becomes the block of that `size` in `source`, from its entry `from` on, with zeros past its edge.
    pub fn set_block(&mut self, source: &Self, from: (usize, usize), size: (usize, usize)) {
        self.reshape(size.0, size.1);
        self.copy_block((0, 0), source, from);
    }

    /// Adds `count` columns of `source`, from its entry `from` on.
    pub fn append_block(&mut self, source: &Self, from: (usize, usize), count: usize) {
        let first = self.columns;
        self.set_columns(first + count);
        self.copy_block((0, first), source, from);
    }
}

impl Persist for Packed {
    fn save(&self, words: &mut Vec<u64>) {
        (self.rows(), self.columns).save(words);
        self.values().save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        let (rows, columns): (usize, usize) = persist::take(words)?;
        rows.checked_mul(columns).filter(|&size| size <= words.len())?;
        self.reshape(rows, columns);
        self.values_mut().load(words)
    }
}
