//! All of a model's formulas as one graph, in which equal parts are shared, and their exact derivatives.

use super::operation::{FUNCTIONS, Operation, Operation::*};
use std::collections::HashMap;
use std::f64::consts::{LN_2, LN_10};

/// A term's place in its graph. Arguments have lower places than what uses them.
pub(crate) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    /// The bits of a number.
    Constant(u64),
    State(usize),
    Input(usize),
    Time,
    /// Arguments that the operation does not take are `ZERO`.
    Apply(Operation, [Id; 3]),
}

pub(super) const ZERO: Id = 0;
const ONE: Id = 1;

pub(super) struct Graph {
    pub terms: Vec<Term>,
    places: HashMap<Term, Id>,
}

impl Graph {
    pub fn new() -> Self {
        let mut graph = Self { terms: Vec::new(), places: HashMap::new() };
        graph.constant(0.0);
        graph.constant(1.0);
        graph
    }

    pub fn add(&mut self, term: Term) -> Id {
        *self.places.entry(term).or_insert_with(|| {
            self.terms.push(term);
            self.terms.len() - 1
        })
    }

    pub fn constant(&mut self, value: f64) -> Id {
        self.add(Term::Constant((value + 0.0).to_bits()))
    }

    fn value(&self, id: Id) -> Option<f64> {
        if let Term::Constant(bits) = self.terms[id] { Some(f64::from_bits(bits)) } else { None }
    }

    /// Enters an operator or a function, as `syntax` spells it.
    pub fn call(&mut self, name: &str, arguments: &[Id]) -> Id {
        let [a, b, c] = [0, 1, 2].map(|index| arguments.get(index).copied().unwrap_or(ZERO));
        let operation = match name {
            "+" => Add,
            "-" => Subtract,
            "*" => Multiply,
            "/" => Divide,
            "^" => Power,
            "%" => Mod,
            "<" => Less,
            "<=" => AtMost,
            "==" | "!" => Equal,
            ">" => return self.binary(Less, b, a),
            ">=" => return self.binary(AtMost, b, a),
            "!=" => {
                let is_equal = self.binary(Equal, a, b);
                return self.binary(Subtract, ONE, is_equal);
            }
            "&&" | "||" => {
                let second = self.apply(If, [b, ONE, ZERO]);
                return self.apply(If, if name == "&&" { [a, second, ZERO] } else { [a, ONE, second] });
            }
            _ => {
                FUNCTIONS.iter().find(|(known, _)| *known == name).map_or(Negate, |&(_, operation)| operation)
            }
        };
        if operation.folds() {
            return arguments[1..].iter().fold(a, |so_far, &next| self.binary(operation, so_far, next));
        }
        self.apply(operation, [a, b, c])
    }

    fn unary(&mut self, operation: Operation, a: Id) -> Id {
        self.apply(operation, [a, ZERO, ZERO])
    }

    fn binary(&mut self, operation: Operation, a: Id, b: Id) -> Id {
        self.apply(operation, [a, b, ZERO])
    }

    /// Works out what is constant, and leaves out what changes nothing.
    fn apply(&mut self, operation: Operation, arguments: [Id; 3]) -> Id {
        let values = arguments.map(|id| self.value(id));
        if let [Some(a), Some(b), Some(c)] = values {
            return self.constant(operation.apply(a, b, c));
        }
        match (operation, arguments) {
            (Add, [ZERO, other, _]) | (Add | Subtract, [other, ZERO, _]) => other,
            (Multiply | Chain, [ONE, other, _]) | (Multiply | Chain | Divide | Power, [other, ONE, _]) => {
                other
            }
            (Chain, [ZERO, ..] | [_, ZERO, _]) | (If, [_, ZERO, ZERO]) => ZERO,
            (Power, [a, ..]) if values[1] == Some(0.5) => self.unary(Sqrt, a),
            (Power, [a, ..]) if matches!(values[1], Some(2.0 | 3.0 | 4.0)) => {
                (1..values[1].unwrap_or(1.0) as usize).fold(a, |power, _| self.binary(Multiply, power, a))
            }
            _ => self.add(Term::Apply(operation, arguments)),
        }
    }

    /// Which terms, up to the last of `outputs`, those are made from.
    pub fn needed_by(&self, outputs: &[Id]) -> Vec<bool> {
        let mut is_needed = vec![false; outputs.iter().max().map_or(0, |last| last + 1)];
        outputs.iter().for_each(|&id| is_needed[id] = true);
        for id in (0..is_needed.len()).rev() {
            if let (true, Term::Apply(_, arguments)) = (is_needed[id], self.terms[id]) {
                arguments.iter().for_each(|&argument| is_needed[argument] = true);
            }
        }
        is_needed
    }

    /// The derivative of each output with respect to one state, by the chain rule from the leaves up.
    pub fn derivatives(&mut self, outputs: &[Id], state: usize) -> Vec<Id> {
        let is_needed = self.needed_by(outputs);
        let mut slopes = vec![ZERO; is_needed.len()];
        for id in (0..slopes.len()).filter(|&id| is_needed[id]) {
            slopes[id] = match self.terms[id] {
                Term::State(index) if index == state => ONE,
                Term::Apply(If, [condition, b, c]) => self.apply(If, [condition, slopes[b], slopes[c]]),
                Term::Apply(operation, arguments) => {
                    (0..3).filter(|&which| slopes[arguments[which]] != ZERO).fold(ZERO, |sum, which| {
                        let outer = self.partial(id, operation, arguments, which);
                        let part = self.binary(Chain, outer, slopes[arguments[which]]);
                        self.binary(Add, sum, part)
                    })
                }
                _ => ZERO,
            };
        }
        outputs.iter().map(|&id| slopes[id]).collect()
    }

    /// The derivative of the term `f` with respect to one of its arguments. At a corner, `min`, `max` and
    /// `clamp` follow their first argument, and `abs` is flat.
    fn partial(&mut self, f: Id, operation: Operation, [a, b, c]: [Id; 3], which: usize) -> Id {
        /// Enters a formula in prefix form: `term!(Divide 1.0, (Sqrt a))`.
        macro_rules! term {
            ($number:literal) => { self.constant($number) };
            ($id:ident) => { $id };
            (($($inner:tt)+)) => { term!($($inner)+) };
            ($operation:ident $a:tt) => {{ let a = term!($a); self.unary($operation, a) }};
            ($operation:ident $a:tt, $b:tt) => {{ let (a, b) = (term!($a), term!($b)); self.binary($operation, a, b) }};
        }
        match (operation, which) {
            (Add, _) | (Subtract | Mod, 0) => ONE,
            (Subtract | Negate, _) => term!(Negate ONE),
            (Multiply | Chain, _) => [b, a][which],
            (Divide, 0) => term!(Divide ONE, b),
            (Divide, _) => term!(Negate (Divide f, b)),
            (Power, 0) => term!(Chain b, (Power a, (Subtract b, ONE))),
            (Power, _) => term!(Chain f, (Log a)),
            (Atan2, 0) => term!(Chain b, (Divide ONE, (Add (Power a, 2.0), (Power b, 2.0)))),
            (Atan2, _) => term!(Chain (Negate a), (Divide ONE, (Add (Power a, 2.0), (Power b, 2.0)))),
            (Hypot, 0) => term!(Chain a, (Divide ONE, f)),
            (Hypot, _) => term!(Chain b, (Divide ONE, f)),
            (Min | Max | Clamp, 0) => term!(Equal f, a),
            (Min | Max, _) => term!(Subtract ONE, (Equal f, a)),
            (Clamp, 1) => term!(Multiply (Less a, b), (AtMost b, c)),
            (Clamp, _) => term!(Less c, (Max a, b)),
            (Mod, _) => term!(Negate (Floor (Divide a, b))),
            (Less | AtMost | Equal | If | Sign | Floor | Ceil | Round, _) => ZERO,
            (Sqrt, _) => term!(Divide 0.5, f),
            (Cbrt, _) => term!(Divide ONE, (Multiply 3.0, (Power f, 2.0))),
            (Abs, _) => term!(Sign a),
            (Exp, _) => f,
            (Log, _) => term!(Divide ONE, a),
            (Log2 | Log10, _) => {
                let scale = self.constant(if operation == Log2 { LN_2 } else { LN_10 });
                term!(Divide ONE, (Multiply scale, a))
            }
            (Sin, _) => term!(Cos a),
            (Cos, _) => term!(Negate (Sin a)),
            (Tan, _) => term!(Add ONE, (Power f, 2.0)),
            (Asin, _) => term!(Divide ONE, (Cos f)),
            (Acos, _) => term!(Negate (Divide ONE, (Sin f))),
            (Atan, _) => term!(Divide ONE, (Add ONE, (Power a, 2.0))),
            (Sinh, _) => term!(Cosh a),
            (Cosh, _) => term!(Sinh a),
            (Tanh, _) => term!(Subtract ONE, (Power f, 2.0)),
            (Asinh, _) => term!(Divide ONE, (Cosh f)),
            (Acosh, _) => term!(Divide ONE, (Sinh f)),
            (Atanh, _) => term!(Divide ONE, (Subtract ONE, (Power a, 2.0))),
        }
    }
}
