// The hand-written TypeScript types against the names that the crate accepts and returns.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { estimate, init, simulate, validate } from "../../web/src/api/index.ts";

await init();

const source = [
  "types",
  "polynomial-types",
  "learning-types",
  "structural-types",
  "nonlinear-types",
  "kind-types",
]
  .map((name) => readFileSync(new URL(`../../web/src/api/${name}.ts`, import.meta.url), "utf8"))
  .join("\n");

function fieldsOf(name) {
  const [, parents, body] = source.match(
    new RegExp(`interface ${name}(?: extends ([\\w, ]+))? \\{\\n(.*?)\\n\\}`, "s"),
  );
  const own = [...body.matchAll(/^ {2}(\w+)\??:/gm)].map((match) => match[1]);
  return [...new Set([...own, ...(parents?.split(", ").flatMap(fieldsOf) ?? [])])].sort();
}

/** A refusal of an unknown name lists the known ones. */
function namesOffered(call) {
  try {
    call();
  } catch ({ message }) {
    return message
      .match(/choices are: (.*)\.$/)[1]
      .split(", ")
      .sort();
  }
}

const one = [[1]];
const level = { F: one, H: one, Q: one, R: one };
const channel = { P: [one], B: [[[0]], one], R: [one] };
const MODELS = {
  KalmanModel: { kind: "kalman", ...level, x0: [0], P0: one },
  ConditionalModel: { kind: "conditional", ...level, x0: [0], P0: one, B: one, M: one, Ru: one, lag: 1 },
  ContinuousModel: { kind: "continuous", A: one, H: one, Q: one, R: one, gate: 4 },
  WienerModel: { kind: "wiener", ...level },
  DeconvolutionModel: {
    kind: "deconvolution",
    signal: { A: [one, [[-0.5]]], C: [[[0]], one], Q: one },
    channel: { ...channel, Q: one },
  },
  SelfTuningModel: { kind: "self-tuning", signal: { order: 1 }, channel },
  NonlinearModel: {
    kind: "nonlinear",
    states: ["x"],
    next: ["x"],
    measure: ["x"],
    Q: one,
    R: one,
    x0: [0],
    P0: one,
    method: "particle",
  },
  SwitchingModel: {
    kind: "switching",
    models: [{ kind: "kalman", ...level }],
    transition: one,
    probabilities: [1],
  },
  AdaptiveModel: { kind: "adaptive", order: 1 },
};

test("each model and set of options declares just the fields that the crate reads", () => {
  for (const [name, model] of Object.entries(MODELS)) {
    assert.deepEqual(
      namesOffered(() => validate({ ...model, misspelt: 1 })),
      fieldsOf(name),
    );
  }
  const model = MODELS.KalmanModel;
  assert.deepEqual(
    namesOffered(() => estimate(model, { y: one }, { misspelt: 1 })),
    fieldsOf("EstimateOptions"),
  );
  assert.deepEqual(
    namesOffered(() => simulate(model, { misspelt: 1 })),
    fieldsOf("SimulationOptions"),
  );
  assert.deepEqual(
    namesOffered(() => simulate(model, { steps: 1, faults: { misspelt: 1 } })),
    fieldsOf("Faults"),
  );
});

test("results have just the fields that their types declare", () => {
  const published = [MODELS.AdaptiveModel, MODELS.SelfTuningModel].map((model) => ({
    ...model,
    method: "published",
  }));
  const track = { kind: "structural", track: { origin: [47, 14] }, velocity: { sd: 1 }, noise: { sd: 1 } };
  const found = [...Object.values(MODELS), ...published, track].flatMap((model) => {
    const run = simulate(model, { steps: 30, seed: 1 });
    assert.deepEqual(Object.keys(run).sort(), fieldsOf("Simulation"));
    const all = { covariance: true, gain: true, prediction: true, signal: true, forecast: 2 };
    return Object.keys(estimate(model, run.data, all));
  });
  assert.deepEqual([...new Set(found)].sort(), fieldsOf("EstimateFields"));
});
