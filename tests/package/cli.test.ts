import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertFilteredNile, NILE_CSV, NILE_MODEL, NILE_SCENARIO } from "../support/nile.ts";
import { Project } from "../support/project.ts";
import { ROOT } from "../support/server.ts";
import { LOGS, logBytes, logPath } from "../support/tables.ts";

const CLI = join(ROOT, "dist/package/cli.js");
const project = new Project();
const settings = { cwd: project.folder, env: { LANG: "C" } };

/** With no uncertainty, the estimate is the running sum of the input. */
const SUMMING = { kind: "kalman", F: [[1]], B: [[1]], H: [[1]], Q: [[0]], R: [[1]], x0: [0], P0: [[0]] };
/** With an exact sensor, the estimate is the measurement. */
const EXACT = { ...NILE_MODEL, R: [[0]] };

project.write({
  "nile.csv": readFileSync(NILE_CSV, "utf8"),
  "level.json": JSON.stringify(NILE_MODEL),
  "scenario.json": JSON.stringify(NILE_SCENARIO),
  "summing.json": JSON.stringify(SUMMING),
  "exact.json": JSON.stringify(EXACT),
  "long.csv": `y\n${"1.5\n".repeat(100_000)}`,
});

function filterlab(line, options = {}) {
  const args = typeof line === "string" ? line.split(" ") : line;
  return spawnSync(process.execPath, [CLI, ...args], { ...settings, encoding: "utf8", ...options });
}

function column({ stdout }, name) {
  const [header, ...rows] = stdout
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => row[header.indexOf(name)]);
}

test("run filters the Nile, from a model or a scenario, and says nothing else", () => {
  for (const file of ["level.json", "scenario.json"]) {
    const result = filterlab(`run ${file} nile.csv --y volume`);
    assert.deepEqual([result.status, result.stderr], [0, ""]);
    assert.match(result.stdout, /^x1,variance1,innovation1,innovationVariance1\n/);
    assertFilteredNile(column(result, "x1").map(Number));
  }
});

test("run reads either file from standard input", () => {
  const expected = filterlab("run level.json nile.csv --y volume").stdout;
  const input = readFileSync(NILE_CSV);
  assert.equal(filterlab("run level.json - --y VOLUME", { input }).stdout, expected);
  assert.equal(filterlab("run level.json --y=2", { input }).stdout, expected);
  const model = Buffer.from(`\ufeff${JSON.stringify(NILE_MODEL)}`, "utf16le");
  assert.equal(filterlab("run - nile.csv --y volume", { input: model }).stdout, expected);
});

test("run takes input and time columns, and prints every digit", () => {
  const input = "Date;push;y\n31.01.2024;0,1;5\n01.02.2024;0,2;5\n";
  const result = filterlab("run summing.json - --y y --input push --time date", { input });
  assert.deepEqual(column(result, "Date"), ["2024-01-31", "2024-02-01"]);
  assert.deepEqual(column(result, "x1").map(Number), [0.1, 0.1 + 0.2]);
  assert.match(filterlab("run summing.json - --y y", { input }).stderr, /1 column\(s\) of inputs.*--input/);
});

test("run takes the columns of a scenario that was made from a file", () => {
  const source = { kind: "file", name: "old.csv", columns: { y: ["volume"], time: "year" } };
  project.write({ "saved.json": JSON.stringify({ ...NILE_SCENARIO, source }) });
  const result = filterlab("run saved.json nile.csv");
  assert.equal(column(result, "year")[0], "1871");
  assertFilteredNile(column(result, "x1").map(Number));
});

test("--lag -1 predicts", () => {
  const result = filterlab("run exact.json - --y y --lag -1", { input: "y\n4\n8\n2\n" });
  assert.deepEqual(
    column(result, "x1").map((x) => Math.round(Number(x))),
    [0, 4, 8],
  );
});

test("a warning goes to standard error with the flag that settles it", () => {
  const input = "t,y\n1,4\n2,8\n4,2\n";
  const warned = filterlab("run exact.json - --y y", { input });
  assert.equal(warned.status, 0);
  assert.match(warned.stderr, /^filterlab: warning: standard input: .*line 4.*--fill-gaps\.\n$/);
  const filled = filterlab("run exact.json - --y y --time t --fill-gaps", { input });
  assert.deepEqual(column(filled, "t"), ["1", "2", "3", "4"]);
  assert.equal(column(filled, "innovation1")[2], "");
});

test("an ambiguous number is refused until --decimal settles it", () => {
  const input = 'y\n"1,234"\n';
  assert.match(filterlab("run exact.json - --y y", { input }).stderr, /“1,234” is ambiguous.*--decimal/);
  const [x] = column(filterlab("run exact.json - --y y --decimal point", { input }), "x1");
  assert.ok(Math.abs(x - 1234) < 1e-9);
});

test("run reads each form of log", () => {
  for (const { file, flags, values, quiet } of LOGS) {
    const result = filterlab(["run", "exact.json", logPath(file), ...flags]);
    assert.equal(result.status, 0, result.stderr);
    const measured = column(result, "innovation1").map((innovation, row) =>
      innovation === "" ? null : Number(Number(column(result, "x1")[row]).toPrecision(9)),
    );
    assert.deepEqual(measured, values, file);
    if (quiet) assert.equal(result.stderr, "", file);
  }
});

test("--strict refuses a garbled line, and --sheet chooses a sheet", () => {
  const garbled = ["run", "exact.json", logPath("one-garbled-line.csv"), "--y", "alt"];
  assert.match(filterlab(garbled).stderr, /warning: .*line 4 .*--strict/);
  const refused = filterlab([...garbled, "--strict"]);
  assert.deepEqual([refused.status, refused.stdout], [1, ""]);
  assert.match(refused.stderr, /Line 4/);

  const input = logBytes("sheets.xlsx");
  assert.match(filterlab("run exact.json - --y flow", { input }).stderr, /“Run 1” was read.*--sheet/);
  const chosen = filterlab("run exact.json - --y level --sheet 4", { input });
  assert.deepEqual([Number(column(chosen, "x1")[1]).toFixed(6), chosen.stderr], ["8.250000", ""]);
});

test("--names names the result after the file's columns, and changes no number", () => {
  const moving = {
    ...NILE_MODEL,
    F: [
      [1, 0],
      [1, 1],
    ],
    H: [[0, 1]],
    Q: [
      [1, 0],
      [0, 1],
    ],
    x0: [0, 0],
    P0: [
      [9, 0],
      [0, 9],
    ],
  };
  project.write({ "moving.json": JSON.stringify(moving) });
  const input = "t,Lat (°)\n1,47.5\n2,47.6\n";
  const [plain, named] = ["", " --names"].map((flag) =>
    filterlab(`run moving.json - --y 2 --time t${flag}`, { input }).stdout.split("\n"),
  );
  assert.equal(plain[0], "t,x1,x2,variance1,variance2,innovation1,innovationVariance1");
  assert.equal(named[0], "t,x1,Lat_estimate,variance1,Lat_variance,Lat_innovation,Lat_innovation_variance");
  assert.deepEqual(named.slice(1), plain.slice(1));
});

test("a refusal is one line on standard error, with a status and no result", () => {
  project.write({
    "misspelt.json": JSON.stringify({ ...NILE_MODEL, lagg: 2 }),
    "broken.json": '{\n  "kind": "kalman",\n}',
    "newer.json": JSON.stringify({ ...NILE_SCENARIO, version: 99 }),
    "huge.csv": "",
  });
  truncateSync(join(project.folder, "huge.csv"), 600e6);
  for (const [line, status, message] of [
    ["run misspelt.json nile.csv --y volume", 1, /misspelt\.json: .*lagg.*lag\b/],
    ["run broken.json nile.csv --y volume", 1, /line 3, column 1.*comma/],
    ["run newer.json nile.csv --y volume", 1, /newer version.*99/],
    ["run level.json absent.csv --y volume", 1, /absent\.csv: There is no such file/],
    ["run level.json . --y volume", 1, /folder/],
    ["run level.json huge.csv --y volume", 1, /500 MB/],
    ["run level.json nile.csv --y flow", 1, /no column “flow”.*volume/],
    ["run level.json nile.csv --y year,volume", 2, /takes 1 column/],
    ["run level.json nile.csv --y", 2, /--y needs a value/],
    ["run level.json nile.csv --y volume --smooth", 2, /no option --smooth/],
    ["run level.json nile.csv --y volume --decimal maybe", 2, /point, comma/],
    ["serve --port 70000", 2, /65535/],
    ["walk", 2, /no command “walk”/],
  ]) {
    const result = filterlab(line);
    assert.deepEqual([result.status, result.stdout], [status, ""], line);
    assert.match(result.stderr, /^filterlab: .*\n$/);
    assert.match(result.stderr, message);
  }
});

test("text from a file can act neither on a terminal nor in a spreadsheet", () => {
  assert.ok(!filterlab("run exact.json - --y y", { input: "y\n1\n\x1b[2J\n3\n" }).stderr.includes("\x1b"));
  assert.match(filterlab("run exact.json - --y y --time 1", { input: "=A1,y\n1,2.5\n" }).stdout, /^'=A1,x1/);
});

test("messages follow --lang, or else the locale", () => {
  const env = { LANG: "zh_CN.UTF-8" };
  assert.match(filterlab("run level.json nile.csv --y flow --lang zh").stderr, /没有“flow”这一列/);
  assert.match(filterlab("--help", { env }).stdout, /用法/);
  assert.match(filterlab("--lang=en run --help", { env }).stdout, /Usage/);
});

test("--version prints the package's version", () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  assert.equal(filterlab("--version").stdout, `${version}\n`);
});

test("run ends quietly when its reader closes the pipe", async () => {
  const child = spawn(process.execPath, [CLI, "run", "level.json", "long.csv", "--y", "y"], settings);
  child.stdout.once("data", () => child.stdout.destroy());
  const [errors, [status]] = await Promise.all([child.stderr.toArray(), once(child, "close")]);
  assert.deepEqual([status, errors], [0, []]);
});

test("run shows progress for long work, on a terminal only", () => {
  // The preloaded module makes all work look long, and standard error a terminal if asked.
  const preload = join(project.folder, "slow.cjs");
  writeFileSync(
    preload,
    "let now = 0; performance.now = () => (now += 1000); process.stderr.isTTY = !!process.env.TTY;",
  );
  const stderr = (TTY) =>
    filterlab("run level.json long.csv --y y", {
      env: { LANG: "C", TTY, NODE_OPTIONS: `--require "${preload}"` },
      maxBuffer: 1e8,
    }).stderr;
  assert.match(stderr("yes"), /Reading \d+%.*Writing \d+%/s);
  assert.ok(stderr("yes").endsWith("\r\x1b[K"));
  assert.equal(stderr(""), "");
});

test("serve prints an address at which the lab is, and refuses a port in use", async (t) => {
  const child = spawn(process.execPath, [CLI, "serve", "--port", "0"], settings);
  t.after(() => child.kill());
  const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(String(await once(child.stdout, "data")));
  assert.match(await (await fetch(url)).text(), /<title>filterlab/);
  assert.equal((await fetch(`${url}package.json`)).status, 404);
  assert.match(filterlab(`serve --port ${port}`).stderr, /is taken/);
});
