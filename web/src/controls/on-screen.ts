import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

/** What is scrolled out of sight waits until changes have paused this long. */
const UNSEEN_DELAY_MS = 150;

/**
 * Gives a function that does work for an element: at once while it is in sight, and otherwise after a
 * pause, so that it takes no time from a drag. An effect returns its result, which drops work still waiting.
 */
export function useWhenSeen(
  element: RefObject<HTMLElement | null>,
): (work: () => void) => (() => void) | undefined {
  const onScreen = useRef(true);
  useLayoutEffect(() => {
    const observer = new IntersectionObserver((entries) => {
      onScreen.current = entries.at(-1)?.isIntersecting ?? true;
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return (work) => {
    if (onScreen.current) return void work();
    const timer = setTimeout(work, UNSEEN_DELAY_MS);
    return () => clearTimeout(timer);
  };
}
