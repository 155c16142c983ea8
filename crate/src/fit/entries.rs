//! The entries of a model that `free` names.

use super::{Form, Tunable};
use crate::describe::{Field, Value};
use crate::{Error, Result};

/// The matrices of the linear kinds. One that a model lacks is missing, which is no misspelling.
const WELL_KNOWN: [&str; 11] = ["Q", "R", "F", "A", "H", "B", "G", "x0", "P0", "M", "Ru"];

/// One number of a model. In a covariance it stands for its mirror image too, and `row <= column`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Entry {
    /// Its tunable's place in the model's list.
    pub tunable: usize,
    pub power: usize,
    pub row: usize,
    pub column: usize,
}

impl Entry {
    pub fn name(&self, tunables: &[Tunable]) -> String {
        let (Self { power, row, column, .. }, Tunable { name, form, .. }) = (self, &tunables[self.tunable]);
        match form {
            Form::Number(_) => name.clone(),
            Form::Vector => format!("{name}[{row}]"),
            Form::Polynomial { .. } => format!("{name}[{power}][{row}][{column}]"),
            _ => format!("{name}[{row}][{column}]"),
        }
    }

    pub fn value(&self, tunables: &[Tunable]) -> f64 {
        tunables[self.tunable].terms[self.power][(self.row, self.column)]
    }
}

/// Every entry of one tunable, row by row.
fn all_of(tunables: &[Tunable], tunable: usize) -> impl Iterator<Item = Entry> {
    tunables[tunable].terms.iter().enumerate().flat_map(move |(power, term)| {
        let columns = term.ncols();
        (0..term.len()).map(move |place| Entry {
            tunable,
            power,
            row: place / columns,
            column: place % columns,
        })
    })
}

/// The names that are fitted when `free` is left out. The zeros of a covariance are its structure,
/// so they stay, unless it has nothing else.
pub(super) fn usual(tunables: &[Tunable]) -> Vec<String> {
    let mut names = Vec::new();
    for (index, tunable) in tunables.iter().enumerate().filter(|(_, tunable)| tunable.is_usual) {
        match tunable.form {
            Form::PerRow => {}
            Form::Covariance => {
                let is_zero = tunable.terms[0].iter().all(|&value| value == 0.0);
                let is_wanted = |entry: &Entry| match is_zero {
                    true => entry.row == entry.column,
                    false => entry.row <= entry.column && entry.value(tunables) != 0.0,
                };
                names.extend(all_of(tunables, index).filter(is_wanted).map(|entry| entry.name(tunables)));
            }
            _ => names.push(tunable.name.clone()),
        }
    }
    names
}

fn words(name: &str) -> Vec<&str> {
    name.split(['[', ']', ',', '.', ' ']).filter(|word| !word.is_empty()).collect()
}

/// The tunable that a name begins with, and the indices that follow.
fn find(tunables: &[Tunable], name: &str) -> Result<(usize, Vec<usize>)> {
    let given = words(name);
    let matches = tunables.iter().enumerate().filter_map(|(index, tunable)| {
        let rest = given.strip_prefix(&words(&tunable.name)[..])?;
        Some((index, rest.iter().map(|word| word.parse().unwrap_or(usize::MAX)).collect::<Vec<_>>()))
    });
    matches.min_by_key(|(_, indices)| indices.len()).ok_or_else(|| unknown(tunables, name))
}

fn unknown(tunables: &[Tunable], name: &str) -> Error {
    let names: Vec<_> = tunables.iter().map(|tunable| tunable.name.as_str()).collect();
    let field = name.split('[').next().unwrap_or_default().trim();
    let misspelt = Field::new(&Value::Text(field.into()), "free".into()).choice(&names).err();
    misspelt.filter(|_| !WELL_KNOWN.contains(&field)).unwrap_or_else(|| {
        refusal!(
            "free",
            Missing,
            "The model has no {field} to fit. It has: {names}.",
            "模型中没有可拟合的 {field}。可拟合的有：{names}。",
            field,
            names = names.join(", ")
        )
    })
}

/// The entries that one name stands for.
fn named(tunables: &[Tunable], name: &str) -> Result<Vec<Entry>> {
    let (index, indices) = find(tunables, name)?;
    let Tunable { name: field, form, .. } = &tunables[index];
    if *form == Form::PerRow {
        return Err(refusal!(
            "free",
            Shape,
            "{field} has one matrix a row, so it cannot be fitted. Give one matrix for all rows.",
            "{field} 每行各有一个矩阵，无法拟合。请为所有行给出同一个矩阵。",
            field
        ));
    }
    let is_meant = |entry: &Entry| match (form, &indices[..]) {
        (Form::Polynomial { first_free }, []) => entry.power >= *first_free,
        (Form::Polynomial { .. }, &[power]) => entry.power == power,
        (Form::Polynomial { .. }, place) => place == [entry.power, entry.row, entry.column],
        (_, []) => true,
        (Form::Number(_), _) => false,
        (Form::Vector, &[row]) => entry.row == row,
        (_, place) => place == [entry.row, entry.column],
    };
    let entries: Vec<_> = all_of(tunables, index).filter(is_meant).collect();
    if entries.is_empty() && !indices.is_empty() {
        let name_of = |entry: Option<Entry>| entry.map(|entry| entry.name(tunables)).unwrap_or_default();
        return Err(refusal!(
            "free",
            Range,
            "\"{name}\" is not an entry of {field}, whose entries run from {first} to {last}.",
            "“{name}”不是 {field} 的元素，其元素从 {first} 到 {last}。",
            name = name.chars().take(60).collect::<String>(),
            field,
            first = name_of(all_of(tunables, index).next()),
            last = name_of(all_of(tunables, index).last())
        ));
    }
    if entries.is_empty() {
        return Err(refusal!(
            "free",
            Missing,
            "{field} has only its first coefficient, which sets a scale. Add the terms that are to be fitted.",
            "{field} 只有用于确定比例的首项。请添加需要拟合的项。",
            field
        ));
    }
    Ok(entries)
}

/// The entries that names such as `Q`, `F[0][1]`, `signal.A[1]` and `sigma` stand for, each once.
pub(super) fn read(tunables: &[Tunable], names: &[&str], most: usize) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for name in names {
        for mut entry in named(tunables, name)? {
            if tunables[entry.tunable].form == Form::Covariance && entry.column < entry.row {
                (entry.row, entry.column) = (entry.column, entry.row);
            }
            if !entries.contains(&entry) {
                entries.push(entry);
            }
            if entries.len() > most {
                return Err(refusal!(
                    "free",
                    Limit,
                    "free names more than the limit of {most} entries. Name single entries, such as \"Q[0][0]\".",
                    "free 指定的元素超过了 {most} 个的上限。请指定单个元素，如 \"Q[0][0]\"。",
                    most
                ));
            }
        }
    }
    if entries.is_empty() {
        return Err(refusal!(
            "free",
            Missing,
            "free must name what to fit, such as [\"Q\", \"R\"].",
            "free 必须指明要拟合的内容，如 [\"Q\", \"R\"]。"
        ));
    }
    Ok(entries)
}
