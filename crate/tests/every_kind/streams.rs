//! Streams of every kind: saved, resumed, and frugal.

use crate::examples::{all_outputs, descriptions, model, record};
use filterlab::{Data, Horizon, Options, RowView, Sample, Stream, forecast};
use serde_json::{Value, json};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes straight to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Pushes row `t`. Gives the row that it completes, and the number of allocations that it made.
fn push<'a>(stream: &'a mut Stream, data: &Data, t: usize) -> (Option<RowView<'a>>, usize) {
    let [y, u, v] =
        [&data.y, &data.u, &data.v].map(|series| series.iter().map(|channel| channel[t]).collect::<Vec<_>>());
    let mut sample = Sample::new(&y).with_u(&u).with_v(&v);
    sample.time = data.time.get(t).copied();
    let before = ALLOCATIONS.get();
    (stream.push(sample).unwrap(), ALLOCATIONS.get() - before)
}

fn bits<'a>(values: impl IntoIterator<Item = &'a f64>) -> Vec<Option<u64>> {
    values.into_iter().map(|value| (!value.is_nan()).then(|| value.to_bits())).collect()
}

#[test]
fn a_stream_that_is_saved_and_resumed_gives_the_record_bit_for_bit() {
    for description in descriptions() {
        let (model, horizon) = (model(&description), Horizon::steps(4));
        let data = record(&model, 200);
        let whole = forecast(&model, &data, &all_outputs(), &horizon).unwrap();
        let (mut stream, mut rows) = (Stream::new(&model, &all_outputs()).unwrap(), Vec::new());
        for t in 0..200 {
            if t % 23 == 0 || t < 4 {
                stream = Stream::resume(&stream.save()).unwrap();
            }
            rows.extend(push(&mut stream, &data, t).0.map(|row| row.to_row()));
        }
        assert_eq!(stream.forecast(&horizon).ok(), whole.forecast, "{description}");
        let (rest, summary) = stream.finish();
        rows.extend(rest);
        assert_eq!((rows.len(), summary.numbers), (200, whole.numbers), "{description}");
        for (row, trace) in rows.iter().flat_map(|row| whole.traces.iter().map(move |trace| (row, trace))) {
            let expected = bits(trace.series.iter().map(|channel| &channel[row.row]));
            assert_eq!(
                bits(&row.get(trace.name).unwrap()),
                expected,
                "{} in row {} of {description}",
                trace.name,
                row.row
            );
        }
    }
}

/// `self-tuning` refits its model as it goes, and the papers' own learners are kept as they are printed.
#[test]
fn a_step_allocates_nothing_once_the_stream_is_under_way() {
    let learns_anew = |model: &Value| {
        model["kind"] == "self-tuning" || (model["kind"] == "adaptive" && model["method"] == "published")
    };
    for description in descriptions().iter().filter(|model| !learns_anew(model)) {
        let model = model(description);
        let (data, mut stream) = (record(&model, 2400), Stream::new(&model, &Options::default()).unwrap());
        let counts: Vec<_> = (0..2400).map(|t| push(&mut stream, &data, t).1).collect();
        assert_eq!(counts[200..].iter().sum::<usize>(), 0, "{description}");
    }
}

#[test]
fn an_output_or_a_series_that_a_kind_cannot_serve_raises_a_warning() {
    let adaptive = model(&json!({ "kind": "adaptive", "order": 1 }));
    let mut stream = Stream::new(&adaptive, &all_outputs()).unwrap();
    stream.push(Sample::new(&[1.0]).with_sd(&[2.0])).unwrap();
    let text = |code| &stream.summary().warnings.iter().find(|warning| warning.code == code).unwrap().text.en;
    assert!(text("unserved-option").contains("covariance") && text("unused-data").contains("sd"));
}
