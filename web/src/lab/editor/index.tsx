import type { JSX } from "preact";
import type { Model } from "../../api/index.ts";
import { loadFor } from "../../api/modules.ts";
import { IconButton, Notice, Select, Toggle } from "../../controls/index.ts";
import { Lazy, type Loader } from "../../controls/lazy.tsx";
import type { Field, Size } from "../../kinds/common/fields.ts";
import { hasFormulas, hasMembers, hasParts, KIND_NAMES, kindOf } from "../../kinds/index.ts";
import { editorWords, sizeWords } from "../../locales/editor.ts";
import { Equation } from "../../math/equation.tsx";
import { TaskStatus } from "../../panels/diagnostics/shared.tsx";
import { useTask } from "../../panels/diagnostics/task.ts";
import { withFormulasOf } from "../../scenario/as-formulas.ts";
import { fieldsOf, isRead } from "../../scenario/fields.ts";
import { quantity } from "../../scenario/labels.ts";
import { getAt, setAt } from "../../scenario/paths.ts";
import { resized, withKind } from "../../scenario/reshape.ts";
import { sizesOf } from "../../scenario/sizes.ts";
import type { LabProps } from "../types.ts";
import { type Edited, editModel } from "./edited.ts";
import css from "./editor.css?inline";
import { Extras } from "./extras.tsx";
import { AddField, FieldEditor, isAbsent } from "./field.tsx";
import { editedPath } from "./target.ts";

const loadFormulas: Loader<{ edited: Edited }> = async () =>
  (await Promise.all([import("../../equations/editor.tsx"), loadFor([{ kind: "nonlinear" } as Model])]))[0];
const loadMembers: Loader<{ edited: Edited }> = () => import("../../equations/members.tsx");

function SizeStepper({ edited, size, count }: { edited: Edited; size: Size; count: number }): JSX.Element {
  const { lab } = edited;
  const name = lab.t(sizeWords[size]);
  const resize = (next: number): void => {
    if (next >= 1) editModel(edited, (model) => resized(model, { [size]: next }));
  };
  return (
    <div class="stepper">
      <span class="muted small">{name}</span>
      <IconButton icon="minus" label={lab.t(editorWords.fewer, { name })} onClick={() => resize(count - 1)} />
      <output aria-label={name}>{count}</output>
      <IconButton icon="plus" label={lab.t(editorWords.more, { name })} onClick={() => resize(count + 1)} />
    </div>
  );
}

function Fields({ edited, fields }: { edited: Edited; fields: readonly Field[] }): JSX.Element {
  const absent = fields.filter((field) => isAbsent(edited.model, field));
  return (
    <>
      {fields
        .filter((field) => !absent.includes(field))
        .map((field) => (
          <FieldEditor key={`${edited.path}.${field.path}`} edited={edited} field={field} />
        ))}
      {absent.length > 0 && (
        <div class="row">
          {absent.map((field) => (
            <AddField key={field.path} edited={edited} field={field} />
          ))}
        </div>
      )}
    </>
  );
}

/** Chooses two states to draw against each other. */
function PlaneChoice({ lab }: LabProps): JSX.Element | null {
  const scenario = lab.scenario.value;
  const count = lab.run.value?.estimate.x.length ?? 0;
  if (count < 2) return null;
  const plane = scenario.view?.plane;
  const options = Array.from({ length: count }, (_, value) => ({
    value,
    label: lab.t(quantity(scenario, "x", value).name),
  }));
  return (
    <div class="stack ruled">
      <Toggle
        label={lab.t(editorWords.plane)}
        checked={plane !== undefined}
        onChange={(on) => lab.setView({ plane: on ? [0, 1] : undefined })}
      />
      {plane && (
        <div class="row">
          <Select
            label={lab.t(editorWords.across)}
            value={plane[0]}
            options={options}
            onChange={(state) => lab.setView({ plane: [state, plane[1]] })}
          />
          <Select
            label={lab.t(editorWords.up)}
            value={plane[1]}
            options={options}
            onChange={(state) => lab.setView({ plane: [plane[0], state] })}
          />
        </div>
      )}
    </div>
  );
}

interface Target {
  value: string;
  label: string;
}

/** The models that a switching one is made of. */
function memberTargets(lab: LabProps["lab"], { value, label }: Target): Target[] {
  const scenario = lab.scenario.value;
  const members = getAt(scenario, `${value}.models`);
  return (Array.isArray(members) ? members : []).flatMap((member, index) => {
    const name = lab.t(scenario.labels?.models?.[index]?.name ?? String(index + 1));
    return typeof member?.kind === "string"
      ? [{ value: `${value}.models.${index}`, label: `${label} · ${name}` }]
      : [];
  });
}

/** Every coefficient of one of the scenario's models. */
export default function ModelPanel({ lab }: LabProps): JSX.Element {
  lab.addStyles(css);
  const scenario = lab.scenario.value;
  const targets = [
    { value: "model", label: lab.t(editorWords.belief) },
    { value: "source.world", label: lab.t(editorWords.world) },
    ...(scenario.compare ?? []).map(({ label }, index) => ({
      value: `compare.${index}.model`,
      label: lab.t(label),
    })),
  ]
    .filter(({ value }) => getAt(scenario, value) !== undefined)
    .flatMap((target) => [target, ...memberTargets(lab, target)]);
  const wanted = editedPath(lab);
  const path = targets.some(({ value }) => value === wanted.value) ? wanted.value : "model";
  const model = getAt(scenario, path) as Model;
  const edited: Edited = { lab, path, model };
  // The lag belongs to a switching model as a whole.
  const isMember = /\.models\.\d+$/.test(path);
  const fields = fieldsOf(model).filter(
    (field) => isRead(model, field) && !(isMember && field.form === "lag"),
  );
  const isTruth = (field: Field): boolean => field.path.startsWith("truth.");
  const hasStepper = (field: Field): boolean => field.form === "number" && field.size !== undefined;
  const makesData =
    scenario.source.kind === "simulation" && path === (scenario.source.world ? "source.world" : "model");
  const change = useTask<void>();
  const isKnown = KIND_NAMES.includes(model.kind);

  function changeKind(kind: Model["kind"]): void {
    const hasRecord = scenario.source.kind !== "simulation";
    if (path === "model" && (hasRecord || hasParts(model) || hasParts({ kind } as Model))) {
      change.start(async (options) => (await import("./change-kind.ts")).changeKind(lab, kind, options));
      return;
    }
    const fresh = withKind(model, kind);
    const changed = setAt(scenario, path, hasFormulas(fresh) ? withFormulasOf(model, fresh) : fresh);
    // The scenario's sliders and question were written for the old kind.
    lab.edit(path === "model" ? { ...changed, sliders: undefined, question: undefined } : changed);
  }

  return (
    <div class="stack editor">
      {targets.length > 1 && (
        <Select
          label={lab.t(editorWords.target)}
          value={path}
          options={targets}
          onChange={(next) => (wanted.value = next)}
        />
      )}
      <Select
        label={lab.t(editorWords.kind)}
        value={model.kind}
        options={KIND_NAMES.map((kind) => ({ value: kind, label: lab.t(kindOf({ kind }).name) }))}
        onChange={changeKind}
      />
      <TaskStatus lab={lab} task={change} />
      {isKnown ? (
        <div class="model-equations">
          {kindOf(model)
            .equations(model)
            .map((equation) => lab.t(equation))
            .map((tex) => (
              <div key={tex}>
                <Equation tex={tex} />
              </div>
            ))}
        </div>
      ) : (
        <Notice tone="warn">{lab.t(editorWords.unknownKind)}</Notice>
      )}
      {hasFormulas(model) && <Lazy key={path} lab={lab} load={loadFormulas} props={{ edited }} />}
      {hasMembers(model) && <Lazy lab={lab} load={loadMembers} props={{ edited }} />}
      <Extras edited={edited} />
      <div class="steppers">
        {[...sizesOf(model)]
          .filter(([size]) => size !== "augmented" && !hasFormulas(model))
          .map(([size, count]) => (
            <SizeStepper key={size} edited={edited} size={size} count={count} />
          ))}
      </div>
      <Fields edited={edited} fields={fields.filter((field) => !isTruth(field) && !hasStepper(field))} />
      {makesData && fields.some(isTruth) && (
        <>
          <h3 class="ruled">{lab.t(editorWords.truth)}</h3>
          <Fields edited={edited} fields={fields.filter(isTruth)} />
        </>
      )}
      {!hasParts(model) && <p class="muted small">{lab.t(editorWords.pasteHint)}</p>}
      <PlaneChoice lab={lab} />
    </div>
  );
}
