import { glue } from "../../wasm/filterlab-factory.js";
import { useEngine } from "./engine.ts";
import { type EngineSource, load, once } from "./load.ts";

/** Loads the wasm module, by default from beside this script. Later calls wait for the first. */
export const init: (source?: EngineSource) => Promise<void> = /* @__PURE__ */ once(async (source) => {
  useEngine(
    await load(glue, () => source ?? new URL("../../wasm/filterlab_bg.wasm", import.meta.url)),
    "complete",
  );
});
