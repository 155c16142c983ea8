//! A formula in TeX, with the names that it uses.

use crate::expression::Mistake;
use crate::expression::syntax::{self, CHOICE, Form, POWER, PREFIX, PRODUCT, SUM};
use std::ops::Range;

const ATOM: u8 = POWER + 1;
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau \
    upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega";

pub struct Typeset<'a> {
    pub tex: String,
    /// Every use of a name, in order.
    pub names: Vec<(&'a str, Range<usize>)>,
}

/// A part of a formula, and how tightly its outermost operator binds.
type Piece = (String, u8);

pub fn typeset(formula: &str) -> Result<Typeset<'_>, Mistake> {
    let (mut pieces, mut names) = (Vec::<Piece>::new(), Vec::new());
    for node in syntax::parse(formula)? {
        let piece = match node.form {
            Form::Number(value) => number(value),
            Form::Name(name) => {
                names.push((name, node.span));
                (symbol(name), ATOM)
            }
            Form::Call(name, arguments) => {
                call(name, &arguments.iter().map(|&at| std::mem::take(&mut pieces[at])).collect::<Vec<_>>())
            }
        };
        pieces.push(piece);
    }
    Ok(Typeset { tex: pieces.pop().unwrap_or_default().0, names })
}

fn number(value: f64) -> Piece {
    if value == 0.0 || (1e-4..1e7).contains(&value) {
        return (value.to_string(), ATOM);
    }
    let power = libm::log10(value).floor();
    let digits = libm::round(value / libm::pow(10.0, power) * 1e10) / 1e10;
    (format!("{digits}\\times 10^{{{power}}}"), PRODUCT)
}

/// `theta_dot` gets its dot, and `v_x` and `x1` their subscripts. A name holds nothing but letters, digits
/// and `_`, so none can bring TeX of its own.
fn symbol(name: &str) -> String {
    let word = |word: &str, style: &str| match word.chars().count() {
        _ if GREEK.split(' ').any(|letter| letter == word) => format!("{{\\{word}}}"),
        1 if word.chars().all(|letter| letter.is_ascii_alphanumeric() || ('α'..='ω').contains(&letter)) => {
            word.into()
        }
        _ => format!("\\{}{{{}}}", if word.is_ascii() { style } else { "text" }, word.replace('_', "\\_")),
    };
    let digits = name.trim_end_matches(|letter: char| letter.is_ascii_digit()).len();
    match name.split_once('_').unwrap_or(name.split_at(digits)) {
        ("", _) | (_, "") => word(name, "mathit"),
        (stem, accent @ ("dot" | "ddot" | "hat" | "bar")) => {
            format!("\\{accent}{{{}}}", word(stem, "mathit"))
        }
        (stem, index) => format!("{{{}_{{{}}}}}", word(stem, "mathit"), word(index, "mathrm")),
    }
}

/// The piece, in brackets unless it binds at least that tightly.
fn bound((tex, level): &Piece, least: u8) -> String {
    if *level >= least { tex.clone() } else { format!("\\left({tex}\\right)") }
}

/// The same after an operator, where a leading minus sign needs brackets too.
fn operand(piece: &Piece, least: u8) -> String {
    bound(piece, if piece.0.starts_with('-') { ATOM } else { least })
}

fn call(name: &str, arguments: &[Piece]) -> Piece {
    match (name, arguments) {
        ("/", [a, b]) => (format!("\\frac{{{}}}{{{}}}", a.0, b.0), POWER),
        ("^" | "pow", [a, b]) => (format!("{{{}}}^{{{}}}", bound(a, ATOM), b.0), POWER),
        ("*", [a, b]) => {
            let right = operand(b, PRODUCT);
            let sign =
                if right.starts_with(|first: char| first.is_ascii_digit()) { "\\cdot " } else { "\\," };
            (format!("{}{sign}{right}", bound(a, PRODUCT)), PRODUCT)
        }
        ("negate", [a]) => (format!("-{}", operand(a, PRODUCT)), PRODUCT),
        ("!", [a]) => (format!("\\lnot {}", bound(a, PREFIX)), PREFIX),
        ("sqrt", [a]) => (format!("\\sqrt{{{}}}", a.0), ATOM),
        ("abs", [a]) => (format!("\\left|{}\\right|", a.0), ATOM),
        ("if", [condition, a, b]) => {
            let cases = format!("{} & {} \\\\ {} & \\cdots", a.0, condition.0, b.0);
            (format!("\\begin{{cases}} {cases} \\end{{cases}}"), CHOICE)
        }
        (_, [a, b]) if syntax::precedence(name).is_some() => {
            let level = syntax::precedence(name).unwrap_or(CHOICE);
            let spelt = [
                ("<=", "\\le"),
                (">=", "\\ge"),
                ("==", "="),
                ("!=", "\\ne"),
                ("&&", "\\land"),
                ("||", "\\lor"),
                ("%", "\\bmod"),
            ];
            let sign = spelt.iter().find(|(plain, _)| *plain == name).map_or(name, |(_, tex)| tex);
            let right = if level >= SUM { operand(b, level + 1) } else { bound(b, level + 1) };
            // A remainder is bracketed within a product, where it would seem to take all that follows.
            (format!("{} {sign} {right}", bound(a, level)), level.min(SUM))
        }
        _ => {
            let list: Vec<_> = arguments.iter().map(|piece| &*piece.0).collect();
            (format!("\\operatorname{{{name}}}\\left({}\\right)", list.join(", ")), POWER)
        }
    }
}
