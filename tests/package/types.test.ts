import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Project } from "../support/project.ts";
import { ROOT } from "../support/server.ts";

const project = await new Project().install();
cpSync(join(ROOT, "tests/fixtures/types"), project.folder, { recursive: true });

for (const [file, claim] of [
  ["released.ts", "a program written against the release still type-checks"],
  ["narrowed.ts", "results narrow by kind and options"],
  ["table.ts", "filterlab/table has its types"],
]) {
  test(claim, async () => {
    // With `declaration`, a user's library must be able to name every type that it infers from ours.
    const compilerOptions = {
      module: "nodenext",
      target: "es2022",
      strict: true,
      types: [],
      declaration: true,
      outDir: "out",
    };
    project.write({ "tsconfig.json": JSON.stringify({ compilerOptions, files: [file] }) });
    assert.equal(await project.run(join(ROOT, "node_modules/.bin/tsc")), "");
  });
}
