// The README's example, from the packed tarball, in each bundler with no configuration.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { newPage, serveForTests } from "../support/browser.ts";
import { Project } from "../support/project.ts";
import { samplesOf } from "../support/samples.ts";
import { ROOT } from "../support/server.ts";
import { projectBesideTools, startServer, TOOLS } from "./support/tools.ts";

const EXAMPLE = samplesOf("README.md", "js")[0].code;
/** For a bundler that cannot write an `await` outside a function. */
const WRAPPED = EXAMPLE.replace(/^await[\s\S]*/m, (rest) => `(async () => {\n${rest}})();`);
const pageWith = (script) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;

const bin = (name) => join(TOOLS, ".bin", name);
const VITES = {
  6: join(TOOLS, "vite6/bin/vite.js"),
  7: join(TOOLS, "vite7/bin/vite.js"),
  8: join(ROOT, "node_modules/vite/bin/vite.js"),
};

/** Checks the example's estimates against the scalar Kalman recursion, written out. */
function assertExampleResult(printed) {
  // The example gives no start, which is the limit of a very vague one.
  let [x, variance] = [0, 1e14];
  assert.equal(printed.length, 4);
  for (const [row, flow] of [1120, 1160, null, 1210].entries()) {
    variance += 1469;
    const gain = flow === null ? 0 : variance / (variance + 15099);
    x += gain * (flow - x);
    if (flow !== null) variance = gain * 15099;
    assert.ok(Math.abs(printed[row] - x) < 1e-3, `row ${row}: ${printed[row]} is not ${x}`);
  }
}

/** Opens the page, checks what it prints, and checks that the wasm came once, as the "file" or as its "copy". */
async function assertRuns(t, url, route) {
  const page = await newPage(t);
  const bodies = [];
  page.on("response", (response) => bodies.push(response.body().catch(() => "")));
  const printed = page.waitForEvent("console", (message) => message.text().startsWith("Float64Array"));
  const failed = page.waitForEvent("pageerror").then((error) => Promise.reject(error));
  await page.goto(url);
  const [x] = (await Promise.race([printed, failed])).args();
  assertExampleResult(await x.evaluate((values) => Array.from(values)));

  const routes = (await Promise.all(bodies)).map(String).flatMap((body) => {
    if (body.startsWith("\0asm")) return ["file"];
    return /H4sI[\w+/]{9999}/.test(body) ? ["copy"] : [];
  });
  assert.deepEqual(routes, [route]);
  await page.close();
}

async function assertBuildRuns(t, project, route) {
  const server = await serveForTests({ folder: join(project.folder, "dist") });
  await assertRuns(t, server.url, route);
}

async function assertServerRuns(t, project, [command, ...args], route) {
  const server = await startServer(command, args, { cwd: project.folder });
  try {
    await assertRuns(t, server.url, route);
  } finally {
    await server.stop();
  }
}

async function projectWith(files, project = new Project()) {
  await project.install();
  project.write(files);
  return project;
}

const withPage = (code) => projectWith({ "index.html": pageWith("./main.js"), "main.js": code });
const withScript = (code) => projectWith({ "dist/index.html": pageWith("./main.js"), "src/index.js": code });

for (const [version, vite] of Object.entries(VITES)) {
  test(`Vite ${version}, development server`, async (t) => {
    const command = ["node", vite, "--host", "127.0.0.1", "--port", "PORT"];
    await assertServerRuns(t, await withPage(EXAMPLE), command, version === "8" ? "file" : "copy");
  });

  test(`Vite ${version}, build`, async (t) => {
    const project = await withPage(version === "6" ? WRAPPED : EXAMPLE);
    await project.run("node", vite, "build", "--base", "./");
    await assertBuildRuns(t, project, "file");
  });
}

for (const [flags, code] of [
  ["--format=esm", EXAMPLE],
  ["--format=esm --splitting --minify", EXAMPLE],
  ["--format=iife", WRAPPED],
]) {
  test(`esbuild --bundle ${flags}`, async (t) => {
    const project = await withScript(code);
    await project.run(bin("esbuild"), "main=src/index.js", "--bundle", "--outdir=dist", ...flags.split(" "));
    await assertBuildRuns(t, project, "copy");
  });
}

test("esbuild for Node, away from node_modules", async () => {
  const project = await withScript(EXAMPLE);
  const elsewhere = new Project();
  const flags = ["--bundle", "--format=esm", "--platform=node"];
  elsewhere.write({ "main.mjs": await project.run(bin("esbuild"), "src/index.js", ...flags) });
  const [, printed] = /\[([^\]]*)\]/.exec(await elsewhere.run("node", "main.mjs"));
  assertExampleResult(printed.split(",").map(Number));
});

test("esbuild bundles filterlab/table for a browser", async (t) => {
  const project = await withScript(`import { readTable } from "filterlab/table";
    document.title = (await readTable(new Blob(["t;level\\n1;2,5\\n2;3,5\\n"]))).columns[1].values.join(" ");`);
  await project.run(bin("esbuild"), "main=src/index.js", "--bundle", "--outdir=dist", "--format=esm");
  const page = await newPage(t);
  await page.goto((await serveForTests({ folder: join(project.folder, "dist") })).url);
  assert.equal(await (await page.waitForFunction("document.title")).jsonValue(), "2.5 3.5");
});

test("webpack", async (t) => {
  const project = await withScript(EXAMPLE);
  const { default: webpack } = await import("webpack");
  const options = { context: project.folder, output: { path: join(project.folder, "dist") } };
  const stats = await new Promise((resolve, reject) =>
    webpack({ mode: "production", ...options }, (error, result) => (error ? reject(error) : resolve(result))),
  );
  const { errors, warnings } = stats.toJson();
  const complaints = [...errors, ...warnings].map(({ message }) => message);
  assert.deepEqual(
    complaints.filter((message) => !/size limit|performance/.test(message)),
    [],
  );
  await assertBuildRuns(t, project, "file");
});

test("Rollup, with the plugin that finds packages", async (t) => {
  const project = await withScript(EXAMPLE);
  const plugin = join(TOOLS, "@rollup/plugin-node-resolve/dist/es/index.js");
  await project.run(bin("rollup"), "main=src/index.js", "--dir", "dist", "--plugin", plugin);
  await assertBuildRuns(t, project, "copy");
});

test("Rsbuild", async (t) => {
  const project = await projectWith({ "src/index.js": EXAMPLE });
  await project.run(bin("rsbuild"), "build");
  await assertServerRuns(
    t,
    project,
    [bin("rsbuild"), "preview", "--host", "127.0.0.1", "--port", "PORT"],
    "file",
  );
});

test("Parcel", async (t) => {
  const files = { "index.html": pageWith("./main.js"), "main.js": WRAPPED };
  const project = await projectWith(files, projectBesideTools());
  await project.run(bin("parcel"), "build", "index.html", "--public-url", "./");
  await assertBuildRuns(t, project, "file");
});

for (const bundler of ["--turbopack", "--webpack"]) {
  test(`Next.js ${bundler}, on the server and in the browser`, async (t) => {
    const files = {
      "app/layout.js": `export default ({ children }) => (
        <html><head><link rel="icon" href="data:," /></head><body>{children}</body></html>);`,
      "app/page.js": `"use client";\n${EXAMPLE}export default function Page() { return null; }`,
      "app/server/page.js": `${EXAMPLE}export default function Page() { return <output>{x[0].join()}</output>; }`,
    };
    const project = await projectWith(files, projectBesideTools());
    await project.run(bin("next"), "build", bundler);
    const args = ["start", "--hostname", "127.0.0.1", "--port", "PORT"];
    const server = await startServer(bin("next"), args, { cwd: project.folder });
    try {
      const [, printed] = /<output>(.*?)</.exec(await (await fetch(`${server.url}server`)).text());
      assertExampleResult(printed.split(",").map(Number));
      await assertRuns(t, server.url, "file");
    } finally {
      await server.stop();
    }
  });
}

test("publint finds no fault in the tarball", async () => {
  const report = await new Project().run(bin("publint"), "run", "--strict", join(ROOT, "dist/filterlab.tgz"));
  assert.doesNotMatch(report, /Errors|Warnings/);
});

test("attw finds the types of every entry", async () => {
  // The two entries that are left out are files, not modules.
  const flags = [
    "--profile",
    "esm-only",
    "--exclude-entrypoints",
    "filterlab_bg.wasm",
    "scenario.schema.json",
  ];
  const report = await new Project().run(bin("attw"), join(ROOT, "dist/filterlab.tgz"), ...flags);
  assert.match(report, /filterlab\/table/);
});
