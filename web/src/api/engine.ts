import { FilterlabError } from "./error.ts";
import { type Glue, Instance, type Engine as InstanceEngine } from "./instance.ts";

/** @internal */
export type Engine = InstanceEngine;

/** @internal */
export interface Loaded {
  glue: Glue;
  module: WebAssembly.Module;
  instance: Instance;
}

/** How wasm-bindgen begins to say so. */
const STREAM_IN_USE = "recursive use of an object";

let loaded: (Loaded & { isComplete: boolean }) | undefined;

/** @internal Makes a loaded module serve all calls. The starter never replaces the complete one. */
export function useEngine(next: Loaded, isComplete: boolean): void {
  if (!loaded?.isComplete) loaded = { ...next, isComplete };
}

/** @internal Whether `init` has finished, so that every kind and function can be called. */
export function isEngineComplete(): boolean {
  return loaded?.isComplete ?? false;
}

function current(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  throw new FilterlabError("init", "not-ready", {
    en: "filterlab is not loaded yet: call `await init()` first.",
    zh: "filterlab 尚未加载：请先调用 `await init()`。",
  });
}

/** @internal After `init`, the compiled module, which a worker can pass to its own `init`. */
export function compiledModule(): WebAssembly.Module {
  return current().module;
}

/** @internal The memory that the next call will work in. */
export function engineMemory(): WebAssembly.Memory {
  return soundInstance().memory;
}

function soundInstance(): Instance {
  const state = current();
  if (!state.instance.isWorn) return state.instance;
  try {
    state.instance = Instance.startNow(state.glue, state.module);
  } catch {
    // There is no room for another instance yet. The worn one has lost some memory, but still works.
  }
  return state.instance;
}

/** @internal Calls into wasm, and turns what it throws into a `FilterlabError`. */
export function callEngine<Result>(call: (engine: Engine) => Result): Result {
  const { engine } = soundInstance();
  try {
    return call(engine);
  } catch (thrown) {
    if (isRefusal(thrown)) throw new FilterlabError(thrown.path, thrown.code, thrown.text, thrown.place);
    if (thrown instanceof Error && thrown.message.startsWith(STREAM_IN_USE)) {
      throw new FilterlabError("estimator", "internal", {
        en: "This estimator is in the middle of another call, or one was cut short.",
        zh: "此估计器正在执行另一次调用，或此前的调用被中断。",
      });
    }
    if (!(thrown instanceof WebAssembly.RuntimeError)) throw thrown;
    throw new FilterlabError("model", "internal", {
      en: `The computation stopped (${thrown.message}). Either memory ran out, or this is a bug in filterlab.`,
      zh: `计算中止（${thrown.message}）。可能是内存不足，也可能是 filterlab 的缺陷。`,
    });
  }
}

function isRefusal(thrown: unknown): thrown is Pick<FilterlabError, "path" | "code" | "text" | "place"> {
  return (
    typeof thrown === "object" &&
    thrown !== null &&
    !(thrown instanceof Error) &&
    "path" in thrown &&
    "text" in thrown
  );
}
