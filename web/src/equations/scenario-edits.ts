/** Edits of the equations that the scenario's labels, sliders and view have to follow. */
import { withDriftingParameter } from "../api/equations.ts";
import type { NonlinearModel } from "../api/index.ts";
import { hasFormulas } from "../kinds/index.ts";
import { equationWords as words } from "../locales/equations.ts";
import { fill } from "../locales/words.ts";
import { getAt, setAt } from "../scenario/paths.ts";
import { MOST_SLIDERS, type Scenario } from "../scenario/schema.ts";
import { outcomeOf, renamed, withoutSensor, withoutState } from "./formulas.ts";

/** The slider of a drift reaches this factor either side of where it starts. */
const DRIFT_REACH = 1000;

function changed(scenario: Scenario, path: string, change: (model: NonlinearModel) => unknown): Scenario {
  return setAt(scenario, path, change(getAt(scenario, path) as NonlinearModel));
}

/** The scenario with each slider's paths replaced. A slider that is left with none goes. */
function withPaths(scenario: Scenario, replace: (path: string) => string[]): Scenario {
  const sliders = scenario.sliders
    ?.map((slider) => ({ ...slider, paths: slider.paths.flatMap(replace) }))
    .filter(({ paths }) => paths.length > 0);
  return setAt(scenario, "sliders", sliders);
}

export function withName(scenario: Scenario, path: string, from: string, to: string): Scenario {
  return withPaths(
    changed(scenario, path, (model) => renamed(model, from, to)),
    (old) => [old === `${path}.parameters.${from}` ? `${path}.parameters.${to}` : old],
  );
}

export function withoutParameter(scenario: Scenario, path: string, name: string): Scenario {
  const own = `${path}.parameters.${name}`;
  return withPaths(setAt(scenario, own, undefined), (old) => (old === own ? [] : [old]));
}

/** The scenario without one state (`x`) or sensor (`y`) of the model at `path`. The later ones move up. */
export function withoutChannel(scenario: Scenario, path: string, group: "x" | "y", index: number): Scenario {
  const [without, fields] = group === "x" ? [withoutState, ["x0", "Q", "P0"]] : [withoutSensor, ["R"]];
  const moved = (old: string): string[] => {
    const stem = fields.map((field) => `${path}.${field}.`).find((each) => old.startsWith(each));
    if (!stem) return [old];
    const places = old.slice(stem.length).split(".").map(Number);
    return places.includes(index) ? [] : [stem + places.map((at) => (at > index ? at - 1 : at)).join(".")];
  };
  const result = withPaths(
    changed(scenario, path, (model) => without(model, index)),
    moved,
  );
  if (path !== "model") return result;
  const labels = scenario.labels?.[group]?.toSpliced(index, 1);
  const labelled = labels ? setAt(result, `labels.${group}`, labels) : result;
  const shown = group === "x" ? ["state", "plane", "picture"] : ["channel"];
  return shown.reduce((now, name) => setAt(now, `view.${name}`, undefined), labelled);
}

/** The filter estimates one of its parameters as a last state, which the main plot then shows. */
export function withDrift(scenario: Scenario, name: string): Scenario {
  const model = withDriftingParameter(scenario.model as NonlinearModel, name);
  const state = model.states.length - 1;
  let result: Scenario = { ...withoutParameter(scenario, "model", name), model };

  // A world of its own keeps the parameter fixed, but as a state, so that its true value is drawn.
  const world = scenario.source.kind === "simulation" ? scenario.source.world : undefined;
  if (world && hasFormulas(world) && world.states?.length === state) {
    const grown = outcomeOf(() => withDriftingParameter(world, name));
    if (!(grown instanceof Error)) {
      const fixed = ["Q", "P0"].reduce((now, field) => setAt(now, `${field}.${state}.${state}`, 0), grown);
      result = withPaths(setAt(result, "source.world", fixed), (old) => [
        old === `source.world.parameters.${name}` ? `source.world.x0.${state}` : old,
      ]);
    }
  }

  const drift = model.Q[state]?.[state] ?? 1;
  const slider = {
    paths: [`model.Q.${state}.${state}`],
    label: fill(words.driftSlider, { name }),
    min: drift / DRIFT_REACH,
    max: drift * DRIFT_REACH,
    scale: "log" as const,
  };
  const sliders = result.sliders && [...result.sliders, slider].slice(0, MOST_SLIDERS);
  return setAt(setAt(result, "sliders", sliders), "view.state", state);
}
