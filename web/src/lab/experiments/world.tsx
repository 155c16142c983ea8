import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Faults as FaultSettings } from "../../api/index.ts";
import { formatNumber, Slider, Toggle } from "../../controls/index.ts";
import { kindOf } from "../../kinds/index.ts";
import { experimentWords } from "../../locales/experiments.ts";
import { setAt } from "../../scenario/paths.ts";
import type { Run } from "../../scenario/run.ts";
import { usualFault } from "../../scenario/sliders.ts";
import { editedPath } from "../editor/target.ts";
import { revealPanel } from "../panels.tsx";
import { ScenarioSlider, useDerivedSliders } from "../sliders.tsx";
import type { LabProps } from "../types.ts";

/** Outliers and biases reach this many times the size of a typical innovation. */
const OUTLIER_REACH = 30;
const OUTLIER_START = 8;
const BIAS_REACH = 5;

function WorldSliders({ lab }: LabProps): JSX.Element {
  const sliders = useDerivedSliders(lab, "source.world").filter(({ scale }) => scale === "log");
  function edit(): void {
    editedPath(lab).value = "source.world";
    revealPanel(lab, "model");
  }
  return (
    <>
      {sliders.map((slider) => (
        <ScenarioSlider
          key={slider.paths.join()}
          lab={lab}
          slider={{ ...slider, label: lab.t(experimentWords.inTheWorld, { name: slider.label }) }}
        />
      ))}
      {!lab.hidden.value.has("model") && (
        <button type="button" onClick={edit}>
          {lab.t(experimentWords.editWorld)}
        </button>
      )}
    </>
  );
}

/** Gives the simulated world a model of its own, so that the filter can be wrong about it. */
export function World({ lab }: LabProps): JSX.Element | null {
  const scenario = lab.scenario.value;
  const { source, model } = scenario;
  const linked = source.kind === "simulation" && !source.world;
  // A learner needs no second model: its own holds the world, under `truth`.
  if (linked && kindOf(model).learning) return null;
  return (
    <div class="stack">
      <h3>{lab.t(experimentWords.mistune)}</h3>
      <Toggle
        label={lab.t(experimentWords.linked)}
        checked={linked}
        onChange={(link) => lab.edit(setAt(scenario, "source.world", link ? undefined : model))}
      />
      <p class="muted small">{lab.t(linked ? experimentWords.linkedHint : experimentWords.unlinkedHint)}</p>
      {!linked && <WorldSliders lab={lab} />}
    </div>
  );
}

/** The size of a typical innovation, to one digit: the unit in which a fault is large or small. */
function noiseScale(run?: Run): number {
  const variance = run?.estimate.innovationVariance[0]?.findLast((value) => value > 0 && value < Infinity);
  return Number(Math.sqrt(variance ?? 1).toPrecision(1));
}

export function Faults({ lab }: LabProps): JSX.Element | null {
  const scenario = lab.scenario.value;
  const run = lab.run.value;
  // Worked out once for each scenario, or the sliders' ends would move with every edit.
  const scale = useMemo(() => noiseScale(run), [run?.scenario.preset, run === undefined]);
  const { source } = scenario;
  if (source.kind !== "simulation") return null;
  const faults = source.faults ?? {};

  function set(name: keyof FaultSettings, value: number): void {
    const size = name === "outlierRate" ? { outlierSize: OUTLIER_START * scale } : {};
    lab.edit(setAt(scenario, "source.faults", { ...size, ...faults, [name]: value }), name);
  }

  function slider(name: keyof FaultSettings, min: number, max: number): JSX.Element {
    const value = faults[name] ?? usualFault(name);
    return (
      <Slider
        label={lab.t(experimentWords[name])}
        value={value}
        min={min}
        max={max}
        scale={name === "from" ? "integer" : "linear"}
        text={name.endsWith("Rate") ? `${formatNumber(100 * value, 3)}%` : undefined}
        onInput={(next) => set(name, next)}
      />
    );
  }

  const hasInput = (run?.data.u ?? run?.data.v ?? []).length > 0;
  return (
    <div class="stack">
      <h3>{lab.t(experimentWords.faults)}</h3>
      {slider("outlierRate", 0, 0.2)}
      {!!faults.outlierRate && slider("outlierSize", 0, OUTLIER_REACH * scale)}
      {slider("dropoutRate", 0, 1)}
      {slider("bias", -BIAS_REACH * scale, BIAS_REACH * scale)}
      {hasInput && slider("actuatorGain", 0, 2)}
      {hasInput && slider("actuatorOffset", -2, 2)}
      {slider("from", 0, source.steps - 1)}
      {source.faults && (
        <button type="button" onClick={() => lab.edit(setAt(scenario, "source.faults", undefined))}>
          {lab.t(experimentWords.clearFaults)}
        </button>
      )}
    </div>
  );
}
