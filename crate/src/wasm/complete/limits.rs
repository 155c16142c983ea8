//! The limits that the page's controls stop at.

use crate::diagnostics::monte_carlo;
use crate::estimators::{adaptive, self_tuning};
use crate::limits;
use crate::wasm::convert::JsResult;
use crate::wasm::results::object;
use wasm_bindgen::prelude::*;

/// The build writes these into `web/wasm/limits.js`, so that the page has them before any wasm has loaded.
#[wasm_bindgen(js_name = limits)]
pub fn list_limits() -> JsResult {
    let counts = [
        ("states", limits::STATES),
        ("channels", limits::CHANNELS),
        ("lag", limits::LAG),
        ("degree", limits::DEGREE),
        ("formulaLength", limits::FORMULA_LENGTH),
        ("particles", limits::PARTICLES),
        ("models", limits::MODELS),
        ("adaptiveOrder", adaptive::MAX_ORDER),
        ("selfTuningOrder", self_tuning::MAX_ORDER),
        ("monteCarloRuns", monte_carlo::MOST_RUNS),
    ];
    object(&counts.map(|(name, count)| (name, count.into())))
}
