//! The chain of the latest N links, at a cost that does not grow with N.
//!
//! The links fill a ring of N slots. Each slot keeps the chain from the start of its round up to itself.
//! When a round is full, each also gets the chain from itself to the end of that round. Any N links in
//! a row are then one end of the last round and one beginning of this one: three products a row.

use super::Spread;
use super::link::{Link, Map};
use crate::linalg::{Packed, Reflector};

/// Which way the links of a window point.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    /// Each gives its row's state from that of the row before.
    Forward,
    /// Each gives the causes of the row before from its own.
    Backward,
}

#[derive(Clone, Default)]
struct Slot {
    own: Link,
    from_start: Link,
    to_end: Link,
}

persist!(Slot: own, from_start, to_end);

#[derive(Clone)]
pub(super) struct Window {
    size: usize,
    slots: Vec<Slot>,
    pushed: usize,
    /// The number of latest links that have the same map.
    alike: usize,
    chain: Link,
    joiner: Joiner,
}

persist!(Window: slots, pushed, alike, chain);

#[derive(Clone)]
struct Joiner {
    direction: Direction,
    /// After two rounds of one map, each slot already holds the maps that it would be given.
    keeps_maps: bool,
    room: (Spread, Reflector),
}

impl Joiner {
    /// Sets `out` to the chain of the two, or to the one that is given.
    fn join(&mut self, earlier: Option<&Link>, later: Option<&Link>, out: &mut Link) {
        let (outer, inner) = match self.direction {
            Direction::Forward => (later, earlier),
            Direction::Backward => (earlier, later),
        };
        match (outer, inner) {
            (Some(outer), Some(inner)) => {
                outer.apply(&inner.offset, &mut out.offset);
                if !self.keeps_maps {
                    out.map.set_to_chain(&outer.map, &inner.map, &mut self.room);
                }
            }
            (Some(only), None) | (None, Some(only)) => self.copy(&only.map, &only.offset, out),
            (None, None) => {}
        }
    }

    fn copy(&self, map: &Map, offset: &Packed, out: &mut Link) {
        out.offset.copy_from(offset);
        if !self.keeps_maps {
            out.map.copy_from(map);
        }
    }
}

impl Window {
    pub fn new(size: usize, direction: Direction) -> Self {
        let joiner = Joiner { direction, keeps_maps: false, room: Default::default() };
        Self { size, slots: Vec::new(), pushed: 0, alike: 0, chain: Link::default(), joiner }
    }

    /// Whether the last push left the chain's map as it was.
    pub fn is_steady(&self) -> bool {
        self.joiner.keeps_maps
    }

    /// The chain of the latest N links, or of all while there are fewer.
    pub fn chain(&self) -> &Link {
        &self.chain
    }

    /// Adds a link. `is_new` says whether its map may differ from the last one.
    pub fn push(&mut self, map: &Map, offset: &Packed, is_new: bool) {
        let place = self.pushed % self.size;
        self.alike = if is_new { 1 } else { self.alike + 1 };
        self.joiner.keeps_maps = self.alike > 2 * self.size;
        if self.pushed < self.size {
            self.slots.push(Slot::default());
        } else if place == 0 {
            self.chain_to_end(self.size - 1);
        }
        self.pushed += 1;

        let (before, rest) = self.slots.split_at_mut(place);
        let (slot, after) = rest.split_at_mut(1);
        let Slot { own, from_start, .. } = &mut slot[0];
        self.joiner.copy(map, offset, own);
        self.joiner.join(before.last().map(|slot| &slot.from_start), Some(own), from_start);
        self.joiner.join(after.first().map(|slot| &slot.to_end), Some(from_start), &mut self.chain);
    }

    /// Ends the record: gives the chains of the latest N − 1, N − 2, …, 1 links, as far as there are that many.
    pub fn last_chains(&mut self) -> impl Iterator<Item = &Link> {
        let count = self.pushed.min(self.size - 1);
        self.joiner.keeps_maps = false;
        self.chain_to_end(count);
        (self.pushed - count..self.pushed).map(|link| &self.slots[link % self.size].to_end)
    }

    /// Gives each of the latest `count` links the chain from itself to the latest.
    fn chain_to_end(&mut self, count: usize) {
        for link in (self.pushed - count..self.pushed).rev() {
            let mut chain = std::mem::take(&mut self.slots[link % self.size].to_end);
            let later = (link + 1 < self.pushed).then(|| &self.slots[(link + 1) % self.size].to_end);
            self.joiner.join(Some(&self.slots[link % self.size].own), later, &mut chain);
            self.slots[link % self.size].to_end = chain;
        }
    }
}
