import { FilterlabError } from "../api/error.ts";
import type { initModule } from "../api/init-module.ts";
import type { Call, Reply } from "./protocol.ts";

const PROGRESS_INTERVAL_MS = 30;

function reply(message: Reply, transfer: ArrayBuffer[] = []): void {
  self.postMessage(message, { transfer });
}

function progressReporter(): (fraction: number) => void {
  let last = Number.NEGATIVE_INFINITY;
  return (fraction) => {
    if (performance.now() - last < PROGRESS_INTERVAL_MS) return;
    last = performance.now();
    reply({ kind: "progress", fraction });
  };
}

/** The buffers of a result, which move to the page without a copy. */
function buffersOf(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) found.add(value.buffer as ArrayBuffer);
  else if (typeof value === "object" && value !== null) {
    for (const part of Object.values(value)) buffersOf(part, found);
  }
  return found;
}

type Functions = Record<string, unknown> & { initModule?: typeof initModule };

async function answer(functions: Functions, { name, args, reportProgress, engine }: Call): Promise<void> {
  try {
    if (engine) await functions.initModule?.(engine.name, engine.module);
    if (reportProgress) args.push({ ...(args.pop() as object), onProgress: progressReporter() });
    const value = await (functions[name] as (...args: unknown[]) => unknown)(...args);
    reply({ kind: "result", value }, [...buffersOf(value)]);
  } catch (error) {
    if (error instanceof FilterlabError) {
      reply({ kind: "refusal", path: error.path, code: error.code, text: error.text, place: error.place });
    } else {
      reply({ kind: "failure", message: String(error) });
    }
  }
}

/** Makes this worker answer the page's calls of `functions`. */
export function serve(functions: Functions): void {
  self.onmessage = ({ data }: MessageEvent<Call>) => answer(functions, data);
}
