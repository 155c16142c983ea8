//! Cuts a formula into numbers, names and signs.

use super::Mistake;
use crate::{Cause, limits};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Word<'a> {
    Number(f64),
    Name(&'a str),
    /// An operator, a bracket or a comma, in its plain spelling.
    Sign(&'static str),
    End,
}

#[derive(Clone)]
pub(super) struct Token<'a> {
    pub word: Word<'a>,
    /// Counted in UTF-16 units, as an editor counts.
    pub span: Range<usize>,
}

/// Each sign's plain spelling, and then those of print and of a Chinese keyboard. The first match counts.
const SIGNS: [&str; 21] = [
    "^ **",
    "<= ≤",
    ">= ≥",
    "==",
    "!= ≠",
    "&&",
    "||",
    "+ ＋",
    "- − － –",
    "* × · ⋅ ＊",
    "/ ÷ ／",
    "%",
    "< ＜",
    "> ＞",
    "! ！",
    "? ？",
    ": ：",
    "( （",
    ") ）",
    ", ，",
    "=",
];

fn superscript(letter: char) -> Option<usize> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == letter)
}

/// The length in bytes of the name that `text` begins with, or 0.
pub(super) fn name_length(text: &str) -> usize {
    if !text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        return 0;
    }
    let continues =
        |letter: char| letter == '_' || (letter.is_alphanumeric() && superscript(letter).is_none());
    text.find(|letter| !continues(letter)).unwrap_or(text.len())
}

/// The same for a number. An `e` belongs to it only if digits follow.
fn number_length(text: &str) -> usize {
    let run = |text: &str| text.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count();
    let mantissa = run(text);
    let exponent =
        text[mantissa..].strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    match exponent {
        Some(digits) if mantissa > 0 && run(digits) > 0 => text.len() - digits.len() + run(digits),
        _ => mantissa,
    }
}

/// The last token is always [`Word::End`].
pub(super) fn read(formula: &str) -> Result<Vec<Token<'_>>, Mistake> {
    let (limit, size) = (limits::FORMULA_LENGTH, formula.encode_utf16().count());
    if size > limit {
        let text = text!(
            "a formula may have {limit} characters. Give some of its parts names, in definitions.",
            "一个公式最多 {limit} 个字符。请在 definitions 中为其中的某些部分命名。",
            limit
        );
        return Err(Mistake::new(&(limit..size), Cause::Limit, text));
    }
    let (mut tokens, mut rest, mut at) = (Vec::new(), formula, 0);
    while let Some(first) = rest.chars().next() {
        let sign = SIGNS.iter().find_map(|spellings| {
            let found = spellings.split(' ').find(|spelling| rest.starts_with(spelling))?;
            Some((spellings.split(' ').next()?, found.len()))
        });
        let (name, number) = (name_length(rest), number_length(rest));
        let (piece, after) =
            rest.split_at(sign.map_or(name.max(number).max(first.len_utf8()), |sign| sign.1));
        let span = at..at + piece.encode_utf16().count();
        (rest, at) = (after, span.end);
        let refuse = |text| Err(Mistake::new(&span, Cause::Syntax, text));
        let word = match (sign, superscript(first)) {
            (Some(("=", _)), _) => {
                return refuse(text!(
                    "write only the right-hand side of the equation. To compare two values, write ==.",
                    "只需写出方程的右边。若要比较两个值，请写 ==。"
                ));
            }
            (Some((sign, _)), _) => Word::Sign(sign),
            (_, Some(digit)) if !rest.starts_with(|next| superscript(next).is_some()) => {
                tokens.push(Token { word: Word::Sign("^"), span: span.clone() });
                Word::Number(digit as f64)
            }
            _ if name > 0 => Word::Name(piece),
            _ if first.is_whitespace() => continue,
            _ => match piece.parse().ok().filter(|value: &f64| value.is_finite()) {
                Some(value) => Word::Number(value),
                None if number > 0 => {
                    return refuse(text!(
                        "\"{piece}\" is not a finite number.",
                        "“{piece}”不是有限的数。",
                        piece
                    ));
                }
                None => {
                    return refuse(text!(
                        "\"{piece}\" has no meaning here.",
                        "“{piece}”在此处没有意义。",
                        piece
                    ));
                }
            },
        };
        tokens.push(Token { word, span });
    }
    tokens.push(Token { word: Word::End, span: at..at });
    Ok(tokens)
}
