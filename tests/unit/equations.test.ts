// What the package and the page's editor get from a model that is typed as formulas.
import assert from "node:assert/strict";
import { test } from "node:test";
import { readFormula, viewFilter, withDriftingParameter } from "../../web/src/api/equations.ts";
import { estimate, fit, init, simulate, validate } from "../../web/src/api/index.ts";

await init();

const WALK = {
  kind: "nonlinear",
  states: ["x"],
  next: ["x"],
  measure: ["x"],
  Q: [[1]],
  R: [[1]],
  x0: [0],
  P0: [[1]],
};

function assertNear(found, expected, tolerance = 1e-12) {
  const [ours, theirs] = [[found].flat(3), [expected].flat(3)];
  const isNear =
    ours.length === theirs.length && ours.every((it, i) => Math.abs(it - theirs[i]) <= tolerance);
  assert.ok(isNear, `${found} is not ${expected}`);
}

test("a formula is typeset with the brackets that it needs, and no others", () => {
  for (const [formula, tex] of [
    ["(a + b)/(2*c)", String.raw`\frac{a + b}{2\,c}`],
    ["a - (b - c) + (d*e)", String.raw`a - \left(b - c\right) + d\,e`],
    ["(-x)^2 - -x^2", String.raw`{\left(-x\right)}^{2} - \left(-{x}^{2}\right)`],
    ["2*3*sqrt(abs(x1))", String.raw`2\cdot 3\,\sqrt{\left|{x_{1}}\right|}`],
    ["sin(theta_dot)*摆长", String.raw`\operatorname{sin}\left(\dot{{\theta}}\right)\,\text{摆长}`],
    [
      "x >= 0 ? 1e-9 : rate",
      String.raw`\begin{cases} 1\times 10^{-9} & x \ge 0 \\ \mathit{rate} & \cdots \end{cases}`,
    ],
  ]) {
    assert.equal(readFormula(formula).tex, tex);
  }
});

test("a formula lists its names, and a mistake has its place", () => {
  assert.deepEqual(readFormula("ω*cos(pi)").names, [
    { name: "ω", start: 0, end: 1, isBuiltIn: false },
    { name: "pi", start: 6, end: 8, isBuiltIn: true },
  ]);
  const placeOf = (call) => {
    try {
      call();
    } catch ({ path, code, place }) {
      return JSON.parse(JSON.stringify({ path, code, ...place }));
    }
  };
  assert.deepEqual(
    placeOf(() => readFormula("1 + (x")),
    { path: "formula", code: "syntax", start: 4, end: 5 },
  );
  assert.deepEqual(
    placeOf(() => validate({ ...WALK, parameters: { decay: 1 }, next: ["x*decya"] })),
    { path: "next", code: "unknown", index: 0, start: 2, end: 7, name: "decya", nearest: "decay" },
  );
});

test("fit writes a named parameter into a copy of the model", () => {
  const model = { ...WALK, next: ["衰减*x"], parameters: { 衰减: 0.8 } };
  const { data } = simulate(model, { steps: 1000, seed: 1 });
  const start = { ...model, parameters: { 衰减: 0.1 } };
  const found = fit(start, data, { free: ["衰减"] });
  assertNear(found.model.parameters.衰减, 0.8, 3 * found.parameters[0].standardError);
  assertNear(estimate(found.model, data).logLikelihood, found.logLikelihood, 1e-9);
  assert.equal(start.parameters.衰减, 0.1);
});

test("a parameter that is turned into a state is followed as it drifts", () => {
  const model = { ...WALK, next: ["a*x"], parameters: { a: 0.5, b: 2 }, R: [[0.1]] };
  const drifting = withDriftingParameter(model, "a");
  assert.deepEqual(
    [drifting.states, drifting.next, drifting.parameters],
    [["x", "a"], ["a*x", "a"], { b: 2 }],
  );
  const { data } = simulate({ ...model, next: ["(0.9 - t/4000)*x"] }, { steps: 2000, seed: 1 });
  const { x, variance } = estimate({ ...drifting, lag: "all" }, data);
  for (const t of [300, 1000, 1700]) {
    assertNear(x[1][t], 0.9 - t / 4000, 3 * Math.sqrt(variance[1][t]));
    assert.ok(variance[1][t] < 0.06 ** 2);
  }
  const { next, ...rest } = model;
  assert.deepEqual(withDriftingParameter({ ...rest, rates: next }, "b").rates, ["a*x", "0"]);
  assert.throws(() => withDriftingParameter(model, "c"), { path: "parameters", code: "unknown" });
});

test("the view of a row has the tangent, or the sigma points, of that row's step", () => {
  const model = { ...WALK, next: ["x + 2"], measure: ["x^2"], P0: [[3]] };
  const data = { y: [[5, 17]] };
  const extended = viewFilter({ ...model, method: "ekf" }, data, 0);
  assertNear([extended.predicted.mean, extended.predicted.covariance], [2, 4]);
  assertNear([extended.sensor.line.value, extended.sensor.line.slope], [4, 4]);
  assertNear(extended.corrected.mean, 2 + 16 / 65);
  assertNear(
    extended.sensor.curve,
    extended.predicted.grid[0].map((x) => x * x),
  );

  const { sigmaPoints } = viewFilter({ ...model, kappa: 3 }, data, 0).sensor;
  assertNear([sigmaPoints.x, sigmaPoints.images], [2, 6, -2, 4, 36, 4]);
  assertNear(sigmaPoints.weights, [3 / 4, 1 / 8, 1 / 8]);
  assertNear(viewFilter({ ...model, lag: "all" }, data, 1).corrected.mean, estimate(model, data).x[0][1]);
  assert.throws(() => viewFilter(model, data, 2), { path: "row" });
});

test("the view of a cloud shows both roots of a square", () => {
  const model = { ...WALK, measure: ["x^2"], P0: [[8]], method: "particle", particles: 20_000 };
  const { grid, density, particles } = viewFilter(model, { y: [[9]] }, 0).corrected;
  const massNear = (centre) =>
    density[0].reduce((sum, height, k) => sum + (Math.abs(grid[0][k] - centre) < 1 ? height : 0), 0) *
    (grid[0][1] - grid[0][0]);
  assertNear([massNear(-3), massNear(0), massNear(3)], [0.5, 0, 0.5], 0.04);
  assert.deepEqual([particles.x[0].length, particles.weights.length], [2000, 2000]);
});

test("the view of a switching model has each model's belief, weighted by its probability", () => {
  const models = [WALK, { ...WALK, Q: [[25]] }];
  const stay = [
    [1, 0],
    [0, 1],
  ];
  const view = viewFilter(
    { kind: "switching", models, transition: stay, probabilities: [0.5, 0.5] },
    { y: [[3]] },
    0,
  );
  const [calm, wild] = [3, 27].map((variance) => Math.exp(-4.5 / variance) / Math.sqrt(variance));
  assertNear(
    view.corrected.parts.map(({ weight, mean }) => [weight, mean]),
    [calm / (calm + wild), 2, wild / (calm + wild), 26 / 9],
  );
});
