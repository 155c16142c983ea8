import assert from "node:assert/strict";
import { test } from "node:test";
import { selectColumns } from "../../web/src/data/select.ts";
import { readTable } from "../../web/src/data/table.ts";

const GAP = Number.NaN;
const utc = (iso) => Date.parse(iso) / 1000;

function select(times, options = {}, columns = { y: ["y"], time: "time" }) {
  const text = `time;y;u\n${times.map((time, row) => `${time};${row};${10 + row}\n`).join("")}`;
  const { recording, notes } = selectColumns(readTable(Buffer.from(text), options), columns, options);
  return { ...recording, notes, codes: notes.map((note) => note.code) };
}

for (const [written, iso] of [
  ["2024-01-31", "2024-01-31T00:00Z"],
  ["2024/1/31 8:05", "2024-01-31T08:05Z"],
  ["2024-01-31T08:05:06.250+08:00", "2024-01-31T00:05:06.250Z"],
  ["2024-01-31 08:05:06 UTC", "2024-01-31T08:05:06Z"],
  ["31/01/2024", "2024-01-31T00:00Z"],
  ["1/31/2024 12:05 AM", "2024-01-31T00:05Z"],
  ["01.02.2024", "2024-02-01T00:00Z"],
  ["31 Jan 2024", "2024-01-31T00:00Z"],
  ["31-Jan-24", "2024-01-31T00:00Z"],
  ["March 5, 2024", "2024-03-05T00:00Z"],
  ["2024年1月31日 08:05", "2024-01-31T08:05Z"],
  ["1871-03", "1871-03-01T00:00Z"],
  ["2024Q2", "2024-04-01T00:00Z"],
  ["20240131", "2024-01-31T00:00Z"],
]) {
  test(`reads the date ${written}`, () => {
    assert.deepEqual(select([written]).time, { values: Float64Array.of(utc(iso)), dates: true });
  });
}

test("reads times of day, alone or beside a date", () => {
  assert.deepEqual([...select(["0:59:59.5", "1:00:00"]).time.values], [3599.5, 3600]);
  const table = readTable(Buffer.from("day,clock,y\n2024-01-31,23:30,1\n2024-02-01,00:30,2\n"));
  const { time } = selectColumns(table, { y: ["y"], time: "day" }).recording;
  assert.deepEqual([...time.values], [utc("2024-01-31T23:30Z"), utc("2024-02-01T00:30Z")]);
});

test("asks for the order of day and month, unless a date shows it", () => {
  const dates = ["01/02/2024", "01/03/2024"];
  assert.throws(() => select(dates), { path: "dateOrder", message: /Line 2.*01\/02\/2024/ });
  assert.equal(select(dates, { dateOrder: "dmy" }).time.values[0], utc("2024-02-01"));
  assert.equal(select(dates, { dateOrder: "mdy" }).time.values[0], utc("2024-01-02"));
  assert.equal(select([...dates, "01/13/2024"]).time.values[0], utc("2024-01-02"));
  assert.throws(() => select(["24/01/15", "24/01/16"]), { path: "dateOrder" });
  assert.deepEqual([...select(dates, {}, { y: ["y"] }).y[0]], [0, 1]);
});

test("refuses a time that is missing or impossible", () => {
  assert.throws(() => select([1, "", 3]), { path: "time", message: /Line 3.*missing/ });
  assert.throws(() => select(["2023-02-28", "2023-02-29", "2023-03-01"]), { message: /Line 3.*not a date/ });
});

for (const [form, times, codes] of [
  ["even numbers", [0, 0.1, 0.2, 0.3], []],
  ["rounded thirds", [0, 0.333, 0.667, 1], []],
  ["months", ["2024-01-01", "2024-02-01", "2024-03-01", "2024-04-01"], []],
  ["ends of months", ["2024-02-29", "2024-03-31", "2024-04-30"], []],
  ["years", ["2023-07-01", "2024-07-01", "2025-07-01"], []],
  ["uneven steps", [0, 1, 2.3, 3.7, 5], ["time-uneven"]],
  ["a repeated time", [0, 1, 1, 2], ["time-repeated"]],
  ["descending times", [3, 2, 1], ["time-descending"]],
  ["a missing row", [0, 1, 3, 4], ["time-missing"]],
]) {
  test(`checks ${form}, whether or not the time column is chosen`, () => {
    assert.deepEqual(select(times).codes, codes);
    assert.deepEqual(select(times, {}, { y: ["y"] }).codes, codes);
  });
}

test("fills the rows missing from a grid with gaps, and holds the inputs", () => {
  const { y, input, time } = select(
    [0.1, 0.2, 0.5, 0.6],
    { fillGaps: true },
    { y: ["y"], input: ["u"], time: "time" },
  );
  assert.deepEqual([...time.values], [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]);
  assert.deepEqual([...y[0]], [0, 1, GAP, GAP, 2, 3]);
  assert.deepEqual([...input[0]], [10, 11, 11, 11, 12, 13]);
});

test("fills in a missing month on its own date", () => {
  const { time } = select(["2023-12-31", "2024-01-31", "2024-03-31"], { fillGaps: true });
  assert.equal(time.values[2], utc("2024-02-29"));
});

test("fills in nothing where there is no grid, or past the limit", () => {
  assert.deepEqual(select([0, 1, 2.3, 5], { fillGaps: true }).codes, ["time-uneven", "time-unfilled"]);
  assert.throws(() => select([0, 1, 2, 1e12], { fillGaps: true }), { code: "limit" });
});

test("sorts by time on request", () => {
  const { y, codes } = select([4, 2, 1], { sort: true, fillGaps: true });
  assert.deepEqual([[...y[0]], codes], [[2, 1, GAP, 0], ["time-filled"]]);
});

test("names the line of a gap in an input", () => {
  const table = readTable(Buffer.from("y,u\n1.5,2\n2.5,\n"));
  assert.throws(() => selectColumns(table, { y: ["y"], input: ["u"] }), {
    path: "input",
    message: /Line 3, column 2/,
  });
});
