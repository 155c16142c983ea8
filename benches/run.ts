// Runs every benchmark, or those named, each in a process of its own.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";

const SUFFIX = ".bench.ts";
const all = readdirSync("benches").filter((file) => file.endsWith(SUFFIX));
const named = process.argv.slice(2).map((name) => name + SUFFIX);

console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`);
for (const file of named.length > 0 ? named : all) {
  console.log(`\n== ${file}`);
  const { status } = spawnSync(process.execPath, ["--import", "tsx", `benches/${file}`], {
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
