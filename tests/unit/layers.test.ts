import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { KIND_NAMES } from "../../web/src/kinds/index.ts";
import { ROOT } from "../support/server.ts";

const SOURCE = join(ROOT, "web/src");
const FILES = readdirSync(SOURCE, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
const read = (file) => readFileSync(join(SOURCE, file), "utf8");
const folderOf = (file) => file.split("/")[0];

/** Imports of every form: of values, of types, on demand, and for export. */
function importsOf(file) {
  const found = read(file).matchAll(/(?:from |import\(?\s*)"(\.[^"?]*)/g);
  return Array.from(found, ([, path]) => join(dirname(file), path));
}

function importsBetween(lower, upper) {
  return FILES.filter((file) => lower.includes(folderOf(file))).flatMap((file) =>
    importsOf(file)
      .filter((target) => upper.includes(folderOf(target)))
      .map((target) => `${file} imports ${target}`),
  );
}

test("the lower layers import nothing from the lab", () => {
  assert.notDeepEqual(importsBetween(["lab"], ["plots"]), []);
  const lower = ["api", "kinds", "scenario", "data", "plots", "controls"];
  assert.deepEqual(importsBetween(lower, ["lab", "panels", "share", "element", "site"]), []);
});

test("the package and the kinds import nothing that draws, and no scenario", () => {
  assert.deepEqual(
    importsBetween(["api", "kinds", "data"], ["scenario", "plots", "controls", "lessons"]),
    [],
  );
});

test("no code compares a kind's name", () => {
  const name = `["'](?:${KIND_NAMES.join("|")})["']`;
  const forms = [
    `[=!]==?\\s*${name}`,
    `${name}\\s*[=!]==?`,
    `case ${name}`,
    `${name}\\s*\\]\\)?\\s*\\.(?:includes|has)`,
  ];
  const comparison = new RegExp(forms.join("|"));
  for (const sample of ['kind !== "wiener"', 'case "kalman":', '["kalman", "adaptive"].includes(kind)']) {
    assert.match(sample, comparison);
  }
  assert.deepEqual(
    FILES.filter((file) => comparison.test(read(file))),
    [],
  );
});
