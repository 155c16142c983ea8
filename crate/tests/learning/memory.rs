//! A stream's memory does not grow with the record.

use crate::channels::example;
use crate::support::*;
use filterlab::{Options, Stream};
use serde_json::json;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    static LIVE_BYTES: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes straight to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE_BYTES.set(LIVE_BYTES.get() + layout.size() as isize);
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
