// Models typed as formulas, beside filterpy and plain JavaScript. Times are of the processor, not of the clock.
import { spawnSync } from "node:child_process";
import {
  estimate,
  init,
  type Matrix,
  type Model,
  type NonlinearModel,
  simulate,
} from "../web/src/api/index.ts";
import { plainParticleFilter } from "./support/plain-particles.ts";
import { figure, median, medianRatio, processorTime, timeInTurns } from "./support/timing.ts";

await init();

function diagonal(...entries: number[]): Matrix {
  return entries.map((entry, i) => entries.map((_, j) => (i === j ? entry : 0)));
}

/** Its motion and its sensors are both nonlinear, so neither is spared its sigma points. */
const RADAR: NonlinearModel = {
  kind: "nonlinear",
  states: ["x", "y", "vx", "vy"],
  parameters: { h: 0.1, drag: 1e-4 },
  definitions: { kept: "1 - h*drag*hypot(vx, vy)" },
  next: ["x + h*vx", "y + h*vy", "kept*vx", "kept*vy"],
  measure: ["hypot(x, y)", "atan2(y, x)"],
  Q: diagonal(0.01, 0.01, 1e-4, 1e-4),
  R: diagonal(1, 1e-4),
  x0: [1000, 500, 5, 2],
  P0: diagonal(25, 25, 1, 1),
};

const PENDULUM: NonlinearModel = {
  kind: "nonlinear",
  states: ["angle", "rate"],
  rates: ["rate", "-9.81*sin(angle) - 0.2*rate"],
  measure: ["sin(angle)"],
  Q: diagonal(0, 0.1),
  R: [[0.01]],
  x0: [1, 0],
  P0: diagonal(0.01, 0.01),
};

const GROWTH: NonlinearModel = {
  kind: "nonlinear",
  states: ["x"],
  next: ["x/2 + 25*x/(1 + x^2) + 8*cos(1.2*t)"],
  measure: ["x^2/20"],
  Q: [[10]],
  R: [[1]],
  x0: [0],
  P0: [[5]],
};

function againstFilterpy(alpha: number): Record<string, number | string> {
  const [steps, short, model] = [50_000, 1000, { ...RADAR, alpha, beta: 2, kappa: 0 }];
  const { data } = simulate(model, { steps, seed: 1 });
  const input = JSON.stringify({ model, y: data.y.map((channel) => [...channel.subarray(0, short)]) });
  const [expected] = estimate(model, data).x;
  const [ours, theirs]: [number[], number[]] = [[], []];
  for (let round = 0; round < 7; round++) {
    const times = timeInTurns({ ours: () => estimate(model, data) }, 1, processorTime);
    ours.push((1000 * median(times.ours)) / steps);
    const python = spawnSync("python3", ["benches/support/filterpy_unscented.py"], {
      input,
      // Idle threads of the linear algebra library would count towards its time.
      env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
    });
    if (python.status !== 0) return { "filterlab µs": figure(median(ours)), "filterpy µs": "not installed" };
    const { milliseconds, x }: { milliseconds: number; x: number[] } = JSON.parse(`${python.stdout}`);
    const row = x.findIndex((value, t) => !(Math.abs(value - (expected?.[t] as number)) < 1e-5));
    if (row >= 0) throw new Error(`filterpy disagrees in row ${row}: ${x[row]} and ${expected?.[row]}`);
    theirs.push((1000 * milliseconds) / short);
  }
  const ratio = figure(medianRatio(theirs, ours));
  return { "filterlab µs": figure(median(ours)), "filterpy µs": figure(median(theirs)), ratio };
}

function againstPlainJavaScript(): void {
  const [steps, particles] = [2000, 1000];
  const { data, truth } = simulate(GROWTH, { steps, seed: 1 });
  const tasks = {
    filterlab: () => estimate({ ...GROWTH, method: "particle", particles }, data).x[0] as Float64Array,
    plain: () => plainParticleFilter(data.y[0] as Float64Array, particles),
  };
  const times = timeInTurns(tasks, 15, processorTime);
  const row = (name: keyof typeof tasks): Record<string, number> => ({
    ns: figure((1e6 * median(times[name])) / (steps * particles)),
    "times filterlab's": figure(medianRatio(times[name], times.filterlab)),
    "RMS error": figure(
      Math.hypot(...tasks[name]().map((x, t) => x - (truth[0]?.[t] as number))) / Math.sqrt(steps),
    ),
  });
  console.log("\nThe particle filter on the growth model: time a particle and step");
  console.table({ filterlab: row("filterlab"), "plain JavaScript": row("plain") });
}

function methods(model: NonlinearModel): Record<string, number> {
  const steps = 2000;
  const time = model.rates && Array.from({ length: steps }, (_, row) => row / 20);
  const { data } = simulate(model, { steps, seed: 1, time });
  const run = (changed: Model) => () => estimate(changed, data);
  const tasks = {
    simulate: () => simulate(model, { steps, seed: 1, time }),
    ekf: run({ ...model, method: "ekf" }),
    ukf: run(model),
    "ukf, lag all": run({ ...model, lag: "all" }),
    particle: run({ ...model, method: "particle" }),
    "particle, lag all": run({ ...model, method: "particle", lag: "all" }),
  };
  const times = Object.entries(timeInTurns(tasks, 3, processorTime));
  return Object.fromEntries(times.map(([name, each]) => [name, figure((1000 * median(each)) / steps)]));
}

console.log("\nThe unscented filter, 4 states × 2 sensors: time a step");
console.table({ "alpha 1": againstFilterpy(1), "alpha 0.01": againstFilterpy(0.01) });
againstPlainJavaScript();
console.log("\nµs a step over 2,000 steps, with 1,000 particles");
console.table({ growth: methods(GROWTH), radar: methods(RADAR), "pendulum, in rates": methods(PENDULUM) });
