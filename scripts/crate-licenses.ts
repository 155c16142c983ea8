// Prints the licences of the crates that are linked into the wasm module. scripts/build-wasm.sh runs it.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

interface Crate {
  name: string;
  version: string;
  license: string | null;
  authors: string[];
  manifest_path: string;
  source: string | null;
}

const TARGET = "wasm32-unknown-unknown";

function cargo(command: string): string {
  const words = ["cargo", ...command.split(" "), "--locked", "--all-features"];
  return execFileSync("scripts/wasm-env.sh", words, { encoding: "utf8", maxBuffer: 1 << 26 });
}

/** The crate's licence files. Of a choice that offers MIT, that one is taken. */
function textOf({ manifest_path, license, authors }: Crate): string {
  const folder = dirname(manifest_path);
  const files = readdirSync(folder)
    .filter((name) => /^(licen[cs]e|copying)/i.test(name))
    .sort();
  const mit = files.filter((name) => /mit/i.test(name) && !license?.includes("AND"));
  const texts = (mit.length > 0 ? mit : files).map((name) => readFileSync(join(folder, name), "utf8").trim());
  return texts.join("\n\n") || `Published under ${license} by ${authors.join(", ")}, with no licence file.`;
}

const linked = cargo(
  `tree --package filterlab --target ${TARGET} --edges normal,no-proc-macro --prefix none`,
);
const crates: Crate[] = JSON.parse(cargo(`metadata --format-version 1 --filter-platform ${TARGET}`)).packages;
const namesByText = new Map<string, string[]>();
for (const crate of crates) {
  const { name, version, license, source } = crate;
  if (!source || !`\n${linked}`.includes(`\n${name} v${version}`)) continue;
  const text = textOf(crate);
  namesByText.set(text, [...(namesByText.get(text) ?? []), `${name} ${version} (${license})`]);
}

console.log("\n# Rust crates in the wasm module");
for (const [text, names] of namesByText) console.log(`\n## ${names.join(", ")}\n\n${text}`);
