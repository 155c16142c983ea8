//! The gains of every row of a record, kept for the backward pass. Rows with frozen gains share an entry.

use crate::estimators::kalman::system::System;
use crate::gaussian::Gains;
use crate::linalg::Pair;

/// The most pairs in one chunk. Chunks grow without the copy that doubles a vector's memory.
const CHUNK: usize = 1 << 16;

/// What the pass needs of a row's [`Gains`].
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub covariance: &'a [Pair],
    pub gain: &'a [Pair],
    pub coupling: &'a [Pair],
    pub weight: &'a [Pair],
}

impl<'a> Entry<'a> {
    #[inline(always)]
    pub fn of(gains: &'a Gains) -> Self {
        let Gains { covariance, gain, coupling, weight, .. } = gains;
        Self {
            covariance: covariance.pairs(),
            gain: gain.pairs(),
            coupling: coupling.pairs(),
            weight: weight.pairs(),
        }
    }

    #[inline(always)]
    pub fn parts(self) -> [&'a [Pair]; 4] {
        [self.covariance, self.gain, self.coupling, self.weight]
    }
}

/// The pairs that are kept of each part of an entry. It is passed around so that a kernel can make it a constant.
#[derive(Clone, Copy)]
pub(crate) struct Layout([usize; 4]);

impl Layout {
    /// For an even number of `states`, and that many `columns` of P. The last column of U holds nothing.
    #[inline(always)]
    pub fn new(states: usize, columns: usize, channels: usize) -> Self {
        let (height, channel_pairs) = (states / 2, channels.div_ceil(2));
        Self([height * columns, height * channels, channel_pairs * (channels - 1), channel_pairs])
    }

    pub fn of(system: &System) -> Self {
        Self::new(
            system.states,
            system.kernels().map_or(system.states, |kernels| kernels.columns),
            system.channels,
        )
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        self.0.iter().sum()
    }

    #[inline(always)]
    pub fn last_entry(self, entries: &[Pair]) -> Entry<'_> {
        let (covariance, rest) = entries[entries.len() - self.size()..].split_at(self.0[0]);
        let (gain, rest) = rest.split_at(self.0[1]);
        let (coupling, weight) = rest.split_at(self.0[2]);
        Entry { covariance, gain, coupling, weight }
    }
}

/// Rows that each have an entry, or that all share the entry of the row before them.
#[derive(Clone, Copy, Default)]
struct Run {
    rows: usize,
    is_shared: bool,
}

#[derive(Default)]
pub(crate) struct Tape {
    full: Vec<Vec<Pair>>,
    last: Vec<Pair>,
    runs: Vec<Run>,
    rows: usize,
}

impl Tape {
    /// The numbers held so far.
    pub fn size(&self) -> usize {
        2 * CHUNK * (self.full.len() + 1)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    #[inline(never)]
    pub fn record(&mut self, gains: &Gains, layout: Layout, is_new: bool) {
        if is_new {
            let room = self.room(1, layout);
            for (part, size) in Entry::of(gains).parts().into_iter().zip(layout.0) {
                // Adding zero keeps this a loop: in wasm, a short `memory.copy` is several times slower.
                room.extend(part[..size].iter().map(|&pair| pair + Pair::default()));
            }
        }
        self.count(1, !is_new);
    }

    /// Where to append the entries of up to that many more rows.
    pub fn room(&mut self, rows: usize, layout: Layout) -> &mut Vec<Pair> {
        let pairs = rows * layout.size();
        if self.last.len() + pairs > self.last.capacity() {
            let chunk = Vec::with_capacity((4 * self.last.capacity()).min(CHUNK).max(pairs));
            self.full.push(std::mem::replace(&mut self.last, chunk));
        }
        &mut self.last
    }

    /// Adds rows whose entries have been appended, or rows that share the last entry.
    pub fn count(&mut self, rows: usize, is_shared: bool) {
        self.rows += rows;
        match self.runs.last_mut() {
            Some(run) if run.is_shared == is_shared || rows == 0 => run.rows += rows,
            _ => self.runs.push(Run { rows, is_shared }),
        }
    }

    pub fn backwards(&self, layout: Layout) -> Reader<'_> {
        let (chunks, entries) = (&self.full, &self.last);
        Reader { chunks, entries, runs: &self.runs, run: Run::default(), size: layout.size() }
    }
}

/// Rows that follow each other. The last has the last of the `entries`, and each of the others the same or the one before.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub entries: &'a [Pair],
    pub rows: usize,
    pub is_shared: bool,
}

/// What has not been read of a tape.
pub(crate) struct Reader<'a> {
    chunks: &'a [Vec<Pair>],
    entries: &'a [Pair],
    runs: &'a [Run],
    run: Run,
    size: usize,
}

impl<'a> Reader<'a> {
    /// Takes at least one row off the end, and at most that many with entries of their own, or that many that share one.
    pub fn next(&mut self, most_own: usize, most_shared: usize) -> Stretch<'a> {
        while self.run.rows == 0
            && let Some(&run) = self.runs.split_off_last()
        {
            self.run = run;
        }
        while self.entries.is_empty()
            && let Some(chunk) = self.chunks.split_off_last()
        {
            self.entries = chunk;
        }
        let (entries, is_shared) = (self.entries, self.run.is_shared);
        let rows =
            self.run.rows.min(if is_shared { most_shared } else { most_own.min(entries.len() / self.size) });
        self.run.rows -= rows;
        if !is_shared {
            self.entries = &entries[..entries.len() - rows * self.size];
        }
        Stretch { entries, rows, is_shared }
    }
}
