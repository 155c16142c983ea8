import type { Model, MonteCarlo, MonteCarloOptions, MonteCarloPart } from "../../api/index.ts";
import { type CallOptions, callInWorker, poolSize } from "../../worker/pool.ts";

/** `monteCarlo`, shared out among the workers. The parts and their order are the same however many there are. */
export async function monteCarloInPool(
  model: Model,
  options: MonteCarloOptions & { seed: number },
  { signal, onProgress }: Required<CallOptions>,
): Promise<MonteCarlo> {
  const count = await callInWorker("countMonteCarloParts", [options.runs], { signal });
  const parts: MonteCarloPart[] = [];
  const done = new Float64Array(count);
  let next = 0;

  async function takeParts(): Promise<void> {
    while (next < count) {
      const index = next++;
      const report = (fraction: number): void => {
        done[index] = fraction;
        onProgress(done.reduce((sum, each) => sum + each) / count);
      };
      parts[index] = await callInWorker("monteCarloPart", [model, index, options], {
        signal,
        onProgress: report,
      });
      report(1);
    }
  }
  await Promise.all(Array.from({ length: poolSize() }, takeParts));
  return callInWorker("mergeMonteCarloParts", [model, parts, options], { signal });
}
