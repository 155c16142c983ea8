// Checks the claims of a lecturer's own lesson: node --import tsx tests/unit/lessons/check-file.ts FILE
import { readFileSync } from "node:fs";
import { decodeJson } from "../../../web/src/data/decode.ts";
import { checkLesson } from "../../../web/src/lessons/check.ts";
import { assertClaimsHold } from "./measure.ts";

try {
  if (!process.argv[2]) throw new Error("Name the lesson file to check.");
  await assertClaimsHold(await checkLesson(decodeJson(readFileSync(process.argv[2]))));
  console.log("The lesson is valid, and its claims hold.");
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
