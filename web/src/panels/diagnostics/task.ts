import { useEffect, useMemo, useState } from "preact/hooks";
import { FilterlabError } from "../../api/index.ts";
import type { Label } from "../../locales/words.ts";
import type { CallOptions } from "../../worker/pool.ts";

export type Work<Result> = (options: Required<CallOptions>) => Promise<Result>;

export interface TaskState<Result> {
  /** Of the last work that ended. It stays while newer work runs. */
  result?: Result;
  failure?: Label;
  busy: boolean;
  /** The last work was stopped before its end. */
  cancelled?: boolean;
  /** Given once the work has run long enough to be worth a progress bar. */
  fraction?: number;
}

export interface Task<Result> extends TaskState<Result> {
  /** Runs `work` in place of whatever is running. */
  start(work: Work<Result>): void;
  cancel(): void;
}

/** Younger work is left to finish, since aborting it costs a new worker. Older work shows its progress. */
const BRIEF_MS = 300;

/** Runs one piece of work at a time, of which only the latest counts. */
class Runner<Result> {
  #state: TaskState<Result> = { busy: false };
  #running?: { controller: AbortController; isBrief: boolean };
  #next?: Work<Result>;
  readonly #show: (state: TaskState<Result>) => void;

  constructor(show: (state: TaskState<Result>) => void) {
    this.#show = show;
  }

  start = (work: Work<Result>): void => {
    this.#next = work;
    this.#update({ busy: true, cancelled: false, failure: undefined });
    if (!this.#running) void this.#drain();
    else if (!this.#running.isBrief) this.#running.controller.abort();
  };

  cancel = (): void => {
    this.#next = undefined;
    if (!this.#running) return;
    this.#running.controller.abort();
    this.#update({ cancelled: true });
  };

  #update(change: Partial<TaskState<Result>>): void {
    this.#state = { ...this.#state, ...change };
    this.#show(this.#state);
  }

  async #drain(): Promise<void> {
    while (this.#next) {
      const work = this.#next;
      this.#next = undefined;
      await this.#run(work);
    }
    this.#running = undefined;
    this.#update({ busy: false, fraction: undefined });
  }

  async #run(work: Work<Result>): Promise<void> {
    const running = { controller: new AbortController(), isBrief: true };
    const { signal } = running.controller;
    this.#running = running;
    let fraction = 0;
    const timer = setTimeout(() => {
      running.isBrief = false;
      if (this.#next) running.controller.abort();
      else this.#update({ fraction });
    }, BRIEF_MS);
    const onProgress = (done: number): void => {
      fraction = done;
      if (!running.isBrief && !signal.aborted) this.#update({ fraction });
    };
    try {
      const result = await work({ signal, onProgress });
      if (!signal.aborted) this.#update({ result, failure: undefined });
    } catch (error) {
      const failure = error instanceof FilterlabError ? error.text : String(error);
      if (!signal.aborted) this.#update({ result: undefined, failure });
    } finally {
      clearTimeout(timer);
      // One call of several may have failed, and the others must not run on.
      running.controller.abort();
    }
  }
}

/** Work in the worker pool, with its progress. It ends when the component is removed. */
export function useTask<Result>(): Task<Result> {
  const [state, setState] = useState<TaskState<Result>>({ busy: false });
  const { start, cancel } = useMemo(() => new Runner<Result>(setState), []);
  useEffect(() => cancel, [cancel]);
  return { ...state, start, cancel };
}
