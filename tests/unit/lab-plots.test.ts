import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { formatNumber, parseNumber } from "../../web/src/controls/format.ts";
import { formatDate, ticksFor } from "../../web/src/plots/axes.ts";
import { decades, steady, zoomBy, zoomWithin } from "../../web/src/plots/ranges.ts";
import { extent, nearestRow, thin } from "../../web/src/plots/thin.ts";

const SEEDED = { seed: 1, numRuns: 200 };

test("thinning keeps one-row spikes in a million rows, at every zoom", () => {
  const values = Float64Array.from({ length: 1_000_000 }, (_, row) => Math.sin(row));
  values[612_345] = 50;
  values[612_346] = -70;
  for (const reach of [387_000, 40_001, 5003, 900, 10]) {
    const rows = thin(values, 612_345 - reach, 612_345 + reach, 700);
    assert.ok(rows.includes(612_345) && rows.includes(612_346), `within ${reach} rows`);
    assert.ok(rows.length <= 2 * 702);
  }
});

test("thinned rows are in order and in view, and have the extremes of the rows in view", () => {
  const value = fc.oneof({ arbitrary: fc.integer(), weight: 5 }, fc.constantFrom(Number.NaN, Infinity));
  const series = fc.array(value, { minLength: 1, maxLength: 1500, size: "max" });
  fc.assert(
    fc.property(
      series,
      fc.nat(300),
      fc.nat(1600),
      fc.integer({ min: 1, max: 40 }),
      fc.boolean(),
      (start, from, count, buckets, isLong) => {
        // A long series takes its extremes from a table.
        const values = isLong ? start.concat(Array(20_000).fill(0)) : start;
        const rows = thin(values, from, from + count, buckets);
        const finite = values.slice(from, from + count).filter(Number.isFinite);
        assert.deepEqual(extent(values, rows), [Math.min(...finite), Math.max(...finite)]);
        assert.deepEqual(
          rows,
          rows.toSorted((a, b) => a - b),
        );
        assert.ok(rows.every((row) => row >= from && row < from + count));
      },
    ),
    SEEDED,
  );
});

test("a long gap stays a gap when thinned", () => {
  const values = Float64Array.from({ length: 10_000 }, (_, row) =>
    row > 4000 && row < 6000 ? Number.NaN : 1,
  );
  assert.ok(thin(values, 0, 10_000, 100).some((row) => Number.isNaN(values[row])));
});

test("the nearest row is found on an uneven axis, and at its ends", () => {
  const times = [0, 1, 10, 11];
  assert.deepEqual(
    [-5, 0.6, 5.4, 5.6, 99].map((time) => nearestRow(times, time)),
    [0, 1, 1, 2, 3],
  );
});

test("any values at all give an axis of finite, positive length with short labels", () => {
  fc.assert(
    fc.property(fc.double(), fc.double(), (a, b) => {
      const range = steady([Math.min(a, b), Math.max(a, b)]);
      const [low, high] = ticksFor(range).range;
      assert.ok(range[0] < range[1] && Number.isFinite(range[1] - range[0]));
      assert.ok(high - low >= 1e-3 && Math.max(-low, high) < 1e5, `${low} to ${high}`);
    }),
    SEEDED,
  );
  assert.deepEqual(decades([0.02, 30]), [0.01, 100]);
});

test("a large offset or a small unit moves from the ticks into a note", () => {
  assert.deepEqual(ticksFor([6_378_132, 6_378_140]), { range: [2, 10], note: "+ 6378130" });
  assert.deepEqual(ticksFor([-2e6, 4e6]), { range: [-2, 4], note: "× 10⁶" });
  assert.deepEqual(ticksFor([0, 30]), { range: [0, 30], note: "" });
});

test("zoom stays inside the record, and ends when it covers it", () => {
  const times = Array.from({ length: 101 }, (_, row) => row);
  assert.deepEqual(zoomWithin(times, [90, 120]), [70, 100]);
  assert.deepEqual(zoomBy(times, undefined, 0.5, 20), [10, 60]);
  assert.equal(zoomBy(times, [10, 60], 2), undefined);
});

test("numbers and dates are written for reading, and typed numbers are read strictly", () => {
  const written = [0.1 + 0.2, -1234.567, 15099.4, 2.5e-7, Number.NaN].map((value) => formatNumber(value));
  assert.deepEqual(written, ["0.3", "−1235", "15099", "2.5e−7", "–"]);
  assert.deepEqual(["−1.5e3", " .5", "１２"].map(parseNumber), [-1500, 0.5, 12]);
  for (const text of ["", "1,234", "0x10", "1e999", "-", "Infinity"])
    assert.equal(parseNumber(text), undefined);
  const noon = Date.UTC(2020, 1, 3, 12, 30) / 1000;
  assert.deepEqual(
    [86_400, 60].map((step) => formatDate(noon, step)),
    ["2020-02-03", "2020-02-03 12:30"],
  );
});
