//! Links a = C b + c + noise between Gaussian vectors. A chain of them carries an estimate across rows.

use super::{Join, Motion, Spread, diffuse};
use crate::linalg::{Packed, Reflector, Right, Start};

/// C and the noise: the part of a link that does not depend on the data.
#[derive(Clone, Default)]
pub(crate) struct Map {
    pub matrix: Packed,
    pub noise: Spread,
    /// Whether diffuse causes pass through it, so that its zeros must stay exact.
    pub is_diffuse: bool,
}

persist!(Map: matrix, noise, is_diffuse);

impl Map {
    pub fn copy_from(&mut self, other: &Self) {
        self.matrix.copy_from(&other.matrix);
        self.noise.copy_from(&other.noise);
        self.is_diffuse = other.is_diffuse;
    }

    /// Becomes the map from one row's state to the next one's.
    pub fn set_to_motion(&mut self, motion: Motion) {
        self.matrix.copy_from(motion.transition);
        self.noise.root.copy_from(motion.noise_root);
        self.noise.diffuse.reshape(motion.transition.rows(), 0);
    }

    /// Becomes the map from the causes [z; δ] of a state to its error, L z + D δ.
    pub fn set_to_error(&mut self, spread: &Spread) {
        self.matrix.copy_from(&spread.root);
        self.matrix.append_block(&spread.diffuse, (0, 0), spread.diffuse.columns());
        self.noise.root.reshape(spread.root.rows(), 0);
        self.noise.diffuse.reshape(spread.root.rows(), 0);
        self.is_diffuse = spread.is_diffuse();
    }

    /// Writes the spread of a, from that of b.
    pub fn carry(&self, spread: &Spread, out: &mut Spread) {
        out.root.set_product(&self.matrix, &spread.root);
        out.root.append_block(&self.noise.root, (0, 0), self.noise.root.columns());
        diffuse::multiply(&self.matrix, &spread.diffuse, &mut out.diffuse);
        out.diffuse.append_block(&self.noise.diffuse, (0, 0), self.noise.diffuse.columns());
    }

    /// Becomes `inner` followed by `outer`. The wide noise is made in the room given, so that this map stays small.
    pub fn set_to_chain(&mut self, outer: &Self, inner: &Self, (noise, reflector): &mut (Spread, Reflector)) {
        self.is_diffuse = outer.is_diffuse || inner.is_diffuse;
        if self.is_diffuse {
            diffuse::multiply(&outer.matrix, &inner.matrix, &mut self.matrix);
        } else {
            self.matrix.set_product(&outer.matrix, &inner.matrix);
        }
        outer.carry(&inner.noise, noise);
        reflector.compact(&mut noise.root);
        self.noise.copy_from(noise);
    }
}

#[derive(Clone, Default)]
pub(crate) struct Link {
    pub map: Map,
    /// c.
    pub offset: Packed,
}

persist!(Link: map, offset);

impl Link {
    pub fn set(&mut self, map: &Map, offset: &Packed, keeps_map: bool) {
        self.offset.copy_from(offset);
        if !keeps_map {
            self.map.copy_from(map);
        }
    }

    /// Writes the mean of a, from the mean of b.
    pub fn apply(&self, mean: &Packed, out: &mut Packed) {
        if out.rows() != self.offset.rows() || out.columns() != 1 {
            out.reshape(self.offset.rows(), 1);
        }
        out.assign_any(Start::AddTo(&self.offset), &self.map.matrix, Right::Plain(mean));
    }
}

/// Chains the links of a window.
#[derive(Clone, Default)]
pub(super) struct Joiner {
    /// Whether each link gives the causes of the row before from its own. Otherwise it gives its row's state from
    /// that of the row before.
    points_back: bool,
    room: (Spread, Reflector),
}

impl Joiner {
    pub fn new(points_back: bool) -> Self {
        Self { points_back, ..Self::default() }
    }
}

impl Join for Joiner {
    type Link = Link;

    fn join(&mut self, earlier: &Link, later: &Link, keeps_maps: bool, out: &mut Link) {
        let (outer, inner) = if self.points_back { (earlier, later) } else { (later, earlier) };
        outer.apply(&inner.offset, &mut out.offset);
        if !keeps_maps {
            out.map.set_to_chain(&outer.map, &inner.map, &mut self.room);
        }
    }

    fn copy(link: &Link, keeps_map: bool, out: &mut Link) {
        out.set(&link.map, &link.offset, keeps_map);
    }
}
