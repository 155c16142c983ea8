import { appendFileSync, readFileSync } from "node:fs";
import { inProject } from "./paths.ts";

/** Vite lists the npm packages' licences in `file`. This adds those of the Rust crates. */
export function addCrateLicenses(file: string): void {
  appendFileSync(file, readFileSync(inProject("web/wasm/licenses.md")));
}
