//! The entries of a model that `free` names.

use crate::describe::{Field, Value};
use crate::estimators::kalman::{KalmanModel, Prior, Varying};
use crate::{Matrix, Result, Vector};

const NAMES: [&str; 11] = ["Q", "R", "F", "A", "H", "B", "G", "x0", "P0", "M", "Ru"];

/// One number of a model. In a covariance it stands for its mirror image too, and `row <= column`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Entry {
    pub field: &'static str,
    pub row: usize,
    pub column: usize,
}

impl Entry {
    pub fn name(&self) -> String {
        let Self { field, row, column } = self;
        if *field == "x0" { format!("x0[{row}]") } else { format!("{field}[{row}][{column}]") }
    }
}

pub(super) fn is_covariance(field: &str) -> bool {
    matches!(field, "Q" | "R" | "P0" | "Ru")
}

fn varying<'a>(model: &'a mut KalmanModel, field: &str) -> Option<&'a mut Varying> {
    match field {
        "Q" => Some(&mut model.q),
        "R" => Some(&mut model.r),
        "F" | "A" => (field == model.motion_name()).then_some(&mut model.f),
        "H" => Some(&mut model.h),
        "B" => Some(&mut model.b),
        "G" => Some(&mut model.g),
        "M" => Some(&mut model.input_sensor.as_mut()?.m),
        "Ru" => Some(&mut model.input_sensor.as_mut()?.ru),
        _ => None,
    }
}

/// The matrix of that name; `x0` is a column.
pub(super) fn get(model: &KalmanModel, field: &str) -> Result<Matrix> {
    match (field, &model.p0) {
        ("x0", Prior::Stated(_)) => {
            return Ok(Matrix::from_column_slice(model.x0.len(), 1, model.x0.as_slice()));
        }
        ("P0", Prior::Stated(covariance)) => return Ok(covariance.clone()),
        _ => {}
    }
    match varying(&mut model.clone(), field) {
        Some(Varying::Constant(matrix)) if !matrix.is_empty() => Ok(matrix.clone()),
        Some(Varying::PerRow(_)) => Err(refusal!(
            "free",
            Shape,
            "{field} has one matrix a row, so it cannot be fitted. Give one matrix for all rows.",
            "{field} 每行各有一个矩阵，无法拟合。请为所有行给出同一个矩阵。",
            field
        )),
        _ => Err(refusal!(
            "free",
            Missing,
            "The model has no {field} to fit.",
            "模型中没有可拟合的 {field}。",
            field
        )),
    }
}

/// Replaces the matrix of that name, unless the model cannot take the new one.
pub(super) fn set(model: &mut KalmanModel, field: &str, matrix: Matrix) -> Option<()> {
    if field == "M" {
        model.input_sensor.as_mut()?.m_inverse = Varying::Constant(matrix.clone().lu().try_inverse()?);
    }
    match field {
        "x0" => model.x0 = Vector::from_column_slice(matrix.as_slice()),
        "P0" => model.p0 = Prior::Stated(matrix),
        _ => *varying(model, field)? = Varying::Constant(matrix),
    }
    Some(())
}

/// The entries that names such as `Q`, `F[0][1]` and `x0[2]` stand for, each once.
pub(super) fn read(model: &KalmanModel, names: &[&str], most: usize) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for name in names {
        let mut parts = name.split(['[', ']', ',', '.', ' ']).filter(|part| !part.is_empty());
        let field = Value::Text(parts.next().unwrap_or_default().into());
        let field = NAMES[Field::new(&field, "free".into()).choice(&NAMES)?];
        let (rows, columns) = get(model, field)?.shape();
        let indices: Vec<usize> = parts.map(|part| part.parse().unwrap_or(usize::MAX)).collect();
        let places = match (field, &indices[..]) {
            (_, []) => 0..rows * columns,
            ("x0", &[row]) if row < rows => row..row + 1,
            (_, &[row, column]) if row < rows && column < columns => {
                row * columns + column..row * columns + column + 1
            }
            _ => {
                return Err(refusal!(
                    "free",
                    Range,
                    "\"{name}\" is not an entry of {field}, whose entries run from {first} to {last}.",
                    "“{name}”不是 {field} 的元素，其元素从 {first} 到 {last}。",
                    name = name.chars().take(60).collect::<String>(),
                    field,
                    first = Entry { field, row: 0, column: 0 }.name(),
                    last = Entry { field, row: rows - 1, column: columns - 1 }.name()
                ));
            }
        };
        for place in places {
            let (row, column) = (place / columns, place % columns);
            let (row, column) =
                if is_covariance(field) && column < row { (column, row) } else { (row, column) };
            let entry = Entry { field, row, column };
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
