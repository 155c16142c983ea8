import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { Project } from "./project.ts";
import { ROOT } from "./server.ts";

const project = new Project();

/** Runs the built command on a model and a table. `column` gives the result's numbers to ten digits. */
export function runModel(model, input, flags) {
  project.write({ "model.json": JSON.stringify(model) });
  const args = [join(ROOT, "dist/package/cli.js"), "run", "model.json", ...flags.split(" ")];
  const result = spawnSync(process.execPath, args, {
    cwd: project.folder,
    env: { LANG: "C" },
    encoding: "utf8",
    input,
  });
  const [header, ...rows] = result.stdout
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  const tidy = (cell) =>
    cell === "" || Number.isNaN(Number(cell)) ? cell : Number(Number(cell).toPrecision(10));
  return { ...result, header, column: (name) => rows.map((row) => tidy(row[header.indexOf(name)])) };
}
