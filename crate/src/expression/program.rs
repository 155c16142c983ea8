//! Evaluates formulas at one point, or at a whole block of points with one pass over their operations.

use super::graph::{Graph, Id, Term};
use super::operation::{Operation, chain};
use crate::linalg::{Pair, even};

/// Points that are worked on together: enough to pay for choosing each operation, few enough for the cache.
const BLOCK: usize = 128;

#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// Arguments are places in this list. The terms before `shared` are the same at every point.
    terms: Vec<Term>,
    shared: usize,
    outputs: Vec<usize>,
}

impl Program {
    pub(super) fn new(graph: &Graph, outputs: &[Id]) -> Self {
        let is_needed = graph.needed_by(outputs);
        let mut varies = vec![false; is_needed.len()];
        for id in 0..varies.len() {
            varies[id] = match graph.terms[id] {
                Term::Apply(_, arguments) => arguments.iter().any(|&argument| varies[argument]),
                term => matches!(term, Term::State(_)),
            };
        }
        let (mut terms, mut shared, mut places) = (Vec::new(), 0, vec![0; varies.len()]);
        for is_varying in [false, true] {
            shared = terms.len();
            for id in (0..varies.len()).filter(|&id| is_needed[id] && varies[id] == is_varying) {
                places[id] = terms.len();
                terms.push(match graph.terms[id] {
                    Term::Apply(operation, arguments) => {
                        Term::Apply(operation, arguments.map(|id| places[id]))
                    }
                    leaf => leaf,
                });
            }
        }
        Self { terms, shared, outputs: outputs.iter().map(|&id| places[id]).collect() }
    }

    /// The state that an output is, if it is nothing else.
    pub fn bare_state(&self, output: usize) -> Option<usize> {
        if let Term::State(state) = self.terms[self.outputs[output]] { Some(state) } else { None }
    }

    /// Whether the state moves any output from `first` on.
    pub fn varies_from(&self, first: usize) -> bool {
        self.outputs[first..].iter().any(|&place| place >= self.shared)
    }

    /// Whether an output can jump as the state moves.
    pub fn can_jump(&self, output: usize) -> bool {
        let mut jumps = vec![false; self.terms.len()];
        for (place, term) in self.terms.iter().enumerate().skip(self.shared) {
            let Term::Apply(operation, arguments) = term else { continue };
            jumps[place] = operation.can_jump() || arguments.iter().any(|&argument| jumps[argument]);
        }
        jumps[self.outputs[output]]
    }

    /// `points` holds the first state of every point, then the second, and so on. `images` gets the
    /// outputs in the same way. `room` is memory to work in.
    pub fn run(&self, (t, inputs): (f64, &[f64]), points: &[f64], images: &mut [f64], room: &mut Vec<f64>) {
        let count = if images.len() == self.outputs.len() { 1 } else { images.len() / self.outputs.len() };
        let (size, width) = (self.terms.len(), even(count.min(BLOCK)));
        if room.len() < size * (1 + width) {
            room.resize(size * (1 + width), 0.0);
        }
        let (values, blocks) = room.split_at_mut(size);
        for (place, term) in self.terms[..if count == 1 { size } else { self.shared }].iter().enumerate() {
            values[place] = match *term {
                Term::Constant(bits) => f64::from_bits(bits),
                Term::State(state) => points[state],
                Term::Input(input) => inputs[input],
                Term::Time => t,
                Term::Apply(Operation::Multiply, [a, b, _]) => values[a] * values[b],
                Term::Apply(Operation::Add, [a, b, _]) => values[a] + values[b],
                Term::Apply(Operation::Subtract, [a, b, _]) => values[a] - values[b],
                Term::Apply(Operation::Divide, [a, b, _]) => values[a] / values[b],
                Term::Apply(Operation::Negate, [a, ..]) => -values[a],
                Term::Apply(Operation::Chain, [a, b, _]) => chain(values[a], values[b]),
                Term::Apply(operation, [a, b, c]) => operation.apply(values[a], values[b], values[c]),
            };
        }
        if count == 1 {
            return images.iter_mut().zip(&self.outputs).for_each(|(image, &place)| *image = values[place]);
        }

        for (place, &value) in values[..self.shared].iter().enumerate() {
            blocks[place * width..][..width].as_chunks_mut().0.fill([value; 2]);
        }
        let mut first = 0;
        while first < count {
            let lanes = width.min(count - first);
            for (place, term) in self.terms.iter().enumerate().skip(self.shared) {
                let (earlier, own) = blocks.split_at_mut(place * width);
                let read = |place: usize| &earlier[place * width..][..width];
                match *term {
                    Term::Apply(operation, [a, b, c]) => {
                        operation.apply_to_block(lanes, &mut own[..width], [read(a), read(b), read(c)]);
                    }
                    Term::State(state) => copy(&mut own[..lanes], &points[state * count + first..][..lanes]),
                    _ => {}
                }
            }
            for (output, &place) in self.outputs.iter().enumerate() {
                copy(&mut images[output * count + first..][..lanes], &blocks[place * width..][..lanes]);
            }
            first += width;
        }
    }
}

/// Adding zero keeps this a loop: in wasm, a short `memory.copy` is several times slower.
#[inline(always)]
fn copy(to: &mut [f64], from: &[f64]) {
    let ((pairs, last), (from_pairs, from_last)) = (to.as_chunks_mut::<2>(), from.as_chunks::<2>());
    pairs.iter_mut().zip(from_pairs).for_each(|(to, &from)| *to = (Pair(from) + Pair::default()).0);
    if let ([to], [from]) = (last, from_last) {
        *to = from + 0.0;
    }
}
