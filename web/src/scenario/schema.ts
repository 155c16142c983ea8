import * as v from "valibot";
import type { Model } from "../api/index.ts";

export const FORMAT_VERSION = 1;
/** In steps. */
export const LONGEST_FORECAST = 100_000;
export const LONGEST_TEXT = 4000;
export const MOST_SLIDERS = 16;

const text = v.pipe(v.string(), v.maxLength(LONGEST_TEXT));
const finite = v.pipe(v.number(), v.finite());
const index = v.pipe(v.number(), v.integer(), v.minValue(0));
const names = v.pipe(v.array(text), v.maxLength(256));

export const labelSchema = v.union([text, v.strictObject({ en: text, zh: text })]);

/** The crate validates a model's fields; a scenario only carries them. */
const model = v.looseObject({ kind: v.string() }) as unknown as v.GenericSchema<Model>;

const quantity = v.strictObject({ name: labelSchema, unit: v.optional(labelSchema) });
const quantities = v.optional(v.pipe(v.array(quantity), v.maxLength(256)));

const simulation = v.strictObject({
  kind: v.literal("simulation"),
  steps: v.pipe(index, v.minValue(1)),
  seed: index,
  /** The model that makes the data. Left out, the world is what the filter believes. */
  world: v.optional(model),
  faults: v.optional(
    v.strictObject({
      from: v.optional(index),
      outlierRate: v.optional(finite),
      outlierSize: v.optional(finite),
      dropoutRate: v.optional(finite),
      bias: v.optional(finite),
      actuatorGain: v.optional(finite),
      actuatorOffset: v.optional(finite),
    }),
  ),
});

/** A record that ships with the lab. */
const dataset = v.strictObject({ kind: v.literal("dataset"), name: v.picklist(["nile", "ride"]) });

const channels = v.pipe(v.array(v.array(v.nullable(finite))), v.maxLength(256));

/** A user's file. Its values are in `Lab.recording`, and are saved here only on request. */
const file = v.strictObject({
  kind: v.literal("file"),
  name: text,
  columns: v.strictObject({
    y: names,
    input: v.optional(names),
    sd: v.optional(names),
    time: v.optional(text),
  }),
  /** How the file was read, where the user settled it. */
  reading: v.optional(
    v.strictObject({
      encoding: v.optional(text),
      delimiter: v.optional(text),
      decimal: v.optional(v.picklist(["point", "comma"])),
      dateOrder: v.optional(v.picklist(["dmy", "mdy", "ymd"])),
      headerLine: v.optional(index),
      missing: v.optional(names),
      blankRows: v.optional(v.picklist(["gap", "skip"])),
      strict: v.optional(v.boolean()),
      sheet: v.optional(text),
      sort: v.optional(v.boolean()),
      fillGaps: v.optional(v.boolean()),
    }),
  ),
  values: v.optional(
    v.strictObject({
      y: channels,
      input: v.optional(channels),
      sd: v.optional(channels),
      time: v.optional(
        v.strictObject({
          values: v.array(finite),
          dates: v.boolean(),
          secondsPerUnit: v.optional(v.pipe(finite, v.gtValue(0))),
        }),
      ),
    }),
  ),
});

const slider = v.strictObject({
  /** The numbers that it sets together, such as `["model.R.0.0", "model.R.1.1"]`. */
  paths: v.pipe(names, v.minLength(1)),
  label: labelSchema,
  min: finite,
  max: finite,
  scale: v.optional(v.picklist(["linear", "log", "integer"])),
});

const shifts = v.optional(v.pipe(v.array(finite), v.maxLength(256)));
const stretch = v.optional(v.pipe(finite, v.minValue(0.001), v.maxValue(1000)));

/** Where stepping stands. */
const step = v.strictObject({
  row: v.optional(index),
  phase: v.optional(v.picklist(["predict", "measure", "correct"])),
  /** What was dragged in the picture, for this row alone: shifts by state or channel, and factors on the widths. */
  whatIf: v.optional(
    v.strictObject({
      predictionShift: shifts,
      predictionWidth: stretch,
      measurementShift: shifts,
      measurementWidth: stretch,
    }),
  ),
});

/** Everything needed to draw the same numbers again. */
export const scenarioSchema = v.strictObject({
  version: v.literal(FORMAT_VERSION),
  /** The built-in scenario that this one began as. */
  preset: v.optional(text),
  title: v.optional(labelSchema),
  /** One question for the viewer, shown with the plot. */
  question: v.optional(labelSchema),
  credit: v.optional(labelSchema),
  /** What the filter believes. */
  model,
  source: v.variant("kind", [simulation, dataset, file]),
  /** Measurements that were dragged: `offset` is added to `y[channel][row]`. */
  edits: v.optional(
    v.pipe(v.array(v.strictObject({ channel: index, row: index, offset: finite })), v.maxLength(1000)),
  ),
  /** The number of steps by which the estimate is carried on past the last row. */
  forecast: v.optional(v.pipe(index, v.maxValue(LONGEST_FORECAST))),
  /** Other estimators on the same data. A pinned trace is one of these. */
  compare: v.optional(v.pipe(v.array(v.strictObject({ label: labelSchema, model })), v.maxLength(6))),
  labels: v.optional(
    v.strictObject({
      x: quantities,
      y: quantities,
      input: quantities,
      /** The models of a switching one. */
      models: quantities,
      time: v.optional(
        v.strictObject({ ...quantity.entries, start: v.optional(finite), step: v.optional(finite) }),
      ),
    }),
  ),
  sliders: v.optional(v.pipe(v.array(slider), v.maxLength(MOST_SLIDERS))),
  view: v.optional(
    v.strictObject({
      /** The channel of `x` in the main plot. */
      state: v.optional(index),
      /** The channel of `y` whose innovations are drawn. Left out, the one that measures `state`. */
      channel: v.optional(index),
      /** For a model from parts: its signal and its parts are drawn, in place of one state. */
      parts: v.optional(v.boolean()),
      /** Two states to draw against each other, with error ellipses. */
      plane: v.optional(v.strictTuple([index, index])),
      /** Steps through the record, beside a picture of one state as bell curves, or of two as an ellipse. */
      picture: v.optional(v.pipe(v.array(index), v.minLength(1), v.maxLength(2))),
      step: v.optional(step),
      /** The filter tracks the viewer's pointer, in place of the source's data. */
      pointer: v.optional(v.boolean()),
      /** The plots and panels that are open, by their names in `lab/parts.ts`. */
      open: v.optional(names),
    }),
  ),
  /** The lesson that is open. `file` carries one that is not built in, which the player validates. */
  lesson: v.optional(
    v.strictObject({
      id: text,
      step: index,
      /** The parts of the lab that this step keeps out of sight. */
      hide: v.optional(names),
      file: v.optional(v.unknown()),
    }),
  ),
});

export type Scenario = v.InferOutput<typeof scenarioSchema>;
