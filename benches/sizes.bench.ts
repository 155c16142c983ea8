// The filter and the whole-record smoother beside adskalman, with 10% gaps, at sizes from the whole range.
// Each run draws other sizes, so that none can be favoured. SIZES=all takes all 96, and SIZES=3x1,5x2 those.
import { init } from "../web/src/api/index.ts";
import { loadAdskalman, type Size } from "./support/adskalman.ts";
import { againstAdskalman } from "./support/beside-peer.ts";
import { denseModel } from "./support/models.ts";

const [MOST_STATES, MOST_SENSORS] = [16, 6];

function chooseSizes(wish: string | undefined): Size[] {
  if (wish && wish !== "all")
    return wish.split(",").map((size) => size.split("x").map(Number) as [number, number]);
  const sensors = Array.from({ length: MOST_SENSORS }, (_, j) => j + 1);
  // Every number of states takes part, with one number of sensors or with all.
  const some = (): number[] => (wish ? sensors : [1 + Math.floor(Math.random() * MOST_SENSORS)]);
  return Array.from({ length: MOST_STATES }, (_, i) => some().map((m): Size => [i + 1, m])).flat();
}

await init();
const sizes = chooseSizes(process.env.SIZES);
const adskalman = loadAdskalman(sizes);
const rows = sizes.map(([states, sensors]) => {
  // The larger models get a shorter record, so that each size takes about as long.
  const steps = Math.min(100_000, Math.round(2e6 / (states + sensors) ** 2));
  const [filter, smoother] = [false, true].map((smooth) =>
    againstAdskalman(adskalman, denseModel(states, sensors), steps, smooth, 0.1),
  );
  return {
    size: `${states} × ${sensors}`,
    "filter µs": filter?.["filterlab µs"],
    "filter, times faster": filter?.ratio ?? Number.NaN,
    "smoother µs": smoother?.["filterlab µs"],
    "smoother, times faster": smoother?.ratio ?? Number.NaN,
  };
});
console.table(rows);
for (const column of ["filter, times faster", "smoother, times faster"] as const) {
  const ratios = rows.map((row) => row[column]);
  console.log(`${column}: from ${Math.min(...ratios)} to ${Math.max(...ratios)}`);
}
