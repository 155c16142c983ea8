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

/** How each record differs from a clean one: the order asked for, an offset, and a fault in the measurements. */
const UPSETS: Record<string, [order: number, offset: number, fault: (y: number, row: number) => number]> = {
  clean: [2, 0, (y) => y],
  "a mean of 1e4": [2, 1e4, (y) => y],
  "a first sample of 1e-9": [2, 0, (y, row) => (row === 0 ? 1e-9 : y)],
  "an outlier of 150 in row 60": [2, 0, (y, row) => (row === 60 ? y + 150 : y)],
  "order 4 asked for": [4, 0, (y) => y],
  "every third row a gap": [2, 0, (y, row) => (row % 3 === 2 ? Number.NaN : y)],
};

function bands(): object[] {
  const truth = { theta: [1.2, -0.5], Q: 1, R: 1 };
  const runs = Array.from({ length: 30 }, (_, seed) =>
    simulate({ kind: "adaptive", order: 2, truth }, { steps: 600, seed }),
  );
  const channel = { P: [[[1]]], B: [[[1]]], R: [[[1]]] };
  return Object.entries(UPSETS).flatMap(([record, [order, offset, fault]]) => {
    const models: (AdaptiveModel | SelfTuningModel)[] = [
      { kind: "adaptive", order },
      { kind: "self-tuning", signal: { order }, channel },
    ];
    return models.map((model) => {
      const rows = runs.map(({ data, truth: [states = []] }) => {
        const y = Array.from(data.y[0] ?? [], (value, row) => fault(value + offset, row));
        const { x, variance } = estimate(model, { y: [y] });
        return Array.from(states, (state, row) => {
          const square = ((x[0]?.[row] as number) - offset - state) ** 2;
          return { square, covered: Number(square <= 1.96 ** 2 * (variance[0]?.[row] as number)) };
        });
      });
      const average = (of: "square" | "covered", from: number, to: number): number => {
        const values = rows.flatMap((run) => run.slice(from, to).map((row) => row[of]));
        return figure(values.reduce((sum, value) => sum + value) / values.length);
      };
      return {
        record,
        kind: model.kind,
        "covered, rows 1 to 50": average("covered", 1, 50),
        "covered, rows 300 to 600": average("covered", 300, 600),
        "error variance": average("square", 300, 600),
      };
    });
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
console.log("The share of the true values within the 95% band, over 30 runs");
console.table(bands());
console.log(
  "Time of one call. The aims are 100 ms for 300 adaptive steps, and 1000 ms for the self-tuning example",
);
console.table(times());
