// Adds the toy kind of docs/architecture.md to a copy of the source, by the steps that the page gives.
import assert from "node:assert/strict";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Project } from "../support/project.ts";
import { ROOT } from "../support/server.ts";

const page = readFileSync(join(ROOT, "docs/architecture.md"), "utf8");
const recipe = page.split(/^#+ /m).find((section) => section.includes("web/src/kinds/blend.ts"));
const [types, declaration] = Array.from(recipe.matchAll(/```ts\n(.*?)```/gs), ([, code]) =>
  code.replace(/^ {3}/gm, ""),
);

const copy = new Project();
for (const name of ["web/src", "tsconfig.json", "package.json"]) {
  cpSync(join(ROOT, name), join(copy.folder, name), { recursive: true });
}
for (const name of ["node_modules", "web/wasm"]) symlinkSync(join(ROOT, name), join(copy.folder, name));

function insert(file, place, text) {
  const source = readFileSync(join(copy.folder, file), "utf8");
  assert.match(source, place);
  copy.write({ [file]: source.replace(place, (found) => found + text) });
}

const compilerErrors = () =>
  copy.run(join(ROOT, "node_modules/.bin/tsc"), "--noErrorTruncation").catch(String);
const load = (file) => import(join(copy.folder, "web/src", file));

test("after step 1, the compiler asks for the declaration and for nothing else", async () => {
  insert("web/src/api/kind-types.ts", /interface KindTypes \{\n/, types);
  const errors = await compilerErrors();
  assert.match(errors, /kinds\/index\.ts.*'blend' is missing/);
  assert.deepEqual([...new Set(errors.match(/^web\/\S+?(?=\()/gm))], ["web/src/kinds/index.ts"]);
});

test("after steps 2 and 3 all compiles, but no declaration with an entry left out or untrue does", async () => {
  copy.write({ "web/src/kinds/blend.ts": declaration });
  insert("web/src/kinds/index.ts", /^/, 'import { blend } from "./blend.ts";\n');
  insert("web/src/kinds/index.ts", /const KINDS.*\{\n/, "blend,\n");

  const entries = declaration.match(/^ {2}\w+: .*\n/gm);
  assert.ok(entries.length > 10);
  const faulty = [
    ...entries.map((entry) => declaration.replace(entry, "")),
    declaration.replace('{ sensorVariance: "exported" }', "{}"),
    declaration.replace("hasDesign: false", "hasDesign: true"),
  ];
  const files = faulty.map((_, index) => `web/src/kinds/faulty-${index}.ts`);
  copy.write(Object.fromEntries(files.map((file, index) => [file, faulty[index]])));
  const blamed = new Set((await compilerErrors()).match(/^web\/\S+?(?=\()/gm));
  assert.deepEqual([...blamed].sort(), files.sort());
});

test("the page edits, prices, plots and exports the new kind as it declares", async () => {
  const { withKind } = await load("scenario/reshape.ts");
  const { deriveSliders } = await load("scenario/sliders.ts");
  const { costOf, FRAME_COST } = await load("scenario/cost.ts");
  const { channelsReading } = await load("lab/stage/series.ts");
  const { estimateColumns } = await load("export/csv.ts");

  const model = withKind({ kind: "adaptive", order: 2 }, "blend");
  assert.deepEqual(model, { kind: "blend", share: 0.5 });
  assert.deepEqual(
    deriveSliders(model, "model").map(({ paths, min, max }) => [paths, min, max]),
    [[["model.share"], 0, 1]],
  );
  const isDear = (steps) => costOf({ model, source: { kind: "simulation", steps } }) > FRAME_COST;
  assert.deepEqual([isDear(100), isDear(1e6)], [false, true]);
  assert.deepEqual(channelsReading(model, 0, 2), [0]);
  assert.deepEqual(
    estimateColumns(model, { x: [[1]], variance: [[1]], sensorVariance: [[2]] }).map(({ name }) => name),
    ["x1", "variance1", "sensorVariance1"],
  );
});

test("a kind is handed a file's inputs only if it declares them, and its times so that it can warn", async () => {
  const { blend } = await load("kinds/blend.ts");
  const { planRun } = await load("scenario/run.ts");
  const [y, input, times] = [
    [1, 2],
    [3, 4],
    [0, 7],
  ].map((values) => Float64Array.from(values));
  const scenario = { model: { kind: "blend", share: 0.5 }, source: { kind: "file", name: "a.csv" } };
  const recording = { y: [y], input: [input], time: { values: times, dates: false } };
  const handed = () => planRun(scenario, recording).next().value.args[1];

  assert.deepEqual(handed(), { y: [y], time: times });
  Object.assign(blend, { inputSeries: () => "u", takesTime: () => true });
  assert.deepEqual(handed(), { y: [y], u: [input], time: times });
});
