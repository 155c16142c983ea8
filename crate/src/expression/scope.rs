//! The names that a model's formulas may use, and the formulas compiled with them.

use super::graph::{Graph, Id, Term};
use super::operation::FUNCTIONS;
use super::syntax::{self, Form, Node};
use super::{Mistake, Program, tokens};
use crate::describe::{Field, Fields, Value};
use crate::{Cause, Result, limits};
use std::f64::consts::{E, PI};

/// A model's own name of the same spelling hides one of these.
const CONSTANTS: [(&str, f64); 3] = [("pi", PI), ("π", PI), ("e", E)];

/// Whether a name means something in every model.
#[cfg(all(target_arch = "wasm32", feature = "bindings"))]
pub(crate) fn is_built_in(name: &str) -> bool {
    name == "t" || CONSTANTS.iter().any(|(known, _)| *known == name)
}

pub(crate) struct Scope<'a> {
    graph: Graph,
    /// A definition has no term until all that it uses have theirs.
    names: Vec<(&'a str, Option<Id>)>,
    pub states: usize,
    pub inputs: usize,
}

/// A list of formulas, ready to run.
pub(crate) struct Compiled<'a> {
    pub texts: Vec<&'a str>,
    pub values: Program,
    /// The values, and then their derivatives with respect to each state in turn.
    pub tangent: Program,
}

fn text_of<'a>(field: &Field<'a>) -> Result<&'a str> {
    match field.value {
        Value::Text(text) => Ok(text),
        _ => Err(refusal!(
            field.path,
            Shape,
            "{label} must be text, in quotes.",
            "{label} 必须是带引号的文本。",
            label = field.label
        )),
    }
}

/// The entries of an optional field whose names are the user's own.
fn entries<'a>(fields: &Fields<'a>, name: &str) -> Result<Vec<(&'a str, Field<'a>)>> {
    let Some(field) = fields.optional(name) else { return Ok(Vec::new()) };
    let Value::Object(entries) = field.value else { return field.object(&[]).map(|_| Vec::new()) };
    limits::check(&field.path, entries.len(), limits::NAMES)?;
    Ok(entries
        .iter()
        .map(|(key, value)| (&**key, Field::new(value, format!("{}.{key}", field.path))))
        .collect())
}

impl<'a> Scope<'a> {
    /// Reads the fields `states`, `inputs`, `parameters` and `definitions`.
    pub fn read(fields: &Fields<'a>) -> Result<Self> {
        let mut scope = Self { graph: Graph::new(), names: Vec::new(), states: 0, inputs: 0 };
        scope.states = scope.declare_list(&fields.required("states")?, Term::State)?;
        if let Some(inputs) =
            fields.optional("inputs").filter(|field| *field.value != Value::List(Vec::new()))
        {
            scope.inputs = scope.declare_list(&inputs, Term::Input)?;
        }
        for (name, field) in entries(fields, "parameters")? {
            let id = scope.graph.constant(field.number()?);
            scope.declare(name, Some(id), &field)?;
        }
        let mut waiting = Vec::new();
        for (name, field) in entries(fields, "definitions")? {
            let nodes =
                syntax::parse(text_of(&field)?).map_err(|mistake| mistake.in_field(&field.path, None))?;
            scope.declare(name, None, &field)?;
            waiting.push((scope.names.len() - 1, field.path, nodes));
        }
        scope.names.push(("t", Some(scope.graph.add(Term::Time))));
        scope.names.extend(CONSTANTS.map(|(name, value)| (name, Some(scope.graph.constant(value)))));
        scope.define(&waiting)?;
        Ok(scope)
    }

    fn declare_list(&mut self, list: &Field<'a>, term: fn(usize) -> Term) -> Result<usize> {
        let count = list.items()?.len();
        limits::check(&list.path, count, limits::STATES)?;
        for (index, item) in list.items()?.enumerate() {
            let id = self.graph.add(term(index));
            self.declare(text_of(&item)?, Some(id), &item)?;
        }
        Ok(count)
    }

    fn declare(&mut self, name: &'a str, id: Option<Id>, field: &Field) -> Result<()> {
        let (label, shown) = (&field.label, name.chars().take(60).collect::<String>());
        if name.is_empty() || tokens::name_length(name) < name.len() || name.len() > limits::FORMULA_LENGTH {
            return Err(refusal!(
                field.path,
                Syntax,
                "{label}: \"{shown}\" cannot be a name. A name begins with a letter of any script, and goes on with letters, digits or _.",
                "{label}：“{shown}”不能用作名称。名称须以字母或汉字开头，其后可以是字母、汉字、数字或 _。",
                label,
                shown
            ));
        }
        if name == "t" || self.place_of(name).is_some() {
            return Err(refusal!(
                field.path,
                Range,
                "{label}: the name \"{shown}\" is taken. Each state, input, parameter and definition needs its own, and t is the time.",
                "{label}：名称“{shown}”已被占用。每个状态、输入、参数和定义都需要各自的名称，而 t 表示时间。",
                label,
                shown
            ));
        }
        self.names.push((name, id));
        Ok(())
    }

    fn place_of(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|(known, _)| *known == name)
    }

    /// Enters the definitions, each after those that it uses: JSON keeps no order among them.
    fn define(&mut self, definitions: &[(usize, String, Vec<Node>)]) -> Result<()> {
        let first = definitions.first().map_or(0, |definition| definition.0);
        // Each definition on the way waits for the next, and remembers how many of its nodes are ready.
        let mut way: Vec<(usize, usize)> = Vec::new();
        for start in 0..definitions.len() {
            way.push((start, 0));
            while let Some((index, ready)) = way.pop() {
                let (place, path, nodes) = &definitions[index];
                let awaited = nodes.iter().enumerate().skip(ready).find_map(|(at, node)| {
                    let Form::Name(name) = node.form else { return None };
                    self.place_of(name)
                        .filter(|&place| self.names[place].1.is_none())
                        .map(|place| (at, place - first))
                });
                let Some((at, other)) = awaited else {
                    self.names[*place].1 =
                        Some(self.enter(nodes).map_err(|mistake| mistake.in_field(path, None))?);
                    continue;
                };
                way.push((index, at));
                if way.iter().any(|&(waiting, _)| waiting == other) {
                    let name = self.names[first + other].0;
                    let text = text!(
                        "\"{name}\" is defined in terms of itself.",
                        "“{name}”的定义用到了它自身。",
                        name
                    );
                    return Err(Mistake::new(&nodes[at].span, Cause::Unsolvable, text).in_field(path, None));
                }
                way.push((other, 0));
            }
        }
        Ok(())
    }

    fn enter(&mut self, nodes: &[Node]) -> std::result::Result<Id, Mistake> {
        let mut ids: Vec<Id> = Vec::new();
        for node in nodes {
            let id = match &node.form {
                Form::Number(value) => self.graph.constant(*value),
                Form::Name(name) => {
                    let known = self.place_of(name).and_then(|place| self.names[place].1);
                    known.ok_or_else(|| self.unknown(name, node))?
                }
                Form::Call(name, arguments) => {
                    self.graph.call(name, &arguments.iter().map(|&at| ids[at]).collect::<Vec<_>>())
                }
            };
            if self.graph.terms.len() > limits::OPERATIONS {
                return Err(Mistake::new(&node.span, Cause::Limit, too_many_operations()));
            }
            ids.push(id);
        }
        Ok(ids[ids.len() - 1])
    }

    fn unknown(&self, name: &str, node: &Node) -> Mistake {
        let text = text!(
            "\"{name}\" is not a state, an input, a parameter or a definition.",
            "“{name}”不是状态、输入、参数或定义。",
            name
        );
        let mut mistake = Mistake::new(&node.span, Cause::Unknown, text);
        mistake.place.name = Some(name.to_owned());
        if FUNCTIONS.iter().any(|(function, _)| *function == name) {
            return mistake.with_hint(name, &[&format!("{name}()")]);
        }
        mistake.with_hint(name, &self.names.iter().map(|&(name, _)| name).collect::<Vec<_>>())
    }

    /// Compiles a field that is a list of formulas.
    pub fn compile(&mut self, list: &Field<'a>) -> Result<Compiled<'a>> {
        limits::check(&list.path, list.items()?.len(), limits::STATES)?;
        let (mut texts, mut outputs) = (Vec::new(), Vec::new());
        for (index, item) in list.items()?.enumerate() {
            texts.push(text_of(&item)?);
            let entered = syntax::parse(texts[index]).and_then(|nodes| self.enter(&nodes));
            outputs.push(entered.map_err(|mistake| mistake.in_field(&list.path, Some(index)))?);
        }
        let mut with_slopes = outputs.clone();
        for state in 0..self.states {
            with_slopes.extend(self.graph.derivatives(&outputs, state));
            if self.graph.terms.len() > limits::OPERATIONS {
                return Err(crate::Error::new(&list.path, Cause::Limit, too_many_operations()));
            }
        }
        let [values, tangent] = [outputs, with_slopes].map(|outputs| Program::new(&self.graph, &outputs));
        Ok(Compiled { texts, values, tangent })
    }
}

fn too_many_operations() -> crate::Text {
    text!(
        "A model's formulas and their derivatives may take {limit} operations in all.",
        "一个模型的公式及其导数总共最多包含 {limit} 次运算。",
        limit = limits::OPERATIONS
    )
}
