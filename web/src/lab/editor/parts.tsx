import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { FilterlabError, type StructuralModel } from "../../api/index.ts";
import { formatNumber, Icon, IconButton, Notice, Select, Slider, Toggle } from "../../controls/index.ts";
import { NumberInput } from "../../controls/number.tsx";
import { TIME_UNITS } from "../../kinds/common/time-units.ts";
import { kindOf } from "../../kinds/index.ts";
import { partWords as words } from "../../locales/parts.ts";
import { periodOf } from "../../scenario/fields.ts";
import { quantity } from "../../scenario/labels.ts";
import { addableParts, withoutBlend, withoutPart, withPart } from "../../scenario/part-edits.ts";
import {
  firstChannel,
  fitName,
  type Part,
  type PartNumber,
  partsAt,
  prefixFor,
  rangeOf,
  structurePrefixes,
} from "../../scenario/part-numbers.ts";
import { getAt, setAt } from "../../scenario/paths.ts";
import { meanInterval, timesFor } from "../../scenario/times.ts";
import { inMetres, withParts } from "../../scenario/with-parts.ts";
import { asRefusal } from "../runner.ts";
import { asMatrices } from "./as-matrices.ts";
import { applyChange } from "./change-kind.ts";
import { type Edited, editModel } from "./edited.ts";
import { FitButton, useFitting } from "./fitting.tsx";

interface NumberProps {
  edited: Edited;
  part: Part;
  number: PartNumber;
  /** The sensor's, which gives a scale to a step of 0. */
  noise: number;
  standardError?: number;
}

function NumberRow({ edited, part, number, noise, standardError }: NumberProps): JSX.Element {
  const { lab } = edited;
  const { name, path, value } = number;
  // The slider keeps its ends while it moves, and gets new ones once the value has left them.
  const kept = useMemo(() => ({ range: rangeOf(number, noise) }), [lab.opened.value]);
  if (value !== 0 && (value < kept.range.min * 0.99 || value > kept.range.max * 1.01))
    kept.range = rangeOf(number, noise);
  const label = lab.t(words.numberOf, { part: part.label, number: number.label });
  const set = (next: number): void => editModel(edited, (now) => setAt(now, path, next), path);
  return (
    <div class="part-number">
      <Slider {...kept.range} label={lab.t(number.label)} text="" value={value} name={label} onInput={set} />
      <NumberInput
        label={label}
        value={Number(value.toPrecision(5))}
        min={name === "ar" || name === "ma" ? undefined : 0}
        integer={name === "harmonics"}
        onChange={set}
      />
      {standardError !== undefined && (
        <span class="muted small">
          {lab.t(words.standardError, { error: formatNumber(standardError, 2) })}
        </span>
      )}
    </div>
  );
}

/** Other parts bring other states and sliders. A model that is refused keeps the old ones until it is mended. */
function reshape(edited: Edited, model: StructuralModel): void {
  const { lab, path } = edited;
  const scenario = lab.scenario.peek();
  try {
    const named = path === "model" && withParts(scenario, model);
    lab.edit(named ? setAt(named, "view.parts", scenario.view?.parts) : setAt(scenario, path, model));
  } catch (error) {
    if (!(error instanceof FilterlabError)) throw error;
    editModel(edited, () => model);
  }
}

/** The parts of a structural model, with their numbers. */
export default function PartsEditor({ edited }: { edited: Edited }): JSX.Element {
  const { lab, path } = edited;
  const model = edited.model as StructuralModel;
  const [scenario, run, refusal] = [lab.scenario.value, lab.run.value, lab.refusal.value];
  const fitting = useFitting(lab);
  const prefixes = structurePrefixes(model);
  const prefix = prefixFor(model, scenario.view?.channel ?? 0);
  const channel = firstChannel(model, prefixes.indexOf(prefix));
  const takesTime = kindOf(model).takesTime(model);
  const interval = (): number => (takesTime && run ? meanInterval(timesFor(model, run.time)) : 1);
  const unit = TIME_UNITS[model.timeUnit as keyof typeof TIME_UNITS]?.label ?? words.ownUnit;
  const noise = Number(getAt(model, `${prefix}noise.sd`));
  const blend = getAt(model, `${prefix}blend`);
  const isMain = path === "model";
  const errorOf = (number: PartNumber): number | undefined =>
    isMain ? fitting.fit?.parameters.find(({ name }) => name === fitName(number))?.standardError : undefined;

  /** A step in the data's units means nothing as a logarithm, so each is divided by a typical reading. */
  function setLog(on: boolean): void {
    const floor = Number(getAt(model, `${prefix}log.floor`) ?? 0);
    const typical = Math.abs((run?.data.y[channel]?.find(Number.isFinite) ?? 1) - floor) || 1;
    const rescaled = (now: StructuralModel, at: string): StructuralModel => {
      const times = (value: unknown): number => Number(value) * (on ? 1 / typical : typical);
      const value = getAt(now, at);
      return value === undefined
        ? now
        : setAt(now, at, Array.isArray(value) ? value.map(times) : times(value));
    };
    const sizes = partsAt(model, prefix).flatMap((part) => [`${part.path}.sd`, `${part.path}.size`]);
    const changed = setAt(sizes.reduce(rescaled, model), `${prefix}log`, on || undefined);
    const start =
      getAt(model, `${prefix}level.start`) === undefined ? undefined : on ? Math.log(typical) : typical;
    const started = start === undefined ? changed : setAt(changed, `${prefix}level.start`, start);
    reshape(edited, withoutBlend(started, prefix));
  }

  function writeOut(): void {
    try {
      applyChange(lab, asMatrices(scenario, model, run));
    } catch (error) {
      lab.notify(asRefusal(error).text);
    }
  }

  return (
    <div class="stack parts">
      {prefixes.length > 1 && (
        <Select
          label={lab.t(words.signal)}
          value={channel}
          options={prefixes.map((_, at) => {
            const value = firstChannel(model, at);
            return { value, label: lab.t(quantity(scenario, "y", value).name) };
          })}
          onChange={(next) => lab.setView({ channel: next })}
        />
      )}
      <p class="muted small">{lab.t(takesTime ? words.countsTime : words.countsRows, { unit })}</p>
      {partsAt(model, prefix).map((part) => (
        <div key={part.path} class="model-field" data-part={part.path}>
          <div class="field-head">
            <strong>{lab.t(part.label)}</strong>
            <span />
            {part.name !== "noise" && part.name !== "regression" && (
              <IconButton
                icon="close"
                label={lab.t(words.remove, { name: part.label })}
                onClick={() => reshape(edited, withoutPart(model, prefix, part))}
              />
            )}
          </div>
          {part.numbers.map((number) => (
            <NumberRow
              key={number.path}
              {...{ edited, part, number, noise }}
              standardError={errorOf(number)}
            />
          ))}
        </div>
      ))}
      {refusal?.path.startsWith(`${path}.`) && <Notice tone="bad">{lab.t(refusal.text)}</Notice>}
      <div class="row">
        {addableParts(model, prefix).map((name) => (
          <button
            key={name}
            type="button"
            aria-label={lab.t(words.add, { name: words[name] })}
            onClick={() => reshape(edited, withPart(model, prefix, name, interval()))}
          >
            <Icon name="plus" />
            {lab.t(words[name])}
          </button>
        ))}
      </div>
      {!inMetres(model, channel) && !periodOf(model, channel) && (
        <Toggle label={lab.t(words.log)} checked={Boolean(getAt(model, `${prefix}log`))} onChange={setLog} />
      )}
      {Array.isArray(blend) && blend.length > 0 && (
        <div class="setting">
          <p class="muted small">{lab.t(words.blended, { count: blend.length })}</p>
          <button type="button" onClick={() => editModel(edited, () => withoutBlend(model, prefix))}>
            {lab.t(words.unblend)}
          </button>
        </div>
      )}
      {isMain && (
        <>
          <FitButton lab={lab} label={words.fit} fitting={fitting} />
          <div class="row">
            <button type="button" onClick={writeOut}>
              {lab.t(words.toMatrices)}
            </button>
          </div>
          <Toggle
            label={lab.t(words.showParts)}
            checked={scenario.view?.parts ?? false}
            onChange={(on) => lab.setView({ parts: on || undefined })}
          />
        </>
      )}
    </div>
  );
}
