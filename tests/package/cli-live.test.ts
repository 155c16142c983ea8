import assert from "node:assert/strict";
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { LiveReader } from "../../web/src/data/live/reader.ts";
import { NILE_CSV, NILE_MODEL } from "../support/nile.ts";
import { Project } from "../support/project.ts";
import { ROOT } from "../support/server.ts";

const CLI = join(ROOT, "dist/package/cli.js");
const project = new Project();
const settings = { cwd: project.folder, env: { LANG: "C" }, timeout: 60_000, killSignal: "SIGKILL" as const };
const walk = { kind: "continuous", A: [[0]], H: [[1]], Q: [[4]], R: [[1]], timeUnit: "day", gate: 4 };
project.write({
  "level.json": JSON.stringify(NILE_MODEL),
  // With an exact sensor, the estimate is the measurement.
  "exact.json": JSON.stringify({ ...NILE_MODEL, R: [[0]] }),
  "driven.json": JSON.stringify({ ...NILE_MODEL, B: [[2]] }),
  "walk.json": JSON.stringify(walk),
});

function filterlab(line, input) {
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      [CLI, "run", ...line.split(" ")],
      settings,
      (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

function start(line, nodeFlags = []) {
  const child = spawn(process.execPath, [...nodeFlags, CLI, "run", "--live", ...line.split(" ")], settings);
  return { child, closed: once(child, "close") };
}

function firstCells(stream) {
  const lines = createInterface({ input: stream })[Symbol.asyncIterator]();
  // The filter's arithmetic leaves an exact sensor's 21 as 20.999999999999996.
  const rounded = (cell) =>
    Number.isFinite(Number(cell)) ? String(Number(Number(cell).toPrecision(12))) : cell;
  return async () => rounded((await lines.next()).value?.split(",")[0]);
}

test("a row comes out before the next goes in", async () => {
  const { child, closed } = start("exact.json --y temp");
  const next = firstCells(child.stdout);
  child.stdin.write("t,temp\r\n0,21\r");
  assert.deepEqual([await next(), await next()], ["x1", "21"]);
  for (const value of ["22", "23", "24"]) {
    child.stdin.write(`\n${value},${value}\r`);
    assert.equal(await next(), value);
  }
  child.stdin.end();
  assert.deepEqual([await next(), await closed], [undefined, [0, null]]);
});

test("on a named pipe, Ctrl+C prints the rows that wait, and not a line cut short", {
  skip: process.platform === "win32",
}, async () => {
  execFileSync("mkfifo", ["port"], settings);
  const { child, closed } = start("exact.json port --lag 2");
  const next = firstCells(child.stdout);
  const port = createWriteStream(join(project.folder, "port"));
  port.write("y\n10\n20\n30\n4");
  assert.deepEqual([await next(), await next()], ["x1", "10"]);
  child.kill("SIGINT");
  assert.deepEqual(
    [await next(), await next(), await next(), await closed],
    ["20", "30", undefined, [0, null]],
  );
  port.close();
});

const DAYS =
  "date,y,u,sd\n2024-01-31,5,1,2\n2024-02-29,6,0,1\n2024-03-31,,2,\n2024-04-30,90,1,3\n2024-05-31,7,1,1\n";
const rows = (write) => Array.from({ length: 12 }, (_, row) => write(row, 20 + ((row * 7) % 5))).join("");

for (const [line, input] of [
  ["level.json --y volume --time year --lag 3 --forecast 2 --signal --names", readFileSync(NILE_CSV)],
  ["driven.json --y y --input u --time date --lag -1 --forecast 2", DAYS],
  ["walk.json --y y --sd sd --forecast 2", DAYS],
  ["walk.json --y 2", rows((row, y) => (row === 6 ? "!x,\x01,,3\n" : `10:00:${10 + row}.5 -> ${y}.5,7\r\n`))],
  ["level.json --y hum", `Ready\n${rows((row, y) => (row === 7 ? "te~~\n" : `temp:1.5C hum:${y}%\n`))}`],
  ["level.json --y y --time year", `year;month;y\n${rows((row, y) => `2020;${row + 1};${y},5\n`)}Total;;7\n`],
]) {
  test(`--live prints what the whole file gives: ${line}`, async () => {
    const [whole, live] = await Promise.all([filterlab(line, input), filterlab(`${line} --live`, input)]);
    assert.deepEqual([whole.status, live.status], [0, 0], whole.stderr + live.stderr);
    assert.equal(live.stdout, whole.stdout);
  });
}

test("what needs the whole file is refused by name", async () => {
  for (const flag of ["--lag all", "--sort"]) {
    const { status, stdout, stderr } = await filterlab(`level.json --live ${flag}`, "y\n1\n");
    assert.deepEqual([status, stdout, stderr.includes(flag)], [2, "", true]);
  }
});

for (const [name, text, y, expected, code] of [
  ["a first line cut short", "4,40\n100,21,41\n200,22,42\n300,23,43\n", "2", [21, 22, 23], "cut-first"],
  ["a first label cut short", "mp:9,h:4\ntemp:21,h:4\ntemp:22,h:4\n", "temp", [21, 22], "preamble"],
  ["labels on lines of their own", "a=1\nb=21\na=2\nb=22\na=3\nb=23\n", "b", [21, 22, 23], "labelled"],
  ["noise", "t,y\n1,21\n2,2\xff\x022\n3,23\n", "y", [21, Number.NaN, 23], "garbled"],
  ["units in Latin-1", "21.5\xb0C\r\n22.5\xb0C\r\n23.5\xb0C", "1", [21.5, 22.5, 23.5], "no-header"],
  ["doubled line ends", "21\n\n22\n\n23\n\n24\n\n", "1", [21, 22, 23, 24], "blank-skipped"],
  ["an endless line", `y\n21\n${"7".repeat(3e6)}\n23\n`, "y", [21, Number.NaN, 23], "long-line"],
]) {
  test(`the live reader copes with ${name}, however the bytes are grouped`, () => {
    const bytes = Buffer.from(text, "latin1");
    for (const size of [Math.ceil(bytes.length / 100), bytes.length]) {
      const [values, codes] = [[], []];
      const reader = new LiveReader({ choose: () => ({ y: [y] }) }, (note) => codes.push(note.code));
      for (let at = 0; at < bytes.length; at += size)
        values.push(...reader.push(bytes.subarray(at, at + size)));
      assert.deepEqual(
        [...values, ...reader.end(false)].map((sample) => sample.y[0]),
        expected,
      );
      assert.ok(codes.includes(code), String(codes));
    }
  });
}

test("the input waits for a slow reader, and more text than the heap holds passes through", async () => {
  const { child, closed } = start("level.json --y y", ["--max-old-space-size=24"]);
  const count = 150_000;
  child.stdin.end(`y,remark\n${`1.5,${"x".repeat(300)}\n`.repeat(count)}`);
  await once(child.stdout, "readable");
  await setTimeout(500);
  assert.ok(!child.stdin.writableFinished && child.stdout.readableLength < 1e6);
  let lines = 0;
  for await (const _ of createInterface({ input: child.stdout })) lines += 1;
  assert.deepEqual([lines, await closed], [count + 1, [0, null]]);
});
