import { glue as starterGlue } from "../../wasm/starter-factory.js";
import { type ModuleName, useEngine } from "./engine.ts";
import { init } from "./init.ts";
import type { Glue } from "./instance.ts";
import { type EngineSource, load, once } from "./load.ts";

function initOf(name: ModuleName, getGlue: () => Promise<{ glue: Glue }>): typeof init {
  return once(async (source = "") => useEngine(await load((await getGlue()).glue, () => source), name));
}

const INITS: Record<ModuleName, typeof init> = {
  starter: initOf("starter", async () => ({ glue: starterGlue })),
  linear: initOf("linear", () => import("../../wasm/linear-factory.js")),
  learning: initOf("learning", () => import("../../wasm/learning-factory.js")),
  equations: initOf("equations", () => import("../../wasm/equations-factory.js")),
  complete: init,
};

/** `init`, for any of the wasm modules. */
export function initModule(name: ModuleName, source: EngineSource): Promise<void> {
  return INITS[name](source);
}
