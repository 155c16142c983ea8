/** The crate's limits, by the names that `crate/src/wasm/limits.rs` gives them. */
export const CRATE_LIMITS = {
  states: 256,
  channels: 128,
  lag: 10_000,
  degree: 64,
  adaptiveOrder: 32,
  selfTuningOrder: 16,
  monteCarloRuns: 10_000,
};
