import * as bindings from "../../wasm/starter.js";
import { kindOf } from "../kinds/index.ts";
import { type Engine, isEngineComplete, useEngine } from "./engine.ts";
import { compile, once } from "./load.ts";
import type { Model } from "./types.ts";

/**
 * Loads the small module that the page draws its first plot with. It has `validate`, `estimate`,
 * `simulate` and `createEstimator` for two kinds; all else needs `init`.
 */
export const initStarter: () => Promise<void> = /* @__PURE__ */ once(async () => {
  if (isEngineComplete()) return;
  const module = await compile(new URL("../../wasm/starter_bg.wasm", import.meta.url));
  await bindings.default({ module_or_path: module });
  useEngine(bindings as unknown as Engine, module, false);
});

/** Whether what is loaded now can run the model. */
export function isLoadedFor(model: Model): boolean {
  return isEngineComplete() || kindOf(model).inStarter;
}
