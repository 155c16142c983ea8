// The build takes these from crate/src/wasm/complete/limits.rs.
export { CRATE_LIMITS } from "../../../wasm/limits.js";
