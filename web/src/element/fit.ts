// A slide does not scroll: it cuts off what is too tall. There the lab must scroll by itself.

import { scaleOf, watchPlacement } from "../controls/placement.ts";

/** In less room than this, in px, the lab is being hidden on purpose, as in a section that is folded up. */
const LEAST_ROOM = 200;
const MARGIN = 8;

/** The nearest ancestor that cuts off its content, unless a nearer one scrolls. */
function cuttingAncestor(element: Element): Element | undefined {
  const parent =
    element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  if (!parent) return undefined;
  const { overflowY } = getComputedStyle(parent);
  if (overflowY === "auto" || overflowY === "scroll") return undefined;
  const cuts = overflowY !== "visible" && parent.scrollHeight > parent.clientHeight + 1;
  return cuts ? parent : cuttingAncestor(parent);
}

/** The height that an element must keep within, in its own px, if it is too tall for its place. */
function roomFor(element: HTMLElement): number | undefined {
  if (element.scrollHeight > element.clientHeight + 1) return element.clientHeight;
  const ancestor = cuttingAncestor(element);
  if (!ancestor) return undefined;
  const own = element.getBoundingClientRect();
  const scale = scaleOf(element);
  const room = (ancestor.getBoundingClientRect().bottom - ancestor.scrollTop - own.top) / scale;
  if (room >= element.offsetHeight || room < LEAST_ROOM) return undefined;
  // What follows the lab on its slide stays in view too, within reason.
  const following = ((element.parentElement?.getBoundingClientRect().bottom ?? 0) - own.bottom) / scale;
  return Math.floor(room - MARGIN - Math.min(Math.max(0, following), room / 4));
}

/** Keeps the element within the room that it has, until `signal` aborts. */
export function keepInView(element: HTMLElement, root: ShadowRoot, signal: AbortSignal): void {
  const sheet = new CSSStyleSheet();
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
  signal.addEventListener("abort", () => {
    root.adoptedStyleSheets = root.adoptedStyleSheets.filter((other) => other !== sheet);
  });

  function fit(): void {
    // Only at its full height does the lab show whether it still needs the limit.
    const { scrollTop } = element;
    const wasLimited = sheet.cssRules.length > 0;
    if (wasLimited) sheet.replaceSync("");
    const room = roomFor(element);
    if (room === undefined) return;
    sheet.replaceSync(`:host { --filterlab-room: ${room}px; max-height: ${room}px; overflow-y: auto; }`);
    element.scrollTop = scrollTop;
    // The panel that has just made the lab too tall has the focus.
    if (!wasLimited) root.activeElement?.scrollIntoView({ block: "nearest" });
  }
  watchPlacement([element, ...root.children], fit, signal);
}
