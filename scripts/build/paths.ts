import { join } from "node:path";
import { fileURLToPath } from "node:url";

export function inProject(...parts: string[]): string {
  return join(fileURLToPath(new URL("../../", import.meta.url)), ...parts);
}
