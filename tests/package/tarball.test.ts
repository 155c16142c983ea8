import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { build, createServer } from "vite";
import { newPage, serveForTests } from "../support/browser.ts";
import { assertFilteredNile, NILE_CSV, NILE_MODEL } from "../support/nile.ts";
import { nileProgram, Project } from "../support/project.ts";
import { ROOT } from "../support/server.ts";
import { logPath } from "../support/tables.ts";

const project = await new Project().install();
const SHOW = 'document.querySelector("output").textContent = level;';
const pageWith = (script) => `<!doctype html><link rel="icon" href="data:,"><output></output>${script}`;

async function levelShownAt(t, url) {
  const page = await newPage(t);
  await page.goto(url);
  return JSON.parse(await page.locator("output:not(:empty)").textContent());
}

test("the package installs with no dependencies and no install scripts", () => {
  const lock = JSON.parse(readFileSync(join(project.folder, "package-lock.json"), "utf8"));
  assert.deepEqual(Object.keys(lock.packages), ["", "node_modules/filterlab"]);
  assert.equal(lock.packages["node_modules/filterlab"].hasInstallScript, undefined);
});

test("every product carries the licences of the npm packages and of the Rust crates", () => {
  for (const name of [
    "package/third-party-licenses.md",
    "site/third-party-licenses.md",
    "filterlab-offline.html",
  ]) {
    const text = readFileSync(join(ROOT, "dist", name), "utf8");
    for (const part of [/^## valibot /m, /^## nalgebra .*Apache-2.0/m, /Copyright .* Alex Crichton/])
      assert.ok(part.test(text), `${name} lacks ${part}`);
  }
});

test("Node filters the Nile", async () => {
  project.write({ "node.js": `${nileProgram()}console.log(level);` });
  assertFilteredNile(JSON.parse(await project.run("node", "node.js")));
});

test("dist/package works where it lies", async () => {
  const entry = new URL("../../dist/package/index.js", import.meta.url).href;
  project.write({ "in-place.js": `${nileProgram(entry)}console.log(level);` });
  assertFilteredNile(JSON.parse(await project.run("node", "in-place.js")));
});

test("the installed command filters the Nile", async () => {
  project.write({ "model.json": JSON.stringify(NILE_MODEL) });
  const csv = await project.run(
    "node_modules/.bin/filterlab",
    "run",
    "model.json",
    NILE_CSV,
    "--y",
    "volume",
  );
  const [header, ...rows] = csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  assertFilteredNile(rows.map((row) => Number(row[header.indexOf("x1")])));
});

test("the installed command reads a workbook and a track", async () => {
  project.write({ "model.json": JSON.stringify(NILE_MODEL) });
  for (const [file, y, rows] of [
    ["workbook.xlsx", "level", 4],
    ["track.gpx", "ele", 3],
  ]) {
    const csv = await project.run(
      "node_modules/.bin/filterlab",
      "run",
      "model.json",
      logPath(file),
      "--y",
      y,
    );
    assert.equal(csv.trim().split("\n").length, 1 + rows);
  }
});

for (const [module, resolution] of [
  ["nodenext", "nodenext"],
  ["esnext", "bundler"],
]) {
  test(`the types accept a right call and refuse wrong ones, with ${resolution} resolution`, async () => {
    const compilerOptions = {
      module,
      moduleResolution: resolution,
      target: "es2022",
      strict: true,
      types: [],
    };
    project.write({
      "tsconfig.json": JSON.stringify({ compilerOptions, files: ["typed.ts"] }),
      "typed.ts": `${nileProgram()}
        const first: Float64Array = x[0];
        // @ts-expect-error
        const wrong: string = x[0];
        // @ts-expect-error
        estimate({ kind: "kalman", F: [[1]] }, { y: [[1]] });`,
    });
    assert.equal(await project.run(join(ROOT, "node_modules/.bin/tsc"), "--noEmit"), "");
  });
}

test("the types need neither the DOM's nor Node's", async () => {
  const compilerOptions = { module: "nodenext", lib: ["es2022"], strict: true, types: [] };
  project.write({
    "tsconfig.json": JSON.stringify({ compilerOptions, files: ["bare.ts"] }),
    "bare.ts": `${nileProgram()}
      import { readTable } from "filterlab/table";
      await init(new Uint8Array(8));
      await readTable(new Uint8Array(8));`,
  });
  assert.equal(await project.run(join(ROOT, "node_modules/.bin/tsc"), "--noEmit"), "");
});

test("a bare module script filters the Nile, and downloads none of the interface", async (t) => {
  const program = nileProgram("./node_modules/filterlab/index.js");
  const files = { "bare.html": pageWith(`<script type="module">${program}${SHOW}</script>`) };
  const server = await serveForTests({ folder: project.folder, files });
  assertFilteredNile(await levelShownAt(t, `${server.url}bare.html`));

  const downloads = server.requests.filter((name) => name !== "bare.html");
  assert.deepEqual(downloads, [
    "node_modules/filterlab/index.js",
    "node_modules/filterlab/filterlab_bg.wasm",
  ]);
  assert.doesNotMatch(
    readFileSync(join(project.folder, downloads[0]), "utf8"),
    /preact|uplot|customElements/i,
  );
});

test("a module worker filters the Nile", async (t) => {
  const start = `new Worker("worker.js", { type: "module" }).onmessage = ({ data: level }) => { ${SHOW} };`;
  const files = {
    "index.html": pageWith(`<script>${start}</script>`),
    "worker.js": `${nileProgram("./node_modules/filterlab/index.js")}postMessage(level);`,
  };
  const server = await serveForTests({ folder: project.folder, files });
  assertFilteredNile(await levelShownAt(t, server.url));
});

const vite = { root: project.folder, configFile: false, logLevel: "error", base: "./" } as const;
project.write({
  "index.html": pageWith('<script type="module" src="./main.js"></script>'),
  "main.js": nileProgram() + SHOW,
});

test("a Vite build filters the Nile", async (t) => {
  await build(vite);
  const server = await serveForTests({ folder: join(project.folder, "dist") });
  assertFilteredNile(await levelShownAt(t, server.url));
});

test("Vite's development server filters the Nile", async (t) => {
  const server = await createServer({ ...vite, server: { host: "127.0.0.1", hmr: false } });
  await server.listen();
  try {
    const page = await newPage(t);
    await page.goto(server.resolvedUrls.local[0]);
    assertFilteredNile(JSON.parse(await page.locator("output:not(:empty)").textContent()));
    await page.close();
  } finally {
    await server.close();
  }
});
