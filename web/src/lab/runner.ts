import { batch, signal } from "@preact/signals";
import { loadedModule } from "../api/engine.ts";
import { FilterlabError, init } from "../api/index.ts";
import type { Recording } from "../data/recording.ts";
import { labWords } from "../locales/lab.ts";
import { fill } from "../locales/words.ts";
import { costOf, FRAME_COST } from "../scenario/cost.ts";
import type { Run } from "../scenario/run.ts";
import { runScenario, sameNumbers } from "../scenario/run.ts";
import type { Scenario } from "../scenario/schema.ts";

/** Two runs in a row that hold the page for longer than this send the next ones to a worker. */
const SLOW_MS = 40;
/** An edit whose run is dearer than this fetches the complete module, which is several times quicker than the starter. */
const STARTER_COST = 1e7;
/** Stopping a run means starting a new worker, so an outdated run first gets this long to finish. */
const GRACE_MS = 200;

export interface Work {
  scenario: Scenario;
  recording?: Recording;
}

export function asRefusal(error: unknown): FilterlabError {
  if (error instanceof FilterlabError) return error;
  const reason = error instanceof Error ? error.message : String(error);
  return new FilterlabError("", "failed", fill(labWords.failed, { reason }));
}

let inWorker: typeof import("./run-in-worker.ts") | undefined;

/** Importing it again would wait for the frame to be painted, in which time the worker can be at work. */
async function loadRunInWorker(): Promise<NonNullable<typeof inWorker>> {
  inWorker ??= await import("./run-in-worker.ts");
  return inWorker;
}

function sameWork(a: Work, b: Work): boolean {
  return a.recording === b.recording && sameNumbers(a.scenario, b.scenario);
}

/** Keeps `run` up with the latest work: at once where that is cheap, and in a worker otherwise. */
export class Runner {
  readonly run = signal<Run | undefined>(undefined);
  readonly refusal = signal<FilterlabError | undefined>(undefined);
  readonly progress = signal<number | undefined>(undefined);
  readonly cancelled = signal(false);
  private latest?: Work;
  private job?: { control: AbortController; started: number };
  private graceTimer?: ReturnType<typeof setTimeout>;
  private slowRuns = 0;

  request(work: Work): void {
    const before = this.latest;
    this.latest = work;
    if (before && sameWork(before, work)) {
      const run = this.run.peek();
      if (run && sameNumbers(run.scenario, work.scenario))
        this.run.value = { ...run, scenario: work.scenario };
      return;
    }
    this.cancelled.value = false;
    const cost = costOf(work.scenario, work.recording);
    // If the complete module cannot be had, the starter goes on serving.
    if (before && cost > STARTER_COST && loadedModule()?.name === "starter") init().catch(() => {});
    if (this.slowRuns < 2 && cost <= FRAME_COST) this.runHere(work);
    else if (!this.job) this.resume();
    else {
      clearTimeout(this.graceTimer);
      this.graceTimer = setTimeout(() => this.resume(), this.job.started + GRACE_MS - performance.now());
    }
  }

  /** Starts the latest work in a worker, in place of any that is under way. */
  resume(): void {
    this.endJob();
    this.cancelled.value = false;
    if (this.latest) void this.runAway(this.latest);
  }

  cancel(): void {
    if (this.job) this.cancelled.value = true;
    this.endJob();
    this.progress.value = undefined;
  }

  /** Drops the work under way, ahead of a scenario that has nothing to do with it. */
  reset(): void {
    this.endJob();
    this.latest = undefined;
    this.progress.value = undefined;
    this.cancelled.value = false;
  }

  /** The work could not even start. */
  fail(error: unknown): void {
    this.reset();
    this.show(asRefusal(error));
  }

  private endJob(): void {
    clearTimeout(this.graceTimer);
    this.job?.control.abort();
    this.job = undefined;
  }

  private show(outcome: Run | FilterlabError): void {
    batch(() => {
      this.progress.value = undefined;
      this.refusal.value = outcome instanceof FilterlabError ? outcome : undefined;
      if (!(outcome instanceof FilterlabError)) this.run.value = outcome;
    });
  }

  private runHere({ scenario, recording }: Work): void {
    this.endJob();
    const started = performance.now();
    let outcome: Run | FilterlabError;
    try {
      outcome = runScenario(scenario, recording, this.run.peek());
    } catch (error) {
      outcome = asRefusal(error);
    }
    this.slowRuns = performance.now() - started > SLOW_MS ? this.slowRuns + 1 : 0;
    this.show(outcome);
  }

  private async runAway(work: Work): Promise<void> {
    const job = { control: new AbortController(), started: performance.now() };
    this.job = job;
    this.refusal.value = undefined;
    this.progress.value = 0;
    const onProgress = (fraction: number): void => {
      if (this.job === job) this.progress.value = fraction;
    };
    const watch = { signal: job.control.signal, onProgress };
    const outcome = await loadRunInWorker()
      .then(({ runInWorker }) => runInWorker(work.scenario, work.recording, this.run.peek(), watch))
      .catch(asRefusal);
    if (this.job !== job || !this.latest) return;
    this.job = undefined;
    clearTimeout(this.graceTimer);
    if (performance.now() - job.started < SLOW_MS / 2) this.slowRuns = 0;
    const refused = outcome instanceof FilterlabError;
    if (sameWork(work, this.latest)) {
      this.show(refused ? outcome : { ...outcome, scenario: this.latest.scenario });
      return;
    }
    // A slider is still moving: this run is newer than the one drawn, so the plots follow it.
    if (!refused) this.run.value = outcome;
    this.resume();
  }
}
