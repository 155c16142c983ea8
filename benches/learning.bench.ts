// The accuracy of the published and default methods of the learning estimators, and their times.
import {
  type AdaptiveModel,
  type AdaptiveTruth,
  type DeconvolutionModel,
  estimate,
  init,
  type SelfTuningModel,
  type SelfTuningTruth,
  type Series,
  simulate,
} from "../web/src/api/index.ts";
import { CHANNELS } from "./support/channels.ts";
import { figure, medianTimes } from "./support/timing.ts";

await init();

function quantile(values: number[], share = 0.5): number {
  const sorted = values.map((value) => (Number.isNaN(value) ? Infinity : value)).sort((a, b) => a - b);
  return sorted[Math.floor(share * values.length)] as number;
}

/** The mean squared difference over the second half of the rows, summed over the channels. */
function lateError(found: Series = [], truth: Series = []): number {
  let sum = 0;
  truth.forEach((channel, i) => {
    const from = channel.length / 2;
    for (let t = from; t < channel.length; t++)
      sum += ((found[i]?.[t] as number) - (channel[t] as number)) ** 2 / from;
  });
  return sum;
}

const ADAPTIVE_CASES: [name: string, steps: number, runs: number, order: number, truth: AdaptiveTruth][] = [
  ["the paper's example", 300, 300, 2, { bounded: false }],
  ["constant coefficients", 600, 50, 2, { theta: [1.2, -0.5], Q: 1, R: 1 }],
  [
    "a change at step 250",
    600,
    50,
    2,
    { theta: [1.2, -0.5], Q: 1, R: 0.25, change: { step: 250, theta: [-0.3, -0.6] } },
  ],
  ["order 4", 600, 50, 4, { theta: [0.9, -0.6, 0.5, -0.4], Q: 1, R: 0.5 }],
  ["a nearly exact sensor", 600, 50, 2, { theta: [0.5, 0.3], Q: 1, R: 0.04 }],
];
const ADAPTIVE_METHODS: Record<string, Partial<AdaptiveModel>> = {
  "as printed": { method: "published", guard: false },
  published: { method: "published" },
  default: {},
};

function adaptiveAccuracy(): object[] {
  return ADAPTIVE_CASES.flatMap(([name, steps, count, order, truth]) => {
    const runs: ReturnType<typeof simulate>[] = [];
    for (let seed = 1; runs.length < count; seed++) {
      const run = simulate({ kind: "adaptive", order, truth }, { steps, seed });
      if (truth.bounded !== false || run.truth[0]?.every((x) => Math.abs(x) < 10)) runs.push(run);
    }
    return Object.entries(ADAPTIVE_METHODS).map(([method, fields]) => {
      const errors = runs.map(({ data, truth, traces }) => {
        const { x, theta } = estimate({ kind: "adaptive", order, ...fields }, data);
        const coefficient = (i: number): number => lateError(theta?.slice(i), traces.theta?.slice(i, i + 1));
        return [lateError(x, truth) / lateError(data.y, truth), coefficient(0), coefficient(1)];
      });
      const rms = (i: number): number => figure(Math.sqrt(quantile(errors.map((run) => run[i] as number))));
      return { case: name, method, "state ÷ sensor": rms(0), a0: rms(1), a1: rms(2) };
    });
  });
}

function knownModel({ channel, lag }: SelfTuningModel, truth: SelfTuningTruth): DeconvolutionModel {
  return { kind: "deconvolution", signal: truth.signal, channel: { ...channel, ...truth.channel }, lag };
}

function selfTuningAccuracy(): object[] {
  return Object.entries(CHANNELS).map(([name, { truth, ...model }]) => {
    const known = knownModel(model, truth);
    const runs = Array.from({ length: 21 }, (_, seed) => simulate(known, { steps: 600, seed }));
    const ratios = (method: SelfTuningModel["method"]): number[] =>
      runs.map((run) => {
        const error = (one: SelfTuningModel | DeconvolutionModel): number =>
          lateError(estimate(one, run.data).x, run.truth);
        return error({ ...model, method }) / error(known);
      });
    const [published, best] = [ratios("published"), ratios("default")];
    return {
      model: name,
      published: figure(quantile(published)),
      default: figure(quantile(best)),
      "default, worst run": figure(Math.max(...best)),
    };
  });
}

function time(model: AdaptiveModel | SelfTuningModel, steps: number, rounds: number): number {
  const { data } = simulate(model, { steps, seed: 1 });
  return medianTimes({ call: () => estimate(model, data) }, rounds).call;
}

function times(): object[] {
  const example = CHANNELS["the paper's example"];
  const bounded = { ...example, truth: undefined };
  const cases: [string, AdaptiveModel | SelfTuningModel, number[]][] = [
    ["adaptive, order 2", { kind: "adaptive", order: 2 }, [300, 3000, 30_000]],
    ["adaptive, order 8", { kind: "adaptive", order: 8 }, [300]],
    ["adaptive, order 32", { kind: "adaptive", order: 32 }, [300]],
    ["self-tuning, the paper's example", example, [600]],
    ["self-tuning, bounded", bounded, [600, 3000, 30_000]],
    ["self-tuning, bounded, lag 50", { ...bounded, lag: 50 }, [600]],
    ["self-tuning, bounded, order 4", { ...bounded, signal: { order: 4 } }, [600]],
  ];
  return cases.flatMap(([name, model, lengths]) =>
    lengths.map((steps) => {
      const [best, published] = (["default", "published"] as const).map((method) =>
        time({ ...model, method }, steps, steps > 1000 ? 1 : 5),
      ) as [number, number];
      return {
        model: name,
        steps,
        "default, ms": figure(best),
        "µs a step": figure((1000 * best) / steps),
        "published, ms": figure(published),
      };
    }),
  );
}

console.log("adaptive: median over runs of the RMS error in the second half");
console.table(adaptiveAccuracy());
console.log("self-tuning: error variance in steps 300 to 600 ÷ that of the known model, median of 21 runs");
console.table(selfTuningAccuracy());
console.log(
  "Time of one call. The aims are 100 ms for 300 adaptive steps, and 1000 ms for the self-tuning example",
);
console.table(times());
