// The page fetches the smallest wasm module that runs its models. The package has the complete one alone.

import { kindOf } from "../kinds/index.ts";
import { groupsInUse, hasGroups, loadedModule, MODULES, type ModuleName } from "./engine.ts";
import { init } from "./init.ts";
import { initModule } from "./init-module.ts";
import type { AnyModel } from "./types.ts";

const LOADERS: Record<ModuleName, () => Promise<void>> = {
  starter: () => initModule("starter", new URL("../../wasm/starter_bg.wasm", import.meta.url)),
  linear: () => initModule("linear", new URL("../../wasm/linear_bg.wasm", import.meta.url)),
  learning: () => initModule("learning", new URL("../../wasm/learning_bg.wasm", import.meta.url)),
  equations: () => initModule("equations", new URL("../../wasm/equations_bg.wasm", import.meta.url)),
  complete: init,
};

/** Whether what is loaded now can run the models. From now on, no module that cannot will take over. */
export function isLoadedFor(models: readonly AnyModel[]): boolean {
  const groups = models.map((model) => kindOf(model).group);
  for (const group of groups) groupsInUse.add(group);
  const { name } = loadedModule() ?? {};
  return name !== undefined && hasGroups(name, groups);
}

/**
 * Loads enough for `validate`, `estimate`, `simulate` and `createEstimator` on the models, and for the functions
 * that only their kinds have. All else needs `init`.
 */
export async function loadFor(models: readonly AnyModel[]): Promise<void> {
  const names = Object.keys(MODULES) as ModuleName[];
  const smallest = (): ModuleName => names.find((name) => hasGroups(name, groupsInUse)) ?? "complete";
  // While a module is on its way, another lab may ask for a kind that it lacks.
  for (let tried: ModuleName | undefined; !isLoadedFor(models) && tried !== smallest(); ) {
    tried = smallest();
    await LOADERS[tried]();
  }
}
