// Each kind's declarations and types, against what the crate does with a model of that kind.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { design, estimate, init, simulate, validate } from "../../web/src/api/index.ts";
import { KIND_NAMES, kindOf } from "../../web/src/kinds/index.ts";
import { fieldsOfForm } from "../../web/src/scenario/fields.ts";
import { setAt } from "../../web/src/scenario/paths.ts";
import { resized, withKind } from "../../web/src/scenario/reshape.ts";
import { sizesOf } from "../../web/src/scenario/sizes.ts";

await init();

const LEVEL = { kind: "kalman", F: [[0.5]], H: [[1]], Q: [[1]], R: [[1]], x0: [0], P0: [[1]] };
const COMMON = ["x", "variance", "innovation", "innovationVariance", "warnings", "warningDetails"];
const TYPES = readFileSync(new URL("../../web/src/api/kind-types.ts", import.meta.url), "utf8");

/** The names that `KindTypes` gives under `entry` for one kind. */
function typedNames(name, entry) {
  const [, union] = TYPES.match(new RegExp(`\\n {2}"?${name}"?: \\{.*?${entry}:([^;]*);`, "s"));
  return Array.from(union.matchAll(/"(\w+)"/g), (match) => match[1]).sort();
}

/** The model with each of its methods, as a filter and as a smoother. */
function variantsOf(model) {
  const methods = fieldsOfForm(model, "method")[0]?.choices.map(({ value }) => value) ?? [undefined];
  const lags = fieldsOfForm(model, "lag").length > 0 ? [0, 1] : [undefined];
  // The published self-tuning method needs a channel that delays the signal.
  const delayed = model.channel ? setAt(model, "channel.B", [[[0]], [[1]]]) : model;
  return methods.flatMap((method) => lags.map((lag) => setAt(setAt(delayed, "method", method), "lag", lag)));
}

function succeeds(call) {
  try {
    call();
    return true;
  } catch (error) {
    if (error.name !== "FilterlabError") throw error;
    return false;
  }
}

test("the page knows just the kinds that the crate has", () => {
  assert.throws(
    () => validate({ kind: "?" }),
    ({ message }) =>
      String(
        message
          .match(/choices are: (.*)\.$/)[1]
          .split(", ")
          .sort(),
      ) === String(KIND_NAMES.toSorted()),
  );
});

for (const name of KIND_NAMES) {
  const model = withKind(LEVEL, name);
  const kind = kindOf(model);
  const { data } = simulate(model, { steps: 30, seed: 1 });
  const ownFields = (variant, options?) =>
    Object.keys(estimate(variant, data, options)).filter((field) => !COMMON.includes(field));

  test(`${name}: its results always and sometimes have the fields that its types say`, () => {
    const found = variantsOf(model).map((variant) => ownFields(variant));
    const all = [...new Set(found.flat())].sort();
    const always = all.filter((field) => found.every((fields) => fields.includes(field)));
    assert.deepEqual(typedNames(name, "always"), always);
    assert.deepEqual(
      typedNames(name, "sometimes"),
      all.filter((field) => !always.includes(field)),
    );
  });

  test(`${name}: it takes the inputs, and serves the options and functions, that it declares`, () => {
    const { u, v } = validate(model);
    assert.equal(kind.inputSeries(model), v > 0 ? "v" : u > 0 ? "u" : null);
    for (const option of ["covariance", "innovationCovariance", "gain", "prediction", "signal", "forecast"]) {
      const isServed =
        ownFields(model, { [option]: option === "forecast" ? 1 : true }).length > ownFields(model).length;
      assert.equal(option in kind.options, isServed, option);
    }
    assert.equal(
      kind.hasDesign,
      succeeds(() => design(model)),
    );
    assert.equal(
      fieldsOfForm(model, "lag").some(({ all }) => all),
      succeeds(() => estimate({ ...model, lag: "all" }, data)),
    );
  });
}

test("the editor's largest sizes are the crate's", () => {
  const [adaptive, selfTuning] = [withKind(LEVEL, "adaptive"), withKind(LEVEL, "self-tuning")];
  const order = sizesOf(resized(adaptive, { order: 1000 })).get("order");
  const signalOrder = fieldsOfForm(selfTuning, "number")[0].max;
  const accepts = (model, path, value) => succeeds(() => validate(setAt(model, path, value)));
  assert.deepEqual([accepts(adaptive, "order", order), accepts(adaptive, "order", order + 1)], [true, false]);
  assert.deepEqual(
    [accepts(selfTuning, "signal.order", signalOrder), accepts(selfTuning, "signal.order", signalOrder + 1)],
    [true, false],
  );
  assert.equal(validate(resized(LEVEL, { outputs: 1000 })).y, 128);
});

test("a kind that a link has made up can do nothing", () => {
  for (const kind of ["nonsense", "constructor", undefined]) {
    assert.deepEqual([kindOf({ kind }).fields, kindOf({ kind }).group], [[], "other"]);
  }
});
