//! Reads the matrices that `packMatrices` in the package has copied into one array.

use super::convert::{JsResult, read_value};
use crate::describe::Value;
use crate::{Matrix, Model};
use wasm_bindgen::JsValue;

const MATRIX_FIELDS: [&str; 8] = ["F", "A", "B", "G", "H", "Q", "R", "P0"];

/// The model whose other fields are those of `rest`.
pub fn read_packed_model(rest: &JsValue, mut matrices: &[f64]) -> JsResult<Model> {
    let mut model = read_value(rest, "model")?;
    if let Value::Object(fields) = &mut model {
        fields.extend(std::iter::from_fn(|| take_field(&mut matrices)));
    }
    Ok(Model::read(&model)?)
}

fn take_field(numbers: &mut &[f64]) -> Option<(String, Value)> {
    let [index, count, rows, columns] = numbers.split_off(..4)?.first_chunk()?.map(|number| number as usize);
    let entries = numbers.split_off(..count.max(1) * rows * columns)?;
    let matrix = |entries: &[f64]| Matrix::from_vec(rows, columns, entries.to_vec());
    let value = match count {
        0 => (&matrix(entries)).into(),
        _ => Value::Matrices(entries.chunks_exact(rows * columns).map(matrix).collect()),
    };
    Some((MATRIX_FIELDS.get(index)?.to_string(), value))
}
