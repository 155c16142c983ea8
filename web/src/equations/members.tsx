import type { JSX } from "preact";
import type { Matrix, SwitchingModel } from "../api/index.ts";
import { Icon, IconButton, Notice } from "../controls/index.ts";
import { type Edited, editModel } from "../lab/editor/edited.ts";
import { MatrixEditor } from "../lab/editor/matrix.tsx";
import { editedPath } from "../lab/editor/target.ts";
import { equationWords as words } from "../locales/equations.ts";
import { fill, type Words } from "../locales/words.ts";
import { setAt } from "../scenario/paths.ts";
import { isMatrix } from "../scenario/sizes.ts";

/** The chance that a model which has just been added is gone to, or left. */
const FIRST_CHANCE = 0.05;

/** Shares in the same proportions that add up to 1. */
function normalised(shares: readonly number[]): number[] {
  const sum = shares.reduce((total, share) => total + share, 0);
  return shares.map((share) => Number((sum > 0 ? share / sum : 1 / shares.length).toPrecision(14)));
}

function withMember(model: SwitchingModel): SwitchingModel {
  const { models, transition, probabilities } = model;
  const grown = (shares: readonly number[]): number[] =>
    normalised([...shares.map((share) => share * (1 - FIRST_CHANCE)), FIRST_CHANCE]);
  const own = normalised([...models.map(() => FIRST_CHANCE / models.length), 1 - FIRST_CHANCE]);
  return {
    ...model,
    models: [...models, ...models.slice(-1)],
    transition: [...transition.map(grown), own],
    probabilities: grown(probabilities),
  };
}

function withoutMember(model: SwitchingModel, index: number): SwitchingModel {
  const cut = (shares: readonly number[]): number[] => normalised(shares.toSpliced(index, 1));
  return {
    ...model,
    models: model.models.toSpliced(index, 1),
    transition: model.transition.toSpliced(index, 1).map(cut),
    probabilities: cut(model.probabilities),
  };
}

/** The models of a switching one, each with a way into its own editor, and the chances of moving among them. */
export default function MembersEditor({ edited }: { edited: Edited }): JSX.Element | null {
  const { lab, path } = edited;
  const model = edited.model as SwitchingModel;
  const { models, transition, probabilities } = model;
  // The refusal under the plots says what is wrong with a model that is malformed.
  if (!Array.isArray(models) || !isMatrix(transition) || !isMatrix([probabilities])) return null;
  const refusal = lab.refusal.value;

  function remove(index: number): void {
    const scenario = setAt(lab.scenario.peek(), path, withoutMember(model, index));
    const names = scenario.labels?.models?.toSpliced(index, 1);
    // The scenario's sliders count the models by their old places.
    const own = setAt(names ? setAt(scenario, "labels.models", names) : scenario, "sliders", undefined);
    lab.edit(path === "model" ? own : scenario);
  }

  const chances = (field: string, name: Words, matrix: Matrix, isList = false): JSX.Element => (
    <div class="model-field" data-field={field}>
      <span class="muted small">{lab.t(name)}</span>
      <MatrixEditor
        lab={lab}
        label={lab.t(name)}
        matrix={matrix}
        symmetric={false}
        asText={false}
        onChange={(next, gesture) =>
          editModel(
            edited,
            (now) => setAt(now, field, isList ? next.flat() : next),
            gesture && field + gesture,
          )
        }
      />
      {refusal?.path.startsWith(`${path}.${field}`) && <Notice tone="bad">{lab.t(refusal.text)}</Notice>}
    </div>
  );

  return (
    <div class="stack">
      <div>
        {models.map((_, index) => {
          const name =
            lab.scenario.value.labels?.models?.[index]?.name ?? fill(words.member, { number: index + 1 });
          return (
            <div key={index} class="field-head">
              <span>{lab.t(name)}</span>
              <IconButton
                icon="edit"
                label={lab.t(words.editMember, { name })}
                onClick={() => (editedPath(lab).value = `${path}.models.${index}`)}
              />
              <IconButton
                icon="close"
                label={lab.t(words.remove, { name })}
                disabled={models.length <= 2}
                onClick={() => remove(index)}
              />
            </div>
          );
        })}
      </div>
      <button type="button" onClick={() => editModel(edited, () => withMember(model))}>
        <Icon name="plus" />
        {lab.t(words.addMember)}
      </button>
      {chances("transition", words.transition, transition)}
      {chances("probabilities", words.firstProbabilities, [probabilities], true)}
    </div>
  );
}
