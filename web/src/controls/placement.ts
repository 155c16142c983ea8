/** How much its ancestors enlarge an element on the screen, as a slide show does. */
export function scaleOf(element: HTMLElement): number {
  const scale = element.getBoundingClientRect().width / element.offsetWidth;
  // `offsetWidth` is rounded, so a scale this near to 1 is none.
  return Math.abs(scale - 1) > 0.02 && scale > 0 && scale < Infinity ? scale : 1;
}

/**
 * Calls `onChange` when the size, place or scale of the elements may have changed, at most once a frame.
 * No event tells of a new transform, so it listens for what usually goes with one.
 */
export function watchPlacement(elements: Element[], onChange: () => void, signal: AbortSignal): void {
  let frame = 0;
  const schedule = (): void => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(onChange);
  };
  const observers = [new ResizeObserver(schedule), new IntersectionObserver(schedule)];
  for (const observer of observers) for (const element of elements) observer.observe(element);
  for (const name of ["resize", "transitionend", "animationend"])
    addEventListener(name, schedule, { signal });
  signal.addEventListener("abort", () => {
    cancelAnimationFrame(frame);
    for (const observer of observers) observer.disconnect();
  });
}
