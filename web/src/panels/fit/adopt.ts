import type { Model } from "../../api/index.ts";
import type { Lab } from "../../lab/types.ts";
import { dataWords } from "../../locales/data.ts";
import type { Label } from "../../locales/words.ts";
import { fieldsOfForm } from "../../scenario/fields.ts";
import { setAt } from "../../scenario/paths.ts";

/** Whether a comparison is the smoother that a file's fitted model is drawn with. */
export function isAsFitted({ label }: { label: Label }): boolean {
  return typeof label !== "string" && label.en === dataWords.smoothed.en;
}

/**
 * Makes a fitted model the filter's, and that of its smoother. A simulated world keeps the old one, or the
 * data would change too.
 */
export function adopt(lab: Lab, model: Model): void {
  const scenario = lab.scenario.peek();
  const { source } = scenario;
  const isLinked = source.kind === "simulation" && !source.world;
  const canSmooth = fieldsOfForm(model, "lag").some(({ all }) => all);
  const compare = scenario.compare?.flatMap((entry) => {
    if (!isAsFitted(entry)) return [entry];
    return canSmooth ? [{ ...entry, model: setAt(model, "lag", "all") }] : [];
  });
  lab.edit({
    ...scenario,
    model,
    source: isLinked ? { ...source, world: scenario.model } : source,
    ...(compare && { compare }),
  });
}
