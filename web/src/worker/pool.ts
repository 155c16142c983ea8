import { engineHas, loadedModule } from "../api/engine.ts";
import { type AnyModel, FilterlabError, init } from "../api/index.ts";
import { loadFor } from "../api/modules.ts";
import { kindOf } from "../kinds/index.ts";
import { fill, type Words } from "../locales/words.ts";
import { workerWords } from "../locales/worker.ts";
import { withLongSeriesCopied } from "./hand-over.ts";
import type { Call, Callable, Reply } from "./protocol.ts";
import { inSlices } from "./slices.ts";
import { startWorker } from "./start.ts";
import workerUrl from "./worker.ts?worker&url";

export interface CallOptions {
  /** Aborting ends the work at once, and rejects with the signal's reason. */
  signal?: AbortSignal;
  /** It is put into the last of the arguments, which must then be the function's options object. */
  onProgress?: (fraction: number) => void;
}

/** A wasm memory never shrinks, so only ending its worker gives it back. */
const IDLE_MS = 10_000;
const MOST_WORKERS = 8;

const idle = new Map<Worker, ReturnType<typeof setTimeout>>();
const waiting = new Set<() => void>();
const modulesSent = new WeakMap<Worker, string | undefined>();
let busy = 0;

/** How many calls are worth running side by side. */
export function poolSize(): number {
  return Math.min(MOST_WORKERS, navigator.hardwareConcurrency || 2);
}

/** A call is served by the module of its model, if that has the function, and otherwise by the complete one. */
async function loadForCall(name: string, model: AnyModel): Promise<void> {
  // The starter is built for size, and would be slow on work that needs a worker.
  if (kindOf(model).group === "basic") return init();
  await loadFor([model]);
  if (!engineHas(name)) await init();
}

/** Runs one of `functions.ts` in a worker. A refusal comes back as a `FilterlabError`. */
export async function callInWorker<Name extends keyof Callable>(
  name: Name,
  args: Parameters<Callable[Name]>,
  options: CallOptions = {},
): Promise<ReturnType<Callable[Name]>> {
  await loadForCall(name, args[0] as AnyModel);
  await takeSlot(options.signal);
  try {
    const message = await messageFor(name, args, options);
    return (await exchange(takeWorker, message, options)) as ReturnType<Callable[Name]>;
  } finally {
    releaseSlot();
  }
}

/** Runs a function in a worker of another script, which serves it with `serve`, and ends that worker. */
export async function callInOwnWorker(
  address: string,
  name: string,
  args: unknown[],
  options: CallOptions = {},
): Promise<unknown> {
  const message = await messageFor(name, args, options);
  return exchange(
    () => startWorker(address),
    message,
    options,
    (worker) => worker.terminate(),
  );
}

interface Message {
  call: Call;
  transfer: ArrayBuffer[];
}

/** A file among the arguments arrives as its bytes: in WebKit, the workers of a page from a disk may read none. */
async function messageFor(
  name: string,
  given: unknown[],
  { signal, onProgress }: CallOptions,
): Promise<Message> {
  const transfer: ArrayBuffer[] = [];
  const args: unknown[] = [];
  for (const arg of given) {
    const buffer = arg instanceof Blob ? await arg.arrayBuffer().catch(refuse) : undefined;
    if (buffer) transfer.push(buffer);
    args.push(buffer ? new Uint8Array(buffer) : await inSlices(withLongSeriesCopied(arg, transfer), signal));
  }
  return {
    call: { name, args, reportProgress: onProgress !== undefined, engine: loadedModule() },
    transfer,
  };
}

function refuse(error: unknown): never {
  throw new FilterlabError("", "worker", fill(workerWords.failed, { reason: String(error) }));
}

function takeSlot(signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const leave = (): void => {
      waiting.delete(enter);
      reject(signal?.reason);
    };
    const enter = (): void => {
      waiting.delete(enter);
      signal?.removeEventListener("abort", leave);
      busy += 1;
      resolve();
    };
    // One slot more than `poolSize`, so that a plot need not wait for a Monte Carlo study.
    if (busy <= poolSize()) return enter();
    waiting.add(enter);
    signal?.addEventListener("abort", leave, { once: true });
  });
}

function releaseSlot(): void {
  busy -= 1;
  const [next] = waiting;
  next?.();
}

function takeWorker(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    return worker;
  }
  return startWorker(workerUrl);
}

function rest(worker: Worker): void {
  const retire = (): void => {
    idle.delete(worker);
    worker.terminate();
  };
  idle.set(worker, setTimeout(retire, IDLE_MS));
}

function exchange(
  getWorker: () => Worker,
  { call, transfer }: Message,
  { signal, onProgress }: CallOptions,
  release = rest,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const worker = getWorker();
    const finish = (reusable: boolean): void => {
      signal?.removeEventListener("abort", abort);
      worker.onmessage = worker.onerror = worker.onmessageerror = null;
      if (reusable) release(worker);
      else worker.terminate();
    };
    const abort = (): void => {
      finish(false);
      reject(signal?.reason);
    };
    const fail = (text: Words = workerWords.cannotStart): void => {
      finish(false);
      reject(new FilterlabError("", "worker", text));
    };

    signal?.addEventListener("abort", abort);
    worker.onerror = worker.onmessageerror = () => fail();
    worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      if (reply.kind === "progress") return onProgress?.(reply.fraction);
      if (reply.kind === "failure") return fail(fill(workerWords.failed, { reason: reply.message }));
      finish(true);
      if (reply.kind === "result") resolve(reply.value);
      else reject(new FilterlabError(reply.path, reply.code, reply.text, reply.place));
    };
    try {
      const isKnown = modulesSent.get(worker) === call.engine?.name;
      worker.postMessage(isKnown ? { ...call, engine: undefined } : call, transfer);
      modulesSent.set(worker, call.engine?.name);
    } catch (error) {
      fail(fill(workerWords.failed, { reason: String(error) }));
    }
  });
}
