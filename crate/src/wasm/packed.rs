//! Reads a model that `packModel` in the package has written into one array, and keeps the latest few.

use super::convert::{JsResult, read_value};
use crate::describe::Value;
use crate::{Matrix, Model};
use std::cell::Cell;
use std::rc::Rc;
use wasm_bindgen::JsValue;

/// How many models are kept, and the most numbers that one of them may have been packed into.
const KEPT: usize = 4;
const LARGEST_KEPT: usize = 32_768;

thread_local! {
    /// The models of the latest calls, the last first, each with the numbers that it was read from. Those are
    /// all of its description, so a model that its caller has changed in place is a new one here.
    static LATEST: Cell<Vec<(Vec<f64>, Rc<Model>)>> = const { Cell::new(Vec::new()) };
}

/// The model with the `packed` fields, and those of `rest` unless that is undefined.
pub fn read_packed_model(rest: &JsValue, packed: Vec<f64>) -> JsResult<Rc<Model>> {
    // The page's partial modules must be small, and its sliders seldom bring the same model twice.
    if !crate::kinds::COMPLETE || packed.len() > LARGEST_KEPT || !rest.is_undefined() {
        return read_anew(rest, &packed).map(Rc::new);
    }
    let mut latest = LATEST.take();
    let model = match latest.iter().position(|(known, _)| have_same_bits(known, &packed)) {
        Some(place) => {
            latest[..=place].rotate_right(1);
            Ok(latest[0].1.clone())
        }
        None => read_anew(rest, &packed).map(|model| {
            let model = Rc::new(model.kind().prepared().unwrap_or(model));
            latest.truncate(KEPT - 1);
            latest.insert(0, (packed, model.clone()));
            model
        }),
    };
    LATEST.set(latest);
    model
}

/// Unlike `==`, this tells −0 from 0.
fn have_same_bits(one: &[f64], other: &[f64]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(a, b)| a.to_bits() == b.to_bits())
}

fn read_anew(rest: &JsValue, packed: &[f64]) -> JsResult<Model> {
    let (mut model, mut numbers) = (read_value(rest, "model")?, packed);
    if !packed.is_empty() && matches!(model, Value::Null) {
        model = Value::Object(Vec::new());
    }
    if let Value::Object(fields) = &mut model {
        while let Some(field) = take_field(&mut numbers) {
            fields.push(field);
        }
    }
    Ok(Model::read(&model)?)
}

fn take_field(numbers: &mut &[f64]) -> Option<(String, Value)> {
    let Value::Text(name) = take_value(numbers)? else { return None };
    Some((name, take_value(numbers)?))
}

/// `pack.ts` lists the tags, and what follows each.
fn take_value(numbers: &mut &[f64]) -> Option<Value> {
    let &[tag, number] = numbers.split_off(..2)? else { return None };
    let count = number as usize;
    Some(match tag as u8 {
        0 => Value::Null,
        1 => Value::Bool(count > 0),
        2 => Value::Number(number),
        3 => {
            let mut text = String::new();
            for letter in char::decode_utf16(numbers.split_off(..count)?.iter().map(|&unit| unit as u16)) {
                text.push(letter.unwrap_or(char::REPLACEMENT_CHARACTER));
            }
            Value::Text(text)
        }
        4 => {
            let mut items = Vec::with_capacity(count);
            for _ in 0..count {
                items.push(take_value(numbers)?);
            }
            Value::List(items)
        }
        5 => {
            let mut fields = Vec::new();
            for _ in 0..count {
                fields.push(take_field(numbers)?);
            }
            Value::Object(fields)
        }
        _ => {
            let [rows, columns] = numbers.split_off(..2)?.first_chunk()?.map(|size| size as usize);
            let entries = numbers.split_off(..count * rows * columns)?.chunks_exact(rows * columns);
            Value::Matrices(entries.map(|one| Matrix::from_vec(rows, columns, one.to_vec())).collect())
        }
    })
}
