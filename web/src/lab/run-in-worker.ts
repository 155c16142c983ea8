import type { Recording } from "../data/recording.ts";
import { prepare } from "../plots/prepare.ts";
import type { Run } from "../scenario/run.ts";
import { planRun } from "../scenario/run.ts";
import type { Scenario } from "../scenario/schema.ts";
import { callInWorker } from "../worker/pool.ts";
import { inSlices, pacer } from "../worker/slices.ts";
import { mainSeries } from "./stage/main-series.ts";

export interface Watch {
  signal: AbortSignal;
  onProgress: (fraction: number) => void;
}

/** `runScenario`, with each call made in a worker. */
export async function runInWorker(
  scenario: Scenario,
  recording: Recording | undefined,
  previous: Run | undefined,
  { signal, onProgress }: Watch,
): Promise<Run> {
  const estimators = 1 + (scenario.compare?.length ?? 0);
  let finished = 0;
  const watch: Watch = { signal, onProgress: (fraction) => onProgress((finished + fraction) / estimators) };
  const plan = planRun(scenario, recording, previous);
  const pause = pacer(signal);
  let step = plan.next();
  while (!step.done) {
    signal.throwIfAborted();
    const call = step.value;
    if (!call) {
      await pause();
      step = plan.next();
      continue;
    }
    const work =
      call.name === "simulate"
        ? callInWorker("simulate", call.args, { signal })
        : callInWorker("estimate", call.args, watch);
    step = await work.then(
      (result) => plan.next(result),
      (error: unknown) => plan.throw(error),
    );
    if (call.name === "estimate") finished += 1;
  }
  await inSlices(prepare(mainSeries(step.value)), signal);
  return step.value;
}
