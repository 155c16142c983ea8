import { glue } from "../../wasm/starter-factory.js";
import { kindOf } from "../kinds/index.ts";
import { isEngineComplete, useEngine } from "./engine.ts";
import { load, once } from "./load.ts";
import type { Model } from "./types.ts";

/**
 * Loads the small module that the page draws its first plot with. It has `validate`, `estimate`,
 * `simulate` and `createEstimator` for two kinds; all else needs `init`.
 */
export const initStarter: () => Promise<void> = /* @__PURE__ */ once(async () => {
  if (isEngineComplete()) return;
  useEngine(await load(glue, () => new URL("../../wasm/starter_bg.wasm", import.meta.url)), false);
});

/** Whether what is loaded now can run the model. */
export function isLoadedFor(model: Model): boolean {
  return isEngineComplete() || kindOf(model).inStarter;
}
