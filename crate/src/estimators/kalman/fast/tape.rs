//! The gains of every row of a record, kept for the backward pass. Rows with frozen gains share an entry.

use crate::gaussian::Gains;
use crate::linalg::Pair;

/// Pairs in one chunk. Chunks grow without the copy that doubles a vector's memory.
const CHUNK: usize = 1 << 16;

#[derive(Default)]
pub(crate) struct Tape {
    full: Vec<Vec<Pair>>,
    last: Vec<Pair>,
    /// For each row, whether it has an entry of its own.
    pub is_new: Vec<bool>,
}

/// The pairs of P, K, U and the weights, for an even number of states and any number of channels.
#[inline(always)]
fn sizes((states, channels): (usize, usize)) -> [usize; 4] {
    [states * states / 2, states / 2 * channels, channels.div_ceil(2) * channels, channels.div_ceil(2)]
}

impl Tape {
    /// The numbers held so far.
    pub fn size(&self) -> usize {
        2 * CHUNK * (self.full.len() + 1)
    }

    #[inline(always)]
    pub fn record(&mut self, gains: &Gains, shape: (usize, usize), is_new: bool) {
        self.is_new.push(is_new);
        if !is_new {
            return;
        }
        let sizes = sizes(shape);
        if self.last.len() + sizes.iter().sum::<usize>() > CHUNK {
            self.full.push(std::mem::replace(&mut self.last, Vec::with_capacity(CHUNK)));
        }
        // Adding zero keeps each a loop: in wasm, a short `memory.copy` is several times slower.
        self.last.extend(gains.covariance.pairs()[..sizes[0]].iter().map(|&pair| pair + Pair::default()));
        self.last.extend(gains.gain.pairs()[..sizes[1]].iter().map(|&pair| pair + Pair::default()));
        self.last.extend(gains.coupling.pairs()[..sizes[2]].iter().map(|&pair| pair + Pair::default()));
        self.last.extend(gains.weight.pairs()[..sizes[3]].iter().map(|&pair| pair + Pair::default()));
    }

    /// P, K, U and the weights of each entry, from the last back to the first.
    #[inline(always)]
    pub fn backwards(&self, shape: (usize, usize)) -> impl Iterator<Item = [&[Pair]; 4]> {
        let sizes = sizes(shape);
        let chunks = self.full.iter().chain([&self.last]).rev();
        chunks.flat_map(move |chunk| chunk.rchunks_exact(sizes.iter().sum())).map(move |entry| {
            let (covariance, rest) = entry.split_at(sizes[0]);
            let (gain, rest) = rest.split_at(sizes[1]);
            let (coupling, weight) = rest.split_at(sizes[2]);
            [covariance, gain, coupling, weight]
        })
    }
}
