//! The two functions of a model, whether they are formulas or closures.

use crate::expression::{Compiled, Program};
use std::panic::RefUnwindSafe;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// `next` or `rates`.
    Motion,
    /// `measure`.
    Sensor,
}

/// `t` and the inputs.
pub(crate) type At<'a> = (f64, &'a [f64]);

/// A function of the state. `room` is memory that it may work in.
pub(crate) trait Function: std::fmt::Debug + Send + Sync + RefUnwindSafe {
    /// Evaluates many points. Both lists hold the first entry of every point, then the second, and so on.
    fn values(&self, at: At, points: &[f64], images: &mut [f64], room: &mut Vec<f64>);

    /// Writes the values at one point, and then their derivatives with respect to each state in turn.
    fn tangent(&self, at: At, point: &[f64], tangent: &mut [f64], room: &mut Vec<f64>);

    /// The formula of an output.
    fn text(&self, _output: usize) -> Option<&str> {
        None
    }

    /// The state that an output is, if it is known to be nothing else.
    fn bare_state(&self, _output: usize) -> Option<usize> {
        None
    }

    /// Whether it is known to be a straight line in the state.
    fn is_straight(&self) -> bool {
        false
    }

    /// False if an output is known never to jump as the state moves.
    fn can_jump(&self, _output: usize) -> bool {
        true
    }
}

#[derive(Debug)]
pub(super) struct Formulas {
    texts: Vec<String>,
    values: Program,
    tangent: Program,
    is_straight: bool,
}

impl From<Compiled<'_>> for Formulas {
    fn from(Compiled { texts, values, tangent }: Compiled) -> Self {
        let is_straight =
            !tangent.varies_from(texts.len()) && !(0..texts.len()).any(|it| values.can_jump(it));
        Self { texts: texts.into_iter().map(str::to_owned).collect(), values, tangent, is_straight }
    }
}

impl Function for Formulas {
    fn values(&self, at: At, points: &[f64], images: &mut [f64], room: &mut Vec<f64>) {
        self.values.run(at, points, images, room);
    }

    fn tangent(&self, at: At, point: &[f64], tangent: &mut [f64], room: &mut Vec<f64>) {
        self.tangent.run(at, point, tangent, room);
    }

    fn text(&self, output: usize) -> Option<&str> {
        Some(&self.texts[output])
    }

    fn bare_state(&self, output: usize) -> Option<usize> {
        self.values.bare_state(output)
    }

    fn is_straight(&self) -> bool {
        self.is_straight
    }

    fn can_jump(&self, output: usize) -> bool {
        self.values.can_jump(output)
    }
}
