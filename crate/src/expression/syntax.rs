//! Reads a formula into a tree, by the precedence of its operators.

use super::Mistake;
use super::operation::FUNCTIONS;
use super::tokens::{self, Token, Word};
use crate::{Cause, Text, limits};
use std::ops::Range;

pub(crate) enum Form<'a> {
    Number(f64),
    Name(&'a str),
    /// An operator or a function, and the places of its arguments in the tree. A minus sign in front
    /// is `negate`, and `a ? b : c` is `if`.
    Call(&'static str, Vec<usize>),
}

pub(crate) struct Node<'a> {
    pub form: Form<'a>,
    pub span: Range<usize>,
}

// How tightly the operators bind.
pub(crate) const CHOICE: u8 = 0;
pub(crate) const COMPARISON: u8 = 3;
pub(crate) const SUM: u8 = 4;
pub(crate) const PRODUCT: u8 = 5;
pub(crate) const PREFIX: u8 = 6;
pub(crate) const POWER: u8 = 7;

/// The precedence of an operator that stands between its arguments.
pub(crate) fn precedence(sign: &str) -> Option<u8> {
    Some(match sign {
        "?" => CHOICE,
        "||" => 1,
        "&&" => 2,
        "<" | "<=" | ">" | ">=" | "==" | "!=" => COMPARISON,
        "+" | "-" => SUM,
        "*" | "/" | "%" => PRODUCT,
        "^" => POWER,
        _ => return None,
    })
}

/// The nodes of the formula's tree. Arguments come before their call, so the last node is the root,
/// and one loop can visit them all however deep the tree is.
pub(crate) fn parse(formula: &str) -> Result<Vec<Node<'_>>, Mistake> {
    let mut parser = Parser { tokens: tokens::read(formula)?, next: 0, nodes: Vec::new(), depth: 0 };
    parser.expression(CHOICE)?;
    match parser.peek() {
        Word::End => Ok(parser.nodes),
        Word::Sign(")") => {
            Err(parser.refuse(text!("this bracket was never opened.", "此括号没有对应的左括号。")))
        }
        _ => Err(parser.missing_operator()),
    }
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    nodes: Vec<Node<'a>>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Word<'a> {
        self.tokens[self.next].word
    }

    fn takes(&mut self, sign: &'static str) -> bool {
        let is_there = self.peek() == Word::Sign(sign);
        self.next += usize::from(is_there);
        is_there
    }

    fn refuse(&self, text: Text) -> Mistake {
        Mistake::new(&self.tokens[self.next].span, Cause::Syntax, text)
    }

    fn missing_operator(&self) -> Mistake {
        self.refuse(text!("an operator, such as + or *, is expected here.", "此处应为运算符，如 + 或 *。"))
    }

    fn add(&mut self, form: Form<'a>, token: usize) -> usize {
        self.nodes.push(Node { form, span: self.tokens[token].span.clone() });
        self.nodes.len() - 1
    }

    /// Reads on for as long as the operators bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8) -> Result<usize, Mistake> {
        self.depth += 1;
        if self.depth > limits::FORMULA_DEPTH {
            let limit = limits::FORMULA_DEPTH;
            let text =
                text!("a formula may be nested {limit} levels deep.", "公式最多嵌套 {limit} 层。", limit);
            return Err(Mistake { cause: Cause::Limit, ..self.refuse(text) });
        }
        let (mut left, mut last_sign) = (self.operand()?, "");
        loop {
            // A number multiplies the name or bracket that follows it, as in 25x.
            let is_implied = matches!(self.tokens[self.next - 1].word, Word::Number(_))
                && matches!(self.peek(), Word::Name(_) | Word::Sign("("));
            let sign = match self.peek() {
                _ if is_implied => "*",
                Word::Sign(sign) => sign,
                _ => break,
            };
            let Some(level) = precedence(sign).filter(|&level| level >= weakest) else { break };
            if is_implied && matches!(last_sign, "/" | "%" | "^") {
                return Err(self.refuse(text!(
                    "this can be read in two ways. Write * or brackets, as in 1/2*x or 1/(2*x).",
                    "此处有两种读法。请写出 * 或括号，如 1/2*x 或 1/(2*x)。"
                )));
            }
            if level == COMPARISON && precedence(last_sign) == Some(COMPARISON) {
                return Err(self.refuse(text!(
                    "comparisons cannot be chained. Write a < b && b < c.",
                    "比较不能连写。请写成 a < b && b < c。"
                )));
            }
            let token = self.next;
            self.next += usize::from(!is_implied);
            let form = match sign {
                "?" => self.choice(left)?,
                // a^b^c is a^(b^c).
                "^" => Form::Call(sign, vec![left, self.expression(PREFIX)?]),
                _ => Form::Call(sign, vec![left, self.expression(level + 1)?]),
            };
            (left, last_sign) = (self.add(form, token), sign);
        }
        self.depth -= 1;
        Ok(left)
    }

    fn choice(&mut self, condition: usize) -> Result<Form<'a>, Mistake> {
        let chosen = self.expression(CHOICE)?;
        if !self.takes(":") {
            return Err(self.refuse(text!(
                "a colon is expected here, as in x > 0 ? a : b.",
                "此处应为冒号，如 x > 0 ? a : b。"
            )));
        }
        Ok(Form::Call("if", vec![condition, chosen, self.expression(CHOICE)?]))
    }

    fn operand(&mut self) -> Result<usize, Mistake> {
        let (token, word) = (self.next, self.peek());
        if !matches!(word, Word::Number(_) | Word::Name(_) | Word::Sign("(" | "+" | "-" | "!")) {
            return Err(self.refuse(text!(
                "a number, a name or an opening bracket is expected here.",
                "此处应为数字、名称或左括号。"
            )));
        }
        self.next += 1;
        let form = match word {
            Word::Number(value) => Form::Number(value),
            Word::Name(name) if self.takes("(") => self.call(name, token)?,
            Word::Name(name) => Form::Name(name),
            Word::Sign("-") => Form::Call("negate", vec![self.expression(PREFIX)?]),
            Word::Sign("!") => Form::Call("!", vec![self.expression(PREFIX)?]),
            Word::Sign("+") => return self.expression(PREFIX),
            _ => {
                let inner = self.expression(CHOICE)?;
                return self.close(token).map(|()| inner);
            }
        };
        Ok(self.add(form, token))
    }

    fn close(&mut self, opening: usize) -> Result<(), Mistake> {
        if self.takes(")") {
            return Ok(());
        }
        if self.peek() != Word::End {
            return Err(self.missing_operator());
        }
        self.next = opening;
        Err(self.refuse(text!("this bracket is never closed.", "此括号没有闭合。")))
    }

    fn call(&mut self, name: &str, token: usize) -> Result<Form<'a>, Mistake> {
        let span = self.tokens[token].span.clone();
        let Some(&(name, operation)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
            let text = text!(
                "\"{name}\" is not a function. To multiply, write * before the bracket.",
                "“{name}”不是函数。若要相乘，请在括号前写 *。",
                name
            );
            return Err(
                Mistake::new(&span, Cause::Unknown, text).with_hint(name, &FUNCTIONS.map(|(name, _)| name))
            );
        };
        let mut arguments = vec![self.expression(CHOICE)?];
        while self.takes(",") {
            arguments.push(self.expression(CHOICE)?);
        }
        self.close(token + 1)?;
        let (found, count) = (arguments.len(), operation.arity());
        if found < count || (found > count && !operation.folds()) {
            let text = text!(
                "{name} takes {count} value(s), but is given {found}.",
                "{name} 需要 {count} 个值，但给出了 {found} 个。",
                name,
                count,
                found
            );
            return Err(Mistake::new(&span, Cause::Syntax, text));
        }
        Ok(Form::Call(name, arguments))
    }
}
