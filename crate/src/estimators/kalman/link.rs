//! Links a = C b + c + D r between Gaussian vectors, and their product over a sliding window.

use super::system::{side_by_side, triangular};
use crate::linalg::Packed;
use std::rc::Rc;

/// C and D: the part of a link that does not depend on the data.
pub(super) struct Map {
    pub matrix: Packed,
    pub noise: Packed,
}

impl Map {
    /// A root of cov a, from a root of cov b.
    pub fn spread(&self, root: &Packed) -> Packed {
        side_by_side(&self.noise, &self.matrix.times(root))
    }

    fn after(&self, inner: &Self) -> Self {
        Self { matrix: self.matrix.times(&inner.matrix), noise: triangular(self.spread(&inner.noise)) }
    }
}

#[derive(Clone)]
pub(super) struct Link {
    pub map: Rc<Map>,
    /// c.
    pub offset: Packed,
}

impl Link {
    /// The mean of a, from the mean of b.
    pub fn apply(&self, mean: &Packed) -> Packed {
        self.offset.plus_product(&self.map.matrix, mean)
    }
}

/// Which way the links of a window point.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    /// Each gives its row's state from that of the row before.
    Forward,
    /// Each gives the state of the row before from its own.
    Backward,
}

/// The product of the links of consecutive rows.
#[derive(Clone)]
struct Span {
    link: Link,
    first_row: usize,
    rows: usize,
}

/// A queue of links whose product costs three multiplications a row, whatever its length: the
/// older rows are kept as products up to a dividing row, the newer ones as one product from it.
pub(super) struct Window {
    direction: Direction,
    /// The last entry spans from the oldest row to the divide.
    older: Vec<Span>,
    newer: Vec<Span>,
    newer_product: Option<Span>,
    rows_taken: usize,
    /// All links from this row on share one map. Entry k of `powers` is its power k + 1, once known.
    constant_since: usize,
    powers: Vec<Option<Rc<Map>>>,
}

impl Window {
    pub fn new(direction: Direction) -> Self {
        Self {
            direction,
            older: Vec::new(),
            newer: Vec::new(),
            newer_product: None,
            rows_taken: 0,
            constant_since: 0,
            powers: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.older.len() + self.newer.len()
    }

    pub fn push(&mut self, link: Link) {
        if !matches!(self.powers.first(), Some(Some(map)) if Rc::ptr_eq(map, &link.map)) {
            self.constant_since = self.rows_taken;
            self.powers.clear();
            self.powers.push(Some(link.map.clone()));
        }
        let span = Span { link, first_row: self.rows_taken, rows: 1 };
        self.rows_taken += 1;
        self.newer_product = Some(match self.newer_product.take() {
            Some(product) => self.join(&product, &span),
            None => span.clone(),
        });
        self.newer.push(span);
    }

    pub fn drop_oldest(&mut self) {
        if self.older.is_empty() {
            self.newer_product = None;
            while let Some(span) = self.newer.pop() {
                let product = match self.older.pop() {
                    Some(later) => {
                        let product = self.join(&span, &later);
                        self.older.push(later);
                        product
                    }
                    None => span,
                };
                self.older.push(product);
            }
        }
        self.older.pop();
    }

    /// The link across the whole window, unless it is empty.
    pub fn product(&mut self) -> Option<Link> {
        match (self.older.last().cloned(), self.newer_product.clone()) {
            (Some(older), Some(newer)) => Some(self.join(&older, &newer).link),
            (older, newer) => older.or(newer).map(|span| span.link),
        }
    }

    fn join(&mut self, earlier: &Span, later: &Span) -> Span {
        let (outer, inner) = match self.direction {
            Direction::Forward => (&later.link, &earlier.link),
            Direction::Backward => (&earlier.link, &later.link),
        };
        let rows = earlier.rows + later.rows;
        let multiply = || Rc::new(outer.map.after(&inner.map));
        let map = if earlier.first_row >= self.constant_since {
            self.powers.resize(self.powers.len().max(rows), None);
            self.powers[rows - 1].get_or_insert_with(multiply).clone()
        } else {
            multiply()
        };
        Span { link: Link { map, offset: outer.apply(&inner.offset) }, first_row: earlier.first_row, rows }
    }
}
