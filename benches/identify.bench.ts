// `identify` against the smoother that is told the model, and how its time grows with the rows.

import { normalDraws } from "../tests/support/noise.ts";
import { judged, SIMULATED_FILES, simulatedFile } from "../tests/support/simulated-files.ts";
import { estimate, identify, init } from "../web/src/api/index.ts";
import { mean } from "./support/forecast-scores.ts";
import { cpuMilliseconds, figure } from "./support/timing.ts";

const SEEDS = 30;

await init();

const accuracy = Object.keys(SIMULATED_FILES).map((name) => {
  const start = cpuMilliseconds();
  const runs = Array.from({ length: SEEDS }, (_, seed) => judged(simulatedFile(name, 1000 + seed)));
  const row = {
    rows: simulatedFile(name, 1).truth[0].length,
    "error / best": figure(mean(runs.map(({ ratio }) => ratio))),
    "over 1.25": runs.filter(({ ratio }) => ratio > 1.25).length,
    coverage: figure(mean(runs.map(({ coverage }) => coverage))),
    "under 85%": runs.filter(({ coverage }) => coverage < 0.85).length,
    "best under 85%": runs.filter(({ bestCoverage }) => bestCoverage < 0.85).length,
    ms: Math.round((cpuMilliseconds() - start) / SEEDS),
  };
  return [name, row];
});
console.log(`\nThe mean of ${SEEDS} records of each sort, and how many of them miss`);
console.table(Object.fromEntries(accuracy));

const growth = [1e3, 1e4, 1e6].map((rows) => {
  const normal = normalDraws(987_654_321);
  let level = 0;
  const y = Float64Array.from({ length: rows }, (_, t) => {
    level += 0.02 * normal();
    return level + 3 * Math.sin((2 * Math.PI * t) / 144) + 0.3 * normal();
  });
  const start = cpuMilliseconds();
  const { model } = identify({ y: [y] });
  const found = cpuMilliseconds();
  estimate(model, { y: [y] }, { signal: true });
  return [rows, { identify: Math.round(found - start), estimate: Math.round(cpuMilliseconds() - found) }];
});
console.log("\nms of processor time for a level with a season, against the rows");
console.table(Object.fromEntries(growth));
