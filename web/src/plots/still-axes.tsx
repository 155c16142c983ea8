import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { plotWords } from "../locales/plots.ts";
import type { PlotHost } from "./host.ts";
import type { Range } from "./types.ts";

/**
 * A plot's ranges, held while a lesson's sliders move: an axis that followed the data would hide the very change
 * that a slider makes. They are `fitted` afresh when the `subject` of the plot changes, or at a press of the
 * button, which is offered once the `drawn` extents have left them. No subject, and nothing is held.
 */
export function useStillAxes<Ranges extends readonly Range[]>(
  lab: PlotHost,
  subject: readonly unknown[] | undefined,
  fitted: Ranges,
  drawn: Ranges,
): [Ranges, JSX.Element | false] {
  const [presses, setPresses] = useState(0);
  const scene = subject && lab.stillScene.value;
  const held = useMemo(() => fitted, [scene ? [scene, presses, subject].join() : fitted]);
  const overflows = held.some(([low, high], axis) => {
    const [least, most] = drawn[axis] as Range;
    return (least < low || most > high) && String(fitted[axis]) !== String(held[axis]);
  });
  return [
    held,
    overflows && (
      <button type="button" class="refit" onClick={() => setPresses(presses + 1)}>
        {lab.t(plotWords.refit)}
      </button>
    ),
  ];
}
