//! Drives every export and every kind in Chrome, through wasm-bindgen's own JavaScript. The checks are in `checks.js`.
#![cfg(target_arch = "wasm32")]

use filterlab as _;
use wasm_bindgen::prelude::*;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

const KINDS: &str = include_str!("../../../tests/fixtures/kinds.json");

#[wasm_bindgen(module = "/tests/exports/checks.js")]
extern "C" {
    #[wasm_bindgen(catch)]
    async fn check(name: &str, kinds: &str) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(js_name = namesOfChecks)]
    fn names_of_checks() -> Vec<String>;
}

macro_rules! checks {
    ($($name:ident),* $(,)?) => {
        $(#[wasm_bindgen_test]
        async fn $name() -> Result<(), JsValue> {
            check(stringify!($name), KINDS).await.map(drop)
        })*

        #[wasm_bindgen_test]
        fn every_check_is_run() {
            assert_eq!(names_of_checks(), [$(stringify!($name)),*]);
        }
    };
}

checks![
    every_export_is_checked,
    every_kind_has_an_example,
    every_kind_simulates_and_estimates,
    every_kind_streams_saves_and_resumes,
    every_kind_is_diagnosed_and_studied,
    every_kind_refuses_bad_values,
    a_record_by_hand,
    many_records_by_hand,
    a_stream_by_hand,
    limits_and_time_units,
    a_design_by_hand,
    a_fit_by_hand,
    a_model_from_parts_by_hand,
    errors_by_hand,
    what_the_panels_ask,
    equations_by_hand,
];
