import assert from "node:assert/strict";
import test from "node:test";
import { Pixels } from "../../web/src/plots/pixels.ts";
import { dashed } from "../../web/src/plots/points.ts";

const SIZE = 60;
const GAP = [Number.NaN, Number.NaN];

const rgbaAt = (pixels, x, y) => [...new Uint8Array(pixels.values.buffer, 4 * (y * pixels.width + x), 4)];

/** The middle and the cover of each inked pixel, in CSS pixels. */
function inkOf(points, density = 1) {
  const pixels = new Pixels(SIZE * density, SIZE * density, density);
  pixels.setInk("#2457d6");
  pixels.line(Float64Array.from(points));
  return [...pixels.values.keys()]
    .map((index) => [index % pixels.width, Math.floor(index / pixels.width)])
    .map(([x, y]) => ({
      x: (x + 0.5) / density,
      y: (y + 0.5) / density,
      cover: rgbaAt(pixels, x, y)[3] / 255 / density ** 2,
    }))
    .filter(({ cover }) => cover > 0);
}

const areaOf = (ink) => ink.reduce((sum, { cover }) => sum + cover, 0);

test("a line lies on its segment and is one pixel wide, at every slope and density", () => {
  for (const density of [1, 1.5, 2, 3]) {
    for (let degrees = 0; degrees < 360; degrees += 15) {
      const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
      const ink = inkOf([30.2, 30.4, 30.2 + 25 * cos, 30.4 + 25 * sin], density);
      const where = `${degrees}° at ${density}`;
      // Sideways a line takes whole pixels, so an upright one may be a third too wide at a density of 1.5.
      assert.ok(Math.abs(areaOf(ink) / 25 - 1) < (density === 1.5 ? 0.35 : 0.1), `${where}: ${areaOf(ink)}`);
      for (const { x, y } of ink) assert.ok(Math.abs((x - 30.2) * sin - (y - 30.4) * cos) < 1.3, where);
    }
  }
});

test("a gap breaks a line, and a lone value between two gaps shows", () => {
  const ink = inkOf([2, 10, 8, 10, ...GAP, 20.5, 40.5, ...GAP, 30, 10, 40, 10]);
  assert.deepEqual(
    ink.filter(({ x }) => x > 9 && x < 30).map(({ x, y }) => [x, y]),
    [[20.5, 40.5]],
  );
});

test("what lies beyond one edge does not come back at another", () => {
  const ink = inkOf([-500, 20.5, 500, 20.5, ...GAP, 40.5, -20_000, 40.5, 20_000, ...GAP, -9, 0, -3, 50]);
  assert.equal(ink.length, 2 * SIZE - 1);
  assert.ok(ink.every(({ x, y }) => x === 40.5 || y === 20.5));
});

test("translucent marks mix as Porter and Duff's “over”", () => {
  const pixels = new Pixels(8, 8, 1);
  pixels.setInk("#2457d6", 0.2);
  pixels.block(0, 0, 4, 8);
  pixels.setInk("#d9730d", 0.6);
  pixels.dots(Float64Array.from([4, 4, ...GAP, -30, 4]));
  const opacity = 0.6 + 0.2 * 0.4;
  const mixed = [0x24, 0x57, 0xd6].map((below, i) => (0.6 * [0xd9, 0x73, 0x0d][i] + 0.08 * below) / opacity);
  for (const [i, value] of [...mixed, 255 * opacity].entries())
    assert.ok(Math.abs(rgbaAt(pixels, 3, 3)[i] - value) < 1.5);
  assert.deepEqual(rgbaAt(pixels, 4, 4), [0xd9, 0x73, 0x0d, 153]);
  assert.deepEqual(rgbaAt(pixels, 2, 4), [0x24, 0x57, 0xd6, 51]);
  assert.equal(pixels.values.filter((value) => value !== 0).length, 4 * 8 + 2);
});

test("dashes are measured along the line, round its corners, and start afresh after a gap", () => {
  const cut = dashed(Float64Array.from([0, 0, 4, 0, 4, 16, ...GAP, 9, 9]), [6, 4]);
  const pieces = `${[...cut]}`.split(/(?:,NaN)+,/);
  assert.deepEqual(pieces, ["0,0,4,0,4,2", "4,6,4,12", "9,9"]);
});
