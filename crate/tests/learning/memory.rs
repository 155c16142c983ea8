//! A stream's memory does not grow with the record, and its steps seldom allocate.

use crate::channels::example;
use crate::support::*;
use filterlab::{Options, Sample, Stream};
use serde_json::json;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static LIVE_BYTES: Cell<isize> = const { Cell::new(0) };
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes straight to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE_BYTES.set(LIVE_BYTES.get() + layout.size() as isize);
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE_BYTES.set(LIVE_BYTES.get() - layout.size() as isize);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_stream_holds_no_more_late_than_early() {
    for description in [json!({ "kind": "adaptive", "order": 2 }), example(0.9)] {
        let y = simulate(&description, 4000, 1).data.y;
        for method in ["default", "published"] {
            let model = model(&with(&description, json!({ "method": method })));
            let mut stream = Stream::new(&model, &Options::default()).unwrap();
            let mut held_after = |t: usize| {
                stream.step(&y.iter().map(|channel| channel[t]).collect::<Vec<_>>(), &[]).unwrap();
                LIVE_BYTES.get()
            };
            let [early, late] = [0..1000, 1000..4000].map(|rows| rows.map(&mut held_after).max().unwrap());
            assert!(late <= early + 1024, "{method}: {early} then {late}");
        }
    }
}

/// How many of the steps from row `from` on allocate.
fn allocating_steps(description: &serde_json::Value, rows: usize, from: usize) -> usize {
    let mut y = simulate(description, rows, 2).data.y;
    y[0][from + 20] = f64::NAN;
    let mut stream = Stream::new(&model(description), &Options::default()).unwrap();
    let allocates = |&t: &usize| {
        let sample: Vec<f64> = y.iter().map(|channel| channel[t]).collect();
        let before = ALLOCATIONS.get();
        stream.push(Sample::new(&sample)).unwrap();
        t >= from && ALLOCATIONS.get() > before
    };
    (0..rows).filter(allocates).count()
}

#[test]
fn a_step_allocates_only_to_fit_a_model_anew() {
    let truth = json!({ "theta": [1.5, -0.7], "Q": 1, "R": 1 });
    assert_eq!(allocating_steps(&json!({ "kind": "adaptive", "order": 2, "truth": truth }), 600, 2), 0);
    let steps = allocating_steps(&example(0.9), 1700, 700);
    assert!(steps < 60, "{steps}");
}
