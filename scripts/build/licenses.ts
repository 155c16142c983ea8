import { appendFileSync, readFileSync } from "node:fs";
import { inProject } from "./paths.ts";

/** Vite lists the npm packages' licences in `file`. This adds those of the Rust crates. */
export function addCrateLicenses(file: string): void {
  appendFileSync(file, readFileSync(inProject("web/wasm/licenses.md")));
}

/** Vite leaves out the packages that only a worker uses. This adds them to `file`. */
export function addWorkerLicenses(file: string): void {
  const listed = readFileSync(file, "utf8");
  for (const name of ["fflate", "numfmt", "papaparse", "saxen"]) {
    const read = (path: string): string => readFileSync(inProject("node_modules", name, path), "utf8");
    const { version, license } = JSON.parse(read("package.json"));
    if (!listed.includes(`## ${name} `))
      appendFileSync(file, `\n## ${name} - ${version} (${license})\n\n${read("LICENSE")}`);
  }
}
