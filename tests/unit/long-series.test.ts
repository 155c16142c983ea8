import assert from "node:assert/strict";
import { test } from "node:test";
import { plottedSeries, prepare } from "../../web/src/plots/prepare.ts";
import { thin } from "../../web/src/plots/thin.ts";
import { withLongSeriesCopied } from "../../web/src/worker/hand-over.ts";
import { inSlices } from "../../web/src/worker/slices.ts";

const ROWS = 2 ** 21 + 5;
const valueAt = (row) => (row * 7919) % 1_000_003;

test("a long series is filled and searched a part at a time, and then drawn with few reads", () => {
  let [touched, most] = [0, 0];
  const filled = plottedSeries(ROWS, (values, from, to) => {
    for (let row = from; row < to; row++, touched++) values[row] = valueAt(row);
  });
  const watched = new Proxy(filled.subarray(0, 2 ** 20), {
    get: (values, key) => {
      touched += 1;
      return values[key];
    },
  });
  assert.equal(touched, 0);
  for (const _pause of prepare([filled, watched])) [most, touched] = [Math.max(most, touched), 0];
  assert.ok(most > 0 && most < 300_000, `${most} rows between two pauses`);

  touched = 0;
  const rows = thin(watched, 0, 2 ** 20, 64);
  assert.ok(touched < 1000, `${touched} reads`);
  const bucket = Array.from({ length: 2 ** 14 }, (_, row) => valueAt(2 ** 14 + row));
  assert.deepEqual(
    new Set(rows.slice(2, 4).map(valueAt)),
    new Set([Math.min(...bucket), Math.max(...bucket)]),
  );
  assert.equal(filled[ROWS - 1], valueAt(ROWS - 1));
});

test("a worker is handed copies of long series, and the page keeps its own", async () => {
  const long = Float64Array.from({ length: 200_000 }, (_, row) => row);
  const given = { y: [long, Float64Array.of(1)], model: { F: [[1]] }, u: undefined };
  const buffers = [];
  const copied = await inSlices(withLongSeriesCopied(given, buffers));
  assert.deepEqual(structuredClone(copied, { transfer: buffers }), given);
  assert.deepEqual([buffers.length, long.length], [1, 200_000]);
});
