/** The model of another kind that says the same about a record, where there is one. */
import type { Matrix, Model, Polynomial } from "../api/index.ts";
import { hasFormulas, hasMembers, hasParts, isStateSpace, kindOf } from "../kinds/index.ts";
import { withFormulasOf } from "./as-formulas.ts";
import { fieldsOf, fieldsOfForm } from "./fields.ts";
import { identity, product, scaled, sum, transposed } from "./matrices.ts";
import { getAt, setAt } from "./paths.ts";
import { withKind } from "./reshape.ts";
import { isMatrix } from "./sizes.ts";

type Kind = Model["kind"];

/** x(t) = F x(t−1) + w and y = H x + v, from one row to the next. */
interface Steps {
  F: Matrix;
  H: Matrix;
  Q: Matrix;
  R: Matrix;
}

/** The coefficients of a polynomial of a higher degree no longer fix its roots. */
const HIGHEST_DEGREE = 16;
/** An interval is halved this often, so that a short series describes the motion over it. */
const HALVINGS = 20;
/** A designed filter needs every lasting mode to move. One that is fixed gets this share of R. */
const LEAST_MOTION = 1e-6;

/** Among switching models, the second has this many times the Q of the first. */
const RESTLESS = 100;

function hasField(kind: Kind, path: string): boolean {
  return kindOf({ kind }).fields.some((field) => field.path.replace(/^truth\./, "") === path);
}

function matrixAt(model: Model, path: string): Matrix | undefined {
  const value = getAt(model, path);
  return isMatrix(value) ? value : undefined;
}

/** Rates as steps over an interval. Over twice the time, F becomes F², and Q becomes F Q Fᵀ + Q. */
function sampled(A: Matrix, density: Matrix, interval: number): Pick<Steps, "F" | "Q"> {
  const short = interval / 2 ** HALVINGS;
  const half = sum(identity(A.length), scaled(A, short / 2));
  let F = sum(identity(A.length), scaled(product(A, half), short));
  let Q = scaled(product(half, density, transposed(half)), short);
  for (let count = 0; count < HALVINGS; count++) {
    Q = sum(product(F, Q, transposed(F)), Q);
    F = product(F, F);
  }
  return { F, Q: scaled(sum(Q, transposed(Q)), 0.5) };
}

function stepsOf(model: Model, interval: number): Steps | undefined {
  const [F, A, G, H, noise, R] = ["F", "A", "G", "H", "Q", "R"].map((path) => matrixAt(model, path));
  if (!H || !noise || !R) return undefined;
  const Q = G ? product(G, noise, transposed(G)) : noise;
  return A ? { ...sampled(A, Q, interval), H, R } : F && { F, H, Q, R };
}

/** Gives a little motion to each state that no noise reaches, but for those that only follow others. */
function stirred(steps: Steps): Steps {
  const { F, Q, R } = steps;
  const least = LEAST_MOTION * Math.min(...R.map((row, i) => row[i] as number));
  const moves = (i: number): boolean => (Q[i]?.[i] ?? 0) > 0;
  const isStill = (i: number): boolean => !moves(i) && !F[i]?.some((entry, j) => entry !== 0 && moves(j));
  return { ...steps, Q: Q.map((row, i) => (isStill(i) ? row.with(i, least) : row)) };
}

/** The states that one row of H reads, and all that move them. */
function statesBehind(F: Matrix, sensor: readonly number[]): number[] {
  const states = new Set(sensor.flatMap((entry, state) => (entry ? [state] : [])));
  for (const state of states)
    for (const [other, entry] of F[state]?.entries() ?? []) if (entry) states.add(other);
  return [...states];
}

/**
 * The signal H x as A s = C w. For each channel, A is det(I − F q⁻¹) and C is H adj(I − F q⁻¹), which the
 * recursion of Faddeev and LeVerrier gives together.
 */
function armaOf({ F, H }: Steps): { A: Polynomial; C: Polynomial } | undefined {
  const behind = H.map((sensor) => statesBehind(F, sensor));
  const degree = Math.max(...behind.map(({ length }) => length));
  if (degree > HIGHEST_DEGREE || degree === 0) return undefined;
  const channels = behind.map((states, channel) => {
    const own = states.map((i) => states.map((j) => F[i]?.[j] as number));
    const sensor = [states.map((state) => H[channel]?.[state] as number)];
    const [a, c]: [number[], number[][]] = [[1], []];
    let adjugate = identity(states.length);
    for (let power = 1; power <= states.length; power++) {
      const [gains = []] = product(sensor, adjugate);
      c.push(F.map((_, state) => gains[states.indexOf(state)] ?? 0));
      const moved = product(own, adjugate);
      const coefficient = -moved.reduce((trace, row, i) => trace + (row[i] as number), 0) / power;
      a.push(coefficient);
      adjugate = sum(moved, scaled(identity(states.length), coefficient));
    }
    return { a, c };
  });
  return {
    A: Array.from({ length: degree + 1 }, (_, power) =>
      channels.map(({ a }, i) => channels.map((_, j) => (i === j ? (a[power] ?? 0) : 0))),
    ),
    C: Array.from({ length: degree }, (_, power) => channels.map(({ c }) => c[power] ?? F.map(() => 0))),
  };
}

/** The signal through a channel that changes nothing, and adds the sensor's noise. */
function unblurred(steps: Steps, lag: unknown): Model | undefined {
  const signal = armaOf(steps);
  const one = (): Polynomial => [identity(steps.H.length)];
  const channel = { P: one(), B: one(), R: one(), Q: steps.R };
  return (
    signal && setAt<Model>({ kind: "deconvolution", signal: { ...signal, Q: steps.Q }, channel }, "lag", lag)
  );
}

/** The motion of a level, or of a level with its slope, as rates. Any other has no such simple logarithm. */
function inRates(model: Model, kind: Kind, { F, Q }: Steps, interval: number): Model | undefined {
  const change = sum(F, scaled(identity(F.length), -1));
  if (product(change, change).flat().some(Boolean)) return undefined;
  const [A, B] = [scaled(change, 1 / interval), matrixAt(model, "B")];
  const fields = { A, G: undefined, Q: scaled(Q, 1 / interval), B: B && scaled(B, 1 / interval) };
  return withFields(withKind(model, kind), fields);
}

function withFields(model: Model, fields: object): Model {
  return Object.entries(fields).reduce((result, [path, value]) => setAt(result, path, value), model);
}

function asLevel(model: Model, kind: Kind, { F, H, Q, R }: Steps): Model | undefined {
  if (String([F, H]) !== "1,1" || !isStateSpace(model) || getAt(model, "B")) return undefined;
  const deviation = (variance: Matrix): { sd: number } => ({ sd: Math.sqrt(variance[0]?.[0] ?? 0) });
  return withFields(withKind(model, kind), { level: deviation(Q), noise: deviation(R) });
}

/**
 * `model` must be valid, and not one of parts. `interval` is the time from row to row, in the unit of whichever
 * of the two models follows time.
 */
export function counterpart(model: Model, kind: Kind, interval: number): Model | undefined {
  if (hasField(model.kind, "channel.B")) {
    const isKnown = !kindOf(model).learning;
    return hasField(kind, "channel.B") && isKnown ? withKind(model, kind) : undefined;
  }
  const steps = stepsOf(model, interval);
  if (!steps) return undefined;
  const plain = withKind(model, kind);
  if (hasParts(plain)) return asLevel(model, kind, steps);
  if (hasFormulas(plain)) return withFormulasOf(model, plain);
  if (hasMembers(plain)) {
    const calm = withFields(model, { lag: undefined, gate: undefined });
    const restless = setAt(calm, "Q", scaled(matrixAt(model, "Q") ?? [], RESTLESS));
    return withFields(plain, { models: [calm, restless] });
  }
  const hasRates = fieldsOf(model).some(({ path }) => path === "A");
  if (hasField(kind, "A")) return hasRates ? plain : inRates(model, kind, steps, interval);
  if (hasField(kind, "channel.B")) {
    const signal = unblurred(stirred(steps), getAt(model, "lag"));
    return signal && withGateOf(model, withKind(signal, kind));
  }
  const { F, Q } = kindOf({ kind }).hasDesign ? stirred(steps) : steps;
  const B = matrixAt(model, "B");
  const isSame = !hasRates && !kindOf({ kind }).hasDesign;
  if (isSame) return plain;
  const fields = { F, Q, G: undefined, B: B && hasRates ? scaled(B, interval) : B };
  return withKind(withFields(withKind(model, "kalman"), fields), kind);
}

function withGateOf(model: Model, changed: Model): Model {
  return fieldsOfForm(changed, "gate").length > 0 ? setAt(changed, "gate", getAt(model, "gate")) : changed;
}
