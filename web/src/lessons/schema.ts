import * as v from "valibot";
import { PANELS, PLOTS } from "../lab/parts.ts";
import { labelSchema, scenarioSchema } from "../scenario/schema.ts";

export const LESSON_FORMAT = "filterlab-lesson";
export const LESSON_VERSION = 1;
export const MOST_STEPS = 40;

const index = v.pipe(v.number(), v.integer(), v.minValue(0));
const name = v.pipe(v.string(), v.regex(/^[A-Za-z][\w-]{0,63}$/));
const path = v.pipe(v.string(), v.maxLength(200));

/** The id of a built-in scenario, or a scenario as it is saved in a file. */
const scenario = v.lazy((input) => (typeof input === "string" ? name : scenarioSchema));

/** New values for places in the scenario, such as `{ "model.R.0.0": 4 }`, applied in order. */
const changes = v.pipe(v.record(path, v.unknown()), v.maxEntries(100));

/** A number in the text, and how to measure it. */
const claim = v.strictObject({
  /** As it is shown. It must hold to the last digit given. */
  value: v.pipe(v.string(), v.regex(/^-?\d+(\.\d+)?%?$/)),
  /** How far off a rounded value may be, in place of half its last digit. */
  within: v.optional(v.pipe(v.number(), v.minValue(0))),
  measure: v.picklist([
    "result",
    "design",
    "fit",
    "deviation",
    "forecast-deviation",
    "error",
    "error-variance",
    "sensor-error",
    "coverage",
    "correlation",
    "movement",
    "total",
    "quoted",
  ]),
  path: v.optional(path),
  channel: v.optional(index),
  /** The first row measured, and the row after the last. */
  rows: v.optional(v.strictTuple([index, index])),
  /** Measures this entry of the scenario's `compare`. */
  compare: v.optional(index),
  /** Measures after the changes of the step's `try`. */
  tried: v.optional(v.boolean()),
  set: v.optional(changes),
});

const choice = v.strictObject({ text: labelSchema, correct: v.optional(v.boolean()), feedback: labelSchema });

const question = v.strictObject({
  text: labelSchema,
  /** It asks what the step's `try` will do, and so stands before it. */
  predicts: v.optional(v.boolean()),
  choices: v.pipe(v.array(choice), v.minLength(2), v.maxLength(6)),
});

/** Plots and panels, the playback bar, the true line, and the controls for the lag, the forecast and the method. */
const hide = v.pipe(
  v.array(
    v.picklist([
      ...PLOTS,
      ...PANELS.filter((panel) => panel !== "lessons"),
      "playback",
      "truth",
      "lag",
      "forecast",
      "method",
    ]),
  ),
  v.maxLength(32),
);

const share = v.pipe(v.number(), v.minValue(0), v.maxValue(1));

/** The student sets the sliders, and the lab scores them against a truth that it does not show. */
const challenge = v.strictObject({
  /** The changes to the step's model that give the estimator to match. */
  best: changes,
  /** How much larger than that estimator's the error may be: 0.1 is 10%. */
  within: v.pipe(v.number(), v.minValue(0), v.maxValue(10)),
  /** The least and the most of the truth that the 95% band may hold. */
  coverage: v.optional(v.strictTuple([share, share])),
  /** The state that is scored. */
  channel: v.optional(index),
  hint: v.optional(labelSchema),
});

const step = v.strictObject({
  title: labelSchema,
  scenario: v.optional(scenario),
  set: v.optional(changes),
  /** In place of the lesson's own `hide`. */
  hide: v.optional(hide),
  text: labelSchema,
  /** Rows of cells. The first row and the first column are headings. */
  table: v.optional(v.pipe(v.array(v.pipe(v.array(labelSchema), v.maxLength(6))), v.maxLength(20))),
  try: v.optional(v.strictObject({ text: labelSchema, set: v.optional(changes) })),
  question: v.optional(question),
  challenge: v.optional(challenge),
  claims: v.optional(v.record(v.pipe(v.string(), v.regex(/^[A-Za-z]\w{0,63}$/)), claim)),
});

export const lessonSchema = v.strictObject({
  $schema: v.optional(v.string()),
  format: v.literal(LESSON_FORMAT),
  version: v.literal(LESSON_VERSION),
  id: name,
  title: labelSchema,
  summary: v.optional(labelSchema),
  /** The paper or book that the lesson follows. */
  source: v.optional(labelSchema),
  /** The ids of the built-in lessons that this one builds on. */
  buildsOn: v.optional(v.pipe(v.array(name), v.maxLength(8))),
  scenario,
  /** Changes that hold in every step without a scenario of its own. */
  set: v.optional(changes),
  /** The parts of the lab that the steps keep out of sight. */
  hide: v.optional(hide),
  steps: v.pipe(v.array(step), v.minLength(1), v.maxLength(MOST_STEPS)),
});

export type Lesson = v.InferOutput<typeof lessonSchema>;
export type Step = v.InferOutput<typeof step>;
export type Question = v.InferOutput<typeof question>;
export type Challenge = v.InferOutput<typeof challenge>;
export type Claim = v.InferOutput<typeof claim>;
export type Changes = v.InferOutput<typeof changes>;
