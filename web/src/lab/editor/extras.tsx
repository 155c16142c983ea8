import type { JSX } from "preact";
import { init } from "../../api/index.ts";
import { Lazy, type Loader } from "../../controls/lazy.tsx";
import { hasParts, kindOf } from "../../kinds/index.ts";
import { getAt } from "../../scenario/paths.ts";
import { sizesOf } from "../../scenario/sizes.ts";
import type { LabProps } from "../types.ts";
import type { Edited } from "./edited.ts";

const loadParts: Loader<{ edited: Edited }> = async () =>
  (await Promise.all([import("./parts.tsx"), init()]))[0];
const loadBlur: Loader<{ edited: Edited }> = () => import("./blur.tsx");
const loadInputs: Loader<LabProps & { count: number }> = () => import("../../panels/data/input-choice.tsx");

/** The editors that no single field has: a model's parts, and on real data its blur and its input columns. */
export function Extras({ edited }: { edited: Edited }): JSX.Element {
  const { lab, path, model } = edited;
  const isReal = lab.scenario.value.source.kind !== "simulation";
  const sizes = sizesOf(model);
  const hasBlur =
    getAt(model, "channel.B") !== undefined && sizes.get("outputs") === 1 && sizes.get("signals") === 1;
  const count = path === "model" && kindOf(model).inputSeries(model) ? sizes.get("inputs") : undefined;
  return (
    <>
      {hasParts(model) && <Lazy lab={lab} load={loadParts} props={{ edited }} />}
      {isReal && hasBlur && <Lazy lab={lab} load={loadBlur} props={{ edited }} />}
      {isReal && count !== undefined && <Lazy lab={lab} load={loadInputs} props={{ lab, count }} />}
    </>
  );
}
