// Records like those that users bring, drawn here from their own equations. Each comes with its truth, and with
// the model that drew it, so that `identify` can be held against the smoother that is told everything.
import {
  type Data,
  estimate,
  type IdentifyOptions,
  identify,
  type StructuralModel,
} from "../../web/src/api/index.ts";
import { normalDraws } from "./noise.ts";

type Normal = () => number;
type Parts = Omit<StructuralModel, "kind">;

export interface SimulatedFile {
  data: Data & { y: number[][] };
  options?: IdentifyOptions;
  truth: number[][];
  told: Parts;
  /** The rows with an outlier. */
  spikes?: number[];
}

const METRES_A_DEGREE = 111_195;
const range = (length: number): number[] => Array.from({ length }, (_, row) => row);
const sum = (...parts: number[][]): number[] =>
  range(parts[0].length).map((t) => parts.reduce((all, part) => all + part[t], 0));
const noisy = (normal: Normal, values: number[], sd: number): number[] =>
  values.map((value) => value + sd * normal());
/** Two normal numbers point in any direction alike. */
const uniform = (normal: Normal): number => 0.5 + Math.atan2(normal(), normal()) / (2 * Math.PI);

function runningSum(steps: number[], start: number, damping = 1): number[] {
  let value = start;
  return steps.map((step) => {
    value = damping * value + step;
    return value;
  });
}

function walk(normal: Normal, rows: number, sd: number, start = 0, damping = 1): number[] {
  return runningSum(
    range(rows).map(() => sd * normal()),
    start,
    damping,
  );
}

function waves(normal: Normal, rows: number, period: number, sizes: number[]): number[] {
  return sum(
    ...sizes.map((size, k) => {
      const phase = uniform(normal);
      return range(rows).map((t) => size * Math.cos(2 * Math.PI * (phase + ((k + 1) * t) / period)));
    }),
  );
}

/** Any pattern of `period` rows, with a peak in one of them. */
function pattern(normal: Normal, rows: number, period: number, sd: number): number[] {
  const shape = range(period).map((t) => sd * (normal() + (t === 1 ? 3 : 0)));
  return range(rows).map((t) => shape[t % period]);
}

/** Positions at those times, of something whose velocity takes random steps of density `sd`². */
function glide(normal: Normal, times: number[], sd: number, start: number, speed: number): number[] {
  let [position, velocity] = [start, speed];
  return times.map((time, t) => {
    const interval = time - (times[t - 1] ?? time);
    const push = sd * Math.sqrt(interval) * normal();
    position += (velocity + push / 2) * interval + sd * Math.sqrt(interval ** 3 / 12) * normal();
    velocity += push;
    return position;
  });
}

function spiked(normal: Normal, file: SimulatedFile, count: number, size: number, length = 1): SimulatedFile {
  const starts = range(count).map(() => Math.floor(uniform(normal) * (file.truth[0].length - length)));
  const spikes = [...new Set(starts.flatMap((start) => range(length).map((k) => start + k)))].sort(
    (a, b) => a - b,
  );
  for (const channel of file.data.y) for (const row of spikes) channel[row] += size;
  return { ...file, spikes };
}

function single(normal: Normal, truth: number[], told: Parts, stepDays?: number): SimulatedFile {
  const time = stepDays === undefined ? undefined : truth.map((_, t) => 20_000 + t * stepDays);
  const y = [noisy(normal, truth, told.noise?.sd ?? 0)];
  return { data: { y, time }, options: time && { timeUnit: "day" }, truth: [truth], told };
}

function ride(normal: Normal, hasAccuracy: boolean): SimulatedFile {
  const time = runningSum(
    range(400).map((t) => (t === 200 ? 60 : 1 + Math.floor(3 * uniform(normal)))),
    0,
  );
  const sd = walk(normal, 400, hasAccuracy ? 0.3 : 0, 0, 0.9).map((log) => 5 * Math.exp(log));
  const origin = [47.4, 14.2] as const;
  const axes = [1, Math.cos((origin[0] * Math.PI) / 180)].map((shrink, axis) => {
    const inDegrees = (metres: number): number => origin[axis] + metres / (METRES_A_DEGREE * shrink);
    const path = glide(normal, time, 0.22, 0, 4);
    return { truth: path.map(inDegrees), y: path.map((metres, t) => inDegrees(metres + sd[t] * normal())) };
  });
  return {
    data: { y: axes.map(({ y }) => y), time, sd: hasAccuracy ? [sd, sd] : undefined },
    options: { names: ["lat", "lon"], timeUnit: "second" },
    truth: axes.map(({ truth }) => truth),
    told: { track: { origin }, velocity: { sd: 0.22 }, noise: { sd: 5 }, continuous: true },
  };
}

function greenhouse(normal: Normal): SimulatedFile {
  const truth = sum(walk(normal, 1008, 0.02, 19), waves(normal, 1008, 144, [3.6, 0.8]));
  const told = { level: { sd: 0.02 }, seasons: [{ period: 144, harmonics: 2 }], noise: { sd: 0.3 } };
  return single(normal, truth, told, 1 / 144);
}

export const SIMULATED_FILES: Record<string, (normal: Normal) => SimulatedFile> = {
  "a ride with spikes": (normal) => spiked(normal, ride(normal, false), 2, 0.0015),
  "a ride with an accuracy": (normal) => ride(normal, true),
  "a greenhouse with spikes": (normal) => spiked(normal, greenhouse(normal), 5, 65),
  "a greenhouse with bursts": (normal) => spiked(normal, greenhouse(normal), 3, 6, 4),
  "monthly sales"(normal) {
    const level = runningSum(noisy(normal, walk(normal, 120, 0.4, 4), 4.5), 900);
    const told = { level: { sd: 4.5 }, trend: { sd: 0.4 }, seasons: [{ period: 12 }], noise: { sd: 30 } };
    return single(normal, sum(level, pattern(normal, 120, 12, 130)), told, 365.25 / 12);
  },
  "sales that multiply"(normal) {
    const logs = sum(
      runningSum(noisy(normal, Array(144).fill(0.012), 0.015), 5),
      pattern(normal, 144, 12, 0.12),
    );
    const told = {
      level: { sd: 0.015 },
      trend: {},
      seasons: [{ period: 12 }],
      noise: { sd: 0.04 },
      log: true,
    };
    return { data: { y: [noisy(normal, logs, 0.04).map(Math.exp)] }, truth: [logs.map(Math.exp)], told };
  },
  "a compass"(normal) {
    const time = runningSum(
      range(600).map(() => 0.05 + 0.25 * uniform(normal)),
      0,
    );
    const truth = glide(normal, time, 5.5, 330, 10);
    const y = noisy(normal, truth, 4).map((angle) => angle - 360 * Math.floor(angle / 360));
    const told = { trend: { sd: 5.5 }, noise: { sd: 4 }, continuous: true, wrap: [360] };
    return { data: { y: [y], time }, truth: [truth], told };
  },
  "hourly load, daily and weekly"(normal) {
    const truth = sum(
      walk(normal, 1344, 0.3, 100),
      waves(normal, 1344, 24, [12, 5, 2]),
      waves(normal, 1344, 168, [6, 3]),
    );
    const seasons = [
      { period: 24, harmonics: 3 },
      { period: 168, harmonics: 2 },
    ];
    return single(normal, truth, { level: { sd: 0.3 }, seasons, noise: { sd: 2 } }, 1 / 24);
  },
  "an undated wave": (normal) =>
    single(normal, sum(walk(normal, 500, 0.05), waves(normal, 500, 37.3, [2, 0.7])), {
      level: { sd: 0.05 },
      seasons: [{ period: 37.3, harmonics: 2 }],
      noise: { sd: 1 },
    }),
  "a level": (normal) => single(normal, walk(normal, 300, 0.3, 50), { level: { sd: 0.3 }, noise: { sd: 1 } }),
  "a wander": (normal) =>
    single(normal, walk(normal, 500, 0.6, 0, 0.85), {
      level: {},
      wander: { damping: 0.85, sd: 0.6 },
      noise: { sd: 1 },
    }),
};

export function simulatedFile(name: string, seed: number): SimulatedFile {
  // The generator's first numbers from a small seed are small.
  return SIMULATED_FILES[name](normalDraws(1 + ((seed * 1_234_567_891) % 2_147_483_646)));
}

function errorsOf({ truth, told }: SimulatedFile, model: StructuralModel, data: Data) {
  const { signal, signalVariance } = estimate(model, data, { signal: true });
  const turn = told.wrap?.[0];
  const pairs = truth.flatMap((values, channel) =>
    values.map((value, t) => {
      const error = signal[channel][t] - value;
      return [turn ? error - turn * Math.round(error / turn) : error, signalVariance[channel][t]];
    }),
  );
  const mean = (of: (pair: number[]) => number): number =>
    pairs.reduce((all, pair) => all + of(pair), 0) / pairs.length;
  return {
    error: Math.sqrt(mean(([error]) => error ** 2)),
    coverage: mean(([error, variance]) => Number(error ** 2 <= 1.96 ** 2 * variance)),
  };
}

/** What `identify` finds, its error as a multiple of the best, and the share of the truth that its 95% band covers. */
export function judged(file: SimulatedFile) {
  const found = identify(file.data, file.options);
  const y = file.data.y.map((values) =>
    values.map((value, t) => (file.spikes?.includes(t) ? Number.NaN : value)),
  );
  const best = errorsOf(file, { kind: "structural", ...file.told, lag: "all" }, { ...file.data, y });
  const { error, coverage } = errorsOf(file, found.model, file.data);
  return { found, ratio: error / best.error, coverage, bestCoverage: best.coverage };
}
