// node --import tsx tests/fuzz/run.ts [--runs N] [--seed N] [TARGET...]

import { parseArgs } from "node:util";
import { init } from "../../web/src/api/index.ts";
import { fuzz } from "./harness.ts";
import { MODEL_TARGETS } from "./models.ts";
import { PARSER_TARGETS } from "./parsers.ts";

const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "5000" }, seed: { type: "string", default: "1" } },
  allowPositionals: true,
});
const targets = { ...PARSER_TARGETS, ...MODEL_TARGETS };

await init();
for (const name of positionals.length > 0 ? positionals : Object.keys(targets)) {
  if (!targets[name]) throw new Error(`The targets are: ${Object.keys(targets).join(", ")}.`);
  const { accepted, faults } = fuzz(targets[name], Number(values.runs), Number(values.seed));
  console.log(`${name}: ${values.runs} cases, ${accepted} accepted, ${faults.length} different faults`);
  for (const fault of faults) console.log(`- ${fault}`);
  if (faults.length > 0) process.exitCode = 1;
}
