//! The chain of the latest N links, at a cost that does not grow with N.
//!
//! The links fill a ring of N slots. Each slot keeps the chain from the start of its round up to itself.
//! When a round is full, each also gets the chain from itself to the end of that round. Any N links in
//! a row are then one end of the last round and one beginning of this one: three products a row.

use crate::persist::Persist;

/// A kind of link, and the way to chain two. With `keeps_maps`, `out` already holds all that does not depend on the data.
pub(crate) trait Join {
    type Link: Clone + Default;

    fn join(&mut self, earlier: &Self::Link, later: &Self::Link, keeps_maps: bool, out: &mut Self::Link);

    fn copy(link: &Self::Link, keeps_maps: bool, out: &mut Self::Link);
}

#[derive(Clone, Default)]
struct Slot<Link> {
    own: Link,
    from_start: Link,
    to_end: Link,
}

impl<Link: Persist> Persist for Slot<Link> {
    persist_fields!(own, from_start, to_end);
}

#[derive(Clone)]
pub(crate) struct Window<Joiner: Join> {
    size: usize,
    slots: Vec<Slot<Joiner::Link>>,
    pushed: usize,
    /// The number of latest links that have the same map.
    alike: usize,
    /// After two rounds of one map, each slot already holds the maps that it would be given.
    keeps_maps: bool,
    chain: Joiner::Link,
    joiner: Joiner,
}

impl<Joiner: Join<Link: Persist>> Persist for Window<Joiner> {
    persist_fields!(slots, pushed, alike, chain);
}

impl<Joiner: Join> Window<Joiner> {
    pub fn new(size: usize, joiner: Joiner) -> Self {
        Self {
            size,
            slots: Vec::new(),
            pushed: 0,
            alike: 0,
            keeps_maps: false,
            chain: Default::default(),
            joiner,
        }
    }

    /// Whether the last push left the chain's map as it was.
    pub fn is_steady(&self) -> bool {
        self.keeps_maps
    }

    /// The chain of the latest N links, or of all while there are fewer.
    pub fn chain(&self) -> &Joiner::Link {
        &self.chain
    }

    /// Adds a link. `is_new` says whether its map may differ from the last one. `write` puts it in its slot, and is
    /// told whether the map is there already.
    pub fn push(&mut self, is_new: bool, write: impl FnOnce(&mut Joiner::Link, bool)) {
        let place = self.pushed % self.size;
        self.alike = if is_new { 1 } else { self.alike + 1 };
        self.keeps_maps = self.alike > 2 * self.size;
        if self.pushed < self.size {
            self.slots.push(Slot::default());
        } else if place == 0 {
            self.chain_to_end(self.size - 1);
        }
        self.pushed += 1;

        let (before, rest) = self.slots.split_at_mut(place);
        let (slot, after) = rest.split_at_mut(1);
        let Slot { own, from_start, .. } = &mut slot[0];
        write(own, self.keeps_maps);
        let mut extend =
            |earlier: Option<&Joiner::Link>, later: &Joiner::Link, out: &mut Joiner::Link| match earlier {
                Some(earlier) => self.joiner.join(earlier, later, self.keeps_maps, out),
                None => Joiner::copy(later, self.keeps_maps, out),
            };
        extend(before.last().map(|slot| &slot.from_start), own, from_start);
        extend(after.first().map(|slot| &slot.to_end), from_start, &mut self.chain);
    }

    /// Ends the record: gives the chains of the latest N − 1, N − 2, …, 1 links, as far as there are that many.
    pub fn last_chains(&mut self) -> impl Iterator<Item = &Joiner::Link> {
        let count = self.pushed.min(self.size - 1);
        self.keeps_maps = false;
        self.chain_to_end(count);
        (self.pushed - count..self.pushed).map(|link| &self.slots[link % self.size].to_end)
    }

    /// Gives each of the latest `count` links the chain from itself to the latest.
    fn chain_to_end(&mut self, count: usize) {
        for link in (self.pushed - count..self.pushed).rev() {
            let mut chain = std::mem::take(&mut self.slots[link % self.size].to_end);
            let (own, later) =
                (&self.slots[link % self.size].own, &self.slots[(link + 1) % self.slots.len()].to_end);
            if link + 1 < self.pushed {
                self.joiner.join(own, later, self.keeps_maps, &mut chain);
            } else {
                Joiner::copy(own, self.keeps_maps, &mut chain);
            }
            self.slots[link % self.size].to_end = chain;
        }
    }
}
