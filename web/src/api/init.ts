import * as bindings from "../../wasm/filterlab.js";
import { useEngine } from "./engine.ts";
import { compile, type EngineSource, once } from "./load.ts";

/** Loads the wasm module, by default from beside this script. Later calls wait for the first. */
export const init: (source?: EngineSource) => Promise<void> = /* @__PURE__ */ once(async (source) => {
  const module = await compile(source ?? new URL("../../wasm/filterlab_bg.wasm", import.meta.url));
  await bindings.default({ module_or_path: module });
  useEngine(bindings, module, true);
});
