import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { CONTROLS, PANELS, PLOTS } from "../../web/src/lab/parts.ts";
import { LESSONS } from "../../web/src/lessons/catalog.ts";
import { PRESETS } from "../../web/src/presets/index.ts";
import { Project } from "../support/project.ts";
import { samplesOf } from "../support/samples.ts";
import { ROOT } from "../support/server.ts";

const pages = [
  ...readdirSync(ROOT).filter((name) => /^README.*\.md$/.test(name)),
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? [`docs/${name}`] : [])),
];
const project = await new Project().install();

test("the README has a sample to run", () => {
  assert.notEqual(samplesOf("README.md", "js").length, 0);
});

for (const page of pages) {
  for (const { code, line } of samplesOf(page, "js")) {
    test(`the sample at ${page}:${line} runs against the installed package`, async () => {
      project.write({ "sample.js": code });
      assert.doesNotMatch(await project.run("node", "sample.js"), /\bundefined\b/);
    });
  }

  test(`the links of ${page} lead to files that exist`, () => {
    const prose = readFileSync(join(ROOT, page), "utf8").replace(/```[\s\S]*?```|`[^`\n]*`/g, "");
    const targets = [...prose.matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g)].map(([, target]) => target);
    const broken = targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)));
    assert.deepEqual(broken, []);
  });
}

test("the embedding page lists every name that the attributes take", () => {
  const page = readFileSync(join(ROOT, "docs/embedding.md"), "utf8");
  const ids = (items) => items.map(({ id }) => id);
  const rows = {
    scenarios: ids(PRESETS),
    lessons: ids(LESSONS),
    panels: PANELS,
    plots: PLOTS,
    controls: CONTROLS,
  };
  for (const [row, names] of Object.entries(rows)) {
    assert.ok(page.includes(`| ${row} | \`${names.join("` `")}\` |`), `${row}: ${names}`);
  }
});
