//! Reads JavaScript values as the crate's types.

use crate::describe::{Field, Value};
use crate::{Data, Error, Horizon, Model, Series, Warning, limits};
use js_sys::{Array, ArrayBuffer, Float64Array, Function, Object, Reflect};
use wasm_bindgen::prelude::*;

/// A result whose error is thrown in JavaScript.
pub type JsResult<T = JsValue> = Result<T, JsValue>;

// A getter or a proxy can make any of these throw. js-sys lets that pass through Rust, which would leave a
// stream locked in the middle of its step.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_namespace = Array, js_name = isArray)]
    fn is_array(value: &JsValue) -> Result<bool, JsValue>;

    #[wasm_bindgen(catch, js_namespace = Object, js_name = keys)]
    fn keys_of(value: &JsValue) -> Result<Array, JsValue>;

    type List;

    #[wasm_bindgen(catch, method, getter)]
    fn length(this: &List) -> Result<JsValue, JsValue>;
}

// Named getters are several times quicker than `Reflect::get`. They read only what the package has built.
#[wasm_bindgen]
extern "C" {
    type Record;

    #[wasm_bindgen(method, getter)]
    fn y(this: &Record) -> Option<Array>;

    #[wasm_bindgen(method, getter)]
    fn u(this: &Record) -> Option<Array>;

    #[wasm_bindgen(method, getter)]
    fn v(this: &Record) -> Option<Array>;

    #[wasm_bindgen(method, getter)]
    fn sd(this: &Record) -> Option<Array>;

    #[wasm_bindgen(method, getter)]
    fn time(this: &Record) -> Option<Float64Array>;

    #[wasm_bindgen(method, getter)]
    fn unknown(this: &Record) -> Option<Object>;
}

pub fn get(object: &JsValue, name: &str) -> JsResult {
    Reflect::get(object, &name.into())
}

pub fn read_model(model: &JsValue) -> JsResult<Model> {
    Ok(Model::read(&read_value(model, "model")?)?)
}

/// Copies a description, called `what` in a refusal, within the limits on depth and size.
pub fn read_value(value: &JsValue, what: &str) -> JsResult<Value> {
    Reader { values_left: limits::MODEL_VALUES, path: Vec::new(), what }.read(value, 0)
}

struct Reader<'a> {
    values_left: usize,
    path: Vec<String>,
    what: &'a str,
}

impl Reader<'_> {
    fn read(&mut self, value: &JsValue, depth: usize) -> JsResult<Value> {
        if let Some(number) = value.as_f64() {
            return Ok(Value::Number(number));
        }
        if value.is_null_or_undefined() {
            return Ok(Value::Null);
        }
        if !value.is_object() {
            // A function, symbol or bigint becomes a text that no field accepts.
            return Ok(value
                .as_bool()
                .map_or_else(|| Value::Text(value.as_string().unwrap_or_default()), Value::Bool));
        }
        if depth >= limits::DEPTH {
            let limit = limits::DEPTH;
            return Err(self.refuse(text!(
                "{path} is nested more than {limit} levels deep, or contains itself.",
                "{path} 的嵌套超过 {limit} 层，或包含其自身。",
                limit
            )));
        }
        if is_array(value)? || ArrayBuffer::is_view(value) {
            let length = value.unchecked_ref::<List>().length()?.as_f64().unwrap_or(0.0) as u32;
            self.spend(length)?;
            let items = (0..length).map(|index| self.read(&Reflect::get_u32(value, index)?, depth + 1));
            return Ok(Value::List(items.collect::<JsResult<_>>()?));
        }
        let keys = keys_of(value)?;
        self.spend(keys.length())?;
        let mut entries = Vec::new();
        for key in keys {
            self.path.push(key.as_string().unwrap_or_default());
            let entry = self.read(&Reflect::get(value, &key)?, depth + 1)?;
            entries.push((self.path.pop().unwrap_or_default(), entry));
        }
        Ok(Value::Object(entries))
    }

    fn spend(&mut self, count: u32) -> JsResult<()> {
        let limit = limits::MODEL_VALUES;
        self.values_left = self.values_left.checked_sub(count as usize).ok_or_else(|| {
            self.refuse(text!(
                "{path} is too large: a model may hold {limit} values.",
                "{path} 过大：一个模型最多包含 {limit} 个值。",
                limit
            ))
        })?;
        Ok(())
    }

    fn refuse(&self, text: crate::Text) -> JsValue {
        // No field lies deeper than `truth.signal.A`.
        let path = self.path[..self.path.len().min(3)].join(".");
        Error::new(if path.is_empty() { self.what } else { &path }, crate::Cause::Limit, text).into()
    }
}

/// Copies an array of `Float64Array`s, as `toSeries` in the package makes it. Undefined has no channels.
pub fn read_series(series: &JsValue) -> Series {
    copy_channels(series.dyn_ref())
}

fn copy_channels(channels: Option<&Array>) -> Series {
    let copy = |channel: JsValue| channel.unchecked_ref::<Float64Array>().to_vec();
    channels.map_or_else(Vec::new, |channels| channels.iter().map(copy).collect())
}

/// Copies a record, as `toData` in the package makes it.
pub fn read_data(data: &JsValue) -> JsResult<Data> {
    let record: &Record = data.unchecked_ref();
    let series = |channels: Option<Array>| copy_channels(channels.as_ref());
    Ok(Data::new(series(record.y()))
        .with_u(series(record.u()))
        .with_v(series(record.v()))
        .with_sd(series(record.sd()))
        .with_time(record.time().map_or_else(Vec::new, |time| time.to_vec())))
}

/// Copies a `Float64Array`, if the value is one.
pub fn read_channel(channel: &JsValue) -> Option<Vec<f64>> {
    channel.dyn_ref::<Float64Array>().map(Float64Array::to_vec)
}

/// A warning of the keys of a record or sample that mean nothing here. The package lists them in `unknown`.
pub fn unknown_keys(data: &JsValue) -> JsResult<Option<Warning>> {
    let warning = |names: String| {
        let text = text!(
            "The data have fields that mean nothing here, and were not used: {names}. A record takes y, u, v, time and sd, and a stream's sample also F, B, G, H, Q and R. All else belongs in the model.",
            "数据中有无法识别的字段，未被使用：{names}。记录可以包含 y、u、v、time 和 sd，逐行处理的样本还可以包含 F、B、G、H、Q 和 R；其余内容应写在模型中。",
            names = names.chars().take(200).collect::<String>()
        );
        Warning::new("unknown-data", None, text)
    };
    Ok(data.unchecked_ref::<Record>().unknown().and_then(|names| names.as_string()).map(warning))
}

/// Reads `{ reach, inputs }`, as `toHorizon` in the package makes it: a number of steps, or times.
pub fn read_horizon(horizon: &JsValue) -> JsResult<Horizon> {
    let reach = get(horizon, "reach")?;
    let steps = || {
        Field::new(&read_value(&reach, "forecast")?, "forecast".into())
            .count(0..=limits::FORECAST)
            .map_err(JsValue::from)
    };
    let found = match read_channel(&reach) {
        Some(times) => Horizon::times(times),
        None => Horizon::steps(steps()?),
    };
    Ok(found.with_inputs(read_series(&get(horizon, "inputs")?)))
}

/// Runs `work` with a reporter that calls `callback`. What the callback throws is thrown afterwards.
pub fn with_progress<T>(
    callback: Option<Function>,
    work: impl FnOnce(&mut dyn FnMut(f64)) -> crate::Result<T>,
) -> JsResult<T> {
    let mut thrown = None;
    let result = work(&mut |fraction| {
        if let (Some(callback), None) = (&callback, &thrown) {
            thrown = callback.call1(&JsValue::UNDEFINED, &fraction.into()).err();
        }
    });
    thrown.map_or(Ok(result?), Err)
}
