// On a canvas, long lines and bands are drawn in pieces. Together they must make the same shape.
import assert from "node:assert/strict";
import { test } from "node:test";
import { paintBand } from "../../web/src/plots/paint.ts";
import { paintTrace } from "../../web/src/plots/paint-trace.ts";
import { paletteFor } from "../../web/src/styles/palette.ts";

const DENSITY = 1.5;
const rows = Array.from({ length: 100 }, (_, row) => row);
const x = rows.map((row) => 2.3 * row);
const y = rows.map((row) => 50 + 40 * Math.sin(row * row));

/** The runs of joined points in each piece that is filled or stroked. */
function piecesOf(paint) {
  const pieces = [];
  let runs = [];
  const end = () => pieces.push(runs);
  const pen = {
    beginPath: () => (runs = []),
    moveTo: (...point) => runs.push([point]),
    lineTo: (...point) => runs.at(-1).push(point),
    fill: end,
    stroke: end,
  };
  const same = (value) => value;
  paint({
    draw: (shape) => shape(pen),
    palette: paletteFor(false),
    density: DENSITY,
    width: 230,
    px: same,
    py: same,
  });
  return pieces;
}

const sumOverSides = (run, term) => run.slice(1).reduce((sum, to, index) => sum + term(run[index], to), 0);
const lengthOf = (run) => sumOverSides(run, ([a, b], [c, d]) => Math.hypot(c - a, d - b));
const total = (runs, measure) => runs.reduce((sum, run) => sum + measure(run), 0);
const wholeLength = lengthOf(rows.map((row) => [x[row], y[row]]));

test("a band's pieces have its area, and meet on the borders of real pixels", () => {
  const lower = { x, y: y.map((top) => top + 10), rows };
  const pieces = piecesOf((surface) => paintBand(surface, lower, { x, y, rows }, "estimate")).flat();
  const areaOf = (run) => Math.abs(sumOverSides([...run, run[0]], ([a, b], [c, d]) => (a * d - b * c) / 2));
  assert.ok(pieces.length > 5);
  assert.ok(Math.abs(total(pieces, areaOf) - 10 * x[99]) < 1e-6);
  for (const [[left]] of pieces) assert.ok(Math.abs(left * DENSITY - Math.round(left * DENSITY)) < 1e-9);
});

test("a line's pieces have its length, and half a pixel for each corner between them", () => {
  const pieces = piecesOf((surface) => paintTrace(surface, { x, y, rows }, { color: "estimate" }));
  assert.ok(pieces.length > 5);
  assert.ok(Math.abs(total(pieces.flat(), lengthOf) - wholeLength - 0.5 * (pieces.length - 1)) < 1e-6);
});

test("a dashed line's pieces ink six tenths of it", () => {
  const pieces = piecesOf((surface) =>
    paintTrace(surface, { x, y, rows }, { color: "truth", mark: "dashed" }),
  );
  assert.ok(Math.abs(total(pieces.flat(), lengthOf) / wholeLength - 0.6) < 0.01);
});
