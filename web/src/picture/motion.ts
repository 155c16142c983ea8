import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { drawable } from "../plots/ranges.ts";
import type { Range } from "../plots/types.ts";
import { mix } from "./scene.ts";

const PHASE_MS = 800;
const GLIDE_MS = 350;
/** Rows that follow each other faster than this are being played or scrubbed, and are not animated. */
const HURRIED_MS = 300;

/** Numbers that glide from `from` to `to` whenever `to` is a new list. With reduced motion they jump. */
function useGlide(
  plan: (shown: number[]) => { from: number[]; duration: number },
  to: number[],
  key: string,
): number[] {
  const [, redraw] = useState({});
  const glide = useRef({ key: "", from: to, shown: to, began: 0, duration: 0 }).current;
  if (glide.key !== key) {
    const { from, duration } = plan(glide.shown);
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    Object.assign(glide, { key, from, began: performance.now(), duration: isCalm ? 0 : duration });
  }
  const share = glide.duration > 0 ? (performance.now() - glide.began) / glide.duration : 1;
  glide.shown = share < 1 ? to.map((value, at) => mix(glide.from[at] ?? value, value, share)) : to;
  useLayoutEffect(() => {
    if (share >= 1) return;
    const frame = requestAnimationFrame(() => redraw({}));
    return () => cancelAnimationFrame(frame);
  });
  return glide.shown;
}

/** How far the step of `row` has been drawn, on its way to the end of phase 1, 2 or 3. A new `scene` plays from the start. */
export function useProgress(scene: number, row: number, phase: number): number {
  const last = useRef({ scene: -1, row, time: -Infinity }).current;
  function plan([shown = 0]: number[]): { from: number[]; duration: number } {
    const isNew = scene !== last.scene;
    const isNext = row === last.row + 1 && performance.now() - last.time > HURRIED_MS;
    const from = isNew || isNext ? 0 : row === last.row ? shown : phase;
    Object.assign(last, { scene, row }, row !== last.row && { time: performance.now() });
    return { from: [from], duration: PHASE_MS * (phase > from ? phase - from : (from - phase) / 3) };
  }
  return useGlide(plan, [phase], `${scene} ${row} ${phase}`)[0] ?? phase;
}

/**
 * An axis that stands still for as long as what is `needed` fits it fairly, so that a change is seen as a change.
 * While something is dragged, it does not move at all.
 */
export function useSteadyRange(needed: Range, isHeld: boolean): Range {
  const [least, most] = drawable(needed);
  const kept = useRef<Range | undefined>(undefined);
  const [low, high] = kept.current ?? [Infinity, -Infinity];
  const fits = low <= least && most <= high && most - least > 0.5 * (high - low);
  if (!kept.current || !(fits || isHeld)) kept.current = drawable([least, most], 0.08);
  const target = [...kept.current];
  const [from = 0, to = 1] = useGlide(
    (shown) => ({ from: shown, duration: GLIDE_MS }),
    target,
    String(target),
  );
  return [from, to];
}
