import * as v from "valibot";
import { FilterlabError, type Model, validate } from "../api/index.ts";
import { loadFor } from "../api/modules.ts";
import { checkFileSize, decodeJson } from "../data/decode.ts";
import type { Recording } from "../data/recording.ts";
import { scenarioFileWords as words } from "../locales/scenario-file.ts";
import { fill } from "../locales/words.ts";
import { explainIssues } from "./file-issues.ts";
import { savedRecording } from "./run.ts";
import { FORMAT_VERSION, type Scenario, scenarioSchema } from "./schema.ts";

/** All that a lab needs to draw the same numbers again. */
export interface Work {
  scenario: Scenario;
  recording?: Recording;
}

export const DEEPEST_NESTING = 24;

/** A scenario file's text. The user's data is in it only if the recording is passed. */
export function scenarioFileText(work: Work): string {
  return readableJson(embedRecording(work));
}

export function readableJson(value: object): string {
  // A row of numbers stays on one line. No string can match, since JSON escapes its line breaks.
  const spread = JSON.stringify(value, null, 2);
  return `${spread.replace(/\[\n[-+\d.enul,\s]*\]/g, (row) => row.replace(/\s/g, "").replaceAll(",", ", "))}\n`;
}

/** The scenario with the values of its file inside it. Gaps become `null`. */
export function embedRecording({ scenario, recording }: Work): Scenario {
  if (scenario.source.kind !== "file") return scenario;
  const { values: _, ...source } = scenario.source;
  if (!recording) return { ...scenario, source };
  const plain = (channel: ArrayLike<number | null>): (number | null)[] =>
    Array.from(channel, (value) => (Number.isNaN(value) ? null : value));
  const { y, input, sd, time } = recording;
  const values = {
    y: y.map(plain),
    ...(input && { input: input.map(plain) }),
    ...(sd && { sd: sd.map(plain) }),
    ...(time && { time: { ...time, values: Array.from(time.values) } }),
  };
  return { ...scenario, source: { ...source, values } };
}

/** Takes the values out of the scenario again, so that no later link holds them unasked. */
function extractRecording(scenario: Scenario): Work {
  const recording = savedRecording(scenario);
  return recording ? { scenario: embedRecording({ scenario }), recording } : { scenario };
}

/** The JSON of a file, in any encoding that people save it in. */
export async function readJson(file: Blob): Promise<unknown> {
  checkFileSize(file.size);
  return decodeJson(new Uint8Array(await file.arrayBuffer()));
}

/** Opens JSON from outside: a link, a file or a host page. It may be a scenario or a lesson. */
export async function openJson(json: unknown, lessonStep = 0): Promise<Work> {
  checkNesting(json);
  const isLesson = isObject(json) && json.format === "filterlab-lesson";
  const scenario = isLesson
    ? await (await import("../lessons/catalog.ts")).lessonScenario(json, lessonStep)
    : checkScenario(json);
  await checkModel("model", scenario.model);
  if (scenario.source.kind === "simulation" && scenario.source.world) {
    await checkModel("source.world", scenario.source.world);
  }
  for (const [index, { model }] of (scenario.compare ?? []).entries()) {
    await checkModel(`compare.${index}.model`, model);
  }
  return extractRecording(scenario);
}

/** Checks the version and the outline of a scenario, but not its models. */
export function checkScenario(json: unknown): Scenario {
  if (!isObject(json) || typeof json.version !== "number") {
    throw new FilterlabError("version", "missing", words.notScenario);
  }
  if (json.version > FORMAT_VERSION) {
    const versions = { found: json.version, known: FORMAT_VERSION };
    throw new FilterlabError("version", "version", fill(words.newer, versions));
  }
  // An editor finds the JSON Schema through this field.
  const { $schema: _, ...fields } = json;
  const outcome = v.safeParse(scenarioSchema, fields, { abortPipeEarly: true });
  if (!outcome.success) throw explainIssues(outcome.issues);
  return outcome.output;
}

async function checkModel(path: string, model: Model): Promise<void> {
  await loadFor([model]);
  try {
    validate(model);
  } catch (error) {
    if (!(error instanceof FilterlabError)) throw error;
    const text = fill(words.refusedModel, { path, reason: error.text });
    throw new FilterlabError(`${path}.${error.path}`, error.code, text);
  }
}

function checkNesting(value: unknown, depth = 1): void {
  if (!isObject(value)) return;
  if (depth > DEEPEST_NESTING) {
    throw new FilterlabError("scenario", "limit", fill(words.tooDeep, { limit: DEEPEST_NESTING }));
  }
  for (const part of Object.values(value)) checkNesting(part, depth + 1);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
