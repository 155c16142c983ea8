import type { JSX } from "preact";
import type { Model } from "../../api/index.ts";
import { Icon, IconButton } from "../../controls/index.ts";
import { kindOf } from "../../kinds/index.ts";
import { experimentWords } from "../../locales/experiments.ts";
import { fill, type Words } from "../../locales/words.ts";
import { fieldsOf, methodOf } from "../../scenario/fields.ts";
import { getAt, setAt } from "../../scenario/paths.ts";
import { withKind } from "../../scenario/reshape.ts";
import type { Scenario } from "../../scenario/schema.ts";
import { withoutComparison } from "../../scenario/sliders.ts";
import { editedPath } from "../editor/target.ts";
import { revealPanel } from "../panels.tsx";
import type { LabProps } from "../types.ts";
import { Scores } from "./scores.tsx";

/** As many as a scenario can hold. */
const MOST = 6;
const SMOOTHING_LAG = 5;

interface Offer {
  label: Words;
  model: Model;
}

/** The estimators that are worth setting beside this scenario's. */
function offersFor({ model, source, compare = [] }: Scenario): Offer[] {
  const offers: Offer[] = [];
  const withLag = (label: Words, lag: number | "all"): void => {
    if ((getAt(model, "lag") ?? 0) !== lag) offers.push({ label, model: setAt(model, "lag", lag) });
  };
  for (const field of fieldsOf(model)) {
    if (field.form === "lag") {
      withLag(experimentWords.filter, 0);
      if (field.all) withLag(experimentWords.wholeSmoother, "all");
      else withLag(fill(experimentWords.lagSmoother, { lag: SMOOTHING_LAG }), SMOOTHING_LAG);
      withLag(experimentWords.predictor, -1);
    }
    if (field.form === "method") {
      for (const { value, label } of field.choices) {
        if (value !== methodOf(model)) offers.push({ label, model: setAt(model, "method", value) });
      }
    }
  }
  for (const { label, kind } of kindOf(model).rivals) offers.push({ label, model: withKind(model, kind) });
  if (source.kind === "simulation" && source.world)
    offers.push({ label: experimentWords.matched, model: source.world });
  const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
  return offers.filter(
    (offer) => !compare.some(({ label, model }) => same(label, offer.label) || same(model, offer.model)),
  );
}

function pinLabel({ compare = [] }: Scenario): Words {
  const labels = Array.from({ length: MOST + 1 }, (_, index) =>
    fill(experimentWords.pinned, { number: index + 1 }),
  );
  return (
    labels.find(({ en }) => compare.every(({ label }) => getAt(label, "en") !== en)) ?? experimentWords.pinned
  );
}

/** Other estimators on the same data, and how well each does. */
export function Comparisons({ lab }: LabProps): JSX.Element {
  const scenario = lab.scenario.value;
  const compare = scenario.compare ?? [];
  const add = (offer: Offer): void => lab.edit({ ...scenario, compare: [...compare, offer] });

  function actions(index: number): JSX.Element {
    const name = compare[index]?.label ?? "";
    const edit = (): void => {
      editedPath(lab).value = `compare.${index}.model`;
      revealPanel(lab, "model");
    };
    return (
      <>
        {!lab.hidden.value.has("model") && (
          <IconButton icon="edit" label={lab.t(experimentWords.edit, { name })} onClick={edit} />
        )}
        <IconButton
          icon="close"
          label={lab.t(experimentWords.remove, { name })}
          onClick={() => lab.edit(withoutComparison(scenario, index))}
        />
      </>
    );
  }

  return (
    <div class="stack">
      <h3>{lab.t(experimentWords.compare)}</h3>
      {lab.run.value && <Scores lab={lab} run={lab.run.value} actions={actions} />}
      {compare.length < MOST ? (
        <div class="row offers">
          <button
            type="button"
            class="primary"
            disabled={lab.refusal.value !== undefined}
            onClick={() => add({ label: pinLabel(scenario), model: scenario.model })}
          >
            <Icon name="pin" />
            {lab.t(experimentWords.pin)}
          </button>
          {offersFor(scenario).map((offer) => (
            <button key={offer.label.en} type="button" onClick={() => add(offer)}>
              <Icon name="plus" />
              {lab.t(offer.label)}
            </button>
          ))}
        </div>
      ) : (
        <p class="muted small">{lab.t(experimentWords.full, { most: MOST })}</p>
      )}
    </div>
  );
}
