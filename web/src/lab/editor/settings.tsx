/** The editors of the start, the gate and the angles. */
import type { JSX } from "preact";
import { NumberField, Segments, Toggle } from "../../controls/index.ts";
import { editorWords as words } from "../../locales/editor.ts";
import { periodOf, type Start, startOf } from "../../scenario/fields.ts";
import { quantity } from "../../scenario/labels.ts";
import { getAt, setAt } from "../../scenario/paths.ts";
import { withStart } from "../../scenario/reshape.ts";
import { sizesOf } from "../../scenario/sizes.ts";
import { editModel, type FieldProps } from "./edited.ts";

const STARTS: readonly Start[] = ["automatic", "diffuse", "stated"];
/** A good measurement lies further out than this about once in 16,000. */
const FIRST_GATE = 4;
const FULL_TURN = 360;

export function StartEditor({ edited, field }: FieldProps): JSX.Element {
  const { lab, model } = edited;
  const start = startOf(model);
  return (
    <div class="setting">
      <span class="muted small">{lab.t(field.name)}</span>
      <Segments
        label={lab.t(field.name)}
        value={start}
        options={STARTS.map((value) => ({ value, label: lab.t(words[value]) }))}
        onChange={(next) => next !== start && editModel(edited, (now) => withStart(now, next))}
      />
      {start !== "stated" && <p class="muted small">{lab.t(words[`${start}About`])}</p>}
    </div>
  );
}

export function GateEditor({ edited, field }: FieldProps): JSX.Element {
  const { lab, model } = edited;
  const gate = getAt(model, field.path);
  const set = (next?: number, gesture?: string): void =>
    editModel(edited, (now) => setAt(now, field.path, next), gesture);
  return (
    <div class="setting">
      <Toggle
        label={lab.t(field.name)}
        checked={gate !== undefined}
        onChange={(on) => set(on ? FIRST_GATE : undefined)}
      />
      {typeof gate === "number" && (
        <NumberField
          label={lab.t(words.gateWidth)}
          value={gate}
          min={1}
          onChange={(next) => set(next, field.path)}
        />
      )}
    </div>
  );
}

export function WrapEditor({ edited, field }: FieldProps): JSX.Element {
  const { lab, model } = edited;
  const length = sizesOf(model).get("outputs") ?? lab.run.value?.data.y.length ?? 1;
  const periods = Array.from({ length }, (_, channel) => periodOf(model, channel) ?? null);
  const isOn = getAt(model, field.path) !== undefined;
  const set = (next?: (number | null)[], gesture?: string): void =>
    editModel(edited, (now) => setAt(now, field.path, next), gesture);
  return (
    <div class="setting">
      <Toggle
        label={lab.t(field.name)}
        checked={isOn}
        onChange={(on) => set(on ? periods.with(0, FULL_TURN) : undefined)}
      />
      {isOn && (
        <>
          <div class="row">
            {periods.map((period, channel) => (
              <NumberField
                key={channel}
                label={lab.t(words.period, { name: quantity(lab.scenario.value, "y", channel).name })}
                value={period ?? 0}
                min={0}
                onChange={(next) => set(periods.with(channel, next || null), `${field.path}.${channel}`)}
              />
            ))}
          </div>
          <p class="muted small">{lab.t(words.periodAbout)}</p>
        </>
      )}
    </div>
  );
}
