//! Hands a result's traces to the package's `Collector`, which copies them out of memory into arrays.

use super::results::key;
use crate::Trace;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// See `collector.ts`.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Collector;

    #[wasm_bindgen(method)]
    fn begin(this: &Collector, rows: usize) -> JsValue;

    #[wasm_bindgen(method, js_name = addTrace)]
    fn add_trace(this: &Collector, name: &JsValue, channels: usize, columns: usize);

    #[wasm_bindgen(method, js_name = addChannel)]
    fn add_channel(this: &Collector, index: usize, start: usize, count: usize);

    #[wasm_bindgen(method)]
    fn append(this: &Collector, channel: usize, row: usize, start: usize, count: usize);
}

/// A JavaScript result that is filled piece by piece.
pub struct Collection<'a> {
    collector: &'a Collector,
    /// Has each trace under its name.
    pub object: JsValue,
    rows: usize,
    /// The channels that wait for more rows: the place of each among all, and the rows that it has.
    waiting: Vec<(usize, usize)>,
    has_traces: bool,
}

impl<'a> Collection<'a> {
    pub fn new(collector: &'a Collector, rows: usize) -> Self {
        Self { collector, object: collector.begin(rows), rows, waiting: Vec::new(), has_traces: false }
    }

    /// Takes the next rows of each trace.
    pub fn take(&mut self, traces: &[Trace]) {
        let (is_first, mut channel, mut next) = (!std::mem::replace(&mut self.has_traces, true), 0, 0);
        for trace in traces {
            if is_first {
                self.collector.add_trace(key(trace.name), trace.series.len(), trace.columns.unwrap_or(0));
            }
            for (index, values) in trace.series.iter().enumerate() {
                let (start, count) = (values.as_ptr() as usize / size_of::<f64>(), values.len());
                if is_first {
                    self.collector.add_channel(index, start, count);
                    if count < self.rows {
                        self.waiting.push((channel, count));
                    }
                } else if let Some((_, filled)) = self.waiting.get_mut(next).filter(|it| it.0 == channel) {
                    self.collector.append(next, *filled, start, count);
                    (*filled, next) = (*filled + count, next + 1);
                }
                channel += 1;
            }
        }
    }
}
