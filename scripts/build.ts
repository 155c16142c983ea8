// Writes dist/ from web/, once scripts/build-wasm.sh has run.
//   node --import tsx scripts/build.ts [site] [package] [tarball] [offline]    (all four by default)

import { buildOffline } from "./build/offline.ts";
import { buildPackage, packTarball } from "./build/package.ts";
import { buildSite } from "./build/site.ts";

const STEPS: Record<string, () => Promise<void> | void> = {
  site: buildSite,
  package: buildPackage,
  tarball: packTarball,
  offline: buildOffline,
};

const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : Object.keys(STEPS)) {
  const step = STEPS[name];
  if (!step) throw new Error(`There is no step "${name}". Choose from: ${Object.keys(STEPS).join(", ")}.`);
  await step();
  console.error(`filterlab: built the ${name}`);
}
