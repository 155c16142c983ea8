// The page fetches the smallest wasm module that runs its models. The package has the complete one alone.

import { kindOf } from "../kinds/index.ts";
import { covers, loadedModule, type ModuleName } from "./engine.ts";
import { init } from "./init.ts";
import { initModule } from "./init-module.ts";
import type { AnyModel } from "./types.ts";

const LOADERS: Record<ModuleName, () => Promise<void>> = {
  starter: () => initModule("starter", new URL("../../wasm/starter_bg.wasm", import.meta.url)),
  linear: () => initModule("linear", new URL("../../wasm/linear_bg.wasm", import.meta.url)),
  equations: () => initModule("equations", new URL("../../wasm/equations_bg.wasm", import.meta.url)),
  complete: init,
};

/** The module that runs all that has been asked for so far. One module serves every lab on a page. */
let wanted: ModuleName = "starter";

/** Whether what is loaded now can run the models. */
export function isLoadedFor(models: readonly AnyModel[]): boolean {
  const { name } = loadedModule() ?? {};
  return name !== undefined && models.every((model) => covers(name, kindOf(model).module));
}

/**
 * Loads enough for `validate`, `estimate`, `simulate` and `createEstimator` on the models, and for the functions
 * that only their kinds have. All else needs `init`.
 */
export async function loadFor(models: readonly AnyModel[]): Promise<void> {
  if (isLoadedFor(models)) return;
  for (const { module } of models.map(kindOf)) {
    if (!covers(wanted, module)) wanted = covers(module, wanted) ? module : "complete";
  }
  await LOADERS[wanted]();
}
