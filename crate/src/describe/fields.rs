//! Reads the fields of a description, refusing each fault under the field's path.

use super::Value;
use super::names::{missing, unknown};
use crate::{Matrix, Result, Vector, Warning, limits};
use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// What reading one description has had to say. All of its fields share the list.
type Notes = Rc<RefCell<Vec<Warning>>>;

/// The description that a model was read from, for a kind that does not write its own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub description: Value,
    pub notes: Vec<Warning>,
}

/// An object whose field names are all known.
pub(crate) struct Fields<'a> {
    value: &'a Value,
    prefix: String,
    notes: Notes,
}

/// One value, and the path that names it.
pub(crate) struct Field<'a> {
    pub value: &'a Value,
    pub path: String,
    /// How messages name it: the path, and its index if it is one of a list.
    pub label: String,
    notes: Notes,
}

impl<'a> Fields<'a> {
    /// Opens an outermost object, whose fields' paths are their bare names.
    pub fn open(value: &'a Value, what: &str, names: &[&str]) -> Result<Self> {
        Self::with_prefix(value, what, String::new(), names, Notes::default())
    }

    fn with_prefix(
        value: &'a Value,
        path: &str,
        prefix: String,
        names: &[&str],
        notes: Notes,
    ) -> Result<Self> {
        let Value::Object(entries) = value else {
            return Err(refusal!(
                path,
                Shape,
                "{path} must be an object with named fields.",
                "{path} 必须是带有命名字段的对象。"
            ));
        };
        match entries.iter().find(|(key, value)| *value != Value::Null && !names.contains(&key.as_str())) {
            Some((key, _)) => Err(unknown(&format!("{prefix}{key}"), key, names)),
            None => Ok(Self { value, prefix, notes }),
        }
    }

    pub fn optional(&self, name: &str) -> Option<Field<'a>> {
        self.value.get(name).map(|value| Field {
            value,
            path: self.path(name),
            label: self.path(name),
            notes: self.notes.clone(),
        })
    }

    pub fn required(&self, name: &str) -> Result<Field<'a>> {
        self.optional(name).ok_or_else(|| missing(&self.path(name)))
    }

    /// Reads a field with `read`, or gives `default` if it is left out.
    pub fn or<T>(&self, name: &str, default: T, read: impl FnOnce(Field<'a>) -> Result<T>) -> Result<T> {
        self.optional(name).map_or(Ok(default), read)
    }

    pub fn path(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    /// What reading has had to say so far, so ask after the last field.
    pub fn notes(&self) -> Vec<Warning> {
        self.notes.borrow().clone()
    }

    /// The description with its [`notes`](Self::notes).
    pub fn source(&self) -> Source {
        Source { description: self.value.clone(), notes: self.notes() }
    }
}

impl<'a> Field<'a> {
    pub fn new(value: &'a Value, path: String) -> Self {
        Self { value, label: path.clone(), path, notes: Notes::default() }
    }

    /// Tells the user something about this field. The first note of each code is kept.
    pub fn note(&self, note: Warning) {
        let mut notes = self.notes.borrow_mut();
        if notes.iter().all(|known| known.code != note.code) {
            notes.push(note);
        }
    }

    /// Item `index` of this list.
    pub fn item<'b>(&self, index: usize, value: &'b Value) -> Field<'b> {
        Field {
            value,
            path: self.path.clone(),
            label: format!("{}[{index}]", self.label),
            notes: self.notes.clone(),
        }
    }

    pub fn object(&self, names: &[&str]) -> Result<Fields<'a>> {
        Fields::with_prefix(self.value, &self.path, format!("{}.", self.path), names, self.notes.clone())
    }

    /// The items of a list that is not empty. They keep the list's path.
    pub fn items(&self) -> Result<impl ExactSizeIterator<Item = Field<'a>> + '_> {
        Ok(self.list()?.iter().enumerate().map(|(index, value)| self.item(index, value)))
    }

    fn list(&self) -> Result<&'a [Value]> {
        match self.value {
            Value::List(items) if !items.is_empty() => Ok(items),
            _ => Err(refusal!(
                self.path,
                Shape,
                "{label} must be a list that is not empty.",
                "{label} 必须是非空列表。",
                label = self.label
            )),
        }
    }

    pub fn flag(&self) -> Result<bool> {
        match self.value {
            Value::Bool(flag) => Ok(*flag),
            _ => Err(refusal!(
                self.path,
                Shape,
                "{path} must be true or false.",
                "{path} 必须是 true 或 false。"
            )),
        }
    }

    /// The index of the value among `names`.
    pub fn choice(&self, names: &[&str]) -> Result<usize> {
        let Value::Text(text) = self.value else {
            return Err(refusal!(
                self.path,
                Shape,
                "{path} must be one of: {names}.",
                "{path} 必须是以下之一：{names}。",
                names = names.join(", ")
            ));
        };
        names.iter().position(|name| name == text).ok_or_else(|| unknown(&self.path, text, names))
    }

    /// A finite number.
    pub fn number(&self) -> Result<f64> {
        let label = &self.label;
        match self.value {
            Value::Number(number) if number.is_finite() => Ok(*number),
            Value::Number(number) => Err(refusal!(
                self.path,
                NotFinite,
                "{label} is {number}, but must be finite.",
                "{label} 为 {number}，但必须是有限数。",
                label,
                number
            )),
            _ => Err(refusal!(self.path, Shape, "{label} must be a number.", "{label} 必须是数字。", label)),
        }
    }

    /// A finite number within `range`, whose upper end may be infinite.
    pub fn number_in(&self, range: RangeInclusive<f64>) -> Result<f64> {
        let (number, label, (low, high)) = (self.number()?, &self.label, range.into_inner());
        if (low..=high).contains(&number) {
            Ok(number)
        } else if high.is_infinite() {
            Err(refusal!(
                self.path,
                Range,
                "{label} must be at least {low}.",
                "{label} 不得小于 {low}。",
                label,
                low
            ))
        } else {
            Err(refusal!(
                self.path,
                Range,
                "{label} is out of range: its limits are {low} and {high}.",
                "{label} 超出范围：下限为 {low}，上限为 {high}。",
                label,
                low,
                high
            ))
        }
    }

    pub fn integer(&self, range: RangeInclusive<i64>) -> Result<i64> {
        let number = self.number_in(*range.start() as f64..=*range.end() as f64)?;
        if number.fract() != 0.0 {
            return Err(refusal!(
                self.path,
                Range,
                "{path} is {number}, but must be a whole number.",
                "{path} 为 {number}，但必须是整数。",
                number
            ));
        }
        Ok(number as i64)
    }

    pub fn count(&self, range: RangeInclusive<usize>) -> Result<usize> {
        Ok(self.integer(*range.start() as i64..=*range.end() as i64)? as usize)
    }

    /// A list of finite numbers, of length `size` if that is given.
    pub fn vector(&self, size: Option<usize>) -> Result<Vector> {
        let items = self.list()?;
        if let Some(size) = size.filter(|&size| size != items.len()) {
            return Err(refusal!(
                self.path,
                Shape,
                "{label} has {found} entries, but needs {size}.",
                "{label} 有 {found} 个元素，但需要 {size} 个。",
                label = self.label,
                found = items.len(),
                size
            ));
        }
        let mut vector = Vector::zeros(items.len());
        for (index, value) in items.iter().enumerate() {
            vector[index] = match value {
                Value::Number(number) if number.is_finite() => *number,
                // Labels are built only for the entry at fault.
                _ => self.item(index, value).number()?,
            };
        }
        Ok(vector)
    }

    /// A list of rows. A size that is `None` is free.
    pub fn matrix(&self, rows: Option<usize>, columns: Option<usize>) -> Result<Matrix> {
        let matrix = self.value.as_matrix(limits::STATES).map_or_else(|| self.matrix_by_rows(), Ok)?;
        self.expect_size(&matrix, rows.unwrap_or(matrix.nrows()), columns.unwrap_or(matrix.ncols()))?;
        Ok(matrix)
    }

    /// The slow way to a matrix, which names the row or the entry at fault.
    fn matrix_by_rows(&self) -> Result<Matrix> {
        let label = &self.label;
        if self.value.depth() != 2 {
            return Err(refusal!(
                self.path,
                Shape,
                "{label} must be a matrix: a list of rows, such as [[1, 0], [0, 1]], or [[1]] for one number.",
                "{label} 必须是矩阵，即行的列表，如 [[1, 0], [0, 1]]；单个数写作 [[1]]。",
                label
            ));
        }
        let mut matrix = Matrix::zeros(0, 0);
        let items = self.items()?;
        let height = items.len();
        for (index, item) in items.enumerate() {
            let row = item.vector((index > 0).then_some(matrix.ncols()))?;
            if index == 0 {
                limits::check(&self.path, height.max(row.len()), limits::STATES)?;
                matrix = Matrix::zeros(height, row.len());
            }
            matrix.row_mut(index).tr_copy_from(&row);
        }
        Ok(matrix)
    }

    /// A square matrix, of `size` if that is given.
    pub fn square(&self, size: Option<usize>) -> Result<Matrix> {
        let matrix = self.matrix(size, size)?;
        self.expect_size(&matrix, matrix.nrows(), matrix.nrows())?;
        Ok(matrix)
    }

    pub fn expect_size(&self, matrix: &Matrix, rows: usize, columns: usize) -> Result<()> {
        if matrix.shape() == (rows, columns) {
            return Ok(());
        }
        Err(refusal!(
            self.path,
            Shape,
            "{label} is {height}×{width}, but must be {rows}×{columns} to fit the model.",
            "{label} 是 {height}×{width} 矩阵，但模型要求 {rows}×{columns}。",
            label = self.label,
            height = matrix.nrows(),
            width = matrix.ncols(),
            rows,
            columns
        ))
    }

    /// The coefficients of a polynomial, from q⁰ on, all of one size.
    pub fn polynomial(&self, rows: Option<usize>, columns: Option<usize>) -> Result<Vec<Matrix>> {
        self.polynomial_up_to(limits::DEGREE, rows, columns)
    }

    /// The same, with another limit on its degree.
    pub fn polynomial_up_to(
        &self,
        degree: usize,
        mut rows: Option<usize>,
        mut columns: Option<usize>,
    ) -> Result<Vec<Matrix>> {
        if self.value.depth() != 3 {
            return Err(refusal!(
                self.path,
                Shape,
                "{path} must be a polynomial: a list of matrices from q⁰ on, such as [[[1]], [[-0.8]]].",
                "{path} 必须是多项式，即从 q⁰ 起的矩阵列表，如 [[[1]], [[-0.8]]]。"
            ));
        }
        let items = self.items()?;
        limits::check(&self.path, items.len() - 1, degree)?;
        items
            .map(|item| {
                let matrix = item.matrix(rows, columns)?;
                (rows, columns) = (Some(matrix.nrows()), Some(matrix.ncols()));
                Ok(matrix)
            })
            .collect()
    }
}
