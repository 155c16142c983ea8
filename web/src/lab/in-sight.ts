/** How long a new page may take to settle, while its plots and equations arrive. */
const SETTLING_MS = 4000;
const GAP = 8;

/**
 * Scrolls an element into sight, clear of the plot that stays at the top of a narrow screen. It is kept there while
 * what surrounds it changes size, until the user does something.
 */
export function bringInSight(root: ShadowRoot, element: HTMLElement): void {
  const bench = root.querySelector(".bench");
  function align(): void {
    const lead = root.querySelector<HTMLElement>(".lead");
    const covered = lead && getComputedStyle(lead).position === "sticky" ? lead.offsetHeight : 0;
    element.style.scrollMarginTop = `${covered + GAP}px`;
    element.scrollIntoView({ block: covered ? "start" : "nearest" });
  }
  align();
  const observer = new ResizeObserver(align);
  if (bench) observer.observe(bench);
  const control = new AbortController();
  const stop = (): void => {
    observer.disconnect();
    control.abort();
  };
  for (const name of ["pointerdown", "keydown", "wheel"])
    addEventListener(name, stop, { capture: true, signal: control.signal });
  setTimeout(stop, SETTLING_MS);
}
