import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import { FilterlabError, type NonlinearModel, validate } from "../api/index.ts";
import { Icon, IconButton, Notice, Segments } from "../controls/index.ts";
import { type Edited, editModel } from "../lab/editor/edited.ts";
import { editedPath } from "../lab/editor/target.ts";
import { equationWords as words } from "../locales/equations.ts";
import type { Words } from "../locales/words.ts";
import { subscript } from "../scenario/labels.ts";
import { setAt } from "../scenario/paths.ts";
import css from "./equations.css?inline";
import { FormulaField, NameField, texOf } from "./formula-field.tsx";
import {
  declaredNames,
  entriesOf,
  inOtherForm,
  motionOf,
  objectionTo,
  outcomeOf,
  texts,
  withDefinition,
  withSensor,
  withState,
} from "./formulas.ts";
import { Parameter } from "./parameter.tsx";
import { withName, withoutChannel } from "./scenario-edits.ts";

const FUNCTIONS =
  "sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh exp log log2 log10 sqrt cbrt pow hypot " +
  "abs sign floor ceil round mod min max clamp";

/** No model that runs has this many of anything, and a link with more must not hold up the page. */
const MOST_ROWS = 300;

/** Lets the world part from the filter's equations, or follow them again. */
function WorldButton({ edited: { lab, path, model } }: { edited: Edited }): JSX.Element | null {
  const { source } = lab.scenario.value;
  if (source.kind !== "simulation" || path !== (source.world ? "source.world" : "model")) return null;
  function toggle(): void {
    const isOwn = path === "model";
    lab.edit(setAt(lab.scenario.peek(), "source.world", isOwn ? model : undefined));
    editedPath(lab).value = isOwn ? "source.world" : "model";
    lab.root.querySelector("[data-panel=model]")?.scrollIntoView({ block: "start" });
  }
  return (
    <button type="button" onClick={toggle}>
      {lab.t(source.world ? words.sameWorld : words.ownWorld)}
    </button>
  );
}

/** The formulas of a model, and the names that they use. */
export default function EquationEditor({ edited }: { edited: Edited }): JSX.Element {
  const { lab, path } = edited;
  lab.addStyles(css);
  const model = edited.model as NonlinearModel;
  const checked = useMemo(() => outcomeOf(() => validate(model)), [model]);
  const refusal = checked instanceof FilterlabError ? checked : undefined;
  const [motion, declared] = [motionOf(model), declaredNames(model)];
  const [states, measure, inputs] = [model.states, model.measure, model.inputs].map((list) =>
    texts(list).slice(0, MOST_ROWS),
  ) as [string[], string[], string[]];
  const parameters = entriesOf(model.parameters).slice(0, MOST_ROWS);

  const change = (edit: (now: NonlinearModel) => NonlinearModel, gesture?: string): void =>
    editModel(edited, (now) => edit(now as NonlinearModel), gesture);

  function declare(name: string, as: "parameter" | "input"): void {
    change((now) =>
      as === "input" ? { ...now, inputs: [...texts(now.inputs), name] } : setAt(now, `parameters.${name}`, 1),
    );
  }

  function nameField(name: string): JSX.Element {
    const rename = (next: string): Words | undefined => {
      const objection = objectionTo(model, next);
      if (!objection) lab.edit(withName(lab.scenario.peek(), path, name, next));
      return objection;
    };
    return <NameField lab={lab} name={name} rename={rename} />;
  }

  const removal = (name: string, remove: () => void, disabled = false): JSX.Element => (
    <IconButton icon="close" label={lab.t(words.remove, { name })} disabled={disabled} onClick={remove} />
  );
  const channelRemoval = (name: string, group: "x" | "y", index: number): JSX.Element =>
    removal(
      name,
      () => lab.edit(withoutChannel(lab.scenario.peek(), path, group, index)),
      (group === "x" ? states : measure).length === 1,
    );

  /** What the box of the formula at `field`, or at `index` in it, shares with all the others. */
  function common(field: string, index?: number) {
    const own = index === undefined ? field : `${field}.${index}`;
    return {
      lab,
      declared,
      refusal:
        refusal?.path === field && refusal.place && refusal.place.index === index ? refusal : undefined,
      onInput: (formula: string) => change((now) => setAt(now, own, formula), own),
      onDeclare: declare,
    };
  }

  function section(title: Words, rows: ComponentChildren, add?: [Words, typeof withState]): JSX.Element {
    return (
      <div class="formula-group">
        <div class="field-head">
          <h3>{lab.t(title)}</h3>
          {add && (
            <button type="button" class="quiet small" onClick={() => change(add[1])}>
              <Icon name="plus" />
              {lab.t(add[0])}
            </button>
          )}
        </div>
        {rows}
      </div>
    );
  }

  const isAboutNames = /^(states|inputs|parameters|definitions|next|rates|measure)\b/.test(
    refusal?.path ?? "",
  );
  return (
    <div class="stack formulas">
      <div class="setting">
        <Segments
          label={lab.t(words.form)}
          value={motion}
          options={[
            { value: "next", label: lab.t(words.steps) },
            { value: "rates", label: lab.t(words.rates) },
          ]}
          onChange={(form) =>
            form !== motion && change((now) => inOtherForm(now, lab.scenario.peek().labels?.time?.step || 1))
          }
        />
        <p class="muted small">{lab.t(motion === "next" ? words.stepsAbout : words.ratesAbout)}</p>
      </div>
      {section(
        words.states,
        states.map((name, index) => (
          <FormulaField
            key={index}
            {...common(motion, index)}
            label={lab.t(motion === "next" ? words.nextOf : words.rateOf, { name })}
            formula={texts(model[motion])[index] ?? ""}
            left={motion === "next" ? `${texOf(name)} \\leftarrow` : `\\frac{d\\,${texOf(name)}}{dt} =`}
            name={nameField(name)}
            action={channelRemoval(name, "x", index)}
          />
        )),
        [words.addState, withState],
      )}
      {section(
        words.measure,
        measure.map((formula, index) => {
          const name = `y${subscript(index + 1)}`;
          return (
            <FormulaField
              key={index}
              {...common("measure", index)}
              label={lab.t(words.formulaOf, { name })}
              formula={formula}
              left={`y_{${index + 1}} =`}
              name={<span class="formula-name">{name}</span>}
              action={channelRemoval(name, "y", index)}
            />
          );
        }),
        [words.addSensor, withSensor],
      )}
      {section(
        words.definitions,
        entriesOf(model.definitions)
          .slice(0, MOST_ROWS)
          .map(([name, formula], index) => (
            <FormulaField
              key={index}
              {...common(`definitions.${name}`)}
              label={lab.t(words.formulaOf, { name })}
              formula={String(formula)}
              left={`${texOf(name)} =`}
              name={nameField(name)}
              action={removal(name, () => change((now) => setAt(now, `definitions.${name}`, undefined)))}
            />
          )),
        [words.addDefinition, withDefinition],
      )}
      {section(
        words.parameters,
        parameters.length === 0 ? (
          <p class="muted small">{lab.t(words.noParameters)}</p>
        ) : (
          parameters.map(([name, value], index) => (
            <Parameter
              key={`${index} ${parameters.length}`}
              edited={edited}
              name={name}
              value={Number(value)}
              nameField={nameField(name)}
              isValid={!refusal}
            />
          ))
        ),
      )}
      {inputs.length > 0 &&
        section(
          words.inputs,
          inputs.map((name, index) => (
            <div key={index} class="parameter">
              {nameField(name)}
              {removal(name, () => change((now) => ({ ...now, inputs: inputs.toSpliced(index, 1) })))}
            </div>
          )),
        )}
      {refusal && isAboutNames && !refusal.place && <Notice tone="bad">{lab.t(refusal.text)}</Notice>}
      <details>
        <summary class="small">{lab.t(words.help)}</summary>
        <p class="muted small">
          {lab.t(words.helpSigns)} <code>{FUNCTIONS}</code>
        </p>
      </details>
      <WorldButton edited={edited} />
    </div>
  );
}
