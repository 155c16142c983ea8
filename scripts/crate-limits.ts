// Writes the crate's limits as limits.js and limits.d.ts, beside the complete wasm module that it asks for them.
//   node --import tsx scripts/crate-limits.ts FOLDER

import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const inFolder = (name: string): string => resolve(process.argv[2] ?? "web/wasm", name);

const bindings = await import(pathToFileURL(inFolder("filterlab.js")).href);
bindings.initSync({ module: readFileSync(inFolder("filterlab_bg.wasm")) });
const limits: Record<string, number> = bindings.limits();

const names = Object.keys(limits).map((name) => JSON.stringify(name));
writeFileSync(inFolder("limits.js"), `export const CRATE_LIMITS = ${JSON.stringify(limits)};\n`);
writeFileSync(
  inFolder("limits.d.ts"),
  `export declare const CRATE_LIMITS: Readonly<Record<${names.join(" | ")}, number>>;\n`,
);
