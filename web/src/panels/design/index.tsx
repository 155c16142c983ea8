import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Design, FrequencyResponse, PolynomialModel } from "../../api/index.ts";
import { formatNumber, Notice } from "../../controls/index.ts";
import { useWhenSeen } from "../../controls/on-screen.ts";
import { hasDesign, kindOf } from "../../kinds/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { designWords as words } from "../../locales/design.ts";
import { fill, type Label } from "../../locales/words.ts";
import { Equation } from "../../math/equation.tsx";
import { quantity, withUnit } from "../../scenario/labels.ts";
import type { Run } from "../../scenario/run.ts";
import type { Scenario } from "../../scenario/schema.ts";
import { callInWorker } from "../../worker/pool.ts";
import { ChannelChoice, Figures } from "../diagnostics/shared.tsx";
import { useTask, type Work } from "../diagnostics/task.ts";
import styles from "./design.css?inline";
import { filterEquation, innovationEquations, WIDEST } from "./equations.ts";
import { Evidence } from "./evidence.tsx";
import { Fractions } from "./fractions.tsx";
import { GainAndPhase, PolesAndZeros } from "./response.tsx";

/** A design, with all that it was made for, so that it never shows under newer labels. */
interface Shown {
  scenario: Scenario;
  model: PolynomialModel;
  state: number;
  channel: number;
  design: Design;
  response: FrequencyResponse;
}

type ShownProps = LabProps & Shown;

function Equations(props: ShownProps): JSX.Element {
  const { lab, model, design, state, channel } = props;
  const lag = model.lag ?? 0;
  const channels = design.innovationCovariance.length;
  const filter = filterEquation(design, { symbol: kindOf(model).stateSymbol, lag, state, channel });
  const innovation = channels > WIDEST ? [] : innovationEquations(design);
  return (
    <>
      <div class="design-equations">
        <h3>{lab.t(lag > 0 ? words.smoother : lag < 0 ? words.predictor : words.filter)}</h3>
        <Equation tex={filter.tex} block />
        <p class="muted small">{lab.t(words.shift)}</p>
      </div>
      <div class={channels > 1 ? "stack" : "columns"}>
        <div class="design-equations">
          <h3>{lab.t(words.innovationModel)}</h3>
          <Equation tex="A(q^{-1})\,y(t)=D(q^{-1})\,\varepsilon(t)" block />
          {innovation.map(({ tex }, line) => (
            <Equation key={line} tex={tex} block />
          ))}
          <p class="muted small">
            {lab.t(channels > WIDEST ? words.tooLarge : words.innovationMeaning, { count: channels })}
          </p>
        </div>
        <Errors {...props} />
      </div>
      {[filter, ...innovation].some(({ abridged }) => abridged) && (
        <p class="muted small">{lab.t(words.abridged)}</p>
      )}
    </>
  );
}

function Errors({ lab, scenario, design }: ShownProps): JSX.Element {
  return (
    <div class="design-errors">
      <h3>{lab.t(words.errors)}</h3>
      <Figures
        lab={lab}
        title={words.errors}
        headings={[words.state, words.deviation, words.variance]}
        rows={design.variance.map((variance, state) => ({
          name: withUnit(quantity(scenario, "x", state)),
          cells: [formatNumber(Math.sqrt(variance)), formatNumber(variance, 6)],
        }))}
        compact
      />
    </div>
  );
}

function Report(props: ShownProps): JSX.Element {
  const { lab, scenario, model, state, channel, response } = props;
  const names = {
    state: quantity(scenario, "x", state).name,
    channel: quantity(scenario, "y", channel).name,
  };
  return (
    <>
      <Equations {...props} />
      <Evidence lab={lab} model={model} />
      <div class="columns">
        <PolesAndZeros lab={lab} response={response} />
        <GainAndPhase lab={lab} title={fill(words.response, names)} response={response} />
      </div>
      <Fractions lab={lab} design={props.design} symbol={kindOf(model).stateSymbol} />
    </>
  );
}

function Designer({ lab, run, model }: LabProps & { run: Run; model: PolynomialModel }): JSX.Element {
  const { scenario } = run;
  const counts = { x: run.estimate.x.length, y: run.data.y.length };
  const [chosen, choose] = useState<{ x?: number; y?: number }>({});
  const state = Math.min(chosen.x ?? scenario.view?.state ?? 0, counts.x - 1);
  const channel = Math.min(chosen.y ?? 0, counts.y - 1);

  const { start, result, failure } = useTask<Shown>();
  const report = useRef<HTMLDivElement>(null);
  const whenSeen = useWhenSeen(report);
  useEffect(() => {
    const work: Work<Shown> = async ({ signal }) => ({
      scenario,
      model,
      state,
      channel,
      design: await callInWorker("design", [model], { signal }),
      response: await callInWorker("frequencyResponse", [model, { state, channel }], { signal }),
    });
    return whenSeen(() => start(work));
  }, [model, scenario.labels, state, channel]);

  const selector = (group: "x" | "y", label: Label, value: number): JSX.Element => (
    <ChannelChoice
      lab={lab}
      scenario={scenario}
      group={group}
      label={label}
      count={counts[group]}
      value={value}
      onChange={(index) => choose({ ...chosen, [group]: index })}
    />
  );
  return (
    <div class="stack design-panel">
      {counts.x + counts.y > 2 && (
        <div class="row">
          {selector("x", words.state, state)}
          {selector("y", words.channel, channel)}
        </div>
      )}
      {failure && <Notice tone="warn">{lab.t(failure)}</Notice>}
      <div class="stack" ref={report}>
        {result ? <Report lab={lab} {...result} /> : !failure && <p class="muted">{lab.t(words.working)}</p>}
      </div>
    </div>
  );
}

/** The designed filter: its equations, errors, poles, zeros and frequency response. */
export default function DesignPanel({ lab }: LabProps): JSX.Element | null {
  lab.addStyles(styles);
  const run = lab.run.value;
  if (!run) return null;
  const { model } = run.scenario;
  if (!hasDesign(model)) return <Notice>{lab.t(words.noDesign)}</Notice>;
  return <Designer lab={lab} run={run} model={model} />;
}
